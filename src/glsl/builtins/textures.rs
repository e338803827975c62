//! The texture lookup functions (GLSL 3.30 section 8.7). Their overloads follow from the name and the sampler's type.

use tepui_program::{SamplerDim, SamplerType, Scalar};
use tepui_shader::Stage;

use crate::dialect::{ALWAYS, DESKTOP, Dialect, Extensions, Gate, NEVER, NOWHERE, Since, V130};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LookupForm {
    /// The level of detail is implicit, with an optional bias as the last argument.
    Implicit,
    Lod,
    Grad,
    Fetch,
    Size,
}

/// A function's name, taken apart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LookupFunction {
    pub form: LookupForm,
    pub is_projective: bool,
    pub has_offset: bool,
    /// The one sampler type that a name from before GLSL 1.30 takes.
    only: Option<SamplerType>,
    pub gate: Gate,
}

/// The stems of the old names. Each may go on with `Proj`, then with `Lod`, `LodEXT`, `GradARB` or `GradEXT`.
const OLD_STEMS: &[(&str, SamplerDim, Gate)] = &[
    ("1DArray", SamplerDim::D1Array, NOWHERE.or(Extensions::TEXTURE_ARRAY)),
    ("2DArray", SamplerDim::D2Array, NOWHERE.or(Extensions::TEXTURE_ARRAY)),
    ("2DRect", SamplerDim::Rect, Since(140, NEVER).or(Extensions::TEXTURE_RECTANGLE)),
    ("1D", SamplerDim::D1, DESKTOP.only()),
    ("2D", SamplerDim::D2, ALWAYS.only()),
    ("3D", SamplerDim::D3, DESKTOP.or(Extensions::ES_TEXTURE_3D)),
    ("Cube", SamplerDim::Cube, ALWAYS.only()),
];

impl LookupFunction {
    pub fn named(name: &str, dialect: &Dialect, stage: Stage) -> Option<Self> {
        let gate = V130.or(Extensions::TEXTURE_MULTISAMPLE | Extensions::TEXTURE_CUBE_MAP_ARRAY);
        let plain = Self { form: LookupForm::Implicit, is_projective: false, has_offset: false, only: None, gate };
        let stem = name.strip_suffix("Offset").unwrap_or(name);
        let (form, is_projective) = match stem {
            "textureSize" if stem == name => (LookupForm::Size, false),
            "texelFetch" => (LookupForm::Fetch, false),
            "texture" => (LookupForm::Implicit, false),
            "textureLod" => (LookupForm::Lod, false),
            "textureGrad" => (LookupForm::Grad, false),
            "textureProj" => (LookupForm::Implicit, true),
            "textureProjLod" => (LookupForm::Lod, true),
            "textureProjGrad" => (LookupForm::Grad, true),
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
            "" => (LookupForm::Implicit, ALWAYS.only()),
            "Lod" if stage == Stage::Vertex => (LookupForm::Lod, ALWAYS.only()),
            "Lod" => (LookupForm::Lod, V130.or(Extensions::SHADER_TEXTURE_LOD)),
            "GradARB" if !shape.is_array() => (LookupForm::Grad, NOWHERE.or(Extensions::SHADER_TEXTURE_LOD)),
            "LodEXT" if stage == Stage::Fragment => (LookupForm::Lod, NOWHERE.or(Extensions::ES_SHADER_TEXTURE_LOD)),
            "GradEXT" => (LookupForm::Grad, NOWHERE.or(Extensions::ES_SHADER_TEXTURE_LOD)),
            _ => return None,
        };
        if shadow && (dialect.is_es() || matches!(shape, SamplerDim::D3 | SamplerDim::Cube)) {
            return None;
        }
        let only = Some(SamplerType { shape, scalar: Scalar::Float, shadow });
        Some(Self {
            form,
            is_projective: suffix != rest,
            only,
            gate: if dialect.has(gate) { extra } else { gate },
            ..self
        })
    }

