//! A modest encoder, for generated mipmaps: one partition, full-precision endpoints and a fixed grid of weights.

use half::f16;

use super::color::{HALF_ONE, clamp_half, logarithm_of_half};
use super::footprint::{Footprint, MAX_TEXELS};
use super::header::{BlockMode, COLORS_OF_ONE_PARTITION, VOID_EXTENT, VOID_EXTENT_HDR};
use super::infill::{Infill, Taps};
use super::sequence::{Digit, MAX_WEIGHTS};
use super::{BLOCK_BYTES, Tile};
use crate::Extent;
use crate::block::{AstcProfile, Grid};

/// In the units of an 8-bit endpoint, which for HDR is the top byte of the logarithm.
type Color = [f32; 4];

/// Takes `Rgba8Unorm` texels for sRGB, and `Rgba16Float` otherwise.
pub fn encode(footprint: [u8; 3], profile: AstcProfile, texels: Grid<&[u8]>, extent: Extent, blocks: Grid<&mut [u8]>) {
    let footprint = Footprint::get(footprint);
    let (shape, layouts) = (footprint.shape, [6, 8].map(|values| WeightLayout::best(footprint, values)));
    let last = extent.to_array().map(|size| (size as usize).saturating_sub(1));
    let texel_at = |position: [usize; 3]| {
        let [x, y, z] = [0, 1, 2].map(|axis| position[axis].min(last[axis]));
        let row = &texels.bytes[texels.row_start(y, z)..];
        match profile {
            AstcProfile::Srgb => row.as_chunks::<4>().0[x].map(|byte| u16::from(byte) * 257),
            AstcProfile::Linear => bytemuck::pod_read_unaligned(&row[8 * x..][..8]),
        }
    };
    let [width, height, depth] = shape.size();
    let counts = extent.in_blocks(shape.size().map(|size| size as u32).into()).to_array().map(|count| count as usize);
    let mut tile = Tile([[0; 4]; _]);
    let tile = &mut tile.0[..shape.volume()];
    for (row, slice) in (0..counts[2]).flat_map(|slice| (0..counts[1]).map(move |row| (row, slice))) {
        let start = blocks.row_start(row, slice);
        for (column, block) in blocks.bytes[start..][..counts[0] * BLOCK_BYTES].as_chunks_mut().0.iter_mut().enumerate()
        {
            for (texel, [x, y, z]) in tile.iter_mut().zip(shape.positions()) {
                *texel = texel_at([column * width + x, row * height + y, slice * depth + z]);
            }
            *block = encode_block(tile, Scale::of(profile, tile), &layouts).to_le_bytes();
        }
    }
}

/// What the 16-bit channels of a block's texels mean, and so how its endpoints are stored.
#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Unorm16,
    /// Half floats of at most one.
    Half,
    /// Half floats whose colours are interpolated as logarithms.
    Hdr,
}

impl Scale {
    fn of(profile: AstcProfile, texels: &[[u16; 4]]) -> Self {
        let is_bright = |texel: &[u16; 4]| texel[..3].iter().any(|&half| half as i16 > HALF_ONE as i16);
        match profile {
            AstcProfile::Srgb => Self::Unorm16,
            AstcProfile::Linear if texels.iter().any(is_bright) => Self::Hdr,
            AstcProfile::Linear => Self::Half,
        }
    }

    fn color(self, texel: [u16; 4]) -> Color {
        std::array::from_fn(|channel| match self {
            Self::Unorm16 => f32::from(texel[channel]) / 257.0,
            Self::Hdr if channel < 3 => f32::from(logarithm_of_half(texel[channel])) / 256.0,
            Self::Half | Self::Hdr => f16::from_bits(clamp_half(texel[channel], HALF_ONE)).to_f32() * 255.0,
        })
    }
}

