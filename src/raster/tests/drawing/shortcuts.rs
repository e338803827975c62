//! Each fast path against the general one, which some harmless piece of state forces.

use std::sync::Arc;

use tepui_base::simd::SimdLevel;
use tepui_raster::*;
use tepui_shader::{Builder, Slot};
use tepui_texel::{Channels, Encoding, Extent, Image, PixelFormat};

use crate::scene::{Random, STEP, Scene, Vertex};

const EXTENT: Extent = Extent::new(75, 53, 1);
const OVER: BlendFunction = BlendFunction {
    equation: Equation::Add,
    source: Factor::Of(BlendOperand::SourceAlpha),
    destination: Factor::OneMinus(BlendOperand::SourceAlpha),
};

/// Steps of up to `stride` pixels, in perspective, often on a grid that makes ties.
fn walk(scene: &Scene, random: &mut Random, stride: f32, count: usize) -> Vec<Vertex> {
    let (mut place, grid) = ([30.0_f32; 2], random.choose(&[2.0, 256.0]));
    let vertex = |_| {
        place = place.map(|at| ((at + random.between(-stride, stride)).clamp(-3.0, 78.0) * grid).round() / grid);
        let [[x, y, ..], color] = scene.at(place[0], place[1], [(); 4].map(|()| random.between(0.0, 1.0)));
        let w = random.choose(&[0.5, 1.0, 2.0]);
        [[x * w, y * w, random.between(-w, w), w], color]
    };
    (0..count).map(vertex).collect()
}

#[test]
fn lone_pixels_get_what_their_quads_would() {
    for (seed, level) in (0..36).flat_map(|seed| SimdLevel::available().map(move |level| (seed, level))) {
        // A stipple that keeps every pixel is applied to quads.
        let [by_pixel, by_quad] = [None, Some([u32::MAX; 32])].map(|stipple| {
            let mut random = Random(seed);
            let format = random.choose(&[
                PixelFormat::DEPTH16,
                PixelFormat::DEPTH24_STENCIL8,
                PixelFormat::DEPTH32F,
                PixelFormat::DEPTH32F_STENCIL8,
                PixelFormat::new(Channels::Depth, Encoding::Unorm32),
            ]);
            let (rasterizer, depth) = (Rasterizer::with(level, 3), Image::new(format, EXTENT).unwrap());
            let mut scene = Scene { rasterizer, depth, ..Scene::new(EXTENT) };
            let state = &mut scene.state;
            (state.polygons.stipple, state.colors.flat) = (stipple, random.one_in(4));
            (state.blend.color, state.blended) = (OVER, random.below(2) as u8);
            state.lines.width = random.choose(&[1.0, 3.0]);
            (state.masked_channels[0], state.points.size) = (random.choose(&[0, 0, 2]), random.between(1.0, 3.0));
            (state.polygons.offset_in_mode, state.polygons.offset_factor) = ([random.one_in(3); 3], 1.0);
            state.depth = Some(DepthTest { compare: Compare::Greater, write: random.one_in(2) });
            if random.one_in(2) {
                let (discards, writes_depth) = (random.one_in(2), random.one_in(3));
                let fragment = Builder::amend(scene.pipeline.fragment.as_ref().unwrap(), |b| {
                    for (channel, input) in [Slot::FRAG_COORD.at(2), Slot::POINT_COORD].into_iter().enumerate() {
                        let value = b.input(input);
                        b.set_output(Slot::COLOR.at(channel), value);
                    }
                    let green = b.input(Slot::FRONT_COLOR.at(1));
                    if writes_depth {
                        b.set_output(Slot::DEPTH, green);
                    }
                    if discards {
                        let is_dark = b.lt(green, 0.3);
                        b.begin_if(is_dark);
                        b.discard();
                        b.end();
                    }
                });
                scene.pipeline.fragment = Some(Arc::new(fragment));
            }
            let topology = [Topology::TriangleStrip, Topology::LineStrip, Topology::Points][seed as usize % 3];
            let vertices = [walk(&scene, &mut random, 3.0, 700), walk(&scene, &mut random, 30.0, 6)].concat();
            let passed = scene.draw(topology, &vertices).samples_passed;
            (passed, scene.color.bytes().to_vec(), scene.depth.bytes().to_vec())
        });
        assert!(by_pixel == by_quad, "seed {seed}, {level:?}");
        assert!(by_pixel.0 > 50, "only {} samples passed for seed {seed}", by_pixel.0);
    }
}

