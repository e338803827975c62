//! From a container's name for its texels to OpenGL's. Uncompressed ones are looked up in the driver's own tables.

use std::fmt;

use tepui_state::format::{ClientFormat, Components, DataType, FORMATS, InternalFormat};
use tepui_state::{Api, GlEnum, gl};
use tepui_texel::{BlockFormat, Channel, ColorSpace, Format, Layout, NumericType};

#[derive(Clone, Copy)]
pub struct FileFormat {
    pub internal: &'static InternalFormat,
    /// `None` for compressed data.
    pub client: Option<ClientFormat>,
}

/// Vulkan's names without their last part. The second format is for a last part of `SRGB`, `SNORM` or `SFLOAT`.
#[rustfmt::skip]
const BLOCK_FORMATS: &[(&str, u32, u32)] = &[
    ("BC1_RGB", gl::COMPRESSED_RGB_S3TC_DXT1_EXT, gl::COMPRESSED_SRGB_S3TC_DXT1_EXT),
    ("BC1_RGBA", gl::COMPRESSED_RGBA_S3TC_DXT1_EXT, gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT),
    ("BC2", gl::COMPRESSED_RGBA_S3TC_DXT3_EXT, gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT),
    ("BC3", gl::COMPRESSED_RGBA_S3TC_DXT5_EXT, gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT),
    ("BC4", gl::COMPRESSED_RED_RGTC1, gl::COMPRESSED_SIGNED_RED_RGTC1),
    ("BC5", gl::COMPRESSED_RG_RGTC2, gl::COMPRESSED_SIGNED_RG_RGTC2),
    ("BC6H", gl::COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, gl::COMPRESSED_RGB_BPTC_SIGNED_FLOAT),
    ("BC7", gl::COMPRESSED_RGBA_BPTC_UNORM, gl::COMPRESSED_SRGB_ALPHA_BPTC_UNORM),
    ("ETC2_R8G8B8", gl::COMPRESSED_RGB8_ETC2, gl::COMPRESSED_SRGB8_ETC2),
    ("ETC2_R8G8B8A1", gl::COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, gl::COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2),
    ("ETC2_R8G8B8A8", gl::COMPRESSED_RGBA8_ETC2_EAC, gl::COMPRESSED_SRGB8_ALPHA8_ETC2_EAC),
    ("EAC_R11", gl::COMPRESSED_R11_EAC, gl::COMPRESSED_SIGNED_R11_EAC),
    ("EAC_R11G11", gl::COMPRESSED_RG11_EAC, gl::COMPRESSED_SIGNED_RG11_EAC),
    ("PVRTC1_2BPP", gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG, gl::COMPRESSED_SRGB_ALPHA_PVRTC_2BPPV1_EXT),
    ("PVRTC1_4BPP", gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG, gl::COMPRESSED_SRGB_ALPHA_PVRTC_4BPPV1_EXT),
    ("PVRTC2_2BPP", gl::COMPRESSED_RGBA_PVRTC_2BPPV2_IMG, gl::COMPRESSED_SRGB_ALPHA_PVRTC_2BPPV2_IMG),
    ("PVRTC2_4BPP", gl::COMPRESSED_RGBA_PVRTC_4BPPV2_IMG, gl::COMPRESSED_SRGB_ALPHA_PVRTC_4BPPV2_IMG),
    // These are not Vulkan's.
    ("BC1", gl::COMPRESSED_RGBA_S3TC_DXT1_EXT, gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT),
    ("ETC1", gl::ETC1_RGB8_OES, gl::COMPRESSED_SRGB8_ETC2),
    ("PVRTC1_2BPP_RGB", gl::COMPRESSED_RGB_PVRTC_2BPPV1_IMG, gl::COMPRESSED_SRGB_PVRTC_2BPPV1_EXT),
    ("PVRTC1_4BPP_RGB", gl::COMPRESSED_RGB_PVRTC_4BPPV1_IMG, gl::COMPRESSED_SRGB_PVRTC_4BPPV1_EXT),
];

/// A channel, its lowest bit in the little-endian texel, and its width.
pub type BitField = (Channel, u32, u32);

impl FileFormat {
    pub fn compressed(internal_format: u32) -> Option<Self> {
        let internal = InternalFormat::find(internal_format).filter(|format| format.compression.is_some())?;
        Some(Self { internal, client: None })
    }

