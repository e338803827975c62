//! Random triangles under random state, against a model that takes one sample at a time and works in integers.

use std::cmp::Ordering;
use std::sync::Arc;

use tepui_base::simd::SimdLevel;
use tepui_program::Pipeline;
use tepui_raster::*;
use tepui_shader::{Builder, Op, Slot};
use tepui_texel::{Channel, Channels, ColorSpace, Encoding, Extent, Field, Image, NumericType, PixelFormat};

use crate::scene::{ADD, Random, Vertex, attributes, pass_through};

/// A power of two, so that corners reach the window unrounded.
const VIEWPORT: u32 = 1024;
const PIXEL: i64 = 1 << SUBPIXEL_BITS;

const COLORS: [Channels; 6] = {
    use Channels::*;
    [Rgba, Rgba, Bgra, Red, Rg, Rgb]
};
/// The depth image and any separate stencil image.
const DEPTHS_AND_STENCILS: [(Option<PixelFormat>, Option<PixelFormat>); 11] = [
    (None, None),
    (Some(PixelFormat::DEPTH16), None),
    (Some(PixelFormat::DEPTH24), None),
    (Some(PixelFormat::DEPTH32F), None),
    (Some(PixelFormat::new(Channels::Depth, Encoding::Unorm32)), None),
    (Some(PixelFormat::DEPTH24_STENCIL8), None),
    (Some(PixelFormat::DEPTH32F_STENCIL8), None),
    (None, Some(PixelFormat::STENCIL8)),
    (None, Some(PixelFormat::DEPTH24_STENCIL8)),
    (Some(PixelFormat::DEPTH16), Some(PixelFormat::STENCIL8)),
    (Some(PixelFormat::DEPTH24_STENCIL8), Some(PixelFormat::DEPTH32F_STENCIL8)),
];
const COMPARES: [Compare; 8] = {
    use Compare::*;
    [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always]
};
const STENCIL_OPS: [StencilOp; 8] = {
    use StencilOp::*;
    [Keep, Zero, Replace, Increment, Decrement, Invert, IncrementWrap, DecrementWrap]
};
const FACTORS: [Factor; 5] = [
    Factor::ZERO,
    Factor::ONE,
    Factor::Of(BlendOperand::SourceAlpha),
    Factor::OneMinus(BlendOperand::SourceAlpha),
    Factor::OneMinus(BlendOperand::DestinationColor),
];

/// What the fragment shader does with its pixel's [`pattern`].
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shading {
    Plain,
    DiscardsBelowFive,
    WritesAsDepth,
}

fn pattern(x: i64, y: i64) -> u32 {
    (x + 3 * y) as u32 & 15
}

fn pipeline(shading: Shading) -> Pipeline {
    let plain = pass_through();
    let fragment = Builder::amend(plain.fragment.as_ref().unwrap(), |b| {
        let place = [0, 1].map(|axis| b.input(Slot::FRAG_COORD.at(axis)));
        let [x, y] = place.map(|at| b.op(Op::FloatToInt, &[at]));
        let tripled = b.imul(y, 3);
        let sum = b.iadd(x, tripled);
        let pattern = b.and(sum, 15);
        if shading == Shading::DiscardsBelowFive {
            let is_low = b.ilt(pattern, 5);
            b.begin_if(is_low);
            b.discard();
            b.end();
        } else if shading == Shading::WritesAsDepth {
            let sixteenths = b.op(Op::IntToFloat, &[pattern]);
            let depth = b.div(sixteenths, 16.0);
            b.set_output(Slot::DEPTH, depth);
        }
    });
    Pipeline { fragment: Some(Arc::new(fragment)), ..plain }
}

/// Of one colour and one depth, so that no rounding of the interpolation shows.
struct Triangle {
    corners: [[i64; 2]; 3],
    color: [u32; 4],
    sixteenths: u32,
}

