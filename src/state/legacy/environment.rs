//! Texture environments (GL 3.3 section 3.9.16).

use super::color;
use crate::{Context, Parameter, Result, Value, ensure, gl, gl_enum};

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
    pub enum Source {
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
    pub enum Operand {
        Color = SRC_COLOR,
        OneMinusColor = ONE_MINUS_SRC_COLOR,
        Alpha = SRC_ALPHA,
        OneMinusAlpha = ONE_MINUS_SRC_ALPHA,
    }
}

impl Operand {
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
    pub sources: [Source; 3],
    pub operands: [Operand; 3],
    pub scale: u8,
}

/// Indexes of the two combiners.
pub(super) const RGB: usize = 0;
pub(super) const ALPHA: usize = 1;

#[derive(Clone, Copy)]
pub struct Environment {
    pub function: TextureFunction,
    pub color: [f32; 4],
    pub combiners: [Combiner; 2],
    pub lod_bias: f32,
    pub replaces_coords: bool,
}

impl Default for Environment {
    fn default() -> Self {
        let combiner = |operand| Combiner {
            function: Combine::Modulate,
            sources: [Source::Texture, Source::Previous, Source::Constant],
            operands: [operand, operand, Operand::Alpha],
            scale: 1,
        };
        let combiners = [combiner(Operand::Color), combiner(Operand::Alpha)];
        Self { function: TextureFunction::Modulate, color: [0.0; 4], combiners, lod_bias: 0.0, replaces_coords: false }
    }
}

/// What a target and a name select. The first number is the combiner's, and the second the argument's.
enum Field {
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
    fn environment_field(&self, target: u32, pname: u32) -> Result<Field> {
        let target = self.api.parse("target", target)?;
        let after = |first: u32| (pname - first) as usize;
        Ok(match (target, pname) {
            (Target::FilterControl, gl::TEXTURE_LOD_BIAS) => Field::LodBias,
            (Target::PointSprite, gl::COORD_REPLACE) => self.coordinate_unit().map(|_| Field::ReplacesCoords)?,
            (Target::Environment, gl::TEXTURE_ENV_MODE) => Field::Function,
            (Target::Environment, gl::TEXTURE_ENV_COLOR) => Field::Color,
            (Target::Environment, gl::COMBINE_RGB) => Field::Combine(RGB),
            (Target::Environment, gl::COMBINE_ALPHA) => Field::Combine(ALPHA),
            (Target::Environment, gl::RGB_SCALE) => Field::Scale(RGB),
            (Target::Environment, gl::ALPHA_SCALE) => Field::Scale(ALPHA),
            (Target::Environment, gl::SRC0_RGB..=gl::SRC2_RGB) => Field::Source(RGB, after(gl::SRC0_RGB)),
            (Target::Environment, gl::SRC0_ALPHA..=gl::SRC2_ALPHA) => Field::Source(ALPHA, after(gl::SRC0_ALPHA)),
            (Target::Environment, gl::OPERAND0_RGB..=gl::OPERAND2_RGB) => Field::Operand(RGB, after(gl::OPERAND0_RGB)),
            (Target::Environment, gl::OPERAND0_ALPHA..=gl::OPERAND2_ALPHA) => {
                Field::Operand(ALPHA, after(gl::OPERAND0_ALPHA))
            }
            _ => crate::bail!(InvalidEnum, "pname is {}, which is no parameter of {target}", gl::Name(pname)),
        })
    }

    pub fn set_environment(&mut self, target: u32, pname: u32, param: Parameter) -> Result<()> {
        let field = self.environment_field(target, pname)?;
        let (api, name, value) = (self.api, gl::Name(pname), param.enumerant());
        let environment = &mut self.legacy.environments[self.active_texture];
        let combiners = &mut environment.combiners;
        match field {
            Field::Function => environment.function = api.parse("param", value)?,
            Field::Color => environment.color = color(name, param)?,
            Field::Combine(side) => {
                let fits = |function| side == RGB || !matches!(function, Combine::Dot3Rgb | Combine::Dot3Rgba);
                combiners[side].function = api.parse_if("param", value, fits)?;
            }
            Field::Scale(side) => {
                let scale = param.float();
                ensure!([1.0, 2.0, 4.0].contains(&scale), InvalidValue, "{name} is {scale}, but must be 1, 2 or 4");
                combiners[side].scale = scale as u8;
            }
            Field::Source(side, argument) => combiners[side].sources[argument] = api.parse("param", value)?,
            Field::Operand(side, argument) => {
                let fits = |operand: Operand| side == RGB || operand.reads_alpha();
                combiners[side].operands[argument] = api.parse_if("param", value, fits)?;
            }
            Field::LodBias => environment.lod_bias = param.float(),
            Field::ReplacesCoords => {
                ensure!(value <= gl::TRUE, InvalidValue, "{name} is {value}, but must be GL_TRUE or GL_FALSE");
                environment.replaces_coords = value == gl::TRUE;
            }
        }
        Ok(())
    }

    pub fn environment_parameter(&self, target: u32, pname: u32) -> Result<Value> {
        let environment = &self.legacy.environments[self.active_texture];
        let combiners = &environment.combiners;
        Ok(match self.environment_field(target, pname)? {
            Field::Function => environment.function.into(),
            Field::Color => Value::normalized(&self.as_fragment_color(environment.color)),
            Field::Combine(side) => combiners[side].function.into(),
            Field::Scale(side) => combiners[side].scale.into(),
            Field::Source(side, argument) => combiners[side].sources[argument].into(),
            Field::Operand(side, argument) => combiners[side].operands[argument].into(),
            Field::LodBias => environment.lod_bias.into(),
            Field::ReplacesCoords => environment.replaces_coords.into(),
        })
    }
}
