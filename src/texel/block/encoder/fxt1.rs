//! FXT1. An opaque block takes CC_MIXED, with a line of four colours in each half. Any other takes the better of
//! CC_MIXED with transparent texels and CC_ALPHA with two lines that meet.

use super::line::{ColorPoints, Ends, Fit, Quantizer, Replicated, Steps, difference, dot, first_channels};
use super::texels::{InputTexels, bounds, opaque_texels, quantize, replicate};
use super::wide::{Wide, outlined};
use super::writer::{BlockWriter, Blocks, Candidate};
use crate::block::tables::fxt1::*;

/// The left and the right 4x4 texels of each block.
type Halves<V> = [InputTexels<V>; 2];

/// `tiles` are 4x4 tiles from left to right, two for each block.
#[inline(always)]
pub fn encode<V: Wide>(tiles: &[InputTexels<V>; 2], alpha: bool) -> Blocks {
    let mut halves = *tiles;
    let [left, right] = &mut halves;
    for (left, right) in left.as_flattened_mut().iter_mut().zip(right.as_flattened_mut()) {
        [*left, *right] = left.deinterleave(*right);
    }
    let least_alpha = bounds(&halves[0][3]).0.min(bounds(&halves[1][3]).0);
    let is_translucent = if alpha { least_alpha.is_below(252.0) } else { V::zero() };
    let is_opaque = V::splat(1.0) - is_translucent;
    let never = V::splat(f32::MAX);
    let mut best = Candidate { blocks: Blocks::default(), error: never };
    let mut modes = [(false, is_opaque.choose(V::zero(), never)), (true, never)];
    if !is_opaque.is_one_everywhere() {
        best = outlined!(alpha_lerp(&halves)).unless(is_opaque);
        modes[1].1 = is_opaque.choose(never, outlined!(cutout_error(&halves)));
    }
    for (has_holes, least_error) in modes {
        if !least_error.if_less(best.error, V::zero(), V::splat(1.0)).is_one_everywhere() {
            let Candidate { blocks, error } = outlined!(mixed(&halves, has_holes));
            best = best.or_better(Candidate { blocks, error: error + least_error });
        }
    }
    best.blocks
}

/// The error of making each texel either opaque or transparent black.
#[inline(always)]
fn cutout_error<V: Wide>(halves: &Halves<V>) -> V {
    let mut error = V::zero();
    for place in 0..32 {
        let (texels, texel) = (&halves[place / 16], place % 16);
        let color = [texels[0][texel], texels[1][texel], texels[2][texel], texels[3][texel]];
        error = error + color[3].is_below(128.0).choose(dot(&color, &color), (color[3] + -255.0).squared());
    }
    error
}

/// CC_MIXED. With `has_holes`, texels whose alpha is below one half become transparent black, at no error.
#[inline(always)]
fn mixed<V: Wide>(halves: &Halves<V>, has_holes: bool) -> Candidate<V> {
    let (mut writer, mut error) = (BlockWriter::new(), V::zero());
    let (steps, quantizer) = if has_holes { (3, GreenBits([5, 6])) } else { (4, GreenBits([6, 6])) };
    for (half, texels) in halves.iter().enumerate() {
        let counted = if has_holes { opaque_texels(texels) } else { [V::splat(1.0); 16] };
        let points = ColorPoints { channels: first_channels(texels), counted: &counted };
        let fit = outlined!({
            let mut fit = points.fit(Steps::even(steps), quantizer);
            if !has_holes {
                // The first colour's sixth bit of green is the second's, flipped by the first texel's upper index bit.
                let must_flip = (sixth_bit(fit.ends[0][1]) - sixth_bit(fit.ends[1][1])).abs();
                fit.reverse_where(V::splat(1.0) - (must_flip - fit.positions[0].is_below(2.0)).abs());
            }
            fit
        });
        put_color(&mut writer, 2 * half, &fit.ends[0]);
        put_color(&mut writer, 2 * half + 1, &fit.ends[1]);
        writer.put(GREEN_BITS_START as usize + half, sixth_bit(fit.ends[1][1]));
        for (texel, counted) in counted.iter().enumerate() {
            writer.put(32 * half + 2 * texel, counted.choose(fit.positions[texel], V::splat(3.0)));
        }
        error = error + fit.error;
    }
    writer.put(MODE_START as usize, V::splat(if has_holes { 0b1001 as f32 } else { 0b1000 as f32 }));
    Candidate { blocks: writer.finish(128), error }
}

/// The width of each endpoint's green. Red and blue have five bits.
#[derive(Clone, Copy)]
struct GreenBits([u32; 2]);

impl<V: Wide> Quantizer<V, 3> for GreenBits {
    #[inline(always)]
    fn quantize(self, mut ends: Ends<V, 3>) -> Ends<V, 3> {
        for (end, green_bits) in ends.iter_mut().zip(self.0) {
            for (value, bits) in end.iter_mut().zip([5, green_bits, 5]) {
                *value = replicate(quantize(*value, bits), bits);
            }
        }
        ends
    }
}

