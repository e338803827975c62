//! The texture lookup functions (GLSL 3.30 section 8.7). Their overloads follow from the name and the sampler's type.

use tepui_program::{Sampler, Scalar, Shape};
use tepui_shader::Stage;

use crate::dialect::{ALWAYS, DESKTOP, Dialect, Extensions, Gate, NEVER, NOWHERE, Since, V130};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The level of detail is implicit, with an optional bias as the last argument.
    Implicit,
    Lod,
    Grad,
    Fetch,
    Size,
}

/// A function's name, taken apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup {
    pub form: Form,
    pub is_projective: bool,
    pub has_offset: bool,
    /// The one sampler type that a name from before GLSL 1.30 takes.
    only: Option<Sampler>,
    pub gate: Gate,
}

/// The stems of the old names. Each may go on with `Proj`, then with `Lod`, `LodEXT`, `GradARB` or `GradEXT`.
const OLD_STEMS: &[(&str, Shape, Gate)] = &[
    ("1DArray", Shape::D1Array, NOWHERE.or(Extensions::TEXTURE_ARRAY)),
    ("2DArray", Shape::D2Array, NOWHERE.or(Extensions::TEXTURE_ARRAY)),
    ("2DRect", Shape::Rect, Since(140, NEVER).or(Extensions::TEXTURE_RECTANGLE)),
    ("1D", Shape::D1, DESKTOP.only()),
    ("2D", Shape::D2, ALWAYS.only()),
    ("3D", Shape::D3, DESKTOP.or(Extensions::ES_TEXTURE_3D)),
    ("Cube", Shape::Cube, ALWAYS.only()),
];

impl Lookup {
    pub fn named(name: &str, dialect: &Dialect, stage: Stage) -> Option<Self> {
        let gate = V130.or(Extensions::TEXTURE_MULTISAMPLE | Extensions::TEXTURE_CUBE_MAP_ARRAY);
        let plain = Self { form: Form::Implicit, is_projective: false, has_offset: false, only: None, gate };
        let stem = name.strip_suffix("Offset").unwrap_or(name);
        let (form, is_projective) = match stem {
            "textureSize" if stem == name => (Form::Size, false),
            "texelFetch" => (Form::Fetch, false),
            "texture" => (Form::Implicit, false),
            "textureLod" => (Form::Lod, false),
            "textureGrad" => (Form::Grad, false),
            "textureProj" => (Form::Implicit, true),
            "textureProjLod" => (Form::Lod, true),
            "textureProjGrad" => (Form::Grad, true),
            _ if dialect.is_es3() => return None,
            _ => return plain.with_old_name(name, dialect, stage),
        };

        Some(Self { form, is_projective, has_offset: stem != name, ..plain })
    }

    fn with_old_name(self, name: &str, dialect: &Dialect, stage: Stage) -> Option<Self> {
        let shadow = name.starts_with("shadow");
        let rest = name.strip_prefix(if shadow { "shadow" } else { "texture" })?;
        let &(stem, shape, gate) = OLD_STEMS.iter().find(|(stem, ..)| rest.starts_with(stem))?;
        let rest = &rest[stem.len()..];
        let suffix = rest.strip_prefix("Proj").unwrap_or(rest);
        let (form, extra) = match suffix {
            "" => (Form::Implicit, ALWAYS.only()),
            "Lod" if stage == Stage::Vertex => (Form::Lod, ALWAYS.only()),
            "Lod" => (Form::Lod, V130.or(Extensions::SHADER_TEXTURE_LOD)),
            "GradARB" if !shape.is_array() => (Form::Grad, NOWHERE.or(Extensions::SHADER_TEXTURE_LOD)),
            "LodEXT" if stage == Stage::Fragment => (Form::Lod, NOWHERE.or(Extensions::ES_SHADER_TEXTURE_LOD)),
            "GradEXT" => (Form::Grad, NOWHERE.or(Extensions::ES_SHADER_TEXTURE_LOD)),
            _ => return None,
        };
        if shadow && (dialect.is_es() || matches!(shape, Shape::D3 | Shape::Cube)) {
            return None;
        }
        let only = Some(Sampler { shape, scalar: Scalar::Float, shadow });
        Some(Self {
            form,
            is_projective: suffix != rest,
            only,
            gate: if dialect.has(gate) { extra } else { gate },
            ..self
        })
    }

