//! Evaluators: vertices from Bézier curves and patches (GL 3.3 section 5.1).

use super::current::{attribute, bits};
use super::limits::EVALUATOR_ORDER;
use super::matrix::{cross, normalize};
use crate::capability::Capability;
use crate::value::Queried;
use crate::{Context, GlEnum, Result, StateValue, ensure, enums, gl, gl_enum, queries};
use std::array::from_fn;
use std::ops::RangeInclusive;

/// In the order of their enums, the attribute that each map gives, and its first control point.
const MAPS: [(usize, &[f32]); 9] = [
    (attribute::COLOR, &[1.0; 4]),
    (attribute::COLOR_INDEX, &[1.0]),
    (attribute::NORMAL, &[0.0, 0.0, 1.0]),
    (attribute::TEX_COORD, &[0.0]),
    (attribute::TEX_COORD, &[0.0; 2]),
    (attribute::TEX_COORD, &[0.0; 3]),
    (attribute::TEX_COORD, &[0.0, 0.0, 0.0, 1.0]),
    (attribute::POSITION, &[0.0; 3]),
    (attribute::POSITION, &[0.0, 0.0, 0.0, 1.0]),
];

/// The enum of the first map of curves, and of patches.
const FIRST_TARGETS: [u32; 2] = [gl::MAP1_COLOR_4, gl::MAP2_COLOR_4];
const FIRST_SWITCHES: [Capability; 2] = [Capability::Map1Color4, Capability::Map2Color4];

gl_enum! {
    enum MapQuery {
        Coefficients = COEFF,
        Order = ORDER,
        Domain = DOMAIN,
    }
}

gl_enum! {
    enum MeshMode {
        Point = POINT,
        Line = LINE,
        Fill = FILL,
    }
}

/// One parameter of a map, as `glMap` gives it.
#[derive(Clone, Copy)]
pub struct MapAxis {
    pub domain: [f32; 2],
    pub stride: i32,
    pub order: i32,
}

/// A curve is a patch whose second order is one.
#[derive(Clone)]
struct Map {
    orders: [usize; 2],
    domains: [[f32; 2]; 2],
    /// Filled up from (0, 0, 0, 1).
    points: Vec<[f32; 4]>,
}

#[derive(Clone, Copy)]
pub struct MapGrid {
    pub segments: i32,
    pub domain: [f32; 2],
}

impl MapGrid {
    fn at(self, step: i32) -> f32 {
        let [first, last] = self.domain;
        if step == self.segments { last } else { first + (last - first) * (step as f32 / self.segments as f32) }
    }
}

pub struct Evaluators {
    /// Curves, then patches.
    maps: [[Option<Box<Map>>; MAPS.len()]; 2],
    /// That of curves, then the two of patches.
    pub(super) grids: [MapGrid; 3],
}

impl Default for Evaluators {
    fn default() -> Self {
        Self { maps: Default::default(), grids: [MapGrid { segments: 1, domain: [0.0, 1.0] }; 3] }
    }
}

fn padded(values: impl Iterator<Item = f32>) -> [f32; 4] {
    let mut point = [0.0, 0.0, 0.0, 1.0];
    point.iter_mut().zip(values).for_each(|(part, value)| *part = value);
    point
}

/// The Bernstein polynomials of an order at `t`, and their derivatives.
fn basis(order: usize, t: f64) -> [[f64; EVALUATOR_ORDER]; 2] {
    let (mut values, mut slopes) = ([0.0; EVALUATOR_ORDER], [0.0; EVALUATOR_ORDER]);
    values[0] = 1.0;
    for degree in 1..order {
        for index in (0..=degree).rev() {
            let before = index.checked_sub(1).map_or(0.0, |before| values[before]);
            slopes[index] = degree as f64 * (before - values[index]);
            values[index] = (1.0 - t) * values[index] + t * before;
        }
    }
    [values, slopes]
}

impl Map {
    fn first(index: usize) -> Self {
        Self { orders: [1; 2], domains: [[0.0, 1.0]; 2], points: vec![padded(MAPS[index].1.iter().copied())] }
    }

    /// The value, and its derivatives along both parameters.
    fn evaluate(&self, at: [f32; 2]) -> [[f64; 4]; 3] {
        let spans = self.domains.map(|[first, last]| f64::from(last) - f64::from(first));
        let [[u, du], [v, dv]] = from_fn(|axis| {
            basis(self.orders[axis], (f64::from(at[axis]) - f64::from(self.domains[axis][0])) / spans[axis])
        });
        let mut sums = [[0.0; 4]; 3];
        for (i, row) in self.points.chunks(self.orders[1]).enumerate() {
            for (j, point) in row.iter().enumerate() {
                let weights = [u[i] * v[j], du[i] * v[j] / spans[0], u[i] * dv[j] / spans[1]];
                sums = from_fn(|sum| from_fn(|part| sums[sum][part] + weights[sum] * f64::from(point[part])));
            }
        }
        sums
    }
}

