//! The properties, on seeded data.

use crate::properties::{check_decoding, check_encoding};
use crate::support::{FORMATS, Random, block_count, encodable_formats, outputs};
use tepui_texel::Extent;

fn ragged_extent(random: &mut Random) -> Extent {
    Extent::from([75, 11, 2].map(|limit| 1 + random.below(limit) as u32))
}

#[test]
fn decoders_agree_on_random_blocks() {
    let (mut random, extent) = (Random(1), Extent::new(512, 256, 1));
    for format in FORMATS {
        let count = block_count(format, extent);
        let mut blocks = random.blocks(format, count / 4 * 3);
        // Bytes from a few extremes reach equal endpoints, clamps and the reserved modes.
        let extremes = [0, 0, 0xff, 0xff, 0x7f, 0x80, 0x81, 1, 0x13, 0x0f];
        blocks.extend((0..count / 4 * format.block_bytes()).map(|_| extremes[random.below(extremes.len())]));
        for output in outputs(format) {
            check_decoding(format, output, extent, &blocks, &mut random);
        }
    }
}

#[test]
fn decoding_crops_and_leaves_gaps_alone() {
    let mut random = Random(2);
    for (format, output) in FORMATS.into_iter().flat_map(|format| outputs(format).map(move |to| (format, to))) {
        for _ in 0..20 {
            let extent = ragged_extent(&mut random);
            let blocks = random.blocks(format, block_count(format, extent));
            check_decoding(format, output, extent, &blocks, &mut random);
        }
    }
}

#[test]
fn encoders_agree_and_leave_gaps_alone() {
    let mut random = Random(3);
    for format in encodable_formats() {
        let texel_bytes = format.encoded_from().unwrap().texel_bytes();
        for noise_bits in (0..=8).chain(0..=8) {
            let (extent, color) = (ragged_extent(&mut random), random.bytes(texel_bytes));
            let mut texels = random.bytes(extent.volume().unwrap() * texel_bytes);
            for (byte, color) in texels.iter_mut().zip(color.iter().cycle()) {
                *byte = color ^ *byte & ((1u32 << noise_bits) - 1) as u8;
            }
            check_encoding(format, extent, &texels, &mut random);
        }
    }
}
