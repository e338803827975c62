//! The files that etcpack and etc1tool write: one level of ETC or EAC blocks.

use tepui_state::gl;

use crate::error::Result;
use crate::texture::file::{Counts, Shape, TextureFile, bytes_at};
use crate::texture::format::FileFormat;

const HEADER_BYTES: usize = 16;

/// By their numbers. The third is an older number for the fourth.
const FORMATS: [u32; 12] = [
    gl::ETC1_RGB8_OES,
    gl::COMPRESSED_RGB8_ETC2,
    gl::COMPRESSED_RGBA8_ETC2_EAC,
    gl::COMPRESSED_RGBA8_ETC2_EAC,
    gl::COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2,
    gl::COMPRESSED_R11_EAC,
    gl::COMPRESSED_RG11_EAC,
    gl::COMPRESSED_SIGNED_R11_EAC,
    gl::COMPRESSED_SIGNED_RG11_EAC,
    gl::COMPRESSED_SRGB8_ETC2,
    gl::COMPRESSED_SRGB8_ALPHA8_ETC2_EAC,
    gl::COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2,
];

pub fn read(data: Vec<u8>) -> Result<TextureFile> {
    let header = bytes_at(&data, 0, HEADER_BYTES, "the header")?;
    let container = match &header[4..6] {
        b"10" => "PKM 1.0",
        b"20" => "PKM 2.0",
        other => return Err(format!("its PKM version is \"{}\", not 10 or 20", other.escape_ascii()).into()),
    };
    let [number, padded_width, padded_height, width, height] =
        [6, 8, 10, 12, 14].map(|at| u32::from(u16::from_be_bytes([header[at], header[at + 1]])));
    let format = FORMATS.get(number as usize).and_then(|&format| FileFormat::compressed(format));
    let format = format.ok_or(format!("its format is {number}, but PKM's go from 0 to {}", FORMATS.len() - 1))?;
    if height == 0 || [padded_width, padded_height] != [width, height].map(|size| size.next_multiple_of(4)) {
        return Err(
            format!("its header says {width}x{height}, in blocks that cover {padded_width}x{padded_height}").into()
        );
    }
    let mut file =
        TextureFile::new(container, Shape::new(Counts { width, height, ..Counts::default() })?, format, data);
    file.add_packed_levels(HEADER_BYTES)?;
    Ok(file)
}
