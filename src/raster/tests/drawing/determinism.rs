//! The picture does not depend on threads or vector instructions, and no input breaks the rasterizer.

use tepui_base::simd::SimdLevel;
use tepui_raster::*;
use tepui_texel::{Extent, Image, PixelFormat};

use crate::scene::{Random, Scene, Vertex};

const TOPOLOGIES: [Topology; 5] =
    [Topology::Triangles, Topology::TriangleStrip, Topology::LineLoop, Topology::Points, Topology::QuadStrip];

fn vary(state: &mut DrawState, random: &mut Random) {
    let mut chance = || random.below(3) == 0;
    let over = Factor::OneMinus(if chance() { BlendOperand::SourceColor } else { BlendOperand::SourceAlpha });
    state.blend.color =
        BlendFunction { equation: Equation::Add, source: Factor::Of(BlendOperand::SourceAlpha), destination: over };
    state.blended = u8::from(!chance());
    state.depth = (!chance()).then_some(DepthTest { compare: Compare::GreaterOrEqual, write: !chance() });
    state.alpha_test = chance().then_some(AlphaTest { compare: Compare::Greater, reference: 0.3 });
    let (on_fail, on_depth_fail, on_pass) = (StencilOp::Invert, StencilOp::IncrementWrap, StencilOp::Increment);
    let face = StencilFace {
        compare: Compare::NotEqual,
        reference: 2,
        read_mask: 3,
        write_mask: 15,
        on_fail,
        on_depth_fail,
        on_pass,
    };
    state.stencil = chance().then_some([face; 2]);
    state.lines = LineState {
        width: 2.5,
        smooth: chance(),
        stipple: chance().then_some(LineStipple { factor: 3, pattern: 0x3d7 }),
    };
    state.points.size = 5.3;
    state.points.shape = if chance() { PointShape::Smooth } else { PointShape::Sprite };
    state.polygons.modes[1] = if chance() { PolygonMode::Line } else { PolygonMode::Fill };
    state.clip.depth_clamp = chance();
    state.multisample.alpha_to_coverage = chance();
}

/// A random walk, so that most primitives are small and some are large.
fn wander(random: &mut Random, count: usize) -> Vec<Vertex> {
    let mut place = [0.0; 3];
    let vertex = |_| {
        let stride = if random.below(40) == 0 { 1.5 } else { 0.1 };
        place = place.map(|at: f32| (at + random.between(-stride, stride)).clamp(-1.1, 1.1));
        let w = random.between(0.5, 2.0);
        [[place[0] * w, place[1] * w, place[2] * w, w], [(); 4].map(|()| random.between(0.0, 1.0))]
    };
    (0..count).map(vertex).collect()
}

fn picture(rasterizer: Rasterizer, seed: u64) -> (Vec<u8>, Vec<u8>, Vec<DrawStats>) {
    let extent = Extent::new(151, 119, if seed % 3 == 2 { 4 } else { 1 });
    let mut scene = Scene { rasterizer, ..Scene::new(extent) };
    if seed % 2 == 1 {
        scene.color = Image::new(PixelFormat::RGBA16F, extent).unwrap();
    }
    let mut random = Random(seed);
    let all_stats = TOPOLOGIES.map(|topology| {
        vary(&mut scene.state, &mut random);
        scene.draw(topology, &wander(&mut random, 1500))
    });
    (scene.color.bytes().to_vec(), scene.depth.bytes().to_vec(), all_stats.to_vec())
}

#[test]
fn every_split_and_level_gives_the_same_bits() {
    for seed in 0..6 {
        let expected = picture(Rasterizer::with(SimdLevel::PORTABLE, 1), seed);
        assert!(expected.2.iter().any(|stats| stats.samples_passed > 1000));
        for (level, threads) in SimdLevel::available().zip([2, 3, 16]) {
            assert!(
                picture(Rasterizer::with(level, threads), seed) == expected,
                "{level:?}, {threads} threads, {seed}"
            );
        }
    }
}

#[test]
fn wild_numbers_stay_inside_the_scissor() {
    const WILD: [f32; 9] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, 1e-40, 0.0, -1e20, 1e9];
    let mut random = Random(7);
    for round in 0..200 {
        let mut scene = Scene::new(Extent::new(33, 17, if round % 3 == 0 { 4 } else { 1 }));
        vary(&mut scene.state, &mut random);
        scene.state.scissor = Some(Rect::new(1, 1, u32::MAX, u32::MAX));
        if round % 4 == 1 {
            let x = [i32::MIN, i32::MAX, -16000, 31000][random.below(4) as usize];
            scene.state.viewport = Viewport { x, y: -5000, width: u32::MAX, height: u32::MAX, ..Viewport::default() };
            [scene.state.lines.width, scene.state.points.size] = [WILD[random.below(9) as usize]; 2];
        }
        let mut vertices = wander(&mut random, 60);
        for _ in 0..60 {
            vertices[random.below(60) as usize][0][random.below(4) as usize] = WILD[random.below(9) as usize];
        }
        scene.draw(TOPOLOGIES[round % 5], &vertices);
        assert!((0..33).all(|x| scene.pixel(x, 0, 0) == [0; 4]) && (0..17).all(|y| scene.pixel(0, y, 0) == [0; 4]));
    }
}
