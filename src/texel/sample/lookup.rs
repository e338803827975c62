//! Lookups from coordinates to results: the face and layer, the levels to blend, and the swizzle.

use super::bound::{Bound, Layers, Plan};
use super::filter::{self, Point, Values};
use super::lod::{self, Detail, Gradients};
use super::{Filter, cube};
use crate::Kind;
use crate::codec::Source;
use crate::lanes::{LANES, Lod, Mask, Row, SampleRequest};
use crate::vector::{Float, Int, Vector};

#[inline(always)]
pub fn sample_common<V: Vector>(bound: &Bound, request: &SampleRequest, texels: &mut [Row; 4]) {
    sample::<V>(bound, Plan::COMMON, request, texels);
}

#[inline(always)]
pub fn sample<V: Vector>(bound: &Bound, plan: Plan, request: &SampleRequest, texels: &mut [Row; 4]) {
    let sampler = &bound.sampler;
    let needs_detail = plan.anisotropic || sampler.min != sampler.mag || (sampler.mip.is_some() && bound.levels > 1);
    for at in (0..LANES).step_by(V::LANES) {
        let live = live_lanes::<V>(request.mask, at);
        if live == 0 {
            continue;
        }
        let [s, t, r, q] = request.coords;
        let coords = [Float::<V>::load(s, at), Float::load(t, at), Float::load(r, at)];
        let mut gradients = match request.lod {
            Lod::Level(_) => None,
            _ if !needs_detail => None,
            Lod::Gradients { dx, dy } => Some(Gradients::load(dx, dy, at)),
            Lod::Implicit | Lod::Bias(_) => Some(Gradients::of_quads(coords)),
        };
        let mut point = Point { coords, layer: 0.into(), face: 0.into(), offset: request.offset, reference: None };
        if plan.cube {
            let face = cube::Face::of(coords);
            if let Some(gradients) = &mut gradients {
                *gradients = Gradients { dx: face.slope(coords, gradients.dx), dy: face.slope(coords, gradients.dy) };
            }
            (point.coords, point.face) = (face.project(coords), face.index());
        }
        if plan.layers != Layers::None {
            let layer = Float::<V>::load(if plan.cube { q } else { request.coords[plan.dimensions] }, at);
            point.layer = layer.clamp(0.0, (bound.layers - 1) as f32).round();
        }
        if let (Some(reference), Some(_), false) = (request.compare, sampler.compare, plan.bytes) {
            let reference = Float::load(reference, at);
            let fixed_point = bound.codec.format().kind() == Kind::Unorm;
            point.reference = Some(if fixed_point { reference.clamp(0.0, 1.0) } else { reference });
        }
        let detail = match request.lod {
            _ if !needs_detail => Detail::magnified(),
            Lod::Level(level) => Detail::explicit(sampler, Float::load(level, at)),
            Lod::Bias(bias) => lod::from_gradients(bound, plan, gradients, Float::load(bias, at)),
            _ => lod::from_gradients(bound, plan, gradients, 0.0.into()),
        };
        let values = probe(bound, plan, point, &detail, live);
        write(bound, &values, texels, at);
    }
}

#[inline(always)]
fn live_lanes<V: Vector>(mask: Mask, at: usize) -> u32 {
    (mask >> at) as u32 & ((1 << V::LANES) - 1)
}

#[inline(always)]
fn write<V: Vector>(bound: &Bound, values: &Values<V>, texels: &mut [Row; 4], at: usize) {
    for (row, output) in texels.iter_mut().zip(bound.outputs) {
        let value = match output {
            Source::Zero => 0.into(),
            Source::One => bound.one.into(),
            Source::Field(field) => values[field % 4].bits(),
        };
        value.store(&mut row.0[at..]);
    }
}

/// The mean of the lookups along the footprint's long axis. Without anisotropy there is one.
#[inline(always)]
fn probe<V: Vector>(bound: &Bound, plan: Plan, centre: Point<V>, detail: &Detail<V>, live: u32) -> Values<V> {
    let mut mean = [Float::from(0.0); 4];
    let (mut pending, mut taken) = (live, 0.0);
    while pending != 0 {
        taken += 1.0;
        let mut point = centre;
        if plan.anisotropic {
            let along = Float::from(taken) / (detail.probes + 1.0) - 0.5;
            point.coords[0] = point.coords[0] + detail.axis[0] * along;
            point.coords[1] = point.coords[1] + detail.axis[1] * along;
        }
        let values = blend_levels(bound, plan, &point, detail.lambda, pending);
        if !plan.anisotropic {
            return values;
        }
        if taken == 1.0 {
            mean = values;
        } else {
            let share = detail.probes.less(taken).select(0, (1.0 / taken).to_bits()).as_float();
            mean = filter::mix(&mean, &values, share, 4);
        }
        pending &= Float::from(taken).less(detail.probes).lanes();
    }
    mean
}

