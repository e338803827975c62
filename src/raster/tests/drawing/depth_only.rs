//! A draw that writes no colour leaves the same depths as one that does.

use tepui_base::simd::SimdLevel;
use tepui_raster::*;
use tepui_texel::{Channels, Encoding, Extent, Image, PixelFormat};

use crate::scene::{Random, Scene, Vertex};

const FORMATS: [PixelFormat; 5] = [
    PixelFormat::DEPTH16,
    PixelFormat::DEPTH24_STENCIL8,
    PixelFormat::DEPTH32F_STENCIL8,
    PixelFormat::new(Channels::Depth, Encoding::Unorm32),
    PixelFormat::new(Channels::Depth, Encoding::Float),
];

fn depths(seed: u64, level: SimdLevel, masked_channels: u8) -> (Vec<u8>, u64) {
    let mut random = Random(seed);
    let extent = Extent::new(20 + random.below(150), 1 + random.below(60), 1);
    let depth = Image::new(FORMATS[seed as usize % FORMATS.len()], extent).unwrap();
    let mut scene = Scene { rasterizer: Rasterizer::with(level, 2), depth, ..Scene::new(extent) };
    let compare = random.choose(&[Compare::Greater, Compare::GreaterOrEqual, Compare::NotEqual]);
    (scene.state.depth, scene.state.masked_channels[0]) = (Some(DepthTest { compare, write: true }), masked_channels);
    scene.state.scissor = random.one_in(3).then_some(Rect::new(3, 1, 90, 40));
    (scene.state.polygons.offset_in_mode[2], scene.state.polygons.offset_factor) = (random.one_in(2), 1.5);
    let corner = |_| {
        // Corners on whole and half pixels give level and upright edges, and edges through pixels' centres.
        let [x, y] = [extent.width, extent.height].map(|size| match random.below(8) {
            0 => random.between(-9000.0, 9000.0),
            1 | 2 => random.between(-5.0, size as f32 + 5.0),
            _ => (random.below(6) * (2 * size / 5)) as f32 / 2.0,
        });
        let mut vertex = scene.at(x, y, [1.0; 4]);
        vertex[0][2] = random.between(-1.0, 1.0);
        vertex
    };
    let corners: Vec<Vertex> = (0..36).map(corner).collect();
    let passed = scene.draw(Topology::Triangles, &corners).samples_passed;
    (scene.depth.bytes().to_vec(), passed)
}

#[test]
fn depth_alone_is_as_depth_with_colour() {
    let mut total = 0;
    for seed in 0..200 {
        let expected = depths(seed, SimdLevel::PORTABLE, 0);
        total += expected.1;
        SimdLevel::available().for_each(|level| assert!(depths(seed, level, 15) == expected, "{seed}, {level:?}"));
    }
    assert!(total > 100_000, "only {total} samples passed");
}
