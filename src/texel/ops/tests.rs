//! Copies, fills, mipmaps, blits and resolves.

use super::downsample::downsample_plain;
use crate::testing::{R32F, image_of, noise};
use crate::*;
use tepui_base::simd::SimdLevel;

fn noisy(format: impl Into<Format> + Copy, extent: [u32; 3]) -> Image {
    image_of(format, extent, &noise(Layout::tight(format, extent.into()).unwrap().span()))
}

fn values<T: bytemuck::Pod>(image: &Image) -> &[T] {
    bytemuck::cast_slice(image.bytes())
}

#[test]
fn spans_are_checked() {
    let span =
        |format: Format, extent: [u32; 3], row, slice| Some(Layout::new(format, extent.into(), row, slice)?.span());
    assert_eq!(span(PixelFormat::RGB8.into(), [5, 3, 2], 16, 100), Some(147));
    assert_eq!(span(BlockFormat::Bc7.into(), [5, 5, 1], 64, 0), Some(96));
    assert_eq!(span(PixelFormat::R8.into(), [0, 9, 9], usize::MAX, usize::MAX), Some(0));
    assert_eq!(span(PixelFormat::R8.into(), [1, 3, 1], usize::MAX / 2, 0), None);
    assert!(Image::new(PixelFormat::RGBA32F, Extent::new(u32::MAX, u32::MAX, u32::MAX)).is_err());
}

#[test]
fn a_large_copy_between_strides_touches_only_its_rows() {
    for extent in [[1001, 400, 2], [30, 20, 999]] {
        let src = noisy(PixelFormat::RGB8, extent);
        let row = src.row_bytes() + 5;
        let layout = Layout::new(PixelFormat::RGB8, src.extent(), row, row * extent[1] as usize + 3).unwrap();
        let (mut got, mut wanted) = (vec![7; layout.span()], vec![7; layout.span()]);
        copy(src.view(), ImageMut::new(&mut got, layout));
        for (y, z) in (0..extent[2]).flat_map(|z| (0..extent[1]).map(move |y| (y, z))) {
            ImageMut::new(&mut wanted, layout).row_mut(y, z).copy_from_slice(src.view().row(y, z));
        }
        assert!(got == wanted);
    }
}

#[test]
fn overlapping_rows_are_written_in_order() {
    let src = noisy(PixelFormat::R8, [2000, 2000, 1]);
    let layout = Layout::new(PixelFormat::R8, src.extent(), 0, 0).unwrap();
    let mut row = vec![0; 2000];
    copy(src.view(), ImageMut::new(&mut row, layout));
    assert_eq!(row, src.view().row(1999, 0));
}

#[test]
fn one_block_lands_at_a_ragged_edge() {
    let mut image = Image::new(BlockFormat::Bc7, Extent::new(6, 6, 1)).unwrap();
    let texel = noisy(PixelFormat::RGBA32F, [1, 1, 1]);
    copy(texel.view(), image.region_mut(Region::new(Offset::new(4, 4, 0), Extent::new(2, 2, 1))));
    assert_eq!(image.bytes().split_at(48), (&[0; 48][..], texel.bytes()));
}

#[test]
fn fills_respect_masks_and_regions() {
    let mut image = image_of(PixelFormat::RGB8, [100, 2, 1], &[9_u8; 600]);
    let texel = Texel::color(PixelFormat::RGB8, ClearColor::Float([0.5, 2.0, 0.0, 0.0]), ColorSpace::Srgb);
    fill(
        image.region_mut(Region::new(Offset::new(1, 0, 0), Extent::new(99, 2, 1))),
        &texel.masked_color([true, true, false, true]),
    );
    let row = [vec![[9; 3]], vec![[188, 255, 9]; 99]].concat();
    assert_eq!(values::<[u8; 3]>(&image), row.repeat(2));
    fill(image.view_mut(), &texel);
    assert_eq!(values::<[u8; 3]>(&image), [[188, 255, 0]; 200]);

    let format = PixelFormat::DEPTH24_STENCIL8;
    let mut image = image_of(format, [70, 1, 1], &[0x1234_5678_u32; 70]);
    fill(image.view_mut(), &Texel::stencil(format, 0x1ab).masked_stencil(0xf0));
    assert_eq!(values::<u32>(&image), [0x1234_56a8; 70]);
    fill(image.view_mut(), &Texel::depth(format, 0.5).and(Texel::stencil(format, 1)));
    assert_eq!(values::<u32>(&image), [0x8000_0001; 70]);
}

fn next_level(src: &Image, axes: Axes, space: ColorSpace) -> Image {
    let mut dst = Image::new(src.format(), axes.halve(src.extent())).unwrap();
    downsample(src.view(), dst.view_mut(), axes, space);
    dst
}

#[test]
fn bytes_halve_to_the_rounded_mean_on_every_level() {
    let bgra8 = PixelFormat::new(Channels::Bgra, Encoding::Unorm8);
    for format in [PixelFormat::R8, PixelFormat::RG8, PixelFormat::RGB8, bgra8] {
        let (src, size) = (noisy(format, [406, 300, 2]), format.texel_bytes());
        for level in SimdLevel::available() {
            let mut dst = Image::new(format, Extent::new(203, 150, 2)).unwrap();
            downsample_plain(level, format, src.view(), dst.view_mut(), ColorSpace::Linear);
            for (index, &byte) in dst.bytes().iter().enumerate() {
                let (row, within) = (index / dst.row_bytes(), index % dst.row_bytes());
                let first = 2 * row * src.row_bytes() + 2 * within - within % size;
                let taps = [0, size, src.row_bytes(), src.row_bytes() + size];
                assert_eq!(
                    u32::from(byte),
                    (taps.iter().map(|tap| u32::from(src.bytes()[first + tap])).sum::<u32>() + 2) / 4
                );
            }
        }
    }
}

