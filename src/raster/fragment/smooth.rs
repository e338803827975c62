//! Antialiased triangles and lines, and multisampled lines, whose coverage is computed pixel by pixel.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::batcher::Batcher;
use super::span::{Coverage, EVERY_SAMPLE, in_sample};
use crate::geometry::{Primitive, double_area, pixel_bounds};
use crate::view_volume::{PIXEL, WindowVertex};
use crate::{Rect, SAMPLE_EIGHTHS};

/// A value for each pixel of a quad. Working on all four lets the compiler use vectors.
pub type Four = [f64; 4];

#[inline(always)]
pub fn by_lane(value: impl Fn(usize) -> f64) -> Four {
    [value(0), value(1), value(2), value(3)]
}

/// As `f64::max` and `f64::min`, without their care for NaN.
#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// What a shape covers of one quad.
pub struct QuadCoverage {
    /// As the coverage of a span's first quad.
    pub samples: Coverage,
    /// What alpha is multiplied by.
    pub weights: [f32; 4],
}

impl QuadCoverage {
    #[inline(always)]
    pub fn smooth(areas: Four) -> Self {
        let lanes = (0..4).fold(0, |lanes, lane| lanes | Coverage::from(areas[lane] > 0.0) << lane);
        Self { samples: lanes * EVERY_SAMPLE, weights: areas.map(|area| area as f32) }
    }

    /// The samples that are `inside`, of the pixels with these lower left corners.
    pub fn sampled([xs, ys]: [Four; 2], weight: f32, inside: impl Fn(f64, f64) -> bool) -> Self {
        let mut samples = 0;
        for (sample, &[u, v]) in SAMPLE_EIGHTHS.iter().enumerate() {
            for lane in 0..4 {
                let is_inside = inside(xs[lane] + f64::from(u) / 8.0, ys[lane] + f64::from(v) / 8.0);
                samples |= in_sample(u32::from(is_inside) << lane, sample);
            }
        }
        Self { samples, weights: [weight; 4] }
    }
}

fn in_pixels(window: &WindowVertex) -> [f64; 2] {
    [window.x, window.y].map(|snapped| f64::from(snapped) / f64::from(PIXEL))
}

#[derive(Clone, Copy)]
struct HalfPlane {
    /// Of length one, pointing inwards.
    normal: [f64; 2],
    offset: f64,
}

impl HalfPlane {
    /// The points that lie in `direction` from `point`, or at most `margin` behind it.
    fn new(point: [f64; 2], direction: [f64; 2], margin: f64) -> Self {
        let length = (direction[0] * direction[0] + direction[1] * direction[1]).sqrt();
        let normal = direction.map(|along| along / length);
        Self { normal, offset: margin - normal[0] * point[0] - normal[1] * point[1] }
    }

    #[inline]
    fn distance(&self, x: f64, y: f64) -> f64 {
        self.normal[0] * x + self.normal[1] * y + self.offset
    }

    /// The area inside of the pixels with these lower left corners.
    #[inline(always)]
    fn areas(&self, [xs, ys]: [Four; 2]) -> Four {
        let [a, b] = [self.normal[0].abs(), self.normal[1].abs()];
        let (long, short) = (greater(a, b), lesser(a, b));
        let distances = by_lane(|lane| self.distance(xs[lane] + 0.5, ys[lane] + 0.5));
        // The smaller of the two pieces is nothing, a triangle or a trapezium.
        let depths = by_lane(|lane| (long + short) / 2.0 - distances[lane].abs());
        let mut pieces = [0.0; 4];
        if depths.iter().fold(false, |any, &depth| any | (depth > 0.0)) {
            pieces = by_lane(|lane| {
                let (depth, is_triangle) = (depths[lane], depths[lane] < short);
                let above = select_unpredictable(is_triangle, depth * depth, depth - short / 2.0);
                select_unpredictable(
                    depth > 0.0,
                    above / select_unpredictable(is_triangle, 2.0 * long * short, long),
                    0.0,
                )
            });
        }
        by_lane(|lane| select_unpredictable(distances[lane] < 0.0, pieces[lane], 1.0 - pieces[lane]))
    }
}

/// The columns of `bounds` that the inside of all `sides` may touch in the two rows from `y`.
fn columns(sides: &[HalfPlane], y: i32, bounds: Rect) -> Range<i32> {
    let (mut left, mut right) = (f64::from(bounds.left), f64::from(bounds.right));
    for side in sides.iter().filter(|side| side.normal[0] != 0.0) {
        let [low, high] = [y, y + 2].map(|y| -side.distance(0.0, y.into()) / side.normal[0]);
        if side.normal[0] > 0.0 {
            left = greater(left, lesser(low, high));
        } else {
            right = lesser(right, greater(low, high) + 1.0);
        }
    }
    left as i32..right as i32
}

