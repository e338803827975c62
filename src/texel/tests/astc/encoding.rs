//! The encoder: astcenc reads its blocks as we do, and they come close to the picture.

use half::f16;
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, AstcProfile};

use crate::{FOOTPRINTS, Picture, astcenc};

/// The colour at a position, each of whose coordinates goes from 0 to 1.
type Paint = fn([f32; 3]) -> [f32; 4];

fn wave(phase: f32) -> f32 {
    0.5 + 0.45 * phase.sin()
}

/// One for each LDR endpoint mode, and one whose alpha needs a plane of its own.
const LDR: [Paint; 5] = [
    |[x, y, z]| [0, 1, 2, 3].map(|channel| if channel < 3 { wave(5.0 * x + 3.0 * y + z) } else { 1.0 }),
    |[x, y, _]| [x, x, x, y],
    |[x, y, z]| [wave(4.0 * x + 3.0 * y + z), 0.8 - 0.4 * x - 0.3 * y, 0.3, 1.0],
    |[x, y, _]| [x, 1.0 - x, 0.2 * y, 0.5],
    |[x, y, z]| [wave(7.0 * x + z), 0.5 * wave(7.0 * x), 0.1, wave(7.0 * y)],
];

/// Gentle and steep slopes with each channel as the greatest, and then with LDR and HDR alpha.
const HDR: [Paint; 6] = [
    |[x, y, z]| [3.0 + x + y + z, 2.5 + x + y, 2.0 + x + y, 1.0],
    |[x, y, _]| [2.0, 30.0, 0.01, 0.0].map(|scale| if scale == 0.0 { 1.0 } else { scale * (3.0 * (x + y)).exp2() }),
    |[x, _, _]| [0.3 + x, 5.0 - x, 900.0 + 900.0 * x, 1.0],
    |[x, _, _]| [(14.0 * x).exp2() + 1.0, (14.0 - 14.0 * x).exp2(), 2.0, 1.0],
    |[x, y, _]| [2.0 + x, 4.0 + x, 8.0 + x, 0.5 + 0.5 * y],
    |[x, y, _]| [2.0 + x, 4.0 + x, 8.0 + x, 2.0 + 9.0 * y],
];

/// The last blocks are partial in most footprints.
fn extent(footprint: [u8; 3]) -> Extent {
    Extent::new(61, 59, if footprint[2] > 1 { 7 } else { 2 })
}

fn draw(extent: Extent, paint: Paint) -> Vec<[f32; 4]> {
    let [width, height, depth] = extent.to_array();
    let position = |index: u32| [index % width, index / width % height, index / width / height];
    (0..width * height * depth).map(|index| paint(position(index).map(|at| at as f32 / 60.0))).collect()
}

fn to_halves(colors: &[[f32; 4]]) -> Vec<[u16; 4]> {
    colors.iter().map(|color| color.map(|value| f16::from_f32(value).to_bits())).collect()
}

fn encode<T: bytemuck::Pod>(footprint: [u8; 3], profile: AstcProfile, extent: Extent, texels: &[T]) -> Picture {
    let mut picture = Picture { footprint, extent, blocks: Vec::new() };
    let format = picture.format(profile);
    let mut blocks = vec![0; 16 * extent.in_blocks(format.footprint()).volume().unwrap()];
    let texels = picture.texel_grid(bytemuck::cast_slice(texels), format.encoded_from().unwrap());
    block::encode(format, SimdLevel::current(), texels, extent, picture.block_grid(&mut blocks[..]));
    picture.blocks = blocks;
    picture
}

/// The root of the mean square.
fn rms(differences: impl ExactSizeIterator<Item = f32>) -> f32 {
    let count = differences.len() as f32;
    (differences.map(|difference| difference * difference).sum::<f32>() / count).sqrt()
}

