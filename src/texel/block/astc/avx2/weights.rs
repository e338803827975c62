//! From stored weights to a weight for each texel.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::sequence::Unpacked;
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
    fn weights(&self, grid: &SequenceValues, plane_start: usize) -> RunWeights {
        let window = |start: u8| pod_read_unaligned(&grid[plane_start + usize::from(start)..][..16]);
        let row = |row: usize| {
            let [low, high] = self.windows[row];
            let points = _mm256_shuffle_epi8(_mm256_set_m128i(window(high), window(low)), cast(self.places));
            _mm256_maddubs_epi16(points, cast(self.shares[row]))
        };
        let weights = _mm256_mulhrs_epi16(_mm256_add_epi16(row(0), row(1)), _mm256_set1_epi16(1 << 11));
        _mm256_add_epi16(_mm256_slli_epi16::<8>(weights), _mm256_sub_epi16(_mm256_set1_epi16(64), weights))
    }
}

/// Also separates the planes, which are stored interleaved.
#[inline]
#[target_feature(enable = "avx2")]
pub fn unquantize(header: &Header, stored: &Unpacked, values: &mut SequenceValues) {
    const EVEN_THEN_ODD: [[u8; 16]; 2] = [[0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]; 2];
    let [low, high]: [__m128i; 2] = cast(*header.mode.range.weights());
    let look_up = |half| {
        let stored = stored.values(header.mode.range, half);
        let from = |table| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), stored);
        _mm256_blendv_epi8(from(low), from(high), _mm256_slli_epi16::<3>(stored))
    };
    let mut weights = [look_up(0), if header.mode.weight_count > 32 { look_up(1) } else { _mm256_setzero_si256() }];
    if header.mode.dual_plane {
        let first = _mm256_shuffle_epi8(weights[0], cast(EVEN_THEN_ODD));
        let second = _mm256_shuffle_epi8(weights[1], cast(EVEN_THEN_ODD));
        let in_order = |quarters| _mm256_permute4x64_epi64::<0b11_01_10_00>(quarters);
        weights = [in_order(_mm256_unpacklo_epi64(first, second)), in_order(_mm256_unpackhi_epi64(first, second))];
    }
    values[..MAX_WEIGHTS].copy_from_slice(bytemuck::bytes_of(&weights));
}

/// Fills a vector for each run from the plane that starts at `start`.
#[inline]
#[target_feature(enable = "avx2")]
pub fn infill(header: &Header, grid: &SequenceValues, start: usize, plane: &mut [RunWeights]) {
    if header.infill.runs.is_empty() {
        return infill_solid(&header.infill.taps, &grid[start..], plane);
    }
    for (pairs, run) in plane.iter_mut().zip(&header.infill.runs) {
        *pairs = run.weights(grid, start);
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
