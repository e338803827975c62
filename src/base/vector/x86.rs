//! The AVX2 and AVX-512 vectors. Only `dispatch!` names them, and only for a processor that has the instructions.

#![allow(clippy::disallowed_types)]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use bytemuck::{bytes_of, must_cast as cast, pod_read_unaligned as read};

use super::Vector;
use crate::simd::SimdLevel;

#[inline]
pub fn with_avx2<R>(level: SimdLevel, kernel: impl FnOnce() -> R) -> R {
    assert!(level.has_avx2());
    // SAFETY: the level proves that the processor has these instructions.
    unsafe { in_avx2(kernel) }
}

#[inline]
pub fn with_avx512<R>(level: SimdLevel, kernel: impl FnOnce() -> R) -> R {
    assert!(level.has_avx512());
    // SAFETY: the level proves that the processor has these instructions.
    unsafe { in_avx512(kernel) }
}

#[inline(never)]
#[target_feature(enable = "avx2,fma,f16c,bmi1,bmi2,lzcnt,popcnt")]
fn in_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    align_frame();
    kernel()
}

#[inline(never)]
#[target_feature(enable = "avx2,fma,f16c,bmi1,bmi2,lzcnt,popcnt")]
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2")]
fn in_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    align_frame();
    kernel()
}

/// The compiler does not align a frame for the vectors that it spills, and reloading one that lies across two cache
/// lines stalls. It does so for a variable whose address is taken.
#[inline(always)]
fn align_frame() {
    std::hint::black_box(&mut MaybeUninit::<__m512i>::uninit());
}

/// Each row gives an operation's operands and its instructions. The registers are cast to whatever type those take.
macro_rules! instructions {
    ($($name:ident($a:ident $(, $operand:ident)*) = $result:expr;)*) => {
        $(#[inline(always)]
        fn $name(self $(, $operand: Self)*) -> Self {
            let ($a, $($operand),*) = (cast(self.0), $(cast($operand.0)),*);
            // SAFETY: a vector of this type exists only where the processor has its instructions.
            Self(cast(unsafe { $result }))
        })*
    };
}

#[derive(Clone, Copy)]
pub struct Avx2(pub(super) __m256i);

impl Vector for Avx2 {
    const LANES: usize = 8;

