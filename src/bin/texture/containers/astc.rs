//! The files that astcenc writes: one level of ASTC blocks.

use tepui_texel::ColorSpace;

use crate::error::Result;
use crate::texture::file::{Counts, Shape, TextureFile, bytes_at};
use crate::texture::format::FileFormat;

const HEADER_BYTES: usize = 16;

pub fn read(data: Vec<u8>) -> Result<TextureFile> {
    let header = bytes_at(&data, 0, HEADER_BYTES, "the header")?;
    let footprint @ [x, y, z] = [header[4], header[5], header[6]];
    let [width, height, depth] =
        [7, 10, 13].map(|at| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]));
    let format = FileFormat::astc(footprint, ColorSpace::Linear).ok_or(format!("ASTC has no blocks of {x}x{y}x{z}"))?;
    if height == 0 || depth == 0 {
        return Err(format!("its header says {width}x{height}x{depth}, which is empty").into());
    }
    let depth = if depth > 1 || z > 1 { depth } else { 0 };
    let mut file =
        TextureFile::new("ASTC", Shape::new(Counts { width, height, depth, ..Counts::default() })?, format, data);
    file.notes.push("This container does not say whether its colours are sRGB, so they are taken as linear".to_owned());
    file.add_packed_levels(HEADER_BYTES)?;
    Ok(file)
}
