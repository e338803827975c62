//! Block-compressed formats and their codecs.

mod format;
mod grid;

pub use format::{AstcProfile, BlockFormat, Decoded};
pub use grid::Grid;
