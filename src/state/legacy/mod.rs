//! The compatibility profile: what OpenGL 3.1 removed.

pub mod arrays;
pub mod coloring;
pub mod current;
mod draw;
mod enables;
pub mod environment;
pub mod evaluator;
pub(crate) mod fixed;
pub mod fog;
mod immediate;
pub mod lighting;
pub mod limits;
pub mod list;
pub mod matrix;
pub mod pixels;
pub mod points;
pub mod render_mode;
mod stack;
pub mod texgen;
pub mod transform;
mod uniforms;

use crate::get::Queried;
use crate::{Api, Context, Parameter, Result, ensure, gl};

#[derive(Default)]
pub struct Legacy {
    pub clamps: coloring::Clamps,
    client_active_texture: usize,
    pub coloring: coloring::Coloring,
    /// One for each texture unit.
    pub environments: Vec<environment::TexEnv>,
    evaluators: evaluator::Evaluators,
    pub(crate) fixed: fixed::FixedStages,
    fog: fog::Fog,
    generators: [texgen::TexGen; limits::TEXTURE_COORDS],
    immediate: immediate::Immediate,
    pub lighting: lighting::Lighting,
    pub lists: list::ListState,
    matrices: transform::Matrices,
    pub points: points::PointParameters,
    raster: pixels::position::RasterPosition,
    reporting: std::cell::RefCell<render_mode::RenderModeState>,
    stacks: stack::Stacks,
    static_counts: [u32; crate::vertex_array::ARRAYS],
    pub transfer: pixels::transfer::Transfer,
    pub transform: transform::Transform,
    unit_switches: [enables::UnitSwitches; limits::TEXTURE_COORDS],
}

impl Legacy {
    pub(crate) fn new(api: Api) -> Box<Self> {
        let mut legacy = Box::<Self>::default();
        legacy.environments.resize(crate::limits::TEXTURE_UNITS, Default::default());
        if api == Api::Compatibility {
            (legacy.clamps.vertex, legacy.clamps.fragment) = (coloring::Clamp::Always, coloring::Clamp::FixedOnly);
        }
        legacy
    }
}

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
fn vector<const N: usize>(pname: impl std::fmt::Display, param: Parameter) -> Result<[f32; N]> {
    ensure!(param.count() >= N, InvalidEnum, "{pname} takes {N} values, so it needs the call whose name ends in v");
    Ok(std::array::from_fn(|index| param.float_at(index)))
}

fn color(pname: impl std::fmt::Display, param: Parameter) -> Result<[f32; 4]> {
    vector::<4>(pname, param)?;
    Ok(std::array::from_fn(|index| param.normalized_at(index)))
}

fn not_negative(pname: impl std::fmt::Display, param: Parameter) -> Result<f32> {
    let value = param.float();
    ensure!(value >= 0.0, InvalidValue, "{pname} is {value}, but must not be negative");
    Ok(value)
}

impl Context {
    /// The active texture unit, for state that only the units with texture coordinates have.
    fn coordinate_unit(&self) -> Result<usize> {
        let (unit, count) = (self.active_texture, limits::TEXTURE_COORDS);
        ensure!(unit < count, InvalidOperation, "texture unit {unit} is active, but GL_MAX_TEXTURE_COORDS is {count}");
        Ok(unit)
    }

    /// The error for a query of state that the active texture unit lacks.
    pub(crate) fn check_unit_has(&self, pname: u32) -> Result<()> {
        let is_per_unit = matches!(
            pname,
            gl::TEXTURE_MATRIX
                | gl::TRANSPOSE_TEXTURE_MATRIX
                | gl::TEXTURE_STACK_DEPTH
                | gl::CURRENT_TEXTURE_COORDS
                | gl::CURRENT_RASTER_TEXTURE_COORDS
        );
        if is_per_unit && self.api == Api::Compatibility { self.coordinate_unit().map(drop) } else { Ok(()) }
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let desktop = [coloring::query_desktop, points::query_desktop];
    let compatibility = [
        transform::query,
        current::query,
        limits::query,
        lighting::query,
        fog::query,
        coloring::query,
        points::query,
        enables::query,
        arrays::query,
        list::query,
        stack::query,
        render_mode::query,
        evaluator::query,
        pixels::position::query,
        pixels::transfer::query,
    ];
    let ask = |topics: &[fn(&Context, u32) -> Queried]| topics.iter().find_map(|topic| topic(context, pname));
    match context.api {
        Api::Compatibility => ask(&compatibility).or_else(|| ask(&desktop)),
        Api::Core => ask(&desktop),
        Api::Es2 | Api::Es3 => None,
    }
}

/// The number of an enum such as `GL_LIGHT3` in its run.
#[inline]
pub fn numbered(parameter: &str, value: u32, first: u32, count: usize) -> Result<usize> {
    let index = value.wrapping_sub(first) as usize;
    let (value, first) = (gl::EnumName(value), gl::EnumName(first));
    ensure!(index < count, InvalidEnum, "{parameter} is {value}, but must be {first} plus a number below {count}");
    Ok(index)
}

/// The positions of the ones, from the lowest.
#[inline]
pub(crate) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(position)
    })
}
