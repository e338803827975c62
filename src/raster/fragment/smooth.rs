//! Antialiased triangles and lines, and multisampled lines, whose coverage is computed pixel by pixel.

use std::ops::Range;

use super::batcher::Batcher;
use super::quads::pixels_of;
use super::span::{Coverage, EVERY_SAMPLE, in_sample};
use crate::geometry::{Primitive, double_area, pixel_bounds};
use crate::view_volume::{PIXEL, WindowVertex};
use crate::{Rect, SAMPLE_EIGHTHS};

/// What a shape covers of one pixel.
#[derive(Clone, Copy)]
pub struct PixelCoverage {
    /// As the coverage of a quad's first lane.
    pub samples: Coverage,
    /// What alpha is multiplied by.
    pub weight: f32,
}

impl PixelCoverage {
    pub fn smooth(area: f64) -> Self {
        Self { samples: if area > 0.0 { EVERY_SAMPLE } else { 0 }, weight: area as f32 }
    }
}

/// The samples of the pixel whose lower left corner is (x, y) that are `inside`.
#[inline]
pub fn samples_where(x: f64, y: f64, inside: impl Fn(f64, f64) -> bool) -> Coverage {
    SAMPLE_EIGHTHS.iter().enumerate().fold(0, |samples, (sample, &[u, v])| {
        samples | in_sample(inside(x + f64::from(u) / 8.0, y + f64::from(v) / 8.0).into(), sample)
    })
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

    /// The area inside of the pixel whose lower left corner is (x, y).
    fn area_in_pixel(&self, x: f64, y: f64) -> f64 {
        let [a, b] = self.normal.map(f64::abs);
        let (long, short) = (a.max(b), a.min(b));
        let distance = self.distance(x + 0.5, y + 0.5);
        // The smaller of the two pieces is nothing, a triangle or a trapezium.
        let depth = (long + short) / 2.0 - distance.abs();
        let piece = match depth {
            ..=0.0 => 0.0,
            _ if depth < short => depth * depth / (2.0 * long * short),
            _ => (depth - short / 2.0) / long,
        };
        if distance < 0.0 { piece } else { 1.0 - piece }
    }
}

/// The columns of `bounds` that the inside of all `sides` may touch in the two rows from `y`.
fn columns(sides: &[HalfPlane], y: i32, bounds: Rect) -> Range<i32> {
    let (mut left, mut right) = (f64::from(bounds.left), f64::from(bounds.right));
    for side in sides.iter().filter(|side| side.normal[0] != 0.0) {
        let [low, high] = [y, y + 2].map(|y| -side.distance(0.0, y.into()) / side.normal[0]);
        if side.normal[0] > 0.0 {
            left = left.max(low.min(high));
        } else {
            right = right.min(low.max(high) + 1.0);
        }
    }
    left as i32..right as i32
}

impl Batcher<'_, '_, '_> {
    /// `columns` narrows the search in each pair of rows, and `coverage` takes a pixel's lower left corner.
    pub fn area(
        &mut self,
        bounds: Rect,
        columns: &dyn Fn(i32) -> Range<i32>,
        coverage: &dyn Fn(f64, f64) -> PixelCoverage,
    ) {
        for y in (bounds.bottom & !1..bounds.top).step_by(2) {
            let columns = columns(y);
            for x in (columns.start & !1..columns.end).step_by(2) {
                let (mut covered, mut weights) = (0, [0.0; 4]);
                for (lane, (x, y)) in
                    pixels_of(x, y).into_iter().enumerate().filter(|(_, (x, y))| bounds.contains(*x, *y))
                {
                    let PixelCoverage { samples, weight } = coverage(x.into(), y.into());
                    covered |= (samples & self.plan.every_sample) << lane;
                    weights[lane] = weight;
                }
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
        self.area(bounds, &|y| columns(&sides, y, bounds), &|x, y| {
            PixelCoverage::smooth(sides.iter().map(|side| side.area_in_pixel(x, y)).product::<f64>().min(whole))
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
        self.area(bounds, &|y| columns(&sides, y, bounds), &|x, y| {
            if job.multisamples {
                return PixelCoverage { samples: samples_where(x, y, inside), weight: 1.0 };
            }
            let between = |a: HalfPlane, b: HalfPlane| (a.area_in_pixel(x, y) + b.area_in_pixel(x, y) - 1.0).max(0.0);
            PixelCoverage::smooth(between(start, end) * between(left, right) * f64::from(stippled_in(x + 0.5, y + 0.5)))
        });
    }
}
