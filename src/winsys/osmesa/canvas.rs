//! The colour buffer that the program gives to `OSMesaMakeCurrent`, and its formats.
//!
//! Drawing goes to a surface of ours, which `glFlush`, `glFinish` and `OSMesaGetColorBuffer` copy to the buffer.

use parking_lot::Mutex;
use tepui_dispatch::InsideCall;
use tepui_state::{Presenter, Surface, gl};
use tepui_texel::{Channels, Encoding, Extent, ImageMut, Layout, PixelFormat};

use super::depth::DepthCopy;
use super::enums::*;
use crate::winsys::picture::{RowOrder, copy_picture};

#[derive(Clone, Copy, PartialEq)]
pub struct Canvas {
    pub address: usize,
    pub format: PixelFormat,
    pub component_type: u32,
    pub extent: Extent,
}

/// The buffer of the last `OSMesaMakeCurrent`, and what `OSMesaPixelStore` says of it.
pub struct Destination {
    pub canvas: Option<Canvas>,
    pub row_length: u32,
    pub order: RowOrder,
}

impl Destination {
    pub fn layout(&self) -> Option<(usize, Layout)> {
        let canvas = self.canvas?;
        let row_length = if self.row_length == 0 { canvas.extent.width } else { self.row_length };
        let row_stride = row_length as usize * canvas.format.texel_bytes();
        let extent = Extent { width: canvas.extent.width.min(row_length), ..canvas.extent };
        Some((canvas.address, Layout::new(canvas.format, extent, row_stride, 0)?))
    }
}

/// Brings what the program can see up to date at each flush.
pub struct Copier {
    pub color: Mutex<Destination>,
    pub depth: Mutex<DepthCopy>,
}

impl Presenter for Copier {
    fn follow_size(&self, _: &Surface) {}

    fn present_front(&self, surface: &Surface) {
        let _inside = InsideCall::begin();
        let buffers = surface.buffers();
        surface.between_draws(|| {
            buffers.depth_stencil.iter().for_each(|stored| self.depth.lock().refresh(stored));
            let destination = self.color.lock();
            let Some((address, layout)) = destination.layout() else { return };
            // SAFETY: the program keeps its buffer valid, at the size that it gave, for as long as it draws.
            let bytes = unsafe { std::slice::from_raw_parts_mut(address as *mut u8, layout.span()) };
            copy_picture(buffers.front.read().view(), ImageMut::new(bytes, layout), destination.order);
        });
    }
}

pub fn channels(format: u32) -> Result<Channels, String> {
    match format {
        gl::RGBA => Ok(Channels::Rgba),
        BGRA => Ok(Channels::Bgra),
        ARGB => Ok(Channels::Argb),
        gl::RGB | RGB_565 => Ok(Channels::Rgb),
        BGR => Ok(Channels::Bgr),
        _ => Err(format!("the format is {format:#x}, but must be OSMESA_RGBA, BGRA, ARGB, RGB, BGR or RGB_565")),
    }
}

pub fn pixel_format(format: u32, component_type: u32) -> Result<PixelFormat, String> {
    let encoding = match (format, component_type) {
        (RGB_565, gl::UNSIGNED_SHORT_5_6_5) => return Ok(PixelFormat::RGB565),
        (RGB_565, _) => return Err("OSMESA_RGB_565 needs the type GL_UNSIGNED_SHORT_5_6_5".into()),
        (_, gl::UNSIGNED_BYTE) => Encoding::Unorm8,
        (_, gl::UNSIGNED_SHORT) => Encoding::Unorm16,
        (_, gl::FLOAT) => Encoding::Float,
        _ => {
            return Err(format!(
                "the type is {component_type:#x}, but must be GL_UNSIGNED_BYTE, UNSIGNED_SHORT or FLOAT"
            ));
        }
    };
    Ok(PixelFormat::new(channels(format)?, encoding))
}

/// The same precision and channels, in the order that drawing is fastest in.
pub fn surface_format(client: PixelFormat) -> PixelFormat {
    let channels = if client.channels.count() == 4 { Channels::Rgba } else { Channels::Rgbx };
    PixelFormat::checked(channels, client.encoding).unwrap_or(client)
}
