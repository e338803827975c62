//! Every route and vector level against a reference that works on one number at a time.

use half::f16;

use super::*;
use crate::block::AstcProfile;
use crate::testing::noise;
use crate::{
    BlockFormat, Channel, Channels, ColorSpace, Encoding, Extent, Field, Image, Layout, Luminance, NumericType,
    Packing, PixelFormat,
};

fn color_formats() -> Vec<PixelFormat> {
    use {Channels::*, Encoding::*, Packing::*};
    let packings =
        [P332, P233Rev, P565, P565Rev, P4444, P4444Rev, P5551, P1555Rev, P8888, P8888Rev, P1010102, P2101010Rev];
    let arrays = [Unorm8, Snorm8, Uint8, Sint8, Unorm16, Snorm16, Uint16, Sint16, Unorm32, Snorm32, Uint32, Sint32];
    let encodings = arrays.into_iter().chain([Half, Float]).chain(packings.map(PackedUnorm));
    let encodings = encodings.chain([PackedUint(P565), PackedUint(P2101010Rev)]);
    let channels = [Red, Alpha, Rg, Rgb, Bgr, Rgba, Bgra, Xrgb, Luminance, LuminanceAlpha, Intensity];
    encodings.flat_map(|encoding| channels.map(|channels| PixelFormat::checked(channels, encoding))).flatten().collect()
}

fn run(level: SimdLevel, from: PixelFormat, src: &[u8], to: PixelFormat, conversion: &Conversion<'_>) -> Vec<u8> {
    let mut dst = vec![0x5a; 1 + src.len() / from.texel_bytes() * to.texel_bytes()];
    RowConverter::new(level, from, to, conversion).row(src, &mut dst[1..]);
    dst.split_off(1)
}

fn convert_as<T: bytemuck::Pod, U: bytemuck::Pod>(
    from: PixelFormat,
    src: &[T],
    to: PixelFormat,
    with: Conversion,
) -> Vec<U> {
    let results: Vec<_> =
        SimdLevel::available().map(|level| run(level, from, bytemuck::cast_slice(src), to, &with)).collect();
    assert!(results.iter().all(|result| *result == results[0]), "the levels differ");
    results[0].chunks(size_of::<U>()).map(bytemuck::pod_read_unaligned).collect()
}

/// A field's value, and the distance to the next one.
fn value(field: Field, texel: &[u8]) -> (f64, f64) {
    let mut padded = [0; 16];
    padded[..texel.len()].copy_from_slice(texel);
    let bits = (u128::from_le_bytes(padded) >> field.shift) as u32 & field.mask();
    let signed = f64::from((bits << (32 - field.bits)) as i32 >> (32 - field.bits));
    let (max, signed_max) = (f64::from(field.mask()), f64::from(field.mask() >> 1));
    let float = |value: f64, precision: i32| (value, (value.abs() * 2_f64.powi(-precision)).max(2_f64.powi(-24)));
    match field.kind {
        NumericType::Unorm => (f64::from(bits) / max, 1.0 / max),
        NumericType::Snorm => ((signed / signed_max).max(-1.0), 1.0 / signed_max),
        NumericType::Uint => (bits.into(), 0.0),
        NumericType::Sint => (signed, 0.0),
        NumericType::Float if field.bits == 16 => float(f16::from_bits(bits as u16).into(), 10),
        NumericType::Float => float(f32::from_bits(bits).into(), 23),
    }
}

