//! Filtering within one level.

use super::bound::{Bound, Layers, Plan};
use super::plane::{Plane, Words};
use super::wrap::{self, Taps};
use super::{Compare, Wrap, cube};
use crate::codec::normalize;
use crate::vector::{Float, Int, Vector};

/// One value for each field that is read. An integer is carried in a float's bits.
pub type Values<V> = [Float<V>; 4];

#[derive(Clone, Copy)]
pub struct Point<V> {
    pub coords: [Float<V>; 3],
    pub layer: Int<V>,
    pub face: Int<V>,
    pub offset: [i32; 3],
    /// What depths are compared with.
    pub reference: Option<Float<V>>,
}

/// Blends the first `count` values. A weight of zero keeps `a` to the bit, whatever `b` is, and so does `b == a`.
#[inline(always)]
pub fn mix<V: Vector>(a: &Values<V>, b: &Values<V>, weight: Float<V>, count: usize) -> Values<V> {
    let (mut mixed, unweighted) = (*a, weight.equal(0.0));
    for field in 0..count.min(4) {
        let (a, b) = (a[field], b[field]);
        // The difference from an infinite `a` would turn the sum into NaN.
        let kept = unweighted | a.abs().equal(f32::INFINITY);
        mixed[field] = kept.select(a.bits(), (a + (b - a) * weight).bits()).as_float();
    }
    mixed
}

/// The values at `point` in one level, for the lanes in `live`. `linear` marks the lanes that are filtered.
#[inline(always)]
pub fn level<V: Vector>(
    bound: &Bound,
    plan: Plan,
    level: u32,
    point: &Point<V>,
    linear: Int<V>,
    live: u32,
) -> Values<V> {
    let (plane, zero) = (bound.plane(level, 0), Int::from(0));
    let mut axes = [Taps { index: [zero; 2], weight: 0.0.into() }; 3];
    for (axis, taps) in axes[..plan.dimensions].iter_mut().enumerate() {
        let size = plane.size[axis];
        let scaled = if plan.normalized { point.coords[axis] * size as f32 } else { point.coords[axis] };
        // The legacy clamp reaches one texel past the edge when filtering, which is what a seamless lookup needs.
        let wrap = if plan.seamless { Wrap::Clamp } else { bound.sampler.wrap[axis] };
        *taps = wrap::taps(wrap, scaled + point.offset[axis] as f32, size, linear);
        if plan.border > 0 {
            taps.index = [taps.index[0] + plan.border, taps.index[1] + plan.border];
        }
    }
    match plan.layers {
        Layers::None => {}
        Layers::Rows => axes[1].index = [point.layer; 2],
        Layers::Slices => axes[2].index = [point.layer * bound.layer_slices; 2],
    }
    let footprint = Footprint { bound, plan, level, plane, axes, face: point.face, live };
    let filtered = linear.lanes() & live != 0;
    if plan.bytes { footprint.filter_bytes(filtered) } else { footprint.filter(filtered, point.reference) }
}

/// The texels around a point.
struct Footprint<'a, V> {
    bound: &'a Bound<'a>,
    plan: Plan,
    level: u32,
    plane: &'a Plane<'a>,
    axes: [Taps<V>; 3],
    face: Int<V>,
    live: u32,
}

