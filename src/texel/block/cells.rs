//! Walks a PVRTC image. Its colours are blended between the centres of blocks, so the unit of decoding is a cell: the
//! block-sized area between four centres, which depends on those four blocks and on no others.

use super::grid::{DecodeStrip, Grid};
use super::image::{BlockImage, BlockMap};
use super::strip::StripDecoder;
use crate::Region;
use std::ops::Range;

/// How many cells of a row are decoded at a time.
const RUN: usize = 64;
/// How many rows of cells share the work of finding a run's columns.
const BAND: usize = 8;
const TEXEL_BYTES: usize = 4;

/// `region` starts on a block, and so in the middle of a cell.
pub fn decode(decoder: &StripDecoder, image: &BlockImage, region: Region, out: Grid<&mut [u8]>) {
    let (map, cell_width) = (BlockMap::new(image), image.format.footprint().width as usize);
    let across = CellAxis::new(region.offset.x, region.extent.width, cell_width);
    let down = CellAxis::new(region.offset.y, region.extent.height, 4);
    let (mut columns, mut words, mut texels) = ([0; RUN + 1], [[[0; 8]; 2]; RUN + 1], [[0; RUN * 8 * TEXEL_BYTES]; 4]);
    for slice in 0..region.extent.depth {
        for (band, run) in down.runs(BAND).flat_map(|band| across.runs(RUN).map(move |run| (band.clone(), run))) {
            let count = run.len().next_multiple_of(decoder.group);
            for (start, column) in columns[..=count].iter_mut().zip(across.block_before(run.start)..) {
                *start = map.column_start(column);
            }
            let (left, wanted) = across.crop(run);
            for row in band {
                for side in 0..2 {
                    let start = map.row_start(down.block_before(row + side), region.offset.z + slice);
                    let blocks = &image.blocks.bytes[start..];
                    for (pair, &column) in words.iter_mut().zip(&columns[..=count]) {
                        pair[side].copy_from_slice(&blocks[column..column + 8]);
                    }
                }
                let rows = texels.each_mut().map(|row| &mut row[..count * cell_width * TEXEL_BYTES]);
                decoder.decode(DecodeStrip { blocks: bytemuck::cast_slice(&words[..=count]), rows });

                let (top, wanted_rows) = down.crop(row..row + 1);
                for (y, texels) in (top..).zip(&texels[wanted_rows]) {
                    let texels = &texels[wanted.start * TEXEL_BYTES..wanted.end * TEXEL_BYTES];
                    let start = out.row_start(y, slice as usize) + left * TEXEL_BYTES;
                    out.bytes[start..][..texels.len()].copy_from_slice(texels);
                }
            }
        }
    }
}

/// The cells that cover a region along one axis. The first starts half a cell before the region.
#[derive(Clone, Copy)]
struct CellAxis {
    first_block: i64,
    /// The region's length and a cell's, in texels.
    length: usize,
    size: usize,
}

impl CellAxis {
    fn new(start: u32, length: u32, size: usize) -> Self {
        Self { first_block: i64::from(start) / size as i64, length: length as usize, size }
    }

    fn runs(self, most: usize) -> impl Iterator<Item = Range<usize>> {
        let count = (self.length + self.size / 2).div_ceil(self.size);
        (0..count).step_by(most).map(move |start| start..count.min(start + most))
    }

    /// The block at whose centre a cell starts.
    fn block_before(self, cell: usize) -> i64 {
        self.first_block + cell as i64 - 1
    }

    /// Where in the region `cells` start to show, and which of their texels do.
    fn crop(self, cells: Range<usize>) -> (usize, Range<usize>) {
        let (half, start) = (self.size / 2, cells.start * self.size);
        let (first, end) = (start.max(half), (cells.end * self.size).min(self.length + half));
        (first - half, first - start..end - start)
    }
}
