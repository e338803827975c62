//! Whole-image operations. Each uses all threads when the image is large, and gives the same bytes on any number.

mod bands;
mod copy;

pub use copy::copy;
