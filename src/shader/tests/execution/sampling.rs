//! Lookups in machine code against the general sampler, for random textures, samplers and coordinates.

use tepui_shader::{Bindings, Builder, LANES, Lod, Mask, Row, Sample, ShaderTexture, Slot, Value};
use tepui_texel::sample::{BoundTexture, Compare, DepthMode, Filter, Sampler, Swizzle, TextureKind, TextureView, Wrap};
use tepui_texel::{Channels, ColorSpace, Encoding, Extent, ImageRef, Layout, NumericType, Packing, PixelFormat};

use crate::{Random, fill_inputs, machines, program, row, run_bound};

/// Bytes with an unreadable page right before or after them.
pub struct Fenced {
    mapping: &'static mut [u8],
    range: std::ops::Range<usize>,
}

impl Fenced {
    pub fn new(len: usize, random: &mut Random) -> Self {
        const PAGE: usize = 1 << 16;
        let inner = len.next_multiple_of(PAGE);
        // SAFETY: the mapping is new, and only its middle is made readable and handed out.
        let mapping = unsafe {
            let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let start = libc::mmap(std::ptr::null_mut(), inner + 2 * PAGE, libc::PROT_NONE, kind, -1, 0).byte_add(PAGE);
            assert_eq!(libc::mprotect(start, inner, libc::PROT_READ | libc::PROT_WRITE), 0);
            std::slice::from_raw_parts_mut(start.cast(), inner)
        };
        let range = if random.below(4) == 0 { 0..len } else { inner - len..inner };
        mapping[range.clone()].fill_with(|| (random.bits() >> 24) as u8);
        Self { mapping, range }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.mapping[self.range.clone()]
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        const PAGE: usize = 1 << 16;
        // SAFETY: this is the whole of what `new` mapped.
        unsafe { libc::munmap(self.mapping.as_mut_ptr().wrapping_sub(PAGE).cast(), self.mapping.len() + 2 * PAGE) };
    }
}

struct Texture {
    view: TextureView,
    sampler: Sampler,
    format: PixelFormat,
    images: Vec<(Fenced, Layout)>,
}

impl Texture {
    fn bind(&self) -> BoundTexture<'_> {
        let images = self.images.iter().map(|(bytes, layout)| ImageRef::new(bytes.bytes(), *layout));
        BoundTexture::new(&self.view, &self.sampler, images)
    }
}

