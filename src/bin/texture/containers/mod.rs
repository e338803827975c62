//! The container formats, told apart by their first bytes.

mod astc;
mod dds;
mod ktx;
mod pkm;
mod pvr;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::file::TextureFile;
use crate::error::Result;

/// `imageSize` is a signed 32-bit number.
const LARGEST_FILE: u64 = i32::MAX as u64;

type Reader = fn(Vec<u8>) -> Result<TextureFile>;

const READERS: &[(&[u8], Reader)] = &[
    (b"\xABKTX 11\xBB\r\n\x1A\n", ktx::read_version_1),
    (&ktx2::MAGIC, ktx::read_version_2),
    (b"DDS ", dds::read),
    (b"\x13\xAB\xA1\x5C", astc::read),
    (b"PVR\x03", pvr::read),
    (b"PKM ", pkm::read),
];

/// What people mistake for one of those: its first bytes, where they lie, and what to say.
const LOOKALIKES: &[(&[u8], usize, &str)] = &[
    (b"version https://git-lfs", 0, "it is a Git LFS pointer; `git lfs pull` fetches the texture"),
    (b"sB", 0, "it is a Basis Universal file, which Tepui does not transcode; `basisu -unpack` does"),
    (b"\xABKTX", 0, "its KTX identifier is cut short or damaged, as by a transfer in text mode"),
    (b"PVR!", 44, "it is a PVR file of version 2, and Tepui reads version 3"),
    (b"\x03RVP", 0, "it is a big-endian PVR file, and Tepui reads little-endian ones"),
    (b"\x1F\x8B", 0, "it is compressed with gzip; unpack it first"),
    (b"PK\x03\x04", 0, "it is a zip archive; unpack it first"),
    (b"\x89PNG", 0, "it is a PNG picture, and no texture container"),
    (b"\xFF\xD8\xFF", 0, "it is a JPEG picture, and no texture container"),
];

pub fn open(path: &Path) -> Result<TextureFile> {
    let (file, mut data) = (File::open(path)?, Vec::new());
    (&file).take(64).read_to_end(&mut data)?;
    let Some((_, read)) = READERS.iter().find(|(magic, _)| data.starts_with(magic)) else {
        return Err(why_unknown(&data).into());
    };
    // A pipe has no length until it has been read.
    let stated = file.metadata()?.len();
    if stated <= LARGEST_FILE {
        file.take(LARGEST_FILE).read_to_end(&mut data)?;
    }
    if stated.max(data.len() as u64) > LARGEST_FILE {
        return Err(format!("it has more than the {LARGEST_FILE} bytes that Tepui reads").into());
    }
    read(data)
}

fn why_unknown(start: &[u8]) -> String {
    match LOOKALIKES.iter().find(|(magic, at, _)| start.get(*at..).is_some_and(|rest| rest.starts_with(magic))) {
        Some((.., why)) => (*why).to_owned(),
        None if start.is_empty() => "it is empty".to_owned(),
        None => {
            let first = start[..start.len().min(8)].escape_ascii();
            format!("it starts with \"{first}\", and so is no KTX, DDS, ASTC, PVR or PKM file")
        }
    }
}
