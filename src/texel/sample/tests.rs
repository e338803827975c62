//! The vector kernels against the specification's equations, worked one texel at a time.

use super::*;
use super::{ALL_CHANNELS, Lod, SampleRequest};
use crate::block::{AstcProfile, PvrtcRate};
use crate::testing::{R32F, image_of, noise};
use crate::{
    Axes, BlockFormat, Channels, ColorSpace, Conversion, Encoding, Extent, Image, ImageRef, Layout, NumericType,
    Offset, PixelFormat, Region, convert, copy,
};
use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;

const LINEAR: Sampler = Sampler {
    min: Filter::Linear,
    mag: Filter::Linear,
    mip: None,
    wrap: [Wrap::Repeat; 3],
    magnifies_up_to: 0.0,
    min_lod: -1000.0,
    max_lod: 1000.0,
    lod_bias: 0.0,
    max_anisotropy: 1.0,
    compare: None,
    border_color: [0; 4],
    seamless: false,
};

fn converted(image: ImageRef<'_>, format: PixelFormat) -> Image {
    let mut result = Image::new(format, image.extent()).unwrap();
    convert(image, Offset::ZERO, result.view_mut(), &Conversion::default());
    result
}

fn noisy(format: PixelFormat, extent: Extent) -> Image {
    converted(image_of(PixelFormat::RGBA8, extent.to_array(), &noise(4 * extent.volume().unwrap())).view(), format)
}

fn row(value: impl Fn(usize) -> f32) -> Row {
    Row(std::array::from_fn(|lane| value(lane).to_bits()))
}

fn of(target: TextureKind) -> TextureView {
    TextureView { target, ..TextureView::default() }
}

fn request<'a>(coords: &'a [Row; 4], lod: Lod<&'a Row>) -> SampleRequest<'a> {
    SampleRequest { mask: !0, channels: ALL_CHANNELS, coords: coords.each_ref(), compare: None, lod, offset: [0; 3] }
}

/// Also checks that neither the vector level, a fast kernel nor the other lanes change a result.
fn sample(mut bound: BoundTexture<'_>, request: &SampleRequest) -> [Row; 4] {
    let mut wanted = [Row::ZERO; 4];
    let kernel = bound.kernel.take();
    bound.sample(request, &mut LookupScratch::default(), &mut wanted);
    bound.kernel = kernel;
    let parts = [(!0, 15), (1 << 21, 15), (0xffff_ffff, 0b0110), (0x8421_0000_1248_ff03, 15), (0xf << 40, 0b1000)];
    for (level, (mask, channels)) in SimdLevel::available().flat_map(|level| parts.map(|part| (level, part))) {
        let (mut got, mask) = ([Row::ZERO; 4], mask & request.mask);
        bound.level = level;
        bound.sample(&SampleRequest { mask, channels, ..*request }, &mut LookupScratch::default(), &mut got);
        for lane in (0..LANES).filter(|lane| mask >> lane & 1 != 0) {
            for channel in (0..4).filter(|channel| channels >> channel & 1 != 0) {
                assert_eq!(got[channel].0[lane], wanted[channel].0[lane], "{level:?}, lane {lane}, channel {channel}");
            }
        }
    }
    wanted
}

fn sample_at(bound: BoundTexture<'_>, coords: [f32; 4]) -> [f32; 4] {
    sample(bound, &request(&coords.map(|coord| row(|_| coord)), Lod::Implicit)).map(|row| row.floats()[0])
}

