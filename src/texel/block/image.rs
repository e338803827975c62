//! Finds the blocks of a compressed image, in whichever order its format stores them.

use super::format::{BlockFormat, BlockOrder};
use super::grid::Grid;
use crate::{Extent, Offset};

/// Whole slices of a compressed image. A part of one will not do: a texel may depend on blocks at its far side.
#[derive(Clone, Copy)]
pub struct BlockImage<'a> {
    pub format: BlockFormat,
    /// Holds `format.stored_blocks(extent)`.
    pub blocks: Grid<&'a [u8]>,
    /// In texels.
    pub extent: Extent,
}

/// Every byte that the texels of one block depend on.
pub type BlockSources = [u64; 9];

impl BlockImage<'_> {
    /// `block` is counted in blocks. Blocks of one format that have equal sources have equal texels.
    #[inline]
    pub fn sources(&self, block: Offset) -> BlockSources {
        let word = |start: usize| bytemuck::pod_read_unaligned(&self.blocks.bytes[start..][..8]);
        let mut sources = [0; 9];
        if self.format.blends_blocks() {
            let map = BlockMap::new(self);
            let columns = [-1, 0, 1].map(|step| map.column_start(i64::from(block.x) + step));
            for (sources, step) in sources.as_chunks_mut().0.iter_mut().zip(-1..) {
                let row = map.row_start(i64::from(block.y) + step, block.z);
                *sources = columns.map(|column| word(row + column));
            }
        } else {
            let start = self.start_in_rows(block);
            (sources[0], sources[1]) = (word(start), word(start + self.format.block_bytes() - 8));
        }
        sources
    }

    #[inline]
    pub(super) fn start_in_rows(&self, block: Offset) -> usize {
        self.blocks.row_start(block.y as usize, block.z as usize) + block.x as usize * self.format.block_bytes()
    }
}

/// Where blocks start: at the sum of a number for their column and one for their row. Both wrap around the image, and
/// so never reach the blocks that only pad it.
pub(super) struct BlockMap {
    grid: Grid<()>,
    block_bytes: usize,
    order: BlockOrder,
    covering: Extent,
    stored: Extent,
}

impl BlockMap {
    pub fn new(&BlockImage { format, blocks, extent }: &BlockImage) -> Self {
        Self {
            grid: Grid { bytes: (), row_stride: blocks.row_stride, slice_stride: blocks.slice_stride },
            block_bytes: format.block_bytes(),
            order: format.order(),
            covering: extent.in_blocks(format.footprint()),
            stored: format.stored_blocks(extent),
        }
    }

    #[inline]
    pub fn column_start(&self, column: i64) -> usize {
        let column = wrap(column, self.covering.width);
        match self.order {
            BlockOrder::Rows => column as usize * self.block_bytes,
            BlockOrder::Morton => self.morton_start(column, 1),
        }
    }

    #[inline]
    pub fn row_start(&self, row: i64, slice: u32) -> usize {
        let row = wrap(row, self.covering.height);
        match self.order {
            BlockOrder::Rows => self.grid.row_start(row as usize, slice as usize),
            BlockOrder::Morton => self.grid.row_start(0, slice as usize) + self.morton_start(row, 0),
        }
    }

    /// One coordinate's share of "PVRTC1 4bpp word offset calculation": its low bits take every second place from
    /// `lowest_bit`, as far as the shorter side has bits, and the rest follow.
    #[inline]
    fn morton_start(&self, coordinate: u32, lowest_bit: u32) -> usize {
        let Extent { width, height, .. } = self.stored;
        let shared_bits = width.min(height).trailing_zeros();
        let (low, high) = (coordinate & ((1 << shared_bits) - 1), u64::from(coordinate >> shared_bits));
        let index = (spread_bits(low) << lowest_bit | high << (2 * shared_bits)) as usize;
        self.grid.row_start(index >> width.trailing_zeros(), 0) + (index & (width as usize - 1)) * self.block_bytes
    }
}

#[inline]
fn wrap(coordinate: i64, count: u32) -> u32 {
    let count = i64::from(count);
    (if (0..count).contains(&coordinate) { coordinate } else { coordinate.rem_euclid(count) }) as u32
}

/// Moves bit n to bit 2n.
#[inline]
fn spread_bits(bits: u32) -> u64 {
    let spread = |bits: u64, shift: u32| (bits | bits << shift) & (u64::MAX / ((1 << shift) + 1));
    [16, 8, 4, 2, 1].into_iter().fold(bits.into(), spread)
}
