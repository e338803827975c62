//! Values of a graph with operators, named as the general sampler's vectors are, so that both read alike.

use std::cell::RefCell;
use std::ops;

use super::graph::{Graph, Node};
use crate::{Op, Value};

/// Signed unless an operation says otherwise. `>>` shifts zeros in.
#[derive(Clone, Copy)]
pub(super) struct Int<'g>(pub &'g RefCell<Graph>, pub Value);

#[derive(Clone, Copy)]
pub(super) struct Float<'g>(Int<'g>);

/// What can be the second operand of `T`.
pub(super) trait Like<T> {
    fn value(self) -> Value;
}

impl Like<Int<'_>> for Int<'_> {
    fn value(self) -> Value {
        self.1
    }
}

impl Like<Int<'_>> for i32 {
    fn value(self) -> Value {
        self.into()
    }
}

impl Like<Float<'_>> for Float<'_> {
    fn value(self) -> Value {
        self.0.1
    }
}

impl Like<Float<'_>> for f32 {
    fn value(self) -> Value {
        self.into()
    }
}

macro_rules! operators {
    ($kind:ident: $($operator:ident $method:ident $op:ident),*) => {
        $(impl<'g, T: Like<Self>> ops::$operator<T> for $kind<'g> {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.bits().apply(Op::$op, other.value(), Value::ZERO).into()
            }
        })*
    };
}
operators!(Int: Add add IAdd, Sub sub ISub, Mul mul IMul, BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor,
    Shl shl Shl, Shr shr UShr);
operators!(Float: Add add Add, Sub sub Sub, Mul mul Mul, Div div Div);

macro_rules! methods {
    ($($method:ident($($other:ident)?) = $op:ident -> $result:ident;)*) => {
        $(pub fn $method(self $(, $other: impl Like<Self>)?) -> $result<'g> {
            self.bits().apply(Op::$op, [$($other.value(),)? Value::ZERO][0], Value::ZERO).into()
        })*
    };
}

impl<'g> From<Int<'g>> for Float<'g> {
    fn from(bits: Int<'g>) -> Self {
        Self(bits)
    }
}

impl ops::Not for Int<'_> {
    type Output = Self;

    fn not(self) -> Self {
        self ^ -1
    }
}

impl<'g> Int<'g> {
    methods! {
        min(other) = IMin -> Int;
        max(other) = IMax -> Int;
        min_unsigned(other) = UMin -> Int;
        equal(other) = IEq -> Int;
        less(other) = ILt -> Int;
        sar(other) = IShr -> Int;
        dot_halves(other) = DotHalves -> Int;
        to_float() = IntToFloat -> Float;
        low_half() = LowHalf -> Float;
        high_half() = HighHalf -> Float;
    }

    #[inline(never)]
    fn apply(self, op: Op, second: Value, third: Value) -> Self {
        Self(self.0, self.0.borrow_mut().op(op, [self.1, second, third]))
    }

    fn bits(self) -> Self {
        self
    }

    /// Another value of the same graph.
    pub fn with(self, value: impl Into<Value>) -> Self {
        Self(self.0, value.into())
    }

    pub fn as_float(self) -> Float<'g> {
        Float(self)
    }

    pub fn greater(self, other: impl Like<Self>) -> Self {
        self.with(other.value()).less(self)
    }

    /// Whether it is, taken as unsigned, no more than `last`.
    pub fn is_up_to(self, last: Self) -> Self {
        self.min_unsigned(last).equal(self)
    }

    /// `None` stands for a zero.
    pub fn pick_bytes(self, bytes: [Option<u8>; 4]) -> Self {
        self.apply(Op::PickBytes, u32::from_le_bytes(bytes.map(|byte| byte.unwrap_or(128))).into(), Value::ZERO)
    }

    /// The low halves of both, that of `self` below.
    pub fn join_halves(self, high: Self) -> Self {
        self.with(0xffff).select(self, high << 16)
    }

    pub fn select(self, if_set: impl Like<Self>, if_clear: impl Like<Self>) -> Self {
        self.apply(Op::Select, if_set.value(), if_clear.value())
    }

    pub fn choose(self, if_set: Float<'g>, if_clear: Float<'g>) -> Float<'g> {
        Float(self.select(if_set.0, if_clear.0))
    }

    /// What `compute` gives where this mask is set, and `otherwise` elsewhere. It runs only if some lane needs it.
    pub fn branch(self, compute: &dyn Fn() -> [Float<'g>; 4], otherwise: [Float<'g>; 4]) -> [Float<'g>; 4] {
        if self.1 == Value::ZERO {
            return otherwise;
        }
        let region = self.0.borrow_mut().open(Node::Skip(self.1));
        let then = compute();
        self.0.borrow_mut().close(region);
        [0, 1, 2, 3].map(|channel| self.choose(then[channel], otherwise[channel]))
    }
}

impl<'g> Float<'g> {
    methods! {
        min(other) = Min -> Float;
        max(other) = Max -> Float;
        less(other) = Lt -> Int;
        at_most(other) = Le -> Int;
        equal(other) = Eq -> Int;
        unequal(other) = Ne -> Int;
        sqrt() = Sqrt -> Float;
        floor() = Floor -> Float;
        truncate() = FloatToInt -> Int;
        round() = RoundToInt -> Int;
    }

    pub fn bits(self) -> Int<'g> {
        self.0
    }

    pub fn with(self, value: f32) -> Self {
        Self(self.0.with(value))
    }

    /// Only where the product is exact, or the general sampler would round otherwise.
    pub fn mul_add(self, factor: impl Like<Self>, addend: impl Like<Self>) -> Self {
        Self(self.0.apply(Op::Fma, factor.value(), addend.value()))
    }

    pub fn abs(self) -> Self {
        Self(self.0 & i32::MAX)
    }

    /// NaN becomes `low`.
    pub fn clamp(self, low: impl Like<Self>, high: impl Like<Self>) -> Self {
        self.max(low).min(high)
    }

    /// Gives each lane of a quad the value of the one that `sources` names.
    pub fn shuffle(self, sources: [u8; 4]) -> Self {
        Self(self.0.with(self.0.0.borrow_mut().shuffle(sources, self.0.1)))
    }
}
