//! Lookups in the commonest formats, in two stages where the general way takes five. The bits are the same.

use bytemuck::Zeroable;

use super::batch::{Deposit, mix, vectors};
use super::bound::Bound;
use super::footprint::Point;
use super::plane::Texels;
use super::wrap::Axis;
use super::{Filter, Wrap, filter};
use crate::codec::Number;
use crate::lanes::{Mask, Row};
use crate::vector::{Float, Int, Vector, dispatch};

/// In a narrower image, some lane of nearly every batch is at an edge.
const NARROWEST: u32 = 8;

#[derive(Clone, Copy)]
pub enum Kernel {
    ThreeBytes,
    FourBytes,
    FourHalves,
}

#[derive(Zeroable)]
pub struct Fused {
    /// Of the left texel in the upper and the lower row.
    offsets: [Row; 2],
    weights: [Row; 2],
}

impl Fused {
    /// Does nothing, and says so, if no kernel fits, or the wrap mode parts the two texels of a row in some lane.
    #[inline]
    pub fn filter(
        &mut self,
        bound: &Bound,
        level: u32,
        filter: Filter,
        point: &Point,
        deposit: Deposit,
        results: &mut [Row; 4],
    ) -> bool {
        let plane = bound.plane(level, 0);
        let kernel = bound.kernel.filter(|_| plane.size[0] >= NARROWEST && (filter == Filter::Linear || bound.bytes));
        let Some((kernel, texels)) = kernel.and_then(|kernel| Some((kernel, plane.texels(0)?))) else { return false };
        let axes = [Axis::new(bound, level, filter, point, 0), Axis::new(bound, level, filter, point, 1)];
        if !dispatch!(bound.level, doubled locate(&axes, &texels, point, deposit.lanes, self)) {
            return false;
        }
        texels.prefetch(&self.offsets[0], deposit.lanes);
        let image = texels.bytes;
        match (filter, kernel) {
            (Filter::Nearest, _) => dispatch!(bound.level, nearest_bytes(bound, image, self, deposit, results)),
            (_, Kernel::ThreeBytes) => dispatch!(bound.level, three_bytes(bound, image, self, deposit, results)),
            (_, Kernel::FourBytes) => dispatch!(bound.level, four_bytes(bound, image, self, deposit, results)),
            (_, Kernel::FourHalves) => dispatch!(bound.level, four_halves(bound, image, self, deposit, results)),
        }
        true
    }

    #[inline(always)]
    fn weights<V: Vector>(&self, at: usize) -> [Float<V>; 2] {
        [Float::get(&self.weights[0], at), Float::get(&self.weights[1], at)]
    }
}

#[inline(always)]
fn locate<V: Vector>(&[x, y]: &[Axis; 2], texels: &Texels, point: &Point, lanes: Mask, found: &mut Fused) -> bool {
    // Naming the commonest modes gives each a loop with no choices in it.
    macro_rules! with_modes {
        ($filter:expr, $wraps:expr) => {{
            let axes = [Axis { filter: $filter, wrap: $wraps[0], ..x }, Axis { filter: $filter, wrap: $wraps[1], ..y }];
            locate_on::<V>(axes, texels, point, lanes, found)
        }};
    }
    match (x.filter, [x.wrap, y.wrap]) {
        (Filter::Linear, [Wrap::Repeat, Wrap::Repeat]) => with_modes!(Filter::Linear, [Wrap::Repeat; 2]),
        (Filter::Linear, [Wrap::ClampToEdge, Wrap::ClampToEdge]) => with_modes!(Filter::Linear, [Wrap::ClampToEdge; 2]),
        (Filter::Nearest, [Wrap::Repeat, Wrap::Repeat]) => with_modes!(Filter::Nearest, [Wrap::Repeat; 2]),
        (Filter::Nearest, [Wrap::ClampToEdge, Wrap::ClampToEdge]) => {
            with_modes!(Filter::Nearest, [Wrap::ClampToEdge; 2])
        }
        (filter, wraps) => with_modes!(filter, wraps),
    }
}

