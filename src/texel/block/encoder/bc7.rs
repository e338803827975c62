//! BC7, in mode 6 (one line of 16 steps through RGBA) or mode 5 (four steps of colour, and four of alpha).

use super::Texels;
use super::line::{Ends, Points, Quantizer, Replicated, Steps, first_channels};
use super::wide::Wide;
use super::writer::{Blocks, Candidate, Writer};

#[inline(always)]
pub fn encode<V: Wide>(texels: &Texels<V>) -> Blocks {
    let all = [V::splat(1.0); 16];
    let together = one_line(Points { channels: texels, counted: &all });
    let color = Points { channels: first_channels(texels), counted: &all };
    together.or_better(two_lines(color, Points::of_channel(&texels[3], &all))).blocks
}

#[inline(always)]
fn one_line<V: Wide>(points: Points<V, 4>) -> Candidate<V> {
    let mut fit = points.fit(Steps::bptc(4), WithPBit);
    fit.anchor();
    let mut writer = Writer::new();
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
fn two_lines<V: Wide>(color: Points<V, 3>, alpha: Points<V, 1>) -> Candidate<V> {
    let mut color = color.fit(Steps::bptc(2), Replicated(7));
    let mut alpha = alpha.fit(Steps::bptc(2), Replicated(8));
    color.anchor();
    alpha.anchor();
    let mut writer = Writer::new();
    writer.put(5, V::splat(1.0));
    put_upper_seven_bits(&mut writer, 8, color.ends);
    writer.put(50, alpha.ends[0][0]);
    writer.put(58, alpha.ends[1][0]);
    writer.put_anchored(66, 2, &color.positions);
    writer.put_anchored(97, 2, &alpha.positions);
    Candidate { blocks: writer.finish(128), error: color.error + alpha.error }
}

#[inline(always)]
fn put_upper_seven_bits<V: Wide, const C: usize>(writer: &mut Writer<V>, lowest_bit: usize, ends: Ends<V, C>) {
    for (place, end) in ends.iter().enumerate() {
        for (c, value) in end.iter().enumerate() {
            writer.put(lowest_bit + 14 * c + 7 * place, (*value * 0.5).floor());
        }
    }
}