/// Table 8.20: the texels on one axis and their weights. `None` is the border.
fn wrapped(wrap: Wrap, filter: Filter, position: f32, size: u32) -> [(Option<u32>, f32); 2] {
    let size = i64::from(size);
    let position = match wrap {
        Wrap::Clamp => position.clamp(0.0, size as f32),
        Wrap::MirrorClamp => position.clamp(-size as f32, size as f32),
        _ => position,
    } - if filter == Filter::Linear { 0.5 } else { 0.0 };
    let mirror = |index: i64| if index < 0 { -1 - index } else { index };
    let texel = |index: i64| match (wrap, filter) {
        (Wrap::Repeat, _) => index.rem_euclid(size),
        (Wrap::MirroredRepeat, _) => size - 1 - mirror(index.rem_euclid(2 * size) - size),
        (Wrap::ClampToEdge, _) | (Wrap::Clamp, Filter::Nearest) => index.clamp(0, size - 1),
        (Wrap::ClampToBorder | Wrap::Clamp, _) => index,
        (Wrap::MirrorClampToEdge, _) | (Wrap::MirrorClamp, Filter::Nearest) => mirror(index).min(size - 1),
        (Wrap::MirrorClampToBorder | Wrap::MirrorClamp, _) => mirror(index),
    };
    let weight = if filter == Filter::Linear { position - position.floor() } else { 0.0 };
    [(0, 1.0 - weight), (1, weight)].map(|(step, weight)| {
        let index = texel(position.floor() as i64 + step);
        ((0..size).contains(&index).then_some(index as u32), weight)
    })
}

fn reference(floats: &Image, dimensions: usize, sampler: &Sampler, coords: [f32; 3], border: [f32; 4]) -> [f32; 4] {
    let size = floats.extent().to_array();
    let [xs, ys, zs] = [0, 1, 2].map(|axis| match axis < dimensions {
        true => wrapped(sampler.wrap[axis], sampler.min, coords[axis] * size[axis] as f32, size[axis]),
        false => [(Some((coords[axis].round_ties_even() as u32).min(size[axis] - 1)), 1.0), (None, 0.0)],
    });
    let mut sum = [0.0; 4];
    for tap in 0..8 {
        let ((x, a), (y, b), (z, c)) = (xs[tap & 1], ys[tap >> 1 & 1], zs[tap >> 2]);
        let texel = match (x, y, z) {
            (Some(x), Some(y), Some(z)) => bytemuck::cast_slice(floats.view().row(y, z))[x as usize],
            _ => border,
        };
        (0..4).for_each(|channel| sum[channel] += texel[channel] * a * b * c);
    }
    sum
}

#[test]
fn every_wrap_filter_and_texel_size_follows_the_equations() {
    use {Channels::*, Encoding::*, Wrap::*};
    let wraps = [
        Repeat,
        MirroredRepeat,
        ClampToEdge,
        ClampToBorder,
        Clamp,
        MirrorClampToEdge,
        MirrorClampToBorder,
        MirrorClamp,
    ];
    let formats = [(Alpha, Unorm8), (LuminanceAlpha, Unorm8), (Rgb, Unorm8), (Bgra, Unorm8), (Xrgb, Unorm8)];
    let formats = formats.into_iter().chain([(Rgb, Snorm16), (Rgba, Half), (Rgb, Float), (Rgb, SharedExponent)]);
    let shapes = [
        (TextureKind::D1, 1, [5, 1, 1]),
        (TextureKind::D1Array, 1, [8, 3, 1]),
        (TextureKind::D2, 2, [1, 1, 1]),
        (TextureKind::D2, 2, [16, 7, 1]),
        (TextureKind::D2Array, 2, [9, 4, 2]),
        (TextureKind::D3, 3, [6, 3, 4]),
    ];
    let (random, color) = (noise(4 * LANES), [0.2_f32, 0.4, 0.6, 0.8]);
    // The first half of the lanes stays inside, where texels are fetched in pairs.
    let spread =
        |lane: usize, byte: u8| if lane < 32 { 0.2 + f32::from(byte) / 450.0 } else { f32::from(byte) / 48.0 - 2.0 };
    let coords = [0, 1, 2, 3].map(|axis| row(|lane| spread(lane, random[4 * lane + axis])));
    for (format, (target, dimensions, extent)) in formats.flat_map(|(c, e)| shapes.map(|s| (PixelFormat::new(c, e), s)))
    {
        let image = noisy(format, extent.into());
        let floats = converted(image.view(), PixelFormat::RGBA32F);
        let border = converted(image_of(PixelFormat::RGBA32F, [1; 3], &color).view(), format);
        let border = bytemuck::pod_read_unaligned(converted(border.view(), PixelFormat::RGBA32F).bytes());
        for (first, filter) in (0..8).flat_map(|first| [(first, Filter::Nearest), (first, Filter::Linear)]) {
            let wrap = [0, 1, 3].map(|step| wraps[(first + step) % 8]);
            let sampler = Sampler { min: filter, mag: filter, wrap, border_color: color.map(f32::to_bits), ..LINEAR };
            let got =
                sample(BoundTexture::new(&of(target), &sampler, [image.view()]), &request(&coords, Lod::Implicit));
            for lane in 0..LANES {
                let at = [0, 1, 2].map(|axis| coords[axis].floats()[lane]);
                let (got, wanted) =
                    (got.map(|row| row.floats()[lane]), reference(&floats, dimensions, &sampler, at, border));
                let close = got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 1e-3);
                assert!(close, "{format:?} {target:?} {wrap:?} {filter:?} at {at:?}: {got:?}, not {wanted:?}");
            }
        }
    }
}

