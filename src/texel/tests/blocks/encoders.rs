//! What comes back from encoding and then decoding.

use crate::pictures::Picture;
use crate::support::{Random, channels, decode, encodable_formats, encode, from_channels};
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{BlockFormat, DecodedFormat};

fn round_trip(format: BlockFormat, values: &[i32], width: u32) -> Vec<i32> {
    let (texels, level) = (format.encoded_from().unwrap(), SimdLevel::current());
    let extent = Extent::new(width, values.len() as u32 / 4 / width, 1);
    let blocks = encode(format, level, &from_channels(values, texels), extent);
    channels(&decode(format, level, &blocks, extent, texels), texels)
}

/// How many of red, green, blue and alpha the format stores with more than one bit.
fn channel_count(format: BlockFormat) -> usize {
    match format {
        BlockFormat::Bc4 { .. } | BlockFormat::Latc1 { .. } | BlockFormat::EacR11 { .. } => 1,
        BlockFormat::Bc5 { .. } | BlockFormat::Latc2 { .. } | BlockFormat::EacRg11 { .. } => 2,
        BlockFormat::Bc2 | BlockFormat::Bc3 | BlockFormat::Bc7 | BlockFormat::Etc2Rgba => 4,
        BlockFormat::Fxt1 { alpha: true } => 4,
        _ => 3,
    }
}

/// The differences in the channels that the format stores. Texels are made opaque if it stores no alpha.
fn errors(format: BlockFormat, mut values: Vec<i32>, width: u32) -> Vec<i32> {
    if channel_count(format) < 4 {
        values.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = format.encoded_from().unwrap().one().into());
    }
    let decoded = round_trip(format, &values, width);
    let stored = (0..values.len()).filter(|place| place % 4 < channel_count(format));
    stored.map(|place| (decoded[place] - values[place]).abs()).collect()
}

fn worst_error(format: BlockFormat, values: Vec<i32>) -> i32 {
    errors(format, values, 4).into_iter().max().unwrap()
}

fn random_color(random: &mut Random, format: BlockFormat) -> [i32; 4] {
    let texels = format.encoded_from().unwrap();
    let one = usize::from(texels.one());
    [(); 4].map(|()| match format {
        // Smaller magnitudes may round to zero and lose their sign.
        BlockFormat::Bc6h { signed } => {
            (0x40 + random.below(0x7bc0) + random.below(1 + usize::from(signed)) * 0x8000) as i32
        }
        _ if texels.is_signed() => random.below(2 * one + 1) as i32 - one as i32,
        _ => random.below(one + 1) as i32,
    })
}

#[test]
fn solid_colors_come_back_as_exactly_as_the_format_allows() {
    let mut random = Random(7);
    for format in encodable_formats() {
        let allowed = match format {
            BlockFormat::Bc1 { .. } | BlockFormat::Bc3 => 1,
            BlockFormat::Fxt1 { alpha: false } => 1,
            // Four bits of alpha. FXT1 has five, but may round a last step of alpha away for a better colour.
            BlockFormat::Bc2 | BlockFormat::Fxt1 { alpha: true } => 8,
            BlockFormat::Etc2Rgb | BlockFormat::Etc2PunchThrough | BlockFormat::Etc2Rgba => 4,
            // Half a step of 11 bits.
            BlockFormat::EacR11 { .. } | BlockFormat::EacRg11 { .. } => 17,
            _ => 0,
        };
        let values = (0..4000).flat_map(|_| random_color(&mut random, format).repeat(16)).collect();
        let worst = worst_error(format, values);
        assert!(worst <= allowed, "{format:?} is off by {worst}");
    }
}

#[test]
fn any_two_corners_of_the_color_cube_come_back_exactly() {
    let mut random = Random(8);
    for format in encodable_formats() {
        let texels = format.encoded_from().unwrap();
        let one = if texels == DecodedFormat::Rgba16Float { 0x7bff } else { i32::from(texels.one()) };
        let low = if texels.is_signed() { -one } else { 0 };
        let corner = |number: usize| [0, 1, 2, 3].map(|c| if number >> c & 1 == 0 { low } else { one });
        let values = (0..256 * 16).flat_map(|texel| corner((texel / 16) >> (4 * random.below(2)))).collect();
        assert_eq!(worst_error(format, values), 0, "{format:?}");
    }
}

#[test]
fn any_two_colors_come_back_within_the_endpoints_precision() {
    let mut random = Random(9);
    let cases = [
        (BlockFormat::Bc3, 4),
        (BlockFormat::Bc5 { signed: false }, 0),
        (BlockFormat::Bc5 { signed: true }, 0),
        (BlockFormat::Bc6h { signed: false }, 31),
        (BlockFormat::Bc6h { signed: true }, 62),
        (BlockFormat::Bc7, 1),
        (BlockFormat::Fxt1 { alpha: false }, 4),
        (BlockFormat::Fxt1 { alpha: true }, 4),
    ];
    for (format, allowed) in cases {
        let mut values = Vec::new();
        for _ in 0..1000 {
            let colors = [(); 2].map(|()| random_color(&mut random, format));
            values.extend((0..16).flat_map(|_| colors[random.below(2)]));
        }
        let worst = worst_error(format, values);
        assert!(worst <= allowed, "{format:?} is off by {worst}");
    }
}

