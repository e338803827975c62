//! Vectors as 2x2 quads of pixels side by side, which is how the rasterizer sees them.

#![allow(clippy::disallowed_types)]

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[cfg(target_arch = "x86_64")]
use bytemuck::bytes_of;
use bytemuck::{must_cast as cast, pod_read_unaligned as read};

#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};
use super::{Float, Int, Portable, Vector};

/// A vector of at most 16 lanes, with the moves between memory and quads. [`Int`] says what each does.
pub trait QuadVector: Vector {
    /// The pixels in each of the two rows that a vector covers.
    const WIDTH: usize = Self::LANES / 2;
    const QUADS: usize = Self::LANES / 4;

    fn from_quads(quad: impl Fn(usize) -> [u32; 4]) -> Self;
    fn transpose_quads(vectors: [Self; 4]) -> [Self; 4];
    fn interleave(self, odd: Self) -> [Self; 2];
    /// From one row after the other to pairs of lanes from each in turn.
    fn rows_to_quads(self) -> Self;
    fn quads_to_rows(self) -> Self;
    fn load_halves(halves: [&[u8]; 2], lane_bytes: usize) -> Self;
    fn store_halves(self, halves: [&mut [u8]; 2], lane_bytes: usize);

    #[inline(always)]
    fn round_to_bytes(floats: [Self; 4]) -> Self {
        let mut words = Int::from(0);
        for (shift, values) in (0..).step_by(8).zip(floats) {
            words = words | Int(values).as_float().clamp(0.0, 255.0).round() << shift;
        }
        words.0
    }
}

impl<V: QuadVector> Int<V> {
    /// `quad` gives the four lanes of each quad in turn.
    #[inline(always)]
    pub fn from_quads(quad: impl Fn(usize) -> [u32; 4]) -> Self {
        Self(V::from_quads(quad))
    }

    /// The x and the y of each lane, from the lower left pixel of the first quad.
    #[inline(always)]
    pub fn lane_offsets() -> [Self; 2] {
        const X: [u32; 16] = [0, 1, 0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7];
        const Y: [u32; 16] = [0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1];
        [Self::load(&X), Self::load(&Y)]
    }

    #[inline(always)]
    pub fn quad(self, index: usize) -> [u32; 4] {
        let mut lanes = [[0; 4]; 4];
        self.store(lanes.as_flattened_mut());
        lanes[index]
    }

    /// Gives every lane of a quad the value of its lane `index`.
    #[inline(always)]
    pub fn spread_in_quads(self, index: u32) -> Self {
        Self(self.0.permute_quads(V::splat(index)))
    }

    /// Within each quad, lane `i` of vector `j` changes places with lane `j` of vector `i`.
    #[inline(always)]
    pub fn transpose_quads([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let [a, b, c, d] = V::transpose_quads([a.0, b.0, c.0, d.0]);
        [Self(a), Self(b), Self(c), Self(d)]
    }

    /// Rounds four floats, which are less than 2^31, to the nearest bytes. The first is the lowest, and NaN gives zero.
    #[inline(always)]
    pub fn round_to_bytes([a, b, c, d]: [Float<V>; 4]) -> Self {
        Self(V::round_to_bytes([a.bits().0, b.bits().0, c.bits().0, d.bits().0]))
    }

    /// The quads in two rows of texels of 1, 2, 3, 4 or 8 bytes: the first word of each texel, and any second. Texels
    /// of 3 bytes need as many bytes as those of 4, and their last byte holds anything.
    #[inline(always)]
    pub fn load_rows([lower, upper]: [&[u8]; 2], texel_bytes: usize) -> [Self; 2] {
        if texel_bytes == 8 {
            let [first, second] = V::load(lower, 4).deinterleave(V::load(upper, 4));
            return [Self(first.rows_to_quads()), Self(second.rows_to_quads())];
        }
        [Self(V::load_halves([lower, upper], texel_bytes).rows_to_quads()), 0.into()]
    }

    /// The inverse of `load_rows`, but for 3 bytes. The lanes must fit the texels.
    #[inline(always)]
    pub fn store_rows([first, second]: [Self; 2], [lower, upper]: [&mut [u8]; 2], texel_bytes: usize) {
        if texel_bytes == 8 {
            let rows = first.0.quads_to_rows().interleave(second.0.quads_to_rows());
            rows[0].store(lower, 4);
            return rows[1].store(upper, 4);
        }
        first.0.quads_to_rows().store_halves([lower, upper], texel_bytes);
    }
}

impl QuadVector for Portable {
    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [u32; 4]) -> Self {
        Self(quad(0))
    }