/// Visits each level that some lane needs, once.
#[inline(always)]
fn blend_levels<V: Vector>(bound: &Bound, plan: Plan, point: &Point<V>, lambda: Int<V>, live: u32) -> Values<V> {
    let sampler = &bound.sampler;
    let if_linear = |filter| if filter == Filter::Linear { u32::MAX } else { 0 };
    let linear = lambda.greater(0).select(if_linear(sampler.min), if_linear(sampler.mag));
    let lambda = lambda.max(0).min((bound.levels - 1) * lod::ONE);
    let (lower, fraction) = match sampler.mip {
        None => (0.into(), 0.into()),
        Some(Filter::Nearest) => ((lambda + (lod::ONE / 2 - 1)) >> lod::FRACTION_BITS, 0.into()),
        Some(Filter::Linear) => (lambda >> lod::FRACTION_BITS, lambda & (lod::ONE - 1)),
    };

    let blended = live & Int::<V>::greater(fraction, 0).lanes();
    let (mut needs_lower, mut needs_upper) = (live, blended);
    let [mut low, mut high] = [[Float::from(0.0); 4]; 2];
    while needs_lower | needs_upper != 0 {
        let level = if needs_lower != 0 { lower.first_of(needs_lower) } else { lower.first_of(needs_upper) + 1 };
        let (is_lower, is_upper) = (lower.equal(level), (lower + 1).equal(level));
        let wanted = needs_lower & is_lower.lanes() | needs_upper & is_upper.lanes();
        let values = filter::level(bound, plan, level, point, linear, wanted);
        if wanted == live && blended == 0 {
            return values;
        }
        for field in 0..4 {
            low[field] = is_lower.select(values[field].bits(), low[field].bits()).as_float();
            high[field] = is_upper.select(values[field].bits(), high[field].bits()).as_float();
        }
        (needs_lower, needs_upper) = (needs_lower & !is_lower.lanes(), needs_upper & !is_upper.lanes());
    }
    filter::mix(&low, &high, fraction.to_float() * (1.0 / lod::ONE as f32), 4)
}

/// A texel outside the texture reads as if all its fields were zero.
#[inline(always)]
pub fn fetch<V: Vector>(bound: &Bound, mask: Mask, coords: [&Row; 3], level: &Row, texels: &mut [Row; 4]) {
    let plan = bound.plan;
    for at in (0..LANES).step_by(V::LANES) {
        let mut pending = live_lanes::<V>(mask, at);
        if pending == 0 {
            continue;
        }
        let (mut levels, mut sample) = (Int::<V>::load(&level.0[at..]), Int::from(0));
        if bound.multisample {
            (levels, sample) = (sample, levels);
        }
        let layer = match plan.layers {
            Layers::None => 0.into(),
            _ => Int::<V>::load(&coords[plan.dimensions].0[at..]),
        };
        let exists = levels.below(bound.levels) & layer.below(bound.layers) & sample.below(bound.layer_slices);
        pending &= exists.lanes();

        let mut values = [Float::from(0.0); 4];
        while pending != 0 {
            let level = levels.first_of(pending);
            let (plane, here) = (bound.plane(level, 0), levels.equal(level));
            let (mut index, mut inside) = ([Int::from(0); 3], exists & here);
            for axis in 0..plan.dimensions {
                let coord = Int::<V>::load(&coords[axis].0[at..]);
                (index[axis], inside) = (coord + plan.border, inside & coord.below(plane.size[axis]));
            }
            match plan.layers {
                Layers::Rows => index[1] = layer,
                _ => index[2] = index[2] + layer * bound.layer_slices + sample,
            }
            let words = plane.fetch(index, pending & inside.lanes());
            for (field, value) in values[..bound.fields].iter_mut().enumerate() {
                *value = inside.select(bound.codec.read(&words, field), value.bits()).as_float();
            }
            pending &= !here.lanes();
        }
        write(bound, &values, texels, at);
    }
}
