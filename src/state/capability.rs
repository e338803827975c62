//! What `glEnable` switches.

use crate::error::index_below;
use crate::query::Queried;
use crate::{Context, ContextConfig, GlEnum, Result, Value, gl, gl_enum, limits};

gl_enum! {
    pub enum Capability {
        Blend = BLEND,
        ClipDistance0 = CLIP_DISTANCE0 in DESKTOP,
        ClipDistance1 = CLIP_DISTANCE1 in DESKTOP,
        ClipDistance2 = CLIP_DISTANCE2 in DESKTOP,
        ClipDistance3 = CLIP_DISTANCE3 in DESKTOP,
        ClipDistance4 = CLIP_DISTANCE4 in DESKTOP,
        ClipDistance5 = CLIP_DISTANCE5 in DESKTOP,
        ClipDistance6 = CLIP_DISTANCE6 in DESKTOP,
        ClipDistance7 = CLIP_DISTANCE7 in DESKTOP,
        ColorLogicOp = COLOR_LOGIC_OP in DESKTOP,
        CullFace = CULL_FACE,
        DebugOutput = DEBUG_OUTPUT,
        DebugOutputSynchronous = DEBUG_OUTPUT_SYNCHRONOUS,
        DepthClamp = DEPTH_CLAMP in DESKTOP,
        DepthTest = DEPTH_TEST,
        Dither = DITHER,
        FramebufferSrgb = FRAMEBUFFER_SRGB in DESKTOP,
        LineSmooth = LINE_SMOOTH in DESKTOP,
        Multisample = MULTISAMPLE in DESKTOP,
        PolygonOffsetFill = POLYGON_OFFSET_FILL,
        PolygonOffsetLine = POLYGON_OFFSET_LINE in DESKTOP,
        PolygonOffsetPoint = POLYGON_OFFSET_POINT in DESKTOP,
        PolygonSmooth = POLYGON_SMOOTH in DESKTOP,
        PrimitiveRestart = PRIMITIVE_RESTART in DESKTOP,
        PrimitiveRestartFixedIndex = PRIMITIVE_RESTART_FIXED_INDEX in DESKTOP_ES3,
        ProgramPointSize = PROGRAM_POINT_SIZE in DESKTOP,
        RasterizerDiscard = RASTERIZER_DISCARD in DESKTOP_ES3,
        SampleAlphaToCoverage = SAMPLE_ALPHA_TO_COVERAGE,
        SampleAlphaToOne = SAMPLE_ALPHA_TO_ONE in DESKTOP,
        SampleCoverage = SAMPLE_COVERAGE,
        SampleMask = SAMPLE_MASK in DESKTOP,
        ScissorTest = SCISSOR_TEST,
        StencilTest = STENCIL_TEST,
        TextureCubeMapSeamless = TEXTURE_CUBE_MAP_SEAMLESS in DESKTOP,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Enables {
    /// A bit for each `Capability` but `Blend`.
    switches: u128,
    /// A bit for each draw buffer.
    pub blend: u8,
}

const _: () = assert!(Capability::ALL.len() <= u128::BITS as usize && limits::DRAW_BUFFERS <= u8::BITS as usize);

impl Enables {
    pub(crate) fn new(config: &ContextConfig) -> Self {
        let mut enables = Self { switches: 0, blend: 0 };
        enables.set(Capability::Dither, true);
        enables.set(Capability::Multisample, true);
        enables.set(Capability::DebugOutput, config.debug);
        // ES has no switch for these: it behaves as if they were on.
        enables.set(Capability::FramebufferSrgb, config.api.is_es());
        enables.set(Capability::ProgramPointSize, config.api.is_es());
        enables.set(Capability::TextureCubeMapSeamless, config.api == crate::Api::Es3);
        enables
    }

    #[inline]
    pub fn get(&self, capability: Capability) -> bool {
        match capability {
            Capability::Blend => self.blend & 1 != 0,
            _ => self.switches >> capability as u32 & 1 != 0,
        }
    }

    #[inline]
    pub fn set(&mut self, capability: Capability, on: bool) {
        match capability {
            Capability::Blend => self.blend = if on { u8::MAX } else { 0 },
            _ => self.switches = self.switches & !(1 << capability as u32) | u128::from(on) << capability as u32,
        }
    }
}

impl Context {
    pub fn set_enabled(&mut self, cap: u32, on: bool) -> Result<()> {
        self.enables.set(self.api.parse("cap", cap)?, on);
        Ok(())
    }

    pub fn is_enabled(&self, cap: u32) -> Result<bool> {
        Ok(self.enables.get(self.api.parse("cap", cap)?))
    }

    pub fn set_enabled_at(&mut self, target: u32, index: u32, on: bool) -> Result<()> {
        let bit = self.blend_bit(target, index)?;
        self.enables.blend = if on { self.enables.blend | bit } else { self.enables.blend & !bit };
        Ok(())
    }

    pub fn is_enabled_at(&self, target: u32, index: u32) -> Result<bool> {
        Ok(self.enables.blend & self.blend_bit(target, index)? != 0)
    }

    fn blend_bit(&self, target: u32, index: u32) -> Result<u8> {
        self.api.parse_if("target", target, |capability: Capability| capability == Capability::Blend)?;
        Ok(1 << index_below("index", index, limits::DRAW_BUFFERS, "GL_MAX_DRAW_BUFFERS")?)
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let capability = Capability::from_gl(pname).filter(|capability| context.api.is(capability.apis()))?;
    Some(context.enables.get(capability).into())
}

pub(crate) fn query_indexed(context: &Context, target: u32, index: u32) -> Option<Result<Value>> {
    (target == gl::BLEND && !context.api.is_es()).then(|| context.is_enabled_at(target, index).map(Value::from))
}
