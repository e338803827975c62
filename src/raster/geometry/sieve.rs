//! Culls a vector of filled triangles at once. Those of a fine mesh mostly face away, or fall between the pixels.

use bytemuck::must_cast;
use tepui_base::vector::{Int, QuadVector};

use super::assemble::Assembled;
use super::stamp::Stamps;
use crate::SUBPIXEL_BITS;
use crate::job::DrawJob;
use crate::view_volume::{HALF_PIXEL, WindowVertex};

/// What is known of each triangle. The masks have a bit for each.
#[derive(Default)]
pub struct Sieve {
    /// Too large for 32-bit arithmetic, so nothing else is known of them.
    pub large: u32,
    pub visible: u32,
    pub facing_back: u32,
    /// The sides of the [`crate::Rect`] that each may touch.
    pub bounds: [[u32; 16]; 4],
    pub stamps: Stamps,
}

impl Sieve {
    /// Takes the first vector's worth of `triangles`, as if none needed clipping.
    #[inline(always)]
    pub fn sift<V: QuadVector>(&mut self, job: &DrawJob, windows: &[WindowVertex], triangles: &[Assembled]) {
        let triangles = &triangles[..V::LANES];
        let [a, b, c] =
            [corner::<V>(windows, triangles, 0), corner(windows, triangles, 1), corner(windows, triangles, 2)];
        let low = [a[0].min(b[0]).min(c[0]), a[1].min(b[1]).min(c[1])];
        let high = [a[0].max(b[0]).max(c[0]), a[1].max(b[1]).max(c[1])];
        let is_large = (high[0] - low[0]).max(high[1] - low[1]).greater(i16::MAX as u32);

        let area = (b[0] - a[0]).join_halves(a[0] - c[0]).dot_halves((c[1] - a[1]).join_halves(b[1] - a[1]));
        let (is_clockwise, is_counter_clockwise) = (Int::from(0).greater(area), area.greater(0));
        let (front, back) =
            if job.view.mirrored { (is_clockwise, is_counter_clockwise) } else { (is_counter_clockwise, is_clockwise) };
        let [front_shows, back_shows] = job.state.polygons.culled.map(|culled| if culled { 0 } else { u32::MAX });
        let mut visible = (front & front_shows | back & back_shows) & (is_large ^ u32::MAX);

        let limits = job.triangle_bounds;
        let (mut bounds, mut is_uncut) = ([Int::<V>::from(0); 4], Int::<V>::from(u32::MAX));
        for (axis, [lowest, highest]) in
            [[limits.left, limits.right], [limits.bottom, limits.top]].into_iter().enumerate()
        {
            // As `pixel_bounds`.
            let first = (low[axis] + (HALF_PIXEL - 1 - job.triangle_margin) as u32).sar(SUBPIXEL_BITS);
            let end = (high[axis] + (HALF_PIXEL + job.triangle_margin) as u32).sar(SUBPIXEL_BITS);
            (bounds[axis], bounds[2 + axis]) = (first.max(lowest as u32), end.min(highest as u32));
            visible = visible & bounds[2 + axis].greater(bounds[axis]);
            is_uncut = is_uncut & bounds[axis].equal(first) & bounds[2 + axis].equal(end);
        }
        (self.large, self.visible, self.facing_back) = (is_large.to_bits(), visible.to_bits(), back.to_bits());
        if self.visible == 0 {
            return;
        }
        for (side, stored) in bounds.into_iter().zip(&mut self.bounds) {
            side.store(stored);
        }
        if job.triangle_margin == 0 {
            self.visible &= !self.stamps.find([a, b, c], is_clockwise, bounds, visible & is_uncut);
        }
    }
}

/// The snapped x and y of one corner of each triangle.
#[inline(always)]
fn corner<V: QuadVector>(windows: &[WindowVertex], triangles: &[Assembled], corner: usize) -> [Int<V>; 2] {
    let mut records = [Int::<V>::from(0); 4];
    for (lane, record) in records.iter_mut().enumerate() {
        *record = Int::from_quads(
            #[inline(always)]
            |quad| must_cast(windows[usize::from(triangles[4 * quad + lane].corners[corner])]),
        );
    }
    let [x, y, ..] = Int::transpose_quads(records);
    [x, y]
}
