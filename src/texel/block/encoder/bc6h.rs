//! BC6H, in the most precise of the four single-subset modes that spans the block. The format interpolates 16-bit
//! numbers that are roughly logarithms. A line through those keeps relative errors small, but goes astray where a
//! channel comes near zero. Where it fits badly, a line through the true values is tried too.

use super::line::{ColorPoints, Ends, Fit, Quantizer, Steps, first_channels, sum};
use super::texels::{BlockChannel, InputTexels, bounds, span};
use super::wide::{MAX_BLOCKS, Wide, outlined};
use super::writer::{BlockWriter, Blocks, Candidate};
use crate::block::tables::bc6h::{Bc6hMode, MODES};

/// Where the single-subset modes start in `MODES`, which lists them from the least precise.
const FIRST_MODE: usize = 10;
/// A typical error that needs no second attempt, in steps of a half float: a quarter of a stop.
const CLOSE: f32 = 256.0;
const HALF_INFINITY: f32 = 0x7c00 as f32;

/// `texels` holds the bits of half floats.
#[inline(always)]
pub fn encode<V: Wide>(texels: &InputTexels<V>, signed: bool) -> Blocks {
    let (scale, all) = (if signed { SIGNED } else { UNSIGNED }, [V::splat(1.0); 16]);
    let (mut numbers, mut values) = (*first_channels::<V, 3>(texels), *first_channels::<V, 3>(texels));
    for (number, value) in numbers.as_flattened_mut().iter_mut().zip(values.as_flattened_mut()) {
        *number = scale.number_of_half(*number);
        *value = scale.value_of(*number);
    }
    let precision = ModePrecision::spanning(span(&numbers), scale.range);
    let mut fit = ColorPoints { channels: &numbers, counted: &all }.fit(Steps::bptc(4), precision);
    fit.anchor();
    let (blocks, is_close) =
        (pack(&fit, precision), fit.error.is_below(48.0 * CLOSE * CLOSE * scale.per_half * scale.per_half));
    if is_close.is_one_everywhere() {
        return blocks;
    }

    let mut error = V::zero();
    for (texel, position) in fit.positions.into_iter().enumerate() {
        error = error + distance(scale.color_at(fit.ends, position), &values, texel);
    }
    // The other line gives up relative precision, so it has to do clearly better.
    Candidate { blocks, error: error * 0.75 }.or_better(through_values(&values, scale).unless(is_close)).blocks
}

#[inline(always)]
fn distance<V: Wide>(color: [V; 3], values: &[BlockChannel<V>; 3], texel: usize) -> V {
    let [red, green, blue] = values;
    (color[0] - red[texel]).squared() + (color[1] - green[texel]).squared() + (color[2] - blue[texel]).squared()
}

#[derive(Clone, Copy)]
struct Unquantized;

impl<V, const C: usize> Quantizer<V, C> for Unquantized {
    fn quantize(self, ends: Ends<V, C>) -> Ends<V, C> {
        ends
    }
}

/// How the interpolated numbers relate to half floats.
#[derive(Clone, Copy)]
struct Scale {
    /// The numbers' steps in each step of a half float.
    per_half: f32,
    range: [f32; 2],
}

const UNSIGNED: Scale = Scale { per_half: 64.0 / 31.0, range: [0.0, 65535.0] };
const SIGNED: Scale = Scale { per_half: 32.0 / 31.0, range: [-32767.0, 32767.0] };

/// A half float's bits, shifted and rebiased, are a float's. That makes zero this value, which is then taken off.
const SHIFTED_ZERO: f32 = 1.0 / 32768.0;

impl Scale {
    /// Undoes the decoder's last step. As the specification advises, infinities become the largest numbers and NaN zero.
    #[inline(always)]
    fn number_of_half<V: Wide>(self, bits: V) -> V {
        let positive = bits.is_below(32768.0);
        let magnitude = positive.choose(bits, bits + -32768.0);
        let finite = magnitude.min(V::splat(HALF_INFINITY - 1.0)) * magnitude.is_below(HALF_INFINITY + 1.0);
        let middle = finite + finite.min(V::splat(0.5));
        (middle * (positive * 2.0 + -1.0) * self.per_half).round().max(V::splat(self.range[0]))
    }

    #[inline(always)]
    fn value_of<V: Wide>(self, number: V) -> V {
        let bits = number.abs() * (8192.0 / self.per_half) + SHIFTED_ZERO.to_bits() as f32;
        (bits.number_as_bits() + -SHIFTED_ZERO) * number.clamp(-1.0, 1.0)
    }

    #[inline(always)]
    fn color_at<V: Wide>(self, [mut color, second]: Ends<V, 3>, position: V) -> [V; 3] {
        let share = (position * (64.0 / 15.0)).round() * (1.0 / 64.0);
        for (first, second) in color.iter_mut().zip(second) {
            *first = self.value_of(*first + (second - *first) * share);
        }
        color
    }

    #[inline(always)]
    fn number_of<V: Wide>(self, value: V) -> V {
        let bits = (value.abs() + SHIFTED_ZERO).bits_as_number() + -(SHIFTED_ZERO.to_bits() as f32);
        bits * value.if_less(V::zero(), V::splat(-self.per_half), V::splat(self.per_half)) * (1.0 / 8192.0)
    }
}