/// Each texel holds the number of its level.
fn numbered_levels(size: u32, depth: u32) -> Vec<Image> {
    let level =
        |n: u32| image_of(R32F, [size >> n, size >> n, depth], &vec![n as f32; (depth * (size >> n).pow(2)) as usize]);
    (0..=size.ilog2()).map(level).collect()
}

#[test]
fn the_level_follows_derivatives_bias_and_clamps() {
    let levels = numbered_levels(64, 1);
    let bound = |sampler: Sampler| BoundTexture::new(&TextureView::default(), &sampler, levels.iter().map(Image::view));
    let trilinear = Sampler { mip: Some(Filter::Linear), ..LINEAR };
    let lambda = |lane: usize| (lane / 4) as f32 * 0.55 - 1.0;
    let step = row(|lane| lambda(lane).exp2() / 64.0);
    let coords = [row(|lane| (lane & 1) as f32 * step.floats()[lane]), Row::ZERO, Row::ZERO, Row::ZERO];
    let (explicit, one, zero) = (row(lambda), row(|_| 1.0), &Row::ZERO);
    let check = |sampler, lod, wanted: &dyn Fn(f32) -> f32| {
        let got = sample(bound(sampler), &request(&coords, lod))[0];
        (0..LANES).for_each(|lane| assert!((got.floats()[lane] - wanted(lambda(lane)).clamp(0.0, 6.0)).abs() < 0.003));
    };
    check(trilinear, Lod::Implicit, &|lambda| lambda);
    check(trilinear, Lod::Gradients { dx: [zero; 3], dy: [zero, &step, zero] }, &|lambda| lambda);
    check(Sampler { lod_bias: 0.25, ..trilinear }, Lod::Bias(&one), &|lambda| lambda + 1.25);
    check(Sampler { min_lod: 1.5, max_lod: 3.0, ..trilinear }, Lod::Level(&explicit), &|lambda| lambda.clamp(1.5, 3.0));
    check(Sampler { mip: Some(Filter::Nearest), ..LINEAR }, Lod::Level(&explicit), &|lambda| (lambda + 0.499).floor());
    check(Sampler { max_anisotropy: 4.0, ..trilinear }, Lod::Implicit, &|lambda| {
        if lambda < 0.2 { lambda.min(0.0) } else { lambda - 2.0 }
    });
    check(Sampler { magnifies_up_to: 0.7, ..trilinear }, Lod::Implicit, &|lambda| {
        if lambda < 0.7 { 0.0 } else { lambda }
    });
    check(LINEAR, Lod::Implicit, &|_| 0.0);
}

#[test]
fn a_cubes_level_follows_the_slope_on_its_face() {
    let levels = numbered_levels(16, 6);
    let bound = BoundTexture::new(
        &of(TextureKind::Cube),
        &Sampler { mip: Some(Filter::Linear), ..LINEAR },
        levels.iter().map(Image::view),
    );
    // Moving outwards changes nothing; moving sideways by a quarter of the face covers four texels.
    let coords = [
        row(|l| if l & 2 == 0 { 1.0 } else { 9.0 }),
        row(|l| if l & 2 == 0 { -2.0 } else { -18.0 }),
        row(|l| (l & 1) as f32),
        Row::ZERO,
    ];
    assert_eq!(sample(bound, &request(&coords, Lod::Implicit))[0].floats()[0], 2.0);
}

