//! Keeps the optimiser from trading cheap instructions for dearer ones that give the same result.

use std::arch::asm;
use std::arch::x86_64::__m128i;

/// Emits nothing, but hides where the vector came from.
#[inline(always)]
pub fn opaque(mut vector: __m128i) -> __m128i {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {0} */", inout(xmm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
    vector
}
