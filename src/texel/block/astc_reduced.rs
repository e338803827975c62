//! The decode modes of EXT_texture_compression_astc_decode_mode.
//!
//! The extension makes them by dropping low bits of the interpolated value. The half floats of the default mode are
//! rounded toward zero and keep more bits than either, so dropping bits of those gives the same texels.

use super::astc;
use super::format::{AstcProfile, AstcReduction, DecodedFormat};
use super::grid::Grid;
use crate::Extent;
use half::f16;
use tepui_base::simd::SimdLevel;

/// Nine of the largest blocks, which fit the first-level cache.
const SCRATCH_TEXELS: usize = 2048;

pub(super) fn decode(
    footprint: [u8; 3],
    to: AstcReduction,
    level: SimdLevel,
    blocks: Grid<&[u8]>,
    extent: Extent,
    out: Grid<&mut [u8]>,
) {
    let [block_width, block_height, block_depth] = footprint.map(usize::from);
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    let run = SCRATCH_TEXELS / (block_width * block_height * block_depth) * block_width;
    let mut halves = [[0; 4]; SCRATCH_TEXELS];
    for z in (0..depth).step_by(block_depth) {
        for y in (0..height).step_by(block_height) {
            for x in (0..width).step_by(run) {
                let size @ [columns, rows, slices] =
                    [run.min(width - x), block_height.min(height - y), block_depth.min(depth - z)];
                let first = blocks.row_start(y / block_height, z / block_depth) + x / block_width * 16;
                let (source, part) =
                    (Grid { bytes: &blocks.bytes[first..], ..blocks }, size.map(|it| it as u32).into());
                let scratch = Grid::tight(bytemuck::bytes_of_mut(&mut halves), columns * 8, rows);
                astc::decode(footprint, AstcProfile::Linear, level, source, part, DecodedFormat::Rgba16Float, scratch);
                for (index, row) in halves.chunks(columns).take(rows * slices).enumerate() {
                    let start = out.row_start(y + index % rows, z + index / rows);
                    match to {
                        AstcReduction::Unorm8 => store(row, unorm8, &mut out.bytes[start + 4 * x..]),
                        AstcReduction::SharedExponent => store(row, shared_exponent, &mut out.bytes[start + 8 * x..]),
                    }
                }
            }
        }
    }
}

fn store<T: bytemuck::Pod>(row: &[[u16; 4]], reduce: impl Fn([u16; 4]) -> T, out: &mut [u8]) {
    for (texel, out) in row.iter().zip(out.chunks_exact_mut(size_of::<T>())) {
        out.copy_from_slice(bytemuck::bytes_of(&reduce(*texel)));
    }
}

/// The top 8 bits of 16. HDR values, for which this mode is undefined, are clamped.
fn unorm8(texel: [u16; 4]) -> [u8; 4] {
    texel.map(|half| (f16::from_bits(half).to_f32_const() * 256.0) as u8)
}

/// Each colour keeps the bits from the largest one's highest to its ninth. Alpha is one.
fn shared_exponent([red, green, blue, _]: [u16; 4]) -> [u16; 4] {
    const INFINITY: u16 = 0x7C00;
    // Negative numbers and NaN count as zero, and infinity as the largest finite number.
    let colors = [red, green, blue].map(|half| if half > INFINITY { 0 } else { half.min(INFINITY - 1) });
    let largest = colors[0].max(colors[1]).max(colors[2]);
    let exponent = |half: u16| (half >> 10).max(1);
    let [red, green, blue] = colors.map(|half| {
        let dropped = exponent(largest) - exponent(half) + (largest >> 9).min(2);
        // A half float has ten bits below its leading one.
        if dropped > 10 { 0 } else { half >> dropped << dropped }
    });
    [red, green, blue, f16::ONE.to_bits()]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::{self, BlockFormat};
    use crate::testing::noise;

    /// One block of a constant LDR colour.
    fn void_extent(color: [u16; 4]) -> Vec<u8> {
        [0xFDFC, 0xFFFF, 0xFFFF, 0xFFFF].into_iter().chain(color).flat_map(u16::to_le_bytes).collect()
    }

    #[test]
    fn every_texel_has_the_bits_that_the_extension_takes_from_16() {
        let (footprint, extent) = ([6, 5, 5], Extent::new(100, 7, 6));
        let random = noise(17 * 4 * 12);
        let value = |bytes: &[u8]| u16::from_le_bytes([bytes[0], bytes[1]]) >> (bytes[2] % 16);
        let mut colors: Vec<[u16; 4]> = random.chunks(12).map(|it| [0, 3, 6, 9].map(|at| value(&it[at..]))).collect();
        colors[0][1] = u16::MAX;
        let blocks: Vec<u8> = colors.iter().copied().flat_map(void_extent).collect();
        let decoded = |to| {
            let format = BlockFormat::AstcReduced { footprint, to };
            let (output, mut texels) = (format.decoded(), vec![0; 100 * 7 * 6 * 8]);
            let out = Grid::tight(&mut texels[..], 100 * output.texel_bytes(), 7);
            block::decode(format, SimdLevel::current(), Grid::tight(&blocks, 17 * 16, 2), extent, output, out);
            texels
        };
        let (bytes, halves) = (decoded(AstcReduction::Unorm8), decoded(AstcReduction::SharedExponent));
        for at in 0..100 * 7 * 6 {
            let color = colors[at % 100 / 6 + at / 100 % 7 / 5 * 17 + at / 700 / 5 * 34];
            assert_eq!(bytes[4 * at..][..4], color.map(|value| (value >> 8) as u8));
            let wide = color.map(|value| if value == u16::MAX { 1 << 16 } else { u32::from(value) });
            let dropped = (wide[0] | wide[1] | wide[2] | 1).ilog2().saturating_sub(8);
            let [red, green, blue, _] = wide.map(|value| (value >> dropped << dropped) as f32 / 65536.0);
            let got = bytemuck::pod_read_unaligned::<[u16; 4]>(&halves[8 * at..][..8]);
            assert_eq!(got.map(|half| f16::from_bits(half).to_f32()), [red, green, blue, 1.0], "{color:?}");
        }
    }

    #[test]
    fn hdr_values_are_brought_into_the_shared_exponents_range() {
        assert_eq!(shared_exponent([0x7C00, 0xBC00, 0x5BFF, 0]), [0x7BFC, 0, 0x5800, 0x3C00]);
    }
}