#[test]
fn one_bit_of_alpha_splits_at_one_half() {
    let values = channels(&Picture::Clouds.draw(128, DecodedFormat::Rgba8Unorm), DecodedFormat::Rgba8Unorm);
    for format in [BlockFormat::Bc1 { alpha: true }, BlockFormat::Etc2PunchThrough] {
        for (decoded, texel) in round_trip(format, &values, 128).chunks(4).zip(values.chunks(4)) {
            if texel[3] < 128 {
                assert_eq!(decoded, [0; 4], "{format:?}");
            } else {
                assert_eq!(decoded[3], 255, "{format:?}");
                assert!((0..3).all(|c| (decoded[c] - texel[c]).abs() < 24), "{format:?}: {decoded:?} for {texel:?}");
            }
        }
    }
}

#[test]
fn opaque_pictures_stay_opaque() {
    let mut values = channels(&Random(10).bytes(64 * 64 * 4), DecodedFormat::Rgba8Unorm);
    values.extend(channels(&Picture::Clouds.draw(64, DecodedFormat::Rgba8Unorm), DecodedFormat::Rgba8Unorm));
    values.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = 255);
    for format in encodable_formats().filter(|format| format.decoded() == DecodedFormat::Rgba8Unorm) {
        assert!(round_trip(format, &values, 64).chunks(4).all(|texel| texel[3] == 255), "{format:?}");
    }
}

#[test]
fn fxt1_keeps_the_edges_of_a_cutout() {
    let mut values = channels(&Picture::Clouds.draw(128, DecodedFormat::Rgba8Unorm), DecodedFormat::Rgba8Unorm);
    for texel in values.as_chunks_mut::<4>().0 {
        *texel = if texel[3] < 128 { [0; 4] } else { [texel[0], texel[1], texel[2], 255] };
    }
    for (decoded, texel) in round_trip(BlockFormat::Fxt1 { alpha: true }, &values, 128).chunks(4).zip(values.chunks(4))
    {
        assert!((decoded[3] - texel[3]).abs() <= 8, "{decoded:?} for {texel:?}");
        assert!((0..3).all(|c| (decoded[c] - texel[c]).abs() < 24), "{decoded:?} for {texel:?}");
    }
}

#[test]
fn bc6h_replaces_what_it_cannot_store() {
    let (infinity, minus_infinity, nan, minus_two) = (0x7c00, 0xfc00, 0x7e00, 0xc000);
    let solid = |signed, color: [i32; 4]| round_trip(BlockFormat::Bc6h { signed }, &color.repeat(16), 4)[..3].to_vec();
    assert_eq!(solid(true, [infinity, minus_infinity, nan, 0]), [0x7bff, 0xfbff, 0]);
    assert_eq!(solid(false, [infinity, minus_two, nan, 0]), [0x7bff, 0, 0]);
}

#[test]
fn pictures_keep_their_quality() {
    for format in encodable_formats() {
        let texels = format.encoded_from().unwrap();
        // In decibels, for gradients, clouds and discs.
        let floors = match format {
            BlockFormat::Bc1 { .. } | BlockFormat::Bc3 => [41.5, 39.5, 39.5],
            BlockFormat::Bc2 => [38.5, 37.5, 37.0],
            BlockFormat::Bc4 { .. } | BlockFormat::Bc5 { .. } => [60.0, 50.0, 59.5],
            BlockFormat::Latc1 { .. } | BlockFormat::Latc2 { .. } => [60.0, 50.0, 59.5],
            BlockFormat::Bc6h { .. } => [47.0, 46.0, 37.0],
            BlockFormat::Fxt1 { alpha: false } => [41.5, 39.5, 39.5],
            BlockFormat::Fxt1 { alpha: true } => [40.0, 37.5, 37.0],
            BlockFormat::Bc7 => [44.5, 41.0, 42.0],
            BlockFormat::EacR11 { .. } | BlockFormat::EacRg11 { .. } => [57.0, 49.0, 51.0],
            _ => [47.5, 41.0, 35.0],
        };
        for (picture, floor) in Picture::ALL.into_iter().zip(floors) {
            let errors = errors(format, channels(&picture.draw(128, texels), texels), 128);
            let mean_square = errors.iter().map(|error| f64::from(*error).powi(2)).sum::<f64>() / errors.len() as f64;
            let peak = f64::from(texels.one()) * if texels.is_signed() { 2.0 } else { 1.0 };
            let psnr = 10.0 * (peak * peak / mean_square).log10();
            assert!(psnr >= floor, "{format:?} gives {psnr:.1} dB on {picture:?}");
        }
    }
}