    pub fn astc(footprint: [u8; 3], space: ColorSpace) -> Option<Self> {
        let has_footprint =
            |storage| matches!(storage, Format::Block(BlockFormat::Astc { footprint: its, .. }) if its == footprint);
        Self::compressed(FORMATS.iter().find(|row| has_footprint(row.storage) && row.space == space)?.gl)
    }

    /// A name as Vulkan spells them, such as `BC7_SRGB_BLOCK`, `B8G8R8A8_UNORM` or `R5G6B5_UNORM_PACK16`. Channels go
    /// from the lowest bit up, or with `PACK` from the highest down.
    pub fn named(name: &str) -> Option<Self> {
        let depth_stencil = |internal, data_type| {
            let client = ClientFormat::new(Api::Compatibility, Components::DepthStencil, data_type).ok();
            Some(Self { internal: InternalFormat::find(internal)?, client })
        };
        match name {
            "D24_UNORM_S8_UINT" => return depth_stencil(gl::DEPTH24_STENCIL8, DataType::Depth24Stencil8),
            "D32_SFLOAT_S8_UINT" => return depth_stencil(gl::DEPTH32F_STENCIL8, DataType::Depth32Stencil8),
            _ => {}
        }
        let packed = name.split_once("_PACK");
        let (layout, number) = packed.map_or(name.trim_end_matches("_BLOCK"), |(name, _)| name).rsplit_once('_')?;
        let space = if number == "SRGB" { ColorSpace::Srgb } else { ColorSpace::Linear };
        if let Some(footprint) = layout.strip_prefix("ASTC_") {
            let mut sides = footprint.split(['x', 'X']).map(str::parse).chain([Ok(1)]);
            let mut side = || sides.next()?.ok();
            return Self::astc([side()?, side()?, side()?], space);
        }
        if let Some(&(_, first, second)) = BLOCK_FORMATS.iter().find(|(name, ..)| *name == layout) {
            return Self::compressed(if matches!(number, "SRGB" | "SNORM" | "SFLOAT") { second } else { first });
        }
        let kind = match number {
            "UNORM" | "SRGB" => NumericType::Unorm,
            "SNORM" => NumericType::Snorm,
            "UINT" => NumericType::Uint,
            "SINT" => NumericType::Sint,
            "SFLOAT" | "UFLOAT" => NumericType::Float,
            _ => return None,
        };
        let (fields, bits) = parse_fields(layout, packed.is_some())?;
        Self::plain(&fields, bits, kind, space)
    }

    /// The format and type that describe these fields, and the internal format that keeps all their bits.
    pub fn plain(fields: &[BitField], texel_bits: u32, kind: NumericType, space: ColorSpace) -> Option<Self> {
        // Padding is uploaded as an alpha that the internal format drops.
        let as_uploaded = |channel| if channel == Channel::Padding { Channel::Alpha } else { channel };
        let uploaded = Vec::from_iter(fields.iter().map(|&(channel, shift, bits)| (as_uploaded(channel), shift, bits)));
        let pairs = Components::ALL.iter().flat_map(|&it| DataType::ALL.iter().map(move |&data_type| (it, data_type)));
        let mut clients = pairs.flat_map(|(it, data_type)| ClientFormat::new(Api::Compatibility, it, data_type));
        let client = clients.find(|ClientFormat { pixel, .. }| {
            (pixel.kind(), 8 * pixel.texel_bytes() as u32, pixel.fields().len()) == (kind, texel_bits, fields.len())
                && pixel.fields().all(|it| uploaded.contains(&(it.channel, it.shift.into(), it.bits.into())))
        })?;
        let kept = Vec::from_iter(fields.iter().filter(|(channel, ..)| *channel != Channel::Padding));
        // GL_RGBA2 is stored as GL_RGBA4 is, so the name must have the size too.
        let size = kept.iter().map(|(.., bits)| bits).max()?.to_string();
        let internal = FORMATS.iter().find(|row| {
            (row.compression, row.kind(), row.space, row.base.count()) == (None, kind, space, kept.len())
                && kept.iter().all(|&&(channel, _, bits)| row.bits(channel) == bits)
                && row.to_string().contains(&size)
        })?;
        Some(Self { internal, client: Some(client) })
    }

    /// Desktop OpenGL, unless only ES has the format.
    pub fn api(self) -> Api {
        if Api::Compatibility.is(self.internal.texture) { Api::Compatibility } else { Api::Es3 }
    }

    fn stored(self) -> Format {
        self.client.map_or(self.internal.storage, |client| client.pixel.into())
    }