fn check_texel(from: PixelFormat, src: &[u8], to: PixelFormat, dst: &[u8]) {
    use Channel::*;
    let read = |channels: &[Channel]| channels.iter().find_map(|&c| from.field(c)).map(|field| value(field, src).0);
    for field in to.fields() {
        let wanted = match field.channel {
            Alpha => read(&[Alpha, Intensity]).unwrap_or(1.0),
            Padding if from != to => 1.0,
            Padding => continue,
            Green | Blue => read(&[field.channel, Luminance, Intensity]).unwrap_or(0.0),
            _ => read(&[Red, Luminance, Intensity]).unwrap_or(0.0),
        };
        let max = f64::from(field.mask());
        let wanted = match field.kind {
            NumericType::Unorm | NumericType::Snorm if wanted.is_nan() => 0.0,
            NumericType::Unorm => wanted.clamp(0.0, 1.0),
            NumericType::Snorm => wanted.clamp(-1.0, 1.0),
            NumericType::Uint => wanted.clamp(0.0, max),
            NumericType::Sint => wanted.clamp(-(max + 1.0) / 2.0, (max - 1.0) / 2.0),
            NumericType::Float if field.bits == 16 && wanted.abs() >= 65520.0 => wanted * f64::INFINITY,
            NumericType::Float => wanted,
        };
        let (got, step) = value(field, dst);
        let slack = if step == 0.0 { 0.0 } else { wanted.abs() * 1.3e-7 };
        let close = got == wanted || (got.is_nan() && wanted.is_nan()) || (got - wanted).abs() <= step / 2.0 + slack;
        assert!(close, "{from:?} {src:?} to {to:?}: {field:?} is {got}, not {wanted}");
    }
}

#[test]
fn every_pair_of_colour_formats_rounds_to_nearest_on_every_level() {
    let (formats, bytes) = (color_formats(), noise(4096));
    for (index, (&from, &to)) in formats.iter().flat_map(|from| formats.iter().map(move |to| (from, to))).enumerate() {
        if from.kind().is_integer() == to.kind().is_integer() {
            let src = &bytes[index % 1021..][..(1 + index % 83) * from.texel_bytes()];
            let dst: Vec<u8> = convert_as(from, src, to, Conversion::default());
            for (src, dst) in src.chunks(from.texel_bytes()).zip(dst.chunks(to.texel_bytes())) {
                check_texel(from, src, to, dst);
            }
        }
    }
}

#[test]
fn luminance_follows_the_call() {
    let gray = PixelFormat::new(Channels::Luminance, Encoding::Unorm8);
    let with = |luminance| Conversion { luminance, ..Conversion::default() };
    let read = |luminance| convert_as::<u8, u8>(gray, &[9], PixelFormat::RGBA8, with(luminance));
    assert_eq!([read(Luminance::Replicate), read(Luminance::Red)], [[9, 9, 9, 255], [9, 0, 0, 255]]);
    let write = |luminance| convert_as::<u8, u8>(PixelFormat::RGB8, &[1, 2, 4, 200, 200, 0], gray, with(luminance));
    assert_eq!([write(Luminance::Red), write(Luminance::Sum)], [[1, 200], [7, 255]]);
}

#[test]
fn swaps_clamps_and_hooks_apply_in_order() {
    let double = |row: HookRow<'_>| {
        let HookRow::Color(colors) = row else { panic!("colours were expected") };
        colors.as_flattened_mut().iter_mut().for_each(|value| *value *= 2.0);
    };
    let [from, to] = [Encoding::Float, Encoding::Half].map(|encoding| PixelFormat::new(Channels::Rgb, encoding));
    let with = Conversion { swap_src: true, hook: Some(&double), clamp: true, swap_dst: true, ..Conversion::default() };
    let src = [0.25_f32, 0.75, -1.0].map(|value| value.to_bits().swap_bytes());
    assert_eq!(convert_as::<_, u16>(from, &src, to, with), [0x0038, 0x003c, 0]);
}

#[test]
fn srgb_leaves_alpha_alone_and_survives_a_round_trip() {
    let codes: Vec<u8> = (0..=255).flat_map(|code| [code; 4]).collect();
    let decoding = Conversion { src_space: ColorSpace::Srgb, ..Conversion::default() };
    let linear: Vec<[f32; 4]> = convert_as(PixelFormat::RGBA8, &codes, PixelFormat::RGBA32F, decoding);
    assert!((linear[128][0] - 0.215_860_5).abs() < 1e-7 && linear[128][3] == 128.0 / 255.0);
    let encoding = Conversion { dst_space: ColorSpace::Srgb, ..Conversion::default() };
    assert_eq!(convert_as::<_, u8>(PixelFormat::RGBA32F, &linear, PixelFormat::RGBA8, encoding), codes);
}

