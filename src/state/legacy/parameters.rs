//! Reads and checks the values given to calls such as `glLightfv` and `glFogi`.

use crate::{Parameter, Result, ensure, gl};

/// How many values a call such as `glLightfv` or `glTexParameteriv` reads.
pub fn parameter_count(pname: u32) -> usize {
    match pname {
        gl::AMBIENT | gl::DIFFUSE | gl::SPECULAR | gl::EMISSION | gl::AMBIENT_AND_DIFFUSE | gl::POSITION => 4,
        gl::LIGHT_MODEL_AMBIENT | gl::FOG_COLOR | gl::TEXTURE_ENV_COLOR | gl::OBJECT_PLANE | gl::EYE_PLANE => 4,
        gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_SWIZZLE_RGBA => 4,
        gl::SPOT_DIRECTION | gl::COLOR_INDEXES | gl::POINT_DISTANCE_ATTENUATION => 3,
        _ => 1,
    }
}

/// The values of a parameter that only the vector form of a call can set.
pub(super) fn vector<const N: usize>(pname: impl std::fmt::Display, param: Parameter) -> Result<[f32; N]> {
    ensure!(param.count() >= N, InvalidEnum, "{pname} takes {N} values, so it needs the call whose name ends in v");
    Ok(std::array::from_fn(|index| param.float_at(index)))
}

pub(super) fn color(pname: impl std::fmt::Display, param: Parameter) -> Result<[f32; 4]> {
    vector::<4>(pname, param)?;
    Ok(std::array::from_fn(|index| param.normalized_at(index)))
}

pub(super) fn not_negative(pname: impl std::fmt::Display, param: Parameter) -> Result<f32> {
    let value = param.float();
    ensure!(value >= 0.0, InvalidValue, "{pname} is {value}, but must not be negative");
    Ok(value)
}

/// The number of an enum such as `GL_LIGHT3` in its run.
#[inline]
pub fn numbered(parameter: &str, value: u32, first: u32, count: usize) -> Result<usize> {
    let index = value.wrapping_sub(first) as usize;
    let (value, first) = (gl::EnumName(value), gl::EnumName(first));
    ensure!(index < count, InvalidEnum, "{parameter} is {value}, but must be {first} plus a number below {count}");
    Ok(index)
}
