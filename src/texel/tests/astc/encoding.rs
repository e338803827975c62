use half::f16;
use tepui_texel::Extent;
use tepui_texel::block::{self, AstcProfile};
use tepui_texel::simd::Level;

use crate::blocks::Random;
use crate::{FOOTPRINTS, HALF_MAGENTA, Picture};

/// No multiple of any footprint.
const EXTENT: Extent = Extent::new(37, 23, 7);

fn encode<T: bytemuck::Pod>(footprint: [u8; 3], profile: AstcProfile, texels: &[[T; 4]]) -> Picture {
    let mut picture = Picture { footprint, extent: EXTENT, blocks: Vec::new() };
    let format = picture.format(profile);
    let mut blocks = vec![0; EXTENT.in_blocks(format.footprint()).volume().unwrap() * 16];
    let texels = picture.texel_grid(bytemuck::cast_slice(texels), format.decoded());
    block::encode(format, Level::current(), texels, EXTENT, picture.block_grid(&mut blocks[..]));
    picture.blocks = blocks;
    picture
}

/// `color` takes a shade from 0 to 1 that rolls through the picture in all three directions.
fn waves<T>(color: impl Fn(f32) -> [f32; 4], channel: impl Fn(f32) -> T) -> Vec<[T; 4]> {
    let texel = |index: u32| {
        let [x, y, z] = [index % 37, index / 37 % 23, index / (37 * 23)].map(|coordinate| coordinate as f32);
        color(0.5 + 0.25 * ((0.2 * x + 0.1 * z).sin() + (0.25 * y - 0.15 * z).cos())).map(&channel)
    };
    (0..37 * 23 * 7).map(texel).collect()
}

fn half(value: f32) -> u16 {
    f16::from_f32(value).to_bits()
}

fn root_mean_square<T: Copy>(left: &[[T; 4]], right: &[[T; 4]], value: impl Fn(T) -> f32) -> f32 {
    let pairs = left.as_flattened().iter().zip(right.as_flattened());
    (pairs.map(|(left, right)| (value(*left) - value(*right)).powi(2)).sum::<f32>() / (4 * left.len()) as f32).sqrt()
}

#[test]
fn smooth_pictures_stay_above_30_decibels() {
    let colors: [fn(f32) -> [f32; 4]; 2] = [|t| [t, 0.9 - 0.8 * t, 0.3 * t, 1.0], |t| [0.2, 1.0 - t, 0.5 * t, t]];
    for (footprint, color) in FOOTPRINTS.into_iter().flat_map(|footprint| colors.map(|color| (footprint, color))) {
        let bytes = waves(color, |value| (value * 255.0).round() as u8);
        let decoded = encode(footprint, AstcProfile::Srgb, &bytes).bytes(AstcProfile::Srgb);
        let srgb_error = root_mean_square(&bytes, &decoded, |byte| f32::from(byte) / 255.0);
        let halves = waves(color, half);
        let decoded = encode(footprint, AstcProfile::Linear, &halves).halves();
        let linear_error = root_mean_square(&halves, &decoded, |half| f16::from_bits(half).to_f32());
        let decibels = [srgb_error, linear_error].map(|error| -20.0 * error.log10());
        assert!(decibels.iter().all(|decibels| *decibels > 30.0), "{footprint:?}: {decibels:?}");
    }
}

#[test]
fn bright_pictures_keep_their_range() {
    let colors: [fn(f32) -> [f32; 4]; 2] =
        [|t| [3.0 + 20.0 * t, 0.5 + t, 900.0 - 500.0 * t, 1.0], |t| [5.0, 2.0, 0.1, 1.0 - t / 2.0]];
    for (footprint, color) in FOOTPRINTS.into_iter().flat_map(|footprint| colors.map(|color| (footprint, color))) {
        let halves = waves(color, half);
        let decoded = encode(footprint, AstcProfile::Linear, &halves).halves();
        let stops = root_mean_square(&halves, &decoded, |half| f16::from_bits(half).to_f32().log2());
        assert!(stops < 0.1, "{footprint:?}: {stops}");
    }
}

#[test]
fn flat_pictures_are_exact() {
    for footprint in FOOTPRINTS {
        let bytes = waves(|_| [1.0, 77.0, 128.0, 254.0], |value| value as u8);
        assert_eq!(encode(footprint, AstcProfile::Srgb, &bytes).bytes(AstcProfile::Srgb), bytes);
        for color in [[0.0, 0.3, 0.9, 1.0], [1000.0, 0.001, 2.5, 3.0]] {
            let halves = waves(|_| color, half);
            assert_eq!(encode(footprint, AstcProfile::Linear, &halves).halves(), halves, "{footprint:?}");
        }
    }
}

#[test]
fn any_half_floats_give_legal_blocks() {
    let random = &mut Random(2);
    let noise: Vec<[u16; 4]> = (0..EXTENT.volume().unwrap()).map(|_| bytemuck::cast(random.next())).collect();
    for footprint in FOOTPRINTS {
        assert!(!encode(footprint, AstcProfile::Linear, &noise).halves().contains(&HALF_MAGENTA), "{footprint:?}");
    }
}
