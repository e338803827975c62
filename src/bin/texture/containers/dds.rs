//! DirectDraw Surfaces, with the legacy header alone or with Direct3D 10's after it.

use ddsfile::{AlphaMode, Caps2, D3D10ResourceDimension, Header, Header10, MiscFlag, PixelFormatFlags};
use tepui_state::gl;
use tepui_texel::{Channel, ColorSpace, NumericType};

use crate::error::Result;
use crate::texture::file::{Counts, Shape, StoredLevel, TextureFile, bytes_at, words_at};
use crate::texture::format::FileFormat;

const LEGACY_END: usize = 128;
const DX10_END: usize = 148;

const COMPRESSED_CODES: &[(&[u8; 4], u32)] = &[
    (b"DXT1", gl::COMPRESSED_RGBA_S3TC_DXT1_EXT),
    (b"DXT2", gl::COMPRESSED_RGBA_S3TC_DXT3_EXT),
    (b"DXT3", gl::COMPRESSED_RGBA_S3TC_DXT3_EXT),
    (b"DXT4", gl::COMPRESSED_RGBA_S3TC_DXT5_EXT),
    (b"DXT5", gl::COMPRESSED_RGBA_S3TC_DXT5_EXT),
    (b"ATI1", gl::COMPRESSED_RED_RGTC1),
    (b"BC4U", gl::COMPRESSED_RED_RGTC1),
    (b"BC4S", gl::COMPRESSED_SIGNED_RED_RGTC1),
    (b"ATI2", gl::COMPRESSED_RG_RGTC2),
    (b"BC5U", gl::COMPRESSED_RG_RGTC2),
    (b"BC5S", gl::COMPRESSED_SIGNED_RG_RGTC2),
    (b"ETC ", gl::ETC1_RGB8_OES),
    (b"ETC1", gl::ETC1_RGB8_OES),
    (b"ETC2", gl::COMPRESSED_RGB8_ETC2),
    (b"ATC ", gl::ATC_RGB_AMD),
    (b"ATCA", gl::ATC_RGBA_EXPLICIT_ALPHA_AMD),
    (b"ATCI", gl::ATC_RGBA_INTERPOLATED_ALPHA_AMD),
    (b"PTC2", gl::COMPRESSED_RGBA_PVRTC_2BPPV1_IMG),
    (b"PTC4", gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG),
    (b"FXT1", gl::COMPRESSED_RGBA_FXT1_3DFX),
];

/// Direct3D 9's format numbers, which may stand in place of four characters.
const NUMBERED_CODES: &[(u32, &str)] = &[
    (20, "B8G8R8_UNORM"),
    (21, "B8G8R8A8_UNORM"),
    (22, "B8G8R8X8_UNORM"),
    (23, "B5G6R5_UNORM"),
    (24, "B5G5R5X1_UNORM"),
    (25, "B5G5R5A1_UNORM"),
    (26, "B4G4R4A4_UNORM"),
    (28, "A8_UNORM"),
    (32, "R8G8B8A8_UNORM"),
    (34, "R16G16_UNORM"),
    (36, "R16G16B16A16_UNORM"),
    (50, "L8_UNORM"),
    (110, "R16G16B16A16_SNORM"),
    (111, "R16_SFLOAT"),
    (112, "R16G16_SFLOAT"),
    (113, "R16G16B16A16_SFLOAT"),
    (114, "R32_SFLOAT"),
    (115, "R32G32_SFLOAT"),
    (116, "R32G32B32A32_SFLOAT"),
];

