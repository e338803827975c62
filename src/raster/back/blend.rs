//! Blending over whole batches (OpenGL 3.3, section 4.1.7). Everything here is inlined into vector kernels.

use tepui_shader::{LANES, Row};

use super::saturate;
use crate::{Blend, BlendFunction, Equation, Factor, Operand};

type Floats = [f32; LANES];

pub struct Operands<'a> {
    pub source: &'a [Row; 4],
    pub second: &'a [Row; 4],
    pub destination: &'a [Row; 4],
    pub constant: [f32; 4],
}

#[inline(always)]
fn combine(values: &mut Floats, others: &Floats, operation: impl Fn(f32, f32) -> f32) {
    for (value, &other) in values.iter_mut().zip(others) {
        *value = operation(*value, other);
    }
}

impl Operands<'_> {
    /// One channel of `color` times `factor`.
    #[inline(always)]
    fn term(&self, color: &[Row; 4], factor: Factor, channel: usize) -> Floats {
        let mut term = match factor.operand() {
            // Zero times an infinity is zero here.
            Operand::Zero if factor == Factor::ZERO => return [0.0; LANES],
            Operand::Zero => [0.0; LANES],
            Operand::SourceColor => *self.source[channel].floats(),
            Operand::SourceAlpha => *self.source[3].floats(),
            Operand::DestinationColor => *self.destination[channel].floats(),
            Operand::DestinationAlpha => *self.destination[3].floats(),
            Operand::ConstantColor => [self.constant[channel]; LANES],
            Operand::ConstantAlpha => [self.constant[3]; LANES],
            Operand::SecondColor => *self.second[channel].floats(),
            Operand::SecondAlpha => *self.second[3].floats(),
            Operand::SaturatedAlpha if channel == 3 => [1.0; LANES],
            Operand::SaturatedAlpha => {
                let mut alpha = *self.source[3].floats();
                combine(&mut alpha, self.destination[3].floats(), |source, stored| lesser(source, 1.0 - stored));
                alpha
            }
        };
        match factor {
            Factor::Of(_) => combine(&mut term, color[channel].floats(), |factor, value| factor * value),
            Factor::OneMinus(_) => combine(&mut term, color[channel].floats(), |factor, value| (1.0 - factor) * value),
        }
        term
    }

    #[inline(always)]
    pub fn blend(&self, blend: &Blend, result: &mut [Row; 4]) {
        for (channel, result) in result.iter_mut().enumerate() {
            let function = if channel == 3 { blend.alpha } else { blend.color };
            let weighs = !matches!(function.equation, Equation::Min | Equation::Max);
            let factors = if weighs { [function.source, function.destination] } else { [Factor::ONE; 2] };
            let result = result.floats_mut();
            *result = self.term(self.source, factors[0], channel);
            let stored = self.term(self.destination, factors[1], channel);
            match function.equation {
                Equation::Add => combine(result, &stored, |source, stored| source + stored),
                Equation::Subtract => combine(result, &stored, |source, stored| source - stored),
                Equation::ReverseSubtract => combine(result, &stored, |source, stored| stored - source),
                Equation::Min => combine(result, &stored, lesser),
                Equation::Max => {
                    combine(result, &stored, |source, stored| if source > stored { source } else { stored })
                }
            }
        }
    }
}

#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The nearest integer to a value from 0 to 255. Adding 2^23 leaves it in the low bits.
#[inline(always)]
fn nearest_byte(value: f32) -> u32 {
    (value + 8_388_608.0).to_bits() & 0xff
}

/// Packs four channels into the bytes of a word, lowest first, and sets the bits of `filled`.
#[inline(always)]
pub fn pack_bytes([a, b, c, d]: [&Row; 4], filled: u32, words: &mut Row) {
    for (lane, word) in words.0.iter_mut().enumerate() {
        let byte = |channel: &Row| nearest_byte(saturate(f32::from_bits(channel.0[lane])) * 255.0);
        *word = byte(a) | byte(b) << 8 | byte(c) << 16 | byte(d) << 24 | filled;
    }
}

/// A sum whose factors depend on the source's alpha alone, as nearly all blending in real programs does.
#[derive(Clone, Copy)]
pub struct AlphaBlend {
    /// For colour, then alpha: the source's factor, then the destination's, each as `a + b * alpha`.
    factors: [[[f32; 2]; 2]; 2],
}

impl AlphaBlend {
    pub fn new(blend: &Blend) -> Option<Self> {
        let line = |factor: Factor| match factor {
            Factor::ZERO => Some([0.0, 0.0]),
            Factor::ONE => Some([1.0, 0.0]),
            Factor::Of(Operand::SourceAlpha) => Some([0.0, 1.0]),
            Factor::OneMinus(Operand::SourceAlpha) => Some([1.0, -1.0]),
            _ => None,
        };
        let lines = |function: BlendFunction| {
            (function.equation == Equation::Add).then_some([line(function.source)?, line(function.destination)?])
        };
        Some(Self { factors: [lines(blend.color)?, lines(blend.alpha)?] })
    }

    /// Blends into words of four bytes, alpha highest, and sets the bits of `filled`.
    #[inline(always)]
    pub fn apply(self, [a, b, c, d]: [&Row; 4], filled: u32, words: &mut Row) {
        for (lane, word) in words.0.iter_mut().enumerate() {
            let source = |channel: &Row| saturate(f32::from_bits(channel.0[lane]));
            let alpha = source(d);
            let factors = |[new, old]: [[f32; 2]; 2]| ((new[0] + new[1] * alpha) * 255.0, old[0] + old[1] * alpha);
            let (color_factors, alpha_factors) = (factors(self.factors[0]), factors(self.factors[1]));
            let byte = |channel: &Row, shift: u32, (new, old): (f32, f32)| {
                let stored = (*word >> shift & 0xff) as i32 as f32;
                nearest_byte(lesser(source(channel) * new + stored * old, 255.0)) << shift
            };
            let color = byte(a, 0, color_factors) | byte(b, 8, color_factors) | byte(c, 16, color_factors);
            *word = color | byte(d, 24, alpha_factors) | filled;
        }
    }
}
