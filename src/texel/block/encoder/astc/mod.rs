//! ASTC, in every footprint: a void extent for a block of one colour, and otherwise one partition. It works on one block
//! at a time in plain floats, so every processor gives the same bits.

mod endpoints;
mod line;
mod sequence;
mod weights;

use crate::Extent;
use crate::block::astc::footprint::{Footprint, MAX_TEXELS};
use crate::block::{AstcProfile, Grid};
use endpoints::EndpointMode;
use line::InputTexel;
use line::{ALPHA, Color, Line, RGB, RGBA};
use sequence::pack;
use weights::{WeightFit, WeightGrid};

pub fn encode(footprint: [u8; 3], profile: AstcProfile, texels: Grid<&[u8]>, extent: Extent, blocks: Grid<&mut [u8]>) {
    let footprint = Footprint::get(footprint);
    let grids = WeightGrid::candidates(footprint);
    let [block_width, block_height, block_depth] = footprint.shape.size();
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    let mut input = [[0; 4]; MAX_TEXELS];
    let input = &mut input[..footprint.shape.volume()];
    for (block_slice, front) in (0..depth).step_by(block_depth).enumerate() {
        for (block_row, top) in (0..height).step_by(block_height).enumerate() {
            let start = blocks.row_start(block_row, block_slice);
            let out = blocks.bytes[start..][..width.div_ceil(block_width) * 16].as_chunks_mut().0;
            for (out, left) in out.iter_mut().zip((0..).step_by(block_width)) {
                for (row, input) in input.chunks_exact_mut(block_width).enumerate() {
                    let (y, z) = (top + row % block_height, front + row / block_height);
                    let row = &texels.bytes[texels.row_start(y.min(height - 1), z.min(depth - 1))..];
                    for (texel, x) in input.iter_mut().zip(left..) {
                        *texel = load(row, x.min(width - 1), profile);
                    }
                }
                *out = encode_block(input, profile, &grids).to_le_bytes();
            }
        }
    }
}

/// ASTC has no negative values, infinities or NaNs.
#[inline(always)]
fn load(row: &[u8], x: usize, profile: AstcProfile) -> InputTexel {
    const INFINITY: u16 = 0x7C00;
    match profile {
        AstcProfile::Srgb => row.as_chunks().0[x].map(u16::from),
        AstcProfile::Linear => bytemuck::cast::<[u8; 8], InputTexel>(row.as_chunks().0[x])
            .map(|half| if half > INFINITY { 0 } else { half.min(INFINITY - 1) }),
    }
}

fn encode_block(input: &[InputTexel], profile: AstcProfile, grids: &[WeightGrid]) -> u128 {
    let mode = EndpointMode::for_block(input, profile);
    if input.iter().all(|texel| *texel == input[0]) {
        return void_extent(input[0], profile, mode);
    }
    let mut colors = [[0.0; 4]; MAX_TEXELS];
    let colors = &mut colors[..input.len()];
    colors.iter_mut().zip(input).for_each(|(color, texel)| *color = mode.color(*texel, profile));

    let mut fit = WeightFit::best(&[Line::fit(colors, RGBA)], mode, grids, f32::MAX).expect("one plane always fits");
    if input.iter().any(|texel| texel[3] != input[0][3]) {
        let lines = [Line::fit(colors, RGB), Line::fit(colors, ALPHA)];
        fit = WeightFit::best(&lines, mode, grids, fit.error).unwrap_or(fit);
    }
    assemble(&fit, mode, fit.endpoints(colors))
}

/// "Void-Extent Blocks", with all coordinates set, so that it promises nothing of its neighbours.
fn void_extent(texel: InputTexel, profile: AstcProfile, mode: EndpointMode) -> u128 {
    const LDR: u64 = !0x203;
    const HDR: u64 = !0x003;
    let (header, channels) = match mode.is_hdr() {
        true => (HDR, texel),
        false => (LDR, mode.color(texel, profile).map(|value| (value * 257.0 + 0.5) as u16)),
    };
    channels.iter().rev().fold(0, |color, &channel| color << 16 | u128::from(channel)) << 64 | u128::from(header)
}

fn assemble(fit: &WeightFit, mode: EndpointMode, ends: [Color; 2]) -> u128 {
    let split = fit.split;
    let (values, swapped) = mode.quantize(ends, split.color_range);
    let weights = pack(&fit.codes(swapped)[..split.mode.weight_count.into()], split.mode.range);
    let colors = pack(&values[..mode.value_count()], split.color_range);
    // Under the weights lies the channel that takes the second plane, which here is alpha.
    let second_plane = if split.mode.dual_plane { 3 << (126 - split.mode.weight_bits) } else { 0 };
    weights.reverse_bits() | second_plane | colors << 17 | (mode as u128) << 13 | u128::from(split.mode_bits)
}
