//! One internal format, and what follows from its row in the table.

use super::Compression;
use crate::{Api, Apis, gl};
use std::fmt;
use tepui_texel::{Channel, Channels, ColorSpace, Format, NumericType, PixelFormat};

/// A sized or compressed internal format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InternalFormat {
    pub gl: u32,
    /// The base internal format.
    pub base: Channels,
    pub storage: Format,
    pub space: ColorSpace,
    pub compression: Option<Compression>,
    /// Where a texture may ask for it by name.
    pub texture: Apis,
    /// Where it can be rendered to.
    pub render: Apis,
    /// Whether buffer textures and buffer clears take it.
    pub in_buffers: bool,
}

impl InternalFormat {
    /// What its texels are, for messages.
    pub fn contents(&self) -> &'static str {
        match self.base {
            Channels::Depth => "depth",
            Channels::Stencil => "stencil",
            Channels::DepthStencil => "depth and stencil",
            _ if self.is_integer_color() => "integer colours",
            _ => "colours that are no integers",
        }
    }

    /// Whether it is stored as blocks, which a paletted format is not.
    pub fn is_compressed(&self) -> bool {
        self.storage.is_compressed()
    }

    pub fn is_paletted(&self) -> bool {
        matches!(self.compression, Some(Compression::Paletted { .. }))
    }

    /// Whether uncompressed pixels may go in: by an upload, by a copy or as generated mipmaps.
    pub fn takes_pixels(&self, api: Api) -> bool {
        let has_encoder = matches!(self.storage, Format::Block(blocks) if blocks.encoded_from().is_some());
        self.compression.is_none_or(|family| has_encoder && api.is(family.rules().encodes))
    }

    /// Whether `GL_COMPRESSED_TEXTURE_FORMATS` has it.
    pub fn is_listed(&self, api: Api) -> bool {
        // Their extensions keep these out of desktop GL's list.
        let special_s3tc = self.compression == Some(Compression::S3tc)
            && (self.space == ColorSpace::Srgb || self.gl == gl::COMPRESSED_RGBA_S3TC_DXT1_EXT);
        let listed = self.compression.is_some_and(|family| api.is(family.rules().listed));
        api.is(self.texture) && listed && (api.is_es() || !special_s3tc)
    }

    /// The stored texel, or what a block decodes to.
    pub fn texel(&self) -> PixelFormat {
        match self.storage {
            Format::Plain(format) => format,
            Format::Block(format) => format.texel(format.decoded()),
        }
    }

    /// The kind of the colour channels, or else of depth, or else of stencil.
    pub fn kind(&self) -> NumericType {
        use tepui_texel::BlockFormat::Astc;
        match self.storage {
            // The extension calls ASTC normalized, though HDR blocks decode beyond one.
            Format::Block(Astc { .. }) => NumericType::Unorm,
            _ => self.texel().kind(),
        }
    }

    pub fn has(&self, channel: Channel) -> bool {
        self.base.list().contains(&channel)
    }

    pub fn is_color(&self) -> bool {
        !self.has(Channel::Depth) && !self.has(Channel::Stencil)
    }

    pub fn is_integer_color(&self) -> bool {
        self.is_color() && self.kind().is_integer()
    }

    /// A channel's size. For a compressed format it is that of an uncompressed one of like quality.
    pub fn bits(&self, channel: Channel) -> u32 {
        use tepui_texel::BlockFormat::*;
        match self.storage {
            _ if !self.has(channel) => 0,
            Format::Plain(format) => format.bits(channel),
            Format::Block(Bc1 { .. } | Etc2PunchThrough) if channel == Channel::Alpha => 1,
            Format::Block(Bc2) if channel == Channel::Alpha => 4,
            Format::Block(Bc1 { .. } | Bc2 | Bc3) if channel == Channel::Green => 6,
            Format::Block(Bc1 { .. } | Bc2 | Bc3) if channel != Channel::Alpha => 5,
            Format::Block(EacR11 { .. } | EacRg11 { .. }) => 11,
            Format::Block(Bc6h { .. }) => 16,
            Format::Block(_) => 8,
        }
    }

    pub fn shared_exponent_bits(&self) -> u32 {
        if self.gl == gl::RGB9_E5 { 5 } else { 0 }
    }

    /// A channel's size in a framebuffer, where luminance and intensity count as the channels that they store.
    pub fn framebuffer_bits(&self, channel: Channel) -> u32 {
        let stand_in = match channel {
            Channel::Red => self.bits(Channel::Luminance).max(self.bits(Channel::Intensity)),
            _ => 0,
        };
        self.bits(channel).max(stand_in)
    }

    /// A channel's type, as `GL_TEXTURE_RED_TYPE` gives it.
    pub fn component_type(&self, channel: Channel) -> u32 {
        match self.kind() {
            _ if !self.has(channel) => gl::NONE,
            _ if channel == Channel::Stencil => gl::UNSIGNED_INT,
            NumericType::Unorm => gl::UNSIGNED_NORMALIZED,
            NumericType::Snorm => gl::SIGNED_NORMALIZED,
            NumericType::Uint => gl::UNSIGNED_INT,
            NumericType::Sint => gl::INT,
            NumericType::Float => gl::FLOAT,
        }
    }
}

impl fmt::Display for InternalFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        gl::EnumName(self.gl).fmt(f)
    }
}
