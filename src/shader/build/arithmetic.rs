//! Arithmetic by name. Plain names work on floats; `i` marks signed or any integers, and `u` unsigned ones.

use crate::{Builder, Op, Value};

pub(super) const SIGN: u32 = 1 << 31;

macro_rules! primitives {
    ($($name:ident($($operand:ident),+) = $op:ident($($order:ident),+);)*) => {
        $(pub fn $name(&mut self, $($operand: impl Into<Value>),+) -> Value {
            self.op(Op::$op, &[$($order.into()),+])
        })*
    };
}

impl Builder {
    primitives! {
        add(a, b) = Add(a, b);
        sub(a, b) = Sub(a, b);
        mul(a, b) = Mul(a, b);
        div(a, b) = Div(a, b);
        fma(a, b, c) = Fma(a, b, c);
        min(a, b) = Min(a, b);
        max(a, b) = Max(a, b);
        sqrt(a) = Sqrt(a);
        floor(a) = Floor(a);
        ceil(a) = Ceil(a);
        trunc(a) = Trunc(a);
        round_even(a) = RoundEven(a);
        eq(a, b) = Eq(a, b);
        ne(a, b) = Ne(a, b);
        lt(a, b) = Lt(a, b);
        le(a, b) = Le(a, b);
        gt(a, b) = Lt(b, a);
        ge(a, b) = Le(b, a);
        float_to_int(a) = FloatToInt(a);
        int_to_float(a) = IntToFloat(a);
        iadd(a, b) = IAdd(a, b);
        isub(a, b) = ISub(a, b);
        imul(a, b) = IMul(a, b);
        idiv(a, b) = IDiv(a, b);
        irem(a, b) = IRem(a, b);
        udiv(a, b) = UDiv(a, b);
        urem(a, b) = URem(a, b);
        imin(a, b) = IMin(a, b);
        imax(a, b) = IMax(a, b);
        umin(a, b) = UMin(a, b);
        umax(a, b) = UMax(a, b);
        ieq(a, b) = IEq(a, b);
        ilt(a, b) = ILt(a, b);
        igt(a, b) = ILt(b, a);
        and(a, b) = And(a, b);
        or(a, b) = Or(a, b);
        xor(a, b) = Xor(a, b);
        shl(a, b) = Shl(a, b);
        ushr(a, b) = UShr(a, b);
        ishr(a, b) = IShr(a, b);
        select(condition, then, otherwise) = Select(condition, then, otherwise);
    }

    /// Bitwise, and so also logical.
    pub fn not(&mut self, a: Value) -> Value {
        self.xor(a, true)
    }

    pub fn ine(&mut self, a: Value, b: impl Into<Value>) -> Value {
        let equal = self.ieq(a, b);
        self.not(equal)
    }

    pub fn ile(&mut self, a: Value, b: impl Into<Value>) -> Value {
        let greater = self.igt(a, b);
        self.not(greater)
    }

    pub fn ult(&mut self, a: Value, b: impl Into<Value>) -> Value {
        let (a, b) = (self.xor(a, SIGN), self.xor(b, SIGN));
        self.ilt(a, b)
    }

    pub fn ule(&mut self, a: Value, b: impl Into<Value>) -> Value {
        let least = self.umin(a, b);
        self.ieq(a, least)
    }

    pub fn ineg(&mut self, a: Value) -> Value {
        self.isub(0, a)
    }

    pub fn iabs(&mut self, a: Value) -> Value {
        let negated = self.ineg(a);
        self.imax(a, negated)
    }

    pub fn isign(&mut self, a: Value) -> Value {
        let at_most_one = self.imin(a, 1);
        self.imax(at_most_one, -1)
    }

    pub fn neg(&mut self, a: Value) -> Value {
        self.xor(a, SIGN)
    }

    pub fn abs(&mut self, a: Value) -> Value {
        self.and(a, !SIGN)
    }

    pub fn copy_sign(&mut self, magnitude: impl Into<Value>, sign: Value) -> Value {
        self.select(SIGN, sign, magnitude)
    }

    pub fn sign(&mut self, a: Value) -> Value {
        let (unit, nonzero) = (self.copy_sign(1.0, a), self.ne(a, 0.0));
        self.and(unit, nonzero)
    }

    pub fn fract(&mut self, a: Value) -> Value {
        let whole = self.floor(a);
        self.sub(a, whole)
    }

