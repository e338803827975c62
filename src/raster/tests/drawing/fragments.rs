//! Interpolation and the per-fragment operations.

use tepui_base::simd::SimdLevel;
use tepui_raster::*;
use tepui_shader::{Builder, Slot, SlotSet};
use tepui_texel::{Channels, Encoding, Extent, Image, PixelFormat};

use crate::scene::Scene;

#[test]
fn varyings_are_perspective_correct() {
    let mut scene = Scene::new(Extent::new(64, 2, 1));
    let corner = |x: f32, y: f32, w: f32| [[x * w, y * w, 0.0, w], [x.max(0.0); 4]];
    let strip = [corner(-1.0, -1.0, 1.0), corner(-1.0, 1.0, 1.0), corner(1.0, -1.0, 3.0), corner(1.0, 1.0, 3.0)];
    scene.draw(Topology::TriangleStrip, &strip);
    for x in 0..64 {
        let t = (x as f32 + 0.5) / 64.0;
        let expected = 255.0 * (t / 3.0) / (1.0 - t + t / 3.0);
        assert!((f32::from(scene.pixel(x, 1, 0)[0]) - expected).abs() < 0.51, "column {x}");
    }
}

#[test]
fn sprites_leave_nothing_behind_for_filled_faces() {
    let mut scene = Scene::new(Extent::new(64, 64, 1));
    let mut fragment = Builder::new(tepui_shader::Stage::Fragment);
    let coord = fragment.input(Slot::TEX_COORD);
    fragment.set_output(Slot::COLOR, coord);
    scene.pipeline.fragment = Some(fragment.finish().into());
    scene.state.points = PointState { size: 16.0, replaced_coords: 1, ..PointState::default() };
    scene.state.polygons.modes = [PolygonMode::Point, PolygonMode::Fill];
    let front_then_back = [[8.0, 8.0], [24.0, 8.0], [8.0, 24.0], [32.0, 0.0], [32.0, 64.0], [64.0, 0.0]];
    scene.draw(Topology::Triangles, &front_then_back.map(|[x, y]| scene.at(x, y, [0.0; 4])));
    assert_eq!(scene.pixel(15, 8, 0)[0], 247);
    assert!((0..64).all(|y| (32..64).all(|x| scene.pixel(x, y, 0)[0] == 0)));
}

#[test]
fn every_depth_format_keeps_the_nearest() {
    let unorm32 = PixelFormat::new(Channels::Depth, Encoding::Unorm32);
    for format in
        [PixelFormat::DEPTH16, PixelFormat::DEPTH24, PixelFormat::DEPTH32F, PixelFormat::DEPTH32F_STENCIL8, unorm32]
    {
        for width in [1, 37] {
            let extent = Extent::new(width, 5, 1);
            let mut scene = Scene { depth: Image::new(format, extent).unwrap(), ..Scene::new(extent) };
            scene.state.depth = Some(DepthTest { compare: Compare::Greater, write: true });
            let passed = [0.25, 0.75, 0.5, 0.75, 0.751].map(|depth| scene.fill(depth, [depth; 4]).samples_passed);
            assert_eq!(passed, [1, 1, 0, 0, 1].map(|all| all * u64::from(width) * 5), "{format:?}");
        }
    }
}

#[test]
fn stencil_follows_the_depth_test() {
    let mut scene = Scene::new(Extent::new(3, 3, 1));
    let (on_fail, on_depth_fail, on_pass) = (StencilOp::Invert, StencilOp::Replace, StencilOp::Increment);
    let face = StencilFace {
        compare: Compare::Greater,
        reference: 9,
        read_mask: !0,
        write_mask: !0,
        on_fail,
        on_depth_fail,
        on_pass,
    };
    scene.state.stencil = Some([face; 2]);
    scene.state.depth = Some(DepthTest { compare: Compare::Greater, write: true });
    let stencils = [0.5, 0.25, 0.75].map(|depth| {
        scene.fill(depth, [1.0; 4]);
        scene.depth.bytes()[32]
    });
    assert_eq!(stencils, [1, 9, !9]);
}

#[test]
fn masks_and_logic_ops_work_on_stored_bits() {
    let extent = Extent::new(5, 3, 1);
    let mut scene = Scene { color: Image::new(PixelFormat::RGB565, extent).unwrap(), ..Scene::new(extent) };
    scene.fill(0.5, [1.0, 0.0, 1.0, 1.0]);
    scene.state.logic_op = Some(LogicOp(0b0110));
    scene.state.masked_channels[0] = 0b0100;
    scene.fill(0.5, [1.0; 4]);
    assert_eq!(scene.color.bytes(), 0x07ff_u16.to_ne_bytes().repeat(15));
}

