//! Triangles under 128 pixels across, as most are. One instruction gives an edge's value at every pixel of any span.

use tepui_base::vector::{Int, QuadVector};

use super::batcher::{Batcher, LONGEST_RUN};
use super::crossings::Crossings;
use super::edge::Edge;
use super::span::{Coverage, PixelPosition, in_sample, place_of, places_in_span};
use crate::Rect;
use crate::view_volume::WindowVertex;

/// A box of up to so many spans is searched whole.
const FEW_SPANS: i32 = 28;
/// The sign bits of both halves of a position.
const SIGNS: u32 = 0x8000_8000;

/// A triangle that is tested at `N` places in each pixel.
pub struct Outline<V, const N: usize> {
    /// Each edge's change from one column to the next in the low half, and from one row to the next in the high.
    slopes: [Int<V>; 3],
    /// A place is inside an edge where the product of its pixel's position and the slopes exceeds this.
    thresholds: [[Int<V>; 3]; N],
    /// The first and the last pixel of the bounds, if they cut the triangle.
    limits: Option<[PixelPosition; 2]>,
}

impl<V: QuadVector, const N: usize> Outline<V, N> {
    /// `None` if the triangle is too large. `bounds` is what may be drawn of its `whole_box`.
    #[inline(always)]
    pub fn new(edges: &[Edge; 3], places: [[i32; 2]; N], whole_box: Rect, bounds: Rect) -> Option<Self> {
        if edges.iter().fold(0, |bits, edge| bits | edge.a.abs() | edge.b.abs()) > i16::MAX.into() {
            return None;
        }
        let limits = [place_of(bounds.left, bounds.bottom), place_of(bounds.right - 1, bounds.top - 1)];
        let mut outline = Self {
            slopes: [0.into(); 3],
            thresholds: [[0.into(); 3]; N],
            limits: (bounds != whole_box).then_some(limits),
        };
        for (index, &Edge { a, b, c }) in edges.iter().enumerate() {
            outline.slopes[index] = ((a & 0xffff | b << 16) as u32).into();
            for (thresholds, [u, v]) in outline.thresholds.iter_mut().zip(places) {
                thresholds[index] = (!((c + i64::from(a * u + b * v)) >> 3) as u32).into();
            }
        }
        Some(outline)
    }

    /// What the triangle covers of the span at `place`.
    #[inline(always)]
    fn cover(&self, place: PixelPosition) -> Coverage {
        let (places, [a, b, c]) = (places_in_span::<V>(place), self.slopes);
        let (a, b, c) = (places.dot_halves(a), places.dot_halves(b), places.dot_halves(c));
        let allowed = match self.limits {
            Some([first, last]) => (((places - first) | (Int::from(last) - places)) & SIGNS).equal(0).to_bits(),
            None => u32::MAX,
        };
        let mut covered = 0;
        for (sample, thresholds) in self.thresholds.iter().enumerate() {
            let inside = a.greater(thresholds[0]) & b.greater(thresholds[1]) & c.greater(thresholds[2]);
            covered |= in_sample(inside.to_bits() & allowed, sample);
        }
        covered
    }
}

impl Batcher<'_, '_, '_> {
    /// No loop here ends with a row, as rows differ in width and that end would be mispredicted. The corners run
    /// counter-clockwise.
    #[inline(always)]
    pub fn fill_compact<V: QuadVector, const N: usize>(
        &mut self,
        outline: &Outline<V, N>,
        corners: [&WindowVertex; 3],
        bounds: Rect,
    ) {
        const STEPS: [u32; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        let (shift, every_sample) = (V::WIDTH.ilog2(), if N == 1 { self.plan.every_sample } else { 1 });
        let (left, mut y) = (bounds.left >> shift << shift, bounds.bottom & !1);
        let (columns, mut rows) = (((bounds.right - 1 - left) >> shift) + 1, (bounds.top + 1 - y) >> 1);
        if columns * rows <= FEW_SPANS || columns <= 2 && columns * rows <= LONGEST_RUN as i32 {
            let (mut run, mut place, last) =
                (self.queue.run(self.owner), place_of(left, y), left + ((columns - 1) << shift));
            let to_next_row = place_of(0, 2) - (last - left) as u32;
            for _ in 0..columns * rows {
                run.push(place, outline.cover(place) * every_sample);
                place += std::hint::select_unpredictable(place as u16 == last as u16, to_next_row, V::WIDTH as u32);
            }
            drop(run);
            return self.pack_if_many();
        }

        while rows > 0 {
            let [start, end] = Crossings::<V>::find(corners, &bounds, y).outer;
            let (mut firsts, mut counts) = ([0; 16], [0; 16]);
            (start >> shift << shift | ((Int::load(&STEPS) << 1) + y as u32) << 16).store(&mut firsts);
            (((end + (V::WIDTH as u32 - 1)) >> shift) - (start >> shift)).max(0).store(&mut counts);
            let mut listed = 0;
            for (&first, &count) in firsts[..V::LANES].iter().zip(&counts).take(rows as usize) {
                let (mut places, mut at) = ((Int::<V>::load(&STEPS) << shift) + first, listed);
                listed += count as usize;
                loop {
                    places.store(&mut self.queue.candidates[at..]);
                    (places, at) = (places + (V::LANES << shift) as u32, at + V::LANES);
                    if at >= listed {
                        break;
                    }
                }
            }
            for first in (0..listed).step_by(LONGEST_RUN) {
                let mut run = self.queue.run(self.owner);
                for index in first..listed.min(first + LONGEST_RUN) {
                    let place = run.candidate(index);
                    run.push(place, outline.cover(place) * every_sample);
                }
                drop(run);
                self.pack_if_many();
            }
            (y, rows) = (y + 2 * V::LANES as i32, rows - V::LANES as i32);
        }
    }
}
