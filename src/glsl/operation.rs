//! Scalar code for operators, constructors and pure built-in functions.
//!
//! The builder folds operations on constants, so this one definition serves constant expressions and generated code.

use tepui_program::{Basic, Numeric, Scalar};
use tepui_shader::{Builder, Op, Value};

use crate::types::Type;

#[derive(Clone, Copy)]
pub(crate) struct TypedValues<'a> {
    pub ty: &'a Type,
    pub values: &'a [Value],
}

impl TypedValues<'_> {
    /// A scalar stands for every component.
    pub fn at(&self, component: usize) -> Value {
        *self.values.get(component).unwrap_or(&self.values[0])
    }

    /// The checker gives other types only to operations that do not ask.
    pub fn shape(&self) -> Numeric {
        self.ty.as_numeric().unwrap_or(Numeric::vector(Scalar::Float, 1))
    }
}

/// Computes one component from those of the operands. It learns the scalar type of the first.
pub(crate) type Componentwise = fn(&mut Builder, Scalar, [Value; 3]) -> Value;
pub(crate) type WholeValue = fn(&mut Builder, &[TypedValues]) -> Vec<Value>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Operation {
    Each(Componentwise),
    Whole(WholeValue),
    /// A constructor, or an implicit conversion.
    Construct,
}

impl Operation {
    pub fn apply(self, b: &mut Builder, operands: &[TypedValues], result: &Type) -> Vec<Value> {
        match self {
            Self::Each(each) => {
                let scalar = operands[0].shape().scalar;
                let at = |component| [0, 1, 2].map(|n| operands.get(n).map_or(Value::ZERO, |it| it.at(component)));
                (0..result.components() as usize).map(|component| each(b, scalar, at(component))).collect()
            }
            Self::Whole(whole) => whole(b, operands),
            Self::Construct => construct(b, operands, result),
        }
    }
}

/// The primitive for floats, signed integers or unsigned ones.
pub(crate) fn by_type(b: &mut Builder, scalar: Scalar, [float, int, uint]: [Op; 3], operands: [Value; 2]) -> Value {
    let op = match scalar {
        Scalar::Float => float,
        Scalar::Int => int,
        Scalar::Uint | Scalar::Bool => uint,
    };
    b.op(op, &operands)
}

pub(crate) const ADD: Componentwise = |b, scalar, [x, y, _]| by_type(b, scalar, [Op::Add, Op::IAdd, Op::IAdd], [x, y]);
pub(crate) const SUBTRACT: Componentwise =
    |b, scalar, [x, y, _]| by_type(b, scalar, [Op::Sub, Op::ISub, Op::ISub], [x, y]);
pub(crate) const MULTIPLY: Componentwise =
    |b, scalar, [x, y, _]| by_type(b, scalar, [Op::Mul, Op::IMul, Op::IMul], [x, y]);
pub(crate) const DIVIDE: Componentwise =
    |b, scalar, [x, y, _]| by_type(b, scalar, [Op::Div, Op::IDiv, Op::UDiv], [x, y]);
pub(crate) const REMAINDER: Componentwise =
    |b, scalar, [x, y, _]| if scalar == Scalar::Int { b.irem(x, y) } else { b.urem(x, y) };
pub(crate) const NEGATE: Componentwise =
    |b, scalar, [x, ..]| if scalar == Scalar::Float { b.neg(x) } else { b.ineg(x) };
pub(crate) const IDENTITY: Componentwise = |_, _, [x, ..]| x;
pub(crate) const NOT: Componentwise = |b, _, [x, ..]| b.not(x);
pub(crate) const AND: Componentwise = |b, _, [x, y, _]| b.and(x, y);
pub(crate) const OR: Componentwise = |b, _, [x, y, _]| b.or(x, y);
pub(crate) const XOR: Componentwise = |b, _, [x, y, _]| b.xor(x, y);
pub(crate) const SHIFT_LEFT: Componentwise = |b, _, [x, y, _]| shift(b, Op::Shl, x, y);
pub(crate) const SHIFT_RIGHT: Componentwise =
    |b, scalar, [x, y, _]| shift(b, if scalar == Scalar::Int { Op::IShr } else { Op::UShr }, x, y);

/// A count of 32 or more is undefined. Hardware takes its low five bits, and rotations in shaders rely on that.
fn shift(b: &mut Builder, op: Op, value: Value, count: Value) -> Value {
    let count = b.and(count, 31);
    b.op(op, &[value, count])
}

