//! The rows for BCn, ETC2 and EAC. Random blocks mix all modes. A picture's blocks, from our encoder, suit decoders
//! that branch.

use crate::pictures::Picture;
use crate::support::{Random, encode};
use crate::{Case, Decode, EXTENT, SIZE};
use ctt_etcpak::decode as etcpak;
use rusty_dds::{AlphaMode, D3D10ResourceDimension, Dds, DxgiFormat, NewDxgiParams, SubresourceId};
use tepui_base::simd::SimdLevel;
use tepui_texel::block::{BlockFormat, DecodedFormat};

pub const FORMATS: [(&str, BlockFormat); 12] = [
    ("BC1", BlockFormat::Bc1 { alpha: true }),
    ("BC2", BlockFormat::Bc2),
    ("BC3", BlockFormat::Bc3),
    ("BC4", BlockFormat::Bc4 { signed: false }),
    ("BC5", BlockFormat::Bc5 { signed: false }),
    ("BC6H", BlockFormat::Bc6h { signed: false }),
    ("BC6H signed", BlockFormat::Bc6h { signed: true }),
    ("BC7", BlockFormat::Bc7),
    ("ETC2 RGB", BlockFormat::Etc2Rgb),
    ("ETC2 RGBA", BlockFormat::Etc2Rgba),
    ("EAC R11", BlockFormat::EacR11 { signed: false }),
    ("EAC RG11", BlockFormat::EacRg11 { signed: false }),
];

pub fn cases() -> impl Iterator<Item = Case> {
    let pictures = [DecodedFormat::Rgba8Unorm, DecodedFormat::Rgba16Unorm, DecodedFormat::Rgba16Float]
        .map(|texels| (texels, Picture::Clouds.draw(SIZE, texels)));
    FORMATS.into_iter().flat_map(move |(name, format)| {
        let output = format.encoded_from().unwrap();
        let (_, picture) = pictures.iter().find(|(texels, _)| *texels == output).unwrap();
        let random = Random(1).blocks(format, (SIZE * SIZE / 16) as usize);
        [("random", random), ("picture", encode(format, SimdLevel::current(), picture, EXTENT))].map(
            |(source, blocks)| {
                let peers = [
                    ("bcdec_rs", bcdec(format, &blocks)),
                    ("ctt-etcpak", etcpak(format, &blocks)),
                    ("rusty_dds", rusty_dds(format, &blocks)),
                ];
                let peers = peers.into_iter().filter_map(|(peer, decode)| Some((peer, decode?))).collect();
                Case { name: format!("{name}, {source}"), format, output, blocks, peers }
            },
        )
    })
}

/// Writes only the channels that the format stores.
fn bcdec(format: BlockFormat, blocks: &[u8]) -> Option<Decode> {
    fn each<T: bytemuck::Pod>(
        blocks: &[u8],
        channels: usize,
        decode: impl Fn(&[u8], &mut [T], usize) + 'static,
    ) -> Option<Decode> {
        let (blocks, columns) = (blocks.to_vec(), SIZE as usize / 4);
        let pitch = 4 * columns * channels;
        Some(Box::new(move |out| {
            let out = bytemuck::cast_slice_mut(out);
            for (number, block) in blocks.chunks_exact(blocks.len() / columns / columns).enumerate() {
                decode(block, &mut out[number / columns * 4 * pitch + number % columns * 4 * channels..], pitch);
            }
        }))
    }
    match format {
        BlockFormat::Bc1 { .. } => each(blocks, 4, bcdec_rs::bc1),
        BlockFormat::Bc2 => each(blocks, 4, bcdec_rs::bc2),
        BlockFormat::Bc3 => each(blocks, 4, bcdec_rs::bc3),
        BlockFormat::Bc4 { signed } => {
            each(blocks, 1, move |block, out, pitch| bcdec_rs::bc4(block, out, pitch, signed))
        }
        BlockFormat::Bc5 { signed } => {
            each(blocks, 2, move |block, out, pitch| bcdec_rs::bc5(block, out, pitch, signed))
        }
        BlockFormat::Bc6h { signed } => {
            each(blocks, 3, move |block, out, pitch| bcdec_rs::bc6h_half(block, out, pitch, signed))
        }
        BlockFormat::Bc7 => each(blocks, 4, bcdec_rs::bc7),
        _ => None,
    }
}

/// Writes RGBA8, also for EAC.
fn etcpak(format: BlockFormat, blocks: &[u8]) -> Option<Decode> {
    let decode: fn(&[u8], u32, u32, &mut [u8]) = match format {
        BlockFormat::Bc1 { .. } => etcpak::decode_bc1_into,
        BlockFormat::Bc3 => etcpak::decode_bc3_into,
        BlockFormat::Bc4 { .. } => etcpak::decode_bc4_into,
        BlockFormat::Bc5 { .. } => etcpak::decode_bc5_into,
        BlockFormat::Bc7 => etcpak::decode_bc7_into,
        BlockFormat::Etc2Rgb => etcpak::decode_rgb_into,
        BlockFormat::Etc2Rgba => etcpak::decode_rgba_into,
        BlockFormat::EacR11 { .. } => |blocks, x, y, out| etcpak::decode_r_into(blocks, x, y, false, out),
        BlockFormat::EacRg11 { .. } => |blocks, x, y, out| etcpak::decode_rg_into(blocks, x, y, false, out),
        _ => return None,
    };
    let blocks = blocks.to_vec();
    Some(Box::new(move |out| decode(&blocks, SIZE, SIZE, &mut out[..(SIZE * SIZE * 4) as usize])))
}

/// Writes RGBA8, or four floats for BC6H.
fn rusty_dds(format: BlockFormat, blocks: &[u8]) -> Option<Decode> {
    let mut dds = Dds::new_dxgi(NewDxgiParams {
        width: SIZE,
        height: SIZE,
        depth: None,
        format: match format {
            BlockFormat::Bc1 { .. } => DxgiFormat::BC1_UNorm,
            BlockFormat::Bc2 => DxgiFormat::BC2_UNorm,
            BlockFormat::Bc3 => DxgiFormat::BC3_UNorm,
            BlockFormat::Bc4 { .. } => DxgiFormat::BC4_UNorm,
            BlockFormat::Bc5 { .. } => DxgiFormat::BC5_UNorm,
            BlockFormat::Bc6h { signed: false } => DxgiFormat::BC6H_UF16,
            BlockFormat::Bc6h { signed: true } => DxgiFormat::BC6H_SF16,
            BlockFormat::Bc7 => DxgiFormat::BC7_UNorm,
            _ => return None,
        },
        mipmap_levels: None,
        array_layers: None,
        caps2: None,
        is_cubemap: false,
        resource_dimension: D3D10ResourceDimension::Texture2D,
        alpha_mode: AlphaMode::Straight,
    })
    .unwrap();
    dds.get_mut_data(0).unwrap().copy_from_slice(blocks);
    let image = SubresourceId::mip_layer(0, 0);
    Some(Box::new(move |out| match format {
        BlockFormat::Bc6h { .. } => {
            dds.decode_block_rows_f32_into(image, 0..SIZE / 4, bytemuck::cast_slice_mut(out)).unwrap();
        }
        _ => dds.decode_block_rows_into(image, 0..SIZE / 4, &mut out[..(SIZE * SIZE * 4) as usize]).unwrap(),
    }))
}