#[inline(always)]
fn locate_on<V: Vector>([x, y]: [Axis; 2], texels: &Texels, point: &Point, lanes: Mask, found: &mut Fused) -> bool {
    let ([size, row_stride, slice_stride], origin) = (texels.strides, texels.origin);
    let last = texels.bytes.len() as u32 - (2 * size).next_power_of_two();
    let ([s, t, _], slices, mut usable) = (point.coords, point.slice, 0);
    for at in vectors::<V>(lanes) {
        let ([left, right], across) = x.taps(Float::<V>::get(s, at));
        let ([upper, lower], down) = y.taps(Float::<V>::get(t, at));
        let column = left * size + Int::get(slices, at) * slice_stride + origin;
        let upper = column + upper * row_stride;
        let safe_upper = upper.min_unsigned(last);
        safe_upper.put(&mut found.offsets[0], at);
        let mut astray = upper ^ safe_upper;
        if x.filter == Filter::Linear {
            let lower = column + lower * row_stride;
            let safe_lower = lower.min_unsigned(last);
            safe_lower.put(&mut found.offsets[1], at);
            across.put(&mut found.weights[0], at);
            down.put(&mut found.weights[1], at);
            astray = astray | ((left + 1) ^ right) | (lower ^ safe_lower);
        }
        usable |= astray.equal(0).to_mask(at);
    }
    lanes & !usable == 0
}

#[inline(always)]
fn nearest_bytes<V: Vector>(bound: &Bound, image: &[u8], found: &Fused, deposit: Deposit, results: &mut [Row; 4]) {
    let rows = bound.field_rows;
    for at in vectors::<V>(deposit.lanes) {
        let [texels, _] = Int::<V>::load_two(image, &found.offsets[0], at);
        let [a, b, c, d] = Number::UNORM8.decode_each([texels, texels >> 8, texels >> 16, texels >> 24]);
        deposit.put_fields([a.as_float(), b.as_float(), c.as_float(), d.as_float()], rows, results, at);
    }
}

#[inline(always)]
fn three_bytes<V: Vector>(bound: &Bound, image: &[u8], found: &Fused, deposit: Deposit, results: &mut [Row; 4]) {
    let rows = bound.field_rows;
    for at in vectors::<V>(deposit.lanes) {
        let ([a, b], [c, d]) =
            (Int::<V>::load_two(image, &found.offsets[0], at), Int::<V>::load_two(image, &found.offsets[1], at));
        let values = filter::weigh_bytes([a, a >> 24 | b << 8, c, c >> 24 | d << 8], found.weights(at));
        deposit.put_fields(values, rows, results, at);
    }
}

#[inline(always)]
fn four_bytes<V: Vector>(bound: &Bound, image: &[u8], found: &Fused, deposit: Deposit, results: &mut [Row; 4]) {
    let rows = bound.field_rows;
    for at in vectors::<V>(deposit.lanes) {
        let ([a, b], [c, d]) =
            (Int::<V>::load_two(image, &found.offsets[0], at), Int::<V>::load_two(image, &found.offsets[1], at));
        deposit.put_fields(filter::weigh_bytes([a, b, c, d], found.weights(at)), rows, results, at);
    }
}

#[inline(always)]
fn four_halves<V: Vector>(bound: &Bound, image: &[u8], found: &Fused, deposit: Deposit, results: &mut [Row; 4]) {
    #[inline(always)]
    fn across<V: Vector>([a, b, c, d]: [Int<V>; 4], weight: Float<V>) -> [Float<V>; 4] {
        let (a, b, c, d) = (a.widen_halves(), b.widen_halves(), c.widen_halves(), d.widen_halves());
        [mix(a[0], c[0], weight), mix(a[1], c[1], weight), mix(b[0], d[0], weight), mix(b[1], d[1], weight)]
    }
    let rows = bound.field_rows;
    for at in vectors::<V>(deposit.lanes) {
        let [x, y] = found.weights::<V>(at);
        let (a, b) = (
            across(Int::<V>::load_four(image, &found.offsets[0], at), x),
            across(Int::<V>::load_four(image, &found.offsets[1], at), x),
        );
        deposit.put_fields(
            [mix(a[0], b[0], y), mix(a[1], b[1], y), mix(a[2], b[2], y), mix(a[3], b[3], y)],
            rows,
            results,
            at,
        );
    }
}
