//! Texel formats, memory layouts, conversions, block codecs and sampling. Knows no context.

pub mod block;
pub mod geometry;
pub mod simd;

pub use block::BlockFormat;
pub use geometry::{Extent, Offset, Region};