#[test]
fn small_floats_and_shared_exponents_follow_the_specification() {
    let [floats, small, shared] = [Encoding::Float, Encoding::Float11_11_10, Encoding::SharedExponent]
        .map(|e| PixelFormat::new(Channels::Rgb, e));
    let through = |format, values: &[f32]| {
        let packed: Vec<u32> = convert_as(floats, values, format, Conversion::default());
        convert_as::<_, f32>(format, &packed, floats, Conversion::default())
    };
    let tiny = 2_f32.powi(-20);
    let values = [1e9, -3.0, 1e9, f32::INFINITY, 1.0 + 3.0 / 256.0, 1.0, 1.6 * tiny, f32::NEG_INFINITY, 0.9 * tiny];
    assert_eq!(through(small, &values), [65024.0, 0.0, 64512.0, f32::INFINITY, 1.015625, 1.0, 2.0 * tiny, 0.0, 0.0]);
    assert!(through(small, &[-f32::NAN; 3]).iter().all(|value| value.is_nan()));
    let values = [1e9, f32::NAN, 64.0, 511.75, 1.0, 0.9, 1.0, 0.5, 2_f32.powi(-9)];
    assert_eq!(through(shared, &values), [65408.0, 0.0, 128.0, 512.0, 2.0, 0.0, 1.0, 0.5, 2_f32.powi(-8)]);
}

#[test]
fn depth_keeps_its_precision_and_spares_stencil() {
    let words = PixelFormat::new(Channels::Depth, Encoding::Unorm32);
    let packed = [0xffff_ff01_u32, 0x8000_0002, 0x0000_0103];
    let wide: Vec<u32> = convert_as(PixelFormat::DEPTH24_STENCIL8, &packed, words, Conversion::default());
    assert_eq!(wide, [u32::MAX, 0x8000_0080, 0x100]);
    let back: Vec<u32> = convert_as(words, &wide, PixelFormat::DEPTH24_STENCIL8, Conversion::default());
    assert_eq!(back, [0xffff_ff5a, 0x8000_005a, 0x0000_015a]);
    let indices = PixelFormat::new(Channels::Stencil, Encoding::Sint16);
    let stencil: Vec<u32> = convert_as(indices, &[0x1234_u16], PixelFormat::DEPTH32F_STENCIL8, Conversion::default());
    assert_eq!(stencil, [0x5a5a_5a5a, 0x5a5a_5a34]);
}

#[test]
fn any_part_of_a_compressed_image_matches_the_whole() {
    let astc = |footprint| BlockFormat::Astc { footprint, profile: AstcProfile::Linear };
    let extent = Extent::new(1101, 131, 5);
    for format in [BlockFormat::Bc3, BlockFormat::Bc5 { signed: false }, astc([6, 5, 1]), astc([3, 3, 3])] {
        let layout = Layout::tight(format, extent).unwrap();
        let bytes = noise(layout.span());
        let read = |region: Region, to| {
            let mut image = Image::new(to, region.extent).unwrap();
            convert(ImageRef::new(&bytes, layout), region.offset, image.view_mut(), &Conversion::default());
            image
        };
        let whole = read(Region::whole(extent), PixelFormat::RGBA8);
        for part in [([1, 2, 1], [1099, 127, 4]), ([7, 9, 4], [1, 1, 1]), ([12, 60, 3], [50, 9, 1])] {
            let part = Region::new(part.0.into(), part.1.into());
            let mut wanted = Image::new(PixelFormat::RGB8, part.extent).unwrap();
            convert(whole.view(), part.offset, wanted.view_mut(), &Conversion::default());
            assert!(read(part, PixelFormat::RGB8).bytes() == wanted.bytes(), "{format:?} {part:?}");
        }
    }
}

#[test]
fn encoding_through_strips_matches_encoding_directly() {
    let layout = Layout::tight(PixelFormat::RGB8, Extent::new(1030, 10, 2)).unwrap();
    let bytes = noise(layout.span());
    let into = |src: ImageRef<'_>, format: Format| {
        let mut image = Image::new(format, src.extent()).unwrap();
        convert(src, Offset::ZERO, image.view_mut(), &Conversion::default());
        image
    };
    let (rgb, blocks) = (ImageRef::new(&bytes, layout), BlockFormat::Bc1 { alpha: false }.into());
    assert!(into(rgb, blocks).bytes() == into(into(rgb, PixelFormat::RGBA8.into()).view(), blocks).bytes());
}
