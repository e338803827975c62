//! The encoders' SIMD floats. Each lane works on another block, so conditions are 1 or 0 in a lane and not branches.

use std::ops::{Add, Div, Mul, Sub};
use tepui_base::vector::{Float, Int, Vector};

/// The most blocks that a vector holds.
pub const MAX_BLOCKS: usize = 16;

pub trait Wide:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    const BLOCKS: usize;

    /// Runs `work` in a function of its own, compiled for these instructions, so that its callers share one copy.
    fn outlined<R>(work: impl FnOnce() -> R) -> R;
    fn splat(value: f32) -> Self;
    /// `words >> shift & mask`, which must be below 2^24.
    fn from_bits(words: &[u32; MAX_BLOCKS], shift: u32, mask: u32) -> Self;
    /// Of whole numbers.
    fn to_ints(self) -> [i32; MAX_BLOCKS];
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// To the nearest whole number, ties to even. The value must be below 2^22.
    fn round(self) -> Self;
    /// The float whose bits are this number, rounded down.
    fn number_as_bits(self) -> Self;
    /// The bits of this positive float, as a number.
    fn bits_as_number(self) -> Self;
    /// The even lanes of `self` and `next`, then the odd ones.
    fn deinterleave(self, next: Self) -> [Self; 2];

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn clamp(self, least: f32, greatest: f32) -> Self {
        self.max(Self::splat(least)).min(Self::splat(greatest))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(self * -1.0)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn floor(self) -> Self {
        let nearest = self.round();
        self.if_less(nearest, nearest + -1.0, nearest)
    }

    /// 1 where `self` is less than `limit`, and otherwise 0.
    #[inline(always)]
    fn is_below(self, limit: f32) -> Self {
        self.if_less(Self::splat(limit), Self::splat(1.0), Self::zero())
    }

    #[inline(always)]
    fn is_one_everywhere(self) -> bool {
        self.to_ints()[..Self::BLOCKS] == [1; MAX_BLOCKS][..Self::BLOCKS]
    }

    /// `then` where `self` is 1, and `otherwise` where it is 0.
    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::zero().if_less(self, then, otherwise)
    }
}

impl<V: Vector> Wide for Float<V> {
    const BLOCKS: usize = V::LANES;

    #[inline(always)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        V::outlined(work)
    }

    #[inline(always)]
    fn splat(value: f32) -> Self {
        value.into()
    }

    #[inline(always)]
    fn from_bits(words: &[u32; MAX_BLOCKS], shift: u32, mask: u32) -> Self {
        (Int::load(words) >> shift & mask).to_float()
    }

    #[inline(always)]
    fn to_ints(self) -> [i32; MAX_BLOCKS] {
        let mut ints = [0; MAX_BLOCKS];
        Float::floor(self).store(&mut ints);
        bytemuck::must_cast(ints)
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        self.less(other).select(then.bits(), otherwise.bits()).as_float()
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Float::min(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Float::max(self, other)
    }

    #[inline(always)]
    fn round(self) -> Self {
        // A sum of this size has no fractional bits.
        const LARGE: f32 = (3 << 22) as f32;
        self + LARGE - LARGE
    }

    #[inline(always)]
    fn number_as_bits(self) -> Self {
        Float::floor(self).as_float()
    }

    #[inline(always)]
    fn bits_as_number(self) -> Self {
        self.bits().to_float()
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let [even, odd] = self.bits().deinterleave(next.bits());
        [even.as_float(), odd.as_float()]
    }
}

/// Evaluates an expression through `V::outlined`.
macro_rules! outlined {
    ($work:expr) => {
        V::outlined(
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use outlined;
