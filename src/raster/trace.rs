//! Clipped primitives for a caller that does not want pixels: selection, feedback and the raster position.

use tepui_shader::Slot;

use crate::geometry::{Primitive, PrimitiveKind, Scene};
use crate::job::DrawJob;
use crate::link::{back_color, offset_in, unwritten};

/// A primitive after clipping, culling and the polygon mode. Polygons come as triangles.
pub enum Traced<'a> {
    Point(TracedVertex<'a>),
    Line { ends: [TracedVertex<'a>; 2], resets_stipple: bool },
    Triangle([TracedVertex<'a>; 3]),
}

#[derive(Clone, Copy)]
pub struct TracedVertex<'a> {
    job: &'a DrawJob<'a>,
    scene: &'a Scene,
    primitive: &'a Primitive,
    vertex: u32,
}

impl<'a> Traced<'a> {
    pub(crate) fn new(job: &'a DrawJob<'a>, scene: &'a Scene, primitive: &'a Primitive) -> Self {
        let [a, b, c] = primitive.vertices.map(|vertex| TracedVertex { job, scene, primitive, vertex });
        match primitive.kind {
            PrimitiveKind::Point => Self::Point(a),
            PrimitiveKind::Line => Self::Line { ends: [a, b], resets_stipple: primitive.resets_stipple },
            PrimitiveKind::Triangle => Self::Triangle([a, b, c]),
        }
    }
}

impl TracedVertex<'_> {
    /// Window x, y and z, not snapped, and clip w.
    pub fn window(&self) -> [f32; 4] {
        let position = self.scene.vertices.position(self.vertex);
        let [x, y, z, _] = self.job.view.unsnapped_one(position);
        let [lowest, highest] = self.job.depth_limits;
        [x, y, z.max(lowest).min(highest), position[3]]
    }

    /// An output of the last vertex stage. `FRONT_COLOR` follows the shade model and the face that shows.
    pub fn get(&self, slot: Slot) -> f32 {
        let (layout, colors) = (self.job.linked.layout(), self.job.state.colors);
        let is_color = offset_in(slot, Slot::FRONT_COLOR, 8).is_some();
        let vertex = if is_color && colors.flat { self.primitive.provoking } else { self.vertex };
        let back = (is_color && colors.two_sided && self.primitive.faces_back).then(|| back_color(slot));
        let word = back.and_then(|slot| layout.word(slot)).or(layout.word(slot));
        word.map_or(unwritten(slot), |word| self.scene.vertices.get(vertex)[word])
    }
}