impl Triangle {
    fn random(random: &mut Random, size: [u32; 2], reaches: &[u32]) -> Self {
        // On a coarse grid, edges often run through samples and along rows.
        let (reach, grid) = (random.choose(reaches) * PIXEL as u32, random.choose(&[1, PIXEL / 8, PIXEL / 2]));
        let centre = size.map(|side| i64::from(random.below(side * PIXEL as u32)));
        let mut near =
            |reach: u32| centre.map(|at| (at + i64::from(random.below(2 * reach)) - i64::from(reach)) / grid * grid);
        let mut corners = [near(reach), near(reach), near(reach)];
        // Otherwise the edges of a huge triangle would hardly ever cross the target.
        if corners[2][0] % 3 == 0 {
            corners[1] = [0, 1].map(|axis| (2 * centre[axis] - corners[0][axis]) / grid * grid);
        }
        Self { corners, color: [(); 4].map(|()| random.below(256)), sixteenths: random.below(17) }
    }

    fn vertices(&self) -> [Vertex; 3] {
        let clip = |snapped: i64| snapped as f32 / (PIXEL * i64::from(VIEWPORT / 2)) as f32 - 1.0;
        let (z, color) = (self.sixteenths as f32 / 8.0 - 1.0, self.color.map(|byte| byte as f32 / 255.0));
        self.corners.map(|[x, y]| [[clip(x), clip(y), z, 1.0], color])
    }

    /// If a point is inside, whether it sees the back. One on an edge counts as a little to the right, then higher.
    fn faces_back_at(&self, [x, y]: [i64; 2]) -> Option<bool> {
        let [a, b, c] = [0, 1, 2].map(|corner| {
            let ([ax, ay], [bx, by]) = (self.corners[corner], self.corners[(corner + 1) % 3]);
            [(bx - ax) * (y - ay) - (by - ay) * (x - ax), ay - by, bx - ax].cmp(&[0; 3])
        });
        (a == b && b == c && a != Ordering::Equal).then_some(a == Ordering::Less)
    }

    /// The pixels along one axis that its box touches.
    fn pixels(&self, axis: usize, side: u32) -> std::ops::Range<i64> {
        let [a, b, c] = self.corners.map(|corner| corner[axis].div_euclid(PIXEL));
        a.min(b).min(c).max(0)..(a.max(b).max(c) + 1).min(side.into())
    }
}

fn stored_depth(field: Field, sixteenths: u32) -> u32 {
    match field.kind {
        NumericType::Float => (sixteenths as f32 / 16.0).to_bits(),
        _ => ((u64::from(field.mask()) * u64::from(sixteenths) + 8) / 16) as u32,
    }
}

/// An image that may be larger than the target, whose samples are the slices from `first` on.
struct Attachment {
    image: Image,
    format: PixelFormat,
    first: u32,
}

/// The x and y of a pixel, and one of its samples.
type Site = [u32; 3];

impl Attachment {
    fn random(random: &mut Random, format: PixelFormat, extent: Extent) -> Self {
        let [right, top, first, after] = [(); 4].map(|()| random.choose(&[0, 0, 0, 1, 2]));
        let whole = Extent::new(extent.width + right, extent.height + top, first + extent.depth + after);
        let mut image = Image::new(format, whole).unwrap();
        for texel in image.view_mut().into_bytes().chunks_mut(format.texel_bytes()) {
            let bits = format.fields().fold(0, |bits, field| {
                let value = match field.channel {
                    Channel::Depth => stored_depth(field, random.below(17)),
                    _ => random.below(256),
                };
                bits | u64::from(value) << field.shift
            });
            texel.copy_from_slice(&bits.to_le_bytes()[..texel.len()]);
        }
        Self { image, format, first }
    }

    fn copy(&self) -> Self {
        Self { image: Image::copy_of(self.image.view()).unwrap(), ..*self }
    }

    fn layers(&mut self, samples: u32) -> LayeredImage<'_> {
        LayeredImage::Slices(self.image.view_mut().slices(self.first, samples))
    }

    /// Every field here is whole bytes.
    fn place(&self, [x, y, sample]: Site, field: Field) -> std::ops::Range<usize> {
        let texel = self.image.row_start(y, self.first + sample) + x as usize * self.format.texel_bytes();
        texel + usize::from(field.shift / 8)..texel + usize::from((field.shift + field.bits) / 8)
    }

    fn get(&self, site: Site, field: Field) -> u32 {
        self.image.bytes()[self.place(site, field)].iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
    }

    fn set(&mut self, site: Site, field: Field, value: u32) {
        let place = self.place(site, field);
        self.image.view_mut().into_bytes()[place.clone()].copy_from_slice(&value.to_le_bytes()[..place.len()]);
    }
}

