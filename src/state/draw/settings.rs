//! Rasterization, depth and stencil state, grouped as `glPushAttrib` groups it.

use super::blend::Blending;
use crate::capability::Capability;
use crate::enums::Comparison;
use crate::error::index_below;
use crate::legacy::points::SpriteOrigin;
use crate::output::Faces;
use crate::value::Queried;
use crate::{Api, Context, Result, StateValue, ensure, enums, gl, gl_enum, queries};
use tepui_raster::{self as raster, MAX_LINE_WIDTH, MAX_POINT_SIZE};

gl_enum! {
    pub enum StencilOp {
        Keep = KEEP,
        Zero = ZERO,
        Replace = REPLACE,
        Increment = INCR,
        Decrement = DECR,
        Invert = INVERT,
        IncrementWrap = INCR_WRAP,
        DecrementWrap = DECR_WRAP,
    }
}

gl_enum! {
    pub enum Winding {
        Clockwise = CW,
        CounterClockwise = CCW,
    }
}

gl_enum! {
    pub enum PolygonMode {
        Point = POINT,
        Line = LINE,
        Fill = FILL,
    }
}

gl_enum! {
    pub enum ProvokingVertex {
        First = FIRST_VERTEX_CONVENTION,
        Last = LAST_VERTEX_CONVENTION,
    }
}

gl_enum! {
    pub enum ClipDepth {
        FromMinusOne = NEGATIVE_ONE_TO_ONE,
        FromZero = ZERO_TO_ONE,
    }
}

#[derive(Clone, Copy)]
pub struct Stencil {
    pub function: Comparison,
    pub reference: i32,
    pub mask: u32,
    /// When the stencil test fails, when the depth test fails, and when both pass.
    pub ops: [StencilOp; 3],
}

#[derive(Clone, Copy)]
pub struct PolygonSettings {
    pub culled: Faces,
    pub front: Winding,
    /// Front, then back.
    pub modes: [PolygonMode; 2],
    pub offset_factor: f32,
    pub offset_units: f32,
}

#[derive(Clone, Copy)]
pub struct MultisampleSettings {
    pub coverage: f32,
    pub inverts_coverage: bool,
    pub mask: u32,
}

#[derive(Clone, Copy)]
pub struct DrawSettings {
    pub blend: Blending,
    pub clip_control: (SpriteOrigin, ClipDepth),
    pub depth_function: Comparison,
    pub depth_range: [f64; 2],
    pub line_width: f32,
    pub multisample: MultisampleSettings,
    pub point_size: f32,
    pub polygon: PolygonSettings,
    pub provoking_vertex: ProvokingVertex,
    /// Front, then back.
    pub stencil: [Stencil; 2],
}

impl Default for DrawSettings {
    fn default() -> Self {
        Self {
            blend: Blending::default(),
            clip_control: (SpriteOrigin::LowerLeft, ClipDepth::FromMinusOne),
            depth_function: Comparison::Less,
            depth_range: [0.0, 1.0],
            line_width: 1.0,
            multisample: MultisampleSettings { coverage: 1.0, inverts_coverage: false, mask: u32::MAX },
            point_size: 1.0,
            polygon: PolygonSettings {
                culled: Faces::Back,
                front: Winding::CounterClockwise,
                modes: [PolygonMode::Fill; 2],
                offset_factor: 0.0,
                offset_units: 0.0,
            },
            provoking_vertex: ProvokingVertex::Last,
            stencil: [Stencil { function: Comparison::Always, reference: 0, mask: u32::MAX, ops: [StencilOp::Keep; 3] };
                2],
        }
    }
}

/// Clamps to [0, 1], and gives 0 for a NaN.
pub fn unit_interval(value: f64) -> f64 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

impl Comparison {
    pub(crate) fn to_raster(self) -> raster::Compare {
        use raster::Compare::*;
        [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always][self as usize]
    }
}

impl SpriteOrigin {
    fn to_raster(self) -> raster::Origin {
        if self == Self::LowerLeft { raster::Origin::LowerLeft } else { raster::Origin::UpperLeft }
    }
}

impl Stencil {
    fn to_raster(self, write_mask: u32) -> raster::StencilFace {
        use raster::StencilOp::*;
        let ops = [Keep, Zero, Replace, Increment, Decrement, Invert, IncrementWrap, DecrementWrap];
        let [on_fail, on_depth_fail, on_pass] = self.ops.map(|op| ops[op as usize]);
        raster::StencilFace {
            compare: self.function.to_raster(),
            reference: self.reference.clamp(0, 255) as u8,
            read_mask: self.mask as u8,
            write_mask: write_mask as u8,
            on_fail,
            on_depth_fail,
            on_pass,
        }
    }
}

