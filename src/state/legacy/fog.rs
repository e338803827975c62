//! Fog (GL 3.3 section 3.11).

use super::parameters::{color, not_negative};
use crate::value::Queried;
use crate::{Context, Parameter, Result, gl_enum, queries};

gl_enum! {
    pub enum FogMode {
        Linear = LINEAR,
        Exp = EXP,
        Exp2 = EXP2,
    }
}

gl_enum! {
    pub enum FogSource {
        Coordinate = FOG_COORD,
        Depth = FRAGMENT_DEPTH,
    }
}

gl_enum! {
    enum FogParameter {
        Mode = FOG_MODE,
        Source = FOG_COORD_SRC,
        Density = FOG_DENSITY,
        Start = FOG_START,
        End = FOG_END,
        Index = FOG_INDEX,
        Color = FOG_COLOR,
    }
}

#[derive(Clone)]
pub struct Fog {
    pub mode: FogMode,
    pub source: FogSource,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    index: f32,
    pub color: [f32; 4],
}

impl Default for Fog {
    fn default() -> Self {
        let (mode, source) = (FogMode::Exp, FogSource::Depth);
        Self { mode, source, density: 1.0, start: 0.0, end: 1.0, index: 0.0, color: [0.0; 4] }
    }
}

impl Context {
    pub fn set_fog(&mut self, pname: u32, param: Parameter) -> Result<()> {
        let fog = &mut self.legacy.fog;
        let pname = self.api.parse("pname", pname)?;
        match pname {
            FogParameter::Mode => fog.mode = self.api.parse("param", param.enumerant())?,
            FogParameter::Source => fog.source = self.api.parse("param", param.enumerant())?,
            FogParameter::Density => fog.density = not_negative(pname, param)?,
            FogParameter::Start => fog.start = param.float(),
            FogParameter::End => fog.end = param.float(),
            FogParameter::Index => fog.index = param.float(),
            FogParameter::Color => fog.color = color(pname, param)?,
        }
        Ok(())
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let fog = &context.legacy.fog;
    queries!(context, pname, {
        FOG_MODE => fog.mode,
        FOG_COORD_SRC => fog.source,
        FOG_DENSITY => fog.density,
        FOG_START => fog.start,
        FOG_END => fog.end,
        FOG_INDEX => fog.index,
        FOG_COLOR => crate::StateValue::normalized(&context.as_fragment_color(fog.color)),
    })
}
