//! Integer sequences, with the same instructions for every range. Vectors take the values apart, a chunk at a time, and
//! then a table gives the digits of each group. `pext` would be shorter, but takes 200 cycles before AMD's Zen 3.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast};

use super::barrier::high_product_128;
use crate::block::astc::header::{Header, low_bits_mask};
use crate::block::astc::sequence::{DIGITS, MAX_COLOR_VALUES, MAX_WEIGHTS, QuantRange, SequenceValues};

/// Three groups of trits, or five of quints. A vector has room for one more value, which is right if it is the last.
const CHUNK: usize = 15;
const MAX_CHUNKS: usize = MAX_WEIGHTS.div_ceil(CHUNK);
/// The width of a digit in `PACKED_DIGITS`.
const DIGIT_BITS: usize = 3;

static PACKED_DIGITS: [u16; DIGITS.len()] = table!(
    |code| {
        let (digits, mut packed) = (DIGITS[code].to_le_bytes(), 0);
        const_for!(place in 0..5 => { packed |= (digits[place] as u16) << (DIGIT_BITS * place); });
        packed
    },
    0
);

/// Sixteen fields of up to eight bits, anywhere in a vector.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Fields {
    /// The two bytes around each even field, and then each odd one.
    picks: [[[u8; 2]; 8]; 2],
    /// These move an even field to the low byte of a high product, and an odd one to the high byte of a low product.
    aligners: [[u16; 8]; 2],
    masks: [u8; 16],
}

impl Fields {
    const NONE: Self = Self { picks: [[[0; 2]; 8]; 2], aligners: [[0; 8]; 2], masks: [0; 16] };

    /// Brings `width` bits from bit `from` of the vector to bit `to` of byte `lane`.
    const fn set(&mut self, lane: usize, from: usize, width: usize, to: usize) {
        // A field at the start of a byte counts as bit 8 of the one before, since a high product always shifts.
        let start = from + 15 - to;
        let (high_byte, shift) = ((start / 8) as u8 - 1, start % 8 + 1);
        self.picks[lane % 2][lane / 2] = [high_byte.wrapping_sub(1), if high_byte < 16 { high_byte } else { 0x80 }];
        self.aligners[lane % 2][lane / 2] = 1 << (16 - 8 * (lane % 2) - shift);
        self.masks[lane] = (((1 << width) - 1) << to) as u8;
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn extract(&self, bits: __m128i) -> __m128i {
        let even = high_product_128(_mm_shuffle_epi8(bits, cast(self.picks[0])), cast(self.aligners[0]));
        let odd = _mm_mullo_epi16(_mm_shuffle_epi8(bits, cast(self.picks[1])), cast(self.aligners[1]));
        _mm_and_si128(_mm_blendv_epi8(odd, even, _mm_set1_epi16(0xFF)), cast(self.masks))
    }
}

#[derive(Clone, Copy)]
struct ChunkLayout {
    plain: Fields,
    /// Each in its place in its group's code: the first of every group, then the second of every group, and so on.
    pieces: Fields,
}

#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct RangeLayout {
    /// Shuffles that bring the other pieces of a group to its first.
    joins: [[u8; 16]; 3],
    /// From a word of `PACKED_DIGITS` for each group, to above the plain bits.
    digits: Fields,
    digit_table: &'static [u16; 256],
    chunks: [ChunkLayout; MAX_CHUNKS],
}

impl RangeLayout {
    const BLANK: Self = Self::new(QuantRange::new(0));

    const fn new(range: QuantRange) -> Self {
        let (pieces, plain_bits) = (range.digit().pieces(), range.plain_bits() as usize);
        let (size, groups) = (pieces.len(), CHUNK / pieces.len());
        let mut chunks = [ChunkLayout { plain: Fields::NONE, pieces: Fields::NONE }; _];
        let (mut digits, mut code_bit) = (Fields::NONE, 0);
        const_for!(lane in 0..CHUNK + 1 => {
            let (group, place) = (lane / size, lane % size);
            // The one more value has the sixth word of digits, and the last lane of pieces.
            let (word, piece_lane) = if lane < CHUNK { (group, place * groups + group) } else { (5, CHUNK) };
            let piece_bits = pieces[place] as usize;
            code_bit = if place == 0 { 0 } else { code_bit + pieces[place - 1] as usize };
            const_for!(index in 0..MAX_CHUNKS => {
                let chunk: &mut ChunkLayout = &mut chunks[index];
                let start = range.sequence_bits((index * CHUNK + lane) as u32) as usize;
                chunk.plain.set(lane, start, plain_bits, 0);
                chunk.pieces.set(piece_lane, start + plain_bits, piece_bits, code_bit);
            });
            if piece_bits > 0 {
                digits.set(lane, 16 * word + DIGIT_BITS * place, DIGIT_BITS, plain_bits);
            }
        });
        let joins = table!(
            |step| table!(
                |lane| if lane + (groups << step) < CHUNK { (lane + (groups << step)) as u8 } else { 0x80 },
                0
            ),
            [0; 16]
        );
        let digit_table = PACKED_DIGITS.split_at(range.digit().first_code()).1.first_chunk().unwrap();
        Self { joins, digits, digit_table, chunks }
    }

