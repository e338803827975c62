//! Sampler state, which textures and sampler objects both have: filters, wrap modes, comparison and the rest.

use super::TextureTarget;
use crate::enums::Comparison;
use crate::format::InternalFormat;
use crate::object::ObjectKind;
use crate::output::ClearColor;
use crate::{Api, Parameter, Result, StateValue, ensure, enums, gl, gl_enum, limits};
use tepui_texel::ColorSpace;

gl_enum! {
    pub enum Filter {
        Nearest = NEAREST,
        Linear = LINEAR,
    }
}

gl_enum! {
    pub enum MinFilter {
        Nearest = NEAREST,
        Linear = LINEAR,
        NearestMipmapNearest = NEAREST_MIPMAP_NEAREST,
        LinearMipmapNearest = LINEAR_MIPMAP_NEAREST,
        NearestMipmapLinear = NEAREST_MIPMAP_LINEAR,
        LinearMipmapLinear = LINEAR_MIPMAP_LINEAR,
    }
}

impl MinFilter {
    pub fn uses_mipmaps(self) -> bool {
        !matches!(self, Self::Nearest | Self::Linear)
    }
}

gl_enum! {
    pub enum Wrap {
        Repeat = REPEAT,
        MirroredRepeat = MIRRORED_REPEAT,
        ClampToEdge = CLAMP_TO_EDGE,
        ClampToBorder = CLAMP_TO_BORDER in DESKTOP_ES3,
        Clamp = CLAMP in COMPAT,
        MirrorClampToEdge = MIRROR_CLAMP_TO_EDGE in DESKTOP,
        MirrorClampToBorder = MIRROR_CLAMP_TO_BORDER_EXT in DESKTOP,
        MirrorClamp = MIRROR_CLAMP_EXT in DESKTOP,
    }
}

impl Wrap {
    /// Whether a rectangle texture can have it.
    pub(super) fn only_clamps(self) -> bool {
        matches!(self, Self::Clamp | Self::ClampToEdge | Self::ClampToBorder)
    }
}

gl_enum! {
    pub enum CompareMode {
        None = NONE,
        Reference = COMPARE_REF_TO_TEXTURE,
    }
}

gl_enum! {
    pub enum SrgbDecode {
        Decode = DECODE_EXT,
        Skip = SKIP_DECODE_EXT,
    }
}

