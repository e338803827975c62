//! Texture and sampler objects.

pub(crate) mod compressed;
pub(crate) mod copy;
pub(crate) mod objects;
pub(crate) mod parameters;
pub(crate) mod read_back;
pub(crate) mod storage;
pub(crate) mod upload;

use tepui_state::texture::{ImageRequest, Span};

/// A region of `N` dimensions. The axes that it lacks start at 0 and have size 1.
fn span<const N: usize>(offset: [i32; N], size: [i32; N]) -> Span {
    Span { offset: padded(offset, 0), size: padded(size, 1) }
}

fn request<const N: usize>(level: i32, internal_format: u32, size: [i32; N], border: i32) -> ImageRequest {
    ImageRequest { level, internal_format, size: padded(size, 1), border }
}

fn padded<const N: usize>(values: [i32; N], filler: i32) -> [i32; 3] {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(filler))
}
