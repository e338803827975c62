//! Which samples a primitive covers.

use tepui_raster::*;
use tepui_texel::Extent;

use crate::scene::{Random, STEP, Scene};

fn samples_of(extent: Extent) -> impl Iterator<Item = [u32; 3]> {
    (0..extent.depth).flat_map(move |z| (0..extent.height).flat_map(move |y| (0..extent.width).map(move |x| [x, y, z])))
}

#[test]
fn triangles_cover_the_samples_inside_them() {
    let mut random = Random(1);
    for round in 0..400 {
        let extent = Extent::new(64, 32, if round % 2 == 0 { 1 } else { 4 });
        let mut scene = Scene::counting(extent);
        let scissor =
            Rect::new(random.below(8) as i32, random.below(8) as i32, 50 + random.below(20), 20 + random.below(20));
        scene.state.scissor = Some(scissor);
        let reach = [3, 20, 200, 8000][round / 2 % 4];
        let centre = [random.below(64), random.below(32)];
        let corners = [(); 3]
            .map(|()| centre.map(|at| f64::from(at) + f64::from(random.below(16 * reach)) / 8.0 - f64::from(reach)));
        scene.draw(Topology::Triangles, &corners.map(|[x, y]| scene.at(x as f32, y as f32, STEP)));

        for [x, y, sample] in samples_of(extent) {
            let [u, v] = if extent.depth == 1 { [4, 4] } else { SAMPLE_EIGHTHS[sample as usize] };
            // A sample on an edge counts as if it lay a little to the right and a very little higher.
            let point = [f64::from(x) + f64::from(u) / 8.0, f64::from(y) + f64::from(v) / 8.0];
            let sides = [0, 1, 2].map(|corner| {
                let ([ax, ay], [bx, by]) = (corners[corner], corners[(corner + 1) % 3]);
                [(bx - ax) * (point[1] - ay) - (by - ay) * (point[0] - ax), ay - by, bx - ax].partial_cmp(&[0.0; 3])
            });
            let inside = sides[0] == sides[1] && sides[1] == sides[2] && scissor.contains(x as i32, y as i32);
            assert_eq!(scene.pixel(x, y, sample)[0], u8::from(inside), "sample {sample} of {x},{y} in {corners:?}");
        }
    }
}

#[test]
fn a_clipped_mesh_covers_each_sample_once() {
    let mut random = Random(2);
    for round in 0..40 {
        let extent = Extent::new(97, 61, if round % 2 == 0 { 1 } else { 4 });
        let mut scene = Scene::counting(extent);
        let radius = [4.0, 100.0, 1e4, 1e6][round / 2 % 4];
        let mut fan = vec![[[random.between(-1.0, 1.0), random.between(-1.0, 1.0), 0.0, 1.0], STEP]];
        fan.extend((0..50).map(|step| {
            let angle = (step as f32 + random.between(0.0, 0.8)) * std::f32::consts::TAU / 50.0;
            let w = random.between(0.1, 10.0);
            [[radius * angle.cos() * w, radius * angle.sin() * w, 0.0, w], STEP]
        }));
        fan.push(fan[1]);
        let stats = scene.draw(Topology::TriangleFan, &fan);
        assert!(samples_of(extent).all(|[x, y, sample]| scene.pixel(x, y, sample)[0] == 1), "round {round}");
        assert_eq!(Some(stats.samples_passed as usize), extent.volume());
    }
}