/// `layouts` are for blocks without and with alpha.
fn encode_block(texels: &[[u16; 4]], scale: Scale, layouts: &[WeightLayout; 2]) -> u128 {
    let mut colors = [[0.0; 4]; MAX_TEXELS];
    let colors = &mut colors[..texels.len()];
    colors.iter_mut().zip(texels).for_each(|(color, texel)| *color = scale.color(*texel));
    if texels.iter().all(|texel| *texel == texels[0]) {
        return match scale {
            Scale::Hdr => void_extent(VOID_EXTENT | VOID_EXTENT_HDR, texels[0]),
            Scale::Unorm16 => void_extent(VOID_EXTENT, texels[0]),
            // The decoder divides by 65536, and takes the 65535 that one saturates to back to one.
            Scale::Half => void_extent(VOID_EXTENT, colors[0].map(|value| (value / 255.0 * 65536.0).round() as u16)),
        };
    }

    let has_alpha = colors.iter().any(|color| color[3] < 254.5);
    let layout = &layouts[usize::from(has_alpha)];
    let mut ends = principal_ends(colors);
    let mut weights = [0; MAX_WEIGHTS];
    for _ in 0..2 {
        weights = layout.fit_weights(colors, ends);
        ends = layout.fit_ends(colors, &weights).unwrap_or(ends);
    }

    let mut ends = ends.map(|end| end.map(|value| value.round() as u8));
    let brightness = |end: [u8; 4]| end[..3].iter().map(|&value| u32::from(value)).sum::<u32>();
    if brightness(ends[1]) < brightness(ends[0]) {
        // The other order would ask for blue contraction.
        ends.reverse();
        weights = weights.map(|weight| layout.mode.range.levels() as u8 - 1 - weight);
    }
    if scale == Scale::Hdr {
        // Blue has seven bits. Setting the eighth in both ends selects the layout that stores each channel directly.
        ends.iter_mut().for_each(|end| end[2] = 0x80 | (f32::from(end[2]) / 2.0).round_ties_even().min(127.0) as u8);
    }
    let endpoint_mode = match (scale, has_alpha) {
        (Scale::Hdr, false) => 11,
        (Scale::Hdr, true) => 14,
        (_, false) => 8,
        (_, true) => 12,
    };
    let values = (0..6 + 2 * usize::from(has_alpha)).map(|index| ends[index % 2][index / 2]);
    let weights = weights.into_iter().take(layout.mode.weight_count.into());
    u128::from(layout.mode_bits | endpoint_mode << 13)
        | pack(values, 8) << COLORS_OF_ONE_PARTITION
        | pack(weights, layout.mode.range.plain_bits()).reverse_bits()
}

fn pack(values: impl DoubleEndedIterator<Item = u8>, bits: u32) -> u128 {
    values.rev().fold(0, |packed, value| packed << bits | u128::from(value))
}

/// With all coordinates set, which claims nothing about the neighbouring blocks.
fn void_extent(kind: u32, color: [u16; 4]) -> u128 {
    let color = color.iter().rev().fold(0, |packed, &channel| packed << 16 | u128::from(channel));
    color << 64 | u128::from(u64::MAX << 10) | u128::from(kind)
}

fn dot(left: Color, right: Color) -> f32 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// `base + direction * distance`
fn step(base: Color, direction: Color, distance: f32) -> Color {
    std::array::from_fn(|channel| base[channel] + direction[channel] * distance)
}

fn difference(left: Color, right: Color) -> Color {
    step(left, right, -1.0)
}

/// The stretch of the colours' principal axis that covers them.
fn principal_ends(colors: &[Color]) -> [Color; 2] {
    let mean = colors.iter().fold([0.0; 4], |sum, color| step(sum, *color, 1.0 / colors.len() as f32));
    let offsets = || colors.iter().map(|color| difference(*color, mean));
    let unit = |vector: Color| step([0.0; 4], vector, dot(vector, vector).sqrt().max(1e-12).recip());
    let farthest = offsets().max_by(|left, right| dot(*left, *left).total_cmp(&dot(*right, *right)));
    let axis = (0..3).fold(unit(farthest.unwrap_or_default()), |axis, _| {
        unit(offsets().fold([0.0; 4], |sum, offset| step(sum, offset, dot(offset, axis))))
    });
    let distances = offsets().map(|offset| dot(offset, axis));
    let (low, high) = distances.fold((0.0f32, 0.0f32), |(low, high), distance| (low.min(distance), high.max(distance)));
    [step(mean, axis, low), step(mean, axis, high)]
}

