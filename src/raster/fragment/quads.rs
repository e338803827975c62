//! A batch of 2x2 quads on its way to the fragment shader. They may come from many primitives.

use tepui_base::vector::{Int, QuadVector};
use tepui_shader::{LANES, Mask};

use super::span::{Coverage, EVERY_SAMPLE, PixelPosition, any_sample, in_sample, of_sample, pixel_of};
use crate::SAMPLES;

pub const QUADS: usize = LANES / 4;

pub fn pixels_of(x: i32, y: i32) -> [(i32, i32); 4] {
    [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
}

/// Each quad that has a lane in `mask`, with those lanes.
#[inline(always)]
pub fn quads_in(mut mask: Mask) -> impl Iterator<Item = (usize, u32)> {
    std::iter::from_fn(move || {
        let quad = (mask != 0).then(|| mask.trailing_zeros() as usize / 4 % QUADS)?;
        let lanes = (mask >> (4 * quad)) as u32 & 15;
        mask &= !(15 << (4 * quad));
        Some((quad, lanes))
    })
}

/// What one primitive has of a span.
#[derive(Clone, Copy, Default)]
pub struct CoveredSpan {
    pub place: PixelPosition,
    /// The number of the primitive's setup.
    pub owner: u8,
    /// For a run, [`QuadRun::shift`].
    pub shift: i8,
    /// Before any test.
    pub covered: Coverage,
    pub live: Coverage,
}

/// Neighbouring quads of a batch that came from one span.
#[derive(Clone, Copy)]
pub struct QuadRun {
    /// Of the span.
    pub place: (i32, i32),
    pub owner: u8,
    /// The first lane of the run, in the batch and in the span.
    first: [u32; 2],
    /// As many low bits as the run has lanes.
    lanes: u32,
}

impl QuadRun {
    /// The lane of the batch that the span's first lane lines up with. It may be less than zero.
    #[inline(always)]
    pub fn shift(self) -> i8 {
        self.first[0] as i8 - self.first[1] as i8
    }

    /// The run's part of a batch's mask, as lanes of the span.
    #[inline(always)]
    pub fn in_span(self, mask: Mask) -> u32 {
        ((mask >> self.first[0]) as u32 & self.lanes) << self.first[1]
    }

    /// The inverse of `in_span`.
    #[inline(always)]
    pub fn in_batch(self, lanes: u32) -> Mask {
        Mask::from(lanes >> self.first[1]) << self.first[0]
    }

    #[inline(always)]
    pub fn coverage(self, masks: &[Mask]) -> Coverage {
        masks.iter().enumerate().fold(0, |all, (sample, &mask)| all | in_sample(self.in_span(mask), sample))
    }
}

#[derive(Default)]
pub struct Quads {
    pub count: usize,
    /// These two have room for a whole span after the last quad.
    places: [PixelPosition; QUADS + 4],
    owners: [u8; QUADS + 4],
    /// A bit for each quad that starts a run.
    starts: u32,
    /// For each sample of a multisample target, the lanes that are covered, before any test. Zero in a strip.
    pub covered: [Mask; SAMPLES],
    /// For each sample, the lanes that are still to be written.
    pub live: [Mask; SAMPLES],
    /// The batch is 32 by 2 neighbouring pixels of one primitive, from left to right.
    pub is_strip: bool,
}

impl Quads {
    #[inline(always)]
    pub fn become_strip<V: QuadVector>(&mut self, first: PixelPosition, owner: u8, samples: usize) {
        const COLUMNS: [u32; QUADS] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
        for quad in (0..QUADS).step_by(V::LANES) {
            (Int::<V>::load(&COLUMNS[quad..]) + first).store(&mut self.places[quad..]);
        }
        self.owners[..QUADS].fill(owner);
        self.live = if samples == 1 { [Mask::MAX, 0, 0, 0] } else { [Mask::MAX; SAMPLES] };
        (self.count, self.starts, self.is_strip) = (QUADS, 0xffff / ((1 << V::QUADS) - 1), true);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.count, self.starts, self.covered, self.live) = (0, 0, [0; _], [0; _]);
    }

    /// Takes from a span its quads from the first live one to the last, or as many of them as there is room for.
    #[inline(always)]
    pub fn take(&mut self, span: &mut CoveredSpan, samples: usize) {
        let (any, at) = (any_sample(span.live), self.count % QUADS);
        let (first, last) = (any.trailing_zeros() / 4 % 4, (any | 1).ilog2() / 4);
        let taken = (last + 1 - first).min((QUADS - at) as u32);
        self.places[at..at + 4].copy_from_slice(&[0, 2, 4, 6].map(|x| span.place + 2 * first + x));
        self.owners[at..at + 4].fill(span.owner);
        let lanes = (1 << (4 * taken)) - 1;
        let moved = |coverage, sample| Mask::from(of_sample(coverage, sample) >> (4 * first) & lanes) << (4 * at);
        if samples == 1 {
            self.live[0] |= moved(span.live, 0);
        } else {
            for sample in 0..SAMPLES {
                self.live[sample] |= moved(span.live, sample);
                self.covered[sample] |= moved(span.covered, sample);
            }
        }
        span.live &= !(Coverage::from(lanes << (4 * first)) * EVERY_SAMPLE);
        self.starts |= 1 << at;
        self.count += taken as usize;
    }

    #[inline(always)]
    pub fn runs<V: QuadVector>(&self) -> impl Iterator<Item = QuadRun> {
        let mut starts = self.starts;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let first = (starts != 0).then(|| starts.trailing_zeros())?;
                starts &= starts - 1;
                let (end, (x, y)) = ((starts | 1 << self.count).trailing_zeros(), self.pixel(first as usize));
                let in_span = x & (V::WIDTH as i32 - 1);
                Some(QuadRun {
                    place: (x - in_span, y),
                    owner: self.owner(first as usize),
                    first: [4 * first, 2 * in_span as u32],
                    lanes: (1 << (4 * (end - first))) - 1,
                })
            },
        )
    }

    #[inline(always)]
    pub fn place(&self, quad: usize) -> PixelPosition {
        self.places[quad % QUADS]
    }

    /// The position of each lane from `at` on.
    #[inline(always)]
    pub fn places<V: QuadVector>(&self, at: usize) -> Int<V> {
        let in_quad = Int::<V>::from_quads(|_| [0, 1, 1 << 16, 1 << 16 | 1]);
        Int::from_quads(|quad| [self.place(at / 4 + quad); 4]) + in_quad
    }

    #[inline(always)]
    pub fn pixel(&self, quad: usize) -> (i32, i32) {
        pixel_of(self.place(quad))
    }

    #[inline(always)]
    pub fn owner(&self, quad: usize) -> u8 {
        self.owners[quad % QUADS]
    }

    #[inline(always)]
    pub fn last_owner(&self) -> Option<u8> {
        self.count.checked_sub(1).map(|last| self.owner(last))
    }

    #[inline(always)]
    pub fn has_one_owner(&self) -> bool {
        self.last_owner() == Some(self.owners[0])
    }

    /// The lanes that have a live sample.
    #[inline(always)]
    pub fn any_live(&self) -> Mask {
        self.live.iter().fold(0, |any, live| any | live)
    }

    /// The first of the quads in `mask`, as many as surely touch no pixel twice.
    pub fn disjoint_prefix(&self, mask: Mask) -> Mask {
        let mut touched = [[0u8; 16]; 16];
        for (quad, lanes) in quads_in(mask) {
            let (x, y) = self.pixel(quad);
            let (x, y) = (x as usize / 2 % 16, y as usize / 2 % 16);
            if touched[y][x] & lanes as u8 != 0 {
                return mask & ((1 << (4 * quad)) - 1);
            }
            touched[y][x] |= lanes as u8;
        }
        mask
    }
}

/// A batch's words with room on both sides, so that any run can read them as its span sees them.
#[repr(align(64))]
pub struct PaddedRow([u32; LANES + 32]);

impl PaddedRow {
    pub const ZERO: Self = Self([0; _]);

    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [u32] {
        &mut self.0[16..16 + LANES]
    }

    #[inline(always)]
    pub fn starting_at(&self, lane: i8) -> &[u32] {
        &self.0[(16 + isize::from(lane)) as usize..]
    }
}
