//! What holds for any input: every vector level gives the portable bytes, at any size, stride and alignment. The tests
//! check this on seeded data, and the fuzzer on its own.

use super::support::{Random, decode, encode, texel_grid};
use tepui_base::simd::SimdLevel;
use tepui_texel::block::{self, BlockFormat, BlockImage, DecodedFormat, Grid};
use tepui_texel::{Extent, Offset, Region};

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

/// Decoding the image, or a region of it, gives that part of the whole blocks' texels, and leaves the gaps alone.
/// `random` chooses the region and the gaps.
pub fn check_decoding(format: BlockFormat, output: DecodedFormat, extent: Extent, blocks: &[u8], random: &mut Random) {
    let (size, footprint) = (extent.to_array(), format.footprint().to_array());
    let whole = Extent::from([0, 1, 2].map(|axis| size[axis].next_multiple_of(footprint[axis])));
    let texels = decode(format, SimdLevel::PORTABLE, blocks, whole, output);
    let texels = texel_grid(&texels[..], output, whole);
    let source = Scattered::new(random, format.stored_blocks(extent), format.block_bytes());
    let blocks = source.spread(blocks);
    let image = BlockImage { format, blocks: source.over(&blocks[source.start..]), extent };

    let mut below = |limit: u32| random.below(limit as usize) as u32;
    let start = [0, 1, 2].map(|axis| below(size[axis]) / footprint[axis] * footprint[axis]);
    let part = Region::new(start.into(), [0, 1, 2].map(|axis| 1 + below(size[axis] - start[axis])).into());
    for region @ Region { offset: Offset { x, y, z }, extent: size } in [Region::whole(extent), part] {
        let target = Scattered::new(random, size, output.texel_bytes());
        let rows = (z..z + size.depth).flat_map(|z| (y..y + size.height).map(move |y| (y as usize, z as usize)));
        let starts = rows.map(|(y, z)| texels.row_start(y, z) + x as usize * output.texel_bytes());
        let cropped: Vec<_> = starts.map(|start| &texels.bytes[start..][..target.row_bytes]).collect();
        let expected = target.spread(&cropped.concat());
        for level in SimdLevel::available() {
            let mut actual = vec![UNTOUCHED; expected.len()];
            block::decode_region(&image, region, level, output, target.over(&mut actual[target.start..]));
            assert!(actual == expected, "{region:?} in {extent} of {format:?} to {output:?} with {level:?}");
        }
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
