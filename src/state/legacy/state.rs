//! All state that only the compatibility profile has, but for the attribute stacks, which hold copies of it.

use super::{coloring, enables, environment, evaluator, fixed, fog, immediate, lighting, limits, list, pixels, points};
use super::{render_mode, texgen, transform};
use crate::{Api, Context, Result, ensure, gl};

#[derive(Default)]
pub struct Legacy {
    pub clamps: coloring::Clamps,
    pub(super) client_active_texture: usize,
    pub coloring: coloring::Coloring,
    /// One for each texture unit.
    pub environments: Vec<environment::TexEnv>,
    pub(super) evaluators: evaluator::Evaluators,
    pub(crate) fixed: fixed::FixedStages,
    pub(super) fog: fog::Fog,
    pub(super) generators: [texgen::TexGen; limits::TEXTURE_COORDS],
    pub(super) immediate: immediate::Immediate,
    pub lighting: lighting::Lighting,
    pub lists: list::ListState,
    pub(super) matrices: transform::Matrices,
    pub points: points::PointParameters,
    pub(super) raster: pixels::position::RasterPosition,
    pub(super) reporting: std::cell::RefCell<render_mode::RenderModeState>,
    pub(super) static_counts: [u32; crate::vertex_array::ARRAYS],
    pub transfer: pixels::transfer::Transfer,
    pub transform: transform::Transform,
    pub(super) unit_switches: [enables::UnitSwitches; limits::TEXTURE_COORDS],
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

impl Context {
    /// The active texture unit, for state that only the units with texture coordinates have.
    pub(super) fn coordinate_unit(&self) -> Result<usize> {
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
