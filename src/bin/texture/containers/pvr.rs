//! PowerVR's container, in version 3.

use crate::error::Result;
use crate::texture::file::{Counts, Shape, TextureFile, bytes_at, words_at};
use crate::texture::format::FileFormat;

const HEADER_BYTES: usize = 52;

/// The formats that have a number, in its order, named as [`FileFormat::named`] takes them where OpenGL has them.
const NUMBERED_FORMATS: &str = "PVRTC1_2BPP_RGB PVRTC1_2BPP PVRTC1_4BPP_RGB PVRTC1_4BPP PVRTC2_2BPP PVRTC2_4BPP ETC1 \
    BC1 BC2 BC2 BC3 BC3 BC4 BC5 BC6H BC7 UYVY YUY2 BW1BPP R9G9B9E5 RGBG8888 GRGB8888 \
    ETC2_R8G8B8 ETC2_R8G8B8A8 ETC2_R8G8B8A1 EAC_R11 EAC_R11G11 \
    ASTC_4x4 ASTC_5x4 ASTC_5x5 ASTC_6x5 ASTC_6x6 ASTC_8x5 ASTC_8x6 ASTC_8x8 ASTC_10x5 ASTC_10x6 ASTC_10x8 ASTC_10x10 \
    ASTC_12x10 ASTC_12x12 ASTC_3x3x3 ASTC_4x3x3 ASTC_4x4x3 ASTC_4x4x4 ASTC_5x4x4 ASTC_5x5x4 ASTC_5x5x5 ASTC_6x5x5 \
    ASTC_6x6x5 ASTC_6x6x6 BASIS_ETC1S BASIS_UASTC";

pub fn read(data: Vec<u8>) -> Result<TextureFile> {
    const PREMULTIPLIED: u32 = 2;
    let [_, flags, letters, widths, space, channel_type, height, width, depth, layers, faces, levels, metadata_bytes] =
        words_at(&data, 0, "the header")?;
    let name = format_name(letters, widths, channel_type, space == 1)?;
    let format = FileFormat::named(&name).ok_or(format!("its format is {name}, which OpenGL does not have"))?;
    let is_volume = depth > 1 || format.internal.storage.footprint().depth > 1;
    let (depth, layers) = (if is_volume { depth.max(1) } else { 0 }, if layers > 1 { layers } else { 0 });
    let shape = Shape::new(Counts { width, height: height.max(1), depth, layers, faces, levels })?;
    let is_bottom_up = is_bottom_up(bytes_at(&data, HEADER_BYTES, metadata_bytes as usize, "the metadata")?);

    let mut file = TextureFile { is_bottom_up, ..TextureFile::new("PVR 3", shape, format, data) };
    file.notes.extend((flags & PREMULTIPLIED != 0).then(|| "Its colours are premultiplied by alpha".to_owned()));
    file.add_packed_levels(HEADER_BYTES + metadata_bytes as usize)?;
    Ok(file)
}

/// Without `widths`, `letters` is a number. Otherwise each byte of the two gives one channel.
fn format_name(letters: u32, widths: u32, channel_type: u32, is_srgb: bool) -> Result<String> {
    // The first twelve are these four for bytes, shorts and ints.
    let number = match channel_type {
        0..12 => ["UNORM", "SNORM", "UINT", "SINT"][channel_type as usize % 4],
        12 => "SFLOAT",
        13 => "UFLOAT",
        _ => return Err(format!("its channel type is {channel_type}, but PVR's go from 0 to 13").into()),
    };
    if widths == 0 {
        let layout = NUMBERED_FORMATS.split(' ').nth(letters as usize);
        let layout = layout.ok_or(format!("its format is number {letters}, which Tepui does not know"))?;
        let number = match (layout, number) {
            ("R9G9B9E5", _) => "UFLOAT",
            ("BC4" | "BC5" | "EAC_R11" | "EAC_R11G11", "SNORM" | "SINT") => "SNORM",
            ("BC4" | "BC5" | "EAC_R11" | "EAC_R11G11", _) => "UNORM",
            ("BC6H", _) => number,
            _ if is_srgb => "SRGB",
            _ => "UNORM",
        };
        return Ok(format!("{layout}_{number}"));
    }
    let channels = letters.to_le_bytes().into_iter().zip(widths.to_le_bytes()).filter(|(_, width)| *width != 0);
    let spell = |(letter, width): (u8, u8)| format!("{}{width}", letter.to_ascii_uppercase().escape_ascii());
    let layout = String::from_iter(channels.clone().map(spell));
    let only_bytes = channels.clone().all(|(_, width)| width == 8);
    let is_packed = channels.clone().any(|(_, width)| width % 8 != 0);
    // Writers mark packed colours as sRGB too, for which OpenGL has no formats.
    let number = if is_srgb && only_bytes && number == "UNORM" { "SRGB" } else { number };
    Ok(format!("{layout}_{number}{}", if is_packed { "_PACK" } else { "" }))
}

fn is_bottom_up(mut metadata: &[u8]) -> bool {
    const ORIENTATION: [u32; 2] = [u32::from_le_bytes(*b"PVR\x03"), 3];
    while let Ok([owner, key, length]) = words_at(metadata, 0, "an entry") {
        let Some((value, rest)) = metadata[12..].split_at_checked(length as usize) else { break };
        if [owner, key] == ORIENTATION {
            return value.get(1).is_some_and(|&y_points_up| y_points_up != 0);
        }
        metadata = rest;
    }
    false
}
