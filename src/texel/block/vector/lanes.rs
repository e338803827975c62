//! Vectors that hold one block in each 128-bit lane. No operation but loading and storing crosses lanes, so a decoder
//! reads as if it worked on one block of 16 bytes or eight 16-bit words. They share no operation with
//! [`tepui_base::vector`], whose lanes are 32-bit words that each belong to another texel.

use bytemuck::Pod;
use std::arch::x86_64::*;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::x86::{with_avx2, with_avx512};

/// The most blocks that an implementation holds.
pub const MAX_BLOCKS: usize = 4;

/// A control byte for which `shuffle` gives zero.
pub const ZERO: u8 = 0x80;

/// The numbers in the methods' names are the widths of the elements.
pub trait Lanes: Pod {
    const BLOCKS: usize;

    /// Each lane from `lane(its number)`.
    fn from_lanes(lane: impl Fn(usize) -> [u8; 16]) -> Self;
    /// The same 16 bytes in each lane.
    fn constant(lane: impl Pod) -> Self;
    /// `BLOCKS` blocks of eight bytes, each in the low half of its lane.
    fn load_halves(blocks: &[u8]) -> Self;
    /// The lanes of `self` and `other` in turn.
    fn zip_lanes(self, other: Self) -> [Self; 2];

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// Clears the bits that are set in `other`.
    fn without(self, other: Self) -> Self;
    /// The bytes of `self` that `control` names.
    fn shuffle(self, control: Self) -> Self;
    /// Takes `then` for the bytes of `self` whose top bit is set.
    fn select(self, then: Self, otherwise: Self) -> Self;
    /// Whether any byte's top bit is set.
    fn any(self) -> bool;

    fn add8(self, other: Self) -> Self;
    fn sub8(self, other: Self) -> Self;
    fn add16(self, other: Self) -> Self;
    fn sub16(self, other: Self) -> Self;
    fn mul16(self, other: Self) -> Self;
    /// The high half of the unsigned product.
    fn mul_high16(self, other: Self) -> Self;
    /// The signed product over 2^15, rounding halves up.
    fn mul_fraction16(self, other: Self) -> Self;
    /// Multiplies unsigned by signed bytes and adds each pair.
    fn dot8(self, other: Self) -> Self;
    /// The sum of each eight bytes.
    fn sum8(self) -> Self;
    fn abs16(self) -> Self;
    /// Multiplies by the sign of `other`: -1, 0 or 1.
    fn with_sign16(self, other: Self) -> Self;
    fn min16(self, other: Self) -> Self;
    fn max16(self, other: Self) -> Self;
    fn min_unsigned16(self, other: Self) -> Self;

    fn shl16(self, count: i32) -> Self;
    fn shr16(self, count: i32) -> Self;
    fn shr_signed16(self, count: i32) -> Self;
    fn shr_each32(self, counts: Self) -> Self;

    fn equal8(self, other: Self) -> Self;
    fn equal16(self, other: Self) -> Self;
    fn greater16(self, other: Self) -> Self;
    fn greater32(self, other: Self) -> Self;

    /// The words of `self` and then of `other`, clamped to unsigned bytes.
    fn pack(self, other: Self) -> Self;
    /// The elements of `self` and `other` in turn.
    fn zip8(self, other: Self) -> [Self; 2];
    fn zip16(self, other: Self) -> [Self; 2];
    fn zip32(self, other: Self) -> [Self; 2];

    #[inline(always)]
    fn splat8(value: u8) -> Self {
        Self::constant([value; 16])
    }

    #[inline(always)]
    fn splat16(value: u16) -> Self {
        Self::constant([value; 8])
    }

    /// Sixteen bytes from each block's row of a table.
    #[inline(always)]
    fn gather<R, T: Pod>(rows: [&R; MAX_BLOCKS], field: impl Fn(&R) -> T) -> Self {
        Self::from_lanes(|lane| bytemuck::cast(field(rows[lane])))
    }

    /// All ones for each byte that has its bit of `bits` set.
    #[inline(always)]
    fn test8(self, bits: Self) -> Self {
        self.and(bits).equal8(bits)
    }
}

/// Work that is generic over the width of the vectors.
pub trait LanesKernel {
    /// Must be `#[inline(always)]`, like all that it calls with `V`, to be compiled for `V`'s instructions.
    fn run<V: Lanes>(self);
}