impl Random {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(1 << 20) as f32 / (1 << 20) as f32
    }

    fn format(&mut self) -> PixelFormat {
        use {Channels::*, Encoding::*};
        let packed = [
            (Rgb, PackedUnorm(Packing::P565)),
            (Rgba, PackedUnorm(Packing::P4444)),
            (Rgba, PackedUnorm(Packing::P1555Rev)),
            (Rgba, PackedUnorm(Packing::P8888)),
            (Rgba, PackedUnorm(Packing::P2101010Rev)),
            (Rgba, PackedUint(Packing::P2101010Rev)),
            (Rgb, PackedUnorm(Packing::P332)),
            (Rgb, Float11_11_10),
            (Rgb, SharedExponent),
        ];
        let depths = [(Depth, Unorm16), (Depth, Float), (DepthStencil, Unorm24_8), (DepthStencil, Float32_8)];
        let channels = self.choose(&[Red, Alpha, Rg, LuminanceAlpha, Rgb, Rgba, Bgra, Xrgb, Intensity]);
        let (channels, encoding) = match self.below(10) {
            0 => self.choose(&packed),
            1 | 2 => self.choose(&depths),
            3 => (channels, self.choose(&[Snorm8, Unorm16, Snorm16, Uint8, Sint8, Uint16, Sint16, Uint32, Sint32])),
            4 | 5 => (channels, self.choose(&[Half, Half, Float])),
            _ => (channels, Unorm8),
        };
        PixelFormat::new(channels, encoding)
    }

    fn sampler(&mut self) -> Sampler {
        use {Compare::*, Filter::*, Wrap::*};
        let wraps = [MirroredRepeat, ClampToBorder, Clamp, MirrorClampToEdge, MirrorClampToBorder, MirrorClamp];
        let (common, rare) = (self.choose(&[Repeat, ClampToEdge]), self.below(2) == 0);
        let wrap = [(); 3].map(|()| if rare && self.below(3) > 0 { self.choose(&wraps) } else { common });
        let (min, function) = (
            self.choose(&[Nearest, Linear, Linear]),
            self.choose(&[Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always]),
        );
        let mag = self.choose(&[min, min, Nearest, Linear]);
        Sampler {
            min,
            mag,
            mip: self.choose(&[None, Some(Nearest), Some(Linear), Some(Linear)]),
            wrap,
            magnifies_up_to: if min == mag { 0.0 } else { self.choose(&[0.0, 0.5]) },
            min_lod: self.choose(&[-1000.0, -1000.0, 0.7, 3.0]),
            max_lod: self.choose(&[1000.0, 1000.0, 1.3, -1.0]),
            lod_bias: self.choose(&[0.0, 0.0, -0.6, 1.1, 40.0]),
            max_anisotropy: self.choose(&[1.0, 1.0, 2.5, 16.0]),
            compare: self.choose(&[None, Some(function), Some(function)]),
            border_color: [(); 4].map(|()| self.choose(&[0.0, -0.0, 0.3, 1.0, -7.0, f32::INFINITY]).to_bits()),
            seamless: self.below(3) > 0,
        }
    }

    fn texture(&mut self) -> Texture {
        use {Swizzle::*, TextureKind::*};
        let target =
            self.choose(&[D1, D2, D2, D2, D3, Cube, Cube, Rectangle, D1Array, D2Array, CubeArray, MultisampleArray]);
        let [width, height, depth] = [(); 3].map(|()| self.choose(&[1, 2, 3, 4, 7, 8, 16, 21]));
        // The extent of the first level, how many of its sides halve, and the images in a level.
        let (extent, halving, faces) = match target {
            D1 => ([width, 1, 1], 1, 1),
            D1Array => (self.choose(&[[width, height, 1], [width, 1, height]]), 1, 1),
            D2Array => ([width, height, depth], 2, 1),
            D3 => ([width, height, depth], 3, 1),
            Cube => self.choose(&[([width, width, 1], 2, 6), ([width, width, 6], 2, 1)]),
            CubeArray => ([width, width, 12], 2, 1),
            MultisampleArray => ([width, height, 8], 0, 1),
            D2 | Rectangle | Buffer | Multisample => ([width, height, 1], if target == D2 { 2 } else { 0 }, 1),
        };
        let (format, all_levels) =
            (self.format(), extent[..halving].iter().max().map_or(1, |side: &u32| side.ilog2() + 1));
        let images = (0..self.choose(&[1, all_levels.div_ceil(2), all_levels, all_levels]) * faces).map(|index| {
            let extent = [0, 1, 2].map(|axis| (extent[axis] >> if axis < halving { index / faces } else { 0 }).max(1));
            let layout = Layout::tight(format, Extent::from(extent)).unwrap();
            (Fenced::new(layout.span(), self), layout)
        });
        let images = images.collect();
        let swizzle = [(); 4].map(|()| self.choose(&[Red, Green, Blue, Alpha, Zero, One]));
        let is_srgb = format.encoding == Encoding::Unorm8 && self.below(3) == 0;
        let view = TextureView {
            target,
            space: if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear },
            swizzle: self.choose(&[[Red, Green, Blue, Alpha], swizzle]),
            depth_mode: self.choose(&[DepthMode::Red, DepthMode::Luminance, DepthMode::Alpha, DepthMode::Stencil]),
            border: 0,
            samples: 4,
        };
        let mut sampler = self.sampler();
        // Only ES 2.0 asks for more, and it has no integers.
        if format.kind().is_integer() || format.has_stencil() {
            sampler.magnifies_up_to = 0.0;
        }
        Texture { view, sampler, format, images }
    }

    /// Quads that lie close together or far apart, and sometimes numbers that are no coordinates.
    fn coordinates(&mut self) -> Row {
        let wild = [f32::NAN, -f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -3e9, 7e7, 0.0, -0.0, 1.0, -1e-40];
        let (start, spread, wildness) =
            (self.between(-1.0, 2.0), self.choose(&[0.0, 0.1, 1.0, 5.0]), self.choose(&[0, 0, 1, 8]));
        let quads =
            [(); LANES / 4].map(|()| (start + self.between(-spread, spread), self.choose(&[0.0, 0.03, 0.2, 0.6])));
        Row(std::array::from_fn(|lane| {
            let (centre, step) = quads[lane / 4];
            if self.below(16) < wildness { self.choose(&wild) } else { centre + self.between(-step, step) }.to_bits()
        }))
    }

    fn lookup(&mut self, b: &mut Builder, sampler: u16, inputs: [Value; 8]) -> [Value; 4] {
        let [s, t, r, q, reference, level, u, v] = inputs;
        let mut integer = |value, scale: f32| {
            let scaled = b.mul(value, scale);
            b.float_to_int(scaled)
        };
        let (texel, any_level) = ([s, t, r].map(|coord| integer(coord, 5.0)), integer(level, 2.0));
        let gradients = Lod::Gradients { dx: [u, v, q], dy: [level, u, reference] };
        let lod = self.choose(&[
            Lod::Implicit,
            Lod::Implicit,
            Lod::Bias(level),
            Lod::Level(level),
            Lod::Level(Value::ZERO),
            gradients,
        ]);
        let offset = self.choose(&[[0; 3], [0; 3], [-8, 7, 1]]);
        match self.below(16) {
            0..3 => b.fetch(sampler, texel, self.choose(&[Value::ZERO, 1.into(), any_level])),
            3 => {
                let [width, height, depth] = b.texture_size(sampler, any_level);
                [width, height, depth, width]
            }
            _ => b.sample(Sample { sampler, coords: [s, t, r, q], compare: Some(reference), lod, offset }),
        }
    }
}

