//! Runs a lookup: selects the face, layer, mipmap level and filter of each lane, and blends levels and
//! anisotropic probes.

use bytemuck::Zeroable;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Float, Int, Vector, dispatch};

use super::batch::{self, Deposit, DepositMode, first_group, vectors};
use super::bound::{BoundTexture, LayerAxis};
use super::cube;
use super::footprint::FilterFootprint;
use super::lod::{self, LevelOfDetail};
use super::lookup_2d::LevelLookup;
use super::request::{ALL_CHANNELS, SamplePoint, SampleRequest};

/// The storage that lookups work in. It is allocated at the first.
#[derive(Default)]
pub struct LookupScratch(Option<Box<LookupStages>>);

#[derive(Zeroable)]
struct LookupStages {
    place: FaceAndLayer,
    detail: LevelOfDetail,
    probe: Probe,
    footprint: FilterFootprint,
}

/// Where a lookup falls among faces and layers.
#[derive(Zeroable)]
struct FaceAndLayer {
    on_face: [Row; 2],
    face: Row,
    slice: Row,
}

/// One of the lookups of an anisotropic filter.
#[derive(Zeroable)]
struct Probe {
    coords: [Row; 2],
    values: [Row; 4],
}

impl LookupScratch {
    #[inline(always)]
    fn stages(&mut self) -> &mut LookupStages {
        self.0.get_or_insert_with(bytemuck::zeroed_box)
    }
}

#[inline(always)]
pub fn sample(bound: &BoundTexture, request: &SampleRequest, scratch: &mut LookupScratch, texels: &mut [Row; 4]) {
    let LookupStages { place, detail, probe, footprint } = scratch.stages();
    let ([s, t, r, _], lanes) = (request.coords, request.mask);
    let reference = request.compare.filter(|_| bound.sampler.compare.is_some());
    let mut point = SamplePoint {
        coords: [s, t, r],
        face: &Row::ZERO,
        slice: &Row::ZERO,
        offset: request.offset,
        reference,
        channels: request.channels,
    };
    if bound.cube || bound.layered != LayerAxis::None {
        dispatch!(bound.level, doubled find_place(bound, request, place));
        point.slice = &place.slice;
        if bound.cube {
            (point.coords, point.face) = ([&place.on_face[0], &place.on_face[1], r], &place.face);
        }
    }
    if !bound.needs_detail {
        let lookup = LevelLookup { bound, level: 0, filter: bound.sampler.mag, point: &point };
        return footprint.filter(lookup, Deposit { lanes, mode: DepositMode::First }, texels);
    }
    dispatch!(bound.level, doubled lod::measure(bound, request, detail));
    if detail.stretched & lanes == 0 {
        blend_levels(bound, &point, detail, lanes, footprint, texels);
    } else {
        blend_probes(bound, &point, detail, lanes, (probe, footprint), texels);
    }
}

/// The running mean of the lookups along the footprint's long axis.
#[inline(never)]
fn blend_probes(
    bound: &BoundTexture,
    point: &SamplePoint,
    detail: &LevelOfDetail,
    lanes: Mask,
    (probe, footprint): (&mut Probe, &mut FilterFootprint),
    texels: &mut [Row; 4],
) {
    let (mut pending, mut taken) = (lanes, 0.0);
    while pending != 0 {
        taken += 1.0;
        let unfinished = dispatch!(bound.level, move_probe(point, detail, taken, pending, &mut probe.coords));
        let moved = SamplePoint { coords: [&probe.coords[0], &probe.coords[1], point.coords[2]], ..*point };
        blend_levels(bound, &moved, detail, pending, footprint, &mut probe.values);
        let share = Row::splat((1.0 / taken).to_bits());
        let deposit =
            Deposit { lanes: pending, mode: if taken == 1.0 { DepositMode::First } else { DepositMode::Mix(&share) } };
        dispatch!(bound.level, batch::deposit_rows(deposit, &probe.values, texels));
        pending &= unfinished;
    }
}

#[inline(always)]
fn find_place<V: Vector>(bound: &BoundTexture, request: &SampleRequest, place: &mut FaceAndLayer) {
    let [s, t, r, q] = request.coords;
    for at in vectors::<V>(request.mask) {
        let layer = Float::<V>::get(if bound.cube { q } else { request.coords[bound.dimensions] }, at);
        let mut slice = layer.clamp(0.0, (bound.layers - 1) as f32).round() * bound.layer_slices;
        if bound.cube {
            let direction = [Float::get(s, at), Float::get(t, at), Float::get(r, at)];
            let face = cube::MajorAxis::of(direction);
            for (coord, row) in face.project(direction).into_iter().zip(&mut place.on_face) {
                coord.put(row, at);
            }
            face.index().put(&mut place.face, at);
            slice = slice + face.index();
        }
        slice.put(&mut place.slice, at);
    }
}

