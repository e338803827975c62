//! The built-in functions other than texture lookups (GLSL 3.30 chapter 8).

use std::f32::consts::PI;

use tepui_program::{Numeric, Scalar, Stages};
use tepui_shader::{Builder, Op};

use super::math;
use crate::dialect::{ALWAYS, DESKTOP, Extensions, Gate, NEVER, NOWHERE, Since, V120, V130, V140};
use crate::operation::{self, Componentwise, Operation, WholeValue, by_type, reduce};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Pure(Operation),
    Noise,
    Modf,
    Ftransform,
    EmitVertex,
    EndPrimitive,
}

pub(crate) struct FunctionRow {
    name: &'static str,
    /// Signatures, apart by spaces. Each is a letter for the result, a colon, and a letter for each parameter:
    ///
    /// - `f i u b`: a scalar float, int, uint or bool. `F I U B`: a scalar or vector of them, all of one size.
    /// - `2 3 4`: a float vector of that size. `-`: void.
    /// - `M`: a matrix. `T`: its transpose. `C`, `R`: one of its columns, or rows. `S`: a square matrix.
    ///
    /// A leading `+` leaves out the size of one.
    signatures: &'static str,
    pub gate: Gate,
    pub stages: Stages,
    pub meaning: Meaning,
}

const fn special(name: &'static str, signatures: &'static str, meaning: Meaning) -> FunctionRow {
    FunctionRow { name, signatures, gate: ALWAYS.only(), stages: Stages::all(), meaning }
}

const fn each(name: &'static str, signatures: &'static str, each: Componentwise) -> FunctionRow {
    special(name, signatures, Meaning::Pure(Operation::Each(each)))
}

const fn whole(name: &'static str, signatures: &'static str, whole: WholeValue) -> FunctionRow {
    special(name, signatures, Meaning::Pure(Operation::Whole(whole)))
}

impl FunctionRow {
    const fn since(self, since: Since) -> Self {
        self.when(since.only())
    }

    const fn when(self, gate: Gate) -> Self {
        Self { gate, ..self }
    }

    const fn only_in(self, stages: Stages) -> Self {
        Self { stages, ..self }
    }
}

/// A function of one float that the builder has.
macro_rules! unary {
    ($name:literal, $method:ident) => {
        each($name, "F:F", |b, _, [x, ..]| b.$method(x))
    };
}

const LEAST: [Op; 3] = [Op::Min, Op::IMin, Op::UMin];
const GREATEST: [Op; 3] = [Op::Max, Op::IMax, Op::UMax];
const MIN: Componentwise = |b, scalar, [x, y, _]| math::extreme(b, scalar, LEAST, x, y);
const MAX: Componentwise = |b, scalar, [x, y, _]| math::extreme(b, scalar, GREATEST, x, y);
/// NaN becomes the lower bound, as on most hardware.
const CLAMP: Componentwise = |b, scalar, [x, low, high]| {
    let raised = by_type(b, scalar, GREATEST, [x, low]);
    by_type(b, scalar, LEAST, [raised, high])
};
const STEP: Componentwise = |b, _, [edge, x, _]| {
    let is_reached = b.le(edge, x);
    b.bool_to_float(is_reached)
};

const BIT_ENCODING: Gate = Since(330, 300).or(Extensions::SHADER_BIT_ENCODING);
const DERIVATIVES: Gate = Since(110, 300).or(Extensions::ES_STANDARD_DERIVATIVES);
const ES3: Since = Since(NEVER, 300);

