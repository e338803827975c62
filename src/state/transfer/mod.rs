//! Pixel transfer: packing and unpacking, pixel buffers, and the conversion that each call asks for.

mod memory;
mod store;

pub use memory::{ClientSink, ClientSource, PixelSink, PixelSource, buffer_span};
pub(crate) use store::query;
pub use store::{Dimensions, PixelStore, Placement};

use crate::Context;
use crate::format::{ClientFormat, InternalFormat};
use tepui_texel::{Channel, Conversion, HookRow, ImageMut, ImageRef, Luminance, NumericType, Offset};

/// The kind of transfer, which decides the details of their conversion.
#[derive(Clone, Copy)]
pub enum PixelPath<'a> {
    /// From the client into a texture of this format.
    Upload(&'a InternalFormat),
    /// From the maps of colour indexes into a texture.
    LookedUp,
    /// From the framebuffer into a texture of this format.
    Copy(&'a InternalFormat),
    /// From a texture to the client.
    GetImage,
    /// From a framebuffer image of this format to the client's.
    ReadPixels(&'a InternalFormat, ClientFormat),
}

impl Context {
    /// Fills `to` from the texels of `from` that start at `offset`. Every pixel transfer ends here.
    pub fn transfer(&self, path: PixelPath, from: ImageRef, offset: Offset, to: ImageMut) {
        let operations = &self.legacy.transfer;
        let apply = |row: HookRow| operations.apply(row);
        let plain = Conversion { hook: (!operations.is_neutral()).then_some(&apply), ..Conversion::default() };
        let conversion = match path {
            PixelPath::Upload(format) => {
                Conversion { swap_src: self.unpack.swap_bytes, clamp: format.has(Channel::Depth), ..plain }
            }
            PixelPath::LookedUp => Conversion::default(),
            PixelPath::Copy(format) => Conversion { clamp: format.has(Channel::Depth), ..plain },
            // GL 3.3 compatibility section 6.1.4: no pixel transfer operation applies here.
            PixelPath::GetImage => {
                Conversion { swap_dst: self.pack.swap_bytes, luminance: Luminance::Red, hook: None, ..plain }
            }
            PixelPath::ReadPixels(format, client) => {
                let clamp = client.pixel.is_color() && self.clamps_read_color(format, client);
                Conversion { swap_dst: self.pack.swap_bytes, luminance: Luminance::Sum, clamp, ..plain }
            }
        };
        tepui_texel::convert(from, offset, to, &conversion);
    }

    /// GL 4.6 section 18.2.8: only floats, and signed values read from a signed buffer, can escape 0 to 1.
    fn clamps_read_color(&self, format: &InternalFormat, client: ClientFormat) -> bool {
        let is_fixed_point = matches!(format.kind(), NumericType::Unorm | NumericType::Snorm);
        let may_escape = client.pixel.kind() == NumericType::Float || format.kind() == NumericType::Snorm;
        // ES has no GL_CLAMP_READ_COLOR, and EXT_render_snorm reads negative values.
        let asked_for = !self.api.is_es() && self.legacy.clamps.read.applies(is_fixed_point);
        !format.kind().is_integer() && (!may_escape || asked_for)
    }
}
