//! Texture environments (GL 3.3 section 3.9.16).

use super::parameters::color;
use crate::{Context, Parameter, Result, StateValue, ensure, gl, gl_enum};

gl_enum! {
    pub enum TextureFunction {
        Replace = REPLACE,
        Modulate = MODULATE,
        Decal = DECAL,
        Blend = BLEND,
        Add = ADD,
        Combine = COMBINE,
    }
}

gl_enum! {
    pub enum Combine {
        Replace = REPLACE,
        Modulate = MODULATE,
        Add = ADD,
        AddSigned = ADD_SIGNED,
        Interpolate = INTERPOLATE,
        Subtract = SUBTRACT,
        Dot3Rgb = DOT3_RGB,
        Dot3Rgba = DOT3_RGBA,
    }
}

gl_enum! {
    pub enum CombinerSource {
        Unit0 = TEXTURE0,
        Unit1 = TEXTURE1,
        Unit2 = TEXTURE2,
        Unit3 = TEXTURE3,
        Unit4 = TEXTURE4,
        Unit5 = TEXTURE5,
        Unit6 = TEXTURE6,
        Unit7 = TEXTURE7,
        Texture = TEXTURE,
        Constant = CONSTANT,
        Primary = PRIMARY_COLOR,
        Previous = PREVIOUS,
    }
}

gl_enum! {
    pub enum CombinerOperand {
        Color = SRC_COLOR,
        OneMinusColor = ONE_MINUS_SRC_COLOR,
        Alpha = SRC_ALPHA,
        OneMinusAlpha = ONE_MINUS_SRC_ALPHA,
    }
}

impl CombinerOperand {
    pub(super) fn reads_alpha(self) -> bool {
        matches!(self, Self::Alpha | Self::OneMinusAlpha)
    }
}

