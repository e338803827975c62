//! From the internal format that a call asks for to the one that is stored.

use super::{ClientFormat, Components, DataType, InternalFormat};
use crate::{Api, Apis, GlEnum, Result, bail, gl};
use tepui_texel::{BlockFormat, Channels, Encoding, Format};

/// Desktop GL's unsized formats, and the sized one that each gets.
const UNSIZED: &[(u32, u32, Apis)] = &[
    (gl::RED, gl::R8, Apis::DESKTOP),
    (gl::RG, gl::RG8, Apis::DESKTOP),
    (gl::RGB, gl::RGB8, Apis::DESKTOP),
    (gl::RGBA, gl::RGBA8, Apis::DESKTOP),
    (gl::SRGB, gl::SRGB8, Apis::DESKTOP),
    (gl::SRGB_ALPHA, gl::SRGB8_ALPHA8, Apis::DESKTOP),
    (gl::DEPTH_COMPONENT, gl::DEPTH_COMPONENT24, Apis::DESKTOP),
    (gl::DEPTH_STENCIL, gl::DEPTH24_STENCIL8, Apis::DESKTOP),
    (gl::STENCIL_INDEX, gl::STENCIL_INDEX8, Apis::DESKTOP),
    (gl::RED_SNORM, gl::R8_SNORM, Apis::DESKTOP),
    (gl::RG_SNORM, gl::RG8_SNORM, Apis::DESKTOP),
    (gl::RGB_SNORM, gl::RGB8_SNORM, Apis::DESKTOP),
    (gl::RGBA_SNORM, gl::RGBA8_SNORM, Apis::DESKTOP),
    (gl::ALPHA, gl::ALPHA8, Apis::COMPAT),
    (gl::LUMINANCE, gl::LUMINANCE8, Apis::COMPAT),
    (gl::LUMINANCE_ALPHA, gl::LUMINANCE8_ALPHA8, Apis::COMPAT),
    (gl::INTENSITY, gl::INTENSITY8, Apis::COMPAT),
    (gl::SLUMINANCE, gl::SLUMINANCE8, Apis::COMPAT),
    (gl::SLUMINANCE_ALPHA, gl::SLUMINANCE8_ALPHA8, Apis::COMPAT),
    (gl::ALPHA_SNORM, gl::ALPHA8_SNORM, Apis::COMPAT),
    (gl::LUMINANCE_SNORM, gl::LUMINANCE8_SNORM, Apis::COMPAT),
    (gl::LUMINANCE_ALPHA_SNORM, gl::LUMINANCE8_ALPHA8_SNORM, Apis::COMPAT),
    (gl::INTENSITY_SNORM, gl::INTENSITY8_SNORM, Apis::COMPAT),
    (1, gl::LUMINANCE8, Apis::COMPAT),
    (2, gl::LUMINANCE8_ALPHA8, Apis::COMPAT),
    (3, gl::RGB8, Apis::COMPAT),
    (4, gl::RGBA8, Apis::COMPAT),
];

/// The generic compressed formats, the specific one that each gets, and the unsized one where it gets none.
const GENERIC: &[(u32, Option<u32>, u32)] = &[
    (gl::COMPRESSED_RED, Some(gl::COMPRESSED_RED_RGTC1), gl::RED),
    (gl::COMPRESSED_RG, Some(gl::COMPRESSED_RG_RGTC2), gl::RG),
    (gl::COMPRESSED_RGB, Some(gl::COMPRESSED_RGB_S3TC_DXT1_EXT), gl::RGB),
    (gl::COMPRESSED_RGBA, Some(gl::COMPRESSED_RGBA_S3TC_DXT5_EXT), gl::RGBA),
    (gl::COMPRESSED_SRGB, Some(gl::COMPRESSED_SRGB_S3TC_DXT1_EXT), gl::SRGB),
    (gl::COMPRESSED_SRGB_ALPHA, Some(gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT), gl::SRGB_ALPHA),
    (gl::COMPRESSED_ALPHA, None, gl::ALPHA),
    (gl::COMPRESSED_LUMINANCE, None, gl::LUMINANCE),
    (gl::COMPRESSED_LUMINANCE_ALPHA, None, gl::LUMINANCE_ALPHA),
    (gl::COMPRESSED_INTENSITY, None, gl::INTENSITY),
    (gl::COMPRESSED_SLUMINANCE, None, gl::SLUMINANCE),
    (gl::COMPRESSED_SLUMINANCE_ALPHA, None, gl::SLUMINANCE_ALPHA),
];

