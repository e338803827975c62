//! Sends each primitive that touches a band to the rasterizer for its kind.

use std::ops::Range;

use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::{LANES, Mask};

use super::batcher::Batcher;
use super::pixel_rect::{PerPixel, PixelRect};
use super::setup::Setup;
use super::smooth::PixelCoverage;
use crate::geometry::{PrimitiveKind, Scene};
use crate::lanes::lanes_in;

impl<'a> Batcher<'a, '_, '_> {
    pub fn draw_pixel_rect(&mut self, pixel_rect: &PixelRect, vertex: &'a [f32]) {
        let bounds = self.in_band(pixel_rect.bounds.intersect(self.plan.job.bounds));
        self.begin(Setup::uniform(vertex));
        let PerPixel::Presence(is_present) = pixel_rect.per_pixel else { return self.rectangle(bounds) };
        self.area(bounds, &|_| bounds.left..bounds.right, &|x, y| {
            PixelCoverage::smooth(is_present(x as i32, y as i32).into())
        });
    }

    pub fn draw_scene(&mut self, scene: &'a Scene, layer: u32) {
        let rows = self.shading.band.rows.clone();
        if scene.bounds.rows.start >= rows.end
            || scene.bounds.rows.end <= rows.start
            || !scene.bounds.layers.contains(&layer)
        {
            return;
        }
        for (primitives, row_ranges) in scene.primitives.chunks(LANES).zip(scene.rows.chunks(LANES)) {
            let touching = dispatch!(self.shading.level, touching(row_ranges, &rows));
            for primitive in lanes_in(touching).map(|index| &primitives[index]) {
                match primitive.kind {
                    _ if u32::from(primitive.layer) != layer => {}
                    PrimitiveKind::Triangle => self.triangle(scene, primitive),
                    PrimitiveKind::Line => self.line(scene, primitive),
                    PrimitiveKind::Point => self.point(scene, primitive),
                }
            }
        }
    }
}

/// Which of some of [`Scene::rows`] overlap `rows`.
#[inline(always)]
fn touching<V: QuadVector>(row_ranges: &[u32], rows: &Range<i32>) -> Mask {
    let mut found = 0;
    for (vector, row_ranges) in row_ranges.chunks_exact(V::LANES).enumerate() {
        let row_ranges = Int::<V>::load(row_ranges);
        let overlaps =
            Int::from(rows.end as u32).greater(row_ranges & 0xffff) & (row_ranges >> 16).greater(rows.start as u32);
        found |= overlaps.to_mask(vector * V::LANES);
    }
    found
}
