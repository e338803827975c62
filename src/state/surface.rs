//! The buffers of a window, pbuffer or client array: what stands behind the default framebuffer.

use crate::format::InternalFormat;
use crate::framebuffer::{ColorBuffer, Framebuffer};
use crate::image::{ImageDesc, StoredImage};
use crate::output::Rectangle;
use crate::{Context, Result, gl};
use parking_lot::Mutex;
use std::sync::Arc;
use tepui_texel::{Channels, ColorSpace, Encoding, Extent, PixelFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SurfaceFormat {
    pub color: PixelFormat,
    pub srgb: bool,
    pub depth_bits: u32,
    pub stencil_bits: u32,
    /// 0 unless multisample.
    pub samples: u32,
    pub double_buffered: bool,
    pub accum: bool,
}

impl SurfaceFormat {
    fn depth_stencil(&self) -> Option<PixelFormat> {
        Some(match (self.depth_bits, self.stencil_bits) {
            (0, 0) => return None,
            (0, _) => PixelFormat::STENCIL8,
            (..=16, 0) => PixelFormat::DEPTH16,
            (..=24, 0) => PixelFormat::DEPTH24,
            (..=24, _) => PixelFormat::DEPTH24_STENCIL8,
            (_, 0) => PixelFormat::DEPTH32F,
            (_, _) => PixelFormat::DEPTH32F_STENCIL8,
        })
    }
}

/// The window system's side of a surface. Its methods run inside a GL call, so they must not call GL.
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
            back: format.double_buffered.then(color).transpose()?,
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
}

impl Surface {
    pub fn new(format: SurfaceFormat, width: u32, height: u32) -> Result<Arc<Self>> {
        let buffers = Mutex::new(SurfaceBuffers::new(&format, width, height)?);
        Ok(Arc::new(Self { format, buffers, presenter: Mutex::default() }))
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

    /// A new size clears the buffers.
    pub fn resize(&self, width: u32, height: u32) -> Result<()> {
        if self.size() != (width, height) {
            *self.buffers.lock() = SurfaceBuffers::new(&self.format, width, height)?;
        }
        Ok(())
    }

    pub fn buffers(&self) -> SurfaceBuffers {
        self.buffers.lock().clone()
    }

    /// Copies the back buffer to the front, so that a program that reads it after a swap still finds its picture.
    pub fn swap(&self) {
        if let SurfaceBuffers { front, back: Some(back), .. } = self.buffers() {
            tepui_texel::copy(back.read().view(), front.write().view());
        }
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
        (self.surfaces.draw, self.surfaces.read) = (draw, read);
    }

    /// `glFlush` and `glFinish`. Commands have already finished; what is left is to show the front buffer.
    pub fn flush(&mut self) {
        let draws_front =
            self.framebuffers.default.borrow().draw_buffers.iter().any(|buffer| buffer.front_and_back().0);
        if let Some(surface) =
            self.surfaces.draw.as_ref().filter(|surface| draws_front || !surface.format.double_buffered)
            && let Some(presenter) = surface.presenter()
        {
            presenter.present_front(surface);
        }
    }

    pub(crate) fn follow_surface_size(&self) {
        // Asking the window takes a round trip, and a program that sets the old size has seen no resize.
        if let Some(surface) = &self.surfaces.draw
            && let Some(presenter) = surface.presenter()
            && surface.size() != (self.output.viewport.width, self.output.viewport.height)
        {
            presenter.follow_size(surface);
        }
    }
}