    #[inline(always)]
    fn of(range: QuantRange) -> &'static Self {
        static ALL: [RangeLayout; QuantRange::COUNT] =
            table!(|range| RangeLayout::new(QuantRange::new(range)), RangeLayout::BLANK);
        &ALL[range.index()]
    }
}

#[derive(Clone, Copy)]
struct Chunk {
    plain: __m128i,
    /// Those of the whole groups come first, and that of the one more value last.
    codes: [u8; 16],
}

/// A sequence between bits and values. A caller takes the second step only after the first step of other blocks.
#[derive(Clone, Copy)]
pub struct Unpacked<const CHUNKS: usize> {
    layout: &'static RangeLayout,
    count: usize,
    chunks: [Chunk; CHUNKS],
}

pub type UnpackedColors = Unpacked<{ MAX_COLOR_VALUES.div_ceil(CHUNK) }>;
pub type UnpackedWeights = Unpacked<MAX_CHUNKS>;

impl UnpackedColors {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn split_colors(&mut self, header: &Header, block: __m128i) {
        let start = i32::from(header.colors_start);
        let from_above = _mm_sll_epi64(_mm_srli_si128::<8>(block), _mm_cvtsi32_si128(64 - start));
        let bits = _mm_or_si128(_mm_srl_epi64(block, _mm_cvtsi32_si128(start)), from_above);
        let bits = _mm_and_si128(bits, cast(low_bits_mask(header.color_bits)));
        self.split(bits, header.color_range, header.color_count);
    }
}

impl UnpackedWeights {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn split_weights(&mut self, header: &Header, block: __m128i) {
        const BACKWARDS: [u8; 16] = table!(|byte| 15 - byte as u8, 0);
        const FROM_LOW: [u8; 16] = table!(|nibble| (nibble as u8).reverse_bits(), 0);
        const FROM_HIGH: [u8; 16] = table!(|nibble| FROM_LOW[nibble] >> 4, 0);
        let bytes = _mm_shuffle_epi8(block, cast(BACKWARDS));
        let look_up = |table, nibbles| _mm_shuffle_epi8(cast(table), _mm_and_si128(nibbles, _mm_set1_epi8(15)));
        let bits = _mm_or_si128(look_up(FROM_LOW, bytes), look_up(FROM_HIGH, _mm_srli_epi16::<4>(bytes)));
        let bits = _mm_and_si128(bits, cast(low_bits_mask(header.mode.weight_bits)));
        self.split(bits, header.mode.range, header.mode.weight_count);
    }
}

impl<const CHUNKS: usize> Unpacked<CHUNKS> {
    pub fn blank() -> Self {
        let chunks = [Chunk { plain: Zeroable::zeroed(), codes: [0; _] }; _];
        Self { layout: RangeLayout::of(QuantRange::new(0)), count: 0, chunks }
    }

    /// Separates the values' plain bits from their groups' codes.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn split(&mut self, bits: __m128i, range: QuantRange, count: u8) {
        let (layout, count) = (RangeLayout::of(range), count.into());
        (self.layout, self.count) = (layout, count);
        for (index, (chunk, ChunkLayout { plain, pieces })) in self.chunks.iter_mut().zip(&layout.chunks).enumerate() {
            let join = |codes, join: &[u8; 16]| _mm_or_si128(codes, _mm_shuffle_epi8(codes, cast(*join)));
            let codes = cast(layout.joins.iter().fold(pieces.extract(bits), join));
            *chunk = Chunk { plain: plain.extract(bits), codes };
            if is_last(index, count) {
                break;
            }
        }
    }

    /// Writes the values, through `convert`. Those past the sequence's end are anything.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn read(&self, values: &mut SequenceValues, convert: impl Fn(__m128i) -> __m128i) {
        let (layout, count) = (self.layout, self.count);
        for (index, chunk) in self.chunks.iter().enumerate() {
            let of = |lane: usize| i32::from(layout.digit_table[usize::from(chunk.codes[lane])]);
            let words = _mm_insert_epi16::<2>(_mm_insert_epi16::<1>(_mm_cvtsi32_si128(of(0)), of(1)), of(2));
            let words = _mm_insert_epi16::<4>(_mm_insert_epi16::<3>(words, of(3)), of(4));
            let words = _mm_insert_epi16::<5>(words, of(CHUNK));
            let converted = convert(_mm_or_si128(layout.digits.extract(words), chunk.plain));
            values[index * CHUNK..][..16].copy_from_slice(bytemuck::bytes_of(&converted));
            if is_last(index, count) {
                break;
            }
        }
    }
}

#[inline(always)]
fn is_last(chunk: usize, count: usize) -> bool {
    count <= (chunk + 1) * CHUNK + 1
}