gl_enum! {
    pub enum SamplerParameter {
        MinFilter = TEXTURE_MIN_FILTER,
        MagFilter = TEXTURE_MAG_FILTER,
        WrapS = TEXTURE_WRAP_S,
        WrapT = TEXTURE_WRAP_T,
        WrapR = TEXTURE_WRAP_R,
        MinLod = TEXTURE_MIN_LOD in DESKTOP_ES3,
        MaxLod = TEXTURE_MAX_LOD in DESKTOP_ES3,
        LodBias = TEXTURE_LOD_BIAS in DESKTOP,
        CompareMode = TEXTURE_COMPARE_MODE in DESKTOP_ES3,
        CompareFunction = TEXTURE_COMPARE_FUNC in DESKTOP_ES3,
        BorderColor = TEXTURE_BORDER_COLOR in DESKTOP_ES3,
        Anisotropy = TEXTURE_MAX_ANISOTROPY,
        SrgbDecode = TEXTURE_SRGB_DECODE_EXT,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerState {
    pub min_filter: MinFilter,
    pub mag_filter: Filter,
    /// S, T and R.
    pub wrap: [Wrap; 3],
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub compare_mode: CompareMode,
    pub compare_function: Comparison,
    pub border_color: ClearColor,
    pub anisotropy: f32,
    pub srgb_decode: SrgbDecode,
}

/// A sampler object.
pub type SamplerObject = SamplerState;

impl ObjectKind for SamplerObject {
    const NOUN: &'static str = "sampler";
}

impl Default for SamplerState {
    fn default() -> Self {
        Self {
            min_filter: MinFilter::NearestMipmapLinear,
            mag_filter: Filter::Linear,
            wrap: [Wrap::Repeat; 3],
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            compare_mode: CompareMode::None,
            compare_function: Comparison::LessOrEqual,
            border_color: ClearColor::Float([0.0; 4]),
            anisotropy: 1.0,
            srgb_decode: SrgbDecode::Decode,
        }
    }
}

/// How many values a texture or sampler parameter has.
pub fn parameter_length(pname: u32) -> usize {
    if matches!(pname, gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_SWIZZLE_RGBA) { 4 } else { 1 }
}

pub(super) fn check_length(pname: u32, values: Parameter) -> Result<()> {
    let name = gl::EnumName(pname);
    ensure!(values.count() == parameter_length(pname), InvalidEnum, "{name} has 4 values; use the call that ends in v");
    Ok(())
}

/// Whether a query returns the border colour converted, or as the `Iiv` calls do with its own bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BorderAs {
    Color,
    SignedBits,
    UnsignedBits,
}

impl SamplerState {
    pub(super) fn for_target(target: TextureTarget) -> Self {
        match target {
            TextureTarget::Rectangle => {
                Self { min_filter: MinFilter::Linear, wrap: [Wrap::ClampToEdge; 3], ..Self::default() }
            }
            _ if target.is_multisample() => Self {
                min_filter: MinFilter::Nearest,
                mag_filter: Filter::Nearest,
                ..Self::for_target(TextureTarget::Rectangle)
            },
            _ => Self::default(),
        }
    }

    pub fn compares(&self) -> bool {
        self.compare_mode == CompareMode::Reference
    }

    /// How lookups and mipmap generation take texels of this format (EXT_texture_sRGB_decode).
    pub fn space_of(&self, format: &InternalFormat) -> ColorSpace {
        if self.srgb_decode == SrgbDecode::Decode { format.space } else { ColorSpace::Linear }
    }

    pub fn set(&mut self, api: Api, pname: u32, values: Parameter) -> Result<()> {
        use SamplerParameter as P;
        let name = api.parse("pname", pname)?;
        check_length(pname, values)?;
        let value = values.enumerant();
        match name {
            P::MinFilter => self.min_filter = api.parse("the filter", value)?,
            P::MagFilter => self.mag_filter = api.parse("the filter", value)?,
            P::WrapS | P::WrapT | P::WrapR => {
                self.wrap[name as usize - P::WrapS as usize] = api.parse("the wrap mode", value)?
            }
            P::MinLod => self.min_lod = values.float(),
            P::MaxLod => self.max_lod = values.float(),
            P::LodBias => self.lod_bias = values.float(),
            P::CompareMode => self.compare_mode = api.parse("the mode", value)?,
            P::CompareFunction => self.compare_function = api.parse("the function", value)?,
            P::SrgbDecode => self.srgb_decode = api.parse("the mode", value)?,
            P::BorderColor => {
                self.border_color = match values {
                    Parameter::Unconverted(_) => ClearColor::Int([0, 1, 2, 3].map(|index| values.integer_at(index))),
                    _ => ClearColor::Float([0, 1, 2, 3].map(|index| values.normalized_at(index))),
                }
            }
            P::Anisotropy => {
                ensure!(
                    values.float() >= 1.0,
                    InvalidValue,
                    "the anisotropy is {}, but must be at least 1",
                    values.float()
                );
                self.anisotropy = values.float().min(limits::ANISOTROPY);
            }
        }
        Ok(())
    }

    pub fn get(&self, api: Api, pname: u32, border: BorderAs) -> Result<StateValue> {
        use SamplerParameter as P;
        let name = api.parse("pname", pname).map_err(|_| enums::unknown("pname", pname))?;
        Ok(match name {
            P::MinFilter => self.min_filter.into(),
            P::MagFilter => self.mag_filter.into(),
            P::WrapS | P::WrapT | P::WrapR => self.wrap[name as usize - P::WrapS as usize].into(),
            P::MinLod => self.min_lod.into(),
            P::MaxLod => self.max_lod.into(),
            P::LodBias => self.lod_bias.into(),
            P::CompareMode => self.compare_mode.into(),
            P::CompareFunction => self.compare_function.into(),
            P::SrgbDecode => self.srgb_decode.into(),
            P::Anisotropy => self.anisotropy.into(),
            P::BorderColor => match border {
                BorderAs::Color => StateValue::normalized(&self.border_color.to_floats()),
                BorderAs::SignedBits => self.border_color.to_bits().map(u32::cast_signed).into(),
                BorderAs::UnsignedBits => self.border_color.to_bits().into(),
            },
        })
    }
}
