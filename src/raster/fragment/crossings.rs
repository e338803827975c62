//! Where a triangle's edges cross pairs of rows. This only narrows the search, so it may err on the safe side.

use tepui_base::vector::{Float, Int, QuadVector};

use crate::Rect;
use crate::view_volume::{PIXEL, WindowVertex};

/// For each of as many pairs of rows as a vector has lanes, the first column and the end of two runs of pixels.
pub struct Crossings<V> {
    /// The pixels that may be touched.
    pub outer: [Int<V>; 2],
    /// The pixels that are covered whole, unless a level edge cuts them.
    pub inner: [Int<V>; 2],
}

impl<V: QuadVector> Crossings<V> {
    /// Takes the pairs of rows from `y` on. The corners run counter-clockwise.
    #[inline(always)]
    pub fn find([a, b, c]: [&WindowVertex; 3], bounds: &Rect, y: i32) -> Self {
        const STEPS: [u32; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30];
        let rows = (Int::<V>::load(&STEPS) + y as u32).to_float();
        let [left, right]: [Float<V>; 2] = [(bounds.left as f32).into(), (bounds.right as f32).into()];
        let (mut outer, mut inner) = ([left, right], [left, right]);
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
        Self {
            outer: [outer[0].min(right).floor(), (outer[1].max(left) + 0.9375).floor()],
            inner: [(inner[0].min(right) + 0.9375).floor(), inner[1].max(left).floor()],
        }
    }
}
