//! Texel formats, memory layouts, conversions, block codecs and sampling. Knows no context.

pub mod block;
mod float_guard;
mod format;
pub mod geometry;
mod image;
pub mod lanes;
mod layout;
pub mod memory;
mod ops;
pub mod pool;
pub mod simd;

pub use block::BlockFormat;
pub use float_guard::FloatGuard;
pub use format::{Channel, Channels, ColorSpace, Encoding, Field, Format, Kind, Packing, PixelFormat};
pub use geometry::{Extent, Offset, Region};
pub use image::{Image, ImageMut, ImageRef};
pub use layout::Layout;
pub use memory::{Bytes, OutOfMemory};
pub use ops::*;
