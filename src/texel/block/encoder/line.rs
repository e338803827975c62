//! Fits a line of evenly spaced colours to a block, which is what S3TC, RGTC and BPTC all store.

use super::wide::Wide;
use super::{Channel, quantize, replicate};
use std::array;

pub type Ends<V, const C: usize> = [[V; C]; 2];

/// The colours that a format has along its line.
#[derive(Clone, Copy)]
pub struct Steps {
    /// The position of the second endpoint; the first is at 0.
    pub last: f32,
    /// An endpoint's share of a colour is a multiple of one over this.
    denominator: f32,
}

impl Steps {
    pub const fn even(count: u32) -> Self {
        Self { last: (count - 1) as f32, denominator: (count - 1) as f32 }
    }

    pub const fn bptc(index_bits: u32) -> Self {
        Self { last: ((1 << index_bits) - 1) as f32, denominator: 64.0 }
    }
}

/// The endpoints that a format can store.
pub trait Quantizer<V, const C: usize>: Copy {
    /// The stored endpoints nearest to `ends`, as they will be decoded.
    fn quantize(self, ends: Ends<V, C>) -> Ends<V, C>;
}

/// Channels of this many bits, which the decoder widens to eight by repeating them.
#[derive(Clone, Copy)]
pub struct Replicated(pub u32);

impl<V: Wide, const C: usize> Quantizer<V, C> for Replicated {
    #[inline(always)]
    fn quantize(self, mut ends: Ends<V, C>) -> Ends<V, C> {
        for value in ends.as_flattened_mut() {
            *value = replicate(quantize(*value, self.0), self.0);
        }
        ends
    }
}

/// The texels to fit, in `C` channels.
#[derive(Clone, Copy)]
pub struct Points<'a, V, const C: usize> {
    pub channels: &'a [Channel<V>; C],
    /// 1 for the texels that count, and 0 for those that the format stores another way.
    pub counted: &'a Channel<V>,
}

pub struct Fit<V, const C: usize> {
    /// As they will be decoded.
    pub ends: Ends<V, C>,
    /// Each texel's step along the line.
    pub positions: Channel<V>,
    pub error: V,
    steps: Steps,
}

/// How many times the endpoints are solved for again, given the texels' positions.
const REFINEMENTS: usize = 2;
/// Keeps divisions finite in blocks of one colour.
const TINY: f32 = 1.0 / 1024.0;

impl<V: Wide, const C: usize> Points<'_, V, C> {
    #[inline(always)]
    pub fn fit(self, steps: Steps, quantizer: impl Quantizer<V, C>) -> Fit<V, C> {
        let mean = self.mean();
        // In a flat block the first step inside the line can come closer to the mean than an endpoint can.
        let mut ends = quantizer.quantize([mean; 2]);
        for c in 0..C {
            ends[1][c] = ends[0][c] + (mean[c] - ends[0][c]) * steps.last;
        }
        let mut best = Fit { ends, positions: [V::zero(); 16], error: V::splat(f32::MAX), steps };
        for round in 0..2 + REFINEMENTS {
            let (fit, solved) = self.measure(quantizer.quantize(ends), steps, mean);
            best.keep_better(&fit);
            ends = if round == 0 { self.extremes(mean) } else { solved };
        }
        best
    }

    #[inline(always)]
    fn count(self) -> V {
        sum(self.counted).max(V::splat(1.0))
    }

    #[inline(always)]
    pub fn mean(self) -> [V; C] {
        let mut mean = [V::zero(); C];
        for (mean, channel) in mean.iter_mut().zip(self.channels) {
            *mean = dot(channel, self.counted) / self.count();
        }
        mean
    }

    #[inline(always)]
    fn offset(self, texel: usize, origin: [V; C]) -> [V; C] {
        let mut offset = origin;
        for (offset, channel) in offset.iter_mut().zip(self.channels) {
            *offset = (channel[texel] - *offset) * self.counted[texel];
        }
        offset
    }

    /// The direction in which the colours vary most, by power iteration.
    #[inline(always)]
    fn principal_axis(self, mean: [V; C]) -> [V; C] {
        if C == 1 {
            return [V::splat(1.0); C];
        }
        let mut covariance = [[V::zero(); C]; C];
        for texel in 0..16 {
            let offset = self.offset(texel, mean);
            for (row, factor) in covariance.iter_mut().zip(offset) {
                *row = advance(*row, offset, factor);
            }
        }
        let (mut axis, mut variance) = (covariance[0], covariance[0][0]);
        for (widest, row) in covariance.iter().enumerate().skip(1) {
            for c in 0..C {
                axis[c] = variance.if_less(row[widest], row[c], axis[c]);
            }
            variance = variance.max(row[widest]);
        }
        // Dividing by the greatest variance keeps the axis about one long.
        let scale = V::splat(1.0) / variance.max(V::splat(TINY));
        axis = advance([V::zero(); C], axis, scale);
        for _ in 0..3 {
            let previous = axis;
            for (value, row) in axis.iter_mut().zip(&covariance) {
                *value = dot(row, &previous) * scale;
            }
        }
        axis
    }

    /// Where the texels begin and end along the principal axis.
    #[inline(always)]
    fn extremes(self, mean: [V; C]) -> Ends<V, C> {
        let axis = self.principal_axis(mean);
        let (mut least, mut greatest) = (V::zero(), V::zero());
        for texel in 0..16 {
            let along = dot(&self.offset(texel, mean), &axis);
            (least, greatest) = (least.min(along), greatest.max(along));
        }
        let length = dot(&axis, &axis).max(V::splat(TINY));
        [advance(mean, axis, least / length), advance(mean, axis, greatest / length)]
    }

    /// Places the texels on the line between `ends`. Also returns the least-squares endpoints for those places.
    #[inline(always)]
    fn measure(self, ends: Ends<V, C>, steps: Steps, mean: [V; C]) -> (Fit<V, C>, Ends<V, C>) {
        let span = advance(ends[1], ends[0], V::splat(-1.0));
        let to_steps = V::splat(steps.last) / dot(&span, &span).max(V::splat(TINY));
        let mut fit = Fit { ends, positions: [V::zero(); 16], error: V::zero(), steps };
        let (mut shares, mut squared_shares, mut moments) = (V::zero(), V::zero(), [V::zero(); C]);
        for texel in 0..16 {
            let position = (dot(&self.offset(texel, ends[0]), &span) * to_steps).clamp(0.0, steps.last).round();
            let share = (position * (steps.denominator / steps.last)).round() * (1.0 / steps.denominator);
            let mut decoded = advance(ends[0], span, share);
            for value in &mut decoded {
                // Decoders round halves up.
                *value = (*value + TINY).round();
            }
            let miss = self.offset(texel, decoded);
            fit.positions[texel] = position;
            fit.error = fit.error + dot(&miss, &miss);
            (shares, squared_shares) = (shares + share, squared_shares + share.squared());
            moments = advance(moments, self.offset(texel, mean), share);
        }
        let mean_share = shares / self.count();
        let spread = (squared_shares - shares * mean_share).max(V::splat(TINY));
        let first = advance(mean, moments, mean_share * -1.0 / spread);
        (fit, [first, advance(first, moments, V::splat(1.0) / spread)])
    }
}