#[test]
fn given_fragments_are_tested_and_written() {
    let mut scene = Scene::new(Extent::new(8, 8, 1));
    scene.fill(0.0, [0.0; 4]);
    scene.state.depth = Some(DepthTest { compare: Compare::Greater, write: false });
    let depths = [0.0_f32, 0.5];
    let lookup = PixelIndex { bytes: bytemuck::cast_slice(&depths), columns: &[4, 4, 0, 4], rows: &[0] };
    let (bounds, per_pixel) = (Rect::new(1, 2, 4, 1), PerPixel::Depth(lookup));
    let fragments = PixelRect { bounds, varying: &|_| 1.0, depth: 0.0, per_pixel };
    let stats = scene.run(|rasterizer, draw, target, _| rasterizer.draw_fragments(draw, &fragments, target));
    assert_eq!(stats.samples_passed, 3);
    assert_eq!([0, 1, 2, 3, 4, 5].map(|x| scene.pixel(x, 2, 0)[0]), [0, 255, 255, 0, 255, 0]);
}

#[test]
fn every_comparison_passes_what_it_names() {
    use Compare::*;
    let comparisons = [Never, Less, Equal, LessOrEqual, Greater, NotEqual, GreaterOrEqual, Always];
    let unorm32 = PixelFormat::new(Channels::Depth, Encoding::Unorm32);
    for format in [PixelFormat::DEPTH16, PixelFormat::DEPTH24, PixelFormat::DEPTH32F, unorm32] {
        for (outcomes, compare) in comparisons.into_iter().enumerate() {
            let extent = Extent::new(2, 2, 1);
            let mut scene = Scene { depth: Image::new(format, extent).unwrap(), ..Scene::new(extent) };
            scene.state.depth = Some(DepthTest { compare: Always, write: true });
            scene.fill(0.25, [0.0; 4]);
            scene.state.depth = Some(DepthTest { compare, write: false });
            let passed = [0.0, 0.25, 1.0].map(|depth| scene.fill(depth, [0.0; 4]).samples_passed == 4);
            assert_eq!(passed, [1, 2, 4].map(|bit| outcomes & bit != 0), "{compare:?} in {format:?}");
        }
    }
}

#[test]
fn wide_and_narrow_parts_of_a_triangle_get_the_same_depths() {
    let corners = [[-3.0, -1.1, -0.9], [2.0, -1.3, 0.95], [0.3, 4.0, 0.1]];
    let triangle = corners.map(|[x, y, z]| [[x, y, z, 1.0], [1.0; 4]]);
    for format in [PixelFormat::DEPTH16, PixelFormat::DEPTH24, PixelFormat::DEPTH32F] {
        for (samples, is_late) in [(1, false), (1, true), (4, false), (4, true)] {
            let extent = Extent::new(150, 21, samples);
            let mut scene = Scene { depth: Image::new(format, extent).unwrap(), ..Scene::new(extent) };
            scene.state.alpha_test = is_late.then_some(AlphaTest { compare: Compare::Greater, reference: 0.5 });
            scene.state.depth = Some(DepthTest { compare: Compare::Greater, write: true });
            let drawn = scene.draw(Topology::Triangles, &triangle).samples_passed;
            scene.state.depth = Some(DepthTest { compare: Compare::Equal, write: false });
            let equal = (0..15).map(|column| {
                scene.state.scissor = Some(Rect::new(10 * column, 0, 10, 21));
                scene.draw(Topology::Triangles, &triangle).samples_passed
            });
            assert!(drawn > 2000 && equal.sum::<u64>() == drawn, "{format:?} with {samples} samples");
        }
    }
}

#[test]
fn a_waiting_quad_keeps_its_values_while_hidden_primitives_go_by() {
    for hidden in 0..70 {
        let mut scene = Scene::new(Extent::new(16, 1, 1));
        scene.state.depth = Some(DepthTest { compare: Compare::Greater, write: false });
        let point = |x: u8, z: f32, red: u8| {
            [[(f32::from(x) + 0.5) / 8.0 - 1.0, 0.0, z, 1.0], [f32::from(red) / 255.0, 0.0, 0.0, 1.0]]
        };
        let points = (0..16).flat_map(|x| [vec![point(x, 0.0, x + 1)], vec![point(x, -1.0, 255); hidden]].concat());
        scene.draw(Topology::Points, &points.collect::<Vec<_>>());
        assert!((0..16).all(|x| u32::from(scene.pixel(x, 0, 0)[0]) == x + 1), "{hidden} hidden after each");
    }
}