pub(crate) const LESS: Componentwise = |b, scalar, [x, y, _]| match scalar {
    Scalar::Float => b.lt(x, y),
    Scalar::Int => b.ilt(x, y),
    _ => b.ult(x, y),
};
pub(crate) const LESS_EQUAL: Componentwise = |b, scalar, [x, y, _]| match scalar {
    Scalar::Float => b.le(x, y),
    Scalar::Int => b.ile(x, y),
    _ => b.ule(x, y),
};
pub(crate) const GREATER: Componentwise = |b, scalar, [x, y, z]| LESS(b, scalar, [y, x, z]);
pub(crate) const GREATER_EQUAL: Componentwise = |b, scalar, [x, y, z]| LESS_EQUAL(b, scalar, [y, x, z]);
pub(crate) const EQUAL: Componentwise =
    |b, scalar, [x, y, _]| if scalar == Scalar::Float { b.eq(x, y) } else { b.ieq(x, y) };
pub(crate) const NOT_EQUAL: Componentwise =
    |b, scalar, [x, y, _]| if scalar == Scalar::Float { b.ne(x, y) } else { b.ine(x, y) };

/// Joins booleans with `Op::And` or `Op::Or`.
pub(crate) fn reduce(b: &mut Builder, op: Op, values: &[Value]) -> Value {
    values.iter().copied().reduce(|so_far, value| b.op(op, &[so_far, value])).unwrap_or(Value::ZERO)
}

fn compare(b: &mut Builder, operands: &[TypedValues], each: Componentwise, join: Op) -> Vec<Value> {
    let mut pairs = operands[0].values.iter().zip(operands[1].values);
    let mut results = Vec::new();
    operands[0].ty.for_each_basic(&mut |basic| {
        let scalar = if let Basic::Numeric(numeric) = basic { numeric.scalar } else { Scalar::Int };
        let pairs = pairs.by_ref().take(basic.components() as usize);
        results.extend(pairs.map(|(&x, &y)| each(b, scalar, [x, y, Value::ZERO])));
    });
    vec![reduce(b, join, &results)]
}

pub(crate) const ALL_EQUAL: WholeValue = |b, operands| compare(b, operands, EQUAL, Op::And);
pub(crate) const ANY_DIFFERENT: WholeValue = |b, operands| compare(b, operands, NOT_EQUAL, Op::Or);

/// The linear-algebraic product. A vector is a row on the left and a column on the right.
pub(crate) fn product(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let (left, right) = (operands[0].values, operands[1].values);
    let inner = usize::from(operands[1].shape().rows);
    let rows = left.len() / inner;
    let mut result = Vec::new();
    for column in right.chunks(inner) {
        for row in 0..rows {
            let row: Vec<Value> = left[row..].iter().step_by(rows).copied().collect();
            result.push(b.dot(&row, column));
        }
    }
    result
}

pub(crate) fn convert(b: &mut Builder, value: Value, from: Scalar, to: Scalar) -> Value {
    match (from, to) {
        (Scalar::Bool, Scalar::Float) => b.bool_to_float(value),
        (Scalar::Bool, Scalar::Int | Scalar::Uint) => b.bool_to_int(value),
        (Scalar::Int, Scalar::Float) => b.int_to_float(value),
        (Scalar::Uint, Scalar::Float) => b.uint_to_float(value),
        (Scalar::Int | Scalar::Uint, Scalar::Bool) => b.ine(value, 0),
        (Scalar::Float, Scalar::Bool) => b.ne(value, 0.0),
        (Scalar::Float, Scalar::Int) => b.float_to_int(value),
        (Scalar::Float, Scalar::Uint) => b.float_to_uint(value),
        _ => value,
    }
}

/// GLSL 3.30 section 5.4.
fn construct(b: &mut Builder, operands: &[TypedValues], result: &Type) -> Vec<Value> {
    let Some(result) = result.as_numeric() else {
        return operands.iter().flat_map(|operand| operand.values).copied().collect();
    };
    let scalars = operands.iter().flat_map(|it| it.values.iter().map(|&value| (value, it.shape().scalar)));
    let values: Vec<Value> = scalars.map(|(value, from)| convert(b, value, from, result.scalar)).collect();
    let source = operands[0].shape();
    let cells = (0..result.columns).flat_map(|column| (0..result.rows).map(move |row| (column, row)));
    let cell = |(column, row): (u8, u8)| match values[..] {
        [scalar] if column == row || !result.is_matrix() => scalar,
        [_] => Value::ZERO,
        _ if !(source.is_matrix() && result.is_matrix()) => values[usize::from(column * result.rows + row)],
        _ if column < source.columns && row < source.rows => values[usize::from(column * source.rows + row)],
        _ => f32::from(column == row).into(),
    };
    cells.map(cell).collect()
}
