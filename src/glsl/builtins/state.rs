//! The types of the built-in uniforms (GLSL 3.30 section 7.5).

use std::sync::Arc;

use tepui_program::{Matrix, Numeric, State};

use crate::limits::{MAX_CLIP_DISTANCES, MAX_LIGHTS, MAX_TEXTURE_COORDS};
use crate::types::{Field, Struct, Type};

/// A built-in structure: its name, and its members with their sizes.
type Layout = (&'static str, &'static [(&'static str, u8)]);

const DEPTH_RANGE: Layout = ("gl_DepthRangeParameters", &[("near", 1), ("far", 1), ("diff", 1)]);
const POINT: Layout = (
    "gl_PointParameters",
    &[
        ("size", 1),
        ("sizeMin", 1),
        ("sizeMax", 1),
        ("fadeThresholdSize", 1),
        ("distanceConstantAttenuation", 1),
        ("distanceLinearAttenuation", 1),
        ("distanceQuadraticAttenuation", 1),
    ],
);
const MATERIAL: Layout =
    ("gl_MaterialParameters", &[("emission", 4), ("ambient", 4), ("diffuse", 4), ("specular", 4), ("shininess", 1)]);
const LIGHT_SOURCE: Layout = (
    "gl_LightSourceParameters",
    &[
        ("ambient", 4),
        ("diffuse", 4),
        ("specular", 4),
        ("position", 4),
        ("halfVector", 4),
        ("spotDirection", 3),
        ("spotExponent", 1),
        ("spotCutoff", 1),
        ("spotCosCutoff", 1),
        ("constantAttenuation", 1),
        ("linearAttenuation", 1),
        ("quadraticAttenuation", 1),
    ],
);
const LIGHT_MODEL: Layout = ("gl_LightModelParameters", &[("ambient", 4)]);
const LIGHT_MODEL_PRODUCTS: Layout = ("gl_LightModelProducts", &[("sceneColor", 4)]);
const LIGHT_PRODUCTS: Layout = ("gl_LightProducts", &[("ambient", 4), ("diffuse", 4), ("specular", 4)]);
const FOG: Layout = ("gl_FogParameters", &[("color", 4), ("density", 1), ("start", 1), ("end", 1), ("scale", 1)]);

const STRUCTS: [Layout; 8] =
    [DEPTH_RANGE, POINT, MATERIAL, LIGHT_SOURCE, LIGHT_MODEL, LIGHT_MODEL_PRODUCTS, LIGHT_PRODUCTS, FOG];

/// The built-in structures that one shader has named, so that each is one type there.
#[derive(Default)]
pub(crate) struct StateTypes(Vec<Arc<Struct>>);

impl StateTypes {
    /// The structure with this name, and whether only the compatibility profile has it.
    pub fn named(&mut self, name: &str) -> Option<(Type, bool)> {
        let layout = STRUCTS.into_iter().find(|layout| layout.0 == name)?;
        Some((self.structure(layout), layout != DEPTH_RANGE))
    }

    fn structure(&mut self, (name, members): Layout) -> Type {
        let known = self.0.iter().position(|structure| &*structure.name == name).unwrap_or_else(|| {
            let fields = members.iter().map(|&(name, size)| Field { name: name.into(), ty: Type::vec(size) });
            self.0.push(Arc::new(Struct::new(name.into(), fields.collect())));
            self.0.len() - 1
        });
        Type::Struct(self.0[known].clone())
    }

    pub fn of(&mut self, state: State) -> Type {
        let mat4 = Type::Numeric(Numeric::matrix(4, 4));
        match state {
            State::DepthRange => self.structure(DEPTH_RANGE),
            State::Matrix(Matrix::Texture, _) => mat4.array(Some(MAX_TEXTURE_COORDS)),
            State::Matrix(..) => mat4,
            State::NormalMatrix => Numeric::matrix(3, 3).into(),
            State::NormalScale => Type::FLOAT,
            State::ClipPlane => Type::vec(4).array(Some(MAX_CLIP_DISTANCES)),
            State::Point => self.structure(POINT),
            State::Material(_) => self.structure(MATERIAL),
            State::LightSource => self.structure(LIGHT_SOURCE).array(Some(MAX_LIGHTS)),
            State::LightModel => self.structure(LIGHT_MODEL),
            State::LightModelProduct(_) => self.structure(LIGHT_MODEL_PRODUCTS),
            State::LightProduct(_) => self.structure(LIGHT_PRODUCTS).array(Some(MAX_LIGHTS)),
            State::TextureEnvColor | State::EyePlane(_) | State::ObjectPlane(_) => {
                Type::vec(4).array(Some(MAX_TEXTURE_COORDS))
            }
            State::Fog => self.structure(FOG),
        }
    }
}
