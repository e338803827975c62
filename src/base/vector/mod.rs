//! Vectors of 32-bit lanes, so that a kernel is written once and compiled for each instruction set.
//!
//! Every operation gives the same bits on every set; none is fused or approximate. A kernel is a function generic over
//! [`Vector`], run through [`dispatch`]. It and all it calls must be `#[inline(always)]`, or it loses the instructions.

#[cfg(target_arch = "x86_64")]
mod doubled;
mod portable;
mod quads;
mod register;
mod typed;
#[cfg(target_arch = "x86_64")]
#[doc(hidden)]
pub mod x86;

#[cfg(target_arch = "x86_64")]
pub use doubled::Doubled;
pub use portable::Portable;
pub use quads::QuadVector;
pub use register::{MAX_LANES, Vector};
pub use typed::{Float, Int};

/// Calls `kernel::<V>(arguments)` with the vector of a [`SimdLevel`](crate::simd::SimdLevel). Nothing else may name the x86
/// vectors, as `clippy.toml` enforces: their safety rests on the check made here. With `doubled` before the kernel, they
/// are two registers wide.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, doubled $($kernel:ident)::+ ($($argument:expr),* $(,)?)) => {
        $crate::vector::dispatch!(@with Doubled, $level, $($kernel)::+($($argument),*))
    };
    ($level:expr, $($kernel:ident)::+ ($($argument:expr),* $(,)?)) => {
        $crate::vector::dispatch!(@with Single, $level, $($kernel)::+($($argument),*))
    };
    (@with $width:ident, $level:expr, $($kernel:ident)::+ ($($argument:expr),*)) => {{
        let _level: $crate::simd::SimdLevel = $level;
        #[allow(clippy::disallowed_types)]
        match () {
            #[cfg(target_arch = "x86_64")]
            () if _level.has_avx512() => $crate::vector::x86::with_avx512(
                _level,
                #[inline(always)]
                || $($kernel)::+::<$crate::vector::$width<$crate::vector::x86::Avx512>>($($argument),*),
            ),
            #[cfg(target_arch = "x86_64")]
            () if _level.has_avx2() => $crate::vector::x86::with_avx2(
                _level,
                #[inline(always)]
                || $($kernel)::+::<$crate::vector::$width<$crate::vector::x86::Avx2>>($($argument),*),
            ),
            () => <$crate::vector::Portable as $crate::vector::Vector>::outlined(
                #[inline(always)]
                || $($kernel)::+::<$crate::vector::Portable>($($argument),*),
            ),
        }
    }};
}
pub use dispatch;

#[cfg(target_arch = "x86_64")]
pub type Single<V> = V;

/// Hints that the byte at an offset will be read in a while. It need not exist.
#[inline(always)]
pub fn prefetch(bytes: &[u8], offset: usize) {
    let _address = bytes.as_ptr().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