#[test]
fn machine_code_samples_as_the_general_sampler_does() {
    let mut machines: Vec<_> = machines().collect();
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        // The same texture twice shares its sizes.
        let (texture, other) = (random.texture(), random.texture());
        let textures = [&texture, random.choose(&[&texture, &other])];
        let bound = textures.map(Texture::bind);
        assert!(bound.iter().all(|bound| bound.descriptor().is_some()), "seed {seed}");
        let channels = random.choose(&[0xff, 0xff, 0x81, 0x27, 0x10]);
        let program = program(|b, inputs| {
            let results = [0, 1].map(|sampler| random.lookup(b, sampler, inputs)).concat();
            (0..8).map(|index| if channels >> index & 1 != 0 { results[index] } else { Value::ZERO }).collect()
        });
        let bindings = Bindings { blocks: &[], textures: &[Some(&bound[0]), Some(&bound[1])] };
        for mask in [Mask::MAX, Mask::MAX, random.bits() >> random.below(LANES)] {
            let inputs = [(); 8].map(|()| random.coordinates());
            let mut expected = None;
            for (which, machine) in machines.iter_mut().enumerate() {
                let mut batch = machine.bind(&program, bindings);
                fill_inputs(&mut batch, &program, &inputs);
                batch.run(mask);
                let got: [Row; 8] = std::array::from_fn(|index| *batch.output(Slot::COLOR.at(index)));
                let expected = expected.get_or_insert(got);
                for (index, lane) in (0..8 * LANES).map(|n| (n / LANES, n % LANES)).filter(|it| mask >> it.1 & 1 != 0) {
                    let (Texture { view, sampler, format, .. }, pair) =
                        (textures[index / 4], [&got, expected].map(|it| it[index].0[lane]));
                    let both_nan =
                        format.kind() == NumericType::Float && pair.iter().all(|&bits| f32::from_bits(bits).is_nan());
                    assert!(
                        pair[0] == pair[1] || both_nan,
                        "seed {seed}, machine {which}, {index}/{lane}: {pair:x?}, {format:?} {view:?} {sampler:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn depths_of_24_bits_read_as_their_exact_quotients() {
    // The rounding depends on the leading bit and on how close the rest is to none or all.
    let near_powers = (0..24).flat_map(|bit| [-2, -1, 0, 1, 2].map(|step| (1_u32 << bit).saturating_add_signed(step)));
    let depths: Vec<u32> = near_powers.chain((0..8).map(|step| 0xff_ffff - step * 0x1f_3579)).collect();
    let texels: Vec<u32> = depths.iter().map(|depth| depth << 8).collect();
    let layout = Layout::tight(PixelFormat::DEPTH24, Extent::new(texels.len() as u32, 1, 1)).unwrap();
    let image = ImageRef::new(bytemuck::cast_slice(&texels), layout);
    let bound = BoundTexture::new(&TextureView::default(), &Sampler::default(), [image]);
    let program = program(|b, [x]| b.fetch(0, [x, Value::ZERO, Value::ZERO], Value::ZERO)[..1].into());
    for first in [0, 64] {
        let (_, got) =
            run_bound(&program, &[row(|lane| first + lane)], Bindings { blocks: &[], textures: &[Some(&bound)] });
        assert_eq!(got, [row(|lane| depths[(first + lane) as usize] as f32 / 16_777_215.0)]);
    }
}

#[test]
fn a_program_reads_more_kinds_of_texture_than_it_keeps_variants_for() {
    let program = program(|b, [s, t]| b.sample(Sample::new(0, &[s, t])).into());
    let mut random = Random::new(0);
    for _ in 0..100 {
        let texture = random.texture();
        if texture.format.kind() != NumericType::Float && texture.view.target != TextureKind::MultisampleArray {
            let inputs = [(); 2].map(|()| random.coordinates());
            run_bound(&program, &inputs, Bindings { blocks: &[], textures: &[Some(&texture.bind())] });
        }
    }
}