    instructions! {
        add(a, b) = _mm256_add_epi32(a, b);
        sub(a, b) = _mm256_sub_epi32(a, b);
        mul(a, b) = _mm256_mullo_epi32(a, b);
        and(a, b) = _mm256_and_si256(a, b);
        or(a, b) = _mm256_or_si256(a, b);
        xor(a, b) = _mm256_xor_si256(a, b);
        shl(a, b) = _mm256_sllv_epi32(a, b);
        shr(a, b) = _mm256_srlv_epi32(a, b);
        sar(a, b) = _mm256_srav_epi32(a, b);
        min(a, b) = _mm256_min_epi32(a, b);
        max(a, b) = _mm256_max_epi32(a, b);
        min_unsigned(a, b) = _mm256_min_epu32(a, b);
        select(mask, set, clear) = _mm256_blendv_ps(clear, set, mask);
        equal(a, b) = _mm256_cmpeq_epi32(a, b);
        greater(a, b) = _mm256_cmpgt_epi32(a, b);
        dot_halves(a, b) = _mm256_madd_epi16(a, b);
        permute_quads(a, lanes) = _mm256_permutevar_ps(a, lanes);
        join_halves(a, b) = _mm256_blend_epi16::<0xaa>(a, _mm256_slli_epi32::<16>(b));
        high_bytes(a) = _mm256_srli_epi16::<8>(a);
        sqrt(a) = _mm256_sqrt_ps(a);
        floor(a) = _mm256_cvtps_epi32(_mm256_floor_ps(a));
        fadd(a, b) = _mm256_add_ps(a, b);
        fsub(a, b) = _mm256_sub_ps(a, b);
        fmul(a, b) = _mm256_mul_ps(a, b);
        fdiv(a, b) = _mm256_div_ps(a, b);
        fmin(a, b) = _mm256_min_ps(a, b);
        fmax(a, b) = _mm256_max_ps(a, b);
        fless(a, b) = _mm256_cmp_ps::<_CMP_LT_OQ>(a, b);
        fequal(a, b) = _mm256_cmp_ps::<_CMP_EQ_OQ>(a, b);
        round(a) = _mm256_cvtps_epi32(a);
        to_float(a) = _mm256_cvtepi32_ps(a);
        widen_half(a) = _mm256_cvtph_ps(narrow_to_16(a));
        narrow_half(a) = _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(a));
    }

    #[inline(never)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        // SAFETY: see `instructions`.
        unsafe { in_avx2(work) }
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        // SAFETY: see `instructions`.
        Self(unsafe { _mm256_set1_epi32(bits as i32) })
    }

    #[inline(always)]
    fn load(bytes: &[u8], lane_bytes: usize) -> Self {
        // SAFETY: see `instructions`.
        Self(unsafe {
            match lane_bytes {
                1 => _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(read(&bytes[..8]))),
                2 => _mm256_cvtepu16_epi32(read(&bytes[..16])),
                _ => read(&bytes[..32]),
            }
        })
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], lane_bytes: usize) {
        // SAFETY: see `instructions`.
        unsafe {
            let halves = narrow_to_16(self.0);
            match lane_bytes {
                1 => bytes[..8].copy_from_slice(bytes_of(&_mm_cvtsi128_si64(_mm_packus_epi16(halves, halves)))),
                2 => bytes[..16].copy_from_slice(bytes_of(&halves)),
                _ => bytes[..32].copy_from_slice(bytes_of(&self.0)),
            }
        }
    }

    #[inline(always)]
    unsafe fn load_records<const N: usize>(image: &[u8], offsets: &[u32]) -> Self {
        // SAFETY: a reference can be read. A plain read would become an extraction from a vector, which costs more.
        let record =
            |index: usize| image.as_ptr().wrapping_add(unsafe { std::ptr::read_volatile(&offsets[index]) } as usize);
        // SAFETY: the caller vouches for every record.
        Self(unsafe {
            let word = |index: usize| record(index).cast::<i32>().read_unaligned();
            let pair = |index: usize| record(index).cast::<i64>().read_unaligned();
            match N {
                4 => _mm256_setr_epi32(word(0), word(1), word(2), word(3), word(4), word(5), word(6), word(7)),
                8 => _mm256_setr_epi64x(pair(0), pair(1), pair(2), pair(3)),
                _ => _mm256_loadu2_m128i(record(1).cast(), record(0).cast()),
            }
        })
    }

    #[inline(always)]
    unsafe fn gather(self, table: &[u32]) -> Self {
        // SAFETY: the caller vouches for every index.
        Self(unsafe { _mm256_i32gather_epi32::<4>(table.as_ptr().cast(), self.0) })
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: see `instructions`.
        unsafe { _mm256_movemask_ps(cast(self.0)) as u32 }
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let (a, b) = (cast(self.0), cast(next.0));
        // SAFETY: see `instructions`.
        unsafe {
            let even = _mm256_permute4x64_epi64::<0b11_01_10_00>(cast(_mm256_shuffle_ps::<0b10_00_10_00>(a, b)));
            let odd = _mm256_permute4x64_epi64::<0b11_01_10_00>(cast(_mm256_shuffle_ps::<0b11_01_11_01>(a, b)));
            [Self(even), Self(odd)]
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn narrow_to_16(lanes: __m256i) -> __m128i {
    _mm_packus_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes))
}

#[derive(Clone, Copy)]
pub struct Avx512(pub(super) __m512i);

impl Vector for Avx512 {
    const LANES: usize = 16;

