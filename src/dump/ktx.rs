//! A chain's stored bytes as a KTX 2.0 file.

use crate::chain::MipChain;
use crate::picture;
use crate::vulkan;
use ktx2::{Header, Index, LevelIndex, dfd};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroU8;
use tepui_state::texture::{CUBE_FACES, TextureTarget};
use tepui_texel::Format;

pub fn write(file: File, chain: &MipChain) -> io::Result<()> {
    let (shape, range) = (chain.shape(), picture::range(chain)?);
    let format = vulkan::format(shape.format.storage, shape.format.space, range);
    let described = format.map(dfd::Basic::from_format).transpose().map_err(io::Error::other)?;
    let (basic, type_size) = described.unwrap_or_else(|| (opaque_blocks(shape.format.storage), 1));
    let block = dfd::Block::Basic(basic).to_vec();
    let descriptor = [&(4 + block.len() as u32).to_le_bytes()[..], &block].concat();
    let metadata = metadata(chain, format);

    let descriptor_offset = Header::LENGTH + LevelIndex::LENGTH * chain.levels.len();
    let index = Index {
        dfd_byte_offset: descriptor_offset as u32,
        dfd_byte_length: descriptor.len() as u32,
        kvd_byte_offset: (descriptor_offset + descriptor.len()) as u32,
        kvd_byte_length: metadata.len() as u32,
        sgd_byte_offset: 0,
        sgd_byte_length: 0,
    };
    let mut position = u64::from(index.kvd_byte_offset + index.kvd_byte_length);
    let levels = place_levels(chain, position);

    let mut file = BufWriter::new(file);
    file.write_all(&header(chain, format, type_size, index).as_bytes())?;
    levels.iter().try_for_each(|level| file.write_all(&level.as_bytes()))?;
    file.write_all(&[descriptor, metadata].concat())?;
    for (faces, level) in chain.levels.iter().zip(&levels).rev() {
        file.write_all(&vec![0; (level.byte_offset - position) as usize])?;
        faces.iter().try_for_each(|face| file.write_all(face.read().view().bytes()))?;
        position = level.byte_offset + level.byte_length;
    }
    file.flush()
}

/// Describes blocks that Vulkan has no format for, by their size alone.
fn opaque_blocks(format: Format) -> dfd::Basic {
    let at_least_one = |count: usize| NonZeroU8::new(count as u8).unwrap_or(NonZeroU8::MIN);
    let ([width, height, depth], bytes) = (format.footprint().to_array(), format.block_bytes());
    let whole_block = dfd::SampleInformation {
        bit_offset: 0,
        bit_length: at_least_one(8 * bytes),
        channel_type: 0,
        channel_type_qualifiers: dfd::ChannelTypeQualifiers::empty(),
        sample_positions: [0; 4],
        lower: 0,
        upper: u32::MAX,
    };
    dfd::Basic {
        color_model: None,
        color_primaries: Some(ktx2::ColorPrimaries::BT709),
        transfer_function: Some(ktx2::TransferFunction::Linear),
        flags: dfd::DataFormatFlags::empty(),
        texel_block_dimensions: [width, height, depth, 1].map(|size| at_least_one(size as usize)),
        bytes_planes: [bytes as u8, 0, 0, 0, 0, 0, 0, 0],
        sample_information: vec![whole_block],
    }
}

/// The smallest level comes first in the file. Each starts on a whole block and a whole word.
fn place_levels(chain: &MipChain, mut position: u64) -> Vec<LevelIndex> {
    let block_bytes = chain.shape().format.storage.block_bytes() as u64;
    let alignment = block_bytes << 2u32.saturating_sub(block_bytes.trailing_zeros());
    let mut levels = Vec::new();
    for faces in chain.levels.iter().rev() {
        let byte_offset = position.next_multiple_of(alignment);
        let byte_length = faces.iter().map(|face| face.read().view().span() as u64).sum();
        levels.insert(0, LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length });
        position = byte_offset + byte_length;
    }
    levels
}

/// An axis that the target lacks has size zero. Samples count as layers.
fn header(chain: &MipChain, format: Option<ktx2::Format>, type_size: u32, index: Index) -> Header {
    use TextureTarget::*;
    let shape = chain.shape();
    let slices = shape.extent.depth * shape.slices_per_layer();
    let (pixel_depth, layer_count, face_count) = match chain.target {
        D1 | D2 | Rectangle | Buffer | Cube => (0, 0, chain.levels[0].len() as u32),
        D3 => (slices, 0, 1),
        CubeArray => (0, slices / CUBE_FACES, CUBE_FACES),
        D1Array | D2Array | Multisample | MultisampleArray => (0, slices, 1),
    };
    Header {
        format,
        type_size,
        pixel_width: shape.extent.width,
        pixel_height: if matches!(chain.target, D1 | D1Array) { 0 } else { shape.extent.height },
        pixel_depth,
        layer_count,
        face_count,
        level_count: chain.levels.len() as u32,
        supercompression_scheme: None,
        index,
    }
}

fn metadata(chain: &MipChain, named: Option<ktx2::Format>) -> Vec<u8> {
    let format = chain.shape().format;
    // The internal format, then the format and the type, which are zero for a compressed one.
    let gl_format = || [&b"KTXglFormat\0"[..], &format.gl.to_le_bytes(), &[0; 8]].concat();
    let sorted_entries = [
        named.is_none().then(gl_format),
        vulkan::swizzle(format.storage).map(|swizzle| format!("KTXswizzle\0{swizzle}\0").into_bytes()),
        Some(format!("KTXwriter\0Tepui {}\0", env!("CARGO_PKG_VERSION")).into_bytes()),
        Some(format!("TepuiInternalFormat\0{format}\0").into_bytes()),
    ];
    let mut bytes = Vec::new();
    for entry in sorted_entries.into_iter().flatten() {
        bytes.extend((entry.len() as u32).to_le_bytes());
        bytes.extend(entry);
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    bytes
}
