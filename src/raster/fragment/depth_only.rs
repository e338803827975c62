//! Wide triangles that do nothing but test and write depth, as in a shadow map. They need no quads, so each row is one
//! run of pixels whose ends are found exactly.

use std::ops::Range;

use tepui_base::vector::{Float, Int, QuadVector, dispatch};

use super::batcher::Batcher;
use super::depth::{DepthBuffer, with_encoding};
use super::edge::Edge;
use super::owners::Owners;
use super::setup::{Planes, limit_depth, part};
use crate::Rect;
use crate::geometry::{Primitive, Scene, double_area, pixel_bounds};

/// A narrower triangle does not repay the divisions that start its edges. A vector fits in this, too.
const LEAST_WIDTH: i32 = 24;

/// Follows an edge up the rows. Its value at the centre of a row's first pixel is `whole` steps of one column, and a `rest`.
struct EdgeWalk {
    /// Of the edge's change from one column to the next.
    sign: i32,
    step: i64,
    whole: i64,
    rest: i64,
    /// The change of both from one row to the next.
    per_row: [i64; 2],
}

impl EdgeWalk {
    fn new(Edge { a, b, c }: Edge, row: i32) -> Self {
        let (sign, a, b) = (a.signum(), i64::from(a), i64::from(b));
        let (step, value) = ((8 * a.abs()).max(1), 4 * a + i64::from(8 * row + 4) * b + c);
        let per_row = [(8 * b).div_euclid(step), (8 * b).rem_euclid(step)];
        Self { sign, step, whole: value.div_euclid(step), rest: value.rem_euclid(step), per_row }
    }

    /// Leaves of `columns` those that are inside in this row, and moves on to the next.
    #[inline(always)]
    fn cut(&mut self, columns: &mut Range<i64>) {
        match self.sign {
            1 => columns.start = columns.start.max(-self.whole),
            -1 => columns.end = columns.end.min(self.whole + 1),
            _ if self.whole < 0 => columns.end = 0,
            _ => {}
        }
        let carries = self.rest + self.per_row[1] >= self.step;
        self.rest += self.per_row[1] - if carries { self.step } else { 0 };
        self.whole += self.per_row[0] + i64::from(carries);
    }
}

impl Batcher<'_, '_, '_> {
    /// Draws the present primitive, unless it is too narrow.
    #[inline(never)]
    pub fn try_depth_only(&mut self, scene: &Scene, primitive: &Primitive) -> bool {
        let corners = &scene.corners(primitive.vertices);
        let bounds = self.in_band(pixel_bounds(corners, 0).intersect(self.plan.job.triangle_bounds));
        let Some(depth) = self.plan.lone_depth.filter(|_| bounds.right - bounds.left >= LEAST_WIDTH) else {
            return false;
        };
        // What waits in the queue comes first.
        self.flush();
        let [a, b, c] = corners;
        let (b, c) = if double_area(corners) > 0 { (b, c) } else { (c, b) };
        let edges = [(a, b), (b, c), (c, a)].map(|(from, to)| EdgeWalk::new(Edge::new(from, to), bounds.bottom));
        dispatch!(self.shading.level, Self::test_rows(self, edges, bounds, depth));
        true
    }

    #[inline(always)]
    fn test_rows<V: QuadVector>(&mut self, mut edges: [EdgeWalk; 3], bounds: Rect, depth: DepthBuffer) {
        let (job, setup) = (self.plan.job, &self.shading.setups[usize::from(self.owner)]);
        let (planes, limits): (Planes<Float<V>>, _) = (setup.planes(), job.depth_limits);
        let (band, offset, mut passed) = (&mut self.shading.band, setup.depth_offset, 0);
        let (image, lanes) = (&mut band.depth, V::LANES as i32);
        let steps = Int::<V>::load(&std::array::from_fn::<_, 16, _>(|lane| lane as u32));
        with_encoding!(depth => for y in bounds.bottom..bounds.top {
            let mut inside = bounds.left.into()..bounds.right.into();
            for edge in &mut edges {
                edge.cut(&mut inside);
            }
            if inside.is_empty() {
                continue;
            }
            let (start, end, size) = (inside.start as i32, inside.end as i32, depth.texel_bytes());
            let row = &mut image.samples[0][(y - band.rows.start) as usize * image.stride..][..image.stride];
            let mut test = std::convert::identity(#[inline(always)] |texels: &mut [u8], xs: Int<V>, covered: Int<V>| {
                let depths = planes.at(part::DEPTH, planes.offsets([xs.to_float(), (y as f32).into()])) + offset;
                passed += u64::from(depth.test_run(texels, limit_depth(depths, limits), covered).to_bits().count_ones());
            });
            let (mut xs, left_over) = (steps + start as u32, (end - start) % lanes);
            for texels in row[start as usize * size..end as usize * size].chunks_exact_mut(V::LANES * size) {
                test(texels, xs, u32::MAX.into());
                xs = xs + lanes as u32;
            }
            if left_over > 0 {
                // A vector that ends with the run, or else starts with the row.
                let x = (end - lanes).max(0);
                let xs = steps + x as u32;
                test(&mut row[x as usize * size..], xs, (xs - (end - left_over) as u32).below(left_over as u32));
            }
        }, Unorm24_8 Unorm16 Unorm32);
        self.shading.samples_passed += passed;
    }
}
