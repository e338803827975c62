//! Integer sequences, with the same instructions for every range. Vectors take the values apart, sixteen at a time, and
//! then a table gives the digits of each group. `pext` would be shorter, but takes 200 cycles before AMD's Zen 3.

use std::arch::x86_64::*;

use bytemuck::{bytes_of, cast, pod_read_unaligned};

use super::barrier::opaque;
use crate::block::astc::header::{Header, low_bits_mask};
use crate::block::astc::sequence::{DIGITS, Digit, MAX_WEIGHTS, QuantRange};

const CHUNK: usize = 16;

/// How to reach sixteen values, one to a word.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct ChunkLayout {
    /// The two bytes around each value.
    picks: [[u8; 2]; CHUNK],
    /// The high half of a product with this has the value at bit 0.
    aligners: [u16; CHUNK],
    /// The value's piece of its group's code.
    piece_masks: [u16; CHUNK],
    /// Moves that piece to its place in the code, in the high byte.
    piece_movers: [u16; CHUNK],
}

#[derive(Clone, Copy)]
struct RangeLayout {
    chunks: [ChunkLayout; MAX_WEIGHTS / CHUNK],
    /// Sums a group's pieces into the top byte of a product.
    summer: u64,
    group_size: u8,
    first_code: u8,
    plain_bits: u32,
    plain_mask: u16,
}

impl RangeLayout {
    const BLANK: Self = Self::new(QuantRange::new(0));

    const fn new(range: QuantRange) -> Self {
        let (pieces, plain_bits) = (range.digit().pieces(), range.plain_bits());
        let blank = ChunkLayout { picks: [[0; 2]; _], aligners: [0; _], piece_masks: [0; _], piece_movers: [0; _] };
        let (mut chunks, mut bit, mut code_bit) = ([blank; _], 0_u32, 0);
        const_for!(value in 0..MAX_WEIGHTS => {
            let (chunk, lane, piece): (&mut ChunkLayout, _, _) =
                (&mut chunks[value / CHUNK], value % CHUNK, pieces[value % pieces.len()]);
            if value % pieces.len() == 0 {
                code_bit = 0;
            }
            // A value at the start of a byte counts as bit 8 of the one before, since a high product always shifts.
            let (high_byte, shift) = (bit.div_ceil(8) as u8, (bit + 7) % 8 + 1);
            chunk.picks[lane] = [high_byte.wrapping_sub(1), if high_byte < 16 { high_byte } else { 0x80 }];
            chunk.aligners[lane] = 1 << (16 - shift);
            chunk.piece_masks[lane] = ((1 << piece) - 1) << plain_bits;
            chunk.piece_movers[lane] = 1 << (8 + code_bit - plain_bits);
            (bit, code_bit) = (bit + plain_bits + piece, code_bit + piece);
        });
        let group_size = if matches!(range.digit(), Digit::None) { 8 } else { pieces.len() };
        Self {
            chunks,
            summer: 0x0101_0101_0101_0101 << (8 * (8 - group_size)),
            group_size: group_size as u8,
            first_code: range.digit().first_code() as u8,
            plain_bits,
            plain_mask: (1 << plain_bits) - 1,
        }
    }

    #[inline(always)]
    fn of(range: QuantRange) -> &'static Self {
        static ALL: [RangeLayout; QuantRange::COUNT] =
            table!(|range| RangeLayout::new(QuantRange::new(range)), RangeLayout::BLANK);
        &ALL[range.index()]
    }
}

/// A sequence on its way from bits to values. Each step leaves its results in memory for the next, which a caller
/// takes only after the same step of other blocks.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub struct Unpacked {
    plain: [u8; MAX_WEIGHTS],
    /// These have room for the groups past the end.
    pieces: [u8; 2 * MAX_WEIGHTS],
    digits: [u8; 2 * MAX_WEIGHTS],
}

