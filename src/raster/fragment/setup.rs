//! Primitive setup: the plane equations from which fragments are interpolated.

use tepui_base::vector::{Float, QuadVector};

use crate::geometry::{Primitive, PrimitiveKind, Scene, VertexWords, double_area};
use crate::link::Varying;
use crate::view_volume::{PIXEL, WindowVertex};
use crate::{SAMPLE_EIGHTHS, SAMPLES};

/// The quantities that are linear in the window.
pub mod part {
    /// The weight of the second vertex, over its w.
    pub const SECOND: usize = 0;
    pub const THIRD: usize = 1;
    pub const INVERSE_W: usize = 2;
    pub const DEPTH: usize = 3;
}

/// The plane equations of the four parts, for one primitive or for each lane's.
#[derive(Clone, Copy)]
pub struct Planes<T> {
    /// The first vertex: its x and y in coordinates whose integers are pixel centres, its 1/w and its depth.
    pub origin: [T; 4],
    /// The change of each part from one column to the next, and then from one row to the next.
    pub slopes: [[T; 4]; 2],
}

impl<V: QuadVector> Planes<Float<V>> {
    /// Counts pixels from the origin.
    #[inline(always)]
    pub fn offsets(&self, [xs, ys]: [Float<V>; 2]) -> [Float<V>; 2] {
        [xs - self.origin[0], ys - self.origin[1]]
    }

    #[inline(always)]
    pub fn at(&self, part: usize, [xs, ys]: [Float<V>; 2]) -> Float<V> {
        let slopes = &self.slopes[part / 2][part % 2 * 2..];
        xs * slopes[0] + (ys * slopes[1] + if part < part::INVERSE_W { 0.0.into() } else { self.origin[part] })
    }

    #[inline(always)]
    pub fn w(&self, offsets: [Float<V>; 2]) -> Float<V> {
        Float::from(1.0) / self.at(part::INVERSE_W, offsets)
    }

    /// Of the second and third vertices, corrected for perspective.
    #[inline(always)]
    pub fn weights(&self, offsets: [Float<V>; 2], w: Float<V>) -> [Float<V>; 2] {
        [self.at(part::SECOND, offsets) * w, self.at(part::THIRD, offsets) * w]
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Setup<'a> {
    pub planes: Planes<f32>,
    /// Of the second and third vertices.
    pub inverse_w: [f32; 2],
    /// The three corners, and then the provoking vertex.
    pub vertices: VertexWords<'a>,
    pub id: u32,
    /// The polygon offset. It is added last, since the rounding of a steep plane's terms would swallow one unit.
    pub depth_offset: f32,
    /// For a point, one over its size. Zero for the rest.
    pub sprite_scale: f32,
    pub faces_back: bool,
    pub is_polygon: bool,
}

impl<'a> Setup<'a> {
    /// Every fragment has the values of one vertex, after whose words come three more.
    pub fn uniform(vertex: &'a [f32]) -> Self {
        Self {
            planes: Planes { origin: [0.0, 0.0, 1.0, 0.0], slopes: [[0.0; 4]; 2] },
            inverse_w: [1.0; 2],
            vertices: VertexWords::new(vertex, [0; 4]),
            id: 0,
            depth_offset: 0.0,
            sprite_scale: 0.0,
            faces_back: false,
            is_polygon: false,
        }
    }

    /// `slopes` tell how the weight of the second vertex changes along x and y, and then that of the third.
    #[inline(always)]
    pub fn new(scene: &'a Scene, primitive: &Primitive, [a, b, c]: &[WindowVertex; 3], slopes: [f32; 4]) -> Self {
        let [second_x, second_y, third_x, third_y] = slopes;
        let (of_second, of_third) = ([second_x, second_y, second_x, second_y], [third_x, third_y, third_x, third_y]);
        let two_parts = |to_b: [f32; 2], to_c: [f32; 2]| {
            std::array::from_fn(|index| to_b[index / 2] * of_second[index] + to_c[index / 2] * of_third[index])
        };
        let centred = |snapped: i32| snapped as f32 / PIXEL as f32 - 0.5;
        let [first, second, third] = primitive.vertices;
        Self {
            planes: Planes {
                origin: [centred(a.x), centred(a.y), a.inverse_w, a.z],
                slopes: [
                    two_parts([b.inverse_w, 0.0], [0.0, c.inverse_w]),
                    two_parts([b.inverse_w - a.inverse_w, b.z - a.z], [c.inverse_w - a.inverse_w, c.z - a.z]),
                ],
            },
            inverse_w: [b.inverse_w, c.inverse_w],
            vertices: scene.vertices.words_of([first, second, third, primitive.provoking]),
            id: primitive.id,
            depth_offset: primitive.depth_offset,
            sprite_scale: 0.0,
            faces_back: primitive.faces_back,
            is_polygon: primitive.kind == PrimitiveKind::Triangle,
        }
    }

    /// From the depth at a pixel's centre to that of a sample.
    #[inline(always)]
    pub fn sample_depth_offset(&self, sample: usize) -> f32 {
        let [x, y] = SAMPLE_EIGHTHS[sample % SAMPLES].map(|eighths| eighths as f32 / 8.0 - 0.5);
        let [.., per_x, per_y] = self.planes.slopes[part::DEPTH / 2];
        x * per_x + y * per_y
    }

    /// Four words of a vertex from `first` on, for the face that shows.
    #[inline(always)]
    pub fn values(&self, vertex: usize, first: Varying) -> [f32; 4] {
        self.vertices.four(vertex, first.words[usize::from(self.faces_back)])
    }

    #[inline(always)]
    pub fn flat(&self, varying: Varying) -> f32 {
        self.values(3, varying)[0]
    }
}

#[inline(always)]
pub fn triangle_slopes(corners @ [a, b, c]: &[WindowVertex; 3]) -> [f32; 4] {
    let scale = PIXEL as f32 / double_area(corners) as f32;
    [c.y - a.y, a.x - c.x, a.y - b.y, b.x - a.x].map(|difference| difference as f32 * scale)
}

/// Values change along a line, and not across it. For a wide aliased line, they change along its major axis.
#[inline(always)]
pub fn line_slopes([from, to, _]: &[WindowVertex; 3], is_wide: bool) -> [f32; 4] {
    let mut direction = [to.x - from.x, to.y - from.y];
    if is_wide {
        direction = if direction[1].abs() > direction[0].abs() { [0, direction[1]] } else { [direction[0], 0] };
    }
    let [x, y] = direction.map(|along| along as f32 / PIXEL as f32);
    let scale = 1.0 / (x * x + y * y);
    [x * scale, y * scale, 0.0, 0.0]
}

/// Gives the lower limit for a NaN, and never a negative zero.
#[inline(always)]
pub fn limit_depth<V: QuadVector>(depths: Float<V>, [lowest, highest]: [f32; 2]) -> Float<V> {
    depths.clamp(lowest.abs(), highest.abs())
}