/// The number of dimensions less one, and the place in `MAPS`.
fn find_map(target: u32) -> Result<(usize, usize)> {
    let places = FIRST_TARGETS.map(|first| target.wrapping_sub(first) as usize);
    let found = places.into_iter().enumerate().find(|&(_, index)| index < MAPS.len());
    found.ok_or_else(|| enums::unknown("target", target))
}

/// How many values the control points span in the client's array.
pub fn control_values(target: u32, strides: [i32; 2], orders: [i32; 2]) -> Result<usize> {
    let size = MAPS[find_map(target)?.1].1.len();
    let mut span = size;
    for (stride, order) in strides.into_iter().zip(orders) {
        let fits = (1..=EVALUATOR_ORDER as i32).contains(&order);
        ensure!(fits, InvalidValue, "an order is {order}, but must lie between 1 and {EVALUATOR_ORDER}");
        let name = gl::EnumName(target);
        ensure!(stride >= size as i32, InvalidValue, "a stride is {stride}, but a point of {name} has {size} values");
        span += stride as usize * (order as usize - 1);
    }
    Ok(span)
}

impl Context {
    /// `value` reads the client's array, within `control_values`.
    pub fn define_map(&mut self, target: u32, axes: &[MapAxis], value: &dyn Fn(usize) -> f32) -> Result<()> {
        let (dimension, index) = find_map(target)?;
        if dimension + 1 != axes.len() {
            return Err(enums::unknown("target", target));
        }
        for MapAxis { domain: [first, last], .. } in axes {
            ensure!(first != last, InvalidValue, "both ends of a domain are {first}, but they must differ");
        }
        let unit = self.active_texture;
        ensure!(unit == 0, InvalidOperation, "texture unit {unit} is active, but maps belong to unit 0");
        let [u, v] = [axes[0], axes.get(1).copied().unwrap_or(MapAxis { domain: [0.0, 1.0], stride: 0, order: 1 })];
        let offsets = |axis: MapAxis| (0..axis.order as usize).map(move |step| step * axis.stride as usize);
        let starts = offsets(u).flat_map(|row| offsets(v).map(move |column| row + column));
        let points = starts.map(|start| padded((start..start + MAPS[index].1.len()).map(value))).collect();
        let map = Map { orders: [u.order as usize, v.order as usize], domains: [u.domain, v.domain], points };
        self.legacy.evaluators.maps[dimension][index] = Some(Box::new(map));
        Ok(())
    }

    fn with_map<T>(&self, dimension: usize, index: usize, read: impl FnOnce(&Map) -> T) -> T {
        match &self.legacy.evaluators.maps[dimension][index] {
            Some(map) => read(map),
            None => read(&Map::first(index)),
        }
    }

    pub fn map_parameter(&self, target: u32, query: u32) -> Result<StateValue> {
        let ((dimension, index), query) = (find_map(target)?, self.api.parse("query", query)?);
        let size = MAPS[index].1.len();
        Ok(self.with_map(dimension, index, |map| match query {
            MapQuery::Coefficients => map.points.iter().flat_map(|point| point[..size].iter().copied()).collect(),
            MapQuery::Order => map.orders[..=dimension].iter().copied().collect(),
            MapQuery::Domain => map.domains[..=dimension].as_flattened().iter().copied().collect(),
        }))
    }

    /// One grid for curves, or two for patches.
    pub fn set_grids(&mut self, grids: &[MapGrid]) -> Result<()> {
        for MapGrid { segments, .. } in grids {
            ensure!(*segments > 0, InvalidValue, "a grid has {segments} segments, but needs at least one");
        }
        self.legacy.evaluators.grids[grids.len() - 1..][..grids.len()].copy_from_slice(grids);
        Ok(())
    }

    /// Of the enabled maps of an attribute, the one with the most components.
    fn enabled_map(&self, dimension: usize, number: usize) -> Option<usize> {
        let is_enabled = |index| self.enables.get(Capability::ALL[FIRST_SWITCHES[dimension] as usize + index]);
        (0..MAPS.len()).rfind(|&index| MAPS[index].0 == number && is_enabled(index))
    }

