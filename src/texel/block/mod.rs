//! Block-compressed formats and their codecs.

mod format;

pub use format::{AstcProfile, BlockFormat, Decoded};