pub fn read(data: Vec<u8>) -> Result<TextureFile> {
    let header = read_header(&data)?;
    let code = header.spf.fourcc.as_ref().map(|code| code.0.to_le_bytes());
    let header10 = (code == Some(*b"DX10")).then(|| read_header10(&data)).transpose()?;
    let format = match (&header10, code) {
        (Some(header10), _) => dxgi_format(header10)?,
        (None, Some(code)) => coded_format(code)?,
        (None, None) => masked_format(&data)?,
    };
    let shape = Shape::new(counts(&data, &header, header10.as_ref())?)?;
    let (container, first) =
        if header10.is_some() { ("DDS with a DX10 header", DX10_END) } else { ("DDS", LEGACY_END) };
    let mut file = TextureFile::new(container, shape, format, data);
    if matches!(code.as_ref(), Some(b"DXT2" | b"DXT4"))
        || header10.is_some_and(|it| it.alpha_mode == AlphaMode::PreMultiplied)
    {
        file.notes.push("Its colours are premultiplied by alpha".to_owned());
    }

    // Each layer or face has all its levels before the next begins.
    let sizes = Vec::from_iter((0..shape.levels).map(|level| file.layer_bytes(level, 1)));
    let (layer_stride, mut start, mut end) = (sizes.iter().sum(), first, first);
    for layer_bytes in sizes {
        end = file.add_level(StoredLevel { start, layer_bytes, layer_stride, row_alignment: 1 })?;
        start += layer_bytes;
    }
    file.note_bytes_after(end);
    if format.internal.gl == gl::DEPTH24_STENCIL8 {
        let texels = file.data[first..end].as_chunks_mut::<4>().0;
        texels.iter_mut().for_each(|texel| texel.rotate_right(1));
        file.data_name = "rotated";
        file.notes.push(
            "`rotated` is the file with each texel's depth moved above its stencil, where OpenGL has it".to_owned(),
        );
    }
    Ok(file)
}

fn read_header(data: &[u8]) -> Result<Header> {
    let mut bytes = bytes_at(data, 0, LEGACY_END, "the header")?.to_vec();
    // Some writers get the sizes of the header and of its pixel format wrong, though both are fixed.
    for (at, size) in [(4, 124_u32), (76, 32)] {
        bytes[at..at + 4].copy_from_slice(&size.to_le_bytes());
    }
    Ok(Header::read(&bytes[4..])?)
}

fn read_header10(data: &[u8]) -> Result<Header10> {
    let [format, dimension, _, _, alpha] = words_at(data, LEGACY_END, "the DX10 header")?;
    Header10::read(&data[LEGACY_END..]).map_err(|why| {
        format!("its DX10 header has format {format}, dimension {dimension} and alpha mode {alpha} ({why})").into()
    })
}

fn counts(data: &[u8], header: &Header, header10: Option<&Header10>) -> Result<Counts> {
    // `Header` hides these two unless their flags are set, which many writers forget.
    let [depth, levels] = words_at(data, 24, "the header")?;
    let has_faces = header.caps2.contains(Caps2::CUBEMAP);
    let mut counts = Counts { width: header.width, height: header.height.max(1), levels, ..Counts::default() };
    let Some(header10) = header10 else {
        counts.depth = if header.caps2.contains(Caps2::VOLUME) { depth.max(1) } else { 0 };
        counts.faces = if has_faces { (header.caps2 & Caps2::CUBEMAP_ALLFACES).bits().count_ones() } else { 1 };
        return match counts.faces {
            faces @ 0..6 if has_faces => Err(format!("it is a cube map with {faces} of its 6 faces").into()),
            _ => Ok(counts),
        };
    };
    counts.faces = if has_faces || header10.misc_flag.contains(MiscFlag::TEXTURECUBE) { 6 } else { 1 };
    counts.layers = if header10.array_size > 1 { header10.array_size } else { 0 };
    match header10.resource_dimension {
        D3D10ResourceDimension::Texture1D if counts.height > 1 => {
            Err(format!("it is a 1D texture, but has a height of {}", counts.height).into())
        }
        D3D10ResourceDimension::Texture1D => Ok(Counts { height: 0, ..counts }),
        D3D10ResourceDimension::Texture2D => Ok(counts),
        D3D10ResourceDimension::Texture3D => Ok(Counts { depth: depth.max(1), ..counts }),
        other => Err(format!("its resource dimension is {other:?}, which is no texture").into()),
    }
}

