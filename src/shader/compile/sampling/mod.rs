//! Spells a lookup out in primitives and fetches, for one format, filter and wrap.
//!
//! `tepui_texel::sample` is the reference, and its files have the same names. Every rounding here is one of its own.
//! Each lane has its own level and face, so nothing loops over them.

mod cube;
mod filter;
mod lod;
mod texels;
mod texture;
mod wrap;

use std::cell::RefCell;

use super::expression::{Float, Int};
use cube::MajorAxis;
use filter::{Color, SamplePoint};
use lod::{FRACTION_BITS, ONE_LEVEL, Probes};
use tepui_texel::sample::Filter;
use texture::Texture;

use super::graph::Graph;
use crate::ir::{TextureOp, TextureQuery};
use crate::program::Specialization;
use crate::{Lod, Value};

/// The four results, unless the lookup is left to the general sampler.
pub(super) fn spell(graph: &mut Graph, lookup: &TextureOp, specialization: &Specialization) -> Option<[Value; 4]> {
    let shared = RefCell::new(std::mem::take(graph));
    let texture = Texture::new(&shared, lookup.sampler, specialization);
    let color = match lookup.query {
        TextureQuery::Sample { .. } if texture.key.is_multisample => None,
        TextureQuery::Sample { coords, compare, lod, offset } => {
            let float = |value| texture.float(value);
            Some(texture.sample(coords.map(float), compare.map(float), lod.map(float), offset))
        }
        TextureQuery::Fetch { .. } if texture.key.is_cube => None,
        TextureQuery::Fetch { coords, level } => Some(
            Texture { prefetches: false, ..texture }.fetch(coords.map(|coord| texture.int(coord)), texture.int(level)),
        ),
        TextureQuery::Size { level } => Some(texture.query_size(texture.int(level))),
    };
    let results = color.map(|color| color.map(|channel| channel.bits().1));
    *graph = shared.into_inner();
    results
}

impl<'g> Texture<'g> {
    fn sample(
        self,
        coords: [Float<'g>; 4],
        reference: Option<Float<'g>>,
        lod: Lod<Float<'g>>,
        offset: [i32; 3],
    ) -> Color<'g> {
        let (key, direction) = (self.key, [coords[0], coords[1], coords[2]]);
        let (reference, layer_start) = (reference.filter(|_| key.compare.is_some()), self.int(0));
        let mut point = SamplePoint { coords: direction, face: None, layer_start, offset, reference };
        if key.is_layered && self.has_slices() {
            let layer = coords[if key.is_cube { 3 } else { self.dimensions() }];
            let layer = layer.clamp(0.0, (self.layers() - 1).to_float()).round();
            point.layer_start = if key.is_cube { layer * 6 } else { layer };
        }
        if key.is_cube {
            let face = MajorAxis::of(direction);
            let [s, t] = face.project(direction);
            (point.coords, point.face) = ([s, t, coords[2]], Some(face));
        }
        match self.level_of_detail(direction, lod) {
            (detail, None) => self.filter_levels(&point, detail),
            (detail, Some(probes)) => self.blend_probes(&point, detail, &probes),
        }
    }

