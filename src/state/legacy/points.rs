//! Point parameters (GL 3.3 section 3.4).

use super::parameters::{not_negative, vector};
use crate::value::Queried;
use crate::{Context, Parameter, Result, gl_enum, queries};

gl_enum! {
    pub enum SpriteOrigin {
        LowerLeft = LOWER_LEFT,
        UpperLeft = UPPER_LEFT,
    }
}

gl_enum! {
    enum PointParameter {
        LeastSize = POINT_SIZE_MIN in COMPAT,
        GreatestSize = POINT_SIZE_MAX in COMPAT,
        Attenuation = POINT_DISTANCE_ATTENUATION in COMPAT,
        FadeThreshold = POINT_FADE_THRESHOLD_SIZE,
        SpriteOrigin = POINT_SPRITE_COORD_ORIGIN,
    }
}

pub(super) const NO_ATTENUATION: [f32; 3] = [1.0, 0.0, 0.0];

#[derive(Clone)]
pub struct PointParameters {
    pub least_size: f32,
    pub greatest_size: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
    pub fade_threshold: f32,
    pub sprite_origin: SpriteOrigin,
}

impl Default for PointParameters {
    fn default() -> Self {
        Self {
            least_size: 0.0,
            greatest_size: tepui_raster::MAX_POINT_SIZE,
            attenuation: NO_ATTENUATION,
            fade_threshold: 1.0,
            sprite_origin: SpriteOrigin::UpperLeft,
        }
    }
}

impl Context {
    pub fn set_point_parameter(&mut self, pname: u32, param: Parameter) -> Result<()> {
        let points = &mut self.legacy.points;
        let pname = self.api.parse("pname", pname)?;
        match pname {
            PointParameter::LeastSize => points.least_size = not_negative(pname, param)?,
            PointParameter::GreatestSize => points.greatest_size = not_negative(pname, param)?,
            PointParameter::Attenuation => points.attenuation = vector(pname, param)?,
            PointParameter::FadeThreshold => points.fade_threshold = not_negative(pname, param)?,
            PointParameter::SpriteOrigin => points.sprite_origin = self.api.parse("param", param.enumerant())?,
        }
        Ok(())
    }
}

pub(super) fn query_desktop(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        POINT_FADE_THRESHOLD_SIZE => context.legacy.points.fade_threshold,
        POINT_SPRITE_COORD_ORIGIN => context.legacy.points.sprite_origin,
    })
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        POINT_SIZE_MIN => context.legacy.points.least_size,
        POINT_SIZE_MAX => context.legacy.points.greatest_size,
        POINT_DISTANCE_ATTENUATION => context.legacy.points.attenuation,
    })
}