/// DXGI's names list the channels from the lowest bit up, and differ from Vulkan's only in spelling.
fn dxgi_format(header10: &Header10) -> Result<FileFormat> {
    const SPELLINGS: [(&str, &str); 11] = [
        ("R32G8X24_TYPELESS", "D32_SFLOAT_S8_UINT"),
        ("R32_FLOAT_X8X24_TYPELESS", "D32_SFLOAT_S8_UINT"),
        ("X32_TYPELESS_G8X24_UINT", "D32_SFLOAT_S8_UINT"),
        ("R24G8_TYPELESS", "D24_UNORM_S8_UINT"),
        ("S8X24", "S8"),
        ("32_TYPELESS", "32_SFLOAT"),
        ("TYPELESS", "UNORM"),
        ("UNORM_SRGB", "SRGB"),
        ("_FLOAT", "_SFLOAT"),
        ("SF16", "SFLOAT"),
        ("SHAREDEXP", "UFLOAT"),
    ];
    let (number, name) = (header10.dxgi_format as u32, format!("{:?}", header10.dxgi_format).to_uppercase());
    let spelt = SPELLINGS.iter().fold(name.clone(), |name, (theirs, ours)| name.replace(theirs, ours));
    FileFormat::named(&spelt)
        .ok_or_else(|| format!("its format is DXGI_FORMAT_{name} ({number}), which OpenGL does not have").into())
}

fn coded_format(code: [u8; 4]) -> Result<FileFormat> {
    let number = u32::from_le_bytes(code);
    let compressed = COMPRESSED_CODES.iter().find(|row| *row.0 == code).and_then(|row| FileFormat::compressed(row.1));
    let plain = || FileFormat::named(NUMBERED_CODES.iter().find(|row| row.0 == number)?.1);
    compressed.or_else(plain).ok_or_else(|| {
        format!("its format has the code \"{}\" ({number}), which Tepui does not read", code.escape_ascii()).into()
    })
}

/// `ddsfile` drops the masks of luminance and of signed formats, so they are read here.
fn masked_format(data: &[u8]) -> Result<FileFormat> {
    const SIGNED: u32 = 0x80000;
    let [flags, _, bits, red, green, blue, alpha] = words_at(data, 80, "the header")?;
    let has = |some: PixelFormatFlags| flags & some.bits() != 0;
    let alpha =
        if has(PixelFormatFlags::ALPHA_PIXELS | PixelFormatFlags::ALPHA) || flags & SIGNED != 0 { alpha } else { 0 };
    let colors = match has(PixelFormatFlags::LUMINANCE) {
        true => &[(Channel::Luminance, red)][..],
        false => &[(Channel::Red, red), (Channel::Green, green), (Channel::Blue, blue)],
    };
    let all = u32::MAX.unbounded_shr(32_u32.saturating_sub(bits));
    let unused = colors.iter().fold(all & !alpha, |unused, (_, mask)| unused & !mask);
    let masks = colors.iter().copied().chain([(Channel::Alpha, alpha), (Channel::Padding, unused)]);
    let fields = masks
        .filter(|(_, mask)| *mask != 0)
        .map(|(channel, mask)| (channel, mask.trailing_zeros(), 32 - mask.leading_zeros() - mask.trailing_zeros()));
    let kind = if flags & SIGNED != 0 { NumericType::Snorm } else { NumericType::Unorm };
    let format = FileFormat::plain(&Vec::from_iter(fields), bits, kind, ColorSpace::Linear);
    format.filter(|_| !has(PixelFormatFlags::YUV)).ok_or_else(|| {
        let masks = format!("{red:#x}, {green:#x}, {blue:#x} and {alpha:#x}");
        format!("its texels have flags {flags:#x} and {bits} bits, with the masks {masks}, which OpenGL does not have")
            .into()
    })
}
