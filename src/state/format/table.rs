//! One row for each sized or compressed internal format. Sizes, queries and rules follow from it.

use super::Compression::{self, Atc, Bptc, Etc1, Etc2, Latc, Paletted, Pvrtc, Rgtc, S3, S3tc, ThreeDc};
use super::InternalFormat;
use crate::{Apis, gl};
use tepui_texel::BlockFormat::{self, *};
use tepui_texel::Channels::{self, *};
use tepui_texel::Encoding::{self, *};
use tepui_texel::Packing::*;
use tepui_texel::block::AstcProfile;
use tepui_texel::block::PvrtcRate::{self, Bpp2, Bpp4};
use tepui_texel::{ColorSpace, Format, PixelFormat};

const ALL: Apis = Apis::ALL;
const COMPAT: Apis = Apis::COMPAT;
const DESKTOP: Apis = Apis::DESKTOP;
const DESKTOP_ES3: Apis = Apis::DESKTOP_ES3;
const ES: Apis = Apis::ES;

const fn row(gl: u32, base: Channels, storage: Format) -> InternalFormat {
    let none = Apis::empty();
    let (space, compression) = (ColorSpace::Linear, None);
    InternalFormat { gl, base, storage, space, compression, texture: none, render: none, in_buffers: false }
}

pub(super) const fn plain(gl: u32, channels: Channels, encoding: Encoding) -> InternalFormat {
    let base = match channels {
        Rgbx | Bgrx | Xrgb | Bgr => Rgb,
        Bgra | Abgr | Argb => Rgba,
        _ => channels,
    };
    row(gl, base, Format::Plain(PixelFormat::new(channels, encoding)))
}

const fn block(gl: u32, family: Compression, base: Channels, format: BlockFormat) -> InternalFormat {
    InternalFormat { compression: Some(family), ..row(gl, base, Format::Block(format)) }
}

const fn paletted(gl: u32, index_bits: u8, channels: Channels, encoding: Encoding) -> InternalFormat {
    InternalFormat { compression: Some(Paletted { index_bits }), ..plain(gl, channels, encoding) }.texture(ES)
}

const fn astc(gl: u32, footprint: [u8; 3]) -> InternalFormat {
    block(gl, Compression::Astc, Rgba, Astc { footprint, profile: AstcProfile::Linear }).texture(ALL)
}

const fn pvrtc1(gl: u32, base: Channels, rate: PvrtcRate) -> InternalFormat {
    block(gl, Pvrtc, base, Pvrtc1 { rate, alpha: matches!(base, Rgba) }).texture(ES)
}

impl InternalFormat {
    const fn texture(self, texture: Apis) -> Self {
        Self { texture, ..self }
    }

    pub(super) const fn render(self, render: Apis) -> Self {
        Self { render, ..self }
    }

    const fn in_buffers(self) -> Self {
        Self { in_buffers: true, ..self }
    }

    const fn srgb(mut self) -> Self {
        if let Format::Block(Astc { profile, .. }) = &mut self.storage {
            *profile = AstcProfile::Srgb;
        }
        Self { space: ColorSpace::Srgb, ..self }
    }
}

