//! Primitive setup: the plane equations from which fragments are interpolated.

use tepui_base::vector::{Float, QuadVector};

use crate::geometry::{Primitive, PrimitiveKind, Scene};
use crate::link::Varying;
use crate::view_volume::{PIXEL, WindowVertex};
use crate::{SAMPLE_EIGHTHS, SAMPLES};

/// The quantities that are linear in the window. They index a plane's four parts.
pub mod part {
    /// The weight of the second vertex, over its w.
    pub const SECOND: usize = 0;
    pub const THIRD: usize = 1;
    pub const INVERSE_W: usize = 2;
    pub const DEPTH: usize = 3;
}

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    /// The parts at `origin`, and their change from one pixel to the next.
    pub start: [f32; 4],
    pub per_x: [f32; 4],
    pub per_y: [f32; 4],
    /// The first vertex, in coordinates whose integers are pixel centres.
    pub origin: [f32; 2],
    /// Of the second and third vertices.
    pub inverse_w: [f32; 2],
    /// The words of each vertex, and at least three more.
    pub vertices: [&'a [f32]; 3],
    pub provoking: &'a [f32],
    pub id: u32,
    /// The polygon offset. It is added last, since the rounding of a steep plane's terms would swallow one unit.
    pub depth_offset: f32,
    /// For a point, one over its size.
    pub sprite_scale: Option<f32>,
    pub faces_back: bool,
    pub is_polygon: bool,
}

impl<'a> Setup<'a> {
    /// Every fragment has the values of one vertex.
    pub fn uniform(vertex: &'a [f32]) -> Self {
        Self {
            start: [0.0, 0.0, 1.0, 0.0],
            per_x: [0.0; 4],
            per_y: [0.0; 4],
            origin: [0.0; 2],
            inverse_w: [1.0; 2],
            vertices: [vertex; 3],
            provoking: vertex,
            id: 0,
            depth_offset: 0.0,
            sprite_scale: None,
            faces_back: false,
            is_polygon: false,
        }
    }

    /// `slopes` tell how the weights of the second and third vertices change along x, then along y.
    #[inline(always)]
    pub fn new(scene: &'a Scene, primitive: &Primitive, [a, b, c]: &[WindowVertex; 3], slopes: [[f32; 2]; 2]) -> Self {
        let to_b = [b.inverse_w, 0.0, b.inverse_w - a.inverse_w, b.z - a.z];
        let to_c = [0.0, c.inverse_w, c.inverse_w - a.inverse_w, c.z - a.z];
        let along = |[second, third]: [f32; 2]| std::array::from_fn(|part| to_b[part] * second + to_c[part] * third);
        let centred = |snapped: i32| snapped as f32 / PIXEL as f32 - 0.5;
        let [first, second, third] = primitive.vertices;
        Self {
            start: [0.0, 0.0, a.inverse_w, a.z],
            per_x: along(slopes[0]),
            per_y: along(slopes[1]),
            origin: [centred(a.x), centred(a.y)],
            inverse_w: [b.inverse_w, c.inverse_w],
            vertices: [
                scene.vertices.words_from(first),
                scene.vertices.words_from(second),
                scene.vertices.words_from(third),
            ],
            provoking: scene.vertices.words_from(primitive.provoking),
            id: primitive.id,
            depth_offset: primitive.depth_offset,
            sprite_scale: None,
            faces_back: primitive.faces_back,
            is_polygon: primitive.kind == PrimitiveKind::Triangle,
        }
    }

    #[inline(always)]
    pub fn triangle(scene: &'a Scene, primitive: &Primitive, corners: &[WindowVertex; 3], double_area: i64) -> Self {
        let [a, b, c] = corners;
        let scale = PIXEL as f32 / double_area as f32;
        let slope = |difference: i32| difference as f32 * scale;
        let slopes = [[slope(c.y - a.y), slope(a.y - b.y)], [slope(a.x - c.x), slope(b.x - a.x)]];
        Self::new(scene, primitive, corners, slopes)
    }

    /// From the depth at a pixel's centre to that of a sample.
    #[inline(always)]
    pub fn sample_depth_offset(&self, sample: usize) -> f32 {
        let [x, y] = SAMPLE_EIGHTHS[sample % SAMPLES].map(|eighths| eighths as f32 / 8.0 - 0.5);
        x * self.per_x[part::DEPTH] + y * self.per_y[part::DEPTH]
    }

    /// One part at some pixels.
    #[inline(always)]
    pub fn at<V: QuadVector>(&self, part: usize, [xs, ys]: [Float<V>; 2]) -> Float<V> {
        let plane = [self.start[part].into(), self.per_x[part].into(), self.per_y[part].into()];
        linear(plane, [xs - self.origin[0], ys - self.origin[1]])
    }

    /// Where a varying lies in a vertex, for the face that shows.
    #[inline(always)]
    pub fn word(&self, varying: Varying) -> usize {
        varying.words[usize::from(self.faces_back)].into()
    }

    /// The four words of a vertex from `first` on.
    #[inline(always)]
    pub fn values(&self, vertex: usize, first: Varying) -> [f32; 4] {
        let word = self.word(first);
        self.vertices[vertex][word..word + 4].as_chunks().0[0]
    }
}

/// A plane at pixels that are counted from its origin.
#[inline(always)]
pub fn linear<V: QuadVector>([start, per_x, per_y]: [Float<V>; 3], [xs, ys]: [Float<V>; 2]) -> Float<V> {
    xs * per_x + (ys * per_y + start)
}

/// Gives the lower limit for a NaN, and never a negative zero.
#[inline(always)]
pub fn limit_depth<V: QuadVector>(depths: Float<V>, [lowest, highest]: [f32; 2]) -> Float<V> {
    depths.clamp(lowest.abs(), highest.abs())
}
