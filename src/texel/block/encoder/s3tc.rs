//! The colours of BC1, BC2 and BC3, and BC2's alpha.

use super::line::{ColorPoints, Ends, Quantizer, Steps, first_channels, sum};
use super::texels::{BlockChannel, InputTexels, opaque_texels, span};
use super::wide::Wide;
use super::writer::{BlockWriter, Blocks, Candidate};
use crate::block::BlockFormat;

/// The greatest code of red, green and blue, and where each is in an endpoint.
const MAX_CODES: [f32; 3] = [31.0, 63.0, 31.0];
const SHIFTS: [usize; 3] = [11, 5, 0];

#[inline(always)]
pub fn colors<V: Wide>(texels: &InputTexels<V>, format: BlockFormat) -> Blocks {
    let all = [V::splat(1.0); 16];
    let four = line(ColorPoints { channels: first_channels(texels), counted: &all }, 4);
    let BlockFormat::Bc1 { alpha } = format else { return four.blocks };
    let opaque = if alpha { opaque_texels(texels) } else { all };
    let has_holes = sum(&opaque).is_below(16.0);
    // Three colours seldom do better than four, except that their midpoint may hit a solid colour.
    let keeps_four = V::splat(1.0) - has_holes.max(span(&texels[..3]).is_below(1.0));
    if keeps_four.is_one_everywhere() {
        return four.blocks;
    }
    let three = line(ColorPoints { channels: first_channels(texels), counted: &opaque }, 3);
    four.unless(has_holes).or_better(three.unless(keeps_four)).blocks
}

/// Encodes with four colours, or with three and transparent black.
#[inline(always)]
fn line<V: Wide>(points: ColorPoints<V, 3>, count: u32) -> Candidate<V> {
    let mut fit = points.fit(Steps::even(count), Rgb565);
    let mut difference = V::zero();
    for (c, shift) in SHIFTS.into_iter().enumerate() {
        difference = difference + (code(c, fit.ends[0][c]) - code(c, fit.ends[1][c])) * (1 << shift) as f32;
    }
    // The endpoints' order selects the number of colours.
    fit.reverse_where((difference * if count == 4 { 1.0 } else { -1.0 }).is_below(0.0));

    let mut writer = BlockWriter::new();
    for (place, end) in fit.ends.iter().enumerate() {
        for c in 0..3 {
            writer.put(16 * place + SHIFTS[c], code(c, end[c]));
        }
    }
    for texel in 0..16 {
        writer.put(32 + 2 * texel, points.counted[texel].choose(fit.ends_first_index(texel), V::splat(3.0)));
    }
    Candidate { blocks: writer.finish(64), error: fit.error }
}

#[derive(Clone, Copy)]
struct Rgb565;

impl<V: Wide> Quantizer<V, 3> for Rgb565 {
    #[inline(always)]
    fn quantize(self, mut ends: Ends<V, 3>) -> Ends<V, 3> {
        for (place, value) in ends.as_flattened_mut().iter_mut().enumerate() {
            *value = code(place % 3, *value) * (255.0 / MAX_CODES[place % 3]);
        }
        ends
    }
}

#[inline(always)]
fn code<V: Wide>(channel: usize, value: V) -> V {
    (value.clamp(0.0, 255.0) * (MAX_CODES[channel] / 255.0)).round()
}

#[inline(always)]
pub fn explicit_alpha<V: Wide>(alpha: &BlockChannel<V>) -> Blocks {
    let mut writer = BlockWriter::new();
    for (texel, value) in alpha.iter().enumerate() {
        writer.put(4 * texel, (*value * (1.0 / 17.0)).round());
    }
    writer.finish(64)
}
