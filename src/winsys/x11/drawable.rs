//! A window or pixmap that shows a surface.

use std::sync::Arc;

use parking_lot::Mutex;
use tepui_base::Bytes;
use tepui_texel::{Channels, Encoding, Extent, ImageMut, ImageRef, Layout, Packing, PixelFormat};

use super::connection::{Connection, XGeometry};
use super::expected::Subject;
use super::shared_memory::Segment;
use super::xlib::{self, VisualInfo, Xid};

pub struct XDrawable {
    pub connection: Arc<Connection>,
    pub id: Xid,
    pub visual: VisualInfo,
    format: PixelFormat,
    gc: usize,
    /// The last picture in the server's format, kept to spare an allocation for each frame. It is taken out while it
    /// is in use, so that no lock is held around Xlib.
    staging: Mutex<Option<Staging>>,
}

enum Staging {
    Shared(Segment),
    Private(Bytes),
}

impl Staging {
    fn bytes(&mut self) -> &mut [u8] {
        match self {
            Self::Shared(segment) => segment.bytes(),
            Self::Private(bytes) => bytes,
        }
    }
}

pub enum TargetError {
    NoSuchDrawable,
    /// It exists, but we cannot draw to it as asked.
    Mismatch(String),
}

/// How the pixels of a TrueColor visual lie in an image of the processor's byte order.
fn pixel_format(visual: &VisualInfo, bits_per_pixel: i32) -> Option<PixelFormat> {
    let (channels, encoding) = match (bits_per_pixel, visual.masks[0]) {
        (32, 0xFF_0000) => (Channels::Bgra, Encoding::Unorm8),
        (32, 0xFF) => (Channels::Rgba, Encoding::Unorm8),
        (32, 0x3FF0_0000) => (Channels::Bgra, Encoding::PackedUnorm(Packing::P2101010Rev)),
        (32, 0x3FF) => (Channels::Rgba, Encoding::PackedUnorm(Packing::P2101010Rev)),
        (24, 0xFF_0000) => (Channels::Bgr, Encoding::Unorm8),
        (16, 0xF800) => (Channels::Rgb, Encoding::PackedUnorm(Packing::P565)),
        (16, 0x7C00) => (Channels::Bgra, Encoding::PackedUnorm(Packing::P1555Rev)),
        (8, 0x7) => (Channels::Rgb, Encoding::PackedUnorm(Packing::P233Rev)),
        _ => return None,
    };
    PixelFormat::checked(channels, encoding)
}

const LEAST_SIGNIFICANT_BYTE_FIRST: i32 = 0;

impl XDrawable {
    pub fn window(connection: &Arc<Connection>, id: Xid) -> Result<Self, TargetError> {
        let visual = connection.window_visual(id).ok_or(TargetError::NoSuchDrawable)?;
        let visual = visual.ok_or_else(|| TargetError::Mismatch(format!("window {id:#x} has no TrueColor visual")))?;
        Self::new(connection, id, visual)
    }

    /// A pixmap has only a depth, so its pixels are taken to be those of a visual as deep.
    pub fn pixmap(connection: &Arc<Connection>, id: Xid, screen: i32) -> Result<Self, TargetError> {
        let XGeometry { depth, screen: own, .. } = connection.pixmap_geometry(id).ok_or(TargetError::NoSuchDrawable)?;
        if own != screen {
            return Err(TargetError::Mismatch(format!(
                "pixmap {id:#x} is on screen {own}, and the config on {screen}"
            )));
        }
        let visual = connection.visuals(screen).unwrap_or_default().iter().find(|visual| visual.depth == depth);
        let mismatch =
            || TargetError::Mismatch(format!("pixmap {id:#x} has depth {depth}, and no TrueColor visual has"));
        Self::new(connection, id, *visual.ok_or_else(mismatch)?)
    }

    fn new(connection: &Arc<Connection>, id: Xid, visual: VisualInfo) -> Result<Self, TargetError> {
        let (xlib, display) = connection.live().ok_or(TargetError::NoSuchDrawable)?;
        let bits = with_image(connection, &visual, Extent::new(1, 1, 1), |image| image.bits_per_pixel).unwrap_or(0);
        let format = pixel_format(&visual, bits).ok_or_else(|| {
            TargetError::Mismatch(format!("pixels of {bits} bits with the masks {:x?} are not supported", visual.masks))
        })?;
        // SAFETY: the display is open.
        let gc = unsafe { (xlib.XCreateGC)(display, id, 0, std::ptr::null()) };
        Ok(Self { connection: connection.clone(), id, visual, format, gc, staging: Mutex::new(None) })
    }

    /// Nothing once the window or pixmap is gone.
    pub fn size(&self) -> Option<(u32, u32)> {
        self.connection.geometry(self.id).map(|geometry| (geometry.width, geometry.height))
    }

