//! The compatibility profile's part in a draw: fixed-function stages and state, immediate-mode vertices and pixel
//! rectangles.

use super::coloring::is_fixed_point;
use super::current::{AttributeBits, attribute, bits};
use super::fixed::material_input;
use super::lighting::ShadeModel;
use super::limits::TEXTURE_COORDS;
use super::points::NO_ATTENUATION;
use super::render_mode::{FeedbackVertex, RenderMode};
use super::set_bits;
use crate::capability::Capability;
use crate::draw::settings::PolygonMode;
use crate::draw::{InCall, PreparedDraw, Purpose};
use crate::framebuffer::FramebufferImages;
use crate::{Context, Result, gl};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;
use tepui_base::Bytes;
use tepui_program::Pipeline;
use tepui_raster::{self as raster, AttributeArray, AttributeFormat, AttributeSource, Elements, PerPixel, PixelRect};
use tepui_raster::{Origins, PointShape, Rect, Topology, Traced, TracedVertex, Vertices};
use tepui_shader::Slot;

impl Context {
    pub(super) fn has_vertex_shader(&self) -> bool {
        self.executable().is_some_and(|it| it.borrow().linked.pipeline.vertex.is_some())
    }

    pub(super) fn outlines_polygons(&self) -> bool {
        self.settings.polygon.modes != [PolygonMode::Fill; 2]
    }

    /// Completes a program's pipeline, and the state that the core profile describes.
    pub(crate) fn add_fixed_function(
        &mut self,
        purpose: Purpose,
        pipeline: &mut Cow<Pipeline>,
        state: &mut raster::DrawState,
        targets: &FramebufferImages,
    ) {
        self.amend_state(state, targets, pipeline.vertex.is_none() && pipeline.geometry.is_none());
        let mut varying = 0;
        match purpose {
            Purpose::Primitives(materials) => varying = materials,
            Purpose::RasterPosition => (pipeline.to_mut().geometry, state.discard) = (None, false),
            Purpose::Fragments => {
                let pipeline = pipeline.to_mut();
                (pipeline.vertex, pipeline.geometry) = (None, None);
                (state.colors.two_sided, state.polygons.stipple) = (false, None);
            }
        }
        let traces = self.traces(purpose);
        if traces {
            pipeline.to_mut().fragment = None;
        }
        // GL 3.3 section 5.2: a polygon is hit wherever it would be if filled.
        if traces && self.render_mode() == RenderMode::Select {
            state.polygons.modes = Default::default();
        }
        self.complete_pipeline(pipeline, (!traces).then_some(targets), varying);
    }

    /// Whether primitives are reported, not drawn.
    #[inline]
    pub(crate) fn traces(&self, purpose: Purpose) -> bool {
        purpose == Purpose::RasterPosition || !self.renders()
    }

    fn amend_state(&self, state: &mut raster::DrawState, targets: &FramebufferImages, is_fixed: bool) {
        let (legacy, on) = (&*self.legacy, |capability| self.enables.get(capability));
        let (coloring, is_fixed_point) = (&legacy.coloring, is_fixed_point(targets));
        state.colors = raster::ColorState {
            flat: legacy.lighting.shade_model == ShadeModel::Flat,
            two_sided: match is_fixed {
                true => on(Capability::Lighting) && legacy.lighting.two_sided,
                false => on(Capability::VertexProgramTwoSide),
            },
            clamp_vertex: legacy.clamps.vertex.applies(is_fixed_point),
            clamp_fragment: legacy.clamps.fragment.applies(is_fixed_point),
        };
        let (comparison, reference) = coloring.alpha_test;
        let reference = if state.colors.clamp_fragment { reference.clamp(0.0, 1.0) } else { reference };
        state.alpha_test =
            on(Capability::AlphaTest).then(|| raster::AlphaTest { compare: comparison.to_raster(), reference });
        let (factor, pattern) = coloring.line_stipple;
        state.lines.stipple = on(Capability::LineStipple).then_some(raster::LineStipple { factor, pattern });
        if on(Capability::PolygonStipple) {
            state.polygons.stipple = Some(coloring.polygon_stipple);
        }

        let points = &mut state.points;
        points.size = points.size.max(legacy.points.least_size).min(legacy.points.greatest_size);
        points.size_from_shader |= is_fixed && legacy.points.attenuation != NO_ATTENUATION;
        points.fade_threshold = legacy.points.fade_threshold;
        if on(Capability::PointSprite) {
            let units = legacy.environments[..TEXTURE_COORDS].iter().rev();
            points.replaced_coords = units.fold(0, |bits, unit| bits << 1 | u8::from(unit.replaces_coords));
        } else {
            points.shape = if on(Capability::PointSmooth) { PointShape::Smooth } else { PointShape::Aliased };
        }
    }

    fn current_attributes(&self) -> [AttributeSource<'static>; Slot::ATTRIBUTES] {
        std::array::from_fn(|number| AttributeSource::Constant(self.current.get(number)))
    }

