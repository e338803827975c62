//! Generated texture coordinates (GL 3.3 section 2.12.3).

use super::matrix::Matrix;
use super::parameters::vector;
use crate::{Context, Parameter, Result, StateValue, gl_enum};

gl_enum! {
    enum Coordinate {
        S = S,
        T = T,
        R = R,
        Q = Q,
    }
}

gl_enum! {
    pub enum TexGenMode {
        ObjectLinear = OBJECT_LINEAR,
        EyeLinear = EYE_LINEAR,
        SphereMap = SPHERE_MAP,
        ReflectionMap = REFLECTION_MAP,
        NormalMap = NORMAL_MAP,
    }
}

impl TexGenMode {
    /// How many coordinates it can give.
    fn coordinates(self) -> usize {
        match self {
            Self::ObjectLinear | Self::EyeLinear => 4,
            Self::ReflectionMap | Self::NormalMap => 3,
            Self::SphereMap => 2,
        }
    }
}

gl_enum! {
    enum GeneratorParameter {
        Mode = TEXTURE_GEN_MODE,
        ObjectPlane = OBJECT_PLANE,
        EyePlane = EYE_PLANE,
    }
}

/// One texture unit's, each by coordinate.
#[derive(Clone, Copy)]
pub struct TexGen {
    pub modes: [TexGenMode; 4],
    pub object_planes: [[f32; 4]; 4],
    pub eye_planes: [[f32; 4]; 4],
}

impl Default for TexGen {
    fn default() -> Self {
        let planes = [Matrix::IDENTITY.0[0], Matrix::IDENTITY.0[1], [0.0; 4], [0.0; 4]];
        Self { modes: [TexGenMode::EyeLinear; 4], object_planes: planes, eye_planes: planes }
    }
}

impl Context {
    pub fn set_generator(&mut self, coord: u32, pname: u32, param: Parameter) -> Result<()> {
        let unit = self.coordinate_unit()?;
        let generators = &mut self.legacy.generators[unit];
        let index = self.api.parse::<Coordinate>("coord", coord)? as usize;
        let pname = self.api.parse("pname", pname)?;
        match pname {
            GeneratorParameter::Mode => {
                let gives_it = |mode: TexGenMode| index < mode.coordinates();
                generators.modes[index] = self.api.parse_if("param", param.enumerant(), gives_it)?;
            }
            GeneratorParameter::ObjectPlane => generators.object_planes[index] = vector(pname, param)?,
            GeneratorParameter::EyePlane => {
                generators.eye_planes[index] = self.legacy.matrices.model_view.top.apply_to_plane(vector(pname, param)?)
            }
        }
        Ok(())
    }

    pub fn generator_parameter(&self, coord: u32, pname: u32) -> Result<StateValue> {
        let generators = &self.legacy.generators[self.coordinate_unit()?];
        let index = self.api.parse::<Coordinate>("coord", coord)? as usize;
        Ok(match self.api.parse("pname", pname)? {
            GeneratorParameter::Mode => generators.modes[index].into(),
            GeneratorParameter::ObjectPlane => generators.object_planes[index].into(),
            GeneratorParameter::EyePlane => generators.eye_planes[index].into(),
        })
    }
}
