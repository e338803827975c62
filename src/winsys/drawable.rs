//! A surface, and the window or pixmap that shows it.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::{Duration, Instant};

use tepui_state::output::Rectangle;
use tepui_state::surface::SurfaceBuffers;
use tepui_state::{Presenter, Surface, SurfaceFormat};

use super::config::{Buffers, MAX_SIZE};
use super::lock::Guarded;
use super::owner::Owner;
use super::picture::{RowOrder, copy_picture};
use super::presenter::{NativeDrawable, show};
use super::x11::XDrawable;
use super::x11::xlib::Xid;

pub const MAX_SWAP_INTERVAL: i32 = 60;

/// Core X has no vertical retrace to wait for, so swap intervals count in the frames of a 60 Hz display.
const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);

pub struct Drawable {
    pub surface: Arc<Surface>,
    pub owner: Owner,
    native: Option<Arc<NativeDrawable>>,
    /// Zero until the program asks for more, so that nothing is slowed unasked.
    swap_interval: AtomicI32,
    last_swap: Guarded<Option<Instant>>,
}

impl Drawable {
    fn new(buffers: Buffers, (width, height): (u32, u32), native: Option<NativeDrawable>) -> Result<Arc<Self>, String> {
        if width.max(height) > MAX_SIZE {
            return Err(format!("{width}x{height} is larger than the largest surface, {MAX_SIZE}x{MAX_SIZE}"));
        }
        let format = SurfaceFormat {
            color: buffers.color,
            srgb: buffers.srgb,
            depth_bits: buffers.depth_bits.into(),
            stencil_bits: buffers.stencil_bits.into(),
            samples: buffers.samples.into(),
            double_buffered: buffers.double_buffered,
            front_is_back: buffers.front_is_back,
            accum: buffers.accum,
        };
        let surface = Surface::new(format, width, height).map_err(|why| why.to_string())?;
        let native = native.map(Arc::new);
        surface.set_presenter(native.clone().map(|native| native as Arc<dyn Presenter>));
        let (owner, swap_interval, last_swap) = Default::default();
        Ok(Arc::new(Self { surface, owner, native, swap_interval, last_swap }))
    }

    pub fn offscreen(buffers: Buffers, width: u32, height: u32) -> Result<Arc<Self>, String> {
        Self::new(buffers, (width, height), None)
    }

    /// As large as memory allows, up to the size asked for.
    pub fn largest_offscreen(buffers: Buffers, width: u32, height: u32) -> Result<Arc<Self>, String> {
        let (mut width, mut height) = (width.min(MAX_SIZE), height.min(MAX_SIZE));
        loop {
            match Self::offscreen(buffers, width, height) {
                Err(_) if width.max(height) > 1 => (width, height) = (width.div_ceil(2), height.div_ceil(2)),
                result => return result,
            }
        }
    }

    pub fn on(buffers: Buffers, native: NativeDrawable) -> Result<Arc<Self>, String> {
        let (width, height) = native.target().size().ok_or("the X drawable has been destroyed")?;
        let drawable = Self::new(buffers, (width.min(MAX_SIZE), height.min(MAX_SIZE)), Some(native))?;
        drawable.native.iter().for_each(|native| native.load_pixmap(&drawable.surface));
        Ok(drawable)
    }

    pub fn x_id(&self) -> Option<Xid> {
        self.native.as_ref().map(|native| native.target().id)
    }

    pub fn is_window(&self) -> bool {
        matches!(self.native.as_deref(), Some(NativeDrawable::Window(_)))
    }

    /// Takes the place of another drawable of the same window, with what it holds in the buffers that both have.
    pub fn inherit(&self, old: &Self) {
        self.set_swap_interval(old.swap_interval());
        let [from, to] = [old, self].map(|drawable| {
            let SurfaceBuffers { front, back, depth_stencil, accum } = drawable.surface.buffers();
            [Some(front), back, depth_stencil, accum]
        });
        for (from, to) in from.into_iter().zip(to).filter_map(|(from, to)| from.zip(to)) {
            if (from.extent, from.samples) == (to.extent, to.samples) {
                old.surface.between_draws(|| copy_picture(from.read().view(), to.write().view(), RowOrder::Same));
            }
        }
    }

    /// Takes the window's size, if there is a window. Returns false if it is gone.
    pub fn follow_window(&self) -> bool {
        self.native.as_ref().is_none_or(|native| native.follow(&self.surface))
    }

    pub fn current_size(&self) -> (u32, u32) {
        // A resize replaces the buffers, which must not happen under another thread's drawing.
        if !self.owner.is_another_thread() {
            self.follow_window();
        }
        self.surface.size()
    }

    /// Makes the back buffer the front one and shows it. Returns false if the window is gone.
    pub fn swap(&self) -> bool {
        self.surface.swap();
        self.keep_pace();
        self.show_front()
    }

    /// The same for a part of the back buffer.
    pub fn copy_to_front(&self, area: Rectangle) -> bool {
        self.surface.copy_to_front(area);
        self.show_front()
    }

    fn show_front(&self) -> bool {
        let Some(native @ NativeDrawable::Window(window)) = self.native.as_deref() else { return true };
        let (exists, buffers) = (native.follow(&self.surface), self.surface.buffers());
        if exists && buffers.back.is_some() {
            show(&self.surface, &buffers.front, window);
        }
        exists
    }

    /// Copies what is being drawn to a pixmap.
    pub fn show_on(&self, target: &XDrawable) {
        let buffers = self.surface.buffers();
        show(&self.surface, buffers.back.as_ref().unwrap_or(&buffers.front), target);
    }

    /// It first takes the window's size, so that no resize comes between the answer and the frame that relies on it.
    pub fn buffer_age(&self) -> u32 {
        self.follow_window();
        self.surface.buffer_age()
    }

    pub fn swap_interval(&self) -> i32 {
        self.swap_interval.load(Ordering::Relaxed)
    }

    pub fn set_swap_interval(&self, interval: i32) {
        self.swap_interval.store(interval.clamp(0, MAX_SWAP_INTERVAL), Ordering::Relaxed);
    }

    /// The swap interval counts only where there is something to be seen.
    fn keep_pace(&self) {
        if !self.is_window() {
            return;
        }
        let now = Instant::now();
        let due = self.last_swap.get().map_or(now, |last| now.max(last + FRAME * self.swap_interval() as u32));
        self.last_swap.set(Some(due));
        std::thread::sleep(due - now);
    }

    pub fn exists(&self) -> bool {
        // Asking for the size is a round trip.
        self.native.as_ref().is_none_or(|native| native.target().size().is_some())
    }

    /// Takes in what X has done: a window's size, or a pixmap's pixels. Returns false if it is gone.
    pub fn wait_for_x(&self) -> bool {
        self.refresh_pixmap();
        self.follow_window() && self.exists()
    }

    pub fn is_unchanged_pixmap(&self) -> bool {
        self.native.as_ref().is_some_and(|native| native.is_unchanged_pixmap(&self.surface))
    }

    pub fn refresh_pixmap(&self) {
        self.native.iter().for_each(|native| native.refresh_pixmap(&self.surface));
    }
}