impl Unpacked {
    pub const BLANK: Self = Self { plain: [0; _], pieces: [0; _], digits: [0; _] };

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn split_colors(&mut self, header: &Header, block: __m128i) {
        let start = i32::from(header.colors_start);
        let from_above = _mm_sll_epi64(_mm_srli_si128::<8>(block), _mm_cvtsi32_si128(64 - start));
        let bits = _mm_or_si128(_mm_srl_epi64(block, _mm_cvtsi32_si128(start)), from_above);
        self.split(_mm_and_si128(bits, cast(low_bits_mask(header.color_bits))), header.color_range, header.color_count);
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn split_weights(&mut self, header: &Header, block: __m128i) {
        const BACKWARDS: [u8; 16] = table!(|byte| 15 - byte as u8, 0);
        const FROM_LOW: [u8; 16] = table!(|nibble| (nibble as u8).reverse_bits(), 0);
        const FROM_HIGH: [u8; 16] = table!(|nibble| FROM_LOW[nibble] >> 4, 0);
        let bytes = _mm_shuffle_epi8(block, cast(BACKWARDS));
        let look_up = |table, nibbles| _mm_shuffle_epi8(cast(table), _mm_and_si128(nibbles, _mm_set1_epi8(15)));
        let bits = _mm_or_si128(look_up(FROM_LOW, bytes), look_up(FROM_HIGH, _mm_srli_epi16::<4>(bytes)));
        let mode = header.mode;
        self.split(_mm_and_si128(bits, cast(low_bits_mask(mode.weight_bits))), mode.range, mode.weight_count);
    }

    /// Separates each value's plain bits from its piece of a code.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn split(&mut self, bits: __m128i, range: QuantRange, count: u8) {
        const LOW_THEN_HIGH: [u8; 32] = table!(|byte| (byte % 8 * 2 + byte / 8 % 2) as u8, 0);
        let (layout, bits) = (RangeLayout::of(range), _mm256_set_m128i(bits, bits));
        for (start, chunk) in (0..).step_by(CHUNK).zip(&layout.chunks) {
            let values = _mm256_mulhi_epu16(_mm256_shuffle_epi8(bits, cast(chunk.picks)), cast(chunk.aligners));
            let plain = _mm256_and_si256(values, _mm256_set1_epi16(layout.plain_mask as i16));
            let pieces =
                _mm256_mullo_epi16(_mm256_and_si256(values, cast(chunk.piece_masks)), cast(chunk.piece_movers));
            let [low, high] = cast(_mm256_shuffle_epi8(_mm256_or_si256(plain, pieces), cast(LOW_THEN_HIGH)));
            let (low, high) = (opaque(low), opaque(high));
            self.plain[start..][..CHUNK].copy_from_slice(bytes_of(&_mm_unpacklo_epi64(low, high)));
            self.pieces[start..][..CHUNK].copy_from_slice(bytes_of(&_mm_unpackhi_epi64(low, high)));
            // The zeros complete a last partial group.
            self.pieces[start + CHUNK..][..8].fill(0);
            if start + CHUNK >= usize::from(count) {
                break;
            }
        }
    }

    /// The end is tested only after every `GROUPS` groups, so that the branch is easy to predict.
    #[inline(always)]
    pub fn look_up_digits<const GROUPS: usize>(&mut self, range: QuantRange, count: u8) {
        let layout = RangeLayout::of(range);
        let digits_of = &DIGITS[usize::from(layout.first_code)..][..256];
        let (size, mut done) = (usize::from(layout.group_size).min(8), 0);
        while done < usize::from(count).min(MAX_WEIGHTS) {
            for start in (0..GROUPS).map(|group| done + group * size) {
                let code = pod_read_unaligned::<u64>(&self.pieces[start..][..8]).wrapping_mul(layout.summer) >> 56;
                self.digits[start..][..8].copy_from_slice(&digits_of[code as usize].to_le_bytes());
            }
            done += GROUPS * size;
        }
    }

    /// The first or second 32 values, still quantized. Those past the sequence's end are anything.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn values(&self, range: QuantRange, half: usize) -> __m256i {
        let read = |bytes: &[u8]| pod_read_unaligned(&bytes[32 * half..][..32]);
        let shift = _mm_cvtsi32_si128(RangeLayout::of(range).plain_bits as i32);
        _mm256_or_si256(_mm256_sll_epi16(read(&self.digits), shift), read(&self.plain))
    }
}
