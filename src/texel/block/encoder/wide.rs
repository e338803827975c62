//! One number from each of several blocks. The encoders are written once, without branches, over this trait; every
//! operation is exactly rounded, so all implementations give the same blocks.

use crate::simd::Level;
use std::ops::{Add, Div, Mul, Sub};

/// The most blocks that an implementation holds.
pub const MAX_BLOCKS: usize = 8;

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
    /// Rounds toward zero.
    fn to_ints(self) -> [i32; MAX_BLOCKS];
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// To the nearest whole number, ties to even. The value must be below 2^22.
    fn round(self) -> Self;
    /// The float whose bits are this number, rounded toward zero.
    fn number_as_bits(self) -> Self;
    /// The bits of this positive float, as a number.
    fn bits_as_number(self) -> Self;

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
        self.to_ints() == [1; MAX_BLOCKS]
    }

    /// `then` where `self` is 1, and `otherwise` where it is 0.
    #[inline(always)]
    fn choose(self, then: Self, otherwise: Self) -> Self {
        Self::zero().if_less(self, then, otherwise)
    }
}

impl Wide for f32 {
    const BLOCKS: usize = 1;

    #[inline(never)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    fn splat(value: f32) -> Self {
        value
    }

    fn from_bits(words: &[u32; MAX_BLOCKS], shift: u32, mask: u32) -> Self {
        (words[0] >> shift & mask) as f32
    }

    fn to_ints(self) -> [i32; MAX_BLOCKS] {
        [self as i32; MAX_BLOCKS]
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        std::hint::select_unpredictable(self < other, then, otherwise)
    }

    fn min(self, other: Self) -> Self {
        self.if_less(other, self, other)
    }

    fn max(self, other: Self) -> Self {
        other.if_less(self, self, other)
    }

    fn round(self) -> Self {
        // A sum of this size has no fractional bits. `round_ties_even` would be a library call on plain x86-64.
        const LARGE: f32 = (3 << 22) as f32;
        self + LARGE - LARGE
    }

    fn number_as_bits(self) -> Self {
        f32::from_bits(self as u32)
    }

    fn bits_as_number(self) -> Self {
        self.to_bits() as f32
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

/// Work that is generic over the number of blocks taken at once.
pub trait Job {
    /// Must be `#[inline(always)]`, like all that it calls with `V`, to be compiled for `V`'s instructions.
    fn run<V: Wide>(self);
}

pub fn run(level: Level, job: impl Job) {
    match level {
        // SAFETY: the level proves that the processor has AVX2.
        #[cfg(target_arch = "x86_64")]
        _ if level.has_avx2() => unsafe { avx2::run(job) },
        _ => job.run::<f32>(),
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Add, Div, Job, MAX_BLOCKS, Mul, Sub, Wide};
    use std::arch::x86_64::*;

    /// Private, so that only `run` puts it to use.
    #[derive(Clone, Copy)]
    struct Eight(__m256);

    #[target_feature(enable = "avx2")]
    pub fn run(job: impl Job) {
        job.run::<Eight>();
    }

    macro_rules! methods {
        ($(fn $name:ident($($parameters:tt)*) -> $result:ty = $body:expr;)*) => {$(
            #[inline(always)]
            fn $name($($parameters)*) -> $result {
                // SAFETY: `Eight` is only used under `run`, which needs AVX2. No intrinsic here touches memory.
                unsafe { $body }
            }
        )*};
    }

    macro_rules! operators {
        ($($operator:ident $name:ident $intrinsic:ident),*) => {$(
            impl $operator for Eight {
                type Output = Self;
                methods! { fn $name(self, other: Self) -> Self = Self($intrinsic(self.0, other.0)); }
            }

            impl $operator<f32> for Eight {
                type Output = Self;
                methods! { fn $name(self, other: f32) -> Self = Self($intrinsic(self.0, _mm256_set1_ps(other))); }
            }
        )*};
    }

    operators!(Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, Div div _mm256_div_ps);

    impl Wide for Eight {
        const BLOCKS: usize = 8;

        #[inline(never)]
        fn outlined<R>(work: impl FnOnce() -> R) -> R {
            #[target_feature(enable = "avx2")]
            fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `Eight` is only used under `run`, which needs AVX2.
            unsafe { with_avx2(work) }
        }

        methods! {
            fn splat(value: f32) -> Self = Self(_mm256_set1_ps(value));
            fn from_bits(words: &[u32; MAX_BLOCKS], shift: u32, mask: u32) -> Self = {
                let shifted = _mm256_srl_epi32(bytemuck::cast(*words), _mm_cvtsi32_si128(shift as i32));
                Self(_mm256_cvtepi32_ps(_mm256_and_si256(shifted, _mm256_set1_epi32(mask as i32))))
            };
            fn to_ints(self) -> [i32; MAX_BLOCKS] = bytemuck::cast(_mm256_cvttps_epi32(self.0));
            fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self =
                Self(_mm256_blendv_ps(otherwise.0, then.0, _mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)));
            fn min(self, other: Self) -> Self = Self(_mm256_min_ps(self.0, other.0));
            fn max(self, other: Self) -> Self = Self(_mm256_max_ps(self.0, other.0));
            fn number_as_bits(self) -> Self = Self(_mm256_castsi256_ps(_mm256_cvttps_epi32(self.0)));
            fn bits_as_number(self) -> Self = Self(_mm256_cvtepi32_ps(_mm256_castps_si256(self.0)));
            fn round(self) -> Self = Self(_mm256_round_ps::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(self.0));
        }
    }
}
