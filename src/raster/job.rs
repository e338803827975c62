//! One draw: what the caller gives, what both stages derive from it, and what it counted.

use tepui_shader::{Bindings, Slot};
use tepui_texel::PixelFormat;

use crate::target::TargetFormat;
use crate::topology::output_topology;
use crate::view_volume::{HALF_PIXEL, PIXEL, ViewVolume};
use crate::{DrawState, LinkedPipeline, Rect, Topology};
use crate::{MAX_LINE_WIDTH, MAX_POINT_SIZE, MAX_SIZE};

/// A draw that runs at once, outside any pass.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// Linked for the [`crate::PipelineKey`] of `state`.
    pub linked: &'a LinkedPipeline,
    pub bindings: Bindings<'a>,
    pub state: &'a DrawState,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DrawStats {
    pub samples_passed: u64,
    pub primitives_generated: u64,
    pub primitives_captured: u64,
    /// A shader's loop was cut off, and the draw with it.
    pub ran_away: bool,
    /// A thread found no memory for a shader's arrays, so the draw is incomplete.
    pub out_of_memory: bool,
}

impl DrawStats {
    pub(crate) const OUT_OF_MEMORY: Self = Self {
        samples_passed: 0,
        primitives_generated: 0,
        primitives_captured: 0,
        ran_away: false,
        out_of_memory: true,
    };

    /// Whether the rest of the draw is dropped.
    pub fn is_abandoned(&self) -> bool {
        self.ran_away || self.out_of_memory
    }

    pub fn add(&mut self, part: Self) {
        self.samples_passed += part.samples_passed;
        self.primitives_generated += part.primitives_generated;
        self.primitives_captured += part.primitives_captured;
        self.ran_away |= part.ran_away;
        self.out_of_memory |= part.out_of_memory;
    }
}

/// A pipeline and its state, with what the geometry and fragment stages derive from them.
pub(crate) struct DrawJob<'a> {
    pub linked: &'a LinkedPipeline,
    pub state: &'a DrawState,
    pub view: ViewVolume,
    /// Of the primitives that reach clipping.
    pub topology: Topology,
    /// Primitives are kept even if they cover no pixel.
    pub traces: bool,
    pub layers: u32,
    pub depth_format: Option<PixelFormat>,
    pub depth_limits: [f32; 2],
    /// Polygon offset is on in some mode.
    pub offsets_depth: bool,
    /// Coverage and depth are computed for each sample.
    pub multisamples: bool,
    /// The pixels that may be written.
    pub bounds: Rect,
    pub triangle_bounds: Rect,
    /// How far from a pixel's centre a triangle can touch it, in snapped units.
    pub triangle_margin: i32,
}

impl<'a> DrawJob<'a> {
    pub fn new(linked: &'a LinkedPipeline, state: &'a DrawState, topology: Topology, target: &TargetFormat) -> Self {
        let view = ViewVolume::new(state);
        let whole = Rect::new(0, 0, target.width.min(MAX_SIZE), target.height.min(MAX_SIZE));
        let scissored = whole.intersect(state.scissor.unwrap_or(Rect::EVERYTHING));
        let bounds = if state.clip.pop_free { scissored.intersect(view.viewport) } else { scissored };
        let multisamples = target.multisampled && state.multisample.enabled;
        let (near, far) = (state.viewport.near as f32, state.viewport.far as f32);
        Self {
            linked,
            state,
            topology: linked.geometry.as_ref().map_or(topology, |(_, layout)| output_topology(layout)),
            traces: false,
            layers: target.layers.clamp(1, u16::MAX.into()),
            depth_format: target.depth,
            depth_limits: if state.clip.depth_clamp { [near.min(far), near.max(far)] } else { [0.0, 1.0] },
            offsets_depth: state.polygons.offset_in_mode != [false; 3],
            multisamples,
            bounds,
            triangle_bounds: bounds.intersect(view.viewport),
            triangle_margin: match (multisamples, state.polygons.smooth) {
                (true, _) => 3 * PIXEL / 8,
                (false, true) => HALF_PIXEL,
                (false, false) => 0,
            },
            view,
        }
    }

    /// The width of a point, and what its alpha is multiplied by (OpenGL 3.3 compatibility, section 3.4).
    pub fn point_size(&self, vertex: &[f32]) -> (f32, f32) {
        let points = &self.state.points;
        let word = self.linked.layout().word(Slot::POINT_SIZE).filter(|_| points.size_from_shader);
        let size = word.map_or(points.size, |word| vertex[word]);
        let fades = self.multisamples && size < points.fade_threshold;
        let (size, fade) = if fades { (points.fade_threshold, size / points.fade_threshold) } else { (size, 1.0) };
        (if size >= 1.0 { size.min(MAX_POINT_SIZE) } else { 1.0 }, fade * fade)
    }

    /// Whether lines are rectangles, rather than runs of pixels.
    pub fn lines_have_area(&self) -> bool {
        self.multisamples || self.state.lines.smooth
    }

    pub fn line_width(&self) -> f32 {
        let width = self.state.lines.width;
        let width = if width >= 1.0 { width.min(MAX_LINE_WIDTH) } else { 1.0 };
        if self.lines_have_area() { width } else { (width + 0.5) as i32 as f32 }
    }
}
