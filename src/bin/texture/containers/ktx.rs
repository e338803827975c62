//! KTX 1 in either byte order, and KTX 2 with plain, Zstandard or zlib levels.

use std::io::Read;

use ktx2::{ColorModel, Header, LevelIndex, SupercompressionScheme};
use tepui_state::format::{Choice, ClientFormat, Compressible, InternalFormat};
use tepui_state::{Api, gl};
use tepui_texel::ColorSpace;

use crate::error::Result;
use crate::texture::file::{Counts, Shape, StoredLevel, TextureFile, bytes_at, words_at};
use crate::texture::format::FileFormat;

/// The most that a file's levels may inflate to. It holds all the levels of 16384x16384 in BC7.
const MOST_INFLATED_BYTES: usize = 512 << 20;

pub fn read_version_1(data: Vec<u8>) -> Result<TextureFile> {
    const HEADER_BYTES: usize = 64;
    let header: [u32; 13] = words_at(&data, 12, "the header")?;
    let is_big_endian = match header[0] {
        0x0403_0201 => false,
        0x0102_0304 => true,
        other => return Err(format!("its byte-order mark is {other:#010x}, not 0x04030201").into()),
    };
    let native = |word: u32| if is_big_endian { word.swap_bytes() } else { word };
    let [_, kind, _, layout, internal, _, width, height, depth, layers, faces, levels, key_bytes] = header.map(native);
    let format = gl_format(internal, layout, kind)?;
    let shape = Shape::new(Counts { width, height, depth, layers, faces, levels })?;
    let keys = Keys::read(bytes_at(&data, HEADER_BYTES, key_bytes as usize, "the key-value data")?, native);
    let mut file = TextureFile { is_big_endian, ..TextureFile::new("KTX 1", shape, format, data) };
    keys.apply(&mut file, levels);

    let mut end = HEADER_BYTES + key_bytes as usize;
    // A paletted texture has one image, with all its levels in it.
    for level in 0..if format.internal.is_paletted() { 1 } else { shape.levels } {
        let at = end.next_multiple_of(4);
        let [stated] = words_at(&file.data, at, &format!("the size of level {level}"))?.map(native);
        end = file.add_level(version_1_level(&file, level, at + 4, stated as usize)?)?;
    }
    file.note_bytes_after(end.next_multiple_of(4));
    Ok(file)
}

/// Rows should be padded to four bytes, and a cube map should state the size of one face. Some writers do neither.
fn version_1_level(file: &TextureFile, level: u32, start: usize, stated: usize) -> Result<StoredLevel> {
    let (images, is_cube) = (file.shape.images() as usize, file.shape.target == gl::TEXTURE_CUBE_MAP);
    if file.format.internal.is_paletted() && (images == 1 || is_cube) {
        return Ok(StoredLevel { layer_stride: stated.next_multiple_of(4), ..StoredLevel::packed(start, stated) });
    }
    for row_alignment in [4, 1] {
        let layer_bytes = file.layer_bytes(level, row_alignment);
        if stated == layer_bytes * images || is_cube && stated == layer_bytes {
            let layer_stride = if is_cube { layer_bytes.next_multiple_of(4) } else { layer_bytes };
            return Ok(StoredLevel { start, layer_bytes, layer_stride, row_alignment });
        }
    }
    Err(wrong_size(file, level, stated as u64, file.layer_bytes(level, 4) * if is_cube { 1 } else { images }).into())
}

fn wrong_size(file: &TextureFile, level: u32, stated: u64, expected: usize) -> String {
    format!("level {level} claims {stated} bytes, but {} is {expected}", file.describe_level(level))
}

