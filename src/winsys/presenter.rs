//! Keeps a surface and its X window or pixmap in step.
//!
//! Xlib may wait for a thread that holds `XLockDisplay` and is itself about to call GL. So nothing here calls it from
//! inside `between_draws`: pixels pass through memory of their own.

use std::hash::{DefaultHasher, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use tepui_dispatch::InsideCall;
use tepui_state::image::StoredImage;
use tepui_state::{Presenter, Surface};
use tepui_texel::{Image, ImageMut, ImageRef, PixelFormat};

use super::config::MAX_SIZE;
use super::picture::{RowOrder, copy_picture, with_picture};
use super::x11::XDrawable;

pub enum NativeDrawable {
    Window(XDrawable),
    /// With the digest of the front buffer when it last agreed with the pixmap.
    Pixmap(XDrawable, AtomicU64),
}

impl NativeDrawable {
    pub fn pixmap(target: XDrawable) -> Self {
        Self::Pixmap(target, AtomicU64::default())
    }

    pub fn target(&self) -> &XDrawable {
        let (Self::Window(target) | Self::Pixmap(target, _)) = self;
        target
    }

    /// Gives the surface the window's size. Returns false if the window is gone.
    pub fn follow(&self, surface: &Surface) -> bool {
        let Self::Window(window) = self else { return true };
        let Some((width, height)) = window.size() else { return false };
        if let Err(why) = surface.resize(width.min(MAX_SIZE), height.min(MAX_SIZE)) {
            log::warn!("the surface stays at {:?} and not {width}x{height}: {why}", surface.size());
        }
        true
    }

    /// Whether a flush would do nothing but wipe out what X has drawn since the last.
    pub fn is_unchanged_pixmap(&self, surface: &Surface) -> bool {
        matches!(self, Self::Pixmap(_, agreed) if agreed.load(Ordering::Relaxed) == digest(surface))
    }

    /// Fills a new surface from its pixmap, as opaque if that has no alpha.
    pub fn load_pixmap(&self, surface: &Surface) {
        self.read_pixmap(surface, |from, to| copy_picture(from, to, RowOrder::Reversed));
    }

    /// Takes in what X has drawn to a pixmap, unless GL has drawn too. Alpha that the pixmap has no room for stays as
    /// GL drew it (GLX 1.4 §3.3.5).
    pub fn refresh_pixmap(&self, surface: &Surface) {
        let Self::Pixmap(pixmap, _) = self else { return };
        if !self.is_unchanged_pixmap(surface) {
            self.present_front(surface);
        }
        if pixmap.has_alpha() || surface.format.color != PixelFormat::RGBA8 {
            self.load_pixmap(surface);
        } else {
            self.read_pixmap(surface, copy_all_but_alpha);
        }
    }

    fn read_pixmap(&self, surface: &Surface, copy: fn(ImageRef, ImageMut)) {
        let Self::Pixmap(pixmap, agreed) = self else { return };
        let front = surface.buffers().front;
        pixmap.fetch(front.extent, |pixels| {
            surface.between_draws(|| {
                (0..front.slices_per_layer()).for_each(|sample| copy(pixels, front.write().view().slices(sample, 1)));
            });
        });
        agreed.store(digest(surface), Ordering::Relaxed);
    }
}

impl Presenter for NativeDrawable {
    fn follow_size(&self, surface: &Surface) {
        let _inside = InsideCall::begin();
        self.follow(surface);
    }

    fn present_front(&self, surface: &Surface) {
        let _inside = InsideCall::begin();
        if self.target().size().is_some() {
            show(surface, &surface.buffers().front, self.target());
        }
        if let Self::Pixmap(_, agreed) = self {
            agreed.store(digest(surface), Ordering::Relaxed);
        }
    }
}

/// Sends one of a surface's colour buffers to the X server.
pub fn show(surface: &Surface, buffer: &StoredImage, target: &XDrawable) {
    target.show(buffer.extent, |staging| {
        surface.between_draws(|| with_picture(buffer, |picture| copy_picture(picture, staging, RowOrder::Reversed)));
    });
}

fn digest(surface: &Surface) -> u64 {
    let mut hasher = DefaultHasher::new();
    surface.between_draws(|| hasher.write(surface.buffers().front.read().view().bytes()));
    hasher.finish()
}

fn copy_all_but_alpha(from: ImageRef, mut to: ImageMut) {
    let Ok(mut colors) = Image::new(PixelFormat::RGBA8, to.extent()) else { return };
    copy_picture(from, colors.view_mut(), RowOrder::Reversed);
    for y in 0..to.extent().height {
        let pixels = to.row_mut(y, 0).chunks_mut(4).zip(colors.view().row(y, 0).chunks(4));
        pixels.for_each(|(ours, theirs)| ours[..3].copy_from_slice(&theirs[..3]));
    }
}
