//! `glTexParameter` and `glGetTexParameter` (GL 4.6 sections 8.10 and 8.11.2).

use super::sampler::{BorderAs, SamplerParameter, check_length};
use super::{ImageTarget, Swizzle, Texture, TextureTarget};
use crate::error::non_negative;
use crate::output::ClearColor;
use crate::{Api, Context, ErrorCode, GlEnum, Parameter, Result, StateValue, ensure, gl, gl_enum, gl_error, queries};
use std::borrow::Cow;

gl_enum! {
    enum TextureParameter {
        SwizzleR = TEXTURE_SWIZZLE_R in DESKTOP_ES3,
        SwizzleG = TEXTURE_SWIZZLE_G in DESKTOP_ES3,
        SwizzleB = TEXTURE_SWIZZLE_B in DESKTOP_ES3,
        SwizzleA = TEXTURE_SWIZZLE_A in DESKTOP_ES3,
        SwizzleRgba = TEXTURE_SWIZZLE_RGBA in DESKTOP,
        BaseLevel = TEXTURE_BASE_LEVEL in DESKTOP_ES3,
        MaxLevel = TEXTURE_MAX_LEVEL in DESKTOP_ES3,
        StencilMode = DEPTH_STENCIL_TEXTURE_MODE in DESKTOP,
        DepthMode = DEPTH_TEXTURE_MODE in COMPAT,
        GenerateMipmap = GENERATE_MIPMAP in COMPAT,
        Priority = TEXTURE_PRIORITY in COMPAT,
        AstcPrecision = TEXTURE_ASTC_DECODE_PRECISION_EXT in ES3,
    }
}

fn own_parameter(api: Api, pname: u32) -> Option<TextureParameter> {
    TextureParameter::from_gl(pname).filter(|name| api.is(name.apis()))
}

impl Context {
    pub fn set_texture_parameter(&self, image_target: &ImageTarget, pname: u32, values: Parameter) -> Result<()> {
        let mut texture = image_target.texture.borrow_mut();
        let target = texture.target;
        if let Some(name) = own_parameter(self.api, pname) {
            check_length(pname, values)?;
            return texture.set_own_parameter(self.api, name, values);
        }
        if target.is_multisample() && SamplerParameter::from_gl(pname).is_some() {
            let error = gl_error!(InvalidEnum, "{target} is never filtered, so it has no {}", gl::EnumName(pname));
            return Err(if let Cow::Owned(_) = image_target.texture {
                error.with_code(ErrorCode::InvalidOperation)
            } else {
                error
            });
        }
        let mut sampler = texture.sampler;
        sampler.set(self.api, pname, values)?;
        if target == TextureTarget::Rectangle {
            let repeats = !sampler.wrap.iter().all(|wrap| wrap.only_clamps());
            let value = gl::EnumName(values.enumerant());
            ensure!(
                !repeats && !sampler.min_filter.uses_mipmaps(),
                InvalidEnum,
                "{target} has no repeats or mipmaps, so no {value}"
            );
        }
        texture.sampler = sampler;
        Ok(())
    }

    pub fn texture_parameter(&self, image_target: &ImageTarget, pname: u32, border: BorderAs) -> Result<StateValue> {
        use TextureParameter as P;
        let texture = image_target.texture.borrow();
        let (parameters, storage) = (&texture.parameters, texture.immutable.clone().unwrap_or_default());
        let found = match own_parameter(self.api, pname) {
            Some(name @ (P::SwizzleR | P::SwizzleG | P::SwizzleB | P::SwizzleA)) => {
                Some(parameters.swizzle[name as usize].into())
            }
            Some(P::SwizzleRgba) => Some(parameters.swizzle.map(Swizzle::to_gl).into()),
            Some(P::BaseLevel) => Some(parameters.base_level.into()),
            Some(P::MaxLevel) => Some(parameters.max_level.into()),
            Some(P::StencilMode) => Some(parameters.stencil_mode.into()),
            Some(P::DepthMode) => Some(parameters.depth_mode.into()),
            Some(P::GenerateMipmap) => Some(parameters.generate_mipmap.into()),
            Some(P::AstcPrecision) => Some(parameters.astc_precision.into()),
            Some(P::Priority) => Some(StateValue::normalized(&[parameters.priority])),
            None => queries!(self, pname, {
                TEXTURE_TARGET in DESKTOP => texture.target,
                TEXTURE_RESIDENT in COMPAT => true,
                TEXTURE_IMMUTABLE_FORMAT => texture.immutable.is_some(),
                TEXTURE_IMMUTABLE_LEVELS in DESKTOP_ES3 => storage.original_levels,
                TEXTURE_VIEW_MIN_LEVEL in DESKTOP => storage.levels.start,
                TEXTURE_VIEW_NUM_LEVELS in DESKTOP => storage.levels.len(),
                TEXTURE_VIEW_MIN_LAYER in DESKTOP => storage.layers.start,
                TEXTURE_VIEW_NUM_LAYERS in DESKTOP => storage.layers.len(),
            }),
        };
        let mut sampler = texture.sampler;
        if let (Api::Compatibility, ClearColor::Float(color)) = (self.api, &mut sampler.border_color)
            && border == BorderAs::Color
        {
            *color = self.as_fragment_color(*color);
        }
        found.map_or_else(|| sampler.get(self.api, pname, border), Ok)
    }
}

impl Texture {
    fn set_own_parameter(&mut self, api: Api, name: TextureParameter, values: Parameter) -> Result<()> {
        use TextureParameter as P;
        let (target, parameters) = (self.target, &mut self.parameters);
        let swizzle = |index| api.parse("the swizzle", values.integer_at(index) as u32);
        match name {
            P::SwizzleR | P::SwizzleG | P::SwizzleB | P::SwizzleA => parameters.swizzle[name as usize] = swizzle(0)?,
            P::SwizzleRgba => parameters.swizzle = [swizzle(0)?, swizzle(1)?, swizzle(2)?, swizzle(3)?],
            P::BaseLevel => {
                let level = non_negative("the base level", values.integer())?;
                ensure!(
                    level == 0 || target.has_mipmaps(),
                    InvalidOperation,
                    "the base level is {level}, but {target} has only level 0"
                );
                parameters.base_level = level;
            }
            P::MaxLevel => parameters.max_level = non_negative("the maximum level", values.integer())?,
            P::StencilMode => parameters.stencil_mode = api.parse("the mode", values.enumerant())?,
            P::DepthMode => parameters.depth_mode = api.parse("the mode", values.enumerant())?,
            P::GenerateMipmap => parameters.generate_mipmap = values.float() != 0.0,
            P::AstcPrecision => parameters.astc_precision = api.parse("the precision", values.enumerant())?,
            P::Priority => parameters.priority = values.normalized_at(0).clamp(0.0, 1.0),
        }
        Ok(())
    }
}