struct WeightLayout<'a> {
    mode_bits: u32,
    mode: BlockMode,
    infill: &'a Infill,
}

impl<'a> WeightLayout<'a> {
    /// The finest grid of plain weights of at least two bits that leaves a byte for each of `color_values`.
    fn best(footprint: &'a Footprint, color_values: u32) -> Self {
        let is_usable = |mode: &BlockMode| {
            let fits = u32::from(mode.weight_bits) + COLORS_OF_ONE_PARTITION + 8 * color_values <= 128;
            let is_plain = mode.range.digit() == Digit::None && mode.range.plain_bits() >= 2;
            fits && is_plain && !mode.dual_plane && mode.grid.fits(footprint.shape)
        };
        let fineness = |(_, mode): &(u32, BlockMode)| {
            let mut sides = mode.grid.size();
            sides.sort_unstable();
            (sides[0], sides[1], mode.weight_bits)
        };
        let usable = (0..).zip(footprint.modes).filter_map(|(bits, mode)| Some((bits, mode.filter(is_usable)?)));
        let (mode_bits, mode) = usable.max_by_key(fineness).expect("every footprint has room for such a grid");
        Self { mode_bits, mode, infill: footprint.infill(mode.grid).expect("the grid fits") }
    }

    /// Quantized weights whose infill puts each texel near its place between `ends`.
    fn fit_weights(&self, colors: &[Color], [first, second]: [Color; 2]) -> [u8; MAX_WEIGHTS] {
        let line = difference(second, first);
        let per_unit = dot(line, line).max(1e-6).recip();
        let mut grid = [0.0; MAX_WEIGHTS];
        // Each round moves every point by the mean error of the texels that it has a share in.
        for _ in 0..if self.infill.is_identity { 1 } else { 3 } {
            let (mut errors, mut totals) = ([0.0; MAX_WEIGHTS], [1e-6; MAX_WEIGHTS]);
            for (color, taps) in colors.iter().zip(&self.infill.taps) {
                let infilled: f32 = shares(taps).map(|(point, share)| grid[point] * share).sum();
                let error = dot(difference(*color, first), line) * per_unit - infilled;
                for (point, share) in shares(taps) {
                    errors[point] += error * share;
                    totals[point] += share;
                }
            }
            grid = std::array::from_fn(|point| (grid[point] + errors[point] / totals[point]).clamp(0.0, 1.0));
        }
        grid.map(|weight| (weight * (self.mode.range.levels() - 1) as f32 + 0.5) as u8)
    }

    /// The least-squares ends for these weights, unless the weights are too much alike to tell.
    fn fit_ends(&self, colors: &[Color], weights: &[u8; MAX_WEIGHTS]) -> Option<[Color; 2]> {
        let grid = weights.map(|weight| self.mode.range.weights()[usize::from(weight)]);
        let (mut mean_weight, mut mean_square, mut mean, mut mean_product) = (0.0, 0.0, [0.0; 4], [0.0; 4]);
        let each = 1.0 / colors.len() as f32;
        for (color, taps) in colors.iter().zip(&self.infill.taps) {
            let weight = f32::from(taps.weight(&grid)) / 64.0;
            mean_weight += weight * each;
            mean_square += weight * weight * each;
            mean = step(mean, *color, each);
            mean_product = step(mean_product, *color, weight * each);
        }
        let variance = mean_square - mean_weight * mean_weight;
        let covariance = step(mean_product, mean, -mean_weight);
        (variance > 1e-3).then(|| [0.0, 1.0].map(|weight| step(mean, covariance, (weight - mean_weight) / variance)))
    }
}

fn shares(taps: &Taps) -> impl Iterator<Item = (usize, f32)> {
    let pairs = taps.points.into_iter().zip(taps.shares);
    pairs.map(|(point, share)| (usize::from(point) % MAX_WEIGHTS, f32::from(share) / 16.0))
}
