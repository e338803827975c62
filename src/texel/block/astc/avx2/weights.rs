//! From stored weights to a weight for each texel.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::sequence::UnpackedWeights;
use crate::block::astc::footprint::RUN;
use crate::block::astc::header::Header;
use crate::block::astc::infill::Taps;
use crate::block::astc::sequence::{MAX_WEIGHTS, SequenceValues};

/// The weights of a run, every one as the bytes `64 - weight` and `weight`.
pub type RunWeights = __m256i;

/// Where a second plane starts among the unquantized weights.
pub const SECOND_PLANE: usize = MAX_WEIGHTS / 2;

/// The taps of a run. The upper taps of eight neighbouring texels lie within a window of 16 grid points, so a shuffle
/// reaches them, and the same shuffle of a window one row down reaches the lower taps.
#[derive(Default)]
#[repr(C, align(32))]
pub struct RunTaps {
    places: [[u8; 2]; RUN],
    /// Upper, then lower.
    shares: [[[u8; 2]; RUN]; 2],
    /// Upper, then lower, for each half of the run.
    windows: [[u8; 2]; 2],
}

impl RunTaps {
    pub fn arrange(taps: &[Taps]) -> Box<[Self]> {
        taps.chunks(RUN).map(Self::new).collect()
    }

    fn new(taps: &[Taps]) -> Self {
        let mut run = Self::default();
        for (half, eight) in taps.chunks(RUN / 2).enumerate() {
            let first = eight.iter().map(|taps| taps.points).min().unwrap_or_default();
            (run.windows[0][half], run.windows[1][half]) = (first[0], first[2]);
            for (lane, Taps { points, shares }) in (half * RUN / 2..).zip(eight) {
                run.places[lane] = [points[0] - first[0], points[1] - first[0]];
                debug_assert!(run.places[lane][1] < 16);
                (run.shares[0][lane], run.shares[1][lane]) = ([shares[0], shares[1]], [shares[2], shares[3]]);
            }
        }
        run
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn weights<const START: usize>(&self, grid: &SequenceValues) -> RunWeights {
        let window = |start: usize| pod_read_unaligned(&grid[START + start..START + start + 16]);
        let row = |row: usize| {
            let [low, high] = self.windows[row].map(usize::from);
            let points = _mm256_shuffle_epi8(_mm256_set_m128i(window(high), window(low)), cast(self.places));
            _mm256_maddubs_epi16(points, cast(self.shares[row]))
        };
        with_complements(_mm256_mulhrs_epi16(_mm256_add_epi16(row(0), row(1)), _mm256_set1_epi16(1 << 11)))
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn with_complements(weights: __m256i) -> RunWeights {
    _mm256_add_epi16(_mm256_slli_epi16::<8>(weights), _mm256_sub_epi16(_mm256_set1_epi16(64), weights))
}

/// Also separates the planes, which are stored interleaved.
#[inline]
#[target_feature(enable = "avx2")]
pub fn unquantize(header: &Header, stored: &UnpackedWeights, values: &mut SequenceValues) {
    const EVEN_THEN_ODD: [[u8; 16]; 2] = [[0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]; 2];
    let [low, high]: [__m128i; 2] = cast(*header.mode.range.weights());
    stored.read(values, |stored| {
        _mm_blendv_epi8(_mm_shuffle_epi8(low, stored), _mm_shuffle_epi8(high, stored), _mm_slli_epi16::<3>(stored))
    });
    if header.mode.dual_plane {
        let separate =
            |start: usize| _mm256_shuffle_epi8(pod_read_unaligned(&values[start..][..32]), cast(EVEN_THEN_ODD));
        let (first, second) = (separate(0), separate(32));
        let in_order = |quarters| _mm256_permute4x64_epi64::<0b11_01_10_00>(quarters);
        let planes = [in_order(_mm256_unpacklo_epi64(first, second)), in_order(_mm256_unpackhi_epi64(first, second))];
        values[..MAX_WEIGHTS].copy_from_slice(bytemuck::bytes_of(&planes));
    }
}

/// Fills a vector for each run from the plane that starts at `START`.
#[inline]
#[target_feature(enable = "avx2")]
pub fn infill<const START: usize>(header: &Header, grid: &SequenceValues, plane: &mut [RunWeights]) {
    // Most 4x4 blocks store a weight for each texel.
    if header.infill.is_identity && header.infill.runs.len() == 1 {
        plane[0] = with_complements(_mm256_cvtepu8_epi16(pod_read_unaligned(&grid[START..][..RUN])));
        return;
    }
    if header.infill.runs.is_empty() {
        return infill_solid(&header.infill.taps, &grid[START..], plane);
    }
    for (pairs, run) in plane.iter_mut().zip(&header.infill.runs) {
        *pairs = run.weights::<START>(grid);
    }
}

/// The taps of a solid block lie too far apart for a shuffle.
#[inline(never)]
fn infill_solid(taps: &[Taps], grid: &[u8], plane: &mut [RunWeights]) {
    let grid = grid.first_chunk().expect("a whole grid follows the start of either plane");
    for (pair, taps) in bytemuck::cast_slice_mut::<_, [u8; 2]>(plane).iter_mut().zip(taps) {
        let weight = taps.weight(grid);
        *pair = [64 - weight, weight];
    }
}
