//! Constant folding and algebraic simplification. No rule changes a result, except in the sign and payload of a NaN.

use super::graph::{Graph, Node};
use crate::{Op, Value};

const ZERO: Value = Value::ZERO;
const TRUE: Value = Value::TRUE;
/// Adding positive zero is no identity: it changes this.
const NEGATIVE_ZERO: Value = Value::Constant(1 << 31);
const ONE: Value = Value::Constant(1f32.to_bits());
const INTEGER_ONE: Value = Value::Constant(1);

/// Where the order is free, puts a constant or the older value second.
fn ordered(op: Op, [a, b, c]: [Value; 3]) -> [Value; 3] {
    if op.commutes() && a < b { [b, a, c] } else { [a, b, c] }
}

/// The reciprocal of a power of two, if it is a normal float.
fn exact_reciprocal(bits: u32) -> Option<Value> {
    let reciprocal = 1.0 / f32::from_bits(bits);
    (bits << 9 == 0 && reciprocal.is_normal()).then(|| reciprocal.into())
}

impl Graph {
    pub fn op(&mut self, mut op: Op, mut operands: [Value; 3]) -> Value {
        // Each rewrite gives a simpler operation or one on older values, so this ends.
        loop {
            if let [Value::Constant(a), Value::Constant(b), Value::Constant(c)] = operands {
                return Value::Constant(op.eval([a, b, c]));
            }
            operands = ordered(op, operands);
            if let Some(value) = self.identity(op, operands) {
                return value;
            }
            match self.rewrite(op, operands) {
                Some(simpler) => (op, operands) = simpler,
                None => return self.pure(Node::Op(op, operands)),
            }
        }
    }