impl Context {
    pub fn set_line_width(&mut self, width: f32) -> Result<()> {
        ensure!(width > 0.0, InvalidValue, "width is {width}, but must be positive");
        let allowed = width <= 1.0 || !self.config.forward_compatible;
        ensure!(allowed, InvalidValue, "width is {width}, but a forward-compatible context has no lines wider than 1");
        self.settings.line_width = width;
        Ok(())
    }

    pub fn set_polygon_mode(&mut self, face: u32, mode: u32) -> Result<()> {
        let faces: Faces =
            self.api.parse_if("face", face, |faces| faces == Faces::Both || self.api == Api::Compatibility)?;
        self.settings.polygon.modes[faces.indexes()].fill(self.api.parse("mode", mode)?);
        Ok(())
    }

    pub fn set_sample_mask(&mut self, word: u32, mask: u32) -> Result<()> {
        check_mask_word(word)?;
        self.settings.multisample.mask = mask;
        Ok(())
    }

    /// `glGetMultisamplefv`.
    pub fn sample_position(&self, pname: u32, index: u32) -> Result<StateValue> {
        if pname != gl::SAMPLE_POSITION {
            return Err(enums::unknown("pname", pname));
        }
        let samples = self.draw_targets().map_or(0, |targets| targets.samples);
        let index = index_below("index", index, samples as usize, "GL_SAMPLES")?;
        Ok(raster::SAMPLE_EIGHTHS[index].map(|eighths| eighths as f32 / 8.0).into())
    }

    /// The state of a draw, as the core profile and ES have it.
    pub(super) fn raster_state(&self) -> raster::DrawState {
        let (settings, output, on) = (&self.settings, &self.output, |capability| self.enables.get(capability));
        let (viewport, scissor, [near, far]) = (output.viewport, output.scissor, settings.depth_range);
        let clip_distances = [
            Capability::ClipDistance7,
            Capability::ClipDistance6,
            Capability::ClipDistance5,
            Capability::ClipDistance4,
            Capability::ClipDistance3,
            Capability::ClipDistance2,
            Capability::ClipDistance1,
            Capability::ClipDistance0,
        ];
        raster::DrawState {
            viewport: raster::Viewport {
                x: viewport.x,
                y: viewport.y,
                width: viewport.width,
                height: viewport.height,
                near,
                far,
            },
            clip: raster::Clip {
                distances: clip_distances.into_iter().fold(0, |bits, distance| bits << 1 | u8::from(on(distance))),
                depth_clamp: on(Capability::DepthClamp),
                origin: settings.clip_control.0.to_raster(),
                depth_from_zero: settings.clip_control.1 == ClipDepth::FromZero,
                pop_free: self.api.is_es(),
            },
            discard: on(Capability::RasterizerDiscard),
            provoking: match settings.provoking_vertex {
                ProvokingVertex::First => raster::Provoking::First,
                ProvokingVertex::Last => raster::Provoking::Last,
            },
            points: raster::PointState {
                size: settings.point_size,
                size_from_shader: on(Capability::ProgramPointSize),
                coord_origin: self.legacy.points.sprite_origin.to_raster(),
                ..Default::default()
            },
            lines: raster::LineState { width: settings.line_width, smooth: on(Capability::LineSmooth), stipple: None },
            polygons: self.polygon_state(),
            colors: raster::ColorState::default(),
            multisample: self.multisample_state(),
            scissor: on(Capability::ScissorTest)
                .then(|| raster::Rect::new(scissor.x, scissor.y, scissor.width, scissor.height)),
            alpha_test: None,
            stencil: on(Capability::StencilTest)
                .then(|| [0, 1].map(|face| settings.stencil[face].to_raster(output.stencil_masks[face]))),
            depth: on(Capability::DepthTest)
                .then(|| raster::DepthTest { compare: settings.depth_function.to_raster(), write: output.depth_mask }),
            blend: settings.blend.to_raster(),
            blended: self.enables.blend,
            logic_op: on(Capability::ColorLogicOp).then(|| settings.blend.truth_table()),
            masked_channels: output
                .color_masks
                .map(|[r, g, b, a]| u8::from(!r) | u8::from(!g) << 1 | u8::from(!b) << 2 | u8::from(!a) << 3),
        }
    }

    fn polygon_state(&self) -> raster::PolygonState {
        use raster::PolygonMode::*;
        let (polygon, on) = (&self.settings.polygon, |capability| self.enables.get(capability));
        let offsets = [Capability::PolygonOffsetPoint, Capability::PolygonOffsetLine, Capability::PolygonOffsetFill];
        raster::PolygonState {
            front_is_clockwise: polygon.front == Winding::Clockwise,
            culled: [0, 1].map(|face| on(Capability::CullFace) && polygon.culled.indexes().contains(&face)),
            modes: polygon.modes.map(|mode| [Point, Line, Fill][mode as usize]),
            offset_factor: polygon.offset_factor,
            offset_units: polygon.offset_units,
            offset_in_mode: offsets.map(on),
            smooth: on(Capability::PolygonSmooth),
            stipple: None,
        }
    }

