use std::fmt::Debug;

use half::f16;
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, AstcProfile, DecodedFormat, Grid};

use crate::{FOOTPRINTS, HALF_MAGENTA, Picture, astcenc, blocks};

fn assert_same<T: PartialEq + Debug>(picture: &Picture, ours: &[T], expected: &[T]) {
    assert_eq!(ours.len(), expected.len());
    if let Some(texel) = ours.iter().zip(expected).position(|(ours, expected)| ours != expected) {
        let [width, height, _] = picture.footprint.map(usize::from);
        let index = texel / (width * height) % (picture.blocks.len() / 16);
        let block = u128::from_le_bytes(picture.blocks.as_chunks().0[index]);
        panic!("{:?} block {block:#034x}: {:x?}, not {:x?}", picture.footprint, ours[texel], expected[texel]);
    }
}

/// The specification allows either error colour, and astcenc takes the NaNs. A NaN in a void extent is undefined.
fn nans_to_magenta(texels: Vec<[u16; 4]>) -> Vec<[u16; 4]> {
    let has_nan = |texel: [u16; 4]| texel.into_iter().any(|half| f16::from_bits(half).is_nan());
    texels.into_iter().map(|texel| if has_nan(texel) { HALF_MAGENTA } else { texel }).collect()
}

#[test]
fn illegal_blocks_are_magenta() {
    // A reserved mode, a grid of 12x5 in 4x4 texels, and a void extent whose coordinates are all zero.
    let picture = Picture::column([4, 4, 1], &[0, 0x064, 0xDFC]);
    assert_eq!(picture.halves(), [HALF_MAGENTA; 48]);
    assert_eq!(picture.bytes(AstcProfile::Linear), [[255, 0, 255, 255]; 48]);
    assert_eq!(picture.bytes(AstcProfile::Srgb), [[255, 0, 255, 255]; 48]);
}

#[test]
fn half_floats_equal_astcenc() {
    for footprint in FOOTPRINTS {
        let picture = Picture::column(footprint, &blocks::assorted(footprint, 4000));
        let expected = nans_to_magenta(astcenc::decode(&picture, "-dH"));
        assert!(expected.iter().filter(|texel| **texel != HALF_MAGENTA).count() > expected.len() / 2);
        assert_same(&picture, &nans_to_magenta(picture.halves()), &expected);
    }
}

#[test]
fn srgb_equals_astcenc() {
    for footprint in FOOTPRINTS {
        let picture = Picture::column(footprint, &blocks::assorted(footprint, 2000));
        assert_same(&picture, &picture.bytes(AstcProfile::Srgb), &astcenc::decode(&picture, "-ds"));
    }
}

#[test]
fn bytes_are_the_half_floats_rounded() {
    for footprint in [[4, 4, 1], [8, 6, 1], [4, 3, 3]] {
        let picture = Picture::column(footprint, &blocks::assorted(footprint, 4000));
        let round = |half| (f16::from_bits(half).to_f64().clamp(0.0, 1.0) * 255.0).round() as u8;
        let expected: Vec<_> = picture.halves().iter().map(|texel| texel.map(round)).collect();
        assert_same(&picture, &picture.bytes(AstcProfile::Linear), &expected);
    }
}

#[test]
fn every_level_gives_the_portable_texels() {
    for footprint in FOOTPRINTS {
        let picture = Picture::column(footprint, &blocks::assorted(footprint, 2000));
        let halves = |level| picture.decode::<u16>(AstcProfile::Linear, DecodedFormat::Rgba16Float, level);
        for level in SimdLevel::available().skip(1) {
            assert_same(&picture, &halves(level), &halves(SimdLevel::PORTABLE));
            for profile in [AstcProfile::Linear, AstcProfile::Srgb] {
                let bytes = |level| picture.decode::<u8>(profile, DecodedFormat::Rgba8Unorm, level);
                assert_same(&picture, &bytes(level), &bytes(SimdLevel::PORTABLE));
            }
        }
    }
}

/// Decodes `extent` texels of `whole` from and to odd addresses, with gaps between the rows that must stay untouched.
fn check_cropped(whole: &Picture, extent: Extent, decoded: DecodedFormat, level: SimdLevel) {
    let format = whole.format(AstcProfile::Linear);
    let shifted = [&[0][..], &whole.blocks].concat();
    let mut all = vec![0; whole.extent.volume().unwrap() * decoded.texel_bytes()];
    let tight = whole.texel_grid(&mut all[..], decoded);
    block::decode(format, SimdLevel::PORTABLE, whole.block_grid(&whole.blocks), whole.extent, decoded, tight);
    let all = whole.texel_grid(&all[..], decoded);

    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    let row_bytes = width * decoded.texel_bytes();
    let (row_stride, slice_stride) = (row_bytes + 3, (row_bytes + 3) * height + 7);
    let mut ours = vec![0xAA; 1 + (depth - 1) * slice_stride + (height - 1) * row_stride + row_bytes];
    let mut expected = ours.clone();
    for (y, z) in (0..depth).flat_map(|z| (0..height).map(move |y| (y, z))) {
        expected[1 + z * slice_stride + y * row_stride..][..row_bytes]
            .copy_from_slice(&all.bytes[all.row_start(y, z)..][..row_bytes]);
    }
    let out = Grid { bytes: &mut ours[1..], row_stride, slice_stride };
    block::decode(format, level, whole.block_grid(&shifted[1..]), extent, decoded, out);
    assert!(ours == expected, "{format:?} to {decoded:?}, {extent} at {}", level.name());
}

#[test]
fn ragged_sizes_and_unaligned_rows() {
    let random = &mut blocks::Random(1);
    for footprint in FOOTPRINTS {
        let full = footprint.map(|size| 3 * u32::from(size));
        let whole =
            Picture { extent: full.into(), ..Picture::column(footprint, &blocks::mostly_legal(footprint, 27, random)) };
        for _ in 0..20 {
            let extent = full.map(|size| 1 + random.next() as u32 % size).into();
            for level in SimdLevel::available() {
                check_cropped(&whole, extent, DecodedFormat::Rgba8Unorm, level);
                check_cropped(&whole, extent, DecodedFormat::Rgba16Float, level);
            }
        }
    }
}
