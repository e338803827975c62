//! What holds for any input: every vector level gives the portable bytes, at any size, stride and alignment. The tests
//! check this on seeded data, and the fuzzer on its own.

use crate::support::{Random, decode, encode};
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, BlockFormat, DecodedFormat, Grid};

const UNTOUCHED: u8 = 0xa5;

/// Rows with random gaps before and between them, and nothing after the last.
struct Scattered {
    start: usize,
    grid: Grid<()>,
    row_bytes: usize,
    rows: usize,
}

impl Scattered {
    fn new(random: &mut Random, cells: Extent, cell_bytes: usize) -> Self {
        let (row_bytes, rows) = (cells.width as usize * cell_bytes, cells.height as usize);
        let row_stride = row_bytes + random.below(7);
        let grid = Grid { bytes: (), row_stride, slice_stride: row_stride * rows + random.below(5) };
        Self { start: random.below(64), grid, row_bytes, rows }
    }

    fn spread(&self, tight: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (number, row) in tight.chunks(self.row_bytes).enumerate() {
            bytes.resize(self.start + self.grid.row_start(number % self.rows, number / self.rows), UNTOUCHED);
            bytes.extend(row);
        }
        bytes
    }

    fn over<B>(&self, bytes: B) -> Grid<B> {
        Grid { bytes, row_stride: self.grid.row_stride, slice_stride: self.grid.slice_stride }
    }
}

/// Decoding gives a corner of the whole blocks' texels, and leaves the gaps alone. `random` chooses the gaps.
pub fn check_decoding(format: BlockFormat, output: DecodedFormat, extent: Extent, blocks: &[u8], random: &mut Random) {
    let (footprint, count) = (format.footprint(), extent.in_blocks(format.footprint()));
    let whole =
        Extent::new(count.width * footprint.width, count.height * footprint.height, count.depth * footprint.depth);
    let target = Scattered::new(random, extent, output.texel_bytes());
    let cropped: Vec<u8> = decode(format, SimdLevel::PORTABLE, blocks, whole, output)
        .chunks(whole.width as usize * output.texel_bytes())
        .zip(0..whole.height * extent.depth)
        .filter(|(_, number)| number % whole.height < extent.height)
        .flat_map(|(row, _)| row[..target.row_bytes].to_vec())
        .collect();

    let source = Scattered::new(random, count, format.block_bytes());
    let (blocks, expected) = (source.spread(blocks), target.spread(&cropped));
    for level in SimdLevel::available() {
        let mut actual = vec![UNTOUCHED; expected.len()];
        let out = target.over(&mut actual[target.start..]);
        block::decode(format, level, source.over(&blocks[source.start..]), extent, output, out);
        assert!(actual == expected, "{extent} of {format:?} to {output:?} with {level:?}");
    }
}

/// Encoding gives the same blocks from and into any layout, and leaves the gaps alone.
pub fn check_encoding(format: BlockFormat, extent: Extent, texels: &[u8], random: &mut Random) {
    let source = Scattered::new(random, extent, format.encoded_from().unwrap().texel_bytes());
    let target = Scattered::new(random, extent.in_blocks(format.footprint()), format.block_bytes());
    let expected = target.spread(&encode(format, SimdLevel::PORTABLE, texels, extent));
    let texels = source.spread(texels);
    for level in SimdLevel::available() {
        let mut actual = vec![UNTOUCHED; expected.len()];
        let out = target.over(&mut actual[target.start..]);
        block::encode(format, level, source.over(&texels[source.start..]), extent, out);
        assert!(actual == expected, "{extent} of {format:?} with {level:?}");
    }
}