    fn multisample_state(&self) -> raster::Multisample {
        let (multisample, on) = (&self.settings.multisample, |capability| self.enables.get(capability));
        let mut mask = if on(Capability::SampleMask) { multisample.mask as u8 } else { !0 };
        if on(Capability::SampleCoverage) {
            let covered = raster::Multisample::mask_of(multisample.coverage);
            mask &= if multisample.inverts_coverage { !covered } else { covered };
        }
        raster::Multisample {
            enabled: on(Capability::Multisample),
            alpha_to_coverage: on(Capability::SampleAlphaToCoverage),
            alpha_to_one: on(Capability::SampleAlphaToOne),
            mask,
        }
    }
}

fn check_mask_word(word: u32) -> Result<()> {
    index_below("the mask word", word, 1, "GL_MAX_SAMPLE_MASK_WORDS").map(drop)
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let DrawSettings { polygon, multisample, stencil: [front, back], .. } = &context.settings;
    let settings = &context.settings;
    // GL 4.6 section 17.3.3: queries clamp the reference to the range of the stencil buffer.
    let reference = |stencil: &Stencil| {
        let has_stencil = context.draw_targets().is_ok_and(|targets| targets.stencil.is_some());
        stencil.reference.clamp(0, if has_stencil { 255 } else { 0 })
    };
    let step = 1.0 / (1 << raster::SUBPIXEL_BITS) as f32;
    let found = queries!(context, pname, {
        DEPTH_FUNC => settings.depth_function,
        DEPTH_RANGE => StateValue::normalized(&settings.depth_range),
        CLIP_ORIGIN in DESKTOP => settings.clip_control.0,
        CLIP_DEPTH_MODE in DESKTOP => settings.clip_control.1,
        PROVOKING_VERTEX in DESKTOP => settings.provoking_vertex,
        QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION in COMPAT => true,
        POINT_SIZE in DESKTOP => settings.point_size,
        LINE_WIDTH => settings.line_width,
        CULL_FACE_MODE => polygon.culled,
        FRONT_FACE => polygon.front,
        POLYGON_MODE in DESKTOP => polygon.modes.map(crate::GlEnum::to_gl),
        POLYGON_OFFSET_FACTOR => polygon.offset_factor,
        POLYGON_OFFSET_UNITS => polygon.offset_units,
        SAMPLE_COVERAGE_VALUE => multisample.coverage,
        SAMPLE_COVERAGE_INVERT => multisample.inverts_coverage,
        STENCIL_FUNC => front.function,
        STENCIL_REF => reference(front),
        STENCIL_VALUE_MASK => front.mask,
        STENCIL_FAIL => front.ops[0],
        STENCIL_PASS_DEPTH_FAIL => front.ops[1],
        STENCIL_PASS_DEPTH_PASS => front.ops[2],
        STENCIL_BACK_FUNC => back.function,
        STENCIL_BACK_REF => reference(back),
        STENCIL_BACK_VALUE_MASK => back.mask,
        STENCIL_BACK_FAIL => back.ops[0],
        STENCIL_BACK_PASS_DEPTH_FAIL => back.ops[1],
        STENCIL_BACK_PASS_DEPTH_PASS => back.ops[2],
        SUBPIXEL_BITS => raster::SUBPIXEL_BITS,
        MAX_SAMPLE_MASK_WORDS in DESKTOP => 1,
        ALIASED_POINT_SIZE_RANGE => [1.0, MAX_POINT_SIZE],
        POINT_SIZE_RANGE in DESKTOP => [1.0, MAX_POINT_SIZE],
        ALIASED_LINE_WIDTH_RANGE => [1.0, MAX_LINE_WIDTH],
        SMOOTH_LINE_WIDTH_RANGE in DESKTOP => [1.0, MAX_LINE_WIDTH],
        POINT_SIZE_GRANULARITY | SMOOTH_LINE_WIDTH_GRANULARITY in DESKTOP => 2.0 * step,
    });
    found.or_else(|| super::blend::query(context, pname))
}

pub(crate) fn query_indexed(context: &Context, target: u32, index: u32) -> Option<Result<StateValue>> {
    (target == gl::SAMPLE_MASK_VALUE && !context.api.is_es())
        .then(|| check_mask_word(index).map(|()| context.settings.multisample.mask.cast_signed().into()))
}