    #[inline(always)]
    fn transpose_quads([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let column = |lane: usize| Self([a.0[lane], b.0[lane], c.0[lane], d.0[lane]]);
        [column(0), column(1), column(2), column(3)]
    }

    #[inline(always)]
    fn interleave(self, odd: Self) -> [Self; 2] {
        let (a, b) = (self.0, odd.0);
        [Self([a[0], b[0], a[1], b[1]]), Self([a[2], b[2], a[3], b[3]])]
    }

    #[inline(always)]
    fn rows_to_quads(self) -> Self {
        self
    }

    #[inline(always)]
    fn quads_to_rows(self) -> Self {
        self
    }

    #[inline(always)]
    fn load_halves([low, high]: [&[u8]; 2], lane_bytes: usize) -> Self {
        if lane_bytes == 3 {
            return Self([read(&low[..4]), read(&low[3..7]), read(&high[..4]), read(&high[3..7])]);
        }
        let (mut bytes, half) = ([0; 16], 2 * lane_bytes);
        bytes[..half].copy_from_slice(&low[..half]);
        bytes[half..2 * half].copy_from_slice(&high[..half]);
        Self::load(&bytes, lane_bytes)
    }

    #[inline(always)]
    fn store_halves(self, [low, high]: [&mut [u8]; 2], lane_bytes: usize) {
        let (mut bytes, half): ([u8; 16], _) = (cast(self.0), 2 * lane_bytes);
        self.store(&mut bytes, lane_bytes);
        low[..half].copy_from_slice(&bytes[..half]);
        high[..half].copy_from_slice(&bytes[half..2 * half]);
    }
}

/// The shuffle that widens texels of three bytes to four in each half of a register.
#[cfg(target_arch = "x86_64")]
const fn spread_triples<const BYTES: usize>() -> [u8; BYTES] {
    let (mut sources, mut byte) = ([0; BYTES], 0);
    while byte < BYTES {
        sources[byte] = (byte - byte % (BYTES / 2) / 4) as u8;
        byte += 1;
    }
    sources
}

/// Stores the two halves of a register whose lanes are already narrowed.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn split_into([low, high]: [&mut [u8]; 2], bytes: &[u8]) {
    let (first, second) = bytes.split_at(bytes.len() / 2);
    low[..first.len()].copy_from_slice(first);
    high[..second.len()].copy_from_slice(second);
}

