//! The buffers of a window, pbuffer or client array: what stands behind the default framebuffer.

use crate::format::InternalFormat;
use crate::framebuffer::{ColorBuffer, Framebuffer};
use crate::image::{ImageDesc, StoredImage};
use crate::output::Rectangle;
use crate::{Context, Result, ShareGroup, gl};
use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use tepui_texel::{Channels, ColorSpace, Encoding, Extent, Offset, PixelFormat, Region};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SurfaceFormat {
    pub color: PixelFormat,
    pub srgb: bool,
    pub depth_bits: u32,
    pub stencil_bits: u32,
    /// 0 unless multisample.
    pub samples: u32,
    pub double_buffered: bool,
    /// A pixmap or an EGL pbuffer has one colour buffer, even where GL is told of two.
    pub front_is_back: bool,
    pub accum: bool,
}

impl SurfaceFormat {
    fn has_back_buffer(&self) -> bool {
        self.double_buffered && !self.front_is_back
    }

    fn depth_stencil(&self) -> Option<PixelFormat> {
        Some(match (self.depth_bits, self.stencil_bits) {
            (0, 0) => return None,
            (0, _) => PixelFormat::STENCIL8,
            (..=16, 0) => PixelFormat::DEPTH16,
            (..=24, 0) => PixelFormat::DEPTH24,
            (..=24, _) => PixelFormat::DEPTH24_STENCIL8,
            (_, 0) => PixelFormat::new(Channels::Depth, Encoding::Unorm32),
            (_, _) => PixelFormat::DEPTH32F_STENCIL8,
        })
    }
}

/// The window system's side of a surface. Its methods run inside a GL call, so they must not call GL. They are called
/// with no lock held, since they may wait for a display that the program has locked.
pub trait Presenter: Send + Sync {
    /// The program set the viewport, as programs do after a resize.
    fn follow_size(&self, surface: &Surface);
    /// The program flushed while it was drawing to the front buffer.
    fn present_front(&self, surface: &Surface);
}

/// Rows run from the bottom up.
#[derive(Clone)]
pub struct SurfaceBuffers {
    pub front: StoredImage,
    pub back: Option<StoredImage>,
    pub depth_stencil: Option<StoredImage>,
    pub accum: Option<StoredImage>,
}

impl SurfaceBuffers {
    fn new(format: &SurfaceFormat, width: u32, height: u32) -> Result<Self> {
        let image = |stored, space, samples| {
            let shape = ImageDesc::new(&InternalFormat::of_surface(stored, space), Extent::new(width, height, 1));
            StoredImage::render_target(ImageDesc { samples, ..shape })
        };
        let space = if format.srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
        let color = || image(format.color, space, format.samples);
        let accum = || image(PixelFormat::new(Channels::Rgba, Encoding::Snorm16), ColorSpace::Linear, 0);
        Ok(Self {
            front: color()?,
            back: format.has_back_buffer().then(color).transpose()?,
            depth_stencil: format
                .depth_stencil()
                .map(|stored| image(stored, ColorSpace::Linear, format.samples))
                .transpose()?,
            accum: format.accum.then(accum).transpose()?,
        })
    }
}

pub struct Surface {
    pub format: SurfaceFormat,
    buffers: Mutex<SurfaceBuffers>,
    presenter: Mutex<Option<Arc<dyn Presenter>>>,
    /// That of the context that was last bound to it.
    share_group: Mutex<Weak<ShareGroup>>,
    holds_last_frame: AtomicBool,
}

impl Surface {
    pub fn new(format: SurfaceFormat, width: u32, height: u32) -> Result<Arc<Self>> {
        let buffers = Mutex::new(SurfaceBuffers::new(&format, width, height)?);
        let (presenter, share_group, holds_last_frame) = Default::default();
        Ok(Arc::new(Self { format, buffers, presenter, share_group, holds_last_frame }))
    }

    pub fn set_presenter(&self, presenter: Option<Arc<dyn Presenter>>) {
        *self.presenter.lock() = presenter;
    }

    pub(crate) fn presenter(&self) -> Option<Arc<dyn Presenter>> {
        self.presenter.lock().clone()
    }

    pub fn size(&self) -> (u32, u32) {
        let extent = self.buffers.lock().front.extent;
        (extent.width, extent.height)
    }