#[test]
fn odd_sizes_weigh_by_area() {
    let five = image_of(R32F, [5, 1, 1], &[5.0_f32, 0.0, 10.0, 0.0, 20.0]);
    assert_eq!(values::<f32>(&next_level(&five, Axes::X, ColorSpace::Linear)), [4.0, 10.0]);
    let mean =
        |image: &Image| values::<f32>(image).iter().map(|&v| f64::from(v)).sum::<f64>() / (image.span() / 4) as f64;
    let src = image_of(R32F, [601, 7, 3], &noise(601 * 21).into_iter().map(f32::from).collect::<Vec<_>>());
    for axes in [Axes::X, Axes::Xy, Axes::Xyz] {
        assert!((mean(&next_level(&src, axes, ColorSpace::Linear)) - mean(&src)).abs() < 1e-4);
    }
}

#[test]
fn mipmaps_of_srgb_depth_integers_and_blocks() {
    let stripes = image_of(PixelFormat::RGBA8, [1, 2, 1], &[0, u32::MAX]);
    assert_eq!(next_level(&stripes, Axes::Xy, ColorSpace::Srgb).bytes(), [188, 188, 188, 128]);
    let depths = image_of(PixelFormat::DEPTH24_STENCIL8, [2, 1, 1], &[0x0000_1007_u32, 0x0000_3009]);
    assert_eq!(values::<u32>(&next_level(&depths, Axes::Xy, ColorSpace::Linear)), [0x0000_2007]);
    let indices = image_of(PixelFormat::STENCIL8, [5, 1, 1], &[1_u8, 2, 3, 4, 5]);
    assert_eq!(next_level(&indices, Axes::Xy, ColorSpace::Linear).bytes(), [1, 3]);
}

fn blit_row(from: [i32; 2], to: [i32; 2], filter: Filter) -> Vec<u8> {
    let src = image_of(PixelFormat::R8, [4, 1, 1], &[10_u8, 20, 30, 40]);
    let mut dst = Image::new(PixelFormat::R8, Extent::new(6, 1, 1)).unwrap();
    let (from, to) = ([from[0], 0, from[1], 1], [to[0], 0, to[1], 1]);
    blit(src.view(), dst.view_mut(), &Blit { from, to, filter, ..Blit::default() });
    dst.bytes().to_vec()
}

#[test]
fn nearest_blits_map_pixel_centres() {
    let ends = [i32::MIN, -3, 0, 1, 4, 7, i32::MAX];
    let pairs = || ends.into_iter().flat_map(|a| ends.map(|b| [a, b]));
    for (from, to) in pairs().flat_map(|from| pairs().map(move |to| (from, to))) {
        let ([s0, s1], [d0, d1]) = (from.map(i128::from), to.map(i128::from));
        let pixel = |x: i128| {
            let sign = (d1 - d0).signum();
            let source = (sign * (2 * s0 * (d1 - d0) + (2 * (x - d0) + 1) * (s1 - s0)))
                .checked_div_euclid(2 * sign * (d1 - d0))?;
            (s0 != s1 && (d0.min(d1)..d0.max(d1)).contains(&x) && (0..4).contains(&source))
                .then(|| 10 * (source as u8 + 1))
        };
        let wanted: Vec<_> = (0..6).map(|x| pixel(x).unwrap_or(0)).collect();
        assert_eq!(blit_row(from, to, Filter::Nearest), wanted, "{from:?} to {to:?}");
    }
}

#[test]
fn linear_blits_clamp_to_the_edge() {
    assert_eq!(blit_row([0, 4], [0, 2], Filter::Linear), [15, 35, 0, 0, 0, 0]);
    assert_eq!(blit_row([4, 0], [0, 6], Filter::Linear), [40, 35, 28, 22, 15, 10]);
}

#[test]
fn a_stencil_blit_keeps_depth_and_obeys_the_scissor() {
    let src = image_of(PixelFormat::DEPTH24_STENCIL8, [1, 3, 1], &[0x101_u32, 0x202, 0x303]);
    let mut dst = image_of(PixelFormat::DEPTH24_STENCIL8, [1, 3, 2], &[0x999_u32; 6]);
    let scissor = Some(Region::new(Offset::new(0, 1, 0), Extent::new(9, u32::MAX, 1)));
    let flip = Blit { from: [0, 0, 1, 3], to: [0, 3, 1, 0], scissor, aspects: Aspects::Stencil, ..Blit::default() };
    blit(src.view(), dst.view_mut(), &flip);
    assert_eq!(values::<u32>(&dst), [0x999, 0x902, 0x901].repeat(2));
}

#[test]
fn resolves_average_colours_only() {
    let resolved = |format, space| {
        let src = image_of(format, [300, 1, 4], &[[u32::MAX; 300], [0; 300], [0; 300], [u32::MAX; 300]].concat());
        let mut dst = Image::new(format, Extent::new(300, 1, 1)).unwrap();
        resolve(src.view(), dst.view_mut(), space);
        values::<u32>(&dst).to_vec()
    };
    assert_eq!(resolved(PixelFormat::RGBA8, ColorSpace::Linear), [0x8080_8080; 300]);
    assert_eq!(resolved(PixelFormat::RGBA8, ColorSpace::Srgb), [0x80bc_bcbc; 300]);
    assert_eq!(resolved(PixelFormat::DEPTH24_STENCIL8, ColorSpace::Linear), [u32::MAX; 300]);
}