    /// Gives the vertex at one parameter of the curves, or two of the patches. Current values stay as they are.
    pub fn evaluate(&mut self, parameters: &[f32]) -> Result<()> {
        let (dimension, at) = (parameters.len() - 1, [parameters[0], parameters.get(1).copied().unwrap_or(0.0)]);
        let evaluate = |number| {
            self.enabled_map(dimension, number).map(|index| self.with_map(dimension, index, |map| map.evaluate(at)))
        };
        let Some([position, along_u, along_v]) = evaluate(attribute::POSITION) else { return Ok(()) };
        let mut values = [attribute::NORMAL, attribute::COLOR, attribute::COLOR_INDEX, attribute::TEX_COORD]
            .map(|number| (number, evaluate(number).map(|[value, ..]| value.map(|part| part as f32))));
        if dimension == 1 && self.enables.get(Capability::AutoNormal) {
            let w = position[3];
            let tangent = |slope: [f64; 4]| from_fn(|axis| (slope[axis] * w - slope[3] * position[axis]) / (w * w));
            let normal = cross(tangent(along_u), tangent(along_v)).map(|part| part as f32);
            let normal = if self.has_vertex_shader() { normal } else { normalize(normal) };
            values[0].1 = Some(padded(normal.into_iter()));
        }

        let values = values.map(|(number, value)| Some((number, bits(value?), self.current.get(number))));
        values.iter().flatten().try_for_each(|&(number, value, _)| self.apply_attribute(number, value))?;
        let given = self.apply_attribute(attribute::POSITION, bits(position.map(|part| part as f32)));
        values.iter().flatten().try_for_each(|&(number, _, earlier)| self.apply_attribute(number, earlier)).and(given)
    }

    /// As `evaluate`, at steps of the grids.
    pub fn evaluate_point(&mut self, steps: &[i32]) -> Result<()> {
        let grids = &self.legacy.evaluators.grids[steps.len() - 1..];
        let parameters: [f32; 2] = from_fn(|axis| steps.get(axis).map_or(0.0, |&step| grids[axis].at(step)));
        self.evaluate(&parameters[..steps.len()])
    }

    fn evaluate_primitive<const N: usize>(&mut self, mode: u32, mut at: impl Iterator<Item = [i32; N]>) -> Result<()> {
        self.primitive(mode, |context| at.try_for_each(|steps| context.evaluate_point(&steps)))
    }

    pub fn evaluate_curve(&mut self, mode: u32, steps: RangeInclusive<i32>) -> Result<()> {
        let mode = self.api.parse_if("mode", mode, |mode: MeshMode| mode != MeshMode::Fill)?;
        if self.enabled_map(0, attribute::POSITION).is_none() {
            return Ok(());
        }
        self.evaluate_primitive(if mode == MeshMode::Point { gl::POINTS } else { gl::LINE_STRIP }, steps.map(|i| [i]))
    }

    pub fn evaluate_patch(&mut self, mode: u32, columns: RangeInclusive<i32>, rows: RangeInclusive<i32>) -> Result<()> {
        let mode = self.api.parse("mode", mode)?;
        if self.enabled_map(1, attribute::POSITION).is_none() || columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let row = |j| columns.clone().map(move |i| [i, j]);
        match mode {
            MeshMode::Point => self.evaluate_primitive(gl::POINTS, rows.flat_map(row)),
            MeshMode::Line => {
                rows.clone().try_for_each(|j| self.evaluate_primitive(gl::LINE_STRIP, row(j)))?;
                columns.clone().try_for_each(|i| self.evaluate_primitive(gl::LINE_STRIP, rows.clone().map(|j| [i, j])))
            }
            MeshMode::Fill => (*rows.start()..*rows.end()).try_for_each(|j| {
                self.evaluate_primitive(gl::QUAD_STRIP, row(j).flat_map(|[i, j]| [[i, j], [i, j + 1]]))
            }),
        }
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let [curve, u, v] = context.legacy.evaluators.grids;
    queries!(context, pname, {
        MAP1_GRID_SEGMENTS => curve.segments,
        MAP1_GRID_DOMAIN => curve.domain,
        MAP2_GRID_SEGMENTS => [u.segments, v.segments],
        MAP2_GRID_DOMAIN => [u.domain[0], u.domain[1], v.domain[0], v.domain[1]],
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cubic_basis_and_its_slopes() {
        let [values, slopes] = basis(4, 0.5);
        assert_eq!(values[..5], [0.125, 0.375, 0.375, 0.125, 0.0]);
        assert_eq!(slopes[..5], [-0.75, -0.75, 0.75, 0.75, 0.0]);
    }
}
