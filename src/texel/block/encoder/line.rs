//! Fits a line of evenly spaced colours to a block, which is what S3TC, RGTC, BPTC and FXT1 all store.

use super::texels::{BlockChannel, quantize, replicate};
use super::wide::{Wide, outlined};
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
pub struct ColorPoints<'a, V, const C: usize> {
    pub channels: &'a [BlockChannel<V>; C],
    /// 1 for the texels that count, and 0 for those that the format stores another way.
    pub counted: &'a BlockChannel<V>,
}

pub struct Fit<V, const C: usize> {
    /// As they will be decoded.
    pub ends: Ends<V, C>,
    /// Each texel's step along the line.
    pub positions: BlockChannel<V>,
    pub error: V,
    steps: Steps,
}

/// How many times the endpoints are solved for again, given the texels' positions.
const REFINEMENTS: usize = 2;
/// Keeps divisions finite in blocks of one colour.
const TINY: f32 = 1.0 / 1024.0;

impl<V: Wide, const C: usize> ColorPoints<'_, V, C> {
    #[inline(always)]
    pub fn fit(self, steps: Steps, quantizer: impl Quantizer<V, C>) -> Fit<V, C> {
        let cloud = Cloud::new(self);
        let extremes = outlined!(cloud.extremes());
        let mut trial = cloud.try_ends(quantizer.quantize(extremes), steps);
        let mut best = (trial.ends, trial.cost);
        for round in 0..=REFINEMENTS {
            let ends = match round {
                // A longer line has its steps elsewhere, which can suit a block of few values.
                REFINEMENTS if C == 1 => {
                    let step = scaled(difference(extremes[1], extremes[0]), V::splat(1.0 / (steps.last - 1.0)));
                    [extremes[0], advance(extremes[1], step, V::splat(1.0))]
                }
                REFINEMENTS => cloud.through_mean(steps, quantizer),
                _ => trial.solved,
            };
            trial = cloud.try_ends(quantizer.quantize(ends), steps);
            for (kept, end) in best.0.as_flattened_mut().iter_mut().zip(trial.ends.as_flattened()) {
                *kept = trial.cost.if_less(best.1, *end, *kept);
            }
            best.1 = trial.cost.min(best.1);
        }
        cloud.finish(best.0, steps)
    }

    /// Takes the first guess at the endpoints, in about a third of the time.
    #[inline(always)]
    pub fn fit_quickly(self, steps: Steps, quantizer: impl Quantizer<V, C>) -> Fit<V, C> {
        let cloud = Cloud::new(self);
        let mut ends = outlined!(cloud.extremes());
        let span = difference(ends[1], ends[0]);
        let (is_flat, flat) = (dot(&span, &span).is_below(0.5), cloud.through_mean(steps, quantizer));
        for (end, flat) in ends.as_flattened_mut().iter_mut().zip(flat.as_flattened()) {
            *end = is_flat.choose(*flat, *end);
        }
        cloud.finish(quantizer.quantize(ends), steps)
    }

    /// Places the texels on a line whose endpoints are given.
    #[inline(always)]
    pub fn place(self, ends: Ends<V, C>, steps: Steps) -> Fit<V, C> {
        Cloud::new(self).finish(ends, steps)
    }

    #[inline(always)]
    pub fn mean(self) -> [V; C] {
        outlined!({
            let (count, mut mean) = (sum(self.counted).max(V::splat(1.0)), [V::zero(); C]);
            for (mean, channel) in mean.iter_mut().zip(self.channels) {
                *mean = dot(channel, self.counted) / count;
            }
            mean
        })
    }
}

/// The texels, with their mean and their number.
struct Cloud<'a, V, const C: usize> {
    mean: [V; C],
    channels: &'a [BlockChannel<V>; C],
    counted: &'a BlockChannel<V>,
    count: V,
}

struct Trial<V, const C: usize> {
    ends: Ends<V, C>,
    /// The squared error before the decoder's rounding, less a part that is the same for all endpoints.
    cost: V,
    /// The least-squares endpoints, if the texels keep their positions.
    solved: Ends<V, C>,
}

impl<'a, V: Wide, const C: usize> Cloud<'a, V, C> {
    #[inline(always)]
    fn new(points: ColorPoints<'a, V, C>) -> Self {
        let (mean, counted) = (points.mean(), points.counted);
        Self { mean, channels: points.channels, counted, count: sum(counted).max(V::splat(1.0)) }
    }

    #[inline(always)]
    fn color(&self, texel: usize) -> [V; C] {
        let mut color = self.mean;
        for (value, channel) in color.iter_mut().zip(self.channels) {
            *value = channel[texel];
        }
        color
    }

    #[inline(always)]
    fn offset(&self, texel: usize) -> [V; C] {
        difference(self.color(texel), self.mean)
    }

