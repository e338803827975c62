//! The output of the geometry stage: primitives that are clipped, culled and in window coordinates.

use std::ops::Range;

use bytemuck::cast_slice;
use tepui_base::vector::prefetch;

use super::stamp::Stamp;
use super::vertex_store::VertexStore;
use crate::job::DrawJob;
use crate::view_volume::{HALF_PIXEL, PIXEL, WindowVertex};
use crate::{LineStipple, PointShape, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrimitiveKind {
    Point,
    Line,
    Triangle,
}

#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    /// Points and lines repeat their last vertex.
    pub vertices: [u32; 3],
    pub provoking: u32,
    pub id: u32,
    pub depth_offset: f32,
    pub stamp: Stamp,
    pub layer: u16,
    /// The stipple counter at the start of a line.
    pub stipple: u16,
    pub kind: PrimitiveKind,
    pub faces_back: bool,
    pub resets_stipple: bool,
}

/// The rows and layers that some primitives may touch, and about how many pixels' worth of work they are.
#[derive(Clone, Debug)]
pub struct SceneBounds {
    pub rows: Range<i32>,
    pub layers: Range<u32>,
    pub work: u64,
}

impl Default for SceneBounds {
    fn default() -> Self {
        Self { rows: Range { start: i32::MAX, end: 0 }, layers: Range { start: u32::MAX, end: 0 }, work: 0 }
    }
}

impl SceneBounds {
    #[inline]
    pub fn include(&mut self, other: &Self) {
        self.rows = self.rows.start.min(other.rows.start)..self.rows.end.max(other.rows.end);
        self.layers = self.layers.start.min(other.layers.start)..self.layers.end.max(other.layers.end);
        self.work += other.work;
    }
}

#[derive(Default)]
pub struct Scene {
    pub vertices: VertexStore,
    pub windows: Vec<WindowVertex>,
    pub primitives: Vec<Primitive>,
    /// For each primitive, its lowest row in the low half, and the one above its highest in the high. Zeros follow, up
    /// to a whole vector.
    pub rows: Vec<u32>,
    pub bounds: SceneBounds,
}

/// Setting up a primitive costs about as much as this many pixels.
const PRIMITIVE_WORK: u64 = 24;
/// Primitives of fewer pixels than this leave about half the lanes of their quads empty.
const FEW_PIXELS: u64 = 14;

impl Scene {
    /// `bounds` lie inside the target.
    #[inline(always)]
    pub fn push(&mut self, primitive: Primitive, bounds: Rect, pixels: u64) {
        let layer = u32::from(primitive.layer);
        let work = pixels + PRIMITIVE_WORK;
        self.bounds.include(&SceneBounds { rows: bounds.bottom..bounds.top, layers: layer..layer + 1, work });
        self.rows.push((bounds.bottom | bounds.top << 16) as u32);
        self.primitives.push(primitive);
    }

    /// Hints that a primitive is about to be drawn.
    #[inline(always)]
    pub fn prefetch(&self, primitive: &Primitive) {
        let [first, _, last] = primitive.vertices;
        for vertex in [first, last] {
            prefetch(cast_slice(&self.windows), vertex as usize * size_of::<WindowVertex>());
            self.vertices.prefetch(vertex);
        }
    }

    /// Whether the primitives are so small or thin that their quads would be mostly empty.
    pub fn is_sparse(&self) -> bool {
        self.primitives.first().is_some_and(|first| first.kind == PrimitiveKind::Line)
            || self.bounds.work < self.primitives.len() as u64 * (PRIMITIVE_WORK + FEW_PIXELS)
    }

    #[inline(always)]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> [WindowVertex; 3] {
        [self.windows[a as usize], self.windows[b as usize], self.windows[c as usize]]
    }

    /// The pixels that a point or line of this width may touch.
    #[inline(always)]
    pub fn wide_bounds(&self, job: &DrawJob, primitive: &Primitive, width: i32) -> Rect {
        let bounds = pixel_bounds(&self.corners(primitive.vertices), (width + 2) * PIXEL / 2).intersect(job.bounds);
        if bounds.is_empty() { Rect::default() } else { bounds }
    }

    /// The box around all pixels that the primitives may touch.
    pub fn touched(&self, job: &DrawJob) -> Rect {
        let bounds = self.primitives.iter().map(|primitive| {
            let width = match primitive.kind {
                PrimitiveKind::Point => job.point_size(self.vertices.get(primitive.vertices[0])).0,
                PrimitiveKind::Line => job.line_width(),
                PrimitiveKind::Triangle => 0.0,
            };
            self.wide_bounds(job, primitive, width.ceil() as i32)
        });
        bounds.fold(Rect::default(), Rect::union)
    }

    /// Carries the stipple counter along the lines, and returns its value after the last. `steps` tells how far a line
    /// moves it.
    pub fn count_stipple(
        &mut self,
        stipple: LineStipple,
        mut counter: u32,
        steps: impl Fn(&WindowVertex, &WindowVertex) -> u32,
    ) -> u32 {
        for line in self.primitives.iter_mut().filter(|primitive| primitive.kind == PrimitiveKind::Line) {
            if line.resets_stipple {
                counter = 0;
            }
            line.stipple = counter as u16;
            let [from, to, _] = line.vertices.map(|vertex| &self.windows[vertex as usize]);
            counter = (counter + steps(from, to)) % (16 * u32::from(stipple.factor.max(1)));
        }
        counter
    }
}

/// The pixels of a point, unless it is round or multisampled (OpenGL 3.3 compatibility, section 3.4).
#[inline(always)]
pub fn point_square(job: &DrawJob, centre: &WindowVertex, size: f32) -> Option<Rect> {
    let sides = |centre: i32| match job.state.points.shape {
        PointShape::Sprite => {
            let half_size = (size * HALF_PIXEL as f32 + 0.5) as i32;
            [centre - half_size, centre + half_size].map(|side| (side + HALF_PIXEL - 1).div_euclid(PIXEL))
        }
        _ => {
            let width = (size + 0.5) as i32;
            let first = (centre - (width - 1) * HALF_PIXEL).div_euclid(PIXEL);
            [first, first + width]
        }
    };
    let ([left, right], [bottom, top]) = (sides(centre.x), sides(centre.y));
    (!job.multisamples && job.state.points.shape != PointShape::Smooth).then_some(Rect { left, bottom, right, top })
}

/// Twice the area, in snapped units. It is positive for a counter-clockwise triangle.
#[inline(always)]
pub fn double_area([a, b, c]: &[WindowVertex; 3]) -> i64 {
    i64::from(b.x - a.x) * i64::from(c.y - a.y) - i64::from(c.x - a.x) * i64::from(b.y - a.y)
}

/// The pixels that have a point within `margin` snapped units of their centre, in x and in y, that lies in the
/// corners' bounding box.
#[inline(always)]
pub fn pixel_bounds([a, b, c]: &[WindowVertex; 3], margin: i32) -> Rect {
    let first = |low: i32| (low - margin + PIXEL / 2 - 1).div_euclid(PIXEL);
    let end = |high: i32| (high + margin + PIXEL / 2).div_euclid(PIXEL);
    Rect {
        left: first(a.x.min(b.x).min(c.x)),
        bottom: first(a.y.min(b.y).min(c.y)),
        right: end(a.x.max(b.x).max(c.x)),
        top: end(a.y.max(b.y).max(c.y)),
    }
}
