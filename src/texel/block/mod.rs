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
mod astc_reduced;
mod cells;
mod decode;
mod encoder;
mod format;
mod grid;
mod image;
mod scalar;
mod strip;
mod tables;
#[cfg(target_arch = "x86_64")]
mod vector;

pub use decode::{decode, decode_region};
pub use encoder::encode;
pub use format::{AstcProfile, AstcReduction, BlockFormat, BlockOrder, DecodedFormat, PvrtcRate};
pub use grid::Grid;
pub use image::{BlockImage, BlockSources};
