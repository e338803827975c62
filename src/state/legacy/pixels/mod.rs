//! Rectangles of pixels that go through the fragment stages, and what pixels undergo on any way in or out.

mod accumulate;
mod bitmap;
mod draw;
pub mod position;
pub mod transfer;
mod unpack;
mod zoom;

pub use unpack::GivenPixels;
