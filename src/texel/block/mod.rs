//! Block-compressed formats and their codecs.

/// A `for` loop over a range, which constant functions cannot otherwise have.
macro_rules! const_for {
    ($counter:ident in $range:expr => $body:block) => {{
        let range = $range;
        let mut $counter = range.start;
        while $counter < range.end {
            $body
            $counter += 1;
        }
    }};
}

mod astc;
mod decode;
mod encoder;
mod format;
mod grid;
mod scalar;
mod tables;
#[cfg(target_arch = "x86_64")]
mod vector;

pub use decode::decode;
pub use encoder::encode;
pub use format::{AstcProfile, BlockFormat, DecodedFormat};
pub use grid::Grid;