    /// `a - b * floor(a / b)`.
    pub fn modulo(&mut self, a: Value, b: Value) -> Value {
        let quotient = self.div(a, b);
        let whole = self.floor(quotient);
        let multiple = self.mul(b, whole);
        self.sub(a, multiple)
    }

    pub fn inverse_sqrt(&mut self, a: Value) -> Value {
        let root = self.sqrt(a);
        self.div(1.0, root)
    }

    /// NaN gives `low`.
    pub fn clamp(&mut self, a: Value, low: impl Into<Value>, high: impl Into<Value>) -> Value {
        let raised = self.max(a, low);
        self.min(raised, high)
    }

    pub fn saturate(&mut self, a: Value) -> Value {
        self.clamp(a, 0.0, 1.0)
    }

    /// `a * (1 - t) + b * t`, exact at both ends.
    pub fn mix(&mut self, a: Value, b: Value, t: Value) -> Value {
        let rest = self.sub(1.0, t);
        self.dot(&[a, b], &[rest, t])
    }

    /// A chain of fused multiplications and additions, from the first pair to the last.
    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        let mut pairs = a.iter().zip(b);
        let first = pairs.next().map_or(Value::ZERO, |(&a, &b)| self.mul(a, b));
        pairs.fold(first, |sum, (&a, &b)| self.fma(a, b, sum))
    }

    pub fn is_nan(&mut self, a: Value) -> Value {
        self.ne(a, a)
    }

    pub fn is_inf(&mut self, a: Value) -> Value {
        let magnitude = self.abs(a);
        self.eq(magnitude, f32::INFINITY)
    }

    pub fn bool_to_float(&mut self, a: Value) -> Value {
        self.and(a, 1.0)
    }

    pub fn bool_to_int(&mut self, a: Value) -> Value {
        self.and(a, 1)
    }

    pub fn uint_to_float(&mut self, a: Value) -> Value {
        let (high, low) = (self.ushr(a, 16), self.and(a, 0xffff));
        let (high, low) = (self.int_to_float(high), self.int_to_float(low));
        self.fma(high, 65536.0, low)
    }

    /// A negative value wraps, as it would through a signed integer.
    pub fn float_to_uint(&mut self, a: Value) -> Value {
        let is_large = self.ge(a, SIGN as f32);
        let lowered = self.sub(a, 2.0 * SIGN as f32);
        let in_range = self.select(is_large, lowered, a);
        self.float_to_int(in_range)
    }

    /// The value at a computed index, or zero if there is none.
    pub fn pick(&mut self, index: Value, values: &[Value]) -> Value {
        values.iter().zip(0u32..).fold(Value::ZERO, |picked, (&value, position)| {
            let here = self.ieq(index, position);
            self.select(here, value, picked)
        })
    }

    /// The bits of the nearest half-precision float, ties to even.
    pub fn float_to_half(&mut self, a: Value) -> Value {
        let magnitude = self.abs(a);
        // Adding a half lines the ten bits of a subnormal result up with the end of the word, and rounds them.
        let aligned = self.add(magnitude, 0.5);
        let subnormal = self.isub(aligned, 0.5);
        let kept = self.ushr(magnitude, 13);
        let odd = self.and(kept, 1);
        let rebiased = self.iadd(magnitude, 0xfff - (112 << 23));
        let rounded = self.iadd(rebiased, odd);
        let normal = self.ushr(rounded, 13);
        let normal = self.umin(normal, 0x7c00);
        let is_small = self.lt(magnitude, 1.0 / 16384.0);
        let number = self.select(is_small, subnormal, normal);
        let is_nan = self.is_nan(a);
        let half = self.select(is_nan, 0x7e00, number);
        let sign = self.ushr(a, 16);
        self.select(0x8000, sign, half)
    }

    /// Widens the half-precision float in the low 16 bits.
    pub fn half_to_float(&mut self, a: Value) -> Value {
        let magnitude = self.and(a, 0x7fff);
        let shifted = self.shl(magnitude, 13);
        let finite = self.mul(shifted, f32::from_bits((127 + 112) << 23));
        let is_special = self.igt(magnitude, 0x7bff);
        let exponent = self.and(is_special, f32::INFINITY);
        let unsigned = self.or(finite, exponent);
        let sign = self.shl(a, 16);
        self.copy_sign(unsigned, sign)
    }
}
