//! The decoder for LDR blocks with AVX2. Real pictures change mode from block to block, so tables take the place of
//! branches throughout. Texels go sixteen at a time, one channel to a vector.

mod endpoints;
mod sequence;
mod weights;

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice_mut};
use endpoints::EndpointTable;

use super::footprint::{Footprint, MAX_TEXELS, RUN};
use super::header::Header;
use super::sequence::SequenceValues;
use super::{BATCH, Block, DecodeMode, Tile, portable};
pub use weights::RunTaps;

/// A vector of weights for each run, every one as the bytes `64 - weight` and `weight`.
type WeightPlane = [__m256i; MAX_TEXELS / RUN];

/// One block on its way through the stages.
struct BlockState<'a> {
    /// `None` leaves the block to the portable decoder.
    header: Option<Header<'a>>,
    colors: SequenceValues,
    weights: SequenceValues,
    palette: EndpointTable,
}

/// Decoding a block is one long chain of dependent instructions. Taking a batch through it stage by stage lets the
/// processor overlap the chains.
pub struct BatchDecoder<'a> {
    footprint: &'a Footprint,
    output: DecodeMode,
    slots: [BlockState<'a>; BATCH],
    planes: [WeightPlane; 2],
    /// Whether `pext` and `pdep` are worth using.
    fast_bit_moves: bool,
}

impl<'a> BatchDecoder<'a> {
    #[inline(always)]
    pub fn new(footprint: &'a Footprint, output: DecodeMode) -> Self {
        Self {
            footprint,
            output,
            slots: [const { BlockState { header: None, colors: [0; _], weights: [0; _], palette: EndpointTable::BLACK } };
                _],
            planes: bytemuck::Zeroable::zeroed(),
            fast_bit_moves: sequence::has_fast_bit_moves(),
        }
    }

    /// Does all the work that does not depend on the texel, for up to [`BATCH`] blocks.
    #[inline(never)]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    pub fn prepare(&mut self, blocks: &[Block]) {
        let slots = &mut self.slots[..blocks.len()];
        for (slot, block) in slots.iter_mut().zip(blocks) {
            slot.header = Header::parse(u128::from_le_bytes(*block), self.footprint).filter(|header| !header.has_hdr());
        }
        for BlockState { header, colors, weights, .. } in slots.iter_mut() {
            let Some(header) = header else { continue };
            if self.fast_bit_moves {
                sequence::read::<2>(header.colors, colors);
                sequence::read::<4>(header.weights, weights);
            } else {
                sequence::read_slowly(header.colors, colors);
                sequence::read_slowly(header.weights, weights);
            }
        }
        for BlockState { header, colors, weights, palette } in slots {
            let Some(header) = header else { continue };
            *palette = EndpointTable::new(header, colors);
            weights::unquantize(header, weights);
        }
    }

    /// `block` is the one at `index` in the batch last prepared.
    #[inline]
    #[target_feature(enable = "avx2,f16c,bmi1,bmi2,lzcnt")]
    pub fn paint(&mut self, index: usize, block: &Block, tile: &mut Tile) {
        let output = self.output;
        let BlockState { header: Some(header), weights, palette, .. } = &self.slots[index] else {
            return portable::decode_block(block, self.footprint, output, tile);
        };
        weights::infill(header, weights, &mut self.planes);
        let planes: [_; 4] =
            std::array::from_fn(|channel| &self.planes[usize::from(channel == header.second_plane_channel)]);
        let sums = |run: usize| {
            let [red, green, blue, alpha] = palette.endpoints(header.pattern, run);
            let sum = |ends, channel: usize| _mm256_maddubs_epi16(ends, planes[channel][run]);
            [sum(red, 0), sum(green, 1), sum(blue, 2), sum(alpha, 3)]
        };
        let runs = 0..header.infill.taps.len().div_ceil(RUN).min(MAX_TEXELS / RUN);
        if output == DecodeMode::Half {
            for (run, texels) in runs.zip(cast_slice_mut(tile.halves())) {
                let [red, green, blue, alpha] = sums(run);
                *texels = interleave_halves([half(red), half(green), half(blue), half(alpha)]);
            }
        } else {
            let byte = |sum| if output == DecodeMode::Srgb8 { rounded(sum) } else { unorm8(sum) };
            for (run, texels) in runs.zip(cast_slice_mut(tile.bytes())) {
                let [red, green, blue, alpha] = sums(run);
                *texels = interleave_bytes([byte(red), byte(green), byte(blue), byte(alpha)]);
            }
        }
    }
}

