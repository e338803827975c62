//! Interpolates varyings into the input rows of a fragment shader.

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row, TRUE};

use super::owners::{Owners, PixelOwners, QuadOwners};
use super::plan::FragmentPlan;
use super::quads::{QUADS, Quads};
use super::setup::{Planes, Setup, limit_depth, part};
use super::span::coordinates;
use crate::link::{FragmentStage, SpecialInputs};
use crate::{Origin, SAMPLE_EIGHTHS, SAMPLES};

pub struct Interpolator<'a> {
    pub plan: &'a FragmentPlan<'a>,
    pub stage: &'a FragmentStage,
    /// As [`Quads::covered`].
    pub covered: &'a [Mask; SAMPLES],
    pub inputs: &'a mut [Row],
}

impl Interpolator<'_> {
    #[inline(always)]
    pub fn quads<V: QuadVector>(&mut self, quads: &Quads, setups: &[Setup], spare: &mut [Row; 2]) {
        let (stage, count) = (self.stage, quads.count);
        // Those of a pixel rectangle never change.
        let has_smooth = !stage.smooth.is_empty() && self.plan.pixel_rect.is_none();
        if !has_smooth && stage.specials.is_empty() {
            return;
        }
        if count > QUADS / 2 && quads.has_one_owner() {
            let setup = &setups[usize::from(quads.owner(0))];
            if has_smooth {
                self.smooth_alone::<V>(quads, setup, spare);
            }
            for special in &stage.specials {
                for at in (0..LANES).step_by(V::LANES) {
                    self.special(special, setup, coordinates(quads.places::<V>(at)), at);
                }
            }
            return;
        }
        // Weights are found one vector ahead, so that the processor has other work while it divides.
        let mut next = QuadOwners::new::<V>(quads, setups, 0);
        let mut next_weights = weights(&next, quads.places::<V>(0));
        for at in (0..4 * count).step_by(V::LANES) {
            let (owners, weights_here) = (next, next_weights);
            if at + V::LANES < 4 * count {
                next = QuadOwners::new::<V>(quads, setups, at + V::LANES);
                next_weights = weights(&next, quads.places(at + V::LANES));
            }
            self.smooth(&owners, weights_here, at);
            for special in &stage.specials {
                self.special(special, &owners, coordinates(quads.places::<V>(at)), at);
            }
        }
    }

    /// Fills the lanes from `at` on, whose lone pixels are at `places`.
    #[inline(always)]
    pub fn pixels<V: QuadVector>(&mut self, owners: &PixelOwners, places: Int<V>, at: usize) {
        self.smooth(owners, weights(owners, places), at);
        for special in &self.stage.specials {
            self.special(special, owners, coordinates(places), at);
        }
    }

    #[inline(always)]
    fn smooth<V: QuadVector>(&mut self, owners: &impl Owners<V>, weights: [Float<V>; 2], at: usize) {
        for &(first, count) in &self.stage.smooth {
            let ([a, to_b, to_c], rows) =
                (owners.varyings(first), &mut self.inputs[first.row.into()..][..count.into()]);
            for index in 0..4 {
                if let Some(row) = rows.get_mut(index) {
                    mix([a[index], to_b[index], to_c[index]], weights).put(row, at);
                }
            }
        }
    }

    /// Gives every lane the smooth varyings of a primitive's first vertex.
    pub fn fill(&mut self, setup: &Setup) {
        for &(first, count) in &self.stage.smooth {
            for (row, value) in self.inputs[first.row.into()..][..count.into()].iter_mut().zip(setup.values(0, first)) {
                // Interpolation never gives a negative zero either.
                *row = Row::splat((value + 0.0).to_bits());
            }
        }
    }

    /// Gives the same bits as `smooth`, for a batch of one primitive.
    #[inline(always)]
    fn smooth_alone<V: QuadVector>(&mut self, quads: &Quads, setup: &Setup, [seconds, thirds]: &mut [Row; 2]) {
        let (planes, inverse_w): (Planes<Float<V>>, _) = (setup.planes(), setup.planes.origin[part::INVERSE_W]);
        // Sprites and all that is drawn in 2D need no division. The limits keep their weights finite.
        let is_affine = setup.inverse_w == [inverse_w; 2] && (1e-10..1e10).contains(&inverse_w);
        let (same_w, [left, ys]) = (Float::from(1.0 / inverse_w), coordinates(quads.places::<V>(0)));
        macro_rules! weigh {
            (|$at:ident| $pixels:expr, |$offsets:ident| $w:expr) => {
                for $at in (0..LANES).step_by(V::LANES) {
                    let $offsets = planes.offsets($pixels);
                    let [second, third] = planes.weights($offsets, $w);
                    second.put(seconds, $at);
                    third.put(thirds, $at);
                }
            };
        }
        match (quads.is_strip, is_affine) {
            (true, true) => weigh!(|at| [left + (at / 2) as f32, ys], |offsets| same_w),
            (true, false) => weigh!(|at| [left + (at / 2) as f32, ys], |offsets| planes.w(offsets)),
            (false, _) => {
                weigh!(|at| coordinates(quads.places(at)), |offsets| if is_affine { same_w } else { planes.w(offsets) })
            }
        }
        for &(first, count) in &self.stage.smooth {
            let [a, b, c] = [setup.values(0, first), setup.values(1, first), setup.values(2, first)];
            for (index, row) in (0..4).zip(&mut self.inputs[first.row.into()..][..count.into()]) {
                let (a, to_b, to_c) = (a[index], b[index] - a[index], c[index] - a[index]);
                if is_affine && to_b == 0.0 && to_c == 0.0 && a.to_bits() != (-0.0_f32).to_bits() {
                    *row = Row::splat(a.to_bits());
                    continue;
                }
                for at in (0..LANES).step_by(V::LANES) {
                    mix([a.into(), to_b.into(), to_c.into()], [Float::<V>::get(seconds, at), Float::get(thirds, at)])
                        .put(row, at);
                }
            }
        }
    }

    #[inline(always)]
    fn special<V: QuadVector>(
        &mut self,
        special: &SpecialInputs,
        owners: &impl Owners<V>,
        pixels: [Float<V>; 2],
        at: usize,
    ) {
        let job = self.plan.job;
        let (row, values) = match *special {
            SpecialInputs::Flat(varying) => (varying.row, owners.each(|setup| setup.flat(varying))),
            SpecialInputs::Shaped { varying, perspective, centroid } => {
                let planes = owners.planes();
                let mut offsets = planes.offsets(pixels);
                if centroid && job.multisamples {
                    let [x, y] = self.centroid_offsets::<V>(at);
                    offsets = [offsets[0] + x, offsets[1] + y];
                }
                let weights = if perspective {
                    planes.weights(offsets, planes.w(offsets))
                } else {
                    let [second, third, ..] = owners.four(|setup| bytemuck::must_cast([setup.inverse_w; 2]));
                    [planes.at(part::SECOND, offsets) / second, planes.at(part::THIRD, offsets) / third]
                };
                let [a, to_b, to_c] = owners.varyings(varying);
                (varying.row, mix([a[0], to_b[0], to_c[0]], weights))
            }
            SpecialInputs::FragCoord { row, axis: 0 } => (row, pixels[0] + 0.5),
            SpecialInputs::FragCoord { row, axis: 1 } => (row, pixels[1] + 0.5),
            SpecialInputs::FragCoord { row, axis } => {
                let planes = owners.planes();
                let offsets = planes.offsets(pixels);
                let depths = planes.at(part::DEPTH, offsets) + owners.each(|setup| setup.depth_offset);
                (
                    row,
                    if axis == 2 { limit_depth(depths, job.depth_limits) } else { planes.at(part::INVERSE_W, offsets) },
                )
            }
            SpecialInputs::FrontFacing { row } => {
                (row, owners.each(|setup| f32::from_bits(if setup.faces_back { 0 } else { TRUE })))
            }
            SpecialInputs::PrimitiveId { row } => (row, owners.each(|setup| f32::from_bits(setup.id))),
            SpecialInputs::Unwritten { row, slot } => (row, self.plan.constant(slot).into()),
            SpecialInputs::Sprite { row, axis } => {
                let sign = if axis == 1 && job.state.points.coord_origin == Origin::UpperLeft { -1.0 } else { 1.0 };
                let (scales, [xs, ys]) =
                    (owners.each(|setup| setup.sprite_scale) * sign, owners.planes().offsets(pixels));
                let coords = match axis {
                    0 => xs * scales + 0.5,
                    1 => ys * scales + 0.5,
                    _ => f32::from(axis == 3).into(),
                };
                (row, scales.equal(0.0).select(Int::get(&self.inputs[usize::from(row)], at), coords.bits()).as_float())
            }
        };
        values.put(&mut self.inputs[usize::from(row)], at);
    }

    /// From the centre of each pixel that is covered in part to its first covered sample.
    #[inline(always)]
    fn centroid_offsets<V: QuadVector>(&self, at: usize) -> [Float<V>; 2] {
        let whole = self.covered.iter().fold(!0, |whole, covered| whole & covered);
        let mut offsets = [Int::<V>::from(0); 2];
        for (covered, place) in self.covered.iter().zip(SAMPLE_EIGHTHS).rev() {
            for (offset, eighths) in offsets.iter_mut().zip(place) {
                *offset = Int::from_mask(covered & !whole, at).select((eighths as f32 / 8.0 - 0.5).to_bits(), *offset);
            }
        }
        [offsets[0].as_float(), offsets[1].as_float()]
    }
}

#[inline(always)]
fn weights<V: QuadVector>(owners: &impl Owners<V>, places: Int<V>) -> [Float<V>; 2] {
    let planes = owners.planes();
    let offsets = planes.offsets(coordinates(places));
    planes.weights(offsets, planes.w(offsets))
}

/// Going by differences keeps a constant varying exact.
#[inline(always)]
fn mix<V: QuadVector>([a, to_b, to_c]: [Float<V>; 3], [second, third]: [Float<V>; 2]) -> Float<V> {
    second * to_b + (third * to_c + a)
}