#[test]
fn a_scissor_only_cuts_the_picture() {
    let mut random = Random(5);
    for round in 0..120 {
        let topology = [Topology::TriangleStrip, Topology::LineStrip, Topology::Points][round % 3];
        let (size, stride) = (random.choose(&[1.0, 1.0, 2.0, 6.5]), random.choose(&[2.0, 7.0, 90.0]));
        let vertices = walk(&Scene::new(EXTENT), &mut random, stride, 60);
        let draw = |scissors: &[Rect]| {
            let mut scene = Scene::counting(EXTENT);
            (scene.state.lines.width, scene.state.points.size) = (size, size);
            let vertices: Vec<_> = vertices.iter().map(|&[position, _]| [position, STEP]).collect();
            for &scissor in scissors {
                scene.state.scissor = Some(scissor);
                scene.draw(topology, &vertices);
            }
            scene.color.bytes().to_vec()
        };
        // Slices this thin cut nearly every primitive, which then has no stamp.
        let (columns, rows) =
            ((0..25).map(|x| Rect::new(3 * x, 0, 3, 53)), (0..18).map(|y| Rect::new(0, 3 * y, 75, 3)));
        let slices: Vec<_> = if round % 2 == 0 { columns.collect() } else { rows.collect() };
        assert!(draw(&[Rect::EVERYTHING]) == draw(&slices), "round {round}");
    }
}

#[test]
fn clear_and_opaque_colors_blend_as_any_other() {
    let premultiplied = BlendFunction { source: Factor::ONE, ..OVER };
    let added = BlendFunction { destination: Factor::ONE, ..OVER };
    for (function, alpha) in [OVER, premultiplied, added].into_iter().flat_map(|it| [(it, 0.0), (it, 1.0)]) {
        // Alpha is clamped first, but only exactly zero and one are looked for.
        let [exact, beyond] = [alpha, 3.0 * alpha - 1.0].map(|alpha| {
            let mut scene = Scene::new(EXTENT);
            scene.fill(0.5, [0.1, 0.9, 0.4, 0.6]);
            (scene.state.blend.color, scene.state.blend.alpha, scene.state.blended) = (function, function, 1);
            scene.fill(0.5, [0.3, 0.2, 0.7, alpha]);
            scene.color.bytes().to_vec()
        });
        assert!(exact == beyond, "{function:?} with an alpha of {alpha}");
    }
}

#[test]
fn a_batch_of_one_triangle_interpolates_as_one_of_many() {
    // Red varies, and the other channels do not.
    let corners = [[-3.0, -1.1, 0.1], [2.0, -1.3, 0.9], [0.3, 4.0, 0.4]];
    for ws in [[1.0; 3], [0.3; 3], [1.0, 2.0, 0.7]] {
        let triangle = [0, 1, 2].map(|at| {
            let ([x, y, red], w) = (corners[at], ws[at]);
            [[x * w, y * w, 0.0, w], [red, 0.37, -0.0, 0.0]]
        });
        let draw = |scissors: &mut dyn Iterator<Item = Rect>| {
            let mut scene = Scene { color: Image::new(PixelFormat::RGBA32F, EXTENT).unwrap(), ..Scene::new(EXTENT) };
            for scissor in scissors {
                scene.state.scissor = Some(scissor);
                scene.draw(Topology::Triangles, &triangle);
            }
            scene.color.bytes().to_vec()
        };
        // A few quads are interpolated one by one.
        let mut tiles = (0..13 * 14).map(|tile| Rect::new(tile % 13 * 6, tile / 13 * 4, 6, 4));
        assert!(draw(&mut [Rect::EVERYTHING].into_iter()) == draw(&mut tiles), "{ws:?}");
    }
}
