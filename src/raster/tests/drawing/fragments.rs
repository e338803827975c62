//! Interpolation and the per-fragment operations.

use tepui_raster::*;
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
    let at =
        |x: i32, y: i32| (x != 3).then_some(Fragment { color: [x as f32 / 255.0; 4], depth: (y - 1) as f32 / 8.0 });
    let fragments = Fragments { bounds: Rect::new(1, -5, 4, 8), varying: &|_| 0.0, at: &at };
    let report = scene.run(|rasterizer, draw, target, _| rasterizer.draw_fragments(draw, &fragments, target));
    assert_eq!(report.samples_passed, 3);
    assert_eq!([0, 1, 2, 3, 4, 5].map(|x| scene.pixel(x, 2, 0)[0]), [0, 1, 2, 0, 4, 0]);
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
