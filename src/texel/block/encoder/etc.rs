//! The colours of ETC2: the best of two subblocks side by side, two on top of each other, a plane, and two colours.

use super::line::{ColorPoints, Replicated, Steps, dot, first_channels, sum};
use super::texels::{BlockChannel, InputTexels, opaque_texels, quantize, replicate};
use super::wide::Wide;
use super::writer::{BlockWriter, Blocks, Candidate, big_endian};
use crate::block::tables::etc::{self, Alpha, ColorFields};

#[inline(always)]
pub fn colors<V: Wide>(texels: &InputTexels<V>, alpha: Alpha) -> Blocks {
    let all = [V::splat(1.0); 16];
    let opaque = if alpha == Alpha::PunchThrough { opaque_texels(texels) } else { all };
    let has_holes = sum(&opaque).is_below(16.0);
    let everything = ColorPoints { channels: first_channels(texels), counted: &all };
    let mut best = two_colors(everything).or_better(plane(everything.channels)).unless(has_holes);
    for flip in 0..2 {
        best = best.or_better(subblocks(ColorPoints { counted: &opaque, ..everything }, flip, alpha, has_holes));
    }
    big_endian(best.blocks)
}

/// The individual and differential modes.
#[inline(always)]
fn subblocks<V: Wide>(points: ColorPoints<V, 3>, flip: usize, alpha: Alpha, has_holes: V) -> Candidate<V> {
    let members = [0, 1].map(|subblock| {
        std::array::from_fn::<_, 8, _>(|n| if flip == 1 { 8 * subblock + n } else { n / 2 * 4 + 2 * subblock + n % 2 })
    });
    let mut means = [[V::zero(); 3]; 2];
    let mut counts = [V::zero(); 2];
    for subblock in 0..2 {
        let mut counted = [V::zero(); 16];
        for texel in members[subblock] {
            counted[texel] = points.counted[texel];
        }
        (means[subblock], counts[subblock]) = (ColorPoints { counted: &counted, ..points }.mean(), sum(&counted));
    }

    // The differential mode is more precise, but its second colour must be near its first.
    let (mut first, mut delta, mut shortfall) = (means[0], means[1], V::zero());
    for c in 0..3 {
        first[c] = quantize(counts[0].choose(means[0][c], means[1][c]), 5);
        let wanted = quantize(means[1][c], 5) - first[c];
        delta[c] = wanted.clamp(-4.0, 3.0);
        shortfall = shortfall + (wanted - delta[c]).abs();
    }
    let differential = if alpha == Alpha::PunchThrough { V::splat(1.0) } else { shortfall.is_below(1.0) };
    let mut writer = BlockWriter::new();
    let mut bases = means;
    for c in 0..3 {
        let coarse = [quantize(means[0][c], 4), quantize(means[1][c], 4)];
        bases[0][c] = differential.choose(replicate(first[c], 5), coarse[0] * 17.0);
        bases[1][c] = differential.choose(replicate(first[c] + delta[c], 5), coarse[1] * 17.0);
        let precise = first[c] * 8.0 + delta[c] + delta[c].is_below(0.0) * 8.0;
        writer.put(56 - 8 * c, differential.choose(precise, coarse[0] * 16.0 + coarse[1]));
    }
    writer.put(etc::DIFFERENTIAL_BIT as usize, differential - has_holes);
    writer.put(etc::FLIP_BIT as usize, V::splat(flip as f32));

    let mut error = V::zero();
    for subblock in 0..2 {
        let subblock = Subblock { points, members: members[subblock], base: bases[subblock], number: subblock };
        error = error + subblock.write_modifiers(&mut writer, has_holes);
    }
    Candidate { blocks: writer.finish(64), error }
}

struct Subblock<'a, V> {
    points: ColorPoints<'a, V, 3>,
    members: [usize; 8],
    base: [V; 3],
    number: usize,
}

