//! Whole-image operations. Each uses all threads when the image is large, and gives the same bytes on any number.

mod bands;
mod blit;
mod convert;
mod copy;
mod downsample;
mod fill;
mod floats;
mod resolve;

pub use blit::{Aspects, Blit, Filter, blit};
pub use convert::{Conversion, HookRow, convert};
pub use copy::copy;
pub use downsample::{Axes, downsample};
pub use fill::{ClearColor, Texel, fill};
pub use resolve::resolve;

#[cfg(test)]
mod tests;
