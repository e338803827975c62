//! What `glEnable` switches.

use crate::error::index_below;
use crate::value::Queried;
use crate::{Context, ContextConfig, GlEnum, Result, StateValue, gl, gl_enum, limits};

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

        AlphaTest = ALPHA_TEST in COMPAT,
        AutoNormal = AUTO_NORMAL in COMPAT,
        ColorMaterial = COLOR_MATERIAL in COMPAT,
        ColorSum = COLOR_SUM in COMPAT,
        Fog = FOG in COMPAT,
        IndexLogicOp = INDEX_LOGIC_OP in COMPAT,
        Lighting = LIGHTING in COMPAT,
        Light0 = LIGHT0 in COMPAT,
        Light1 = LIGHT1 in COMPAT,
        Light2 = LIGHT2 in COMPAT,
        Light3 = LIGHT3 in COMPAT,
        Light4 = LIGHT4 in COMPAT,
        Light5 = LIGHT5 in COMPAT,
        Light6 = LIGHT6 in COMPAT,
        Light7 = LIGHT7 in COMPAT,
        LineStipple = LINE_STIPPLE in COMPAT,
        Map1Color4 = MAP1_COLOR_4 in COMPAT,
        Map1Index = MAP1_INDEX in COMPAT,
        Map1Normal = MAP1_NORMAL in COMPAT,
        Map1TextureCoord1 = MAP1_TEXTURE_COORD_1 in COMPAT,
        Map1TextureCoord2 = MAP1_TEXTURE_COORD_2 in COMPAT,
        Map1TextureCoord3 = MAP1_TEXTURE_COORD_3 in COMPAT,
        Map1TextureCoord4 = MAP1_TEXTURE_COORD_4 in COMPAT,
        Map1Vertex3 = MAP1_VERTEX_3 in COMPAT,
        Map1Vertex4 = MAP1_VERTEX_4 in COMPAT,
        Map2Color4 = MAP2_COLOR_4 in COMPAT,
        Map2Index = MAP2_INDEX in COMPAT,
        Map2Normal = MAP2_NORMAL in COMPAT,
        Map2TextureCoord1 = MAP2_TEXTURE_COORD_1 in COMPAT,
        Map2TextureCoord2 = MAP2_TEXTURE_COORD_2 in COMPAT,
        Map2TextureCoord3 = MAP2_TEXTURE_COORD_3 in COMPAT,
        Map2TextureCoord4 = MAP2_TEXTURE_COORD_4 in COMPAT,
        Map2Vertex3 = MAP2_VERTEX_3 in COMPAT,
        Map2Vertex4 = MAP2_VERTEX_4 in COMPAT,
        Normalize = NORMALIZE in COMPAT,
        PointSmooth = POINT_SMOOTH in COMPAT,
        PointSprite = POINT_SPRITE in DESKTOP,
        PolygonStipple = POLYGON_STIPPLE in COMPAT,
        RescaleNormal = RESCALE_NORMAL in COMPAT,
        VertexProgramTwoSide = VERTEX_PROGRAM_TWO_SIDE in COMPAT,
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

    /// A bit for each of eight capabilities in a row, such as the lights.
    #[inline]
    pub fn run(&self, first: Capability) -> u8 {
        (self.switches >> first as u32) as u8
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
        if !self.set_legacy_switch(cap, on)? {
            self.enables.set(self.api.parse("cap", cap)?, on);
        }
        Ok(())
    }

    pub fn is_enabled(&self, cap: u32) -> Result<bool> {
        self.legacy_switch(cap).map_or_else(|| Ok(self.enables.get(self.api.parse("cap", cap)?)), Ok)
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

pub(crate) fn query_indexed(context: &Context, target: u32, index: u32) -> Option<Result<StateValue>> {
    (target == gl::BLEND && !context.api.is_es()).then(|| context.is_enabled_at(target, index).map(StateValue::from))
}
