//! Points and sprites (OpenGL 3.3 compatibility, section 3.4).

use super::batcher::Batcher;
use super::smooth::{Four, QuadCoverage, by_lane, greater, lesser};
use crate::PointShape;
use crate::geometry::{Primitive, Scene, pixel_bounds, point_square};
use crate::view_volume::{HALF_PIXEL, PIXEL};

impl Batcher<'_, '_, '_> {
    #[inline(never)]
    pub fn point(&mut self, scene: &Scene, primitive: &Primitive) {
        let job = self.plan.job;
        let corners = scene.corners(primitive.vertices);
        let (size, fade) = job.point_size(scene.vertices.get(primitive.vertices[0]));
        if let Some(square) = point_square(job, &corners[0], size) {
            return self.rectangle(self.in_band(square.intersect(job.bounds)));
        }

        let (centre, shape) = ([corners[0].x, corners[0].y], job.state.points.shape);
        let half_size = (size * HALF_PIXEL as f32 + 0.5) as i32;
        if job.multisamples && shape == PointShape::Sprite && fade == 1.0 {
            let [[left, right], [bottom, top]] = centre.map(|centre| [centre - half_size, centre + half_size]);
            return self.quadrilateral([[left, bottom], [right, bottom], [right, top], [left, top]]);
        }

        let bounds = self.in_band(pixel_bounds(&corners, half_size + HALF_PIXEL).intersect(job.bounds));
        let [centre_x, centre_y] = centre.map(|snapped| f64::from(snapped) / f64::from(PIXEL));
        let radius = f64::from(half_size) / f64::from(PIXEL);
        let in_square = |x: f64, y: f64| (-radius..radius).contains(&x) && (-radius..radius).contains(&y);
        let level = self.shading.level;
        self.area(bounds, &|_| bounds.left..bounds.right, &|[xs, ys]| {
            let pixels = [xs.map(|x| x - centre_x), ys.map(|y| y - centre_y)];
            match (job.multisamples, shape) {
                (false, _) => QuadCoverage::smooth(level.vectorize(
                    #[inline(always)]
                    || disc_in_quad(radius, pixels),
                )),
                (true, PointShape::Sprite) => QuadCoverage::sampled(pixels, fade, in_square),
                (true, _) => QuadCoverage::sampled(pixels, fade, |x, y| x * x + y * y < radius * radius),
            }
        });
    }
}

/// How much of a disc around the origin lies in the pixels with these lower left corners, summed over thin rows.
#[inline(always)]
fn disc_in_quad(radius: f64, [xs, ys]: [Four; 2]) -> Four {
    const ROWS: usize = 8;
    let mut half_chords = [[0.0; ROWS]; 2];
    for (half_chords, y) in half_chords.iter_mut().zip([ys[0], ys[2]]) {
        for (row, half_chord) in half_chords.iter_mut().enumerate() {
            let height = y + (row as f64 + 0.5) / ROWS as f64;
            *half_chord = greater(radius * radius - height * height, 0.0).sqrt();
        }
    }
    let mut sums = [0.0; 4];
    for (lower, upper) in half_chords[0].into_iter().zip(half_chords[1]) {
        let half_chords = [lower, lower, upper, upper];
        let chord = |lane: usize| lesser(half_chords[lane], xs[lane] + 1.0) - greater(-half_chords[lane], xs[lane]);
        sums = by_lane(|lane| sums[lane] + greater(chord(lane), 0.0));
    }
    by_lane(|lane| sums[lane] / ROWS as f64)
}