    /// Draws vertices that have a column for each attribute in `varying`, and current values for the rest. `store` is
    /// where any of them lie that never change.
    pub(super) fn draw_columns<'a>(
        &mut self,
        mode: u32,
        elements: Elements<'a>,
        (varying, column): (u64, &dyn Fn(usize) -> &'a [AttributeBits]),
        store: Option<&Arc<Bytes>>,
    ) -> Result<()> {
        /// A longer primitive gains nothing by merging with others.
        const MOST_MERGED: u32 = 64;
        let topology = self.check_primitives(mode)?;
        let materials = varying & u64::MAX << attribute::MATERIAL;
        let Some(prepared) = self.prepare_draw(Purpose::Primitives(materials))? else { return Ok(()) };
        let materials = if prepared.has_vertex_shader { 0 } else { materials };
        let column_of = |input: usize| {
            let material = set_bits(materials).find(|&number| material_input(number) == input);
            material.or((input < attribute::MATERIAL && varying >> input & 1 != 0).then_some(input)).map(column)
        };
        let is_plain = self.feedback.bound.running().is_none() && prepared.linked.geometry_layout().is_none();
        if let Elements::Run { first: 0, count: count @ 1..=MOST_MERGED } = elements
            && is_plain
            && self.renders()
        {
            let Some(mut recorder) = self.recorder(&prepared, InCall::First)? else { return Ok(()) };
            let current = |input: usize| std::slice::from_ref(&self.current.values[input]);
            recorder.draw_immediate(topology, count, |input| column_of(input).unwrap_or(current(input)))?;
            recorder.finish(&[]);
            return Ok(());
        }

        let (mut attributes, mut lent) = (self.current_attributes(), SmallVec::<[&[u8]; 8]>::new());
        for (input, values) in prepared.linked.attributes().filter_map(|input| Some((input, column_of(input)?))) {
            let (bytes, format) = (bytemuck::cast_slice(values), AttributeFormat::floats(4));
            let stride = size_of::<AttributeBits>() as u32;
            attributes[input] =
                AttributeSource::Array(AttributeArray { bytes, first_element: 0, stride, divisor: 0, format });
            lent.push(bytes);
        }
        let vertices = Vertices { topology, elements, instances: 1, attributes: &attributes };
        if !self.renders() {
            return self.report_primitives(&prepared, &vertices);
        }
        let Some(mut recorder) = self.recorder(&prepared, InCall::First)? else { return Ok(()) };
        recorder.draw(&vertices, Origins { stable: store.as_slice(), volatile: &[], lent: &lent })?;
        let outcome = recorder.finish(&lent);
        self.conclude_draw(&outcome);
        Ok(())
    }

    /// Takes a draw's place in selection and feedback mode.
    pub(crate) fn report_primitives(&self, prepared: &PreparedDraw, vertices: &Vertices) -> Result<()> {
        let reported = |vertex: TracedVertex| {
            let [color, tex_coords] =
                [Slot::FRONT_COLOR, Slot::TEX_COORD].map(|first| first.vec4(0).map(|slot| vertex.get(slot)));
            FeedbackVertex { position: vertex.window(), color, tex_coords }
        };
        let mut reporting = self.legacy.reporting.borrow_mut();
        let mut report = |traced: Traced| match traced {
            Traced::Point(vertex) => reporting.report(gl::POINT_TOKEN, &[reported(vertex)]),
            Traced::Line { ends, resets_stipple: true } => reporting.report(gl::LINE_RESET_TOKEN, &ends.map(reported)),
            Traced::Line { ends, .. } => reporting.report(gl::LINE_TOKEN, &ends.map(reported)),
            Traced::Triangle(corners) => reporting.report(gl::POLYGON_TOKEN, &corners.map(reported)),
        };
        let traced = self.draw_directly(prepared, |rasterizer, draw, _| rasterizer.trace(draw, vertices, &mut report));
        reporting.check_memory().and(traced)
    }

    /// Takes one point with the current values through the vertex stage and clipping.
    pub(super) fn trace_point(&mut self, position: [f32; 4], receive: &mut dyn FnMut(Traced)) -> Result<()> {
        let Some(prepared) = self.prepare_draw(Purpose::RasterPosition)? else { return Ok(()) };
        let mut attributes = self.current_attributes();
        attributes[attribute::POSITION] = AttributeSource::Constant(bits(position));
        let (topology, elements) = (Topology::Points, Elements::Run { first: 0, count: 1 });
        let point = Vertices { topology, elements, instances: 1, attributes: &attributes };
        self.draw_directly(&prepared, |rasterizer, draw, _| rasterizer.trace(draw, &point, receive))
    }

    /// Sends fragments, which have the raster position's data but for `per_pixel`, through the fragment stages.
    pub(super) fn draw_fragments(&mut self, bounds: Rect, per_pixel: PerPixel) -> Result<()> {
        let Some(prepared) = self.prepare_draw(Purpose::Fragments)? else { return Ok(()) };
        let raster = &self.legacy.raster;
        let fragments = PixelRect { bounds, varying: &|slot| raster.varying(slot), depth: raster.depth(), per_pixel };
        self.draw_directly(&prepared, |rasterizer, draw, target| rasterizer.draw_fragments(draw, &fragments, target))
    }

    /// Whether a fragment that passes the scissor test does no more than replace its pixel's colour.
    pub(super) fn writes_fragments_unchanged(&self, targets: &FramebufferImages) -> bool {
        self.enables.blend == 0 && self.at_most_blends_fragments(targets)
    }

    pub(super) fn at_most_blends_fragments(&self, targets: &FramebufferImages) -> bool {
        use Capability::{AlphaTest, ColorLogicOp, ColorSum, DepthTest, Fog, Lighting, StencilTest};
        let is_plain = |(index, images): &(usize, crate::framebuffer::AttachedImages)| {
            self.output.color_masks[*index] == [true; 4] && !images.format.is_integer_color()
        };
        ![AlphaTest, ColorLogicOp, ColorSum, DepthTest, Fog, Lighting, StencilTest]
            .iter()
            .any(|&it| self.enables.get(it))
            && (targets.samples, targets.layers) == (0, None)
            && targets.colors.iter().all(is_plain)
            && (0..TEXTURE_COORDS).all(|unit| self.fixed_target(unit).is_none())
            && self.executable().is_none()
    }
}
