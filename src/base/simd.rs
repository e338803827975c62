//! The choice of vector instructions, made once at run time.

use once_cell::sync::Lazy;

/// A set of vector instructions. Kernels give the same bytes at every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Portable,
    Avx2,
    Avx512,
}

/// A set of instructions that this processor has. One can be made only by detection, so kernels may rely on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SimdLevel(Tier);

impl SimdLevel {
    pub const PORTABLE: Self = Self(Tier::Portable);

    /// The best level that the processor has, or the lower one that `TEPUI_SIMD` names.
    pub fn current() -> Self {
        static CURRENT: Lazy<SimdLevel> = Lazy::new(|| {
            let best = SimdLevel(best_tier());
            let Some(wanted) = crate::env::text("TEPUI_SIMD") else {
                return best;
            };
            SimdLevel::available().find(|level| level.name() == wanted).unwrap_or_else(|| {
                let names: Vec<_> = SimdLevel::available().map(SimdLevel::name).collect();
                log::warn!("TEPUI_SIMD is {wanted:?}, but this processor offers {}", names.join(", "));
                best
            })
        });
        *CURRENT
    }

    /// Every level that this processor runs, the portable one first.
    pub fn available() -> impl Iterator<Item = Self> {
        let best = best_tier();
        [Tier::Portable, Tier::Avx2, Tier::Avx512].into_iter().filter(move |tier| *tier <= best).map(Self)
    }

    pub const fn name(self) -> &'static str {
        match self.0 {
            Tier::Portable => "portable",
            Tier::Avx2 => "avx2",
            Tier::Avx512 => "avx512",
        }
    }

    /// How many 32-bit lanes a vector has.
    pub const fn lanes(self) -> usize {
        4 << self.0 as usize
    }

    /// AVX2, FMA, F16C, BMI1, BMI2, LZCNT and POPCNT.
    pub fn has_avx2(self) -> bool {
        self.0 >= Tier::Avx2
    }

    /// All of `has_avx2`, with AVX-512 F, BW, DQ, VL, VBMI and VBMI2.
    pub fn has_avx512(self) -> bool {
        self.0 >= Tier::Avx512
    }

    /// Runs `kernel` compiled for this level. Only code that is inlined into it gains, so mark the closure and what it
    /// calls `#[inline(always)]`.
    #[inline]
    pub fn vectorize<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        match self.0 {
            Tier::Avx512 => return crate::vector::x86::with_avx512(self, kernel),
            Tier::Avx2 => return crate::vector::x86::with_avx2(self, kernel),
            Tier::Portable => {}
        }
        kernel()
    }
}

fn best_tier() -> Tier {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! detected {
            ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
        }
        if detected!("avx2", "fma", "f16c", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let wide = detected!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi", "avx512vbmi2");
            return if wide { Tier::Avx512 } else { Tier::Avx2 };
        }
    }
    Tier::Portable
}
