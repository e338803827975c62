//! Copies blocks as they are.

use super::bands::for_each_band;
use crate::{ImageMut, ImageRef};

/// Copies the bytes of every block. The formats may differ, but not their block size or the number of blocks.
#[inline]
pub fn copy(src: ImageRef<'_>, dst: ImageMut<'_>) {
    assert!(src.blocks() == dst.blocks() && src.block_bytes() == dst.block_bytes(), "a copy needs equal blocks");
    if src.bytes().len() == src.block_bytes() && dst.span() == src.block_bytes() {
        return copy_bytes(src.bytes(), dst.into_bytes());
    }
    copy_blocks(&src, dst);
}

/// Block-sized copies are spelt out, because a call to `memcpy` would take longer than they do.
#[inline(always)]
fn copy_bytes(src: &[u8], dst: &mut [u8]) {
    match src.len() {
        4 => dst[..4].copy_from_slice(src),
        8 => dst[..8].copy_from_slice(src),
        16 => dst[..16].copy_from_slice(src),
        _ => dst.copy_from_slice(src),
    }
}

fn copy_blocks(src: &ImageRef<'_>, dst: ImageMut<'_>) {
    let format = dst.format();
    for_each_band(dst, src.block_bytes(), |offset, mut band| {
        let first = format.blocks(offset.to_array().into());
        let bytes = &src.bytes()[src.row_start(first.height, first.depth)..];
        if src.is_tight() && band.is_tight() {
            return copy_bytes(&bytes[..band.span()], band.into_bytes());
        }
        let (blocks, row_bytes) = (band.blocks(), band.row_bytes());
        for z in 0..blocks.depth {
            for y in 0..blocks.height {
                copy_bytes(&bytes[src.row_start(y, z)..][..row_bytes], band.row_mut(y, z));
            }
        }
    });
}