/// How many blocks `run` takes at once, or `None` if the level has no vectors.
pub fn blocks_at_once(level: SimdLevel) -> Option<usize> {
    level.has_avx2().then_some(if level.has_avx512() { Avx512::BLOCKS } else { Avx2::BLOCKS })
}

pub fn run(level: SimdLevel, job: impl LanesKernel) {
    if level.has_avx512() {
        with_avx512(
            level,
            #[inline(always)]
            || job.run::<Avx512>(),
        );
    } else {
        with_avx2(
            level,
            #[inline(always)]
            || job.run::<Avx2>(),
        );
    }
}

/// Declares a vector type. It stays private, so that only `run` puts it to use.
macro_rules! vector {
    ($name:ident($register:ty)) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        struct $name($register);
        // SAFETY: the type is a register of integers, for which any bits are valid.
        unsafe impl bytemuck::Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl Pod for $name {}
    };
}

macro_rules! methods {
    ($(fn $name:ident($($parameters:tt)*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) -> $result {
            // SAFETY: the type is only used under `run`, which checks for its instructions. None touches memory.
            unsafe { $body }
        }
    )*};
}

/// Methods that are one instruction on two vectors, two such instructions, or one on a vector and a count.
macro_rules! plain_methods {
    (binary: $($binary:ident = $intrinsic:ident),*; zip: $($zip:ident = $low:ident $high:ident),*;
     shift: $($shift:ident = $by:ident),*;) => {
        methods! {
            $(fn $binary(self, other: Self) -> Self = Self($intrinsic(self.0, other.0));)*
            $(fn $zip(self, other: Self) -> [Self; 2] = [Self($low(self.0, other.0)), Self($high(self.0, other.0))];)*
            $(fn $shift(self, count: i32) -> Self = Self($by(self.0, _mm_cvtsi32_si128(count)));)*
        }
    };
}

vector!(Avx2(__m256i));

impl Lanes for Avx2 {
    const BLOCKS: usize = 2;

    plain_methods! {
        binary: and = _mm256_and_si256, or = _mm256_or_si256, xor = _mm256_xor_si256, shuffle = _mm256_shuffle_epi8,
            add8 = _mm256_add_epi8, sub8 = _mm256_sub_epi8, add16 = _mm256_add_epi16, sub16 = _mm256_sub_epi16,
            mul16 = _mm256_mullo_epi16, mul_high16 = _mm256_mulhi_epu16, mul_fraction16 = _mm256_mulhrs_epi16,
            dot8 = _mm256_maddubs_epi16, with_sign16 = _mm256_sign_epi16, min16 = _mm256_min_epi16,
            max16 = _mm256_max_epi16, min_unsigned16 = _mm256_min_epu16, shr_each32 = _mm256_srlv_epi32,
            equal8 = _mm256_cmpeq_epi8, equal16 = _mm256_cmpeq_epi16, greater16 = _mm256_cmpgt_epi16,
            greater32 = _mm256_cmpgt_epi32, pack = _mm256_packus_epi16;
        zip: zip8 = _mm256_unpacklo_epi8 _mm256_unpackhi_epi8, zip16 = _mm256_unpacklo_epi16 _mm256_unpackhi_epi16,
            zip32 = _mm256_unpacklo_epi32 _mm256_unpackhi_epi32;
        shift: shl16 = _mm256_sll_epi16, shr16 = _mm256_srl_epi16, shr_signed16 = _mm256_sra_epi16;
    }

    methods! {
        fn from_lanes(lane: impl Fn(usize) -> [u8; 16]) -> Self =
            Self(_mm256_set_m128i(bytemuck::cast(lane(1)), bytemuck::cast(lane(0))));
        fn constant(lane: impl Pod) -> Self = Self(_mm256_broadcastsi128_si256(bytemuck::cast(lane)));
        fn load_halves(blocks: &[u8]) -> Self =
            Self(_mm256_permute4x64_epi64::<0x50>(_mm256_castsi128_si256(bytemuck::pod_read_unaligned(blocks))));
        fn zip_lanes(self, other: Self) -> [Self; 2] = [
            Self(_mm256_permute2x128_si256::<0x20>(self.0, other.0)),
            Self(_mm256_permute2x128_si256::<0x31>(self.0, other.0)),
        ];
        fn without(self, other: Self) -> Self = Self(_mm256_andnot_si256(other.0, self.0));
        fn select(self, then: Self, otherwise: Self) -> Self = Self(_mm256_blendv_epi8(otherwise.0, then.0, self.0));
        fn any(self) -> bool = _mm256_movemask_epi8(self.0) != 0;
        fn sum8(self) -> Self = Self(_mm256_sad_epu8(self.0, _mm256_setzero_si256()));
        fn abs16(self) -> Self = Self(_mm256_abs_epi16(self.0));
    }
}