/// Colour, depth and separate stencil.
type Attachments = [Option<Attachment>; 3];

fn copies(attachments: &Attachments) -> Attachments {
    attachments.each_ref().map(|attachment| attachment.as_ref().map(Attachment::copy))
}

fn random_state(random: &mut Random, extent: Extent) -> DrawState {
    let viewport = Viewport { width: VIEWPORT, height: VIEWPORT, ..Viewport::default() };
    let mut state = DrawState { viewport, ..DrawState::default() };
    let face = |random: &mut Random| {
        let [on_fail, on_depth_fail, on_pass] = [(); 3].map(|()| random.choose(&STENCIL_OPS));
        let [read_mask, write_mask] = [(); 2].map(|()| random.choose(&[255, 255, 3, 0x5a, 0]));
        let (compare, reference) = (random.choose(&COMPARES), random.below(256) as u8);
        StencilFace { compare, reference, read_mask, write_mask, on_fail, on_depth_fail, on_pass }
    };
    state.stencil = random.one_in(2).then(|| [face(random), face(random)]);
    state.depth =
        (!random.one_in(5)).then(|| DepthTest { compare: random.choose(&COMPARES), write: !random.one_in(4) });
    state.alpha_test = random.one_in(4).then(|| AlphaTest { compare: random.choose(&COMPARES[1..]), reference: 0.2 });
    state.scissor = random.one_in(4).then(|| {
        let [x, y] = [extent.width, extent.height].map(|side| random.below(side) as i32 / 2);
        Rect::new(x, y, 1 + random.below(extent.width), 1 + random.below(extent.height))
    });
    state.polygons.stipple = random.one_in(6).then(|| [(); 32].map(|()| random.below(1 << 16) * 65_521));
    state.multisample.enabled = !random.one_in(3);
    state.multisample.mask = if random.one_in(4) { random.below(16) as u8 } else { !0 };
    state.masked_channels[0] = random.choose(&[0, 0, 0, 0, 0b0101, 0b1000, 0b1111]);
    state.blended = u8::from(random.one_in(2));
    let equation = random.choose(&[Equation::Add, Equation::Add, Equation::ReverseSubtract]);
    state.blend.color =
        BlendFunction { equation, source: random.choose(&FACTORS), destination: random.choose(&FACTORS) };
    state.blend.alpha = random.choose(&[ADD, state.blend.color]);
    state
}

fn passes(compare: Compare, incoming: u32, stored: u32) -> bool {
    compare as u8 >> (incoming.cmp(&stored) as i8 + 1) & 1 != 0
}

fn stencil_after(face: StencilFace, op: StencilOp, stored: u8) -> u8 {
    let new = match op {
        StencilOp::Keep => stored,
        StencilOp::Zero => 0,
        StencilOp::Replace => face.reference,
        StencilOp::Increment => stored.saturating_add(1),
        StencilOp::Decrement => stored.saturating_sub(1),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored.wrapping_add(1),
        StencilOp::DecrementWrap => stored.wrapping_sub(1),
    };
    new & face.write_mask | stored & !face.write_mask
}

/// The sums are 255ths, which are never near enough to a half for a float's error to round them the other way.
fn blended(function: BlendFunction, source: u32, alpha: u32, stored: u32) -> u32 {
    let weight = |factor: Factor| {
        let operand = match factor.operand() {
            BlendOperand::SourceAlpha => alpha,
            BlendOperand::DestinationColor => stored,
            _ => 0,
        };
        if matches!(factor, Factor::Of(_)) { operand } else { 255 - operand }
    };
    let (new, old) = (source * weight(function.source), stored * weight(function.destination));
    let sum = if function.equation == Equation::Add { old + new } else { old.saturating_sub(new) };
    ((sum + 127) / 255).min(255)
}

struct Case {
    /// Its depth is the number of samples.
    extent: Extent,
    state: DrawState,
    shading: Shading,
    triangles: Vec<Triangle>,
}

