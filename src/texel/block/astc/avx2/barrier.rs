//! Keeps the optimiser from trading cheap instructions for dearer ones that give the same result.

use std::arch::asm;
use std::arch::x86_64::{__m128i, __m256i};

/// Emits nothing, but hides where the vector came from.
#[inline(always)]
pub fn opaque(mut vector: __m128i) -> __m128i {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {0} */", inout(xmm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
}

/// `_mm_mulhi_epu16`, which the optimiser widens to 32 bits when one factor is the same throughout a loop.
#[inline]
#[target_feature(enable = "avx2")]
pub fn high_product_128(mut left: __m128i, right: __m128i) -> __m128i {
    // SAFETY: the instruction is AVX's, and touches only its registers.
    unsafe {
        asm!(
            "vpmulhuw {0}, {0}, {1}",
            inout(xmm_reg) left,
            in(xmm_reg) right,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    left
}

/// The same for `_mm256_mulhi_epu16`.
#[inline]
#[target_feature(enable = "avx2")]
pub fn high_product_256(mut left: __m256i, right: __m256i) -> __m256i {
    // SAFETY: the instruction is AVX2's, and touches only its registers.
    unsafe {
        asm!(
            "vpmulhuw {0}, {0}, {1}",
            inout(ymm_reg) left,
            in(ymm_reg) right,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    left
}
