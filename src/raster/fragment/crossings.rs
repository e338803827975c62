//! Where a triangle's edges cross pairs of rows. This only narrows the search, so it may err on the safe side.

use tepui_base::vector::{Float, Int, QuadVector};

use crate::Rect;
use crate::view_volume::{PIXEL, WindowVertex};

/// For each of as many pairs of rows as a vector has lanes, the first column and the end of two runs of pixels.
#[derive(Default)]
pub struct Crossings {
    /// The pixels that may be touched.
    pub outer: [[u32; 16]; 2],
    /// The pixels that are covered whole, unless a level edge cuts them.
    pub inner: [[u32; 16]; 2],
}

impl Crossings {
    /// Takes the pairs of rows from `y` on. The corners run counter-clockwise.
    #[inline(always)]
    pub fn find<V: QuadVector>(&mut self, [a, b, c]: [&WindowVertex; 3], bounds: &Rect, y: i32) {
        const STEPS: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
        let rows = (Int::<V>::load(&STEPS) + y as u32).to_float();
        let limits: [Float<V>; 2] = [(bounds.left as f32).into(), (bounds.right as f32).into()];
        let (mut outer, mut inner) = (limits, limits);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let pixels = |snapped: i32| snapped as f32 / PIXEL as f32;
            let slope = (to.x - from.x) as f32 / (to.y - from.y) as f32;
            // Every sample lies an eighth of a pixel inside its pixel, and that is the room for error here.
            let below = (rows + 0.0625 - pixels(from.y)) * slope + pixels(from.x);
            let above = (rows + 1.9375 - pixels(from.y)) * slope + pixels(from.x);
            let (lowest, highest) = (below.min(above), below.max(above));
            let is_left = Int::<V>::from(u32::from(to.y < from.y).wrapping_neg());
            let is_right = Int::<V>::from(u32::from(to.y > from.y).wrapping_neg());
            for (run, left, right) in [(&mut outer, lowest, highest), (&mut inner, highest, lowest)] {
                run[0] = is_left.select(left.max(run[0]).bits(), run[0].bits()).as_float();
                run[1] = is_right.select(right.min(run[1]).bits(), run[1].bits()).as_float();
            }
        }
        for (run, ends, nudges) in [(outer, &mut self.outer, [0.0, 0.9375]), (inner, &mut self.inner, [0.9375, 0.0])] {
            for side in 0..2 {
                (run[side].clamp(limits[0], limits[1]) + nudges[side]).floor().store(&mut ends[side]);
            }
        }
    }
}