impl Batcher<'_, '_, '_> {
    /// `columns` narrows the search in each pair of rows, and `coverage` takes the lower left corners of a quad's pixels.
    pub fn area(
        &mut self,
        bounds: Rect,
        columns: &dyn Fn(i32) -> Range<i32>,
        coverage: &dyn Fn([Four; 2]) -> QuadCoverage,
    ) {
        let between =
            |first: i32, limits: Range<i32>| [first, first + 1].map(|at| Coverage::from(limits.contains(&at)));
        for y in (bounds.bottom & !1..bounds.top).step_by(2) {
            let (columns, [lower, upper]) = (columns(y), between(y, bounds.bottom..bounds.top));
            for x in (columns.start & !1..columns.end).step_by(2) {
                let ([left, right], [xs, ys]) = (between(x, bounds.left..bounds.right), [x, y].map(f64::from));
                let QuadCoverage { samples, weights } =
                    coverage([[xs, xs + 1.0, xs, xs + 1.0], [ys, ys, ys + 1.0, ys + 1.0]]);
                let covered = samples & ((left | right << 1) * (lower | upper << 2) * self.plan.every_sample);
                if covered != 0 {
                    self.weighted_quad(x, y, covered, weights);
                }
            }
        }
    }

    /// Fills a convex shape of the present primitive, whose corners are snapped.
    pub fn quadrilateral(&mut self, corners: [[i32; 2]; 4]) {
        let [a, b, c, d] = corners.map(|[x, y]| WindowVertex { x, y, z: 0.0, inverse_w: 1.0 });
        for triangle in [[a, b, c], [a, c, d]].iter().filter(|triangle| double_area(triangle) != 0) {
            self.fill(triangle, &self.plan.job.bounds);
        }
    }

    #[inline(never)]
    pub fn smooth_triangle(&mut self, corners: &[WindowVertex; 3]) {
        let (job, area) = (self.plan.job, double_area(corners));
        let sides = [0, 1, 2].map(|corner| {
            let (from, to) = (in_pixels(&corners[corner]), in_pixels(&corners[(corner + 1) % 3]));
            HalfPlane::new(from, [from[1] - to[1], to[0] - from[0]].map(|along| along * area.signum() as f64), 0.0)
        });
        let bounds = self.in_band(pixel_bounds(corners, job.triangle_margin - 1).intersect(job.triangle_bounds));
        let whole = area.abs() as f64 / f64::from(2 * PIXEL * PIXEL);
        self.area(bounds, &|y| columns(&sides, y, bounds), &|pixels| {
            let [a, b, c] = sides.each_ref().map(|side| side.areas(pixels));
            QuadCoverage::smooth(by_lane(|lane| lesser(a[lane] * b[lane] * c[lane], whole)))
        });
    }

    /// A smooth or multisampled line of some length (OpenGL 3.3 compatibility, sections 3.5.2 and 3.5.4).
    pub fn line_with_area(&mut self, primitive: &Primitive, ends: &[WindowVertex; 3]) {
        let job = self.plan.job;
        let (from, to) = (in_pixels(&ends[0]), in_pixels(&ends[1]));
        let (run, rise, half_width) = (to[0] - from[0], to[1] - from[1], f64::from(job.line_width()) / 2.0);
        if job.multisamples && job.state.lines.stipple.is_none() {
            let scale = half_width * f64::from(PIXEL) / (run * run + rise * rise).sqrt();
            let [x, y] = [-rise * scale, run * scale].map(|across| (across + 0.5f64.copysign(across)) as i32);
            let [from, to, _] = ends;
            return self.quadrilateral([
                [from.x - x, from.y - y],
                [to.x - x, to.y - y],
                [to.x + x, to.y + y],
                [from.x + x, from.y + y],
            ]);
        }
        let sides = [
            HalfPlane::new(from, [run, rise], 0.0),
            HalfPlane::new(to, [-run, -rise], 0.0),
            HalfPlane::new(from, [-rise, run], half_width),
            HalfPlane::new(from, [rise, -run], half_width),
        ];
        let [start, end, left, right] = sides;
        let stippled_in = |x: f64, y: f64| {
            let step = u32::from(primitive.stipple) + start.distance(x, y) as u32;
            job.state.lines.stipple.is_none_or(|stipple| stipple.draws(step))
        };
        // Of two opposite sides, only the first owns the samples on it.
        let inside = |x: f64, y: f64| {
            (start.distance(x, y) >= 0.0 && end.distance(x, y) > 0.0)
                && (left.distance(x, y) >= 0.0 && right.distance(x, y) > 0.0)
                && stippled_in(x, y)
        };
        let margin = (half_width as i32 + 2) * PIXEL;
        let bounds = self.in_band(pixel_bounds(ends, margin).intersect(job.bounds));
        let level = self.shading.level;
        self.area(bounds, &|y| columns(&sides, y, bounds), &|pixels @ [xs, ys]| {
            if job.multisamples {
                return QuadCoverage::sampled(pixels, 1.0, inside);
            }
            let mut areas = level.vectorize(
                #[inline(always)]
                || {
                    let [start, end, left, right] =
                        [start.areas(pixels), end.areas(pixels), left.areas(pixels), right.areas(pixels)];
                    let between = |a: f64, b: f64| greater(a + b - 1.0, 0.0);
                    by_lane(|lane| between(start[lane], end[lane]) * between(left[lane], right[lane]))
                },
            );
            if job.state.lines.stipple.is_some() {
                areas = by_lane(|lane| areas[lane] * f64::from(stippled_in(xs[lane] + 0.5, ys[lane] + 0.5)));
            }
            QuadCoverage::smooth(areas)
        });
    }
}
