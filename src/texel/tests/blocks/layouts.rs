//! Every vector level gives the portable bytes, at any size, stride and alignment.

use crate::support::{FORMATS, Random, decode, encode, outputs};
use tepui_texel::Extent;
use tepui_texel::block::{self, Grid};
use tepui_texel::simd::Level;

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

fn ragged_extent(random: &mut Random) -> Extent {
    Extent::from([75, 11, 2].map(|limit| 1 + random.below(limit) as u32))
}

#[test]
fn decoders_agree_on_random_blocks() {
    let (mut random, extent) = (Random(1), Extent::new(1024, 256, 1));
    for format in FORMATS {
        let mut blocks = random.blocks(format, 12288);
        // Bytes from a few extremes reach equal endpoints, clamps and the reserved modes.
        let extremes = [0, 0, 0xff, 0xff, 0x7f, 0x80, 0x81, 1, 0x13, 0x0f];
        blocks.extend((0..4096 * format.block_bytes()).map(|_| extremes[random.below(extremes.len())]));
        for output in outputs(format) {
            let expected = decode(format, Level::PORTABLE, &blocks, extent, output);
            for level in Level::available().skip(1) {
                let actual = decode(format, level, &blocks, extent, output);
                let difference = actual.iter().zip(&expected).position(|(actual, expected)| actual != expected);
                assert_eq!(difference, None, "{format:?} to {output:?} with {level:?}");
            }
        }
    }
}

#[test]
fn decoding_crops_and_leaves_gaps_alone() {
    let mut random = Random(2);
    for (format, output) in FORMATS.into_iter().flat_map(|format| outputs(format).map(move |to| (format, to))) {
        for _ in 0..20 {
            let extent = ragged_extent(&mut random);
            let in_blocks = extent.in_blocks(format.footprint());
            let blocks = random.blocks(format, in_blocks.volume().unwrap());
            let whole = Extent::new(in_blocks.width * 4, in_blocks.height * 4, extent.depth);
            let target = Scattered::new(&mut random, extent, output.texel_bytes());
            let cropped: Vec<u8> = decode(format, Level::PORTABLE, &blocks, whole, output)
                .chunks(whole.width as usize * output.texel_bytes())
                .zip((0..whole.height).cycle())
                .filter(|(_, y)| *y < extent.height)
                .flat_map(|(row, _)| row[..target.row_bytes].to_vec())
                .collect();

            let source = Scattered::new(&mut random, in_blocks, format.block_bytes());
            let (blocks, expected) = (source.spread(&blocks), target.spread(&cropped));
            for level in Level::available() {
                let mut actual = vec![UNTOUCHED; expected.len()];
                let out = target.over(&mut actual[target.start..]);
                block::decode(format, level, source.over(&blocks[source.start..]), extent, output, out);
                assert!(actual == expected, "{extent} of {format:?} to {output:?} with {level:?}");
            }
        }
    }
}

#[test]
fn encoders_agree_and_leave_gaps_alone() {
    let mut random = Random(3);
    for format in FORMATS {
        let texel_bytes = format.encoded_from().unwrap().texel_bytes();
        for noise_bits in (0..=8).chain(0..=8) {
            let (extent, color) = (ragged_extent(&mut random), random.bytes(texel_bytes));
            let mut texels = random.bytes(extent.volume().unwrap() * texel_bytes);
            for (byte, color) in texels.iter_mut().zip(color.iter().cycle()) {
                *byte = color ^ *byte & ((1u32 << noise_bits) - 1) as u8;
            }
            let source = Scattered::new(&mut random, extent, texel_bytes);
            let target = Scattered::new(&mut random, extent.in_blocks(format.footprint()), format.block_bytes());
            let expected = target.spread(&encode(format, Level::PORTABLE, &texels, extent));
            let texels = source.spread(&texels);
            for level in Level::available() {
                let mut actual = vec![UNTOUCHED; expected.len()];
                let out = target.over(&mut actual[target.start..]);
                block::encode(format, level, source.over(&texels[source.start..]), extent, out);
                assert!(actual == expected, "{extent} of {format:?} with {level:?}");
            }
        }
    }
}