    pub fn image_bytes(self, size: [u32; 3], row_alignment: usize) -> usize {
        let layout = Layout::tight(self.stored(), size.into()).expect("a shape's sizes are small");
        layout.row_bytes().next_multiple_of(row_alignment) * (layout.span() / layout.row_bytes())
    }
}

/// The fields of a layout such as `R10G10B10A2`, and the bits that they take together.
fn parse_fields(layout: &str, highest_first: bool) -> Option<(Vec<BitField>, u32)> {
    let letters = layout.matches(|letter: char| !letter.is_ascii_digit());
    let mut parts = Vec::from_iter(letters.zip(layout.split(|letter: char| !letter.is_ascii_digit()).skip(1)));
    if highest_first {
        parts.reverse();
    }
    let (mut fields, mut shift) = (Vec::new(), 0);
    for (letter, bits) in parts {
        let bits = u32::from(bits.parse::<u8>().ok()?);
        let channel = match letter {
            "R" => Some(Channel::Red),
            "G" => Some(Channel::Green),
            "B" => Some(Channel::Blue),
            "A" => Some(Channel::Alpha),
            "L" => Some(Channel::Luminance),
            "D" => Some(Channel::Depth),
            "S" => Some(Channel::Stencil),
            "X" => Some(Channel::Padding),
            // A shared exponent is no channel.
            "E" => None,
            _ => return None,
        };
        fields.extend(channel.map(|channel| (channel, shift, bits)));
        shift += bits;
    }
    Some((fields, shift))
}

impl fmt::Display for FileFormat {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (internal, bytes) = (self.internal, self.stored().block_bytes());
        match (self.client, self.stored().footprint().to_array()) {
            (Some(client), _) => write!(f, "{internal}, from {} and {}", client.components, client.data_type),
            (None, _) if internal.is_paletted() => write!(f, "{internal}"),
            (None, [width, height, 1]) => write!(f, "{internal}, in {width}x{height} blocks of {bytes} bytes"),
            (None, [width, height, depth]) => {
                write!(f, "{internal}, in {width}x{height}x{depth} blocks of {bytes} bytes")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_vulkan_format_that_is_taken_has_the_size_that_its_descriptor_gives() {
        for &vulkan in ktx2::Format::ALL {
            let name = format!("{vulkan:?}");
            let Some(format) = FileFormat::named(&name) else {
                let lacking =
                    ["64", "10_SNORM", "10_SINT", "X", "_422", "R4G4_", "D16_UNORM_S8", "FIXED", "BOOL", "FPENCODING"];
                assert!(lacking.iter().any(|part| name.contains(part)), "{name} is not taken");
                continue;
            };
            let (descriptor, _) = ktx2::dfd::Basic::from_format(vulkan).unwrap();
            let footprint = [0, 1, 2].map(|axis| u32::from(descriptor.texel_block_dimensions[axis].get()));
            assert_eq!(format.stored().footprint().to_array(), footprint, "{name}");
            assert_eq!(format.stored().block_bytes(), usize::from(descriptor.bytes_planes[0]), "{name}");
            assert_eq!(format.internal.space == ColorSpace::Srgb, name.contains("SRGB"), "{name}");
        }
    }

    #[test]
    fn layouts_find_their_format_and_type() {
        for (name, expected) in [
            ("B8G8R8A8_SRGB", "GL_SRGB8_ALPHA8, from GL_BGRA and GL_UNSIGNED_BYTE"),
            ("B8G8R8X8_UNORM", "GL_RGB8, from GL_BGRA and GL_UNSIGNED_BYTE"),
            ("B4G4R4A4_UNORM", "GL_RGBA4, from GL_BGRA and GL_UNSIGNED_SHORT_4_4_4_4_REV"),
            ("R5G6B5_UNORM_PACK16", "GL_RGB565, from GL_RGB and GL_UNSIGNED_SHORT_5_6_5"),
            ("A2R10G10B10_UINT_PACK32", "GL_RGB10_A2UI, from GL_BGRA_INTEGER and GL_UNSIGNED_INT_2_10_10_10_REV"),
            ("E5B9G9R9_UFLOAT_PACK32", "GL_RGB9_E5, from GL_RGB and GL_UNSIGNED_INT_5_9_9_9_REV"),
            ("L8A8_UNORM", "GL_LUMINANCE8_ALPHA8, from GL_LUMINANCE_ALPHA and GL_UNSIGNED_BYTE"),
            ("R16G16_SFLOAT", "GL_RG16F, from GL_RG and GL_HALF_FLOAT"),
        ] {
            assert_eq!(FileFormat::named(name).expect(name).to_string(), expected);
        }
    }
}