#[test]
fn a_depth_of_negative_zero_is_zero() {
    let extent = Extent::new(1, 1, 1);
    let cases =
        [(Compare::Always, 0.0, 1), (Compare::Equal, 0.0, 1), (Compare::Less, 0.5, 0), (Compare::Greater, 0.5, 1)];
    for (compare, depth, passed) in cases {
        for (stored, near) in [(-0.0, 0.0), (0.0, -0.0)] {
            let mut scene = Scene { depth: Image::new(PixelFormat::DEPTH32F, extent).unwrap(), ..Scene::new(extent) };
            scene.depth.view_mut().into_bytes().copy_from_slice(&f32::to_ne_bytes(stored));
            (scene.state.viewport.near, scene.state.clip.depth_clamp) = (near, true);
            scene.state.depth = Some(DepthTest { compare, write: false });
            assert_eq!(scene.fill(depth, [0.0; 4]).samples_passed, passed, "{compare:?}, {stored:?} stored");
        }
    }
}

#[test]
fn centroid_varyings_stay_inside_their_triangle() {
    for level in SimdLevel::available() {
        let extent = Extent::new(64, 8, 4);
        let (color, rasterizer) = (Image::new(PixelFormat::RGBA32F, extent).unwrap(), Rasterizer::with(level, 1));
        let mut scene = Scene { color, rasterizer, ..Scene::new(extent) };
        let centroid = Builder::amend(scene.pipeline.fragment.as_ref().unwrap(), |b| {
            b.interpolation().centroid = SlotSet::range(Slot::FRONT_COLOR, 4);
        });
        scene.pipeline.fragment = Some(centroid.into());
        // Red is how far a point lies above the lowest edge, and green its x.
        let corners = [[-100.0, 0.25, 0.0], [100.0, 3.25, 0.0], [0.0, 101.75, 100.0]];
        scene.draw(Topology::Triangles, &corners.map(|[x, y, above]| scene.at(x, y, [above, x, 0.0, 1.0])));
        let texels: &[[f32; 4]] = bytemuck::cast_slice(scene.color.bytes());
        assert!(texels.iter().all(|texel| texel[0] > -1e-4), "{level:?}");
        assert!((0..64).all(|x| (texels[4 * 64 + x][1] - (x as f32 + 0.5)).abs() < 1e-3), "{level:?}");
    }
}

/// Draws fragments from (3, -1) on, at every level and sample count, and compares each pixel.
fn check_given(per_pixel: PerPixel, wanted: impl Fn(u8, u8) -> [u8; 4]) {
    let bounds = Rect::new(3, -1, 99, 99);
    let fragments = PixelRect { bounds, varying: &|_| 1.0, depth: 0.5, per_pixel };
    for (level, samples) in SimdLevel::available().flat_map(|level| [(level, 1), (level, 4)]) {
        let mut scene = Scene { rasterizer: Rasterizer::with(level, 1), ..Scene::new(Extent::new(67, 13, samples)) };
        scene.run(|rasterizer, draw, target, _| rasterizer.draw_fragments(draw, &fragments, target));
        for (x, y) in (0..67_u8).flat_map(|x| (0..13_u8).map(move |y| (x, y))) {
            let wanted = if x < 3 { [0; 4] } else { wanted(x, y) };
            assert_eq!(scene.pixel(x.into(), y.into(), samples - 1), wanted, "{level:?}, {samples} samples");
        }
    }
}

#[test]
fn given_fragments_keep_their_places_among_gaps() {
    let shown = |x: i32, y: i32| y < 4 || (x * x + 5 * y) % 7 < 2;
    check_given(PerPixel::Presence(&shown), |x, y| [255 * u8::from(shown(x.into(), y.into())); 4]);
}

#[test]
fn given_colors_land_on_their_pixels() {
    let colors: Vec<_> = (0..99 * 99).map(|at| [at % 99, at / 99, 7, 255].map(|byte| byte as f32 / 255.0)).collect();
    let [columns, rows] = &[16, 16 * 99].map(|step| (0..99).map(|index| index * step).collect::<Vec<u32>>());
    let lookup = PixelIndex { bytes: bytemuck::cast_slice(&colors), columns, rows };
    check_given(PerPixel::Color(lookup), |x, y| [x - 3, y + 1, 7, 255]);
}