/// CC_ALPHA with `lerp`. Fits a line to each half, and joins the two at their nearest ends.
#[inline(always)]
fn alpha_lerp<V: Wide>(halves: &Halves<V>) -> Candidate<V> {
    let (all, steps) = ([V::splat(1.0); 16], Steps::even(4));
    let points = [0, 1].map(|half| ColorPoints { channels: &halves[half], counted: &all });
    let mut fits = [own_line(points[0]), own_line(points[1])];
    // Turn each line so that its second end is the one that is nearer to the other line.
    for (half, other) in [(0, 1), (1, 0)] {
        let ([first, second], other, fit) = (fits[half].ends, fits[other].ends, &mut fits[half]);
        outlined!(fit.reverse_where((gap(first, &other) - gap(second, &other)).is_below(0.0)));
    }
    for _ in 0..2 {
        let ends = outlined!(joined_ends(halves, &fits));
        for half in 0..2 {
            let (points, ends) = (points[half], &ends[half]);
            fits[half] = outlined!(points.place(Replicated(5).quantize(*ends), steps));
        }
    }

    let mut writer = BlockWriter::new();
    for (place, color) in [fits[0].ends[0], fits[0].ends[1], fits[1].ends[0]].iter().enumerate() {
        put_color(&mut writer, place, color);
        writer.put(ALPHAS_START as usize + 5 * place, upper_five_bits(color[3]));
    }
    for texel in 0..32 {
        writer.put(2 * texel, fits[texel / 16].positions[texel % 16]);
    }
    writer.put(MODE_START as usize, V::splat(0b0111 as f32));
    Candidate { blocks: writer.finish(128), error: fits[0].error + fits[1].error }
}

#[inline(always)]
fn own_line<V: Wide>(points: ColorPoints<V, 4>) -> Fit<V, 4> {
    outlined!(points.fit_quickly(Steps::even(4), Replicated(8)))
}

/// The squared distance from a colour to the nearer of two.
#[inline(always)]
fn gap<V: Wide>(color: [V; 4], ends: &Ends<V, 4>) -> V {
    let (first, second) = (difference(color, ends[0]), difference(color, ends[1]));
    dot(&first, &first).min(dot(&second, &second))
}

/// The least-squares endpoints for the texels' present positions, if both lines have the same second end.
#[inline(always)]
fn joined_ends<V: Wide>(halves: &Halves<V>, fits: &[Fit<V, 4>; 2]) -> [Ends<V, 4>; 2] {
    /// Draws each end to where it is now, which decides those that no texel does.
    const PULL: f32 = 1.0 / 256.0;
    // For a given shared end, a half's own end is `base - slope * shared`.
    let (mut bases, mut slopes) = ([[V::zero(); 4]; 2], [V::zero(); 2]);
    let (mut weight, mut moments) = (V::zero(), [V::zero(); 4]);
    for (half, fit) in fits.iter().enumerate() {
        let (mut own, mut shared) = (fit.positions, fit.positions);
        for (own, shared) in own.iter_mut().zip(&mut shared) {
            *shared = *shared * (1.0 / 3.0);
            *own = V::splat(1.0) - *shared;
        }
        let (own_weight, overlap) = (dot(&own, &own) + PULL, dot(&own, &shared));
        slopes[half] = overlap / own_weight;
        weight = weight + dot(&shared, &shared) + PULL - overlap * slopes[half];
        for (c, channel) in halves[half].iter().enumerate() {
            bases[half][c] = (dot(&own, channel) + fit.ends[0][c] * PULL) / own_weight;
            moments[c] = moments[c] + dot(&shared, channel) + fit.ends[1][c] * PULL - overlap * bases[half][c];
        }
    }
    let mut ends = [bases; 2];
    for c in 0..4 {
        let shared = (moments[c] / weight).clamp(0.0, 255.0);
        for half in 0..2 {
            (ends[half][0][c], ends[half][1][c]) = (bases[half][c] - slopes[half] * shared, shared);
        }
    }
    ends
}

#[inline(always)]
fn put_color<V: Wide>(writer: &mut BlockWriter<V>, place: usize, color: &[V]) {
    for (value, lowest) in color.iter().zip(CHANNEL_STARTS) {
        writer.put((COLORS_START + lowest) as usize + place * COLOR_BITS as usize, upper_five_bits(*value));
    }
}

#[inline(always)]
fn upper_five_bits<V: Wide>(value: V) -> V {
    (value * 0.125).floor()
}

#[inline(always)]
fn sixth_bit<V: Wide>(value: V) -> V {
    (value * 0.25).floor() - upper_five_bits(value) * 2.0
}