#[test]
fn a_seamless_cube_is_continuous_and_its_faces_are_in_order() {
    let cube = noisy(PixelFormat::RGBA8, Extent::new(4, 4, 6));
    let sampler = Sampler { seamless: true, ..LINEAR };
    let apart = |direction| {
        sample_at(
            BoundTexture::new(&of(TextureKind::Cube), &sampler, (0..6).map(|f| cube.view().slices(f, 1))),
            direction,
        )
    };
    let random = noise(64);
    for (case, &byte) in random.iter().enumerate() {
        let [a, b, c] = [0, 1, 2].map(|step| (case + step) % 3);
        let mut direction = [0.0; 4];
        direction[a] = if case & 1 == 0 { 1.0 } else { -1.0 };
        direction[b] = if case & 4 == 0 { 1.0 } else { -1.0 };
        direction[c] = (f32::from(byte) / 100.0 - 1.27).clamp(-0.9999, 0.9999);
        let nudged = |axis: usize| std::array::from_fn(|i| direction[i] * if i == axis { 1.0001 } else { 1.0 });
        assert!(apart(nudged(a)).iter().zip(apart(nudged(b))).all(|(a, b)| (a - b).abs() < 2e-3), "{direction:?}");
        assert_eq!(
            apart(direction),
            sample_at(BoundTexture::new(&of(TextureKind::CubeArray), &sampler, [cube.view()]), direction)
        );
    }
    // Towards each face's texel (1, 0).
    let numbers = image_of(R32F, [2, 2, 6], &(0..24).map(|n| n as f32).collect::<Vec<_>>());
    let towards = [[2, 1, -1], [-2, 1, 1], [1, 2, -1], [1, -2, 1], [1, 1, 2], [-1, 1, -2]];
    let read = |[x, y, z]: [i8; 3]| {
        sample_at(BoundTexture::new(&of(TextureKind::Cube), &sampler, [numbers.view()]), [x, y, z, 0].map(f32::from))[0]
    };
    assert_eq!(towards.map(read), [1.0, 5.0, 9.0, 13.0, 17.0, 21.0]);
}

#[test]
fn shadow_lookups_filter_the_comparisons() {
    let image = image_of(PixelFormat::DEPTH24_STENCIL8, [2, 1, 1], &[0x4000_0007_u32, 0xffff_ff09]);
    let coords = [row(|_| 0.375), Row::ZERO, Row::ZERO, Row::ZERO];
    let passed = |compare, reference: f32| {
        let texture = TextureView { depth_mode: DepthMode::Luminance, ..TextureView::default() };
        let bound = BoundTexture::new(&texture, &Sampler { compare: Some(compare), ..LINEAR }, [image.view()]);
        let reference = row(|_| reference);
        sample(bound, &SampleRequest { compare: Some(&reference), ..request(&coords, Lod::Implicit) })
            .map(|row| row.floats()[0])
    };
    assert_eq!(passed(Compare::LessEqual, 0.5), [0.25, 0.25, 0.25, 1.0]);
    assert_eq!([Compare::Greater, Compare::Equal, Compare::Always].map(|f| passed(f, 7.0)[0]), [0.75, 0.25, 1.0]);
    let stencil = TextureView { depth_mode: DepthMode::Stencil, ..TextureView::default() };
    assert_eq!(
        sample_at(BoundTexture::new(&stencil, &LINEAR, [image.view()]), [0.75; 4]).map(f32::to_bits),
        [9, 0, 0, 1]
    );
}

