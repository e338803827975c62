//! Reads single texels straight from compressed blocks.
//!
//! The blocks that were decoded last are kept. They are looked up by the bytes that they depend on, so no write can
//! make one stale.

use crate::block::{self, BlockSources, Grid};
use crate::{BlockFormat, ImageRef, Offset, Region};
use tepui_base::simd::SimdLevel;

const SLOTS: usize = 256;
/// 6x6x6 half-float texels.
const SLOT_BYTES: usize = 216 * 8;

pub struct RecentBlocks {
    keys: [Option<(BlockFormat, BlockSources)>; SLOTS],
    texels: Vec<u8>,
}

impl RecentBlocks {
    pub fn new() -> Box<Self> {
        Box::new(Self { keys: [None; SLOTS], texels: vec![0; SLOTS * SLOT_BYTES] })
    }

    /// The bytes from one decoded texel on.
    #[inline]
    pub fn texel(&mut self, image: &ImageRef, format: BlockFormat, Offset { x, y, z }: Offset) -> &[u8] {
        let (footprint, decoded, blocks) = (format.footprint(), format.decoded(), image.block_image(format));
        let (column, row, slice) = (x / footprint.width, y / footprint.height, z / footprint.depth);
        let key = blocks.sources(Offset::new(column, row, slice));

        // Neighbours never share a slot, and images of different widths mostly do not.
        let slot = (column + 37 * row + 101 * slice + image.blocks().width * 53 / 8) as usize % SLOTS;
        let texels = Grid::tight(
            &mut self.texels[slot * SLOT_BYTES..],
            footprint.width as usize * decoded.texel_bytes(),
            footprint.height as usize,
        );
        let start = texels.row_start((y % footprint.height) as usize, (z % footprint.depth) as usize);
        if self.keys[slot].replace((format, key)) != Some((format, key)) {
            let corner = Offset::new(column * footprint.width, row * footprint.height, slice * footprint.depth);
            block::decode_region(&blocks, Region::new(corner, footprint), SimdLevel::current(), decoded, texels);
        }
        &self.texels[slot * SLOT_BYTES + start + (x % footprint.width) as usize * decoded.texel_bytes()..]
    }
}
