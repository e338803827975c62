//! Texel formats, memory layouts, conversions, block codecs and sampling. Knows no context.

pub mod block;
mod codec;
mod float_guard;
mod format;
pub mod geometry;
mod image;
pub mod lanes;
mod layout;
pub mod memory;
mod ops;
pub mod pool;
pub mod sample;
pub mod simd;
mod srgb;
#[cfg(test)]
mod testing;
pub mod vector;

pub use block::BlockFormat;
pub use codec::{Codec, Luminance};
pub use float_guard::FloatGuard;
pub use format::{Channel, Channels, ColorSpace, Encoding, Field, Format, Kind, Packing, PixelFormat};
pub use geometry::{Extent, Offset, Region};
pub use image::{Image, ImageMut, ImageRef};
pub use layout::Layout;
pub use memory::{Bytes, OutOfMemory};
pub use ops::*;