#[test]
fn swizzles_srgb_borders_and_incomplete_textures() {
    let image = image_of(PixelFormat::RGBA8, [1, 1, 1], &[128_u8, 0, 255, 51]);
    let swizzle = [Swizzle::Alpha, Swizzle::Red, Swizzle::One, Swizzle::Zero];
    let texture = TextureView { space: ColorSpace::Srgb, swizzle, ..TextureView::default() };
    assert_eq!(sample_at(BoundTexture::new(&texture, &LINEAR, [image.view()]), [0.3; 4]), [0.2, 0.215_860_5, 1.0, 0.0]);

    let bordered = image_of(R32F, [4, 1, 1], &[10.0_f32, 20.0, 30.0, 40.0]);
    let with = |wrap| {
        BoundTexture::new(
            &TextureView { border: 1, ..of(TextureKind::D1) },
            &Sampler { wrap: [wrap; 3], ..LINEAR },
            [bordered.view()],
        )
    };
    assert_eq!(
        [Wrap::Clamp, Wrap::ClampToBorder, Wrap::Repeat].map(|wrap| sample_at(with(wrap), [-1.0; 4])[0]),
        [15.0, 10.0, 25.0]
    );

    assert_eq!(sample_at(BoundTexture::incomplete(NumericType::Float), [0.0; 4]), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(sample_at(BoundTexture::incomplete(NumericType::Sint), [0.0; 4]).map(f32::to_bits), [0, 0, 0, 1]);
}

#[test]
fn a_constant_texture_reads_exactly_at_any_coordinate() {
    let wild = [f32::NAN, f32::INFINITY, -f32::INFINITY, 1e30, -3e9, 0.0, -0.0, 1e-40, 0.3];
    let coords = [1, 2, 4, 5].map(|step| row(|lane| wild[(lane * step + lane / 9) % wild.len()]));
    for (target, depth, size) in
        [(TextureKind::D2, 1, 1), (TextureKind::D2, 1, 7), (TextureKind::D3, 3, 7), (TextureKind::CubeArray, 12, 7)]
    {
        for (format, wrap) in [(PixelFormat::R8, Wrap::Repeat), (PixelFormat::RGBA8, Wrap::MirroredRepeat)] {
            let extents = std::iter::successors(Some(Extent::new(size, size, depth)), |e| {
                (e.width > 1).then(|| Axes::Xy.halve(*e))
            });
            let levels: Vec<_> = extents.map(|e| image_of(format, e.to_array(), &[77_u8; 4096])).collect();
            let sampler =
                Sampler { mip: Some(Filter::Linear), wrap: [wrap; 3], max_anisotropy: 8.0, seamless: true, ..LINEAR };
            let got = sample(
                BoundTexture::new(&of(target), &sampler, levels.iter().map(Image::view)),
                &request(&coords, Lod::Implicit),
            );
            assert_eq!(got[0], row(|_| 77.0 / 255.0), "{target:?} {format:?}");
        }
    }
}

#[test]
fn a_picture_at_its_own_size_reads_the_same_by_rows() {
    for (format, filter) in [PixelFormat::RGB8, PixelFormat::RGBA8]
        .into_iter()
        .flat_map(|format| [(format, Filter::Nearest), (format, Filter::Linear)])
    {
        let image = noisy(format, Extent::new(64, 8, 1));
        // In the middle, upside down, across the seam, and up to the last texel.
        for (left, bottom, step) in [(5.7, 2.6, 1.0), (9.5, 5.5, -1.0), (40.2, 1.0, 1.0), (32.5, 6.5, 1.0)] {
            let s = row(|lane| (left + (lane / 4 * 2 + lane % 2) as f32) / 64.0);
            let coords = [s, row(|lane| (bottom + step * (lane / 2 % 2) as f32) / 8.0), Row::ZERO, Row::ZERO];
            let bound = BoundTexture::new(
                &TextureView::default(),
                &Sampler { min: filter, mag: filter, ..LINEAR },
                [image.view()],
            );
            let got = sample(bound, &request(&coords, Lod::Implicit));
            assert_ne!(got[0].0[..32], got[0].0[32..]);
        }
    }
}

#[test]
fn the_short_way_agrees_at_the_ends_of_tiny_images_whatever_idle_lanes_hold() {
    use {Channels::*, Encoding::*, Wrap::*};
    let formats = [(Red, Unorm8), (Rg, Unorm8), (Rgb, Unorm8), (Bgra, Unorm8), (Red, Snorm8), (Rgb, Snorm8)];
    let formats = formats.into_iter().chain([(Red, Half), (Red, Float), (Rgba, Half), (Rg, Float), (Rgba, Float)]);
    // The target, the slices of each image, the number of images and the border.
    let shapes = [(TextureKind::D2, 1, 1, 0), (TextureKind::D2, 1, 1, 1), (TextureKind::D2Array, 3, 1, 0)];
    let shapes = shapes.into_iter().chain([
        (TextureKind::Cube, 1, 6, 0),
        (TextureKind::Cube, 1, 6, 1),
        (TextureKind::Cube, 6, 1, 0),
    ]);
    let (random, wild) = (noise(4 * LANES), [f32::NAN, f32::INFINITY, -1e30, 3e9, -7.5]);
    let mask: u64 = 0x0ff1_0000_f0ff_7f0f;
    // Anywhere; then within one face or layer, near its first texel and near its last.
    let places = [
        [[-0.3, 1.3], [-0.3, 1.3], [-1.0, 3.0]],
        [[0.2, 0.4], [0.2, 0.4], [-1.0; 2]],
        [[0.7, 1.0], [0.7, 1.0], [2.0; 2]],
    ];
    let places = places.map(|ranges| {
        [0, 1, 2, 3].map(|axis| {
            let [low, high] = ranges[axis % 3];
            let tame = |lane: usize| low + (high - low) * f32::from(random[4 * lane + axis]) / 255.0;
            row(|lane| if mask >> lane & 1 != 0 { tame(lane) } else { wild[(lane + axis) % wild.len()] })
        })
    });
    for (format, (target, slices, count, border)) in
        formats.flat_map(|(c, e)| shapes.clone().map(move |shape| (PixelFormat::new(c, e), shape)))
    {
        for (width, height) in [(1, 1), (2, 1), (1, 3), (2, 2), (5, 3)] {
            let height = if target == TextureKind::Cube { width } else { height };
            let image = noisy(format, Extent::new(width + 2 * border, height + 2 * border, slices * count));
            for (wrap, filter) in [Repeat, MirroredRepeat, ClampToEdge, ClampToBorder, Clamp]
                .into_iter()
                .flat_map(|wrap| [(wrap, Filter::Nearest), (wrap, Filter::Linear)])
            {
                let sampler = Sampler { min: filter, mag: filter, wrap: [wrap; 3], seamless: wrap == Clamp, ..LINEAR };
                let images = || (0..count).map(|index| image.view().slices(index, slices));
                for coords in &places {
                    let bound = BoundTexture::new(&TextureView { border, ..of(target) }, &sampler, images());
                    sample(bound, &SampleRequest { mask, ..request(coords, Lod::Implicit) });
                }
            }
        }
    }
}

#[test]
fn every_byte_reads_as_its_exact_quotient() {
    for (byte, filter) in (0..=255_u8).flat_map(|byte| [(byte, Filter::Nearest), (byte, Filter::Linear)]) {
        let image = image_of(PixelFormat::RGBA8, [8, 8, 1], &[byte; 256]);
        let bound =
            BoundTexture::new(&TextureView::default(), &Sampler { min: filter, mag: filter, ..LINEAR }, [image.view()]);
        assert_eq!(sample_at(bound, [0.3, 0.41, 0.0, 0.0]), [f32::from(byte) / 255.0; 4]);
    }
}

#[test]
fn a_border_colour_keeps_to_the_range_of_a_float_format() {
    let sampler =
        Sampler { wrap: [Wrap::ClampToBorder; 3], border_color: [1e6_f32, -1e6, 1e6, 0.0].map(f32::to_bits), ..LINEAR };
    let border = |channels, encoding| {
        let image = Image::new(PixelFormat::new(channels, encoding), Extent::new(2, 2, 1)).unwrap();
        sample_at(BoundTexture::new(&TextureView::default(), &sampler, [image.view()]), [-1.0; 4])
    };
    assert_eq!(border(Channels::Rgb, Encoding::Float), [1e6, -1e6, 1e6, 1.0]);
    assert_eq!(border(Channels::Rgb, Encoding::Half), [65504.0, -65504.0, 65504.0, 1.0]);
    assert_eq!(border(Channels::Rgb, Encoding::SharedExponent), [65408.0, 0.0, 65408.0, 1.0]);
}

#[test]
fn fetches_outside_the_texture_read_zero() {
    let format = PixelFormat::new(Channels::Red, Encoding::Sint8);
    let image = image_of(format, [2, 1, 4], &[1_i8, 2, 3, 4, 5, 6, 7, -8]);
    let mut bound =
        BoundTexture::new(&TextureView { samples: 2, ..of(TextureKind::MultisampleArray) }, &LINEAR, [image.view()]);
    let cases = [
        [1, 0, 1, 1],
        [0, 0, 1, 0],
        [2, 0, 0, 0],
        [-1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 2, 0],
        [0, 0, 0, 2],
        [0, 0, i32::MIN, 0],
    ];
    let [x, y, layer, sample] = [0, 1, 2, 3].map(|part| Row(std::array::from_fn(|lane| cases[lane % 8][part] as u32)));
    let mut texels = [Row::ZERO; 4];
    for level in SimdLevel::available() {
        bound.level = level;
        bound.fetch(!0, [&x, &y, &layer], &sample, &mut LookupScratch::default(), &mut texels);
        assert_eq!((&texels[0].ints()[56..], texels[3].0[0]), (&[-8, 5, 0, 0, 0, 0, 0, 0][..], 1));
    }
    bound.size(!0, &Row::ZERO, &mut texels);
    assert_eq!(texels.map(|row| row.0[0]), [2, 1, 2, 0]);
}

#[test]
fn pvrtc_reads_the_same_cached_or_not_and_a_write_reaches_its_neighbours() {
    let first = BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp2, alpha: true };
    let second = BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp4 };
    let writes =
        [(first, [0, 0], [32, 16]), (second, [8, 4], [4, 8]), (second, [0, 4], [4, 4]), (second, [28, 12], [4, 4])];
    for (format, [x, y], [width, height]) in writes {
        let layout = Layout::tight(format, Extent::new(32, 16, 2)).unwrap();
        let bytes = noise(layout.span() + 1);
        let mut image = image_of(format, layout.extent().to_array(), &bytes);
        let part = Region::new(Offset::new(x, y, 1), Extent::new(width, height, 1));
        for round in 0..2 {
            for first_texel in (0..32 * 16).step_by(LANES) {
                let centre =
                    |lane: usize| [(first_texel + lane) % 32, (first_texel + lane) / 32].map(|at| at as f32 + 0.5);
                let coords =
                    [row(|lane| centre(lane)[0] / 32.0), row(|lane| centre(lane)[1] / 16.0), Row::ZERO, Row::ZERO];
                let read = |view: ImageRef<'_>| {
                    let texture = of(TextureKind::D2);
                    sample(BoundTexture::new(&texture, &LINEAR, [view.slices(1, 1)]), &request(&coords, Lod::Implicit))
                };
                let wanted = read(converted(image.view(), cache::texel_format(format)).view());
                assert_eq!(read(ImageRef::new(image.bytes(), layout)), wanted, "{format:?} from blocks");
                assert_eq!(read(image.view()), wanted, "{format:?} after {round} writes to {part:?}");
            }
            copy(ImageRef::new(&bytes[1..], layout).region(part), image.region_mut(part));
        }
    }
}

