//! ASTC beside astcenc, on the middle of the photograph that `make bench-data` compresses.

use crate::{Case, Decode, SIZE};
use ctt_astcenc::bindings::{astcenc_image, astcenc_type_ASTCENC_TYPE_F16, astcenc_type_ASTCENC_TYPE_U8};
use ctt_astcenc::{Context, Flags, Preset, Profile, Swizzle, config_init};
use tepui_texel::block::{AstcProfile, BlockFormat, DecodedFormat};

const PHOTO_SIZE: u32 = 2048;
const FILE_HEADER_BYTES: usize = 16;

pub fn cases() -> impl Iterator<Item = Case> {
    let kinds = [
        ("", AstcProfile::Linear, DecodedFormat::Rgba8Unorm),
        (" sRGB", AstcProfile::Srgb, DecodedFormat::Rgba8Unorm),
        (" to half floats", AstcProfile::Linear, DecodedFormat::Rgba16Float),
    ];
    [4, 8].into_iter().flat_map(move |side| {
        kinds.map(|(suffix, profile, output)| {
            let blocks = photo_blocks(side.into());
            Case {
                name: format!("ASTC {side}x{side}{suffix}"),
                format: BlockFormat::Astc { footprint: [side, side, 1], profile },
                output,
                peers: vec![("ctt-astcenc", astcenc(side.into(), profile, output, blocks.clone()))],
                blocks,
            }
        })
    })
}

fn photo_blocks(side: u32) -> Vec<u8> {
    let path = format!("{}/../../target/bench/photo-{side}x{side}.astc", env!("CARGO_MANIFEST_DIR"));
    let file = std::fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}: run `make bench-data`"));
    let [whole, wanted, margin] = [PHOTO_SIZE, SIZE, (PHOTO_SIZE - SIZE) / 2].map(|texels| (texels / side) as usize);
    let rows = file[FILE_HEADER_BYTES..].as_chunks::<16>().0.chunks(whole).skip(margin).take(wanted);
    rows.flat_map(|row| row[margin..][..wanted].as_flattened()).copied().collect()
}

fn astcenc(side: u32, profile: AstcProfile, output: DecodedFormat, blocks: Vec<u8>) -> Decode {
    let profile = if profile == AstcProfile::Srgb { Profile::LdrSrgb } else { Profile::Ldr };
    let data_type =
        if output == DecodedFormat::Rgba16Float { astcenc_type_ASTCENC_TYPE_F16 } else { astcenc_type_ASTCENC_TYPE_U8 };
    let config = config_init(profile, side, side, 1, Preset::Medium, Flags::DECOMPRESS_ONLY).unwrap();
    let mut context = Context::new(&config).unwrap();
    Box::new(move |memory| {
        let mut slice = memory.as_mut_ptr().cast();
        let mut image = astcenc_image { dim_x: SIZE, dim_y: SIZE, dim_z: 1, data_type, data: &mut slice };
        context.decompress(&blocks, &mut image, Swizzle::IDENTITY).unwrap();
        context.decompress_reset().unwrap();
    })
}