    /// The result and parameters of each overload for a sampler type.
    pub fn overloads(&self, sampler: SamplerType, dialect: &Dialect, stage: Stage) -> Vec<(Type, Vec<Type>)> {
        // Before GLSL 1.30, an extension brings the new names for its own samplers alone.
        let is_from_extension = sampler.shape == SamplerDim::CubeArray || sampler.shape.is_multisample();
        if !self.takes(sampler) || !(self.has_old_name() || is_from_extension || dialect.has(V130)) {
            return Vec::new();
        }
        let SamplerType { shape, shadow, .. } = sampler;
        let ints = |size| Type::vector(Scalar::Int, size);
        let result = match self.form {
            LookupForm::Size => ints(shape.coordinates() - u8::from(shape.is_cube())),
            _ if shadow && !self.has_old_name() => Type::FLOAT,
            _ => Type::vector(sampler.scalar, 4),
        };
        let mut rest = match self.form {
            LookupForm::Implicit if shadow && shape == SamplerDim::CubeArray => vec![Type::FLOAT],
            LookupForm::Lod => vec![Type::FLOAT],
            LookupForm::Grad => vec![Type::vec(shape.axes()); 2],
            LookupForm::Fetch | LookupForm::Size if shape.has_mipmaps() => vec![Type::INT],
            LookupForm::Fetch if shape.is_multisample() => vec![Type::INT],
            _ => Vec::new(),
        };
        rest.extend(self.has_offset.then(|| ints(shape.axes())));
        let coordinates = match self.form {
            LookupForm::Size => vec![None],
            LookupForm::Fetch => vec![Some(ints(shape.coordinates()))],
            _ => self.coordinate_sizes(sampler).into_iter().map(|size| Some(Type::vec(size))).collect(),
        };
        let is_crowded = shadow && matches!(shape, SamplerDim::D2Array | SamplerDim::CubeArray);
        // GLSL ES has no `textureOffset` for these, while desktop drivers do.
        if is_crowded && self.has_offset && self.form == LookupForm::Implicit && dialect.is_es() {
            return Vec::new();
        }
        let may_bias =
            self.form == LookupForm::Implicit && stage == Stage::Fragment && shape.has_mipmaps() && !is_crowded;
        let mut overloads = Vec::new();
        for coordinate in coordinates {
            let parameters: Vec<Type> =
                [Type::Sampler(sampler)].into_iter().chain(coordinate).chain(rest.clone()).collect();
            overloads.extend(may_bias.then(|| (result.clone(), [&parameters[..], &[Type::FLOAT]].concat())));
            overloads.push((result.clone(), parameters));
        }
        overloads
    }

    /// The name that does the same for a sampler before GLSL 1.30, if one does.
    pub fn old_name(&self, sampler: SamplerType, dialect: &Dialect) -> Option<String> {
        let (stem, ..) = OLD_STEMS.iter().find(|&&(_, shape, gate)| shape == sampler.shape && dialect.has(gate))?;
        let suffix = match self.form {
            LookupForm::Implicit => "",
            LookupForm::Lod => "Lod",
            LookupForm::Grad | LookupForm::Fetch | LookupForm::Size => return None,
        };
        let (prefix, projection) =
            (if sampler.shadow { "shadow" } else { "texture" }, if self.is_projective { "Proj" } else { "" });
        (self.takes(sampler) && !self.has_offset).then(|| format!("{prefix}{stem}{projection}{suffix}"))
    }

    /// What GLSL ES 3.00 has in place of a name of GLSL ES 1.00.
    pub fn new_name(name: &str) -> Option<String> {
        let rest = ["texture2D", "texture3D", "textureCube"].iter().find_map(|stem| name.strip_prefix(stem))?;
        let rest = rest.strip_suffix("EXT").unwrap_or(rest);
        matches!(rest.strip_prefix("Proj").unwrap_or(rest), "" | "Lod" | "Grad").then(|| format!("texture{rest}"))
    }

    pub fn has_old_name(&self) -> bool {
        self.only.is_some()
    }

    fn takes(&self, sampler: SamplerType) -> bool {
        let SamplerType { shape, shadow, .. } = sampler;
        let has_form = match self.form {
            LookupForm::Size => true,
            LookupForm::Fetch => !shadow && !shape.is_cube(),
            LookupForm::Implicit => shape.is_filtered(),
            LookupForm::Lod => shape.has_mipmaps() && !(shadow && (shape.is_cube() || shape == SamplerDim::D2Array)),
            LookupForm::Grad => shape.is_filtered() && !(shadow && shape == SamplerDim::CubeArray),
        };
        has_form
            && self.only.is_none_or(|only| only == sampler)
            && !(self.is_projective && (shape.is_cube() || shape.is_array()))
            && (!self.has_offset || shape.is_filtered() && !shape.is_cube())
    }

    fn coordinate_sizes(&self, SamplerType { shape, shadow, .. }: SamplerType) -> Vec<u8> {
        match (self.is_projective, shadow) {
            (true, false) if shape != SamplerDim::D3 => vec![shape.axes() + 1, 4],
            (true, _) => vec![4],
            (false, true) => vec![(shape.coordinates() + 1).clamp(3, 4)],
            (false, false) => vec![shape.coordinates()],
        }
    }

    /// Which argument is the offset, if there is one.
    pub fn offset_argument(&self, shape: SamplerDim) -> Option<usize> {
        self.has_offset.then_some(match self.form {
            LookupForm::Grad => 4,
            LookupForm::Lod | LookupForm::Fetch if shape.has_mipmaps() => 3,
            _ => 2,
        })
    }
}