    fn filter_levels(self, point: &SamplePoint<'g>, detail: Int<'g>) -> Color<'g> {
        if self.key.min == self.key.mag {
            return self.minify(point, detail);
        }
        let minifies = detail.greater(self.magnifies_up_to());
        let constants = self.channels(&|_, _, _, _| self.float(0.0));
        let minified = minifies.branch(&|| self.minify(point, detail), constants);
        (!minifies).branch(&|| self.filter(point, self.int(0), self.key.mag), minified)
    }

    fn minify(self, point: &SamplePoint<'g>, detail: Int<'g>) -> Color<'g> {
        let (filter, detail) = (self.key.min, detail.min(self.last_level() << FRACTION_BITS));
        match self.key.mip {
            None => self.filter(point, self.int(0), filter),
            Some(Filter::Nearest) => self.filter(point, (detail + (ONE_LEVEL / 2 - 1)) >> FRACTION_BITS, filter),
            Some(Filter::Linear) => {
                let (level, fraction) = (detail >> FRACTION_BITS, detail & (ONE_LEVEL - 1));
                let lower = self.filter(point, level, filter);
                let blend = || {
                    let upper = self.filter(point, (level + 1).min(self.last_level()), filter);
                    let share = fraction.to_float() * (1.0 / ONE_LEVEL as f32);
                    self.channels(&|channel, _, _, _| lower[channel] + (upper[channel] - lower[channel]) * share)
                };
                fraction.greater(0).branch(&blend, lower)
            }
        }
    }

    /// The running mean of the lookups along the footprint's long axis.
    fn blend_probes(self, centre: &SamplePoint<'g>, detail: Int<'g>, probes: &Probes<'g>) -> Color<'g> {
        let (region, parts) = (|| self.graph.borrow_mut().open_loop(), probes.count + 1.0);
        let phi = |initial: Value| self.int(self.graph.borrow_mut().phi(initial));
        let (region, is_pending, number) = (region(), phi(Value::TRUE), phi(1.0.into()).as_float());
        let mean = self.channels(&|_, _, _, _| phi(Value::ZERO).as_float());

        let along = number / parts - 0.5;
        let [s, t] = [0, 1].map(|axis| centre.coords[axis] + probes.axis[axis] * along);
        let color = self.filter_levels(&SamplePoint { coords: [s, t, centre.coords[2]], ..*centre }, detail);
        let set_next = |phi: Int, next: Int| self.graph.borrow_mut().set_next(phi.1, next.1);
        self.channels(&|channel, _, _, _| {
            let (old, new) = (mean[channel], color[channel]);
            let mixed = number.equal(1.0).choose(new, old + (new - old) * (self.float(1.0) / number));
            set_next(old.bits(), is_pending.choose(mixed, old).bits());
            old
        });
        set_next(number.bits(), (number + 1.0).bits());
        set_next(is_pending, number.less(probes.count));
        self.graph.borrow_mut().close(region);
        mean
    }

    /// A texel outside the texture reads as if all its fields were zero.
    fn fetch(self, coords: [Int<'g>; 3], level: Int<'g>) -> Color<'g> {
        let (zero, mut exists) = (self.int(0), self.int(true));
        let mut limited = |index: Int<'g>, last: Int<'g>| {
            exists = exists & index.is_up_to(last);
            index.min_unsigned(last)
        };
        let (level, sample) = match self.key.is_multisample {
            true => (zero, limited(level, self.layer_slices() - 1)),
            false => (if level.1 == Value::ZERO { zero } else { limited(level, self.last_level()) }, zero),
        };
        let (level, dimensions) = (self.level(level), self.dimensions());
        let [x, y, z] =
            [0, 1, 2].map(|axis| if axis < dimensions { limited(coords[axis], level.size[axis] - 1) } else { zero });
        let layer = if self.key.is_layered { limited(coords[dimensions], self.layers() - 1) } else { zero };
        let layer_start = if self.key.is_multisample { layer * self.layer_slices() } else { layer };
        let plane = self.plane(&level, layer_start + sample + z);
        let [mut texel, _] = self.single_texels(&plane, &[self.index(&plane, x, y)]);
        texel.words = texel.words.map(|word| word & exists);
        self.channels(&|_, shift, bits, form| self.decode(&texel, shift, bits, form))
    }

    fn query_size(self, level: Int<'g>) -> Color<'g> {
        [0, 1, 2, 3].map(|axis| match axis {
            _ if axis < self.dimensions() => self.halved(axis, level).as_float(),
            _ if axis == self.dimensions() && self.key.is_layered => self.layers().as_float(),
            _ => self.float(0.0),
        })
    }
}