fn gl_format(internal: u32, layout: u32, kind: u32) -> Result<FileFormat> {
    if let Some(format) = FileFormat::compressed(internal) {
        return Ok(format);
    }
    let unknown = || format!("its glInternalFormat is {}, which Tepui does not have", gl::EnumName(internal));
    if kind == 0 {
        return Err(unknown().into());
    }
    let client =
        ClientFormat::parse(Api::Compatibility, layout, if kind == gl::HALF_FLOAT_OES { gl::HALF_FLOAT } else { kind })
            .map_err(|why| format!("its glFormat and glType are wrong: {why}"))?;
    if let Some(internal) = InternalFormat::find(internal) {
        return Ok(FileFormat { internal, client: Some(client) });
    }
    // An unsized format would cut floats to eight bits, so the texels decide the size.
    let choice = Choice::for_texture(Api::Compatibility, internal, Compressible::No);
    let (pixel, space) = (client.pixel, choice.map_or(ColorSpace::Linear, |choice| choice.format.space));
    let fields = Vec::from_iter(pixel.fields().map(|field| (field.channel, field.shift.into(), field.bits.into())));
    let sized = FileFormat::plain(&fields, 8 * pixel.texel_bytes() as u32, pixel.kind(), space);
    let sized = sized.filter(|_| choice.is_some() || internal == layout).map(|format| format.internal);
    Ok(FileFormat { internal: sized.or(choice.map(|choice| choice.format)).ok_or_else(unknown)?, client: Some(client) })
}

pub fn read_version_2(data: Vec<u8>) -> Result<TextureFile> {
    let header = bytes_at(&data, 0, Header::LENGTH, "the header")?.try_into()?;
    let header = Header::from_bytes(header).map_err(|why| format!("its header has a {why}"))?;
    let format = vulkan_format(&data, &header)?;
    let Header { pixel_width: width, pixel_height: height, pixel_depth: depth, index, .. } = header;
    let (layers, faces, levels) = (header.layer_count, header.face_count, header.level_count);
    let shape = Shape::new(Counts { width, height, depth, layers, faces, levels })?;
    let entries = bytes_at(&data, Header::LENGTH, shape.levels as usize * LevelIndex::LENGTH, "the level index")?;
    let entries = Vec::from_iter(entries.as_chunks().0.iter().map(LevelIndex::from_bytes));
    let keys = bytes_at(&data, index.kvd_byte_offset as usize, index.kvd_byte_length as usize, "the key-value data")?;
    let keys = Keys::read(keys, |word| word);
    let (container, inflate): (_, Option<Inflate>) = match header.supercompression_scheme {
        None => ("KTX 2", None),
        Some(SupercompressionScheme::Zstandard) => ("KTX 2 with Zstandard", Some(inflate_zstandard)),
        Some(SupercompressionScheme::ZLIB) => ("KTX 2 with zlib", Some(inflate_zlib)),
        Some(other) => return Err(format!("its levels are compressed by {other:?}, which Tepui does not read").into()),
    };
    let mut file = TextureFile::new(container, shape, format, data);
    keys.apply(&mut file, levels);

    for (level, entry) in (0..).zip(&entries) {
        let stated = if inflate.is_some() { entry.uncompressed_byte_length } else { entry.byte_length };
        let expected = file.layer_bytes(level, 1) * shape.images() as usize;
        if stated != expected as u64 {
            return Err(wrong_size(&file, level, stated, expected).into());
        }
    }
    let starts = match inflate {
        Some(inflate) => inflate_levels(&mut file, &entries, inflate)?,
        None => entries.iter().map(|entry| entry.byte_offset as usize).collect(),
    };
    for (level, start) in (0..).zip(starts) {
        file.add_level(StoredLevel::packed(start, file.layer_bytes(level, 1)))?;
    }
    Ok(file)
}

fn vulkan_format(data: &[u8], header: &Header) -> Result<FileFormat> {
    if let Some(format) = header.format {
        let name = format!("{format:?}");
        return FileFormat::named(&name)
            .ok_or_else(|| format!("its format is {name}, which OpenGL does not have").into());
    }
    const COLOR_MODEL: usize = 12;
    let model = bytes_at(data, header.index.dfd_byte_offset as usize + COLOR_MODEL, 1, "the colour model")?[0];
    // Basis Universal has added models after UASTC.
    let basis = match ColorModel::new(model) {
        Some(ColorModel::ETC1S) => "ETC1S".to_owned(),
        Some(ColorModel::UASTC) => "UASTC".to_owned(),
        _ if (167..=169).contains(&model) => format!("colour model {model}"),
        _ => return Err(format!("it names no format, but only the colour model {model}").into()),
    };
    Err(format!("it holds Basis Universal data ({basis}), which Tepui does not transcode; `ktx transcode` does").into())
}

