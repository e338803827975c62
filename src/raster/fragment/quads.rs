//! A batch of 2x2 quads on its way to the fragment shader. They may come from many primitives.

use std::hint::select_unpredictable;

use tepui_base::vector::{Int, QuadVector};
use tepui_shader::{LANES, Mask};

use super::span::{Coverage, PixelPosition, in_sample, of_sample, pixel_of};
use crate::SAMPLES;

pub const QUADS: usize = LANES / 4;
/// How many spans may wait to be packed.
pub const QUEUE_SIZE: usize = 128;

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
    /// For a span that is cut from a batch: the lane of the batch, maybe below zero, that its first lines up with.
    pub shift: i8,
    /// Before any test, if the target is multisampled.
    pub covered: Coverage,
    pub live: Coverage,
}

#[derive(Default)]
pub struct Quads {
    pub count: usize,
    /// Those after the last quad hold anything.
    pub places: [PixelPosition; QUADS],
    pub owners: [u8; QUADS],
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
        self.owners = [owner; _];
        self.live = if samples == 1 { [Mask::MAX, 0, 0, 0] } else { [Mask::MAX; SAMPLES] };
        (self.count, self.is_strip) = (QUADS, true);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.count, self.covered, self.live) = (0, [0; _], [0; _]);
    }

    /// Joins the quads that have a live lane into spans again.
    #[inline(always)]
    pub fn to_spans<'a, V: QuadVector>(
        &self,
        samples: usize,
        spans: &'a mut [CoveredSpan; QUADS],
    ) -> &'a mut [CoveredSpan] {
        let (mut count, mut previous, mut live) = (0, u64::MAX, 0);
        for (quad, _) in quads_in(self.live[..samples].iter().fold(0, |any, live| any | live)) {
            let (in_span, owner) = (self.place(quad) % V::WIDTH as u32, self.owner(quad));
            let (place, shift) = (self.place(quad) - in_span, 4 * quad as i8 - 2 * in_span as i8);
            let span_key = u64::from(place) << 16 | u64::from(owner) << 8 | u64::from(shift as u8);
            let is_new = std::mem::replace(&mut previous, span_key) != span_key;
            (count, live) = (count + usize::from(is_new), select_unpredictable(is_new, 0, live));
            for (sample, lanes) in self.live[..samples].iter().enumerate() {
                live |= in_sample(((lanes >> (4 * quad)) as u32 & 15) << (2 * in_span), sample);
            }
            let span = &mut spans[(count - 1) % QUADS];
            (span.place, span.owner, span.shift, span.live) = (place, owner, shift, live);
        }
        &mut spans[..count]
    }

    /// Takes the live lanes of what `to_spans` gave.
    #[inline(always)]
    pub fn keep(&mut self, samples: usize, spans: &[CoveredSpan]) {
        for (sample, live) in self.live[..samples].iter_mut().enumerate() {
            let lanes = |span: &CoveredSpan| Mask::from(of_sample(span.live, sample)).rotate_left(span.shift as u32);
            *live = spans.iter().fold(0, |live, span| live | lanes(span));
        }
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

    /// The batch must not be empty.
    #[inline(always)]
    pub fn has_one_owner(&self) -> bool {
        self.owner(self.count - 1) == self.owner(0)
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

/// A batch's words with room on both sides, so that any span that is cut from it can read its own.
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