vector!(Avx512(__m512i));

impl Lanes for Avx512 {
    const BLOCKS: usize = 4;

    plain_methods! {
        binary: and = _mm512_and_si512, or = _mm512_or_si512, xor = _mm512_xor_si512, shuffle = _mm512_shuffle_epi8,
            add8 = _mm512_add_epi8, sub8 = _mm512_sub_epi8, add16 = _mm512_add_epi16, sub16 = _mm512_sub_epi16,
            mul16 = _mm512_mullo_epi16, mul_high16 = _mm512_mulhi_epu16, mul_fraction16 = _mm512_mulhrs_epi16,
            dot8 = _mm512_maddubs_epi16, min16 = _mm512_min_epi16, max16 = _mm512_max_epi16,
            min_unsigned16 = _mm512_min_epu16, shr_each32 = _mm512_srlv_epi32, pack = _mm512_packus_epi16;
        zip: zip8 = _mm512_unpacklo_epi8 _mm512_unpackhi_epi8, zip16 = _mm512_unpacklo_epi16 _mm512_unpackhi_epi16,
            zip32 = _mm512_unpacklo_epi32 _mm512_unpackhi_epi32;
        shift: shl16 = _mm512_sll_epi16, shr16 = _mm512_srl_epi16, shr_signed16 = _mm512_sra_epi16;
    }

    methods! {
        fn from_lanes(lane: impl Fn(usize) -> [u8; 16]) -> Self = {
            let (low, high) = (Avx2::from_lanes(&lane), Avx2::from_lanes(|number| lane(number + 2)));
            Self(_mm512_inserti64x4::<1>(_mm512_castsi256_si512(low.0), high.0))
        };
        fn constant(lane: impl Pod) -> Self = Self(_mm512_broadcast_i32x4(bytemuck::cast(lane)));
        fn load_halves(blocks: &[u8]) -> Self = {
            let halves = _mm512_castsi256_si512(bytemuck::pod_read_unaligned(blocks));
            Self(_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 0, 1, 1, 2, 2, 3, 3), halves))
        };
        fn zip_lanes(self, other: Self) -> [Self; 2] = [
            Self(_mm512_permutex2var_epi64(self.0, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), other.0)),
            Self(_mm512_permutex2var_epi64(self.0, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), other.0)),
        ];
        fn without(self, other: Self) -> Self = Self(_mm512_andnot_si512(other.0, self.0));
        fn select(self, then: Self, otherwise: Self) -> Self =
            Self(_mm512_mask_blend_epi8(_mm512_movepi8_mask(self.0), otherwise.0, then.0));
        fn any(self) -> bool = _mm512_movepi8_mask(self.0) != 0;
        fn sum8(self) -> Self = Self(_mm512_sad_epu8(self.0, _mm512_setzero_si512()));
        fn abs16(self) -> Self = Self(_mm512_abs_epi16(self.0));
        fn with_sign16(self, other: Self) -> Self = {
            let kept = _mm512_maskz_mov_epi16(_mm512_test_epi16_mask(other.0, other.0), self.0);
            Self(_mm512_mask_sub_epi16(kept, _mm512_movepi16_mask(other.0), _mm512_setzero_si512(), kept))
        };
        fn equal8(self, other: Self) -> Self = Self(_mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self.0, other.0)));
        fn equal16(self, other: Self) -> Self = Self(_mm512_movm_epi16(_mm512_cmpeq_epi16_mask(self.0, other.0)));
        fn greater16(self, other: Self) -> Self = Self(_mm512_movm_epi16(_mm512_cmpgt_epi16_mask(self.0, other.0)));
        fn greater32(self, other: Self) -> Self = Self(_mm512_movm_epi32(_mm512_cmpgt_epi32_mask(self.0, other.0)));
    }
}
