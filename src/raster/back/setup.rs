//! The planes from which a primitive's fragments get their values.

use wide::f32x4;

use crate::front::{Kind, PIXEL, Primitive, Scene, Window};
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
    pub vertices: [&'a [f32]; 3],
    pub provoking: &'a [f32],
    pub id: u32,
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
            sprite_scale: None,
            faces_back: false,
            is_polygon: false,
        }
    }

    /// `slopes` tell how the weights of the second and third vertices change along x, then along y.
    #[inline(always)]
    pub fn new(scene: &'a Scene, primitive: &Primitive, [a, b, c]: &[Window; 3], slopes: [[f32; 2]; 2]) -> Self {
        let start = f32x4::from_array([0.0, 0.0, a.inverse_w, a.z]);
        let to_b = f32x4::from_array([b.inverse_w, 0.0, b.inverse_w, b.z]) - start;
        let to_c = f32x4::from_array([0.0, c.inverse_w, c.inverse_w, c.z]) - start;
        let along = |[second, third]: [f32; 2]| (to_b * second + to_c * third).to_array();
        let centred = |snapped: i32| snapped as f32 / PIXEL as f32 - 0.5;
        let [first, second, third] = primitive.vertices;
        Self {
            start: [0.0, 0.0, a.inverse_w, a.z + primitive.depth_offset],
            per_x: along(slopes[0]),
            per_y: along(slopes[1]),
            origin: [centred(a.x), centred(a.y)],
            inverse_w: [b.inverse_w, c.inverse_w],
            vertices: [scene.vertices.get(first), scene.vertices.get(second), scene.vertices.get(third)],
            provoking: scene.vertices.get(primitive.provoking),
            id: primitive.id,
            sprite_scale: None,
            faces_back: primitive.faces_back,
            is_polygon: primitive.kind == Kind::Triangle,
        }
    }

    #[inline(always)]
    pub fn triangle(scene: &'a Scene, primitive: &Primitive, corners: &[Window; 3], double_area: i64) -> Self {
        let [a, b, c] = corners;
        let scale = PIXEL as f32 / double_area as f32;
        let slope = |difference: i32| difference as f32 * scale;
        let slopes = [[slope(c.y - a.y), slope(a.y - b.y)], [slope(a.x - c.x), slope(b.x - a.x)]];
        Self::new(scene, primitive, corners, slopes)
    }

    /// From the depth at a pixel's centre to that of each sample.
    #[inline(always)]
    pub fn sample_depth_offsets(&self) -> [f32; SAMPLES] {
        let from_centre = |axis: usize| f32x4::from_array(SAMPLE_EIGHTHS.map(|place| place[axis] as f32 / 8.0 - 0.5));
        (from_centre(0) * self.per_x[part::DEPTH] + from_centre(1) * self.per_y[part::DEPTH]).to_array()
    }

    /// One part at four pixels.
    #[inline(always)]
    pub fn at(&self, part: usize, [xs, ys]: [f32x4; 2]) -> f32x4 {
        (xs - self.origin[0]) * self.per_x[part] + ((ys - self.origin[1]) * self.per_y[part] + self.start[part])
    }
}