impl Case {
    fn random(random: &mut Random) -> Self {
        let (width, height) = match random.below(8) {
            0 => (1 + random.below(9), 1 + random.below(70)),
            // Rows that are longer than the queue of spans.
            1 => (600 + random.below(400), 1 + random.below(7)),
            _ => (1 + random.below(70), 1 + random.below(70)),
        };
        let extent = Extent::new(width, height, random.choose(&[1, 1, SAMPLES as u32]));
        let (count, reaches): (_, &[u32]) =
            random.choose(&[(500, &[1, 2][..]), (60, &[1, 4, 10, 40]), (8, &[70, 500, 8000, 27_000])]);
        let triangles = (0..count).map(|_| Triangle::random(random, [width, height], reaches)).collect();
        let shading =
            random.choose(&[Shading::Plain, Shading::Plain, Shading::DiscardsBelowFive, Shading::WritesAsDepth]);
        Self { extent, state: random_state(random, extent), shading, triangles }
    }

    fn draw(&self, rasterizer: &mut Rasterizer, pipeline: &Pipeline, [color, depth, stencil]: &mut Attachments) -> u64 {
        let samples = self.extent.depth;
        let mut target =
            RenderTarget { multisampled: samples > 1, ..RenderTarget::new(self.extent.width, self.extent.height) };
        target.stencil = match (stencil, &depth) {
            (Some(stencil), _) => StencilTarget::Separate(stencil.layers(samples)),
            (_, Some(depth)) if depth.format.has_stencil() => StencilTarget::InDepthImage,
            _ => StencilTarget::None,
        };
        target.depth = depth.as_mut().map(|depth| depth.layers(samples));
        let colors = color.as_mut().map(|color| color.layers(samples));
        target.colors.extend(colors.map(|layers| ColorTarget { draw_buffer: 0, layers, space: ColorSpace::Linear }));

        let corners: Vec<Vertex> = self.triangles.iter().flat_map(Triangle::vertices).collect();
        let linked = LinkCache::default().link(pipeline, PipelineKey::new(&self.state, 1)).unwrap();
        let mut pass = Pass::default();
        pass.bind_pipeline(&linked, &self.state).unwrap();
        // As several draws, whose fragments then share batches.
        for corners in corners.chunks(3 * 47) {
            let (elements, attributes) =
                (Elements::Run { first: 0, count: corners.len() as u32 }, &attributes(corners));
            let vertices = Vertices { topology: Topology::Triangles, elements, instances: 1, attributes };
            pass.draw(&vertices, Origins::default()).unwrap();
        }
        rasterizer.paint(&pass, Resources::default(), &mut target, &mut []).samples_passed
    }

    fn model(&self, attachments: &mut Attachments) -> u64 {
        let mut passed = 0;
        for triangle in &self.triangles {
            for y in triangle.pixels(1, self.extent.height) {
                for x in triangle.pixels(0, self.extent.width).filter(|&x| self.keeps(triangle, x, y)) {
                    let depth =
                        if self.shading == Shading::WritesAsDepth { pattern(x, y) } else { triangle.sixteenths };
                    for sample in 0..self.extent.depth {
                        let site = [x as u32, y as u32, sample];
                        let Some(back) = self.position(site).and_then(|at| triangle.faces_back_at(at)) else {
                            continue;
                        };
                        if self.test(attachments, site, back, depth) {
                            attachments[0].iter_mut().for_each(|color| self.write(color, site, triangle.color));
                            passed += 1;
                        }
                    }
                }
            }
        }
        passed
    }

    /// The scissor, the stipple, the shader and the alpha test.
    fn keeps(&self, triangle: &Triangle, x: i64, y: i64) -> bool {
        let state = &self.state;
        state.scissor.is_none_or(|scissor| scissor.contains(x as i32, y as i32))
            && state.polygons.stipple.as_ref().is_none_or(|rows| rows[y as usize % 32] >> (x % 32) & 1 != 0)
            && (self.shading != Shading::DiscardsBelowFive || pattern(x, y) >= 5)
            && state
                .alpha_test
                .is_none_or(|test| passes(test.compare, triangle.color[3], (test.reference * 255.0) as u32))
    }

