//! Finds the quads of a filled triangle, exactly, from its snapped corners.
//!
//! A sample on an edge belongs to the triangle on its right, or above it if the edge is level.

use wide::i32x4;

use super::painter::Painter;
use super::quads::Coverage;
use super::setup::Setup;
use crate::front::{PIXEL, Primitive, Scene, Window, double_area, pixel_bounds};
use crate::{Rect, SAMPLE_EIGHTHS, SAMPLES};

/// Boxes up to this wide are searched quad by quad.
const NARROW: i32 = 12;

/// A point (u, v), counted in eighths of a pixel, is inside where `a * u + b * v + c` is not negative.
#[derive(Clone, Copy)]
struct Edge {
    a: i32,
    b: i32,
    c: i64,
}

impl Edge {
    /// The inside is to the left.
    #[inline(always)]
    fn new(from: &Window, to: &Window) -> Self {
        let (a, b) = (from.y - to.y, to.x - from.x);
        let owns_ties = a > 0 || (a == 0 && b > 0);
        let c = -(i64::from(a) * i64::from(from.x) + i64::from(b) * i64::from(from.y)) - i64::from(!owns_ties);
        Self { a, b, c: c.div_euclid((PIXEL / 8).into()) }
    }

    /// The value at the lower left corner of a pixel, cut short so that offsets within a quad cannot overflow it.
    #[inline(always)]
    fn at(&self, x: i32, y: i32) -> i32x4 {
        let value = i64::from(self.a) * i64::from(8 * x) + i64::from(self.b) * i64::from(8 * y) + self.c;
        i32x4::splat(value.clamp(-1 << 30, 1 << 30) as i32)
    }

    /// From a quad's corner to one sample in each of its pixels.
    #[inline(always)]
    fn offsets(&self, [u, v]: [i32; 2]) -> i32x4 {
        let (a, b) = (8 * self.a, 8 * self.b);
        i32x4::from_array([0, a, b, a + b]) + i32x4::splat(self.a * u + self.b * v)
    }
}

/// The lanes of the quad at `x` whose columns lie in `bounds`.
#[inline(always)]
pub fn lanes_in_columns(x: i32, bounds: &Rect) -> u32 {
    (if x >= bounds.left { 0b0101 } else { 0 }) | (if x + 1 < bounds.right { 0b1010 } else { 0 })
}

#[inline(always)]
pub fn lanes_in_rows(y: i32, bounds: &Rect) -> u32 {
    (if y >= bounds.bottom { 0b0011 } else { 0 }) | (if y + 1 < bounds.top { 0b1100 } else { 0 })
}

/// Where the edges cross pairs of rows: each one's slope, intercept and inner side. It may err on the safe side.
struct Crossings([(f64, f64, i32); 3]);

impl Crossings {
    fn new(edges: &[Edge; 3]) -> Self {
        Self(edges.map(|Edge { a, b, c }| {
            let scale = if a == 0 { 1.0 } else { -1.0 / f64::from(a) };
            (f64::from(b) * scale, c as f64 / 8.0 * scale, a.signum())
        }))
    }

    /// The even columns between which quads of the rows from `y` may be touched, and those between which all are whole.
    #[inline(always)]
    fn spans(&self, y: i32, bounds: &Rect) -> ([i32; 2], [i32; 2]) {
        let (left, right) = (f64::from(bounds.left), f64::from(bounds.right));
        let (mut outer, mut inner) = ([left, right], [left, right]);
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        for (slope, intercept, side) in self.0 {
            // Every sample lies more than a sixteenth of a pixel inside its pixel, which is the room for error here.
            let ends = [0.0625, 1.9375].map(|rise| slope * (f64::from(y) + rise) + intercept);
            let (low, high) = (lesser(ends[0], ends[1]), greater(ends[0], ends[1]));
            match side {
                1 => (outer[0], inner[0]) = (greater(outer[0], low), greater(inner[0], high)),
                -1 => (outer[1], inner[1]) = (lesser(outer[1], high), lesser(inner[1], low)),
                _ if low < 0.0 => inner[1] = left,
                _ => {}
            }
        }
        let down = |x: f64| greater(lesser(x, right), 0.0) as i32 & !1;
        let up = |x: f64| (greater(lesser(x, right), 0.0) + 1.9375) as i32 & !1;
        ([down(outer[0]), up(outer[1])], [up(inner[0]), down(inner[1])])
    }
}

impl<'a> Painter<'a, '_, '_> {
    #[inline(always)]
    pub fn triangle(&mut self, scene: &'a Scene, primitive: &Primitive) {
        let job = self.output.job;
        if job.multisamples {
            self.fill::<SAMPLES>(scene, primitive, SAMPLE_EIGHTHS, 1);
        } else if job.state.polygons.smooth {
            self.smooth_triangle(scene, primitive);
        } else {
            self.fill(scene, primitive, [[4, 4]], self.output.every_sample);
        }
    }

    /// Tests `N` places in each pixel. Multiplying their coverage by `spread` gives that of the target's samples.
    fn fill<const N: usize>(
        &mut self,
        scene: &'a Scene,
        primitive: &Primitive,
        places: [[i32; 2]; N],
        spread: Coverage,
    ) {
        let job = self.output.job;
        let corners = scene.corners(primitive.vertices);
        let bounds = self.in_band(pixel_bounds(&corners, job.triangle_margin).intersect(job.triangle_bounds));
        let area = double_area(&corners);
        let [a, b, c] = &corners;
        let (b, c) = if area > 0 { (b, c) } else { (c, b) };
        let edges = [Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)];
        let offsets = places.map(|place| [edges[0].offsets(place), edges[1].offsets(place), edges[2].offsets(place)]);
        let every_sample = self.output.every_sample;
        let crossings = (bounds.right - bounds.left > NARROW).then(|| Crossings::new(&edges));

        // Many small triangles cover nothing, so the planes wait for the first quad.
        let mut begun = false;
        let mut y = bounds.bottom & !1;
        while y < bounds.top {
            let rows = lanes_in_rows(y, &bounds);
            let ([mut x, end], whole) = match &crossings {
                Some(crossings) => crossings.spans(y, &bounds),
                None => ([bounds.left & !1, bounds.right], [0, 0]),
            };
            let whole_from = if rows == 15 && whole[0] < whole[1] { whole[0] } else { -1 };
            while x < end {
                let corner = [edges[0].at(x, y), edges[1].at(x, y), edges[2].at(x, y)];
                let mut missed = 0;
                for (place, offsets) in offsets.iter().enumerate() {
                    let signs = (corner[0] + offsets[0]) | (corner[1] + offsets[1]) | (corner[2] + offsets[2]);
                    missed |= signs.to_bitmask() << (4 * place);
                }
                let covered = !(missed * spread) & ((rows & lanes_in_columns(x, &bounds)) * every_sample);
                if covered != 0 {
                    if !std::mem::replace(&mut begun, true) {
                        self.begin(Setup::triangle(scene, primitive, &corners, area));
                    }
                    if x == whole_from {
                        self.span(y, x, whole[1]);
                        x = whole[1];
                        continue;
                    }
                    self.quad(x, y, covered);
                }
                x += 2;
            }
            y += 2;
        }
    }
}