    /// The result and parameters of each overload for a sampler type.
    pub fn overloads(&self, sampler: Sampler, dialect: &Dialect, stage: Stage) -> Vec<(Type, Vec<Type>)> {
        // Before GLSL 1.30, an extension brings the new names for its own samplers alone.
        let is_from_extension = sampler.shape == Shape::CubeArray || sampler.shape.is_multisample();
        if !self.takes(sampler) || !(self.has_old_name() || is_from_extension || dialect.has(V130)) {
            return Vec::new();
        }
        let Sampler { shape, shadow, .. } = sampler;
        let ints = |size| Type::vector(Scalar::Int, size);
        let result = match self.form {
            Form::Size => ints(shape.coordinates() - u8::from(shape.is_cube())),
            _ if shadow && !self.has_old_name() => Type::FLOAT,
            _ => Type::vector(sampler.scalar, 4),
        };
        let mut rest = match self.form {
            Form::Implicit if shadow && shape == Shape::CubeArray => vec![Type::FLOAT],
            Form::Lod => vec![Type::FLOAT],
            Form::Grad => vec![Type::vec(shape.axes()); 2],
            Form::Fetch | Form::Size if shape.has_mipmaps() => vec![Type::INT],
            Form::Fetch if shape.is_multisample() => vec![Type::INT],
            _ => Vec::new(),
        };
        rest.extend(self.has_offset.then(|| ints(shape.axes())));
        let coordinates = match self.form {
            Form::Size => vec![None],
            Form::Fetch => vec![Some(ints(shape.coordinates()))],
            _ => self.coordinate_sizes(sampler).into_iter().map(|size| Some(Type::vec(size))).collect(),
        };
        let is_crowded = shadow && matches!(shape, Shape::D2Array | Shape::CubeArray);
        let may_bias = self.form == Form::Implicit && stage == Stage::Fragment && shape.has_mipmaps() && !is_crowded;
        let mut overloads = Vec::new();
        for coordinate in coordinates {
            let parameters: Vec<Type> =
                [Type::Sampler(sampler)].into_iter().chain(coordinate).chain(rest.clone()).collect();
            overloads.extend(may_bias.then(|| (result.clone(), [&parameters[..], &[Type::FLOAT]].concat())));
            overloads.push((result.clone(), parameters));
        }
        overloads
    }

    pub fn has_old_name(&self) -> bool {
        self.only.is_some()
    }

    fn takes(&self, sampler: Sampler) -> bool {
        let Sampler { shape, shadow, .. } = sampler;
        let has_form = match self.form {
            Form::Size => true,
            Form::Fetch => !shadow && !shape.is_cube(),
            Form::Implicit => shape.is_filtered(),
            Form::Lod => shape.has_mipmaps() && !(shadow && (shape.is_cube() || shape == Shape::D2Array)),
            Form::Grad => shape.is_filtered() && !(shadow && shape == Shape::CubeArray),
        };
        has_form
            && self.only.is_none_or(|only| only == sampler)
            && !(self.is_projective && (shape.is_cube() || shape.is_array()))
            && (!self.has_offset || shape.is_filtered() && !shape.is_cube())
    }

    fn coordinate_sizes(&self, Sampler { shape, shadow, .. }: Sampler) -> Vec<u8> {
        match (self.is_projective, shadow) {
            (true, false) if shape != Shape::D3 => vec![shape.axes() + 1, 4],
            (true, _) => vec![4],
            (false, true) => vec![(shape.coordinates() + 1).clamp(3, 4)],
            (false, false) => vec![shape.coordinates()],
        }
    }

    /// Which argument is the offset, if there is one.
    pub fn offset_argument(&self, shape: Shape) -> Option<usize> {
        self.has_offset.then_some(match self.form {
            Form::Grad => 4,
            Form::Lod | Form::Fetch if shape.has_mipmaps() => 3,
            _ => 2,
        })
    }
}
