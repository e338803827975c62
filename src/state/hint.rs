//! Hints. They are kept for queries; the result is always the exact one.

use crate::value::Queried;
use crate::{Context, GlEnum, gl_enum};

gl_enum! {
    pub enum HintTarget {
        LineSmooth = LINE_SMOOTH_HINT in DESKTOP,
        PolygonSmooth = POLYGON_SMOOTH_HINT in DESKTOP,
        TextureCompression = TEXTURE_COMPRESSION_HINT in DESKTOP,
        Derivative = FRAGMENT_SHADER_DERIVATIVE_HINT,
        GenerateMipmap = GENERATE_MIPMAP_HINT in COMPAT_ES,
        PerspectiveCorrection = PERSPECTIVE_CORRECTION_HINT in COMPAT,
        PointSmooth = POINT_SMOOTH_HINT in COMPAT,
        Fog = FOG_HINT in COMPAT,
    }
}

gl_enum! {
    #[derive(Default)]
    pub enum HintMode {
        #[default]
        DontCare = DONT_CARE,
        Fastest = FASTEST,
        Nicest = NICEST,
    }
}

pub type Hints = [HintMode; HintTarget::ALL.len()];

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let target = HintTarget::from_gl(pname).filter(|target| context.api.is(target.apis()))?;
    Some(context.hints[target as usize].into())
}