    /// Runs `action`, which touches the pixels, while no context draws to them. The caller holds no share group's lock.
    pub fn between_draws<R>(&self, action: impl FnOnce() -> R) -> R {
        let group = self.share_group.lock().upgrade();
        let _turn = group.as_deref().map(ShareGroup::take_turn);
        action()
    }

    /// The colours that both sizes have, from the bottom left, are kept. All else starts as zero.
    pub fn resize(&self, width: u32, height: u32) -> Result<()> {
        if self.size() == (width, height) {
            return Ok(());
        }
        self.between_draws(|| {
            let (old, new) = (self.buffers(), SurfaceBuffers::new(&self.format, width, height)?);
            for (from, to) in [(&old.front, &new.front)].into_iter().chain(old.back.iter().zip(&new.back)) {
                copy_area(from, to, Rectangle::of_size(width, height));
            }
            *self.buffers.lock() = new;
            self.holds_last_frame.store(false, Ordering::Relaxed);
            Ok(())
        })
    }

    pub fn buffers(&self) -> SurfaceBuffers {
        self.buffers.lock().clone()
    }

    /// Copies the back buffer to the front, so that a program that reads it after a swap still finds its picture.
    pub fn swap(&self) {
        let (width, height) = self.size();
        self.copy_to_front(Rectangle::of_size(width, height));
        self.holds_last_frame.store(self.format.has_back_buffer(), Ordering::Relaxed);
    }

    pub fn copy_to_front(&self, area: Rectangle) {
        if let SurfaceBuffers { front, back: Some(back), .. } = self.buffers() {
            self.between_draws(|| copy_area(&back, &front, area));
        }
    }

    /// How many frames old the back buffer's picture is, or 0 if it has none (`EGL_EXT_buffer_age`).
    pub fn buffer_age(&self) -> u32 {
        self.holds_last_frame.load(Ordering::Relaxed).into()
    }
}

/// Copies as much of `area` as `from` has.
fn copy_area(from: &StoredImage, to: &StoredImage, area: Rectangle) {
    let Rectangle { x, y, width, height } = area.intersect(Rectangle::of_size(from.extent.width, from.extent.height));
    let region = Region::new(Offset::new(x as u32, y as u32, 0), Extent::new(width, height, 1));
    if !region.extent.is_empty() {
        tepui_texel::copy(from.read().region(region), to.write().region(region));
    }
}

#[derive(Default)]
pub struct Surfaces {
    pub draw: Option<Arc<Surface>>,
    pub read: Option<Arc<Surface>>,
    was_ever_bound: bool,
}

impl Context {
    /// The first surface that a context draws to gives it its viewport, scissor box and colour buffer.
    pub fn bind_surfaces(&mut self, draw: Option<Arc<Surface>>, read: Option<Arc<Surface>>) {
        if let Some(surface) = draw.as_ref().filter(|_| !self.surfaces.was_ever_bound) {
            let (width, height) = surface.size();
            self.output.viewport = Rectangle::of_size(width, height);
            self.output.scissor = self.output.viewport;
            let buffer = if surface.format.double_buffered || self.api.is_es() { gl::BACK } else { gl::FRONT };
            *self.framebuffers.default.borrow_mut() = Framebuffer::selecting(ColorBuffer(buffer));
            self.surfaces.was_ever_bound = true;
        }
        for surface in draw.iter().chain(&read) {
            *surface.share_group.lock() = Arc::downgrade(&self.shared);
        }
        (self.surfaces.draw, self.surfaces.read) = (draw, read);
    }

    /// `glFlush` and `glFinish`. Once the pending pass is painted, what is left is to show the front buffer.
    /// The share group must not be locked.
    pub fn show_front_buffer(&mut self) {
        let draws_front =
            self.framebuffers.default.borrow().draw_buffers.iter().any(|buffer| buffer.front_and_back().0);
        if let Some(surface) =
            self.surfaces.draw.as_ref().filter(|surface| draws_front || !surface.format.has_back_buffer())
            && let Some(presenter) = surface.presenter()
        {
            presenter.present_front(surface);
        }
    }

    /// The share group must not be locked.
    pub(crate) fn follow_surface_size(&self) {
        // Asking the window takes a round trip, and a program that sets the old size has seen no resize.
        if self.framebuffers.draw.name() == 0
            && let Some(surface) = &self.surfaces.draw
            && let Some(presenter) = surface.presenter()
            && surface.size() != (self.output.viewport.width, self.output.viewport.height)
        {
            presenter.follow_size(surface);
        }
    }
}
