//! Triangle rasterization: exact edge functions over the snapped corners give the covered spans.
//!
//! A sample on an edge belongs to the triangle on its right, or above it if the edge is level.

use std::hint::select_unpredictable;

use tepui_base::vector::{Int, QuadVector, dispatch, prefetch};

use super::batcher::{Batcher, LONGEST_RUN};
use super::compact;
use super::crossings::Crossings;
use super::edge::Edge;
use super::span::{Coverage, all_lanes, in_sample, place_of};
use crate::geometry::{double_area, pixel_bounds};
use crate::target::BandImage;
use crate::view_volume::WindowVertex;
use crate::{Rect, SAMPLE_EIGHTHS, SAMPLES};

/// A triangle that is tested at `N` places in each pixel.
struct Outline<V, const N: usize> {
    edges: [Edge; 3],
    offsets: [[Int<V>; 3]; N],
    bounds: Rect,
}

impl Batcher<'_, '_, '_> {
    #[inline(always)]
    pub fn triangle(&mut self, corners: &[WindowVertex; 3]) {
        let job = self.plan.job;
        if job.state.polygons.smooth && !job.multisamples {
            return self.smooth_triangle(corners);
        }
        self.fill(corners, &job.triangle_bounds);
    }

    /// Draws a triangle of the present primitive.
    #[inline(never)]
    pub fn fill(&mut self, corners: &[WindowVertex; 3], bounds: &Rect) {
        #[inline(always)]
        fn at_centres<V: QuadVector>(batcher: &mut Batcher, corners: &[WindowVertex; 3], bounds: &Rect) {
            batcher.fill_with::<V, 1>(corners, bounds, [[4, 4]]);
        }
        #[inline(always)]
        fn at_samples<V: QuadVector>(batcher: &mut Batcher, corners: &[WindowVertex; 3], bounds: &Rect) {
            batcher.fill_with::<V, SAMPLES>(corners, bounds, SAMPLE_EIGHTHS);
        }
        if self.plan.job.multisamples {
            dispatch!(self.shading.level, at_samples(self, corners, bounds));
        } else {
            dispatch!(self.shading.level, at_centres(self, corners, bounds));
        }
    }

    #[inline(always)]
    fn fill_with<V: QuadVector, const N: usize>(
        &mut self,
        corners: &[WindowVertex; 3],
        bounds: &Rect,
        places: [[i32; 2]; N],
    ) {
        let whole_box = pixel_bounds(corners, self.plan.job.triangle_margin);
        let all_rows = whole_box.intersect(*bounds);
        let (bounds, width) = (self.in_band(all_rows), V::WIDTH as i32);
        if bounds.is_empty() {
            return;
        }
        let [a, b, c] = corners;
        let (b, c) = select_unpredictable(double_area(corners) > 0, (b, c), (c, b));
        let edges = [Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)];
        if let Some(outline) = compact::Outline::<V, N>::new(&edges, places, whole_box, all_rows) {
            return self.fill_compact(&outline, [a, b, c], bounds);
        }
        let mut outline = Outline::<V, N> { edges, offsets: [[0.into(); 3]; N], bounds };
        for (offsets, place) in outline.offsets.iter_mut().zip(places) {
            *offsets = [edges[0].offsets(place), edges[1].offsets(place), edges[2].offsets(place)];
        }

        let every_sample = self.plan.every_sample;
        let (mut ends, mut y, mut pair) = ([[0; 16]; 4], bounds.bottom & !1, 0);
        while y < bounds.top {
            let lane = pair % V::LANES;
            if lane == 0 {
                let Crossings { outer, inner } = Crossings::<V>::find([a, b, c], &bounds, y);
                for (ends, columns) in ends.iter_mut().zip([outer[0], outer[1], inner[0], inner[1]]) {
                    columns.store(ends);
                }
            }
            let [start, end, whole_start, whole_end] = ends.each_ref().map(|ends| ends[lane] as i32);
            let is_level_with_no_edge = y > all_rows.bottom && y + 2 < all_rows.top;
            let whole = if is_level_with_no_edge { whole_start..whole_end - width + 1 } else { 0..0 };
            let mut x = start & -width;
            self.prefetch::<N>(x, y);
            while x < end {
                let (count, mut run) =
                    (((end - x + width - 1) / width).min(LONGEST_RUN as i32), self.queue.run(self.owner));
                for _ in 0..count {
                    let covered = if whole.contains(&x) {
                        Coverage::from(all_lanes::<V>()) * every_sample
                    } else {
                        outline.cover(x, y) * if N == 1 { every_sample } else { 1 }
                    };
                    run.push(place_of(x, y), covered);
                    x += width;
                }
                drop(run);
                self.pack_if_many();
            }
            (y, pair) = (y + 2, pair + 1);
        }
    }

    /// Asks for the start of the rows from `y`, which wait in the queue meanwhile.
    #[inline(always)]
    fn prefetch<const N: usize>(&self, x: i32, y: i32) {
        let band = &self.shading.band;
        let ask = |image: &BandImage| {
            let start = (y - band.rows.start) as usize * image.stride + x as usize * image.texel_bytes;
            for bytes in &image.samples[..N] {
                prefetch(bytes, start);
                prefetch(bytes, start + image.stride);
            }
        };
        if self.plan.depth.is_some() {
            ask(&band.depth);
        }
        if let Some(colors) = band.colors.first() {
            ask(colors);
        }
    }
}

impl<V: QuadVector, const N: usize> Outline<V, N> {
    /// What the triangle covers of the span at (x, y).
    #[inline(always)]
    fn cover(&self, x: i32, y: i32) -> Coverage {
        const LOWER_ROW: u32 = 0x3333;
        let Self { edges: [a, b, c], offsets, bounds } = self;
        let (a, b, c) = (a.threshold(x, y), b.threshold(x, y), c.threshold(x, y));
        let rows = (if y >= bounds.bottom { LOWER_ROW } else { 0 }) | (if y + 1 < bounds.top { !LOWER_ROW } else { 0 });
        let columns =
            (Int::<V>::lane_offsets()[0] + (x - bounds.left) as u32).below((bounds.right - bounds.left) as u32);
        let mut covered = 0;
        for (sample, offsets) in offsets.iter().enumerate() {
            let inside = offsets[0].greater(a) & offsets[1].greater(b) & offsets[2].greater(c) & columns;
            covered |= in_sample(inside.to_bits() & rows, sample);
        }
        covered
    }
}
