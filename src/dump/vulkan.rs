//! The Vulkan formats by which KTX2 names stored bytes.

use ktx2::Format as Vulkan;
use tepui_texel::block::{AstcProfile, PvrtcRate};
use tepui_texel::{BlockFormat, Channels, ColorSpace, Encoding, Format, NumericType, Packing, PixelFormat};

/// Whether linear ASTC holds colours above one, which Vulkan has other formats for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DynamicRange {
    Low,
    High,
}

/// Texels that Vulkan has no format for are given as unsigned integers. FXT1 and ATC have none.
pub fn format(format: Format, space: ColorSpace, range: DynamicRange) -> Option<Vulkan> {
    let unorm = if space == ColorSpace::Srgb { "SRGB" } else { "UNORM" };
    let named = |name: String| Vulkan::ALL.iter().copied().find(|format| format!("{format:?}") == name);
    match format {
        Format::Block(format) => named(block_name(format, unorm, range)? + "_BLOCK"),
        Format::Plain(format) => {
            plain_name(format, unorm).and_then(named).or_else(|| named(format!("R{}_UINT", 8 * format.texel_bytes())))
        }
    }
}

/// How the channels of that format become red, green, blue and alpha, if not as they are.
pub fn swizzle(format: Format) -> Option<&'static str> {
    let channels = match format {
        Format::Plain(format) => format.channels,
        Format::Block(
            format @ (BlockFormat::Latc1 { .. } | BlockFormat::Latc2 { .. } | BlockFormat::Pvrtc1 { .. }),
        ) => format.used_channels(),
        Format::Block(_) => return None,
    };
    Some(match channels {
        Channels::Alpha => "000r",
        Channels::Luminance => "rrr1",
        Channels::LuminanceAlpha => "rrrg",
        Channels::Intensity => "rrrr",
        Channels::Rgbx | Channels::Bgrx => "rgb1",
        _ => return None,
    })
}

fn block_name(format: BlockFormat, unorm: &str, range: DynamicRange) -> Option<String> {
    use BlockFormat::*;
    let normalized = |signed| if signed { "SNORM" } else { unorm };
    let pvrtc = |version, rate| format!("PVRTC{version}_{}BPP_{unorm}", if rate == PvrtcRate::Bpp2 { 2 } else { 4 });
    Some(match format {
        Bc1 { alpha } => format!("BC1_RGB{}_{unorm}", if alpha { "A" } else { "" }),
        Bc2 => format!("BC2_{unorm}"),
        Bc3 => format!("BC3_{unorm}"),
        Bc4 { signed } | Latc1 { signed } => format!("BC4_{}", normalized(signed)),
        Bc5 { signed } | Latc2 { signed } => format!("BC5_{}", normalized(signed)),
        Bc6h { signed } => format!("BC6H_{}FLOAT", if signed { "S" } else { "U" }),
        Bc7 => format!("BC7_{unorm}"),
        Etc2Rgb => format!("ETC2_R8G8B8_{unorm}"),
        Etc2PunchThrough => format!("ETC2_R8G8B8A1_{unorm}"),
        Etc2Rgba => format!("ETC2_R8G8B8A8_{unorm}"),
        EacR11 { signed } => format!("EAC_R11_{}", normalized(signed)),
        EacRg11 { signed } => format!("EAC_R11G11_{}", normalized(signed)),
        Astc { footprint: [x, y, z], profile } => {
            let depth = if z > 1 { format!("x{z}") } else { String::new() };
            let number = if (profile, range) == (AstcProfile::Linear, DynamicRange::High) { "SFLOAT" } else { unorm };
            format!("ASTC_{x}x{y}{depth}_{number}")
        }
        Pvrtc1 { rate, .. } => pvrtc(1, rate),
        Pvrtc2 { rate } => pvrtc(2, rate),
        Fxt1 { .. } | AtcRgb | AtcExplicitAlpha | AtcInterpolatedAlpha | AstcReduced { .. } => return None,
    })
}

fn plain_name(format: PixelFormat, unorm: &str) -> Option<String> {
    let number = match format.kind() {
        NumericType::Unorm => unorm,
        NumericType::Snorm => "SNORM",
        NumericType::Uint => "UINT",
        NumericType::Sint => "SINT",
        NumericType::Float => "SFLOAT",
    };
    let letters = match format.channels {
        Channels::Depth => "D",
        Channels::Stencil => "S",
        Channels::Bgra | Channels::Bgrx => "BGRA",
        channels => &"RGBA"[..channels.count()],
    };
    Some(match format.encoding {
        // KTX2 lays this one out as GL does, and depth alone not.
        Encoding::Unorm24_8 => "D24_UNORM_S8_UINT".into(),
        Encoding::Float32_8 => "D32_SFLOAT_S8_UINT".into(),
        Encoding::Float11_11_10 => "B10G11R11_UFLOAT_PACK32".into(),
        Encoding::SharedExponent => "E5B9G9R9_UFLOAT_PACK32".into(),
        Encoding::PackedUnorm(packing) | Encoding::PackedUint(packing) => {
            let fields = match packing {
                Packing::P565 => "R5G6B5",
                Packing::P4444 => "R4G4B4A4",
                Packing::P5551 => "R5G5B5A1",
                Packing::P2101010Rev => "A2B10G10R10",
                _ => return None,
            };
            format!("{fields}_{number}_PACK{}", 8 * format.texel_bytes())
        }
        encoding => {
            let fields: String =
                letters.chars().map(|letter| format!("{letter}{}", 8 * encoding.element_bytes())).collect();
            format!("{fields}_{number}")
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use tepui_state::format::{Compression, FORMATS};
    use tepui_state::gl;

    #[test]
    fn every_format_has_one_of_the_same_size() {
        for (row, range) in FORMATS.iter().flat_map(|row| [(row, DynamicRange::Low), (row, DynamicRange::High)]) {
            let Some(vulkan) = format(row.storage, row.space, range) else {
                assert!(matches!(row.compression, Some(Compression::Fxt1 | Compression::Atc)), "none for {row}");
                continue;
            };
            let (descriptor, _) = ktx2::dfd::Basic::from_format(vulkan).unwrap();
            let footprint = [0, 1, 2].map(|axis| u32::from(descriptor.texel_block_dimensions[axis].get()));
            assert_eq!(usize::from(descriptor.bytes_planes[0]), row.storage.block_bytes(), "{row}");
            assert_eq!(footprint, row.storage.footprint().to_array(), "{row}");
            let is_opaque = format!("{vulkan:?}").ends_with("_UINT")
                && row.kind() != NumericType::Uint
                && vulkan != Vulkan::D24_UNORM_S8_UINT;
            let expected = [gl::R3_G3_B2, gl::RGB2_EXT, gl::DEPTH_COMPONENT32, gl::DEPTH32F_STENCIL8].contains(&row.gl);
            assert_eq!(is_opaque, expected, "{row} as {vulkan:?}");
        }
    }
}