/// In ES the type decides the size of an unsized format (ES 3.0 table 3.12, and the extensions).
const ES_UNSIZED: &[(Components, &[(DataType, u32)])] = {
    use DataType::*;
    &[
        (
            Components::Rgba,
            &[
                (U8, gl::RGBA8),
                (P4444, gl::RGBA4),
                (P5551, gl::RGB5_A1),
                (P2101010Rev, gl::RGB10_A2),
                (HalfOes, gl::RGBA16F),
                (Float, gl::RGBA32F),
            ],
        ),
        (
            Components::Rgb,
            &[(U8, gl::RGB8), (P565, gl::RGB565), (P2101010Rev, gl::RGB10), (HalfOes, gl::RGB16F), (Float, gl::RGB32F)],
        ),
        (Components::Rg, &[(U8, gl::RG8), (HalfOes, gl::RG16F), (Float, gl::RG32F)]),
        (Components::Red, &[(U8, gl::R8), (HalfOes, gl::R16F), (Float, gl::R32F)]),
        (Components::Bgra, &[(U8, gl::BGRA8_EXT)]),
        (Components::Alpha, &[(U8, gl::ALPHA8), (HalfOes, gl::ALPHA16F_ARB), (Float, gl::ALPHA32F_ARB)]),
        (
            Components::Luminance,
            &[(U8, gl::LUMINANCE8), (HalfOes, gl::LUMINANCE16F_ARB), (Float, gl::LUMINANCE32F_ARB)],
        ),
        (
            Components::LuminanceAlpha,
            &[(U8, gl::LUMINANCE8_ALPHA8), (HalfOes, gl::LUMINANCE_ALPHA16F_ARB), (Float, gl::LUMINANCE_ALPHA32F_ARB)],
        ),
        (Components::Depth, &[(U16, gl::DEPTH_COMPONENT16), (U32, gl::DEPTH_COMPONENT24)]),
        (Components::DepthStencil, &[(Depth24Stencil8, gl::DEPTH24_STENCIL8)]),
    ]
};

/// The stored format, and the name that queries give for it.
#[derive(Clone, Copy)]
pub struct Choice {
    pub format: &'static InternalFormat,
    pub reported: u32,
}

/// Whether an image has the shape for the block formats that a generic one may get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Compressible {
    Yes,
    No,
}

impl Choice {
    /// A sized or specific compressed format that textures may ask for.
    #[inline]
    pub fn sized(api: Api, requested: u32) -> Option<Self> {
        let format = InternalFormat::find(requested).filter(|format| api.is(format.texture))?;
        Some(Self { format, reported: requested })
    }

    fn desktop_unsized(api: Api, requested: u32) -> Option<Self> {
        let (_, sized, _) = UNSIZED.iter().find(|(name, _, apis)| *name == requested && api.is(*apis))?;
        Some(Self { format: InternalFormat::find(*sized)?, reported: requested })
    }

    /// Any format but ES's unsized ones.
    pub fn for_texture(api: Api, requested: u32, compressible: Compressible) -> Option<Self> {
        match GENERIC.iter().find(|(name, ..)| *name == requested).filter(|_| !api.is_es()) {
            Some((_, Some(specific), _)) if compressible == Compressible::Yes => Self::sized(api, *specific),
            // Section 8.5: the base format takes its place.
            Some((.., unsized_name)) => Self::desktop_unsized(api, *unsized_name).map(|choice| {
                let base = Components::ALL.iter().find(|components| components.channels() == choice.format.base);
                Self { reported: base.map_or(choice.reported, |base| base.to_gl()), ..choice }
            }),
            None => Self::sized(api, requested).or_else(|| Self::desktop_unsized(api, requested)),
        }
    }

    /// The choice of `glTexStorage`. In ES, EXT_texture_storage also names each format that an unsized one can get.
    pub fn for_storage(api: Api, requested: u32) -> Option<Self> {
        let es_choice = || {
            let wanted = if requested == gl::DEPTH_COMPONENT32 { gl::DEPTH_COMPONENT24 } else { requested };
            let (components, _) = ES_UNSIZED.iter().find(|(_, types)| types.iter().any(|(_, it)| *it == wanted))?;
            Some(Self { format: InternalFormat::find(wanted)?, reported: components.to_gl() })
        };
        let choice = Self::sized(api, requested).filter(|choice| !choice.format.is_paletted());
        choice.or_else(|| Self::es_bgra(api, requested)).or_else(|| es_choice().filter(|_| api.is_es()))
    }

    /// EXT_texture_format_BGRA8888 counts `GL_BGRA_EXT` among the sized formats too.
    fn es_bgra(api: Api, requested: u32) -> Option<Self> {
        Self::es_unsized(requested, DataType::U8).filter(|_| api.is_es() && requested == gl::BGRA)
    }

    /// A format that can be rendered to.
    pub fn for_rendering(api: Api, requested: u32) -> Option<Self> {
        const COMPONENT_COUNTS: std::ops::RangeInclusive<u32> = 1..=4;
        let sized = InternalFormat::find(requested).map(|format| Self { format, reported: requested });
        let choice =
            sized.or_else(|| Self::desktop_unsized(api, requested)).or_else(|| Self::es_bgra(api, requested))?;
        (api.is(choice.format.render) && !COMPONENT_COUNTS.contains(&requested)).then_some(choice)
    }

    /// One of ES's unsized formats, under `data_type` if it has that one.
    pub fn es_unsized(requested: u32, data_type: DataType) -> Option<Self> {
        let (_, sized) = es_types(requested)?.iter().find(|(candidate, _)| *candidate == data_type)?;
        Some(Self { format: InternalFormat::find(*sized)?, reported: requested })
    }

