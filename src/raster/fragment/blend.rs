//! Blending over whole batches (OpenGL 3.3, section 4.1.7). Everything here is inlined into vector kernels.

use tepui_shader::{LANES, Row};

use crate::{Blend, BlendOperand, Equation, Factor};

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
            BlendOperand::Zero if factor == Factor::ZERO => return [0.0; LANES],
            BlendOperand::Zero => [0.0; LANES],
            BlendOperand::SourceColor => *self.source[channel].floats(),
            BlendOperand::SourceAlpha => *self.source[3].floats(),
            BlendOperand::DestinationColor => *self.destination[channel].floats(),
            BlendOperand::DestinationAlpha => *self.destination[3].floats(),
            BlendOperand::ConstantColor => [self.constant[channel]; LANES],
            BlendOperand::ConstantAlpha => [self.constant[3]; LANES],
            BlendOperand::SecondColor => *self.second[channel].floats(),
            BlendOperand::SecondAlpha => *self.second[3].floats(),
            BlendOperand::SaturatedAlpha if channel == 3 => [1.0; LANES],
            BlendOperand::SaturatedAlpha => {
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