impl<V: Wide, const C: usize> Fit<V, C> {
    #[inline(always)]
    fn keep_better(&mut self, other: &Self) {
        let (ends, other_ends) = (self.ends.as_flattened_mut(), other.ends.as_flattened());
        for (end, other_end) in ends.iter_mut().zip(other_ends) {
            *end = other.error.if_less(self.error, *other_end, *end);
        }
        for (position, other_position) in self.positions.iter_mut().zip(&other.positions) {
            *position = other.error.if_less(self.error, *other_position, *position);
        }
        self.error = other.error.min(self.error);
    }

    /// Describes the same colours from the other end, in the blocks where `flag` is 1.
    #[inline(always)]
    pub fn reverse_where(&mut self, flag: V) {
        let [first, second] = &mut self.ends;
        for (first, second) in first.iter_mut().zip(second) {
            (*first, *second) = (flag.choose(*second, *first), flag.choose(*first, *second));
        }
        for position in &mut self.positions {
            *position = flag.choose(V::splat(self.steps.last) - *position, *position);
        }
    }

    /// Puts the first texel in the line's first half, as BPTC requires.
    #[inline(always)]
    pub fn anchor(&mut self) {
        self.reverse_where((self.positions[0] * -2.0).is_below(-self.steps.last));
    }

    /// A texel's index in S3TC and RGTC, which list both endpoints before the steps between them.
    #[inline(always)]
    pub fn ends_first_index(&self, texel: usize) -> V {
        let position = self.positions[texel];
        position.if_less(V::splat(self.steps.last), position + position.min(V::splat(1.0)), V::splat(1.0))
    }
}

/// The first `C` of a block's channels.
#[inline(always)]
pub fn first_channels<V, const C: usize>(texels: &[Channel<V>; 4]) -> &[Channel<V>; C] {
    texels.first_chunk().expect("a block has four channels")
}

impl<'a, V> Points<'a, V, 1> {
    #[inline(always)]
    pub fn of_channel(channel: &'a Channel<V>, counted: &'a Channel<V>) -> Self {
        Self { channels: array::from_ref(channel), counted }
    }
}

#[inline(always)]
pub fn sum<V: Wide>(values: &Channel<V>) -> V {
    dot(values, &[V::splat(1.0); 16])
}

#[inline(always)]
pub fn dot<V: Wide, const N: usize>(left: &[V; N], right: &[V; N]) -> V {
    let mut total = left[0] * right[0];
    for place in 1..N {
        total = total + left[place] * right[place];
    }
    total
}

#[inline(always)]
fn advance<V: Wide, const C: usize>(mut origin: [V; C], direction: [V; C], distance: V) -> [V; C] {
    for c in 0..C {
        origin[c] = origin[c] + direction[c] * distance;
    }
    origin
}
