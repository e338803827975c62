//! The uncompressed format in which the host holds a format that we supply.

use tepui_state::format::InternalFormat;
use tepui_state::{Api, gl};
use tepui_texel::{Channels, ColorSpace, Encoding, PixelFormat};

use super::driver::Driver;

#[derive(Clone, Copy)]
pub struct PlainFormat {
    pub internal_format: u32,
    /// The texels that are sent, and GL's format and type for them.
    pub pixel: PixelFormat,
    pub format: u32,
    pub data_type: u32,
}

impl PlainFormat {
    /// The smallest that holds every decoded value.
    pub fn new(driver: &Driver, compressed: &InternalFormat) -> Self {
        use {Channels::*, Encoding::*};
        let has_16_bits = !driver.api.is_es() || driver.has("GL_EXT_texture_norm16");
        let (encoding, data_type, column) = match (compressed.texel().encoding, compressed.base) {
            (Unorm8 | PackedUnorm(_), _) => (Unorm8, gl::UNSIGNED_BYTE, 0),
            (Unorm16, Red | Rg | Luminance | LuminanceAlpha) if has_16_bits => (Unorm16, gl::UNSIGNED_SHORT, 1),
            (Snorm16, Red | Rg | Luminance | LuminanceAlpha) if has_16_bits => (Snorm16, gl::SHORT, 2),
            _ => (Half, gl::HALF_FLOAT, 3),
        };
        // Fixed function tells a format without alpha from one whose alpha is 1. Elsewhere RGBA is the safer choice.
        let is_compatibility = driver.api == Api::Compatibility;
        let (channels, format, names) = match (compressed.base, compressed.space) {
            (Rgb, ColorSpace::Srgb) if is_compatibility => (Rgba, gl::RGBA, [gl::SRGB8; 4]),
            (_, ColorSpace::Srgb) => (Rgba, gl::RGBA, [gl::SRGB8_ALPHA8; 4]),
            (Red, _) => (Red, gl::RED, [gl::R8, gl::R16, gl::R16_SNORM, gl::R16F]),
            (Rg, _) => (Rg, gl::RG, [gl::RG8, gl::RG16, gl::RG16_SNORM, gl::RG16F]),
            (Luminance, _) if is_compatibility => (Luminance, gl::LUMINANCE, LUMINANCE),
            (LuminanceAlpha, _) if is_compatibility => (LuminanceAlpha, gl::LUMINANCE_ALPHA, LUMINANCE_ALPHA),
            (Rgb, _) if is_compatibility => (Rgba, gl::RGBA, [gl::RGB8, gl::RGB16, gl::RGB16_SNORM, gl::RGB16F]),
            _ => (Rgba, gl::RGBA, [gl::RGBA8, gl::RGBA16, gl::RGBA16_SNORM, gl::RGBA16F]),
        };
        Self { internal_format: names[column], pixel: PixelFormat::new(channels, encoding), format, data_type }
    }
}

const LUMINANCE: [u32; 4] = [gl::LUMINANCE8, gl::LUMINANCE16, gl::LUMINANCE16_SNORM, gl::LUMINANCE16F_ARB];
const LUMINANCE_ALPHA: [u32; 4] =
    [gl::LUMINANCE8_ALPHA8, gl::LUMINANCE16_ALPHA16, gl::LUMINANCE16_ALPHA16_SNORM, gl::LUMINANCE_ALPHA16F_ARB];
