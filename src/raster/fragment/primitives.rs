//! Sends each primitive that touches a band to the rasterizer for its kind.

use std::ops::Range;

use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::{LANES, Mask};

use super::batcher::Batcher;
use super::interpolate::Interpolator;
use super::pixel_rect::{PerPixel, PixelRect};
use super::setup::{Setup, line_slopes, triangle_slopes};
use super::smooth::{QuadCoverage, by_lane};
use super::span::{Coverage, all_lanes, of_sample, pixel_of, place_of};
use crate::geometry::{Primitive, PrimitiveKind, Scene, Stamp};
use crate::lanes::lanes_in;

impl<'a> Batcher<'a, '_, '_> {
    pub fn draw_pixel_rect(&mut self, pixel_rect: &PixelRect, vertex: &'a [f32]) {
        let bounds = self.in_band(pixel_rect.bounds.intersect(self.plan.job.bounds));
        let (plan, setup) = (self.plan, Setup::uniform(vertex));
        self.begin(setup);
        if let (Some(batch), Some(stage)) = (&mut self.shading.batch, plan.stage) {
            Interpolator { plan, stage, covered: &[0; _], inputs: batch.inputs_mut() }.fill(&setup);
        }
        let PerPixel::Presence(is_present) = pixel_rect.per_pixel else { return self.rectangle(bounds) };
        self.area(bounds, &|_| bounds.left..bounds.right, &|[xs, ys]| {
            let is_present = |x: i32, y: i32| bounds.contains(x, y) && is_present(x, y);
            QuadCoverage::smooth(by_lane(|lane| is_present(xs[lane] as i32, ys[lane] as i32).into()))
        });
    }

    pub fn draw_scene(&mut self, scene: &'a Scene, layer: u32) {
        let packs_pixels = self.plan.can_pack_pixels && scene.is_sparse();
        if packs_pixels != self.packs_pixels {
            self.flush();
            self.packs_pixels = packs_pixels;
        }
        dispatch!(self.shading.level, Self::draw_primitives(self, scene, layer));
    }

    #[inline(always)]
    fn draw_primitives<V: QuadVector>(&mut self, scene: &'a Scene, layer: u32) {
        let rows = self.shading.band.rows.clone();
        for (primitives, row_ranges) in scene.primitives.chunks(LANES).zip(scene.rows.chunks(LANES)) {
            let touching = touching::<V>(row_ranges, &rows);
            // The processor foresees a stream, but not a few primitives here and there.
            if touching.count_ones() as usize <= LANES / 4 {
                lanes_in(touching).for_each(|index| scene.prefetch(&primitives[index]));
            }
            for index in lanes_in(touching) {
                let primitive = &primitives[index];
                if u32::from(primitive.layer) != layer {
                    continue;
                }
                self.begin(self.set_up(scene, primitive));
                match primitive.kind {
                    _ if primitive.stamp.lanes() != 0 => self.stamp::<V>(primitive.stamp, &rows),
                    PrimitiveKind::Triangle
                        if self.plan.lone_depth.is_some() && self.try_depth_only(scene, primitive) => {}
                    PrimitiveKind::Triangle => self.triangle(&scene.corners(primitive.vertices)),
                    PrimitiveKind::Line => self.line(primitive, &scene.corners(primitive.vertices)),
                    PrimitiveKind::Point => self.point(scene, primitive),
                }
            }
        }
    }

    #[inline(always)]
    fn set_up(&self, scene: &'a Scene, primitive: &Primitive) -> Setup<'a> {
        let (job, corners) = (self.plan.job, &scene.corners(primitive.vertices));
        let (slopes, sprite_scale) = match primitive.kind {
            PrimitiveKind::Triangle => (triangle_slopes(corners), 0.0),
            PrimitiveKind::Line => (line_slopes(corners, self.plan.has_wide_lines), 0.0),
            PrimitiveKind::Point if self.plan.stage.is_none_or(|stage| stage.specials.is_empty()) => ([0.0; 4], 0.0),
            PrimitiveKind::Point => ([0.0; 4], 1.0 / job.point_size(scene.vertices.get(primitive.vertices[0])).0),
        };
        Setup { sprite_scale, ..Setup::new(scene, primitive, corners, slopes) }
    }

    /// Draws the part of a stamp that lies in the band, which it touches.
    #[inline(always)]
    fn stamp<V: QuadVector>(&mut self, stamp: Stamp, rows: &Range<i32>) {
        let (x, y) = pixel_of(stamp.place);
        let (below, above) = ((rows.start - y).max(0), (y + Stamp::SIDE - rows.end).max(0) & !1);
        let (mut y, mut lanes) = (y + below, (stamp.lanes() & Mask::MAX >> (8 * above)) >> (8 * below));
        if self.packs_pixels {
            let owner = self.owner;
            self.pixel_queue().push_lanes(owner, place_of(x, y), lanes);
            return self.shading.draw_pixels_if_many();
        }
        let (in_span, mut run) = (x & (V::WIDTH as i32 - 1), self.queue.run(self.owner));
        while lanes != 0 {
            let row = of_sample(lanes, 0) << (2 * in_span);
            for span in 0..(Stamp::SIDE as usize + V::WIDTH - 2).div_ceil(V::WIDTH) {
                let covered = Coverage::from(row >> (span * V::LANES) & all_lanes::<V>()) * self.plan.every_sample;
                run.push(place_of(x - in_span + (span * V::WIDTH) as i32, y), covered);
            }
            (y, lanes) = (y + 2, lanes >> 16);
        }
        drop(run);
        self.pack_if_many();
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
