//! Texel formats, memory layouts, conversions, block codecs and sampling. Knows no context.

pub mod block;
mod codec;
mod format;
pub mod geometry;
mod image;
mod layout;
mod ops;
pub mod sample;
mod srgb;
#[cfg(test)]
mod testing;

pub use block::BlockFormat;
pub use codec::{Codec, Luminance};
pub use format::{Channel, Channels, ColorSpace, Encoding, Field, Format, NumericType, Packing, PixelFormat};
pub use geometry::{Extent, Offset, Region};
pub use image::{Image, ImageMut, ImageRef};
pub use layout::Layout;
pub use ops::*;
