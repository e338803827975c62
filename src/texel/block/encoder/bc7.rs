//! BC7, in mode 6 (one line of 16 steps through RGBA), or where alpha varies in mode 5 (four steps of colour, and four
//! of alpha).

use super::line::{ColorPoints, Ends, Quantizer, Replicated, Steps, first_channels};
use super::texels::{InputTexels, span};
use super::wide::{Wide, outlined};
use super::writer::{BlockWriter, Blocks, Candidate};

#[inline(always)]
pub fn encode<V: Wide>(texels: &InputTexels<V>) -> Blocks {
    let one = V::splat(1.0);
    let alpha_varies = one - span(&texels[3..]).is_below(1.0);
    if alpha_varies.is_one_everywhere() {
        return outlined!(two_lines(texels)).blocks;
    }
    let together = one_line(texels).unless(alpha_varies);
    // Having no P-bit, mode 5 can be exact in blocks of one or two colours, which mode 6 misses by at most one step in
    // each channel.
    let (contrast, is_near) = (span(&texels[..3]), together.error.is_below(49.0));
    let has_few_colors = contrast.is_below(1.0).max(is_near - contrast.is_below(128.0));
    let keeps_one_line = one - alpha_varies.max(has_few_colors);
    if keeps_one_line.is_one_everywhere() {
        return together.blocks;
    }
    together.or_better(outlined!(two_lines(texels)).unless(keeps_one_line)).blocks
}

#[inline(always)]
fn one_line<V: Wide>(texels: &InputTexels<V>) -> Candidate<V> {
    let mut fit = ColorPoints { channels: texels, counted: &[V::splat(1.0); 16] }.fit_quickly(Steps::bptc(4), WithPBit);
    fit.anchor();
    let mut writer = BlockWriter::new();
    writer.put(6, V::splat(1.0));
    put_upper_seven_bits(&mut writer, 7, fit.ends);
    for (place, [red, ..]) in fit.ends.into_iter().enumerate() {
        writer.put(63 + place, red - (red * 0.5).floor() * 2.0);
    }
    writer.put_anchored(65, 4, &fit.positions);
    Candidate { blocks: writer.finish(128), error: fit.error }
}

#[derive(Clone, Copy)]
struct WithPBit;

impl<V: Wide> Quantizer<V, 4> for WithPBit {
    #[inline(always)]
    fn quantize(self, [first, second]: Ends<V, 4>) -> Ends<V, 4> {
        [with_p_bit(first), with_p_bit(second)]
    }
}

/// The nearest colour whose channels are all even or all odd. Full and zero alpha are kept exact.
#[inline(always)]
fn with_p_bit<V: Wide>(color: [V; 4]) -> [V; 4] {
    let (mut even, mut odd, mut advantage) = (color, color, V::zero());
    for c in 0..4 {
        even[c] = (color[c] * 0.5).clamp(0.0, 127.0).round() * 2.0;
        odd[c] = (color[c] * 0.5 + -0.5).clamp(0.0, 127.0).round() * 2.0 + 1.0;
        advantage = advantage + (odd[c] - color[c]).squared() - (even[c] - color[c]).squared();
    }
    let take_even = (V::splat(1.0) - advantage.is_below(0.0)).min(color[3].is_below(254.5)).max(color[3].is_below(0.5));
    for c in 0..4 {
        odd[c] = take_even.choose(even[c], odd[c]);
    }
    odd
}

#[inline(always)]
fn two_lines<V: Wide>(texels: &InputTexels<V>) -> Candidate<V> {
    let all = [V::splat(1.0); 16];
    let (color, alpha) = (
        ColorPoints::<V, 3> { channels: first_channels(texels), counted: &all },
        ColorPoints::of_channel(&texels[3], &all),
    );
    let mut color = color.fit_quickly(Steps::bptc(2), Replicated(7));
    let mut alpha = alpha.fit_quickly(Steps::bptc(2), Replicated(8));
    color.anchor();
    alpha.anchor();
    let mut writer = BlockWriter::new();
    writer.put(5, V::splat(1.0));
    put_upper_seven_bits(&mut writer, 8, color.ends);
    writer.put(50, alpha.ends[0][0]);
    writer.put(58, alpha.ends[1][0]);
    writer.put_anchored(66, 2, &color.positions);
    writer.put_anchored(97, 2, &alpha.positions);
    Candidate { blocks: writer.finish(128), error: color.error + alpha.error }
}

#[inline(always)]
fn put_upper_seven_bits<V: Wide, const C: usize>(writer: &mut BlockWriter<V>, lowest_bit: usize, ends: Ends<V, C>) {
    for (place, end) in ends.iter().enumerate() {
        for (c, value) in end.iter().enumerate() {
            writer.put(lowest_bit + 14 * c + 7 * place, (*value * 0.5).floor());
        }
    }
}
