//! The primitive operations and their exact meaning. Folding and the interpreter both run these definitions.

/// Boolean truth. False is zero, so the bitwise operations are the logical ones too.
pub const TRUE: u32 = !0;

#[inline(always)]
fn f(bits: u32) -> f32 {
    f32::from_bits(bits)
}

#[inline(always)]
fn truth(condition: bool) -> u32 {
    if condition { TRUE } else { 0 }
}

/// Converts as x86 does: NaN and what is out of range give the most negative integer.
#[inline(always)]
fn truncate(x: f32) -> u32 {
    const LIMIT: f32 = 2_147_483_648.0;
    let in_range = if x.abs() < LIMIT { x } else { -LIMIT };
    // SAFETY: the value is finite and fits. A checked cast would keep the loop from being vectorized.
    unsafe { in_range.to_int_unchecked::<i32>() as u32 }
}

// The interpreter never meets the operations of lookups, so their loops need not be fast.
#[inline(never)]
fn round_to_int(x: f32) -> u32 {
    truncate(x.round_ties_even())
}

#[inline(never)]
fn multiply_halves(a: u32, b: u32) -> u32 {
    (i32::from(a as i16) * i32::from(b as i16)) as u32
}

#[inline(never)]
fn pick_bytes(word: u32, choices: u32) -> u32 {
    let pick = |choice: u8| if choice < 128 { word.to_le_bytes()[usize::from(choice % 4)] } else { 0 };
    u32::from_le_bytes(choices.to_le_bytes().map(pick))
}

#[inline(never)]
fn widen(half: u32) -> u32 {
    half::f16::from_bits(half as u16).to_f32_const().to_bits()
}

/// A loop over lanes that takes any operation.
pub(crate) trait OpKernel {
    fn apply<const ARITY: usize>(self, operation: impl Fn([u32; ARITY]) -> u32);
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($operand:ident),+) = $result:expr;)*) => {
        /// A pure function of up to three 32-bit words. The words have no type: each operation reads them its own way.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$doc])* $name,)*
        }

        impl Op {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub const fn arity(self) -> usize {
                match self {
                    $(Self::$name => [$(stringify!($operand)),+].len(),)*
                }
            }

            /// The result for one lane. Operands past the arity are ignored.
            pub fn eval(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Self::$name => {
                        let [$($operand,)+ ..] = operands;
                        $result
                    })*
                }
            }

            /// Hands the operation to `kernel` as a function, so that the kernel is compiled once for each.
            #[inline(always)]
            pub(crate) fn specialize(self, kernel: impl OpKernel) {
                match self {
                    $(Self::$name => kernel.apply(#[inline(always)] |[$($operand),+]| $result),)*
                }
            }
        }
    };
}

operations! {
    Add(a, b) = (f(a) + f(b)).to_bits();
    Sub(a, b) = (f(a) - f(b)).to_bits();
    Mul(a, b) = (f(a) * f(b)).to_bits();
    Div(a, b) = (f(a) / f(b)).to_bits();
    /// `a * b + c`, rounded once. Nothing else is ever fused.
    Fma(a, b, c) = f(a).mul_add(f(b), f(c)).to_bits();
    /// The second operand if either is NaN.
    Min(a, b) = if f(a) < f(b) { a } else { b };
    /// The second operand if either is NaN.
    Max(a, b) = if f(a) > f(b) { a } else { b };
    Sqrt(a) = f(a).sqrt().to_bits();
    Floor(a) = f(a).floor().to_bits();
    Ceil(a) = f(a).ceil().to_bits();
    Trunc(a) = f(a).trunc().to_bits();
    RoundEven(a) = f(a).round_ties_even().to_bits();
    Eq(a, b) = truth(f(a) == f(b));
    Ne(a, b) = truth(f(a) != f(b));
    Lt(a, b) = truth(f(a) < f(b));
    Le(a, b) = truth(f(a) <= f(b));

    FloatToInt(a) = truncate(f(a));
    IntToFloat(a) = (a as i32 as f32).to_bits();

    IAdd(a, b) = a.wrapping_add(b);
    ISub(a, b) = a.wrapping_sub(b);
    IMul(a, b) = a.wrapping_mul(b);
    /// Like the other divisions and remainders, gives all ones for a zero divisor.
    IDiv(a, b) = if b == 0 { !0 } else { (a as i32).wrapping_div(b as i32) as u32 };
    IRem(a, b) = if b == 0 { !0 } else { (a as i32).wrapping_rem(b as i32) as u32 };
    UDiv(a, b) = a.checked_div(b).unwrap_or(!0);
    URem(a, b) = a.checked_rem(b).unwrap_or(!0);
    IMin(a, b) = (a as i32).min(b as i32) as u32;
    IMax(a, b) = (a as i32).max(b as i32) as u32;
    UMin(a, b) = a.min(b);
    UMax(a, b) = a.max(b);
    IEq(a, b) = truth(a == b);
    ILt(a, b) = truth((a as i32) < b as i32);

    And(a, b) = a & b;
    /// `!a & b`.
    AndNot(a, b) = !a & b;
    Or(a, b) = a | b;
    Xor(a, b) = a ^ b;
    /// Like the other shifts, moves every bit out when the count is 32 or more.
    Shl(a, b) = if b < 32 { a << b } else { 0 };
    UShr(a, b) = if b < 32 { a >> b } else { 0 };
    IShr(a, b) = (a as i32 >> b.min(31)) as u32;
    /// The bits of `b` where `a` has ones and those of `c` elsewhere.
    Select(a, b, c) = a & b | !a & c;

    // What lookups need, once they are spelled out.
    /// Ties go to even.
    RoundToInt(a) = round_to_int(f(a));
    /// Multiplies the signed 16-bit halves, and adds the two products.
    DotHalves(a, b) = multiply_halves(a, b).wrapping_add(multiply_halves(a >> 16, b >> 16));
    /// Each byte of `b` names one of `a` in its low two bits, or asks for zero with its highest.
    PickBytes(a, b) = pick_bytes(a, b);
    /// Widens the half float in the low 16 bits.
    LowHalf(a) = widen(a);
    HighHalf(a) = widen(a >> 16);
}

impl Op {
    /// Whether the first two operands can change places.
    pub(crate) fn commutes(self) -> bool {
        use Op::*;
        matches!(self, Add | Mul | Fma | Eq | Ne | IAdd | IMul | IMin | IMax | UMin | UMax | IEq | And | Or | Xor)
            || self == DotHalves
    }

    /// No vector unit has these.
    pub(crate) fn divides_integers(self) -> bool {
        matches!(self, Self::IDiv | Self::IRem | Self::UDiv | Self::URem)
    }
}
