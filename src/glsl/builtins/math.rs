//! Built-in functions that take more than a line (GLSL 3.30 sections 8.3 to 8.5, GLSL ES 3.00 section 8.4).

use tepui_program::Scalar;
use tepui_shader::{Builder, Op, Value};

use crate::operation::{TypedValues, by_type};

/// `min` or `max`. GLSL leaves NaN undefined here, but shaders rely on getting the other operand.
pub(super) fn extreme(b: &mut Builder, scalar: Scalar, ops: [Op; 3], x: Value, y: Value) -> Value {
    // The primitive gives its second operand if either is NaN, so with a constant there it needs no help.
    let (x, y) = if x.as_constant().is_some() { (y, x) } else { (x, y) };
    let extreme = by_type(b, scalar, ops, [x, y]);
    match if scalar == Scalar::Float { b.is_nan(y) } else { Value::ZERO } {
        Value::ZERO => extreme,
        is_nan => b.select(is_nan, x, extreme),
    }
}

pub(super) fn smoothstep(b: &mut Builder, low: Value, high: Value, x: Value) -> Value {
    let (rise, span) = (b.sub(x, low), b.sub(high, low));
    let ratio = b.div(rise, span);
    let t = b.saturate(ratio);
    let (square, slope) = (b.mul(t, t), b.fma(t, -2.0, 3.0));
    b.mul(square, slope)
}

pub(super) fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [scalar] = *vector {
        return b.abs(scalar);
    }
    let square = b.dot(vector, vector);
    b.sqrt(square)
}

pub(super) fn distance(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let difference: Vec<Value> =
        operands[0].values.iter().zip(operands[1].values).map(|(&x, &y)| b.sub(x, y)).collect();
    vec![length(b, &difference)]
}

pub(super) fn normalize(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let vector = operands[0].values;
    if let [scalar] = *vector {
        return vec![b.sign(scalar)];
    }
    let square = b.dot(vector, vector);
    let scale = b.inverse_sqrt(square);
    vector.iter().map(|&x| b.mul(x, scale)).collect()
}

pub(super) fn cross(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let (x, y) = (operands[0].values, operands[1].values);
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| determinant(b, &[x[i], x[j], y[i], y[j]])).into()
}

pub(super) fn face_forward(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let cosine = b.dot(operands[2].values, operands[1].values);
    let faces = b.lt(cosine, 0.0);
    let orient = |&normal: &Value| {
        let reversed = b.neg(normal);
        b.select(faces, normal, reversed)
    };
    operands[0].values.iter().map(orient).collect()
}

pub(super) fn reflect(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let (incident, normal) = (operands[0].values, operands[1].values);
    let cosine = b.dot(normal, incident);
    let scale = b.mul(cosine, -2.0);
    incident.iter().zip(normal).map(|(&incident, &normal)| b.fma(scale, normal, incident)).collect()
}

pub(super) fn refract(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let (incident, normal, eta) = (operands[0].values, operands[1].values, operands[2].at(0));
    let cosine = b.dot(normal, incident);
    let (eta_squared, minus_sine_squared) = (b.mul(eta, eta), b.fma(cosine, cosine, -1.0));
    let k = b.fma(eta_squared, minus_sine_squared, 1.0);
    let (is_reflected, root) = (b.lt(k, 0.0), b.sqrt(k));
    let bend = b.fma(eta, cosine, root);
    let component = |(&incident, &normal): (&Value, &Value)| {
        let (along, across) = (b.mul(eta, incident), b.mul(bend, normal));
        let refracted = b.sub(along, across);
        b.select(is_reflected, 0.0, refracted)
    };
    incident.iter().zip(normal).map(component).collect()
}

pub(super) fn outer_product(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let pairs = operands[1].values.iter().flat_map(|&row| operands[0].values.iter().map(move |&column| (column, row)));
    pairs.map(|(column, row)| b.mul(column, row)).collect()
}

pub(super) fn transpose(_: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let (matrix, rows) = (operands[0].values, usize::from(operands[0].shape().rows));
    (0..rows).flat_map(|row| matrix[row..].iter().step_by(rows)).copied().collect()
}

/// Expands along the first column. The optimiser shares the minors that repeat.
pub(super) fn determinant(b: &mut Builder, matrix: &[Value]) -> Value {
    match *matrix {
        [only] => only,
        // Not fused, so that equal columns give exactly zero.
        [p, q, r, s] => {
            let (falling, rising) = (b.mul(p, s), b.mul(q, r));
            b.sub(falling, rising)
        }
        _ => {
            let size = matrix.len().isqrt();
            let cofactors: Vec<Value> = (0..size).map(|row| cofactor(b, matrix, 0, row)).collect();
            b.dot(&matrix[..size], &cofactors)
        }
    }
}

fn cofactor(b: &mut Builder, matrix: &[Value], column: usize, row: usize) -> Value {
    let size = matrix.len().isqrt();
    let kept = (0..matrix.len()).filter(|cell| cell / size != column && cell % size != row);
    let minor = determinant(b, &kept.map(|cell| matrix[cell]).collect::<Vec<_>>());
    if (column + row) % 2 == 1 { b.neg(minor) } else { minor }
}

pub(super) fn inverse(b: &mut Builder, operands: &[TypedValues]) -> Vec<Value> {
    let matrix = operands[0].values;
    let size = matrix.len().isqrt();
    let whole = determinant(b, matrix);
    let entry = |cell| {
        let transposed = cofactor(b, matrix, cell % size, cell / size);
        b.div(transposed, whole)
    };
    (0..matrix.len()).map(entry).collect()
}

pub(super) fn fwidth(b: &mut Builder, value: Value) -> Value {
    let (dx, dy) = (b.ddx(value), b.ddy(value));
    let (dx, dy) = (b.abs(dx), b.abs(dy));
    b.add(dx, dy)
}

/// Puts the 16-bit encodings of two floats in one word, the first in the low half.
pub(super) fn pack(b: &mut Builder, pair: TypedValues, encode: fn(&mut Builder, Value) -> Value) -> Vec<Value> {
    let (low, high) = (encode(b, pair.at(0)), encode(b, pair.at(1)));
    let (low, high) = (b.and(low, 0xFFFF), b.shl(high, 16));
    vec![b.or(low, high)]
}

pub(super) fn unpack(b: &mut Builder, word: TypedValues, decode: fn(&mut Builder, Value) -> Value) -> Vec<Value> {
    let (low, high) = (b.and(word.at(0), 0xFFFF), b.ushr(word.at(0), 16));
    vec![decode(b, low), decode(b, high)]
}

pub(super) fn quantize(b: &mut Builder, value: Value, lowest: f32, scale: f32) -> Value {
    let clamped = b.clamp(value, lowest, 1.0);
    let scaled = b.mul(clamped, scale);
    let rounded = b.round_even(scaled);
    b.float_to_int(rounded)
}

pub(super) fn from_unorm16(b: &mut Builder, bits: Value) -> Value {
    let value = b.int_to_float(bits);
    b.div(value, 65535.0)
}

pub(super) fn from_snorm16(b: &mut Builder, bits: Value) -> Value {
    let raised = b.shl(bits, 16);
    let signed = b.ishr(raised, 16);
    let value = b.int_to_float(signed);
    let ratio = b.div(value, 32767.0);
    b.max(ratio, -1.0)
}