    /// The direction in which the colours vary most, by power iteration.
    #[inline(always)]
    fn principal_axis(&self) -> [V; C] {
        if C == 1 {
            return [V::splat(1.0); C];
        }
        let mut covariance = [[V::zero(); C]; C];
        for (texel, counted) in self.counted.iter().enumerate() {
            let offset = scaled(self.offset(texel), *counted);
            for place in 0..C * C {
                let (row, column) = (place / C, place % C);
                if row <= column {
                    covariance[row][column] = covariance[row][column] + offset[row] * offset[column];
                }
            }
        }
        for place in 0..C * C {
            let (row, column) = (place / C, place % C);
            covariance[row][column] = covariance[row.min(column)][row.max(column)];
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
        axis = scaled(axis, scale);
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
    fn extremes(&self) -> Ends<V, C> {
        let axis = self.principal_axis();
        let (mut least, mut greatest) = (V::zero(), V::zero());
        for (texel, counted) in self.counted.iter().enumerate() {
            let along = dot(&self.offset(texel), &axis) * *counted;
            (least, greatest) = (least.min(along), greatest.max(along));
        }
        let length = dot(&axis, &axis).max(V::splat(TINY));
        [advance(self.mean, axis, least / length), advance(self.mean, axis, greatest / length)]
    }

    /// A line whose second step is near the mean. In a flat block that can come closer than an endpoint can.
    #[inline(always)]
    fn through_mean(&self, steps: Steps, quantizer: impl Quantizer<V, C>) -> Ends<V, C> {
        let [nearest, _] = quantizer.quantize([self.mean; 2]);
        [nearest, advance(nearest, difference(self.mean, nearest), V::splat(steps.last))]
    }

    /// Each texel's nearest step on the line, or 0 if it does not count.
    #[inline(always)]
    fn positions(&self, ends: Ends<V, C>, steps: Steps) -> BlockChannel<V> {
        let span = difference(ends[1], ends[0]);
        let direction = scaled(span, V::splat(steps.last) / dot(&span, &span).max(V::splat(TINY)));
        let start = dot(&ends[0], &direction);
        let mut positions = [V::zero(); 16];
        for (texel, position) in positions.iter_mut().enumerate() {
            let along = dot(&self.color(texel), &direction) - start;
            *position = along.clamp(0.0, steps.last).round() * self.counted[texel];
        }
        positions
    }

    /// Three sums over the texels give both the error and the next endpoints.
    #[inline(always)]
    fn try_ends(&self, ends: Ends<V, C>, steps: Steps) -> Trial<V, C> {
        outlined!({
            let (mut total, mut squares, mut moments) = (V::zero(), V::zero(), [V::zero(); C]);
            for (texel, position) in self.positions(ends, steps).iter().enumerate() {
                (total, squares) = (total + *position, squares + position.squared());
                moments = advance(moments, self.offset(texel), *position);
            }
            let middle = total / self.count;
            let spread = squares - total * middle;
            let step = scaled(difference(ends[1], ends[0]), V::splat(1.0 / steps.last));
            let bias = difference(advance(ends[0], step, middle), self.mean);
            let cost = dot(&bias, &bias) * self.count + dot(&step, &step) * spread - dot(&step, &moments) * 2.0;

            let best_step = scaled(moments, V::splat(1.0) / spread.max(V::splat(TINY)));
            let first = advance(self.mean, best_step, middle * -1.0);
            Trial { ends, cost, solved: [first, advance(first, best_step, V::splat(steps.last))] }
        })
    }

    /// Places the texels, and measures the error as it will be after decoding.
    #[inline(always)]
    fn finish(&self, ends: Ends<V, C>, steps: Steps) -> Fit<V, C> {
        outlined!({
            let (positions, span, mut error) = (self.positions(ends, steps), difference(ends[1], ends[0]), V::zero());
            let to_shares = V::splat(steps.denominator / steps.last);
            let span = scaled(span, V::splat(1.0 / steps.denominator));
            for (texel, (position, counted)) in positions.iter().zip(self.counted).enumerate() {
                let mut miss = advance(ends[0], span, (*position * to_shares).round());
                for (miss, channel) in miss.iter_mut().zip(self.channels) {
                    // Decoders round halves up.
                    *miss = (*miss + TINY).round() - channel[texel];
                }
                error = error + dot(&miss, &miss) * *counted;
            }
            Fit { ends, positions, error, steps }
        })
    }
}

impl<V: Wide, const C: usize> Fit<V, C> {
    /// Describes the same colours from the other end, in the blocks where `flag` is 1.
    #[inline(always)]
    pub fn reverse_where(&mut self, flag: V) {
        let [first, second] = &mut self.ends;
        for (first, second) in first.iter_mut().zip(second) {
            (*first, *second) = (flag.choose(*second, *first), flag.choose(*first, *second));
        }
        // A choice here would compile to masked stores, which are slow on AMD's processors.
        let (start, direction) = (flag * self.steps.last, flag * -2.0 + 1.0);
        for position in &mut self.positions {
            *position = start + *position * direction;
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
pub fn first_channels<V, const C: usize>(texels: &[BlockChannel<V>; 4]) -> &[BlockChannel<V>; C] {
    texels.first_chunk().expect("a block has four channels")
}

impl<'a, V> ColorPoints<'a, V, 1> {
    #[inline(always)]
    pub fn of_channel(channel: &'a BlockChannel<V>, counted: &'a BlockChannel<V>) -> Self {
        Self { channels: array::from_ref(channel), counted }
    }
}

#[inline(always)]
pub fn sum<V: Wide>(values: &BlockChannel<V>) -> V {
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

#[inline(always)]
pub fn difference<V: Wide, const C: usize>(mut left: [V; C], right: [V; C]) -> [V; C] {
    for c in 0..C {
        left[c] = left[c] - right[c];
    }
    left
}

#[inline(always)]
fn scaled<V: Wide, const C: usize>(mut vector: [V; C], factor: V) -> [V; C] {
    for value in &mut vector {
        *value = *value * factor;
    }
    vector
}