    /// The choice of `glTexImage`.
    pub fn for_upload(api: Api, requested: u32, client: ClientFormat, compressible: Compressible) -> Result<Self> {
        let es_choice = || Self::es_unsized(requested, client.data_type).filter(|_| api.is_es());
        match Self::for_texture(api, requested, compressible).or_else(es_choice) {
            Some(choice) => check_upload(api, choice.format, choice.reported, client).map(|()| choice),
            None if api.is_es() && es_types(requested).is_some() => Err(es_mismatch(requested, client)),
            None => {
                bail!(
                    InvalidValue,
                    "internalformat is {}, which is no texture format of {api}",
                    gl::EnumName(requested)
                )
            }
        }
    }
}

impl InternalFormat {
    /// Whether ES can only sample an image of this format that was asked for as `requested`. The types that its
    /// extensions add to `GL_RGB` and `GL_RGBA` give no colour-renderable format, but for half floats, which in ES 2.0
    /// need alpha.
    pub fn is_only_sampled_as(&self, api: Api, requested: u32) -> bool {
        let from_extension = matches!(self.gl, gl::RGB10_A2 | gl::RGBA32F) || self.gl == gl::RGB16F && api == Api::Es2;
        api.is_es() && requested != self.gl && from_extension
    }
}

pub fn is_generic_compressed(name: u32) -> bool {
    GENERIC.iter().any(|(generic, ..)| *generic == name)
}

fn es_types(unsized_name: u32) -> Option<&'static [(DataType, u32)]> {
    ES_UNSIZED.iter().find(|(components, _)| components.to_gl() == unsized_name).map(|(_, types)| *types)
}

/// Whether the client's pixels may go into an image of `format`, which was asked for as `requested`.
pub fn check_upload(api: Api, format: &InternalFormat, requested: u32, client: ClientFormat) -> Result<()> {
    // Storage of an unsized kind is also filled with ES 3.0's name for half floats.
    let is_as_stored = format.compression.is_none() && client.pixel == format.texel();
    if api.is_es() && !is_as_stored && !es_accepts(requested, client) {
        return Err(es_mismatch(requested, client));
    }
    client.check_upload_to(format)
}

/// ES converts little: a sized format takes its own layout and a few wider types (ES 3.0 tables 3.2 and 3.3).
fn es_accepts(requested: u32, client: ClientFormat) -> bool {
    use DataType::*;
    let Some(format) = InternalFormat::find(requested) else {
        return client.components.to_gl() == requested && Choice::es_unsized(requested, client.data_type).is_some();
    };
    let stored = match format.storage {
        _ if !format.takes_pixels(Api::Es3) => return false,
        Format::Plain(stored) => stored,
        Format::Block(blocks) => return es_compresses(blocks, client),
    };
    let wider: &[DataType] = match (requested, stored.encoding) {
        (gl::RGB5_A1, _) => &[U8, P2101010Rev],
        (gl::RGBA4 | gl::RGB565, _) => &[U8],
        (gl::DEPTH_COMPONENT16 | gl::DEPTH_COMPONENT24, _) => &[U32],
        (_, Encoding::Half) => &[Float],
        (_, Encoding::Float11_11_10 | Encoding::SharedExponent) => &[Half, Float],
        _ if stored.channels == Channels::Stencil => &[U8],
        _ => &[],
    };
    client.pixel == stored || (client.pixel.channels == stored.channels && wider.contains(&client.data_type))
}

/// The pairs that the S3TC, RGTC and BPTC extensions list for compression on upload.
fn es_compresses(blocks: BlockFormat, client: ClientFormat) -> bool {
    use {BlockFormat::*, Components::*};
    let byte = |signed| if signed { DataType::I8 } else { DataType::U8 };
    let pair = (client.components, client.data_type);
    match blocks {
        Bc1 { .. } | Bc2 | Bc3 => matches!(client.components, Rgb | Rgba),
        Bc4 { signed } => pair == (Red, byte(signed)),
        Bc5 { signed } => pair == (Rg, byte(signed)),
        Bc6h { .. } => pair == (Rgb, DataType::Float),
        Bc7 => pair == (Rgba, DataType::U8),
        _ => false,
    }
}

#[cold]
fn es_mismatch(requested: u32, client: ClientFormat) -> crate::Error {
    let pairs =
        Components::ALL.iter().flat_map(|&c| DataType::ALL.iter().map(move |&t| ClientFormat::new(Api::Es3, c, t)));
    let legal: Vec<_> = pairs.flatten().filter(|pair| es_accepts(requested, *pair)).collect();
    let advice = match legal.first() {
        None => "it takes only compressed data".to_owned(),
        Some(first) => {
            let alike = legal.iter().filter(|pair| pair.components == first.components);
            let types: Vec<_> = alike.map(|pair| pair.data_type.to_string()).collect();
            format!("it takes {} with {}", first.components, types.join(" or "))
        }
    };
    crate::gl_error!(InvalidOperation, "in ES, {} does not take {client}; {advice}", gl::EnumName(requested))
}
