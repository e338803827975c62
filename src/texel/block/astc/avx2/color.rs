//! From weighted sums of endpoints, one channel to a vector, to texels.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::barrier::{high_product_256, opaque};

/// `(sum + 32) >> 6`
#[inline]
#[target_feature(enable = "avx2")]
pub fn rounded(sum: __m256i) -> __m256i {
    _mm256_mulhrs_epi16(sum, _mm256_set1_epi16(1 << 9))
}

#[inline]
#[target_feature(enable = "avx2")]
fn unorm16(sum: __m256i) -> __m256i {
    _mm256_add_epi16(_mm256_slli_epi16::<2>(sum), rounded(sum))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn unorm8(sum: __m256i) -> __m256i {
    const DROPPED: [[u8; 16]; 2] = [[0, 3, 7, 7, 15, 15, 15, 15, 31, 31, 31, 31, 31, 31, 31, 31]; 2];
    // A half float keeps 11 bits, so it drops as many low bits as the value has above those.
    let value = unorm16(sum);
    let by_top_nibble = _mm256_shuffle_epi8(cast(DROPPED), _mm256_srli_epi16::<12>(value));
    let kept = _mm256_andnot_si256(_mm256_or_si256(by_top_nibble, _mm256_srli_epi16::<11>(value)), value);
    _mm256_avg_epu16(high_product_256(kept, _mm256_set1_epi16(2 * 255)), _mm256_setzero_si256())
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn half(sum: __m256i) -> __m256i {
    let value = unorm16(sum);
    // The half float is bits 13 to 28 of the value as a float, whose exponent is 128 more.
    let bits = |words| _mm256_castps_si256(_mm256_cvtepi32_ps(words));
    let even = _mm256_srli_epi32::<13>(bits(_mm256_and_si256(value, _mm256_set1_epi32(0xFFFF))));
    let odd = _mm256_slli_epi32::<3>(bits(_mm256_srli_epi32::<16>(value)));
    let halves = _mm256_blend_epi16::<0xAA>(even, odd);
    // 65535 came out as the half float just under one.
    _mm256_sub_epi16(halves, _mm256_cmpeq_epi16(value, _mm256_set1_epi16(-1)))
}

/// Undoes the way that unpacking instructions work within each half of a vector.
#[inline]
#[target_feature(enable = "avx2")]
fn in_order(low: __m256i, high: __m256i) -> [__m128i; 4] {
    let [[first, third], [second, fourth]] = cast([low, high]);
    [opaque(first), opaque(second), opaque(third), opaque(fourth)]
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn interleave_bytes([red, green, blue, alpha]: [__m256i; 4]) -> [__m128i; 4] {
    let red_green = _mm256_or_si256(red, _mm256_slli_epi16::<8>(green));
    let blue_alpha = _mm256_or_si256(blue, _mm256_slli_epi16::<8>(alpha));
    in_order(_mm256_unpacklo_epi16(red_green, blue_alpha), _mm256_unpackhi_epi16(red_green, blue_alpha))
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn interleave_halves([red, green, blue, alpha]: [__m256i; 4]) -> [[__m128i; 2]; 4] {
    let join = |left, right| cast(in_order(_mm256_unpacklo_epi32(left, right), _mm256_unpackhi_epi32(left, right)));
    let [first, third]: [_; 2] = join(_mm256_unpacklo_epi16(red, green), _mm256_unpacklo_epi16(blue, alpha));
    let [second, fourth] = join(_mm256_unpackhi_epi16(red, green), _mm256_unpackhi_epi16(blue, alpha));
    [first, second, third, fourth]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::astc::color::{half_of_unorm16, unorm8_of_unorm16, unorm16_of_sum};
    use tepui_base::simd::SimdLevel;

    #[test]
    fn every_sum_converts_as_on_the_portable_path() {
        for _ in SimdLevel::available().find(|level| level.has_avx2()).iter() {
            for sum in 0..=255 * 64 {
                // SAFETY: the processor has AVX2.
                let both = unsafe { [unorm8(_mm256_set1_epi16(sum)), half(_mm256_set1_epi16(sum))] };
                let value = unorm16_of_sum(sum as u32);
                let expected = [[unorm8_of_unorm16(value).into(); 16], [half_of_unorm16(value); 16]];
                assert_eq!(cast::<_, [[u16; 16]; 2]>(both), expected, "{sum}");
            }
        }
    }
}