static FUNCTIONS: &[FunctionRow] = &[
    each("radians", "F:F", |b, _, [x, ..]| b.mul(x, PI / 180.0)),
    each("degrees", "F:F", |b, _, [x, ..]| b.mul(x, 180.0 / PI)),
    unary!("sin", sin),
    unary!("cos", cos),
    unary!("tan", tan),
    unary!("asin", asin),
    unary!("acos", acos),
    unary!("atan", atan),
    each("atan", "F:FF", |b, _, [y, x, _]| b.atan2(y, x)),
    unary!("sinh", sinh).since(V130),
    unary!("cosh", cosh).since(V130),
    unary!("tanh", tanh).since(V130),
    unary!("asinh", asinh).since(V130),
    unary!("acosh", acosh).since(V130),
    unary!("atanh", atanh).since(V130),
    // Exponential
    each("pow", "F:FF", |b, _, [x, y, _]| b.pow(x, y)),
    unary!("exp", exp),
    unary!("log", log),
    unary!("exp2", exp2),
    unary!("log2", log2),
    unary!("sqrt", sqrt),
    unary!("inversesqrt", inverse_sqrt),
    // Common
    unary!("abs", abs),
    each("abs", "I:I", |b, _, [x, ..]| b.iabs(x)).since(V130),
    unary!("sign", sign),
    each("sign", "I:I", |b, _, [x, ..]| b.isign(x)).since(V130),
    unary!("floor", floor),
    unary!("trunc", trunc).since(V130),
    unary!("round", round_even).since(V130),
    unary!("roundEven", round_even).since(V130),
    unary!("ceil", ceil),
    unary!("fract", fract),
    each("mod", "F:FF +F:Ff", |b, _, [x, y, _]| b.modulo(x, y)),
    special("modf", "F:FF", Meaning::Modf).since(V130),
    each("min", "F:FF +F:Ff", MIN),
    each("min", "I:II +I:Ii U:UU +U:Uu", MIN).since(V130),
    each("max", "F:FF +F:Ff", MAX),
    each("max", "I:II +I:Ii U:UU +U:Uu", MAX).since(V130),
    each("clamp", "F:FFF +F:Fff", CLAMP),
    each("clamp", "I:III +I:Iii U:UUU +U:Uuu", CLAMP).since(V130),
    each("mix", "F:FFF +F:FFf", |b, _, [x, y, a]| b.mix(x, y, a)),
    each("mix", "F:FFB", |b, _, [x, y, a]| b.select(a, y, x)).since(V130),
    each("step", "F:FF +F:fF", STEP),
    each("smoothstep", "F:FFF +F:ffF", |b, _, [low, high, x]| math::smoothstep(b, low, high, x)),
    each("isnan", "B:F", |b, _, [x, ..]| b.is_nan(x)).since(V130),
    each("isinf", "B:F", |b, _, [x, ..]| b.is_inf(x)).since(V130),
    each("floatBitsToInt", "I:F", operation::IDENTITY).when(BIT_ENCODING),
    each("floatBitsToUint", "U:F", operation::IDENTITY).when(BIT_ENCODING),
    each("intBitsToFloat", "F:I", operation::IDENTITY).when(BIT_ENCODING),
    each("uintBitsToFloat", "F:U", operation::IDENTITY).when(BIT_ENCODING),
    // Packing
    whole("packSnorm2x16", "u:2", |b, it| math::pack(b, it[0], |b, x| math::quantize(b, x, -1.0, 32767.0))).since(ES3),
    whole("packUnorm2x16", "u:2", |b, it| math::pack(b, it[0], |b, x| math::quantize(b, x, 0.0, 65535.0))).since(ES3),
    whole("packHalf2x16", "u:2", |b, it| math::pack(b, it[0], Builder::float_to_half)).since(ES3),
    whole("unpackSnorm2x16", "2:u", |b, it| math::unpack(b, it[0], math::from_snorm16)).since(ES3),
    whole("unpackUnorm2x16", "2:u", |b, it| math::unpack(b, it[0], math::from_unorm16)).since(ES3),
    whole("unpackHalf2x16", "2:u", |b, it| math::unpack(b, it[0], Builder::half_to_float)).since(ES3),
    // Geometric
    whole("length", "f:F", |b, it| vec![math::length(b, it[0].values)]),
    whole("distance", "f:FF", math::distance),
    whole("dot", "f:FF", |b, it| vec![b.dot(it[0].values, it[1].values)]),
    whole("cross", "3:33", math::cross),
    whole("normalize", "F:F", math::normalize),
    special("ftransform", "4:", Meaning::Ftransform)
        .when(NOWHERE.or(Extensions::COMPATIBILITY))
        .only_in(Stages::VERTEX),
    whole("faceforward", "F:FFF", math::face_forward),
    whole("reflect", "F:FF", math::reflect),
    whole("refract", "F:FFf", math::refract),
    // Matrix
    each("matrixCompMult", "M:MM", operation::MULTIPLY),
    whole("outerProduct", "M:CR", math::outer_product).since(V120),
    whole("transpose", "T:M", math::transpose).since(V120),
    whole("determinant", "f:S", |b, it| vec![math::determinant(b, it[0].values)]).since(Since(150, 300)),
    whole("inverse", "S:S", math::inverse).since(V140),
    // Vector relational
    each("lessThan", "+B:FF +B:II +B:UU", operation::LESS),
    each("lessThanEqual", "+B:FF +B:II +B:UU", operation::LESS_EQUAL),
    each("greaterThan", "+B:FF +B:II +B:UU", operation::GREATER),
    each("greaterThanEqual", "+B:FF +B:II +B:UU", operation::GREATER_EQUAL),
    each("equal", "+B:FF +B:II +B:UU +B:BB", operation::EQUAL),
    each("notEqual", "+B:FF +B:II +B:UU +B:BB", operation::NOT_EQUAL),
    whole("any", "+b:B", |b, it| vec![reduce(b, Op::Or, it[0].values)]),
    whole("all", "+b:B", |b, it| vec![reduce(b, Op::And, it[0].values)]),
    each("not", "+B:B", operation::NOT),
    // Fragment processing
    unary!("dFdx", ddx).when(DERIVATIVES).only_in(Stages::FRAGMENT),
    unary!("dFdy", ddy).when(DERIVATIVES).only_in(Stages::FRAGMENT),
    each("fwidth", "F:F", |b, _, [x, ..]| math::fwidth(b, x)).when(DERIVATIVES).only_in(Stages::FRAGMENT),
    // Noise
    special("noise1", "f:F", Meaning::Noise).since(DESKTOP),
    special("noise2", "2:F", Meaning::Noise).since(DESKTOP),
    special("noise3", "3:F", Meaning::Noise).since(DESKTOP),
    special("noise4", "4:F", Meaning::Noise).since(DESKTOP),
    special("EmitVertex", "-:", Meaning::EmitVertex).only_in(Stages::GEOMETRY),
    special("EndPrimitive", "-:", Meaning::EndPrimitive).only_in(Stages::GEOMETRY),
];

