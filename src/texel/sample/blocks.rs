//! Reads single texels straight from compressed blocks.
//!
//! The blocks that were decoded last are kept. They are looked up by their bytes, so no write can make one stale.

use crate::block::{self, Grid};
use crate::{BlockFormat, ImageRef, Offset};
use tepui_base::simd::SimdLevel;

const SLOTS: usize = 256;
/// 6x6x6 half-float texels.
const SLOT_BYTES: usize = 216 * 8;

pub struct RecentBlocks {
    keys: [Option<(BlockFormat, [u8; 16])>; SLOTS],
    texels: Vec<u8>,
}

impl RecentBlocks {
    pub fn new() -> Box<Self> {
        Box::new(Self { keys: [None; SLOTS], texels: vec![0; SLOTS * SLOT_BYTES] })
    }

    /// The bytes from one decoded texel on.
    #[inline]
    pub fn texel(&mut self, image: &ImageRef, format: BlockFormat, Offset { x, y, z }: Offset) -> &[u8] {
        let (footprint, decoded, block_bytes) = (format.footprint(), format.decoded(), format.block_bytes());
        let (column, row, slice) = (x / footprint.width, y / footprint.height, z / footprint.depth);
        let block = &image.row(row, slice)[column as usize * block_bytes..][..block_bytes];
        let mut key = [0; 16];
        key[..8].copy_from_slice(&block[..8]);
        key[8..].copy_from_slice(&block[block_bytes - 8..]);

        // Neighbours never share a slot, and images of different widths mostly do not.
        let slot = (column + 37 * row + 101 * slice + image.blocks().width * 53 / 8) as usize % SLOTS;
        let texels = Grid::tight(
            &mut self.texels[slot * SLOT_BYTES..],
            footprint.width as usize * decoded.texel_bytes(),
            footprint.height as usize,
        );
        let start = texels.row_start((y % footprint.height) as usize, (z % footprint.depth) as usize);
        if self.keys[slot].replace((format, key)) != Some((format, key)) {
            block::decode(format, SimdLevel::current(), Grid::tight(block, block_bytes, 1), footprint, decoded, texels);
        }
        &self.texels[slot * SLOT_BYTES + start + (x % footprint.width) as usize * decoded.texel_bytes()..]
    }
}
