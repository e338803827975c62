//! Reads single texels straight from compressed blocks.
//!
//! Each thread keeps the blocks that it decoded last. They are looked up by their bytes, so no write can make one stale.

use std::cell::Cell;

use crate::block::{self, Grid};
use crate::simd::Level;
use crate::{BlockFormat, ImageRef, Offset};

const SLOTS: usize = 256;
/// 6x6x6 half-float texels.
const SLOT_BYTES: usize = 216 * 8;

struct Recent {
    keys: [Option<(BlockFormat, [u8; 16])>; SLOTS],
    texels: Vec<u8>,
}

thread_local! {
    static RECENT: Cell<Option<Box<Recent>>> = const { Cell::new(None) };
}

pub type Read<'a> = dyn FnMut(Offset) -> [u8; 16] + 'a;

/// Lends `work` a function from a position in `image` to the decoded texel there, padded with anything.
pub fn with_reader(image: ImageRef<'_>, format: BlockFormat, work: &mut dyn FnMut(&mut Read<'_>)) {
    let fresh = || Box::new(Recent { keys: [None; SLOTS], texels: vec![0; SLOTS * SLOT_BYTES + 16] });
    let mut recent = RECENT.try_with(Cell::take).ok().flatten().unwrap_or_else(fresh);
    let (footprint, decoded, block_bytes) = (format.footprint(), format.decoded(), format.block_bytes());
    let texel_bytes = decoded.texel_bytes();
    work(&mut |Offset { x, y, z }| {
        let (column, row, slice) = (x / footprint.width, y / footprint.height, z / footprint.depth);
        let block = &image.row(row, slice)[column as usize * block_bytes..][..block_bytes];
        let mut key = [0; 16];
        key[..8].copy_from_slice(&block[..8]);
        key[8..].copy_from_slice(&block[block_bytes - 8..]);

        // Neighbours never share a slot, and images of different widths mostly do not.
        let slot = (column + 37 * row + 101 * slice + image.blocks().width * 53 / 8) as usize % SLOTS;
        let texels = &mut recent.texels[slot * SLOT_BYTES..];
        if recent.keys[slot].replace((format, key)) != Some((format, key)) {
            let out = Grid::tight(&mut *texels, footprint.width as usize * texel_bytes, footprint.height as usize);
            block::decode(format, Level::current(), Grid::tight(block, block_bytes, 1), footprint, decoded, out);
        }
        let within =
            ((z % footprint.depth) * footprint.height + y % footprint.height) * footprint.width + x % footprint.width;
        bytemuck::pod_read_unaligned(&texels[within as usize * texel_bytes..][..16])
    });
    // A thread that is exiting has nowhere to keep them.
    _ = RECENT.try_with(|kept| kept.set(Some(recent)));
}
