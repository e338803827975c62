//! Blending over whole batches (OpenGL 3.3, section 4.1.7).

use tepui_base::vector::{Float, Vector};
use tepui_shader::Row;

use crate::{Blend, BlendOperand, Equation, Factor};

pub struct Operands<'a> {
    pub source: [&'a Row; 4],
    pub second: [&'a Row; 4],
    pub destination: &'a [Row; 4],
    pub constant: [f32; 4],
    pub lanes: usize,
}

impl<'a> Operands<'a> {
    /// The operand of a factor for one channel. One that is in no row yet is put in `spare`.
    #[inline(always)]
    fn row<V: Vector>(&self, factor: Factor, channel: usize, spare: &'a mut Row) -> &'a Row {
        let constant = match factor.operand() {
            BlendOperand::Zero => return &Row::ZERO,
            BlendOperand::SourceColor => return self.source[channel],
            BlendOperand::SourceAlpha => return self.source[3],
            BlendOperand::DestinationColor => return &self.destination[channel],
            BlendOperand::DestinationAlpha => return &self.destination[3],
            BlendOperand::SecondColor => return self.second[channel],
            BlendOperand::SecondAlpha => return self.second[3],
            BlendOperand::ConstantColor => self.constant[channel],
            BlendOperand::ConstantAlpha => self.constant[3],
            BlendOperand::SaturatedAlpha if channel == 3 => 1.0,
            BlendOperand::SaturatedAlpha => {
                for at in (0..self.lanes).step_by(V::LANES) {
                    let room = Float::<V>::from(1.0) - Float::get(&self.destination[3], at);
                    Float::get(self.source[3], at).min(room).put(spare, at);
                }
                return spare;
            }
        };
        *spare = Row::splat(constant.to_bits());
        spare
    }
}

#[inline(always)]
pub fn blend<V: Vector>(operands: &Operands, blend: &Blend, result: &mut [Row; 4], spare: &mut [Row; 4]) {
    for (channel, result) in result.iter_mut().enumerate() {
        let (function, [first, second, ..]) = (if channel == 3 { blend.alpha } else { blend.color }, &mut *spare);
        let of_new = operands.row::<V>(function.source, channel, first);
        let of_old = operands.row::<V>(function.destination, channel, second);
        for at in (0..operands.lanes).step_by(V::LANES) {
            let (new, old) =
                (Float::<V>::get(operands.source[channel], at), Float::get(&operands.destination[channel], at));
            let new_term = term(new, function.source, Float::get(of_new, at));
            let old_term = term(old, function.destination, Float::get(of_old, at));
            match function.equation {
                Equation::Add => new_term + old_term,
                Equation::Subtract => new_term - old_term,
                Equation::ReverseSubtract => old_term - new_term,
                Equation::Min => new.min(old),
                Equation::Max => new.max(old),
            }
            .put(result, at);
        }
    }
}

#[inline(always)]
fn term<V: Vector>(value: Float<V>, factor: Factor, operand: Float<V>) -> Float<V> {
    match factor {
        // Zero times an infinity is zero here.
        Factor::ZERO => 0.0.into(),
        Factor::Of(_) => operand * value,
        Factor::OneMinus(_) => (Float::from(1.0) - operand) * value,
    }
}