pub static FORMATS: &[InternalFormat] = &[
    // Normalized colour (GL 4.6 table 8.12, ES 3.0 table 3.13).
    plain(gl::R8, Red, Unorm8).texture(ALL).render(ALL).in_buffers(),
    plain(gl::RG8, Rg, Unorm8).texture(ALL).render(ALL).in_buffers(),
    plain(gl::RGB8, Rgb, Unorm8).texture(DESKTOP_ES3).render(ALL),
    plain(gl::RGBA8, Rgba, Unorm8).texture(DESKTOP_ES3).render(ALL).in_buffers(),
    plain(gl::R8_SNORM, Red, Snorm8).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RG8_SNORM, Rg, Snorm8).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RGB8_SNORM, Rgb, Snorm8).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA8_SNORM, Rgba, Snorm8).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::R16, Red, Unorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG16, Rg, Unorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB16, Rgb, Unorm16).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA16, Rgba, Unorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R16_SNORM, Red, Snorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RG16_SNORM, Rg, Snorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RGB16_SNORM, Rgb, Snorm16).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA16_SNORM, Rgba, Snorm16).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::SR8_EXT, Red, Unorm8).texture(DESKTOP_ES3).srgb(),
    plain(gl::SRG8_EXT, Rg, Unorm8).texture(DESKTOP_ES3).srgb(),
    plain(gl::SRGB8, Rgb, Unorm8).texture(DESKTOP_ES3).render(DESKTOP).srgb(),
    plain(gl::SRGB8_ALPHA8, Rgba, Unorm8).texture(DESKTOP_ES3).render(DESKTOP_ES3).srgb(),
    plain(gl::BGRA8_EXT, Bgra, Unorm8).texture(ES).render(ES),
    plain(gl::R3_G3_B2, Rgb, PackedUnorm(P332)).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGB2_EXT, Rgb, PackedUnorm(P332)).texture(COMPAT).render(COMPAT),
    plain(gl::RGB4, Rgbx, PackedUnorm(P4444)).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGB5, Rgbx, PackedUnorm(P5551)).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGB565, Rgb, PackedUnorm(P565)).texture(DESKTOP_ES3).render(ALL),
    plain(gl::RGB10, Rgbx, PackedUnorm(P2101010Rev)).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGB12, Rgb, Unorm16).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGBA2, Rgba, PackedUnorm(P4444)).texture(DESKTOP).render(DESKTOP),
    plain(gl::RGBA4, Rgba, PackedUnorm(P4444)).texture(DESKTOP_ES3).render(ALL),
    plain(gl::RGB5_A1, Rgba, PackedUnorm(P5551)).texture(DESKTOP_ES3).render(ALL),
    plain(gl::RGB10_A2, Rgba, PackedUnorm(P2101010Rev)).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RGBA12, Rgba, Unorm16).texture(DESKTOP).render(DESKTOP),
    // Floating point.
    plain(gl::R16F, Red, Half).texture(DESKTOP_ES3).render(ALL).in_buffers(),
    plain(gl::RG16F, Rg, Half).texture(DESKTOP_ES3).render(ALL).in_buffers(),
    plain(gl::RGB16F, Rgb, Half).texture(DESKTOP_ES3).render(ALL),
    plain(gl::RGBA16F, Rgba, Half).texture(DESKTOP_ES3).render(ALL).in_buffers(),
    plain(gl::R32F, Red, Float).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG32F, Rg, Float).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB32F, Rgb, Float).texture(DESKTOP_ES3).render(DESKTOP).in_buffers(),
    plain(gl::RGBA32F, Rgba, Float).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R11F_G11F_B10F, Rgb, Float11_11_10).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::RGB9_E5, Rgb, SharedExponent).texture(DESKTOP_ES3).render(DESKTOP),
    // Integers.
    plain(gl::R8I, Red, Sint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG8I, Rg, Sint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB8I, Rgb, Sint8).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA8I, Rgba, Sint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R8UI, Red, Uint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG8UI, Rg, Uint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB8UI, Rgb, Uint8).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA8UI, Rgba, Uint8).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R16I, Red, Sint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG16I, Rg, Sint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB16I, Rgb, Sint16).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA16I, Rgba, Sint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R16UI, Red, Uint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG16UI, Rg, Uint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB16UI, Rgb, Uint16).texture(DESKTOP_ES3).render(DESKTOP),
    plain(gl::RGBA16UI, Rgba, Uint16).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R32I, Red, Sint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG32I, Rg, Sint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB32I, Rgb, Sint32).texture(DESKTOP_ES3).render(DESKTOP).in_buffers(),
    plain(gl::RGBA32I, Rgba, Sint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::R32UI, Red, Uint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RG32UI, Rg, Uint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB32UI, Rgb, Uint32).texture(DESKTOP_ES3).render(DESKTOP).in_buffers(),
    plain(gl::RGBA32UI, Rgba, Uint32).texture(DESKTOP_ES3).render(DESKTOP_ES3).in_buffers(),
    plain(gl::RGB10_A2UI, Rgba, PackedUint(P2101010Rev)).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    // Depth and stencil (GL 4.6 table 8.13).
    plain(gl::DEPTH_COMPONENT16, Depth, Unorm16).texture(DESKTOP_ES3).render(ALL),
    plain(gl::DEPTH_COMPONENT24, Depth, Unorm24_8).texture(DESKTOP_ES3).render(ALL),
    plain(gl::DEPTH_COMPONENT32, Depth, Unorm32).texture(DESKTOP).render(DESKTOP),
    plain(gl::DEPTH_COMPONENT32F, Depth, Float).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::DEPTH24_STENCIL8, DepthStencil, Unorm24_8).texture(DESKTOP_ES3).render(ALL),
    plain(gl::DEPTH32F_STENCIL8, DepthStencil, Float32_8).texture(DESKTOP_ES3).render(DESKTOP_ES3),
    plain(gl::STENCIL_INDEX1, Stencil, Uint8).texture(DESKTOP).render(DESKTOP),
    plain(gl::STENCIL_INDEX4, Stencil, Uint8).texture(DESKTOP).render(DESKTOP),
    plain(gl::STENCIL_INDEX8, Stencil, Uint8).texture(DESKTOP_ES3).render(ALL),
    plain(gl::STENCIL_INDEX16, Stencil, Uint8).texture(DESKTOP).render(DESKTOP),
    // Alpha, luminance and intensity.
    plain(gl::ALPHA4, Alpha, Unorm8).texture(COMPAT).render(COMPAT),
    plain(gl::ALPHA8, Alpha, Unorm8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA12, Alpha, Unorm16).texture(COMPAT).render(COMPAT),
    plain(gl::ALPHA16, Alpha, Unorm16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE4, Luminance, Unorm8).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE8, Luminance, Unorm8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE12, Luminance, Unorm16).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE16, Luminance, Unorm16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY4, Intensity, Unorm8).texture(COMPAT).render(COMPAT),
    plain(gl::INTENSITY8, Intensity, Unorm8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY12, Intensity, Unorm16).texture(COMPAT).render(COMPAT),
    plain(gl::INTENSITY16, Intensity, Unorm16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE4_ALPHA4, LuminanceAlpha, Unorm8).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE6_ALPHA2, LuminanceAlpha, Unorm8).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE8_ALPHA8, LuminanceAlpha, Unorm8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE12_ALPHA4, LuminanceAlpha, Unorm16).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE12_ALPHA12, LuminanceAlpha, Unorm16).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE16_ALPHA16, LuminanceAlpha, Unorm16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::SLUMINANCE8, Luminance, Unorm8).texture(COMPAT).srgb(),
    plain(gl::SLUMINANCE8_ALPHA8, LuminanceAlpha, Unorm8).texture(COMPAT).srgb(),
    plain(gl::ALPHA8_SNORM, Alpha, Snorm8).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE8_SNORM, Luminance, Snorm8).texture(COMPAT).render(COMPAT),
    plain(gl::INTENSITY8_SNORM, Intensity, Snorm8).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE8_ALPHA8_SNORM, LuminanceAlpha, Snorm8).texture(COMPAT).render(COMPAT),
    plain(gl::ALPHA16_SNORM, Alpha, Snorm16).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE16_SNORM, Luminance, Snorm16).texture(COMPAT).render(COMPAT),
    plain(gl::INTENSITY16_SNORM, Intensity, Snorm16).texture(COMPAT).render(COMPAT),
    plain(gl::LUMINANCE16_ALPHA16_SNORM, LuminanceAlpha, Snorm16).texture(COMPAT).render(COMPAT),
    plain(gl::ALPHA16F_ARB, Alpha, Half).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE16F_ARB, Luminance, Half).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY16F_ARB, Intensity, Half).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA16F_ARB, LuminanceAlpha, Half).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA32F_ARB, Alpha, Float).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE32F_ARB, Luminance, Float).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY32F_ARB, Intensity, Float).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA32F_ARB, LuminanceAlpha, Float).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA8I_EXT, Alpha, Sint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE8I_EXT, Luminance, Sint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY8I_EXT, Intensity, Sint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA8I_EXT, LuminanceAlpha, Sint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA8UI_EXT, Alpha, Uint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE8UI_EXT, Luminance, Uint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY8UI_EXT, Intensity, Uint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA8UI_EXT, LuminanceAlpha, Uint8).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA16I_EXT, Alpha, Sint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE16I_EXT, Luminance, Sint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY16I_EXT, Intensity, Sint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA16I_EXT, LuminanceAlpha, Sint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA16UI_EXT, Alpha, Uint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE16UI_EXT, Luminance, Uint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY16UI_EXT, Intensity, Uint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA16UI_EXT, LuminanceAlpha, Uint16).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA32I_EXT, Alpha, Sint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE32I_EXT, Luminance, Sint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY32I_EXT, Intensity, Sint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA32I_EXT, LuminanceAlpha, Sint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::ALPHA32UI_EXT, Alpha, Uint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE32UI_EXT, Luminance, Uint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::INTENSITY32UI_EXT, Intensity, Uint32).texture(COMPAT).render(COMPAT).in_buffers(),
    plain(gl::LUMINANCE_ALPHA32UI_EXT, LuminanceAlpha, Uint32).texture(COMPAT).render(COMPAT).in_buffers(),
    // S3TC, RGTC and BPTC.
    block(gl::COMPRESSED_RGB_S3TC_DXT1_EXT, S3tc, Rgb, Bc1 { alpha: false }).texture(ALL),
    block(gl::COMPRESSED_RGBA_S3TC_DXT1_EXT, S3tc, Rgba, Bc1 { alpha: true }).texture(ALL),
    block(gl::COMPRESSED_RGBA_S3TC_DXT3_EXT, S3tc, Rgba, Bc2).texture(ALL),
    block(gl::COMPRESSED_RGBA_S3TC_DXT5_EXT, S3tc, Rgba, Bc3).texture(ALL),
    block(gl::COMPRESSED_SRGB_S3TC_DXT1_EXT, S3tc, Rgb, Bc1 { alpha: false }).texture(ALL).srgb(),
    block(gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT, S3tc, Rgba, Bc1 { alpha: true }).texture(ALL).srgb(),
    block(gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT, S3tc, Rgba, Bc2).texture(ALL).srgb(),
    block(gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, S3tc, Rgba, Bc3).texture(ALL).srgb(),
    block(gl::COMPRESSED_RED_RGTC1, Rgtc, Red, Bc4 { signed: false }).texture(ALL),
    block(gl::COMPRESSED_RG_RGTC2, Rgtc, Rg, Bc5 { signed: false }).texture(ALL),
    block(gl::COMPRESSED_SIGNED_RED_RGTC1, Rgtc, Red, Bc4 { signed: true }).texture(ALL),
    block(gl::COMPRESSED_SIGNED_RG_RGTC2, Rgtc, Rg, Bc5 { signed: true }).texture(ALL),
    block(gl::COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, Bptc, Rgb, Bc6h { signed: false }).texture(ALL),
    block(gl::COMPRESSED_RGB_BPTC_SIGNED_FLOAT, Bptc, Rgb, Bc6h { signed: true }).texture(ALL),
    block(gl::COMPRESSED_RGBA_BPTC_UNORM, Bptc, Rgba, Bc7).texture(ALL),
    block(gl::COMPRESSED_SRGB_ALPHA_BPTC_UNORM, Bptc, Rgba, Bc7).texture(ALL).srgb(),
    // Other names for the same blocks. S3_s3tc specifies nothing; its names without DXT5 mean what they do in Mesa.
    block(gl::RGB_S3TC, S3, Rgb, Bc1 { alpha: false }).texture(DESKTOP),
    block(gl::RGB4_S3TC, S3, Rgb, Bc1 { alpha: false }).texture(DESKTOP),
    block(gl::RGBA_S3TC, S3, Rgba, Bc2).texture(DESKTOP),
    block(gl::RGBA4_S3TC, S3, Rgba, Bc2).texture(DESKTOP),
    block(gl::RGBA_DXT5_S3TC, S3, Rgba, Bc3).texture(DESKTOP),
    block(gl::RGBA4_DXT5_S3TC, S3, Rgba, Bc3).texture(DESKTOP),
    block(gl::COMPRESSED_LUMINANCE_LATC1_EXT, Latc, Luminance, Latc1 { signed: false }).texture(ALL),
    block(gl::COMPRESSED_SIGNED_LUMINANCE_LATC1_EXT, Latc, Luminance, Latc1 { signed: true }).texture(ALL),
    block(gl::COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, Latc, LuminanceAlpha, Latc2 { signed: false }).texture(ALL),
    block(gl::COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT, Latc, LuminanceAlpha, Latc2 { signed: true }).texture(ALL),
    block(gl::COMPRESSED_LUMINANCE_ALPHA_3DC_ATI, Latc, LuminanceAlpha, Latc2 { signed: false }).texture(DESKTOP),
    block(gl::_3DC_X_AMD, ThreeDc, Red, Bc4 { signed: false }).texture(ES),
    block(gl::_3DC_XY_AMD, ThreeDc, Rg, Bc5 { signed: false }).texture(ES),
    // ETC and EAC.
    block(gl::ETC1_RGB8_OES, Etc1, Rgb, Etc2Rgb).texture(ES),
    block(gl::COMPRESSED_RGB8_ETC2, Etc2, Rgb, Etc2Rgb).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, Etc2, Rgba, Etc2PunchThrough).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_RGBA8_ETC2_EAC, Etc2, Rgba, Etc2Rgba).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_SRGB8_ETC2, Etc2, Rgb, Etc2Rgb).texture(DESKTOP_ES3).srgb(),
    block(gl::COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, Etc2, Rgba, Etc2PunchThrough).texture(DESKTOP_ES3).srgb(),
    block(gl::COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, Etc2, Rgba, Etc2Rgba).texture(DESKTOP_ES3).srgb(),
    block(gl::COMPRESSED_R11_EAC, Etc2, Red, EacR11 { signed: false }).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_RG11_EAC, Etc2, Rg, EacRg11 { signed: false }).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_SIGNED_R11_EAC, Etc2, Red, EacR11 { signed: true }).texture(DESKTOP_ES3),
    block(gl::COMPRESSED_SIGNED_RG11_EAC, Etc2, Rg, EacRg11 { signed: true }).texture(DESKTOP_ES3),
    // ASTC.
    astc(gl::COMPRESSED_RGBA_ASTC_4x4_KHR, [4, 4, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_5x4_KHR, [5, 4, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_5x5_KHR, [5, 5, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_6x5_KHR, [6, 5, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_6x6_KHR, [6, 6, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_8x5_KHR, [8, 5, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_8x6_KHR, [8, 6, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_8x8_KHR, [8, 8, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_10x5_KHR, [10, 5, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_10x6_KHR, [10, 6, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_10x8_KHR, [10, 8, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_10x10_KHR, [10, 10, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_12x10_KHR, [12, 10, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_12x12_KHR, [12, 12, 1]),
    astc(gl::COMPRESSED_RGBA_ASTC_3x3x3_OES, [3, 3, 3]),
    astc(gl::COMPRESSED_RGBA_ASTC_4x3x3_OES, [4, 3, 3]),
    astc(gl::COMPRESSED_RGBA_ASTC_4x4x3_OES, [4, 4, 3]),
    astc(gl::COMPRESSED_RGBA_ASTC_4x4x4_OES, [4, 4, 4]),
    astc(gl::COMPRESSED_RGBA_ASTC_5x4x4_OES, [5, 4, 4]),
    astc(gl::COMPRESSED_RGBA_ASTC_5x5x4_OES, [5, 5, 4]),
    astc(gl::COMPRESSED_RGBA_ASTC_5x5x5_OES, [5, 5, 5]),
    astc(gl::COMPRESSED_RGBA_ASTC_6x5x5_OES, [6, 5, 5]),
    astc(gl::COMPRESSED_RGBA_ASTC_6x6x5_OES, [6, 6, 5]),
    astc(gl::COMPRESSED_RGBA_ASTC_6x6x6_OES, [6, 6, 6]),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_4x4_KHR, [4, 4, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_5x4_KHR, [5, 4, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_5x5_KHR, [5, 5, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_6x5_KHR, [6, 5, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_6x6_KHR, [6, 6, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_8x5_KHR, [8, 5, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_8x6_KHR, [8, 6, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_8x8_KHR, [8, 8, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_10x5_KHR, [10, 5, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_10x6_KHR, [10, 6, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_10x8_KHR, [10, 8, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_10x10_KHR, [10, 10, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_12x10_KHR, [12, 10, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_12x12_KHR, [12, 12, 1]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_3x3x3_OES, [3, 3, 3]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_4x3x3_OES, [4, 3, 3]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_4x4x3_OES, [4, 4, 3]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_4x4x4_OES, [4, 4, 4]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_5x4x4_OES, [5, 4, 4]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_5x5x4_OES, [5, 5, 4]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_5x5x5_OES, [5, 5, 5]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_6x5x5_OES, [6, 5, 5]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_6x6x5_OES, [6, 6, 5]).srgb(),
    astc(gl::COMPRESSED_SRGB8_ALPHA8_ASTC_6x6x6_OES, [6, 6, 6]).srgb(),
    // FXT1, ATC and PVRTC.
    block(gl::COMPRESSED_RGB_FXT1_3DFX, Compression::Fxt1, Rgb, Fxt1 { alpha: false }).texture(DESKTOP),
    block(gl::COMPRESSED_RGBA_FXT1_3DFX, Compression::Fxt1, Rgba, Fxt1 { alpha: true }).texture(DESKTOP),
    block(gl::ATC_RGB_AMD, Atc, Rgb, AtcRgb).texture(ES),
    block(gl::ATC_RGBA_EXPLICIT_ALPHA_AMD, Atc, Rgba, AtcExplicitAlpha).texture(ES),
    block(gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD, Atc, Rgba, AtcInterpolatedAlpha).texture(ES),
    pvrtc1(gl::COMPRESSED_RGB_PVRTC_2BPPV1_IMG, Rgb, Bpp2),
    pvrtc1(gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG, Rgb, Bpp4),
    pvrtc1(gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG, Rgba, Bpp2),
    pvrtc1(gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG, Rgba, Bpp4),
    pvrtc1(gl::COMPRESSED_SRGB_PVRTC_2BPPV1_EXT, Rgb, Bpp2).srgb(),
    pvrtc1(gl::COMPRESSED_SRGB_PVRTC_4BPPV1_EXT, Rgb, Bpp4).srgb(),
    pvrtc1(gl::COMPRESSED_SRGB_ALPHA_PVRTC_2BPPV1_EXT, Rgba, Bpp2).srgb(),
    pvrtc1(gl::COMPRESSED_SRGB_ALPHA_PVRTC_4BPPV1_EXT, Rgba, Bpp4).srgb(),
    block(gl::COMPRESSED_RGBA_PVRTC_2BPPV2_IMG, Pvrtc, Rgba, Pvrtc2 { rate: Bpp2 }).texture(ES),
    block(gl::COMPRESSED_RGBA_PVRTC_4BPPV2_IMG, Pvrtc, Rgba, Pvrtc2 { rate: Bpp4 }).texture(ES),
    block(gl::COMPRESSED_SRGB_ALPHA_PVRTC_2BPPV2_IMG, Pvrtc, Rgba, Pvrtc2 { rate: Bpp2 }).texture(ES).srgb(),
    block(gl::COMPRESSED_SRGB_ALPHA_PVRTC_4BPPV2_IMG, Pvrtc, Rgba, Pvrtc2 { rate: Bpp4 }).texture(ES).srgb(),
    // Paletted.
    paletted(gl::PALETTE4_RGB8_OES, 4, Rgb, Unorm8),
    paletted(gl::PALETTE4_RGBA8_OES, 4, Rgba, Unorm8),
    paletted(gl::PALETTE4_R5_G6_B5_OES, 4, Rgb, PackedUnorm(P565)),
    paletted(gl::PALETTE4_RGBA4_OES, 4, Rgba, PackedUnorm(P4444)),
    paletted(gl::PALETTE4_RGB5_A1_OES, 4, Rgba, PackedUnorm(P5551)),
    paletted(gl::PALETTE8_RGB8_OES, 8, Rgb, Unorm8),
    paletted(gl::PALETTE8_RGBA8_OES, 8, Rgba, Unorm8),
    paletted(gl::PALETTE8_R5_G6_B5_OES, 8, Rgb, PackedUnorm(P565)),
    paletted(gl::PALETTE8_RGBA4_OES, 8, Rgba, PackedUnorm(P4444)),
    paletted(gl::PALETTE8_RGB5_A1_OES, 8, Rgba, PackedUnorm(P5551)),
];
