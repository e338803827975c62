//! Integer division in floats, since no vector unit has it. Two estimates that are never too high, and one correction,
//! give every quotient exactly.

use std::cell::RefCell;

use super::expression::{Float, Int};
use super::graph::Graph;
use crate::{Op, Value};

/// Further below one than the four roundings of an estimate can make up for.
const ALMOST_ONE: f32 = 1.0 - 1.0 / (1 << 21) as f32;

pub(super) fn spell(graph: &mut Graph, op: Op, [a, b, _]: [Value; 3]) -> Value {
    let shared = RefCell::new(std::mem::take(graph));
    let (a, b) = (Int(&shared, a), Int(&shared, b));
    let is_signed = matches!(op, Op::IDiv | Op::IRem);
    let [a_sign, b_sign] = [a, b].map(|operand| if is_signed { operand.sar(31) } else { operand.with(0) });
    let [quotient, remainder] = divide((a ^ a_sign) - a_sign, (b ^ b_sign) - b_sign);
    let (result, sign) =
        if matches!(op, Op::IDiv | Op::UDiv) { (quotient, a_sign ^ b_sign) } else { (remainder, a_sign) };
    let result = (((result ^ sign) - sign) | b.equal(0)).1;
    *graph = shared.into_inner();
    result
}

/// The quotient and remainder of unsigned numbers.
fn divide<'g>(dividend: Int<'g>, divisor: Int<'g>) -> [Int<'g>; 2] {
    let inverse = to_float(divisor).with(ALMOST_ONE) / to_float(divisor);
    // Halved, to fit a signed integer. It leaves a quotient of a few thousand at most.
    let rough = (to_float(dividend) * (inverse * 0.5)).truncate() << 1;
    let rest = dividend - rough * divisor;
    let fine = (to_float(rest) * inverse).truncate();
    let rest = rest - fine * divisor;
    let fits_again = divisor.is_up_to(rest);
    [rough + fine - fits_again, rest - (divisor & fits_again)]
}

fn to_float(unsigned: Int<'_>) -> Float<'_> {
    (unsigned >> 16).to_float().mul_add(65536.0, (unsigned & 0xffff).to_float())
}