    /// Shows the picture that `fill` writes, top row first.
    ///
    /// Callers first ask for the size. That round trip lets the server finish with the last picture.
    pub fn show(&self, extent: Extent, fill: impl FnOnce(ImageMut)) {
        // The server expects rows padded to 32 bits.
        let row_stride = (extent.width as usize * self.format.texel_bytes()).next_multiple_of(4);
        let layout = Layout::new(self.format, extent, row_stride, 0).filter(|_| !extent.is_empty());
        let (Some((xlib, display)), Some(layout)) = (self.connection.live(), layout) else { return };
        let Some(mut staging) = self.take_staging(row_stride * extent.height as usize) else { return };
        fill(ImageMut::new(staging.bytes(), layout));
        with_image(&self.connection, &self.visual, extent, |image| {
            image.data = staging.bytes().as_mut_ptr();
            image.bytes_per_line = row_stride as i32;
            image.byte_order = LEAST_SIGNIFICANT_BYTE_FIRST;
            // The window may be destroyed at any moment, and an X error by default ends the program.
            // SAFETY: the display is open, and the image describes the staging memory.
            self.connection.quietly(Subject::Resource(self.id), || unsafe {
                if let Staging::Shared(segment) = &mut staging {
                    segment.put(display, self.id, self.gc, image);
                } else {
                    (xlib.XPutImage)(display, self.id, self.gc, image, 0, 0, 0, 0, extent.width, extent.height);
                }
                (xlib.XFlush)(display);
            });
        });
        let of_another_thread = self.staging.lock().replace(staging);
        drop(of_another_thread);
    }

    fn take_staging(&self, length: usize) -> Option<Staging> {
        let mut kept = self.staging.lock().take();
        let private = || Bytes::zeroed(length).inspect_err(|why| log::warn!("a frame is not shown: {why}")).ok();
        kept.take_if(|staging| staging.bytes().len() == length)
            .or_else(|| Segment::new(&self.connection, length).map(Staging::Shared))
            .or_else(|| private().map(Staging::Private))
    }

    /// Otherwise the bits that no colour takes are padding, whose value X leaves open.
    pub fn has_alpha(&self) -> bool {
        self.visual.depth as u32 > self.visual.masks.iter().map(|mask| mask.count_ones()).sum()
    }

    /// Lends `action` a pixmap's pixels, top row first, unless they cannot be read.
    pub fn fetch(&self, extent: Extent, action: impl FnOnce(ImageRef)) {
        let Some((xlib, display)) = self.connection.live() else { return };
        let channels = match self.format.channels {
            Channels::Bgra if !self.has_alpha() => Channels::Bgrx,
            Channels::Rgba if !self.has_alpha() => Channels::Rgbx,
            channels => channels,
        };
        let format = PixelFormat::new(channels, self.format.encoding);
        // SAFETY: the display is open. The image holds `height` lines of `bytes_per_line`, and is read before it is freed.
        unsafe {
            let get = || (xlib.XGetImage)(display, self.id, 0, 0, extent.width, extent.height, !0, xlib::Z_PIXMAP);
            let Some(image) = self.connection.quietly(Subject::Resource(self.id), get).as_mut() else { return };
            let layout = Layout::new(format, extent, image.bytes_per_line as usize, 0)
                .filter(|_| image.byte_order == LEAST_SIGNIFICANT_BYTE_FIRST);
            if let Some(layout) = layout {
                action(ImageRef::new(std::slice::from_raw_parts(image.data, layout.span()), layout));
            }
            (xlib.XDestroyImage)(image);
        }
    }
}

/// Lends `action` an `XImage` that has no pixels of its own.
fn with_image<R>(
    connection: &Connection,
    visual: &VisualInfo,
    extent: Extent,
    action: impl FnOnce(&mut xlib::XImage) -> R,
) -> Option<R> {
    let (xlib, display) = connection.live()?;
    let (depth, no_data) = (visual.depth as u32, std::ptr::null_mut());
    // SAFETY: the display is open and the visual is one of its own. `XFree` leaves the pixels alone.
    unsafe {
        let image = (xlib.XCreateImage)(
            display,
            visual.visual,
            depth,
            xlib::Z_PIXMAP,
            0,
            no_data,
            extent.width,
            extent.height,
            8,
            0,
        );
        let result = action(image.as_mut()?);
        (xlib.XFree)(image.cast());
        Some(result)
    }
}

impl Drop for XDrawable {
    fn drop(&mut self) {
        if let Some((xlib, display)) = self.connection.live() {
            // SAFETY: the display is open, and the GC is ours.
            unsafe { (xlib.XFreeGC)(display, self.gc) };
        }
    }
}