/// Appends what the bytes inflate to, but stops after the given number.
type Inflate = fn(&[u8], u64, &mut Vec<u8>) -> Result<()>;

fn inflate_zstandard(mut packed: &[u8], most: u64, out: &mut Vec<u8>) -> Result<()> {
    let end = out.len() as u64 + most;
    while !packed.is_empty() && (out.len() as u64) < end {
        let mut frame = ruzstd::decoding::StreamingDecoder::new(&mut packed)?;
        (&mut frame).take(end - out.len() as u64).read_to_end(out)?;
        let (stored, calculated) = (frame.decoder.get_checksum_from_data(), frame.decoder.get_calculated_checksum());
        if (out.len() as u64) < end && stored.is_some() && stored != calculated {
            return Err("its checksum is wrong".into());
        }
    }
    Ok(())
}

fn inflate_zlib(packed: &[u8], most: u64, out: &mut Vec<u8>) -> Result<()> {
    flate2::bufread::ZlibDecoder::new(packed).take(most).read_to_end(out)?;
    Ok(())
}

/// Replaces the file's data by its levels, largest first, and gives their starts.
fn inflate_levels(file: &mut TextureFile, entries: &[LevelIndex], inflate: Inflate) -> Result<Vec<usize>> {
    let total: usize = entries.iter().map(|entry| entry.uncompressed_byte_length as usize).sum();
    if total > MOST_INFLATED_BYTES {
        return Err(
            format!("its levels would inflate to {total} bytes, past the limit of {MOST_INFLATED_BYTES}").into()
        );
    }
    let (mut inflated, mut starts) = (Vec::new(), Vec::new());
    for (level, entry) in entries.iter().enumerate() {
        let (start, expected) = (inflated.len(), entry.uncompressed_byte_length);
        let packed =
            bytes_at(&file.data, entry.byte_offset as usize, entry.byte_length as usize, &format!("level {level}"))?;
        inflate(packed, expected + 1, &mut inflated).map_err(|why| format!("level {level} does not inflate: {why}"))?;
        match (inflated.len() - start) as u64 {
            got if got < expected => {
                return Err(format!("level {level} inflates to {got} bytes, not {expected}").into());
            }
            got if got > expected => {
                return Err(format!("level {level} inflates to more than its {expected} bytes").into());
            }
            _ => starts.push(start),
        }
    }
    (file.data, file.data_name) = (inflated, "inflated");
    file.notes.push("`inflated` is the levels after decompression, largest first".to_owned());
    Ok(starts)
}

/// The key-value pairs that change how a texture looks.
#[derive(Default)]
struct Keys {
    is_bottom_up: bool,
    swizzle: Option<[u8; 4]>,
}

impl Keys {
    fn read(mut pairs: &[u8], native: impl Fn(u32) -> u32) -> Self {
        let mut keys = Self::default();
        while let Ok([length]) = words_at(pairs, 0, "a length").map(|words| words.map(&native)) {
            let Some(pair) = pairs[4..].get(..length as usize) else { break };
            // The value is like "S=r,T=u" in KTX 1 and like "ru" in KTX 2, where u stands for up.
            if let Some(value) = pair.strip_prefix(b"KTXorientation\0") {
                keys.is_bottom_up = value.contains(&b'u');
            }
            if let Some(&value) = pair.strip_prefix(b"KTXswizzle\0").and_then(<[u8]>::first_chunk::<4>) {
                keys.swizzle = (value != *b"rgba" && value.iter().all(|it| b"rgba01".contains(it))).then_some(value);
            }
            pairs = pairs.get(4 + pair.len().next_multiple_of(4)..).unwrap_or_default();
        }
        keys
    }

    fn apply(self, file: &mut TextureFile, stated_levels: u32) {
        (file.is_bottom_up, file.swizzle) = (self.is_bottom_up, self.swizzle);
        if stated_levels == 0 {
            file.notes.push("It asks its reader to make the other levels, as glGenerateMipmap does".to_owned());
        }
    }
}