/// The two rounds of a 4x4 transposition, given the instructions that interleave words and then pairs of words.
#[cfg(target_arch = "x86_64")]
macro_rules! transpose_quads {
    ($low_words:ident $high_words:ident $low_pairs:ident $high_pairs:ident) => {
        #[inline(always)]
        fn transpose_quads([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [Self; 4] {
            // SAFETY: a vector of this type exists only where the processor has its instructions.
            unsafe {
                let (a, b, c, d) = ($low_words(a, b), $low_words(c, d), $high_words(a, b), $high_words(c, d));
                [Self($low_pairs(a, b)), Self($high_pairs(a, b)), Self($low_pairs(c, d)), Self($high_pairs(c, d))]
            }
        }
    };
}

/// Narrows with saturation, twice, which leaves the bytes of each quad transposed. NaN rounds to the lowest integer.
#[cfg(target_arch = "x86_64")]
macro_rules! round_to_bytes {
    ($narrow_words:ident $narrow_halves:ident $shuffle:ident) => {
        #[inline(always)]
        fn round_to_bytes([a, b, c, d]: [Self; 4]) -> Self {
            let transposed = [[0_u8, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]; Self::QUADS];
            // SAFETY: as in `transpose_quads`.
            Self(unsafe {
                let (low, high) = ($narrow_words(a.round().0, b.round().0), $narrow_words(c.round().0, d.round().0));
                $shuffle($narrow_halves(low, high), cast(transposed))
            })
        }
    };
}

#[cfg(target_arch = "x86_64")]
impl QuadVector for Avx2 {
    transpose_quads!(_mm256_unpacklo_epi32 _mm256_unpackhi_epi32 _mm256_unpacklo_epi64 _mm256_unpackhi_epi64);
    round_to_bytes!(_mm256_packs_epi32 _mm256_packus_epi16 _mm256_shuffle_epi8);

    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [u32; 4]) -> Self {
        let (low, high) = (quad(0), quad(1));
        // SAFETY: as in `transpose_quads`.
        Self(unsafe { _mm256_setr_m128i(cast(low), cast(high)) })
    }

    #[inline(always)]
    fn interleave(self, odd: Self) -> [Self; 2] {
        // SAFETY: as in `transpose_quads`.
        unsafe {
            let (low, high) = (_mm256_unpacklo_epi32(self.0, odd.0), _mm256_unpackhi_epi32(self.0, odd.0));
            [Self(_mm256_permute2x128_si256::<0x20>(low, high)), Self(_mm256_permute2x128_si256::<0x31>(low, high))]
        }
    }

    #[inline(always)]
    fn rows_to_quads(self) -> Self {
        // SAFETY: as in `transpose_quads`.
        Self(unsafe { _mm256_permute4x64_epi64::<0b11_01_10_00>(self.0) })
    }

    #[inline(always)]
    fn quads_to_rows(self) -> Self {
        self.rows_to_quads()
    }

    #[inline(always)]
    fn load_halves([low, high]: [&[u8]; 2], lane_bytes: usize) -> Self {
        // SAFETY: as in `transpose_quads`.
        Self(unsafe {
            match lane_bytes {
                1 => _mm256_cvtepu8_epi32(_mm_setr_epi32(read(&low[..4]), read(&high[..4]), 0, 0)),
                2 => _mm256_cvtepu16_epi32(_mm_set_epi64x(read(&high[..8]), read(&low[..8]))),
                3 => _mm256_shuffle_epi8(
                    _mm256_setr_m128i(read(&low[..16]), read(&high[..16])),
                    cast(const { spread_triples::<32>() }),
                ),
                _ => _mm256_setr_m128i(read(&low[..16]), read(&high[..16])),
            }
        })
    }

    #[inline(always)]
    fn store_halves(self, halves: [&mut [u8]; 2], lane_bytes: usize) {
        let mut bytes = [0; 32];
        self.store(&mut bytes, lane_bytes);
        split_into(halves, &bytes[..Self::LANES * lane_bytes]);
    }
}

#[cfg(target_arch = "x86_64")]
impl QuadVector for Avx512 {
    transpose_quads!(_mm512_unpacklo_epi32 _mm512_unpackhi_epi32 _mm512_unpacklo_epi64 _mm512_unpackhi_epi64);
    round_to_bytes!(_mm512_packs_epi32 _mm512_packus_epi16 _mm512_shuffle_epi8);

    #[inline(always)]
    fn from_quads(quad: impl Fn(usize) -> [u32; 4]) -> Self {
        let (a, b, c, d) = (quad(0), quad(1), quad(2), quad(3));
        // SAFETY: as in `transpose_quads`.
        Self(unsafe {
            let (low, high) = (_mm256_setr_m128i(cast(a), cast(b)), _mm256_setr_m128i(cast(c), cast(d)));
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high)
        })
    }

    #[inline(always)]
    fn interleave(self, odd: Self) -> [Self; 2] {
        let low = Self(cast([0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23_u32]));
        let high = low.add(Self::splat(8));
        // SAFETY: as in `transpose_quads`.
        unsafe {
            [
                Self(_mm512_permutex2var_epi32(self.0, low.0, odd.0)),
                Self(_mm512_permutex2var_epi32(self.0, high.0, odd.0)),
            ]
        }
    }

    #[inline(always)]
    fn rows_to_quads(self) -> Self {
        // SAFETY: as in `transpose_quads`.
        Self(unsafe { _mm512_permutexvar_epi64(cast([0, 4, 1, 5, 2, 6, 3, 7_u64]), self.0) })
    }

    #[inline(always)]
    fn quads_to_rows(self) -> Self {
        // SAFETY: as in `transpose_quads`.
        Self(unsafe { _mm512_permutexvar_epi64(cast([0, 2, 4, 6, 1, 3, 5, 7_u64]), self.0) })
    }

    #[inline(always)]
    fn load_halves([low, high]: [&[u8]; 2], lane_bytes: usize) -> Self {
        // SAFETY: as in `transpose_quads`.
        Self(unsafe {
            match lane_bytes {
                1 => _mm512_cvtepu8_epi32(_mm_set_epi64x(read(&high[..8]), read(&low[..8]))),
                2 => _mm512_cvtepu16_epi32(_mm256_setr_m128i(read(&low[..16]), read(&high[..16]))),
                _ => {
                    let words = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(read(&low[..32])), read(&high[..32]));
                    if lane_bytes == 3 {
                        _mm512_permutexvar_epi8(cast(const { spread_triples::<64>() }), words)
                    } else {
                        words
                    }
                }
            }
        })
    }

    #[inline(always)]
    fn store_halves(self, halves: [&mut [u8]; 2], lane_bytes: usize) {
        // SAFETY: as in `transpose_quads`.
        unsafe {
            match lane_bytes {
                1 => split_into(halves, bytes_of(&_mm512_cvtepi32_epi8(self.0))),
                2 => split_into(halves, bytes_of(&_mm512_cvtepi32_epi16(self.0))),
                _ => {
                    let [low, high] = halves;
                    low[..32].copy_from_slice(bytes_of(&_mm512_castsi512_si256(self.0)));
                    high[..32].copy_from_slice(bytes_of(&_mm512_extracti64x4_epi64::<1>(self.0)));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispatch;
    use crate::simd::SimdLevel;

    #[test]
    fn rows_become_quads_and_come_back() {
        #[inline(always)]
        fn check<V: QuadVector>(size: usize) {
            let (bytes, length) = (Vec::from_iter(128..=255), V::WIDTH * size);
            let rows = [&bytes[..length], &bytes[64..][..length]];
            let words = Int::<V>::load_rows(rows, size);
            for lane in 0..V::LANES {
                let [first, second] = [words[0].quad(lane / 4)[lane % 4], words[1].quad(lane / 4)[lane % 4]];
                let texel = (u64::from(first) | u64::from(second) << 32).to_le_bytes();
                assert_eq!(texel[..size], rows[lane / 2 % 2][(lane / 4 * 2 + lane % 2) * size..][..size]);
            }
            let (mut lower, mut upper) = (vec![0; length], vec![0; length]);
            Int::store_rows(words, [&mut lower, &mut upper], size);
            assert_eq!([&lower[..], &upper[..]], rows);
        }
        for level in SimdLevel::available() {
            [1, 2, 4, 8].into_iter().for_each(|size| dispatch!(level, check(size)));
        }
    }

    #[test]
    fn floats_round_to_bytes() {
        #[inline(always)]
        fn check<V: QuadVector>() {
            let given =
                [[0.5, 1.5, 254.6, 7e4], [-0.7, f32::NAN, -4e30, 2e9], [1.0, 2.0, 3.0, 4.0], [9.4, 0.0, 256.0, 128.0]];
            let wanted = [[0, 2, 255, 255], [0, 0, 0, 255], [1, 2, 3, 4], [9, 0, 255, 128]].map(u32::from_le_bytes);
            let channel = |index: usize| Int::<V>::from_quads(|_| given.map(|lane| lane[index].to_bits())).as_float();
            let words = Int::round_to_bytes([0, 1, 2, 3].map(channel));
            assert!((0..V::QUADS).all(|quad| words.quad(quad) == wanted));
        }
        SimdLevel::available().for_each(|level| dispatch!(level, check()));
    }

    #[test]
    fn quads_transpose_and_spread() {
        #[inline(always)]
        fn check<V: QuadVector>() {
            let number = |vector: usize, quad: usize, lane: usize| (100 * vector + 10 * quad + lane) as u32;
            let vector = |index| Int::<V>::from_quads(|quad| [0, 1, 2, 3].map(|lane| number(index, quad, lane)));
            for (index, turned) in Int::transpose_quads([0, 1, 2, 3].map(vector)).into_iter().enumerate() {
                for quad in 0..V::QUADS {
                    assert_eq!(turned.quad(quad), [0, 1, 2, 3].map(|lane| number(lane, quad, index)));
                    assert_eq!(turned.spread_in_quads(2).quad(quad), [number(2, quad, index); 4]);
                }
            }
        }
        SimdLevel::available().for_each(|level| dispatch!(level, check()));
    }
}