impl<V: Wide> Subblock<'_, V> {
    /// Chooses the table by brightness alone, writes it and the indices, and returns the true error.
    #[inline(always)]
    fn write_modifiers(&self, writer: &mut BlockWriter<V>, has_holes: V) -> V {
        let ColorPoints { channels: [red, green, blue], counted } = self.points;
        let mut offsets = [V::zero(); 8];
        for (offset, texel) in offsets.iter_mut().zip(self.members) {
            let total = red[texel] + green[texel] + blue[texel] - (self.base[0] + self.base[1] + self.base[2]);
            *offset = total * counted[texel] * (1.0 / 3.0);
        }
        let (mut best, mut best_error) = ([V::zero(); 3], V::splat(f32::MAX));
        for (table, [small, large]) in etc::INTENSITIES.into_iter().enumerate() {
            let (small, large) = (has_holes.choose(V::zero(), V::splat(small.into())), V::splat(large.into()));
            let mut error = V::zero();
            for offset in offsets {
                error = error + (offset.abs() - small).squared().min((offset.abs() - large).squared());
            }
            for (best, trial) in best.iter_mut().zip([V::splat(table as f32), small, large]) {
                *best = error.if_less(best_error, trial, *best);
            }
            best_error = error.min(best_error);
        }

        let ([table, small, large], mut error) = (best, V::zero());
        writer.put(etc::TABLE_CODEWORDS[self.number][0].0 as usize, table);
        for (offset, texel) in offsets.into_iter().zip(self.members) {
            let is_large = (small + large - offset.abs() * 2.0).is_below(0.0);
            // In a block with holes, the small negative modifier's index means transparent.
            let is_negative = offset.is_below(0.0) * has_holes.choose(is_large, V::splat(1.0));
            let modifier = is_large.choose(large, small) * (is_negative * -2.0 + 1.0);
            for (base, channel) in self.base.into_iter().zip(self.points.channels) {
                error = error + ((base + modifier).clamp(0.0, 255.0) - channel[texel]).squared() * counted[texel];
            }
            writer.put(etc::column_order(texel), is_large);
            writer.put(16 + etc::column_order(texel), counted[texel].choose(is_negative, V::splat(1.0)));
        }
        error
    }
}

/// The T mode, using only its two unmodified colours.
#[inline(always)]
fn two_colors<V: Wide>(points: ColorPoints<V, 3>) -> Candidate<V> {
    let fit = points.fit(Steps::even(2), Replicated(4));
    let mut writer = BlockWriter::new();
    for (color, end) in etc::T_COLORS.into_iter().zip(fit.ends) {
        put_color(&mut writer, color, end);
    }
    for (texel, position) in fit.positions.into_iter().enumerate() {
        writer.put(16 + etc::column_order(texel), position);
    }
    Candidate { blocks: writer.finish(64).map(|block| overflow_in(0, block)), error: fit.error }
}

/// The planar mode, by least squares.
#[inline(always)]
fn plane<V: Wide>(channels: &[BlockChannel<V>; 3]) -> Candidate<V> {
    let (mut columns, mut rows) = ([V::zero(); 16], [V::zero(); 16]);
    for texel in 0..16 {
        (columns[texel], rows[texel]) = (V::splat((texel % 4) as f32 - 1.5), V::splat((texel / 4) as f32 - 1.5));
    }
    let (mut corners, mut error) = ([[V::zero(); 3]; 3], V::zero());
    for (c, channel) in channels.iter().enumerate() {
        // The squares of either coordinate add up to 20.
        let (across, down) = (dot(channel, &columns) * 0.05, dot(channel, &rows) * 0.05);
        let origin = sum(channel) * (1.0 / 16.0) - (across + down) * 1.5;
        let bits = etc::width(etc::PLANAR[0][c]);
        for (corner, value) in corners.iter_mut().zip([origin, origin + across * 4.0, origin + down * 4.0]) {
            corner[c] = replicate(quantize(value, bits), bits);
        }
        let (origin, right, below) = (corners[0][c], corners[1][c], corners[2][c]);
        for (texel, value) in channel.iter().enumerate() {
            let quarters = (right - origin) * (texel % 4) as f32 + (below - origin) * (texel / 4) as f32;
            error = error + ((origin + quarters * 0.25 + 0.125).round().clamp(0.0, 255.0) - *value).squared();
        }
    }
    let mut writer = BlockWriter::new();
    for (color, corner) in etc::PLANAR.into_iter().zip(corners) {
        put_color(&mut writer, color, corner);
    }
    Candidate { blocks: writer.finish(64).map(|block| overflow_in(2, block)), error }
}

/// Stores the top bits of each channel of an 8-bit colour.
#[inline(always)]
fn put_color<V: Wide>(writer: &mut BlockWriter<V>, color: ColorFields, values: [V; 3]) {
    for (pieces, value) in color.into_iter().zip(values) {
        let mut fraction = value * (1.0 / 256.0);
        for &(lowest, width) in pieces {
            let scaled = fraction * (1 << width) as f32;
            writer.put(lowest as usize, scaled.floor());
            fraction = scaled - scaled.floor();
        }
    }
}

/// Sets the spare bits so that `channel` is the first whose differential sum is out of range, which selects the mode.
fn overflow_in(channel: usize, block: u128) -> u128 {
    let mut bytes = (block as u64 | 1 << etc::DIFFERENTIAL_BIT).to_be_bytes();
    for byte in &mut bytes[..channel] {
        // A base of 16 or more survives a negative difference, and a smaller one a positive difference.
        *byte |= (*byte & 4) << 5;
    }
    let byte = &mut bytes[channel];
    *byte |= if (*byte >> 3 & 3) + (*byte & 3) >= 4 { 0xe0 } else { 0x04 };
    u64::from_be_bytes(bytes).into()
}