    instructions! {
        add(a, b) = _mm512_add_epi32(a, b);
        sub(a, b) = _mm512_sub_epi32(a, b);
        mul(a, b) = _mm512_mullo_epi32(a, b);
        and(a, b) = _mm512_and_si512(a, b);
        or(a, b) = _mm512_or_si512(a, b);
        xor(a, b) = _mm512_xor_si512(a, b);
        shl(a, b) = _mm512_sllv_epi32(a, b);
        shr(a, b) = _mm512_srlv_epi32(a, b);
        sar(a, b) = _mm512_srav_epi32(a, b);
        min(a, b) = _mm512_min_epi32(a, b);
        max(a, b) = _mm512_max_epi32(a, b);
        min_unsigned(a, b) = _mm512_min_epu32(a, b);
        select(mask, set, clear) = _mm512_mask_blend_epi32(_mm512_movepi32_mask(mask), clear, set);
        equal(a, b) = _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b));
        greater(a, b) = _mm512_movm_epi32(_mm512_cmpgt_epi32_mask(a, b));
        dot_halves(a, b) = _mm512_madd_epi16(a, b);
        permute_quads(a, lanes) = _mm512_permutevar_ps(a, lanes);
        join_halves(a, b) = _mm512_mask_blend_epi16(0xaaaa_aaaa, a, _mm512_slli_epi32::<16>(b));
        high_bytes(a) = _mm512_srli_epi16::<8>(a);
        sqrt(a) = _mm512_sqrt_ps(a);
        floor(a) = _mm512_cvt_roundps_epi32::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(a);
        fadd(a, b) = _mm512_add_ps(a, b);
        fsub(a, b) = _mm512_sub_ps(a, b);
        fmul(a, b) = _mm512_mul_ps(a, b);
        fdiv(a, b) = _mm512_div_ps(a, b);
        fmin(a, b) = _mm512_min_ps(a, b);
        fmax(a, b) = _mm512_max_ps(a, b);
        fless(a, b) = _mm512_movm_epi32(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(a, b));
        fequal(a, b) = _mm512_movm_epi32(_mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a, b));
        round(a) = _mm512_cvtps_epi32(a);
        to_float(a) = _mm512_cvtepi32_ps(a);
        widen_half(a) = _mm512_cvtph_ps(_mm512_cvtepi32_epi16(a));
        narrow_half(a) = _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(a));
    }

    #[inline(never)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        // SAFETY: see `instructions`.
        unsafe { in_avx512(work) }
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        // SAFETY: see `instructions`.
        Self(unsafe { _mm512_set1_epi32(bits as i32) })
    }

    #[inline(always)]
    fn load(bytes: &[u8], lane_bytes: usize) -> Self {
        // SAFETY: see `instructions`.
        Self(unsafe {
            match lane_bytes {
                1 => _mm512_cvtepu8_epi32(read(&bytes[..16])),
                2 => _mm512_cvtepu16_epi32(read(&bytes[..32])),
                _ => read(&bytes[..64]),
            }
        })
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], lane_bytes: usize) {
        // SAFETY: see `instructions`.
        unsafe {
            match lane_bytes {
                1 => bytes[..16].copy_from_slice(bytes_of(&_mm512_cvtepi32_epi8(self.0))),
                2 => bytes[..32].copy_from_slice(bytes_of(&_mm512_cvtepi32_epi16(self.0))),
                _ => bytes[..64].copy_from_slice(bytes_of(&self.0)),
            }
        }
    }

    #[inline(always)]
    unsafe fn gather(self, table: &[u32]) -> Self {
        // SAFETY: the caller vouches for every index.
        Self(unsafe { _mm512_i32gather_epi32::<4>(self.0, table.as_ptr().cast()) })
    }

    #[inline(always)]
    unsafe fn load_records<const N: usize>(image: &[u8], offsets: &[u32]) -> Self {
        // SAFETY: the caller vouches for every record.
        Self(unsafe {
            let (low, high) =
                (Avx2::load_records::<N>(image, offsets), Avx2::load_records::<N>(image, &offsets[32 / N..]));
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low.0), high.0)
        })
    }

    #[inline(always)]
    fn widen_halves(self) -> [Self; 2] {
        const LOW_THEN_HIGH: [u16; 32] = {
            let (mut places, mut index) = ([0; 32], 0);
            while index < 32 {
                places[index] = (index % 16 * 2 + index / 16) as u16;
                index += 1;
            }
            places
        };
        // SAFETY: see `instructions`.
        unsafe {
            let sorted = _mm512_permutexvar_epi16(cast(LOW_THEN_HIGH), self.0);
            let (low, high) = (_mm512_castsi512_si256(sorted), _mm512_extracti64x4_epi64::<1>(sorted));
            [Self(cast(_mm512_cvtph_ps(low))), Self(cast(_mm512_cvtph_ps(high)))]
        }
    }

    /// Eight permutes of 32 entries, and a choice by each of the three high bits, take half the time of a gather.
    #[inline(always)]
    fn look_up_byte(self, table: &[u32; 256]) -> Self {
        let mut found = [self; 8];
        for (found, [low, high]) in found.iter_mut().zip(cast::<_, [[__m512i; 2]; 8]>(*table)) {
            // SAFETY: see `instructions`.
            *found = Self(unsafe { _mm512_permutex2var_epi32(low, self.0, high) });
        }
        for (bit, choices) in [(5, 4), (6, 2), (7, 1)] {
            let set = self.shl(Self::splat(31 - bit));
            for choice in 0..choices {
                found[choice] = set.select(found[2 * choice + 1], found[2 * choice]);
            }
        }
        found[0]
    }

    #[inline(always)]
    fn from_signs(signs: u32) -> Self {
        // SAFETY: see `instructions`.
        Self(unsafe { _mm512_movm_epi32(signs as u16) })
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        // SAFETY: see `instructions`.
        unsafe { _mm512_movepi32_mask(self.0).into() }
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let even = Self(cast([0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30_u32]));
        let odd = even.add(Self::splat(1));
        // SAFETY: see `instructions`.
        unsafe {
            [
                Self(_mm512_permutex2var_epi32(self.0, even.0, next.0)),
                Self(_mm512_permutex2var_epi32(self.0, odd.0, next.0)),
            ]
        }
    }
}
