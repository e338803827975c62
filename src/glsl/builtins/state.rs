//! The types of the built-in uniforms (GLSL 3.30 section 7.5).

use std::sync::Arc;

use tepui_program::{BuiltinMatrix, BuiltinUniform, Numeric};

use crate::limits::{MAX_CLIP_DISTANCES, MAX_LIGHTS, MAX_TEXTURE_COORDS};
use crate::types::{Member, Struct, Type};

/// A built-in structure: its name, and its members with their sizes.
type BuiltinStruct = (&'static str, &'static [(&'static str, u8)]);

const DEPTH_RANGE: BuiltinStruct = ("gl_DepthRangeParameters", &[("near", 1), ("far", 1), ("diff", 1)]);
const POINT: BuiltinStruct = (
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
const MATERIAL: BuiltinStruct =
    ("gl_MaterialParameters", &[("emission", 4), ("ambient", 4), ("diffuse", 4), ("specular", 4), ("shininess", 1)]);
const LIGHT_SOURCE: BuiltinStruct = (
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
const LIGHT_MODEL: BuiltinStruct = ("gl_LightModelParameters", &[("ambient", 4)]);
const LIGHT_MODEL_PRODUCTS: BuiltinStruct = ("gl_LightModelProducts", &[("sceneColor", 4)]);
const LIGHT_PRODUCTS: BuiltinStruct = ("gl_LightProducts", &[("ambient", 4), ("diffuse", 4), ("specular", 4)]);
const FOG: BuiltinStruct =
    ("gl_FogParameters", &[("color", 4), ("density", 1), ("start", 1), ("end", 1), ("scale", 1)]);

const STRUCTS: [BuiltinStruct; 8] =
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

    fn structure(&mut self, (name, members): BuiltinStruct) -> Type {
        let known = self.0.iter().position(|structure| &*structure.name == name).unwrap_or_else(|| {
            let fields =
                members.iter().map(|&(name, size)| Member { name: name.into(), ty: Type::vec(size), precision: None });
            self.0.push(Arc::new(Struct::new(name.into(), fields.collect())));
            self.0.len() - 1
        });
        Type::Struct(self.0[known].clone())
    }

    pub fn of(&mut self, state: BuiltinUniform) -> Type {
        let mat4 = Type::Numeric(Numeric::matrix(4, 4));
        match state {
            BuiltinUniform::DepthRange => self.structure(DEPTH_RANGE),
            BuiltinUniform::Matrix(BuiltinMatrix::Texture, _) => mat4.array(Some(MAX_TEXTURE_COORDS)),
            BuiltinUniform::Matrix(..) => mat4,
            BuiltinUniform::NormalMatrix => Numeric::matrix(3, 3).into(),
            BuiltinUniform::NormalScale => Type::FLOAT,
            BuiltinUniform::ClipPlane => Type::vec(4).array(Some(MAX_CLIP_DISTANCES)),
            BuiltinUniform::Point => self.structure(POINT),
            BuiltinUniform::Material(_) => self.structure(MATERIAL),
            BuiltinUniform::LightSource => self.structure(LIGHT_SOURCE).array(Some(MAX_LIGHTS)),
            BuiltinUniform::LightModel => self.structure(LIGHT_MODEL),
            BuiltinUniform::LightModelProduct(_) => self.structure(LIGHT_MODEL_PRODUCTS),
            BuiltinUniform::LightProduct(_) => self.structure(LIGHT_PRODUCTS).array(Some(MAX_LIGHTS)),
            BuiltinUniform::TextureEnvColor | BuiltinUniform::EyePlane(_) | BuiltinUniform::ObjectPlane(_) => {
                Type::vec(4).array(Some(MAX_TEXTURE_COORDS))
            }
            BuiltinUniform::Fog => self.structure(FOG),
        }
    }
}