#[test]
fn ldr_pictures_come_back_in_both_profiles() {
    for (footprint, (number, paint)) in FOOTPRINTS.into_iter().flat_map(|it| (0..).zip(LDR).map(move |row| (it, row))) {
        let (extent, colors) = (extent(footprint), draw(extent(footprint), paint));
        let bytes = Vec::from_iter(colors.iter().map(|color| color.map(|value| (value * 255.0).round() as u8)));
        let srgb = encode(footprint, AstcProfile::Srgb, extent, &bytes);
        let linear = encode(footprint, AstcProfile::Linear, extent, &to_halves(&colors));
        for decoded in [srgb.bytes(AstcProfile::Srgb), linear.bytes(AstcProfile::Linear)] {
            let pairs = decoded.as_flattened().iter().zip(bytes.as_flattened());
            let error = rms(pairs.map(|(ours, source)| f32::from(*ours) - f32::from(*source)));
            let limit = if footprint == [4, 4, 1] { 1.5 } else { 5.0 };
            assert!(error < limit, "picture {number} in {footprint:?} is off by {error}");
            assert!(decoded.iter().zip(&bytes).all(|(ours, source)| source[3] < 255 || ours[3] == 255));
        }
    }
}

#[test]
fn hdr_pictures_come_back() {
    for (footprint, (number, paint)) in FOOTPRINTS.into_iter().flat_map(|it| (0..).zip(HDR).map(move |row| (it, row))) {
        let colors = draw(extent(footprint), paint);
        let picture = encode(footprint, AstcProfile::Linear, extent(footprint), &to_halves(&colors));
        let decoded = picture.halves();
        let pairs = decoded.as_flattened().iter().zip(colors.as_flattened());
        let stops = rms(pairs.map(|(ours, source)| (f16::from_bits(*ours).to_f32() / source).log2()));
        let limit = if (number, footprint) == (0, [4, 4, 1]) { 0.01 } else { 0.25 };
        assert!(stops < limit, "picture {number} in {footprint:?} is off by {stops} stops");
    }
}

#[test]
fn one_color_is_exact_and_what_astc_lacks_is_clamped() {
    let one = Extent::new(1, 1, 1);
    for footprint in [[5, 4, 1], [3, 3, 3]] {
        for color in (0..=255).map(|value: u8| [value, !value, value / 3, value]) {
            assert_eq!(encode(footprint, AstcProfile::Srgb, one, &color).bytes(AstcProfile::Srgb), [color]);
            let halves = to_halves(&[color.map(|value| f32::from(value) / 255.0)]);
            assert_eq!(encode(footprint, AstcProfile::Linear, one, &halves).bytes(AstcProfile::Linear), [color]);
        }
        let odd = to_halves(&[[f32::INFINITY, f32::NAN, -3.0, 1234.0]]);
        assert_eq!(
            encode(footprint, AstcProfile::Linear, one, &odd).halves(),
            to_halves(&[[65504.0, 0.0, 0.0, 1234.0]])
        );
    }
}

#[test]
fn black_and_white_is_exact_where_each_texel_can_have_a_weight() {
    for footprint in [[4, 4, 1], [6, 5, 1], [8, 8, 1], [3, 3, 3]] {
        let shade = |index: usize| if index * index % 7 < 2 { [0, 0, 0, 255_u8] } else { [255; 4] };
        let texels = Vec::from_iter((0..extent(footprint).volume().unwrap()).map(shade));
        let picture = encode(footprint, AstcProfile::Srgb, extent(footprint), &texels);
        assert!(picture.bytes(AstcProfile::Srgb) == texels, "{footprint:?}");
    }
}

/// For an illegal block astcenc gives NaNs, where we give magenta.
#[test]
fn astcenc_reads_the_blocks_of_pictures_and_of_noise_as_we_do() {
    let extent = Extent::new(24, 24, 3);
    let noise = |index: usize| (index.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_pow(2) >> 40) as u16;
    let texels = 0..extent.volume().unwrap();
    let noises = [0xFFFF, 0x3BFF, 0x0003]
        .map(|mask| Vec::from_iter(texels.clone().map(|texel| [0, 1, 2, 3].map(|c| noise(4 * texel + c) & mask))));
    let pictures = LDR.into_iter().chain(HDR).map(|paint| to_halves(&draw(extent, paint)));
    let inputs = Vec::from_iter(pictures.chain(noises));
    for footprint in FOOTPRINTS {
        let bytes = inputs.iter().flat_map(|halves| encode(footprint, AstcProfile::Linear, extent, halves).blocks);
        let blocks = Vec::from_iter(Vec::from_iter(bytes).as_chunks().0.iter().copied().map(u128::from_le_bytes));
        let picture = Picture::column(footprint, &blocks);
        assert!(picture.halves() == astcenc::decode::<u16>(&picture, "-dH"), "{footprint:?}");
    }
}