#[test]
fn compressed_textures_read_the_same_cached_or_not_and_see_writes() {
    let astc = BlockFormat::Astc { footprint: [5, 4, 1], profile: AstcProfile::Linear };
    let random = noise(4 * LANES);
    let coords = [0, 1, 2, 3].map(|axis| row(|lane| f32::from(random[4 * lane + axis]) / 255.0));
    for format in [BlockFormat::Bc1 { alpha: false }, BlockFormat::Bc7, BlockFormat::EacRg11 { signed: true }, astc] {
        let layout = Layout::tight(format, Extent::new(150, 90, 3)).unwrap();
        let bytes = noise(layout.span() + 1);
        let mut image = image_of(format, layout.extent().to_array(), &bytes);
        let part = Region::new(Offset::new(20, 8, 2), Extent::new(130, 82, 1));
        for round in 0..3 {
            let read = |view: ImageRef<'_>| {
                sample(
                    BoundTexture::new(&of(TextureKind::D2Array), &LINEAR, [view.slices(1, 2)]),
                    &request(&coords, Lod::Implicit),
                )
            };
            let wanted = read(converted(image.view(), cache::texel_format(format)).view());
            assert_eq!(read(ImageRef::new(image.bytes(), layout)), wanted, "{format:?} from blocks");
            (0..4).for_each(|_| assert_eq!(read(image.view()), wanted, "{format:?}, round {round}"));
            while !matches!(cache::request(&image, format, 1000), cache::Admission::Granted(_)) {}
            match round {
                0 => copy(ImageRef::new(&bytes[1..], layout).region(part), image.region_mut(part)),
                _ => cache::release(),
            }
        }
    }
}