    /// Where a sample is tested, unless it is masked.
    fn position(&self, [x, y, sample]: Site) -> Option<[i64; 2]> {
        let Multisample { enabled, mask, .. } = self.state.multisample;
        let [u, v] = match enabled && self.extent.depth > 1 {
            true if mask >> sample & 1 == 0 => return None,
            true => SAMPLE_EIGHTHS[sample as usize],
            false => [4, 4],
        };
        Some([(x, u), (y, v)].map(|(pixel, eighths)| i64::from(8 * pixel as i32 + eighths) * PIXEL / 8))
    }

    /// The stencil and depth tests, with their writes.
    fn test(&self, attachments: &mut Attachments, site: Site, faces_back: bool, sixteenths: u32) -> bool {
        let find = |channel, among: &[usize]| {
            among.iter().find_map(|&index| Some((index, attachments[index].as_ref()?.format.field(channel)?)))
        };
        let stencil =
            find(Channel::Stencil, &[2, 1]).zip(self.state.stencil.map(|faces| faces[usize::from(faces_back)]));
        let depth = find(Channel::Depth, &[1]).zip(self.state.depth);
        let get = |(index, field): (usize, Field)| attachments[index].as_ref().unwrap().get(site, field);
        let stencil_passes = stencil.is_none_or(|(place, face)| {
            passes(face.compare, (face.reference & face.read_mask).into(), get(place) & u32::from(face.read_mask))
        });
        let passed = stencil_passes
            && depth.is_none_or(|(place, test)| passes(test.compare, stored_depth(place.1, sixteenths), get(place)));

        let new_stencil = stencil.map(|(place, face)| {
            let op =
                [face.on_fail, face.on_depth_fail, face.on_pass][usize::from(stencil_passes) + usize::from(passed)];
            (place, stencil_after(face, op, get(place) as u8).into())
        });
        let new_depth =
            depth.filter(|(_, test)| passed && test.write).map(|(place, _)| (place, stored_depth(place.1, sixteenths)));
        for ((index, field), value) in new_stencil.into_iter().chain(new_depth) {
            attachments[index].as_mut().unwrap().set(site, field, value);
        }
        passed
    }

    fn write(&self, image: &mut Attachment, site: Site, color: [u32; 4]) {
        let DrawState { blend, masked_channels, .. } = &self.state;
        for (index, &channel) in Channels::Rgba.list().iter().enumerate() {
            if let Some(field) = image.format.field(channel).filter(|_| masked_channels[0] >> index & 1 == 0) {
                let function = if index == 3 { blend.alpha } else { blend.color };
                let function = if self.state.blended == 0 { BlendFunction::default() } else { function };
                image.set(site, field, blended(function, color[index], color[3], image.get(site, field)));
            }
        }
    }
}

#[test]
fn random_triangles_match_a_plain_model() {
    let pipelines = [Shading::Plain, Shading::DiscardsBelowFive, Shading::WritesAsDepth].map(pipeline);
    // Reusing the rasterizers leaves garbage in their storage.
    let mut rasterizers: Vec<_> =
        SimdLevel::available().map(|level| (level, [1, 3].map(|threads| Rasterizer::with(level, threads)))).collect();
    let mut total = 0;
    for seed in 0..600 {
        let mut random = Random(seed);
        let case = Case::random(&mut random);
        let (depth, stencil) = DEPTHS_AND_STENCILS[seed as usize % DEPTHS_AND_STENCILS.len()];
        let formats = [Some(PixelFormat::new(random.choose(&COLORS), Encoding::Unorm8)), depth, stencil];
        let before = formats.map(|format| Some(Attachment::random(&mut random, format?, case.extent)));
        let mut wanted = copies(&before);
        let passed = case.model(&mut wanted);
        total += passed;
        for (level, rasterizers) in &mut rasterizers {
            let (mut got, rasterizer) = (copies(&before), &mut rasterizers[random.below(2) as usize]);
            let counted = case.draw(rasterizer, &pipelines[case.shading as usize], &mut got);
            for (got, wanted) in got.iter().flatten().zip(wanted.iter().flatten()) {
                let wrong = got.image.bytes().iter().zip(wanted.image.bytes()).position(|(got, wanted)| got != wanted);
                assert_eq!(wrong, None, "seed {seed}, {level:?}, {:?}", *got.image);
            }
            assert_eq!(counted, passed, "seed {seed}, {level:?}");
        }
    }
    assert!(total > 500_000, "only {total} samples passed");
}