/// `(sum + 32) >> 6`
#[inline]
#[target_feature(enable = "avx2")]
fn rounded(sum: __m256i) -> __m256i {
    _mm256_mulhrs_epi16(sum, _mm256_set1_epi16(1 << 9))
}

#[inline]
#[target_feature(enable = "avx2")]
fn unorm16(sum: __m256i) -> __m256i {
    _mm256_add_epi16(_mm256_slli_epi16::<2>(sum), rounded(sum))
}

#[inline]
#[target_feature(enable = "avx2")]
fn unorm8(sum: __m256i) -> __m256i {
    const DROPPED: [[u8; 16]; 2] = [[0, 3, 7, 7, 15, 15, 15, 15, 31, 31, 31, 31, 31, 31, 31, 31]; 2];
    // A half float keeps 11 bits, so it drops as many low bits as the value has above those.
    let value = unorm16(sum);
    let by_top_nibble = _mm256_shuffle_epi8(cast(DROPPED), _mm256_srli_epi16::<12>(value));
    let kept = _mm256_andnot_si256(_mm256_or_si256(by_top_nibble, _mm256_srli_epi16::<11>(value)), value);
    _mm256_avg_epu16(_mm256_mulhi_epu16(kept, _mm256_set1_epi16(2 * 255)), _mm256_setzero_si256())
}

#[inline]
#[target_feature(enable = "avx2,f16c")]
fn half(sum: __m256i) -> __m256i {
    let value = unorm16(sum);
    let convert = |eight| {
        let scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(_mm256_cvtepu16_epi32(eight)), _mm256_set1_ps(1.0 / 65536.0));
        _mm256_cvtps_ph::<_MM_FROUND_TO_ZERO>(scaled)
    };
    let halves =
        _mm256_set_m128i(convert(_mm256_extracti128_si256::<1>(value)), convert(_mm256_castsi256_si128(value)));
    // 65535 came out as the half float just under one.
    _mm256_sub_epi16(halves, _mm256_cmpeq_epi16(value, _mm256_set1_epi16(-1)))
}

/// Undoes the way that unpacking instructions work within each half of a vector.
#[inline]
#[target_feature(enable = "avx2")]
fn in_order(low: __m256i, high: __m256i) -> [__m256i; 2] {
    [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn interleave_bytes([red, green, blue, alpha]: [__m256i; 4]) -> [__m256i; 2] {
    let red_green = _mm256_or_si256(red, _mm256_slli_epi16::<8>(green));
    let blue_alpha = _mm256_or_si256(blue, _mm256_slli_epi16::<8>(alpha));
    in_order(_mm256_unpacklo_epi16(red_green, blue_alpha), _mm256_unpackhi_epi16(red_green, blue_alpha))
}

#[inline]
#[target_feature(enable = "avx2")]
fn interleave_halves([red, green, blue, alpha]: [__m256i; 4]) -> [__m256i; 4] {
    let join = |left, right| in_order(_mm256_unpacklo_epi32(left, right), _mm256_unpackhi_epi32(left, right));
    let [first, third] = join(_mm256_unpacklo_epi16(red, green), _mm256_unpacklo_epi16(blue, alpha));
    let [second, fourth] = join(_mm256_unpackhi_epi16(red, green), _mm256_unpackhi_epi16(blue, alpha));
    [first, second, third, fourth]
}

#[cfg(test)]
mod tests {
    use super::super::color::{half_of_unorm16, unorm8_of_unorm16, unorm16_of_sum};
    use super::*;
    use tepui_base::simd::SimdLevel;

    #[test]
    fn every_sum_converts_as_on_the_portable_path() {
        for _ in SimdLevel::available().find(|level| level.has_avx2()).iter() {
            for sum in 0..=255 * 64 {
                // SAFETY: the processor has AVX2 and F16C.
                let both = unsafe { [unorm8(_mm256_set1_epi16(sum)), half(_mm256_set1_epi16(sum))] };
                let value = unorm16_of_sum(sum as u32);
                let expected = [[unorm8_of_unorm16(value).into(); 16], [half_of_unorm16(value); 16]];
                assert_eq!(cast::<_, [[u16; 16]; 2]>(both), expected, "{sum}");
            }
        }
    }
}