/// Takes its endpoints from a line through the true values, and gives each texel the step whose true value is nearest.
#[inline(always)]
fn through_values<V: Wide>(values: &[BlockChannel<V>; 3], scale: Scale) -> Candidate<V> {
    outlined!({
        let mut fit = ColorPoints { channels: values, counted: &[V::splat(1.0); 16] }.fit(Steps::bptc(4), Unquantized);
        let ([first, second], mut span) = (&mut fit.ends, V::zero());
        for ((first, second), channel) in first.iter_mut().zip(second).zip(values) {
            // An endpoint just past zero would be very far away on the logarithmic scale.
            let (least, greatest) = bounds(channel);
            *first = scale.number_of(first.max(least).min(greatest));
            *second = scale.number_of(second.max(least).min(greatest));
            span = span.max((*second - *first).abs());
        }
        let precision = ModePrecision::spanning(span, scale.range);
        fit.ends = precision.quantize(fit.ends);
        let mut errors = [V::splat(f32::MAX); 16];
        for position in 0..16 {
            let position = V::splat(position as f32);
            let color = scale.color_at(fit.ends, position);
            for (texel, (least, nearest)) in errors.iter_mut().zip(&mut fit.positions).enumerate() {
                let error = distance(color, values, texel);
                (*nearest, *least) = (error.if_less(*least, position, *nearest), error.min(*least));
            }
        }
        fit.anchor();
        Candidate { blocks: pack(&fit, precision), error: sum(&errors) }
    })
}

#[inline(always)]
fn pack<V: Wide>(fit: &Fit<V, 3>, precision: ModePrecision<V>) -> Blocks {
    let mut writer = BlockWriter::new();
    writer.put_anchored(MODES[FIRST_MODE].index_start() as usize, 4, &fit.positions);
    let mut blocks = writer.finish(128);
    let mut codes = [[[0; 3]; 2]; MAX_BLOCKS];
    for place in 0..6 {
        for (codes, code) in codes.iter_mut().zip(precision.code(fit.ends[place / 3][place % 3]).to_ints()) {
            codes[place / 3][place % 3] = code;
        }
    }
    for ((block, mode), codes) in blocks[..V::BLOCKS].iter_mut().zip(precision.mode.to_ints()).zip(codes) {
        *block |= header(&MODES[mode as usize], codes);
    }
    blocks
}

#[derive(Clone, Copy)]
struct ModePrecision<V> {
    /// A place in `MODES`.
    mode: V,
    /// The distance between neighbouring endpoints.
    step: V,
    /// How many steps apart a block's two endpoints can be.
    reach: V,
    range: [f32; 2],
}

impl<V: Wide> ModePrecision<V> {
    #[inline(always)]
    fn spanning(span: V, range: [f32; 2]) -> Self {
        let mut chosen = Self { mode: V::zero(), step: V::zero(), reach: V::zero(), range };
        for (place, mode) in MODES.iter().enumerate().skip(FIRST_MODE) {
            let step = (1 << (16 - mode.endpoint_bits)) as f32;
            let reach = if mode.is_transformed() { (1 << (mode.delta_bits[0] - 1)) - 1 } else { 1 << 16 } as f32;
            let fits = span.is_below(step * reach);
            chosen.mode = fits.choose(V::splat(place as f32), chosen.mode);
            chosen.step = fits.choose(V::splat(step), chosen.step);
            chosen.reach = fits.choose(V::splat(reach), chosen.reach);
        }
        chosen
    }

    #[inline(always)]
    fn code(self, value: V) -> V {
        let value = value.clamp(self.range[0], self.range[1]).round();
        (value.abs() / self.step).floor() * value.clamp(-1.0, 1.0)
    }

    /// The middle of the code's step, except that the least and the greatest magnitude reach the ends of the range.
    #[inline(always)]
    fn value(self, code: V) -> V {
        let (start, greatest) = (code.abs() * self.step, V::splat(self.range[1]));
        greatest.if_less(start + self.step, greatest, start + (self.step * 0.5).floor()) * code.clamp(-1.0, 1.0)
    }
}

impl<V: Wide> Quantizer<V, 3> for ModePrecision<V> {
    #[inline(always)]
    fn quantize(self, [mut first, mut second]: Ends<V, 3>) -> Ends<V, 3> {
        for (first, second) in first.iter_mut().zip(&mut second) {
            let base = self.code(*first);
            let other = self.code(*second).max(base - self.reach).min(base + self.reach);
            (*first, *second) = (self.value(base), self.value(other));
        }
        [first, second]
    }
}

/// The bits that come before the indices.
fn header(mode: &Bc6hMode, [first, mut second]: [[i32; 3]; 2]) -> u128 {
    if mode.is_transformed() {
        second = std::array::from_fn(|c| second[c] - first[c]);
    }
    mode.runs().iter().fold(mode.number.into(), |bits, run| {
        let code = [first, second][usize::from(run.endpoint)][usize::from(run.channel)];
        bits | ((code >> run.target & ((1 << run.length) - 1)) as u128) << run.source
    })
}
