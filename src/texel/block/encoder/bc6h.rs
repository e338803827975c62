//! BC6H, in the most precise of the four single-subset modes that spans the block. The fit works on the 16-bit numbers
//! that the format interpolates, which are roughly logarithms, so it minimises relative error.

use super::line::{Ends, Points, Quantizer, Steps, first_channels};
use super::wide::{MAX_BLOCKS, Wide};
use super::writer::{Blocks, Writer};
use super::{Texels, bounds};
use crate::block::tables::bc6h::{MODES, Mode};

/// Where the single-subset modes start in `MODES`, which lists them from the least precise.
const FIRST_MODE: usize = 10;
const HALF_INFINITY: f32 = 0x7c00 as f32;

/// `texels` holds the bits of half floats.
#[inline(always)]
pub fn encode<V: Wide>(texels: &mut Texels<V>, signed: bool) -> Blocks {
    let mut span = V::zero();
    for channel in &mut texels[..3] {
        for value in channel.iter_mut() {
            *value = from_half(*value, signed);
        }
        let (least, greatest) = bounds(channel);
        span = span.max(greatest - least);
    }
    let precision = Precision::spanning(span, signed);
    let mut fit =
        Points { channels: first_channels(texels), counted: &[V::splat(1.0); 16] }.fit(Steps::bptc(4), precision);
    fit.anchor();

    let mut writer = Writer::new();
    writer.put_anchored(MODES[FIRST_MODE].index_start() as usize, 4, &fit.positions);
    let mut blocks = writer.finish(128);
    let mut codes = [[[0; 3]; 2]; MAX_BLOCKS];
    for place in 0..6 {
        for (codes, code) in codes.iter_mut().zip((fit.ends[place / 3][place % 3] / precision.step).to_ints()) {
            codes[place / 3][place % 3] = code;
        }
    }
    for ((block, mode), codes) in blocks[..V::BLOCKS].iter_mut().zip(precision.mode.to_ints()).zip(codes) {
        *block |= header(&MODES[mode as usize], codes);
    }
    blocks
}

/// Undoes the decoder's last step. As the specification advises, infinities become the largest numbers, and NaN zero.
#[inline(always)]
fn from_half<V: Wide>(bits: V, signed: bool) -> V {
    let positive = bits.is_below(32768.0);
    let magnitude = positive.choose(bits, bits + -32768.0);
    let finite = magnitude.min(V::splat(HALF_INFINITY - 1.0)) * magnitude.is_below(HALF_INFINITY + 1.0);
    let middle = finite + finite.min(V::splat(0.5));
    let (scale, negative_scale) = if signed { (32.0 / 31.0, -32.0 / 31.0) } else { (64.0 / 31.0, 0.0) };
    (middle * positive.choose(V::splat(scale), V::splat(negative_scale))).round()
}

#[derive(Clone, Copy)]
struct Precision<V> {
    /// A place in `MODES`.
    mode: V,
    /// The distance between neighbouring endpoints.
    step: V,
    /// How many steps apart a block's two endpoints can be.
    reach: V,
    range: [f32; 2],
}

impl<V: Wide> Precision<V> {
    #[inline(always)]
    fn spanning(span: V, signed: bool) -> Self {
        let range = if signed { [-32767.0, 32767.0] } else { [0.0, 65535.0] };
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

impl<V: Wide> Quantizer<V, 3> for Precision<V> {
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
fn header(mode: &Mode, [first, mut second]: [[i32; 3]; 2]) -> u128 {
    if mode.is_transformed() {
        second = std::array::from_fn(|c| second[c] - first[c]);
    }
    mode.runs().iter().fold(mode.number.into(), |bits, run| {
        let code = [first, second][usize::from(run.endpoint)][usize::from(run.channel)];
        bits | ((code >> run.target & ((1 << run.length) - 1)) as u128) << run.source
    })
}
