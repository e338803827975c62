//! The ten LDR endpoint modes as one formula, with a row of constants for each.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::barrier::opaque;
use crate::block::astc::endpoints::value_count;
use crate::block::astc::footprint::PartitionPattern;
use crate::block::astc::header::Header;
use crate::block::astc::sequence::SequenceValues;

/// Where one channel of one endpoint comes from. The numbers are positions among the partition's values.
#[derive(Clone, Copy)]
enum EndpointSource {
    Opaque,
    Direct(u16),
    /// The first value, times the second over 256.
    Scaled(u16, u16),
    /// This value's top seven bits, under the top bit of the next.
    Base(u16),
    /// `Base`, plus the signed middle six bits of the next value.
    BasePlusOffset(u16),
    /// Value 0's top six bits, under the top two of value 1.
    Luminance,
    /// `Luminance`, plus the low six bits of value 1.
    LuminancePlusOffset,
}

/// The lanes are the two ends of red, then of green, blue and alpha. With `a` and `b` the values that `pick_a` and
/// `pick_b` shuffle into a lane, it becomes
/// `((a * (factor | b & scale_mask) >> 8 | fixed) + (b & added_mask)) + (b * offset_factor >> 10)`.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Formula {
    pick_a: [u16; 8],
    pick_b: [u16; 8],
    factor: [u16; 8],
    scale_mask: [u16; 8],
    fixed: [u16; 8],
    added_mask: [u16; 8],
    offset_factor: [u16; 8],
    /// Sums to the second end's brightness less the first's, in the modes that have blue contraction.
    rise: [i16; 8],
}

impl Formula {
    const fn new(mode: usize) -> Self {
        use EndpointSource::*;
        const fn direct(first: u16) -> [EndpointSource; 2] {
            [Direct(first), Direct(first + 1)]
        }
        const fn offset(first: u16) -> [EndpointSource; 2] {
            [Base(first), BasePlusOffset(first)]
        }
        const fn scaled(value: u16) -> [EndpointSource; 2] {
            [Scaled(value, 3), Direct(value)]
        }
        let (opaque, luminance) = ([Opaque; 2], [Luminance, LuminancePlusOffset]);
        let channels = match mode {
            0 => [direct(0), direct(0), direct(0), opaque],
            1 => [luminance, luminance, luminance, opaque],
            4 => [direct(0), direct(0), direct(0), direct(2)],
            5 => [offset(0), offset(0), offset(0), offset(2)],
            6 => [scaled(0), scaled(1), scaled(2), opaque],
            8 => [direct(0), direct(2), direct(4), opaque],
            9 => [offset(0), offset(2), offset(4), opaque],
            10 => [scaled(0), scaled(1), scaled(2), direct(4)],
            12 => [direct(0), direct(2), direct(4), direct(6)],
            13 => [offset(0), offset(2), offset(4), offset(6)],
            _ => [opaque; 4],
        };
        let lanes: [[u16; 7]; 8] = table!(|lane| Self::lane(channels[lane / 2][lane % 2]), [0; 7]);
        let columns: [[u16; 8]; 7] = table!(|column| table!(|lane| lanes[lane][column], 0), [0; 8]);
        let [pick_a, pick_b, factor, scale_mask, fixed, added_mask, offset_factor] = columns;
        let rise = if matches!(mode, 8 | 9 | 12 | 13) { [-1, 1, -1, 1, -1, 1, 0, 0] } else { [0; 8] };
        Self { pick_a, pick_b, factor, scale_mask, fixed, added_mask, offset_factor, rise }
    }

    const fn lane(source: EndpointSource) -> [u16; 7] {
        /// Makes a shuffle clear the lane's high byte.
        const BYTE: u16 = 0x8000;
        match source {
            EndpointSource::Opaque => [0, 0, 0, 0, 0xFF, 0, 0],
            EndpointSource::Direct(a) => [BYTE | a, 0, 256, 0, 0, 0, 0],
            EndpointSource::Scaled(a, b) => [BYTE | a, BYTE | b, 0, 0xFF, 0, 0, 0],
            EndpointSource::Base(a) => [BYTE | a, BYTE | (a + 1), 128, 0, 0, 0x80, 0],
            EndpointSource::BasePlusOffset(a) => [BYTE | a, BYTE | (a + 1), 128, 0, 0, 0x80, 1 << 9],
            EndpointSource::Luminance => [BYTE, BYTE | 1, 64, 0, 0, 0xC0, 0],
            EndpointSource::LuminancePlusOffset => [BYTE, BYTE | 1, 64, 0, 0, 0xFF, 0],
        }
    }

