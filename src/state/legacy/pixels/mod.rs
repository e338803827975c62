//! Pixel rectangles, bitmaps, pixel transfer and the accumulation buffer.

mod accumulate;
mod bitmap;
mod blend;
mod draw;
pub mod position;
pub mod transfer;
mod unpack;
mod zoom;

pub use unpack::GivenPixels;