#[test]
fn lines_follow_the_diamond_exit_rule() {
    let mut random = Random(3);
    let extent = Extent::new(16, 16, 1);
    for _ in 0..2000 {
        let mut scene = Scene::counting(extent);
        let ends = [(); 2].map(|()| [(); 2].map(|()| 1.0 + f64::from(random.below(56)) / 4.0));
        // Diagonal lines can run along the sides of diamonds, where only the exact ε decides.
        let is_diagonal = (ends[0][0] - ends[1][0]).abs() == (ends[0][1] - ends[1][1]).abs();
        if is_diagonal || ends.iter().any(|[x, y]| (x.fract(), y.fract()) == (0.0, 0.5)) {
            continue;
        }
        scene.draw(Topology::Lines, &ends.map(|[x, y]| scene.at(x as f32, y as f32, STEP)));
        let [from, to] = ends.map(|[x, y]| [x - 1e-4, y - 1e-8]);
        for [x, y, _] in samples_of(extent) {
            let offset = |t: f64, axis: usize| from[axis] + t * (to[axis] - from[axis]) - f64::from([x, y][axis]) - 0.5;
            let in_diamond = |t: f64| offset(t, 0).abs() + offset(t, 1).abs() < 0.5;
            let turns = [0, 1].map(|axis| (-offset(0.0, axis) / (to[axis] - from[axis])).clamp(0.0, 1.0));
            let drawn = turns.into_iter().any(in_diamond) && !in_diamond(1.0);
            assert_eq!(scene.pixel(x, y, 0)[0], u8::from(drawn), "{x},{y} of {ends:?}");
        }
    }
}

#[test]
fn a_level_line_between_whole_columns_fills_them_in_either_direction() {
    for ends in [[2.0, 5.0], [5.0, 2.0]] {
        let mut scene = Scene::counting(Extent::new(8, 2, 1));
        scene.draw(Topology::Lines, &ends.map(|x| scene.at(x, 0.5, STEP)));
        assert_eq!([1, 2, 3, 4, 5].map(|x| scene.pixel(x, 0, 0)[0]), [0, 1, 1, 1, 0]);
    }
}

#[test]
fn the_stipple_runs_on_through_a_strip() {
    let mut scene = Scene::counting(Extent::new(32, 2, 1));
    scene.state.lines.stipple = Some(LineStipple { factor: 2, pattern: 0b0101_0011 });
    scene.draw(Topology::LineStrip, &[0.5, 3.5, 9.5, 16.5].map(|x| scene.at(x, 0.5, STEP)));
    let row: Vec<u8> = (0..16).map(|x| scene.pixel(x, 0, 0)[0]).collect();
    assert_eq!(row, [1, 1, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0]);
}

#[test]
fn smooth_shapes_sum_to_their_area() {
    let total = |topology, places: &[[f32; 2]]| {
        let mut scene = Scene::new(Extent::new(64, 64, 1));
        scene.state.points = PointState { size: 20.0, shape: PointShape::Smooth, ..PointState::default() };
        scene.state.lines = LineState { width: 3.0, smooth: true, stipple: None };
        scene.state.polygons.smooth = true;
        scene.draw(topology, &places.iter().map(|&[x, y]| scene.at(x, y, [1.0; 4])).collect::<Vec<_>>());
        scene.color.bytes().iter().skip(3).step_by(4).map(|&alpha| f32::from(alpha) / 255.0).sum::<f32>()
    };
    assert!((total(Topology::Points, &[[30.3, 31.7]]) - 314.16).abs() < 1.0);
    assert!((total(Topology::Lines, &[[10.0, 10.0], [40.0, 50.0]]) - 150.0).abs() < 1.0);
    assert!((total(Topology::Triangles, &[[10.2, 10.5], [50.2, 10.5], [30.0, 40.5]]) - 600.0).abs() < 1.0);
}

#[test]
fn outlines_leave_out_the_diagonal_of_a_quad() {
    let mut scene = Scene::counting(Extent::new(16, 16, 1));
    scene.state.polygons.modes = [PolygonMode::Line; 2];
    let corners = [[2.5, 2.5], [12.5, 2.5], [12.5, 12.5], [2.5, 12.5]].map(|[x, y]| scene.at(x, y, STEP));
    assert_eq!(scene.draw(Topology::Quads, &corners).samples_passed, 40);
    assert_eq!([scene.pixel(7, 2, 0)[0], scene.pixel(7, 7, 0)[0]], [1, 0]);
}