impl<V: Vector> Footprint<'_, V> {
    #[inline(always)]
    fn fetch(&self, [x, y, z]: [Int<V>; 3], face: Int<V>, live: u32) -> Words<V> {
        let apart = self.plan.cube && self.bound.faces > 1;
        let z = if self.plan.cube && !apart { z + face } else { z };
        let (mut words, mut pending) = ([Int::from(0); 4], live);
        while pending != 0 {
            let first = if apart { face.first_of(pending) } else { 0 };
            let here = if apart { face.equal(first) } else { u32::MAX.into() };
            let fetched = self.bound.plane(self.level, first).fetch([x, y, z], pending & here.lanes());
            if live & !here.lanes() == 0 {
                return fetched;
            }
            for word in 0..4 {
                words[word] = here.select(fetched[word], words[word]);
            }
            pending &= !here.lanes();
        }
        words
    }

    /// The four texels of one slice, x fastest, where that takes half the loads.
    #[inline(always)]
    fn fetch_square(&self, z: Int<V>) -> Option<[[Int<V>; 2]; 4]> {
        let (mut plane, mut z) = (self.plane, z);
        if self.plan.cube && self.bound.faces > 1 {
            let face = self.face.first_of(self.live);
            if self.live & !self.face.equal(face).lanes() != 0 {
                return None;
            }
            plane = self.bound.plane(self.level, face);
        } else if self.plan.cube {
            z = z + self.face;
        }
        plane.fetch_square(self.axes[0].index, self.axes[1].index, z, self.live)
    }

    /// Weights of 14 bits that sum to exactly one, and no rounding before the end.
    #[inline(always)]
    fn filter_bytes(&self, filtered: bool) -> Values<V> {
        const ONE: u32 = 1 << 14;
        const EVEN: u32 = 0x00ff_00ff;
        let [x, y, z] = self.axes;
        let mut texels = [Int::from(0); 4];
        match if filtered { self.fetch_square(z.index[0]) } else { None } {
            Some([a, b, c, d]) => texels = [a[0], b[0], c[0], d[0]],
            None => {
                for (tap, texel) in texels[..if filtered { 4 } else { 1 }].iter_mut().enumerate() {
                    *texel = self.fetch([x.index[tap & 1], y.index[tap >> 1], z.index[0]], self.face, self.live)[0];
                }
            }
        }
        let mut values = [Float::from(0.0); 4];
        if !filtered {
            for (byte, value) in (0..).zip(&mut values) {
                *value = normalize(((texels[0] >> (8 * byte)) & 255).to_float(), 8, 1.0);
            }
            return values;
        }

        let right = x.weight * ONE as f32;
        let (right, below, both) = (right.round(), (y.weight * ONE as f32).round(), (right * y.weight).round());
        let weights = [(both - right - below + ONE) & 0xffff | (right - both) << 16, (below - both) | both << 16];
        let mut sums = [Int::from(0); 4];
        for (row, weights) in weights.into_iter().enumerate() {
            let (left, right) = (texels[2 * row], texels[2 * row + 1]);
            let halves = [left & 0xffff | right << 16, left >> 16 | right & 0xffff_0000];
            for byte in 0..4 {
                let pair = (halves[byte / 2] >> (8 * (byte as u32 % 2))) & EVEN;
                sums[byte] = sums[byte] + pair.dot_halves(weights);
            }
        }
        for byte in 0..4 {
            values[byte] = normalize(sums[byte].to_float(), 8, 1.0 / ONE as f32);
        }
        values
    }

    #[inline(always)]
    fn filter(&self, filtered: bool, reference: Option<Float<V>>) -> Values<V> {
        let (bound, plan, [x, y, z]) = (self.bound, self.plan, self.axes);
        let mut outside = [[Int::from(0); 2]; 3];
        let mut any_outside = false;
        if plan.leaves_image || plan.seamless {
            for (axis, outside) in outside[..plan.dimensions].iter_mut().enumerate() {
                let ([first, second], size) = (self.axes[axis].index, self.plane.size[axis]);
                *outside = [first.below(size) ^ u32::MAX, second.below(size) ^ u32::MAX];
                any_outside |= (outside[0] | outside[1]).lanes() & self.live != 0;
            }
        }
        let taps = if filtered { 1 << plan.dimensions.min(2) } else { 1 };
        let (mut corners, mut result) = ([[Float::from(0.0); 4]; 4], [Float::from(0.0); 4]);
        for slice in 0..=usize::from(filtered && plan.dimensions == 3) {
            let square = if taps == 4 && !any_outside { self.fetch_square(z.index[slice]) } else { None };
            for (tap, values) in corners[..taps].iter_mut().enumerate() {
                let off_image = outside[0][tap & 1] | outside[1][tap >> 1] | outside[2][slice];
                let words = if let Some(square) = &square {
                    [square[tap][0], square[tap][1], 0.into(), 0.into()]
                } else {
                    let (mut index, mut face) = ([x.index[tap & 1], y.index[tap >> 1], z.index[slice]], self.face);
                    if plan.seamless && any_outside {
                        let [x, y, neighbour] = cube::across_edge(index[0], index[1], face, self.plane.size[0]);
                        (index[0], index[1]) = (off_image.select(x, index[0]), off_image.select(y, index[1]));
                        face = off_image.select(neighbour, face);
                    }
                    self.fetch(index, face, if plan.seamless { self.live } else { self.live & !off_image.lanes() })
                };
                for (field, value) in values[..bound.fields].iter_mut().enumerate() {
                    *value = bound.codec.read(&words, field).as_float();
                    if plan.leaves_image && any_outside {
                        *value = off_image.select(bound.border_values[field], value.bits()).as_float();
                    }
                }
                if let (Some(reference), Some(function)) = (reference, bound.sampler.compare) {
                    values[0] = compare(function, reference, values[0]);
                }
            }
            if plan.seamless && any_outside && filtered {
                fill_cube_corners(&mut corners, &outside);
            }
            let mut values = corners[0];
            if taps > 1 {
                values = mix(&values, &corners[1], x.weight, bound.fields);
            }
            if taps > 2 {
                values = mix(&values, &mix(&corners[2], &corners[3], x.weight, bound.fields), y.weight, bound.fields);
            }
            result = if slice == 0 { values } else { mix(&result, &values, z.weight, bound.fields) };
        }
        result
    }
}

/// Only three texels meet at a corner of the cube. The fourth is their mean.
#[inline(always)]
fn fill_cube_corners<V: Vector>(corners: &mut [Values<V>; 4], outside: &[[Int<V>; 2]; 3]) {
    for tap in 0..4 {
        let missing = outside[0][tap & 1] & outside[1][tap >> 1];
        if missing.lanes() != 0 {
            let two = mix(&corners[tap ^ 1], &corners[tap ^ 2], 0.5.into(), 4);
            let three = mix(&two, &corners[tap ^ 3], (1.0 / 3.0).into(), 4);
            for (value, mean) in corners[tap].iter_mut().zip(three) {
                *value = missing.select(mean.bits(), value.bits()).as_float();
            }
        }
    }
}

#[inline(always)]
fn compare<V: Vector>(function: Compare, reference: Float<V>, depth: Float<V>) -> Float<V> {
    let result = |bit: u32| if function as u32 & bit != 0 { 1.0_f32.to_bits() } else { 0 };
    reference.less(depth).select(result(1), reference.equal(depth).select(result(2), result(4))).as_float()
}