gl_enum! {
    enum Target {
        Environment = TEXTURE_ENV,
        FilterControl = TEXTURE_FILTER_CONTROL,
        PointSprite = POINT_SPRITE,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub function: Combine,
    pub sources: [CombinerSource; 3],
    pub operands: [CombinerOperand; 3],
    pub scale: u8,
}

/// Indexes of the two combiners.
pub(super) const RGB: usize = 0;
pub(super) const ALPHA: usize = 1;

#[derive(Clone, Copy)]
pub struct TexEnv {
    pub function: TextureFunction,
    pub color: [f32; 4],
    pub combiners: [Combiner; 2],
    pub lod_bias: f32,
    pub replaces_coords: bool,
}

impl Default for TexEnv {
    fn default() -> Self {
        let combiner = |operand| Combiner {
            function: Combine::Modulate,
            sources: [CombinerSource::Texture, CombinerSource::Previous, CombinerSource::Constant],
            operands: [operand, operand, CombinerOperand::Alpha],
            scale: 1,
        };
        let combiners = [combiner(CombinerOperand::Color), combiner(CombinerOperand::Alpha)];
        Self { function: TextureFunction::Modulate, color: [0.0; 4], combiners, lod_bias: 0.0, replaces_coords: false }
    }
}

/// What a target and a name select. The first number is the combiner's, and the second the argument's.
enum EnvParameter {
    Function,
    Color,
    Combine(usize),
    Scale(usize),
    Source(usize, usize),
    Operand(usize, usize),
    LodBias,
    ReplacesCoords,
}

impl Context {
    fn environment_field(&self, target: u32, pname: u32) -> Result<EnvParameter> {
        let target = self.api.parse("target", target)?;
        let after = |first: u32| (pname - first) as usize;
        Ok(match (target, pname) {
            (Target::FilterControl, gl::TEXTURE_LOD_BIAS) => EnvParameter::LodBias,
            (Target::PointSprite, gl::COORD_REPLACE) => self.coordinate_unit().map(|_| EnvParameter::ReplacesCoords)?,
            (Target::Environment, gl::TEXTURE_ENV_MODE) => EnvParameter::Function,
            (Target::Environment, gl::TEXTURE_ENV_COLOR) => EnvParameter::Color,
            (Target::Environment, gl::COMBINE_RGB) => EnvParameter::Combine(RGB),
            (Target::Environment, gl::COMBINE_ALPHA) => EnvParameter::Combine(ALPHA),
            (Target::Environment, gl::RGB_SCALE) => EnvParameter::Scale(RGB),
            (Target::Environment, gl::ALPHA_SCALE) => EnvParameter::Scale(ALPHA),
            (Target::Environment, gl::SRC0_RGB..=gl::SRC2_RGB) => EnvParameter::Source(RGB, after(gl::SRC0_RGB)),
            (Target::Environment, gl::SRC0_ALPHA..=gl::SRC2_ALPHA) => {
                EnvParameter::Source(ALPHA, after(gl::SRC0_ALPHA))
            }
            (Target::Environment, gl::OPERAND0_RGB..=gl::OPERAND2_RGB) => {
                EnvParameter::Operand(RGB, after(gl::OPERAND0_RGB))
            }
            (Target::Environment, gl::OPERAND0_ALPHA..=gl::OPERAND2_ALPHA) => {
                EnvParameter::Operand(ALPHA, after(gl::OPERAND0_ALPHA))
            }
            _ => crate::bail!(InvalidEnum, "pname is {}, which is no parameter of {target}", gl::EnumName(pname)),
        })
    }

    pub fn set_environment(&mut self, target: u32, pname: u32, param: Parameter) -> Result<()> {
        let field = self.environment_field(target, pname)?;
        let (api, name, value) = (self.api, gl::EnumName(pname), param.enumerant());
        let environment = &mut self.legacy.environments[self.active_texture];
        let combiners = &mut environment.combiners;
        match field {
            // EXT_texture had a value of its own for this.
            EnvParameter::Function if value == gl::REPLACE_EXT => environment.function = TextureFunction::Replace,
            EnvParameter::Function => environment.function = api.parse("param", value)?,
            EnvParameter::Color => environment.color = color(name, param)?,
            EnvParameter::Combine(side) => {
                let fits = |function| side == RGB || !matches!(function, Combine::Dot3Rgb | Combine::Dot3Rgba);
                combiners[side].function = api.parse_if("param", value, fits)?;
            }
            EnvParameter::Scale(side) => {
                let scale = param.float();
                ensure!([1.0, 2.0, 4.0].contains(&scale), InvalidValue, "{name} is {scale}, but must be 1, 2 or 4");
                combiners[side].scale = scale as u8;
            }
            EnvParameter::Source(side, argument) => combiners[side].sources[argument] = api.parse("param", value)?,
            EnvParameter::Operand(side, argument) => {
                let fits = |operand: CombinerOperand| side == RGB || operand.reads_alpha();
                combiners[side].operands[argument] = api.parse_if("param", value, fits)?;
            }
            EnvParameter::LodBias => environment.lod_bias = param.float(),
            EnvParameter::ReplacesCoords => {
                ensure!(value <= gl::TRUE, InvalidValue, "{name} is {value}, but must be GL_TRUE or GL_FALSE");
                environment.replaces_coords = value == gl::TRUE;
            }
        }
        Ok(())
    }

    pub fn environment_parameter(&self, target: u32, pname: u32) -> Result<StateValue> {
        let environment = &self.legacy.environments[self.active_texture];
        let combiners = &environment.combiners;
        Ok(match self.environment_field(target, pname)? {
            EnvParameter::Function => environment.function.into(),
            EnvParameter::Color => StateValue::normalized(&self.as_fragment_color(environment.color)),
            EnvParameter::Combine(side) => combiners[side].function.into(),
            EnvParameter::Scale(side) => combiners[side].scale.into(),
            EnvParameter::Source(side, argument) => combiners[side].sources[argument].into(),
            EnvParameter::Operand(side, argument) => combiners[side].operands[argument].into(),
            EnvParameter::LodBias => environment.lod_bias.into(),
            EnvParameter::ReplacesCoords => environment.replaces_coords.into(),
        })
    }
}
