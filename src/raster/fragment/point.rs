//! Points and sprites (OpenGL 3.3 compatibility, section 3.4).

use super::batcher::Batcher;
use super::smooth::{PixelCoverage, samples_where};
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
        self.area(bounds, &|_| bounds.left..bounds.right, &|x, y| {
            let (x, y) = (x - centre_x, y - centre_y);
            match (job.multisamples, shape) {
                (false, _) => PixelCoverage::smooth(disc_in_pixel(radius, x, y)),
                (true, PointShape::Sprite) => PixelCoverage { samples: samples_where(x, y, in_square), weight: fade },
                (true, _) => {
                    PixelCoverage { samples: samples_where(x, y, |x, y| x * x + y * y < radius * radius), weight: fade }
                }
            }
        });
    }
}

/// How much of a disc around the origin lies in the pixel whose lower left corner is (x, y), summed over thin rows.
fn disc_in_pixel(radius: f64, x: f64, y: f64) -> f64 {
    const ROWS: u8 = 8;
    let chords = (0..ROWS).map(|row| {
        let height = y + (f64::from(row) + 0.5) / f64::from(ROWS);
        let half_chord = (radius * radius - height * height).max(0.0).sqrt();
        (half_chord.min(x + 1.0) - (-half_chord).max(x)).max(0.0)
    });
    chords.sum::<f64>() / f64::from(ROWS)
}