    pub fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        self.op(op, [a, b, ZERO])
    }

    pub fn not(&mut self, a: Value) -> Value {
        self.binary(Op::Xor, a, TRUE)
    }

    pub fn select(&mut self, mask: Value, then: Value, otherwise: Value) -> Value {
        self.op(Op::Select, [mask, then, otherwise])
    }

    pub fn shuffle(&mut self, sources: [u8; 4], value: Value) -> Value {
        let pattern = sources.iter().rev().fold(0, |pattern, source| pattern << 2 | source);
        if self.is_uniform(value) { value } else { self.pure(Node::Shuffle(pattern, value)) }
    }

    /// A boolean that is true throughout each quad in which `mask` is true anywhere.
    pub fn whole_quads(&mut self, mask: Value) -> Value {
        [[1, 0, 3, 2], [2, 3, 0, 1]].into_iter().fold(mask, |mask, neighbours| {
            let beside = self.shuffle(neighbours, mask);
            self.binary(Op::Or, mask, beside)
        })
    }

    fn operation(&self, value: Value) -> Option<(Op, [Value; 3])> {
        if let Node::Op(op, operands) = *self.node(value)? { Some((op, operands)) } else { None }
    }

    pub fn operands_of(&self, op: Op, value: Value) -> Option<[Value; 3]> {
        self.operation(value).filter(|&(found, _)| found == op).map(|(_, operands)| operands)
    }

    fn complement(&self, value: Value) -> Option<Value> {
        self.operands_of(Op::Xor, value).filter(|operands| operands[1] == TRUE).map(|operands| operands[0])
    }

    /// Whether it is plain that `inner` has no bit that `outer` lacks.
    fn implies(&self, inner: Value, outer: Value) -> bool {
        inner == outer
            || match self.operation(inner).filter(|_| self.has_run(inner)) {
                Some((Op::And, [a, b, _])) => a == outer || b == outer,
                Some((Op::AndNot, [_, b, _])) => b == outer,
                _ => false,
            }
    }

    /// The result, if it is an operand or a constant.
    fn identity(&self, op: Op, [a, b, c]: [Value; 3]) -> Option<Value> {
        use Op::*;
        Some(match (op, a, b) {
            (Sub | IAdd | ISub | Or | Xor | Shl | UShr | IShr, _, ZERO)
            | (Add, _, NEGATIVE_ZERO)
            | (Mul, _, ONE)
            | (IMul | IDiv | UDiv, _, INTEGER_ONE)
            | (And, _, TRUE) => a,
            (IMul | And | AndNot, _, ZERO) | (AndNot, TRUE, _) => ZERO,
            (Or, _, TRUE) => TRUE,
            (AndNot, ZERO, _) | (Select, TRUE, _) => b,
            (Select, ZERO, _) => c,
            (Select, ..) if b == c => b,
            (Or | Min | Max, ..) if a == b => a,
            (Xor | ISub | ILt, ..) if a == b => ZERO,
            (IEq, ..) if a == b => TRUE,
            (And, ..) if self.implies(a, b) => a,
            (AndNot, ..) if self.implies(b, a) => ZERO,
            (Or, ..) if self.complement(a) == Some(b) => TRUE,
            _ => return None,
        })
    }

    fn rewrite(&mut self, op: Op, [a, b, c]: [Value; 3]) -> Option<(Op, [Value; 3])> {
        use Op::*;
        let (op, a, b) = match (op, b) {
            (Select, _) => return self.rewrite_select(a, b, c),
            (Fma, ONE) => (Add, a, c),
            (Fma, _) if c == NEGATIVE_ZERO => (Mul, a, b),
            (Div, Value::Constant(bits)) => (Mul, a, exact_reciprocal(bits)?),
            (IMul, Value::Constant(bits)) if bits.is_power_of_two() => (Shl, a, bits.ilog2().into()),
            (UDiv, Value::Constant(bits)) if bits.is_power_of_two() => (UShr, a, bits.ilog2().into()),
            (URem, Value::Constant(bits)) if bits.is_power_of_two() => (And, a, (bits - 1).into()),
            (Xor | IAdd, Value::Constant(outer)) => {
                let [value, inner, _] = self.operands_of(op, a)?;
                (op, value, op.eval([inner.as_constant()?, outer, 0]).into())
            }
            (AndNot, TRUE) => (Xor, a, TRUE),
            (AndNot, _) => (And, self.complement(a)?, b),
            (And, _) => match self.complement(a) {
                Some(a) => (AndNot, a, b),
                None => (AndNot, self.complement(b)?, a),
            },
            _ => return None,
        };
        Some((op, [a, b, ZERO]))
    }

    /// Something simpler that equals `value` in the bits where `mask` is `known`.
    fn assuming(&self, mask: Value, known: Value, value: Value) -> Value {
        let substitute = |operand| if operand == mask { known } else { operand };
        match self.operation(value) {
            Some((op @ (Op::And | Op::AndNot | Op::Or | Op::Select), operands))
                if value != mask && operands.contains(&mask) =>
            {
                self.identity(op, ordered(op, operands.map(substitute))).unwrap_or(value)
            }
            _ => substitute(value),
        }
    }

    fn rewrite_select(&mut self, mask: Value, then: Value, otherwise: Value) -> Option<(Op, [Value; 3])> {
        if let Some(opposite) = self.complement(mask) {
            return Some((Op::Select, [opposite, otherwise, then]));
        }
        let narrowed = (self.assuming(mask, TRUE, then), self.assuming(mask, ZERO, otherwise));
        if narrowed != (then, otherwise) {
            return Some((Op::Select, [mask, narrowed.0, narrowed.1]));
        }
        // Nested branches that assign one variable need one selection.
        if let Some([inner, first, second]) = self.operands_of(Op::Select, then) {
            if second == otherwise {
                return Some((Op::Select, [self.binary(Op::And, inner, mask), first, otherwise]));
            } else if first == otherwise {
                return Some((Op::Select, [self.binary(Op::AndNot, inner, mask), second, otherwise]));
            }
        }
        match (then, otherwise) {
            (_, ZERO) => Some((Op::And, [mask, then, ZERO])),
            (ZERO, _) => Some((Op::AndNot, [mask, otherwise, ZERO])),
            (TRUE, _) => Some((Op::Or, [mask, otherwise, ZERO])),
            _ => None,
        }
    }
}