    /// Takes eight unquantized values, and gives the lanes as the low eight bytes.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn apply(&self, values: __m128i) -> __m128i {
        const SWAPPED: [u8; 16] = [2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13];
        const SWAPPED_BLUE: [u8; 16] = [10, 11, 8, 9, 10, 11, 8, 9, 10, 11, 8, 9, 14, 15, 12, 13];
        let (a, b) = (_mm_shuffle_epi8(values, cast(self.pick_a)), _mm_shuffle_epi8(values, cast(self.pick_b)));
        let factor = _mm_or_si128(cast(self.factor), _mm_and_si128(b, cast(self.scale_mask)));
        let base = _mm_or_si128(_mm_srli_epi16::<8>(_mm_mullo_epi16(a, factor)), cast(self.fixed));
        let offset = _mm_srai_epi16::<10>(_mm_mullo_epi16(b, cast(self.offset_factor)));
        let ends = _mm_add_epi16(base, _mm_add_epi16(_mm_and_si128(b, cast(self.added_mask)), offset));

        let rises = _mm_madd_epi16(ends, cast(self.rise));
        let rises = _mm_add_epi32(rises, _mm_shuffle_epi32::<0b01_00_11_10>(rises));
        let falls = _mm_srai_epi32::<31>(_mm_add_epi32(rises, _mm_shuffle_epi32::<0b10_11_00_01>(rises)));
        let doubled = _mm_add_epi16(_mm_shuffle_epi8(ends, cast(SWAPPED)), _mm_shuffle_epi8(ends, cast(SWAPPED_BLUE)));
        let ends = _mm_blendv_epi8(ends, _mm_srai_epi16::<1>(doubled), falls);
        _mm_packus_epi16(ends, ends)
    }
}

/// The endpoints of up to four partitions: the two ends of red, then of green, blue and alpha.
#[derive(Clone, Copy)]
pub struct EndpointTable([[u8; 8]; 4]);

impl EndpointTable {
    pub const BLACK: Self = Self([[0; _]; _]);

    /// Takes the block's colour values, still quantized.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn fill(&mut self, header: &Header, stored: &SequenceValues) {
        static FORMULAS: [Formula; 16] = table!(|mode| Formula::new(mode), Formula::new(0));
        let (colors, mut start) = (header.color_range.colors(), 0);
        for (partition, ends) in self.0.iter_mut().enumerate() {
            let value = |index: usize| i32::from(colors[usize::from(stored[start + index])]);
            let mut values = _mm_cvtsi32_si128(value(0));
            macro_rules! insert {
                ($($index:literal)*) => { $(values = _mm_insert_epi8::<$index>(values, value($index));)* };
            }
            insert!(1 2 3 4 5 6 7);
            *ends = cast(_mm_cvtsi128_si64(FORMULAS[header.endpoint_mode(partition)].apply(values)));
            if partition + 1 == header.partitions.into() {
                break;
            }
            start += value_count(header.endpoint_mode(partition));
        }
    }

    /// For each channel, the two ends in every word.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn of_first_partition(&self) -> [__m256i; 4] {
        let ends = opaque(_mm_cvtsi64_si128(cast(self.0[0])));
        let ends = _mm256_set_m128i(ends, ends);
        let channel = |bytes| _mm256_shuffle_epi8(ends, _mm256_set1_epi16(bytes));
        [channel(0x0100), channel(0x0302), channel(0x0504), channel(0x0706)]
    }

    /// For each channel, the two ends that each texel of a run lies between.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn at_texels(&self, pattern: &PartitionPattern, run: usize) -> [__m256i; 4] {
        let [low, high] = cast(self.0);
        let red_green = _mm256_broadcastsi128_si256(cast(_mm_shuffle_ps::<0b10_00_10_00>(low, high)));
        let blue_alpha = _mm256_broadcastsi128_si256(cast(_mm_shuffle_ps::<0b11_01_11_01>(low, high)));
        let (words, shift) = pattern.run(run);
        let shifted = _mm256_srl_epi16(cast(*words), _mm_cvtsi32_si128(shift as i32));
        let lanes = _mm256_mullo_epi16(_mm256_and_si256(shifted, _mm256_set1_epi16(3)), _mm256_set1_epi16(0x0404));
        let pick = |table, bytes| _mm256_shuffle_epi8(table, _mm256_or_si256(lanes, _mm256_set1_epi16(bytes)));
        let (first, second) = (0x0100, 0x0302);
        [pick(red_green, first), pick(red_green, second), pick(blue_alpha, first), pick(blue_alpha, second)]
    }
}