/// Places the `number`th probe, and tells which lanes have more.
#[inline(always)]
fn move_probe<V: Vector>(
    centre: &SamplePoint,
    detail: &LevelOfDetail,
    number: f32,
    lanes: Mask,
    coords: &mut [Row; 2],
) -> Mask {
    let mut unfinished = 0;
    for at in vectors::<V>(lanes) {
        let probes = Float::<V>::get(&detail.probes, at);
        let along = Float::from(number) / (probes + 1.0) - 0.5;
        for (axis, row) in coords.iter_mut().enumerate() {
            (Float::get(centre.coords[axis], at) + Float::get(&detail.axis[axis], at) * along).put(row, at);
        }
        unfinished |= Float::from(number).less(probes).to_mask(at);
    }
    unfinished
}

/// Makes one lookup for each set of lanes that agree on the level and the filter; nearly always there is one set.
#[inline(never)]
fn blend_levels(
    bound: &BoundTexture,
    point: &SamplePoint,
    detail: &LevelOfDetail,
    lanes: Mask,
    footprint: &mut FilterFootprint,
    texels: &mut [Row; 4],
) {
    let (min, mag) = (bound.sampler.min, bound.sampler.mag);
    let minified = if min == mag { lanes } else { lanes & detail.minified };
    let mut mode = DepositMode::First;
    for (filter, mut pending) in [(min, minified), (mag, lanes & !minified)] {
        while pending != 0 {
            let (level, lanes) = dispatch!(bound.level, first_group(&detail.level, pending));
            footprint.filter(LevelLookup { bound, level, filter, point }, Deposit { lanes, mode }, texels);
            let upper = Deposit { lanes: lanes & detail.blended, mode: DepositMode::Mix(&detail.fraction) };
            if upper.lanes != 0 {
                footprint.filter(LevelLookup { bound, level: level + 1, filter, point }, upper, texels);
            }
            (pending, mode) = (pending & !lanes, DepositMode::Replace);
        }
    }
}

/// A texel outside the texture reads as if all its fields were zero.
pub fn fetch(
    bound: &BoundTexture,
    mask: Mask,
    coords: [&Row; 3],
    level: &Row,
    scratch: &mut LookupScratch,
    texels: &mut [Row; 4],
) {
    *texels = [Row::ZERO; 4];
    let LookupStages { place, footprint, .. } = scratch.stages();
    let (levels, samples) = if bound.multisample { (&Row::ZERO, level) } else { (level, &Row::ZERO) };
    let mut pending = mask;
    while pending != 0 {
        let (level, lanes) = dispatch!(bound.level, first_group(levels, pending));
        pending &= !lanes;
        if level < bound.levels {
            let size = bound.image(level, 0).size;
            let inside = dispatch!(bound.level, check_texels(bound, size, coords, samples, lanes, &mut place.slice));
            let point = SamplePoint {
                coords,
                face: &Row::ZERO,
                slice: &place.slice,
                offset: [0; 3],
                reference: None,
                channels: ALL_CHANNELS,
            };
            footprint.read(bound, level, &point, Deposit { lanes: lanes & inside, mode: DepositMode::Replace }, texels);
        }
    }
}

/// Finds each lane's slice, and tells which lanes name a texel that exists.
#[inline(always)]
fn check_texels<V: Vector>(
    bound: &BoundTexture,
    size: [u32; 3],
    coords: [&Row; 3],
    samples: &Row,
    lanes: Mask,
    slices: &mut Row,
) -> Mask {
    let layers = if bound.layered == LayerAxis::None { &Row::ZERO } else { coords[bound.dimensions] };
    let mut inside = 0;
    for at in vectors::<V>(lanes) {
        let (layer, sample) = (Int::<V>::get(layers, at), Int::get(samples, at));
        let mut exists = layer.below(bound.layers) & sample.below(bound.layer_slices);
        for (coords, size) in coords[..bound.dimensions].iter().zip(size) {
            exists = exists & Int::get(coords, at).below(size);
        }
        (layer * bound.layer_slices + sample).put(slices, at);
        inside |= exists.to_mask(at);
    }
    inside
}
