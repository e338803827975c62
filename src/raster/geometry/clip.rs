//! Clips lines and triangles to the view volume and the clip distances.
//!
//! A cut is always computed from the inner end of an edge, and planes come in a fixed order, so triangles that share an
//! edge get the same new vertex.

use arrayvec::ArrayVec;

use super::scene::Scene;
use crate::link::LinkedPipeline;
use crate::view_volume::{Sides, ViewVolume};

/// Three corners and one for each of 14 planes, with room for rounding that makes a polygon not quite convex.
const MOST_CORNERS: usize = 24;

/// Each vertex, and whether a boundary edge starts there.
pub type ClippedPolygon = ArrayVec<(u32, bool), MOST_CORNERS>;

#[derive(Clone, Copy)]
struct Corner {
    position: [f64; 4],
    /// How much of each original vertex it holds.
    weights: [f64; 3],
    /// `None` once a cut has made it.
    vertex: Option<u32>,
    boundary: bool,
}

impl Corner {
    fn towards(&self, outer: &Self, inner_distance: f64, outer_distance: f64) -> Self {
        let t = inner_distance / (inner_distance - outer_distance);
        let mix = |from: f64, to: f64| from + t * (to - from);
        Self {
            position: std::array::from_fn(|axis| mix(self.position[axis], outer.position[axis])),
            weights: std::array::from_fn(|index| mix(self.weights[index], outer.weights[index])),
            vertex: None,
            boundary: true,
        }
    }
}

enum ClipPlane {
    View([f64; 4]),
    /// A clip distance at each original vertex.
    Distances([f64; 3]),
}

impl ClipPlane {
    fn distance(&self, corner: &Corner) -> f64 {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum();
        match self {
            Self::View(plane) => dot(plane, &corner.position),
            Self::Distances(distances) => dot(distances, &corner.weights),
        }
    }
}

pub struct Clipper<'a> {
    pub view: &'a ViewVolume,
    pub linked: &'a LinkedPipeline,
    pub scene: &'a mut Scene,
    pub original: [u32; 3],
}

impl Clipper<'_> {
    /// `None` if a coordinate is not finite.
    fn corner(&self, index: usize, boundary: bool) -> Option<Corner> {
        let vertex = self.original[index];
        let position = self.scene.vertices.position(vertex).map(f64::from);
        let weights = std::array::from_fn(|other| f64::from(other == index));
        position.iter().all(|value| value.is_finite()).then_some(Corner {
            position,
            weights,
            vertex: Some(vertex),
            boundary,
        })
    }

    fn planes(&self, sides: Sides) -> impl Iterator<Item = ClipPlane> {
        let distances = self.linked.clip_distances.iter().map(|&word| {
            ClipPlane::Distances(
                self.original.map(|vertex| self.scene.vertices.get(vertex)[word].clamp(f32::MIN, f32::MAX).into()),
            )
        });
        self.view.planes(sides).map(ClipPlane::View).chain(distances)
    }

    pub fn line(&mut self, sides: Sides) -> Option<[u32; 2]> {
        let mut ends = [self.corner(0, true)?, self.corner(1, true)?];
        for plane in self.planes(sides) {
            let [from, to] = [plane.distance(&ends[0]), plane.distance(&ends[1])];
            match (from >= 0.0, to >= 0.0) {
                (true, true) => {}
                (true, false) => ends[1] = ends[0].towards(&ends[1], from, to),
                (false, true) => ends[0] = ends[1].towards(&ends[0], to, from),
                (false, false) => return None,
            }
        }
        Some([self.vertex(&ends[0])?, self.vertex(&ends[1])?])
    }

    pub fn triangle(&mut self, edges: u8, sides: Sides) -> Option<ClippedPolygon> {
        let mut corners: ArrayVec<Corner, MOST_CORNERS> =
            (0..3).map(|index| self.corner(index, edges >> index & 1 != 0)).collect::<Option<_>>()?;
        for plane in self.planes(sides) {
            let distances: ArrayVec<f64, MOST_CORNERS> = corners.iter().map(|corner| plane.distance(corner)).collect();
            if distances.iter().all(|&distance| distance >= 0.0) {
                continue;
            }
            let mut kept = ArrayVec::new();
            for (index, from) in corners.iter().enumerate() {
                let next = (index + 1) % corners.len();
                let (to, here, there) = (&corners[next], distances[index], distances[next]);
                if here >= 0.0 {
                    kept.try_push(*from).ok()?;
                }
                match (here >= 0.0, there >= 0.0) {
                    (true, false) => kept.try_push(from.towards(to, here, there)).ok()?,
                    (false, true) => {
                        kept.try_push(Corner { boundary: from.boundary, ..to.towards(from, there, here) }).ok()?;
                    }
                    _ => {}
                }
            }
            corners = kept;
        }
        let polygon = corners.iter().map(|corner| Some((self.vertex(corner)?, corner.boundary)));
        polygon.collect::<Option<ClippedPolygon>>().filter(|polygon| polygon.len() >= 3)
    }

    /// The vertex of a corner, made now if it is new. `None` at the eye, which has no place in the window.
    fn vertex(&mut self, corner: &Corner) -> Option<u32> {
        let w = corner.position[3];
        if !(w as f32).is_normal() || w < 0.0 {
            return None;
        }
        if corner.vertex.is_some() {
            return corner.vertex;
        }
        let store = &mut self.scene.vertices;
        let vertex = store.push();
        let window_weights =
            std::array::from_fn(|index| corner.weights[index] * f64::from(store.get(self.original[index])[3]) / w);
        for word in 0..self.linked.layout().slots.len() {
            let weights: [f64; 3] =
                if self.linked.window_linear.contains(&word) { window_weights } else { corner.weights };
            let [a, b, c] = self.original.map(|original| f64::from(store.get(original)[word]));
            let mixed = a + weights[1] * (b - a) + weights[2] * (c - a);
            store.get_mut(vertex)[word] = corner.position.get(word).map_or(mixed, |&axis| axis) as f32;
        }
        self.scene.windows.push(self.view.project_one(store.position(vertex)));
        Some(vertex)
    }
}
