//! Batches of lone pixels. Tiny and thin primitives leave most lanes of their quads empty, so where the shader takes no
//! derivatives, each lane gets a pixel that is covered.

use tepui_base::vector::{Float, Int, QuadVector, dispatch};
use tepui_shader::{LANES, Slot};

use super::interpolate::Interpolator;
use super::load_store::Rows;
use super::owners::{Owners, PixelOwners};
use super::pixel_queue::{MANY, PixelQueue};
use super::plan::TestOrder;
use super::setup::{Planes, limit_depth, part};
use super::shade::FragmentShading;
use super::span::{all_lanes, coordinates};
use crate::lanes::first_lanes;

impl FragmentShading<'_, '_, '_> {
    /// Must follow each push.
    #[inline(always)]
    pub fn draw_pixels_if_many(&mut self) {
        if self.scratch.pixels.count >= MANY {
            self.draw_pixels();
        }
    }

    /// Tests, shades and writes the pixels in the queue, of which there are some.
    #[inline(never)]
    pub fn draw_pixels(&mut self) {
        dispatch!(self.level, Self::draw_pixels_with(self));
    }

    #[inline(always)]
    fn draw_pixels_with<V: QuadVector>(&mut self) {
        let PixelQueue { count, places, owners } = &mut self.scratch.pixels;
        let count = std::mem::take(count);
        let (last_place, last_owner) = (places[count - 1], owners[count - 1]);
        places[count..count + V::LANES].fill(last_place);
        owners[count..count + V::LANES].fill(last_owner);
        for first in (0..count).step_by(LANES) {
            self.draw_pixel_batch::<V>(first, LANES.min(count - first));
        }
    }

    #[inline(always)]
    fn draw_pixel_batch<V: QuadVector>(&mut self, first: usize, count: usize) {
        let (plan, scratch, band, setups) = (self.plan, &mut *self.scratch, &mut self.band, &self.setups[..]);
        let lanes = first..first + count.next_multiple_of(V::LANES);
        let (places, owners) = (&scratch.pixels.places[lanes.clone()], &scratch.pixels.owners[lanes]);
        let vectors =
            (0..LANES).step_by(V::LANES).zip(places.chunks_exact(V::LANES).zip(owners.chunks_exact(V::LANES)));
        let (mut live, [spare @ .., encoded, _]) = (first_lanes(count), &mut scratch.color.spare);
        let first_row = band.rows.start;
        if let Some(depth) = plan.depth.filter(|_| !plan.writes_depth) {
            for (at, (places, owners)) in vectors.clone() {
                let owners = PixelOwners::new::<V>(setups, owners);
                let planes: Planes<Float<V>> = owners.planes();
                let mut depths = planes.at(part::DEPTH, planes.offsets(coordinates(Int::load(places))));
                if plan.job.offsets_depth {
                    depths = depths + owners.each(|setup| setup.depth_offset);
                }
                depth.encode(limit_depth(depths, plan.job.depth_limits)).put(encoded, at);
            }
            if plan.test_order != TestOrder::Late {
                let depth = if plan.test_order == TestOrder::Early { depth } else { depth.read_only() };
                live = depth.test_pixels::<V>(
                    Rows::new(&mut band.depth, 0, first_row),
                    (places, live),
                    encoded,
                    &mut spare[0],
                );
            }
        }
        let (Some(batch), Some(stage)) = (&mut self.batch, plan.stage) else {
            self.samples_passed += u64::from(live.count_ones());
            return;
        };
        if !stage.smooth.is_empty() || !stage.specials.is_empty() {
            let mut interpolator = Interpolator { plan, stage, covered: &[0; _], inputs: batch.inputs_mut() };
            for (at, (places, owners)) in vectors {
                if (live >> at) as u32 & all_lanes::<V>() != 0 {
                    interpolator.pixels(&PixelOwners::new::<V>(setups, owners), Int::<V>::load(places), at);
                }
            }
        }
        live = batch.run(live);
        if let Some(depth) = plan.depth.filter(|_| plan.test_order != TestOrder::Early) {
            if plan.writes_depth {
                for at in (0..places.len()).step_by(V::LANES) {
                    let depths = Float::<V>::get(batch.output(Slot::DEPTH), at);
                    depth.encode(limit_depth(depths, plan.job.depth_limits)).put(encoded, at);
                }
            }
            live = depth.test_pixels::<V>(
                Rows::new(&mut band.depth, 0, first_row),
                (places, live),
                encoded,
                &mut spare[0],
            );
        }
        if live == 0 {
            return;
        }
        self.samples_passed += u64::from(live.count_ones());
        for (image, writer) in &plan.colors {
            let rows = Rows::new(&mut band.colors[*image], 0, first_row);
            let bytes = writer.bytes().expect("pixels are packed only for such writers");
            bytes.write_pixels::<V>(batch.output_vector(writer.source), (places, live), rows, spare);
        }
    }
}