pub(crate) fn rows(name: &str) -> impl Iterator<Item = &'static FunctionRow> {
    FUNCTIONS.iter().filter(move |row| row.name == name)
}

impl FunctionRow {
    /// Each overload's result and parameters.
    pub fn overloads(&self) -> impl Iterator<Item = (Type, Vec<Type>)> {
        self.signatures.split(' ').flat_map(|signature| {
            let letters = signature.trim_start_matches('+').as_bytes();
            sizes(signature).map(move |size| {
                (letter_type(letters[0], size), letters[2..].iter().map(|&letter| letter_type(letter, size)).collect())
            })
        })
    }
}

/// The columns and rows that a signature's capital letters range over.
fn sizes(signature: &str) -> impl Iterator<Item = (u8, u8)> {
    let (columns, rows) = if signature.contains(['M', 'T']) {
        (2..=4, 2..=4)
    } else if signature.contains(['+', 'S']) {
        (1..=1, 2..=4)
    } else if signature.contains(['F', 'I', 'U', 'B']) {
        (1..=1, 1..=4)
    } else {
        (1..=1, 1..=1)
    };
    columns.flat_map(move |columns| rows.clone().map(move |rows| (columns, rows)))
}

fn letter_type(letter: u8, (columns, rows): (u8, u8)) -> Type {
    let vector = |scalar| Type::vector(scalar, if letter.is_ascii_uppercase() { rows } else { 1 });
    match letter.to_ascii_uppercase() {
        b'F' | b'C' => vector(Scalar::Float),
        b'I' => vector(Scalar::Int),
        b'U' => vector(Scalar::Uint),
        b'B' => vector(Scalar::Bool),
        b'R' => Type::vec(columns),
        b'M' => Numeric::matrix(columns, rows).into(),
        b'T' => Numeric::matrix(rows, columns).into(),
        b'S' => Numeric::matrix(rows, rows).into(),
        b'2'..=b'4' => Type::vec(letter - b'0'),
        _ => Type::Void,
    }
}
