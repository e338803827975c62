//! Assembly, attribute fetch, transform feedback and tracing.

use tepui_program::Capture;
use tepui_raster::*;
use tepui_shader::Slot;
use tepui_texel::Extent;

use crate::scene::{Random, Scene, Vertex, attributes};

/// The first colour component of each captured vertex, with room for `room` of them.
fn capture(vertices: &Vertices, room: usize) -> (Vec<f32>, DrawStats) {
    let mut scene = Scene::new(Extent::new(1, 1, 1));
    scene.pipeline.captures = vec![Capture { slots: vec![Slot::FRONT_COLOR] }];
    (scene.state.discard, scene.captured) = (true, vec![0; 4 * room]);
    let stats = scene.draw_vertices(vertices);
    let count = stats.primitives_captured as usize * vertices.topology.corners();
    (scene.captured.as_chunks().0[..count].iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect(), stats)
}

fn numbered(count: u16) -> Vec<Vertex> {
    (0..count).map(|number| [[0.0; 4], [number.into(); 4]]).collect()
}

#[test]
fn restart_base_vertex_and_instances_make_the_right_triangles() {
    let indices = Indices {
        bytes: &[0, 1, 2, 3, 255, 4, 255, 5, 6, 200],
        kind: IndexType::U8,
        base_vertex: 2,
        restart: Some(255),
    };
    let (elements, vertices) = (Elements::Indexed(indices), numbered(10));
    let draw =
        Vertices { topology: Topology::TriangleStrip, elements, instances: 2, attributes: &attributes(&vertices) };
    let (captured, stats) = capture(&draw, 13);
    assert_eq!(captured, [2.0, 3.0, 4.0, 4.0, 3.0, 5.0, 7.0, 8.0, 0.0, 2.0, 3.0, 4.0]);
    assert_eq!((stats.primitives_generated, stats.primitives_captured), (6, 4));
    assert_eq!(elements.vertex_range(), Some(2..=202));
}

#[test]
fn a_loop_closes_across_chunks() {
    let (elements, vertices) = (Elements::Run { first: 1, count: 30_000 }, numbered(30_001));
    let draw = Vertices { topology: Topology::LineLoop, elements, instances: 1, attributes: &attributes(&vertices) };
    let expected: Vec<f32> =
        (0..30_000).flat_map(|line: u16| [line + 1, (line + 1) % 30_000 + 1]).map(f32::from).collect();
    assert_eq!(capture(&draw, 60_000).0, expected);
}

#[test]
fn attributes_convert_and_read_zero_past_their_end() {
    let cases: [(ComponentType, IntegerFetch, &[u8], [f32; 2]); 6] = [
        (ComponentType::I8, IntegerFetch::Normalized, &[0x80, 0], [-1.0, 0.0]),
        (ComponentType::I8, IntegerFetch::NormalizedWithoutZero, &[0x80, 0], [-1.0, 1.0 / 255.0]),
        (ComponentType::U8, IntegerFetch::Normalized, &[255, 51], [1.0, 0.2]),
        (ComponentType::F16, IntegerFetch::Scaled, &[0, 0x3c, 0, 0xc0], [1.0, -2.0]),
        (ComponentType::Fixed, IntegerFetch::Scaled, &[0, 0x80, 1, 0, 0, 0, 0xff, 0xff], [1.5, -1.0]),
        (ComponentType::I2_10_10_10, IntegerFetch::Scaled, &[0xff, 3, 0, 0, 0xff, 1, 0, 0], [-1.0, 511.0]),
    ];
    for (component, reading, bytes, [first, second]) in cases {
        let format = AttributeFormat { component, size: 1, reading, bgra: false };
        let array = AttributeArray { bytes, first_element: 0, stride: bytes.len() as u32 / 2, divisor: 2, format };
        let attributes = [AttributeSource::Constant([0; 4]), AttributeSource::Array(array)];
        let elements = Elements::Run { first: 0, count: 1 };
        let draw = Vertices { topology: Topology::Points, elements, instances: 5, attributes: &attributes };
        assert_eq!(capture(&draw, 5).0, [first, first, second, second, 0.0], "{component:?}");
    }
}

#[test]
fn tracing_gives_clipped_lines() {
    let mut scene = Scene::new(Extent::new(10, 10, 1));
    let line = [scene.at(5.0, 5.0, [0.0; 4]), scene.at(25.0, 5.0, [1.0; 4])];
    let elements = Elements::Run { first: 0, count: 2 };
    let vertices = Vertices { topology: Topology::Lines, elements, instances: 1, attributes: &attributes(&line) };
    let mut seen = Vec::new();
    scene.run(|rasterizer, draw, _, _| {
        rasterizer.trace(draw, &vertices, &mut |traced| {
            if let Traced::Line { ends, .. } = traced {
                seen.extend(ends.map(|end| (end.window(), end.get(Slot::FRONT_COLOR))));
            }
        })
    });
    assert_eq!(seen, [([5.0, 5.0, 0.5, 1.0], 0.0), ([10.0, 5.0, 0.5, 1.0], 0.25)]);
}

#[test]
fn indexes_make_the_primitives_of_the_vertices_that_they_name() {
    use Topology::*;
    let (mut random, vertices) = (Random(4), numbered(5000));
    // Some are close enough to be found in the cache, and some take the entries of others.
    let chosen: Vec<u16> = (0..1203).map(|at| (at / 2 + random.below(6) + 1024 * random.below(2)) as u16).collect();
    let expanded: Vec<_> = chosen.iter().map(|&index| vertices[usize::from(index)]).collect();
    let indices = Indices { bytes: bytemuck::cast_slice(&chosen), kind: IndexType::U16, base_vertex: 0, restart: None };
    for topology in
        [Points, LineLoop, Triangles, TriangleStrip, TriangleFan, QuadStrip, Polygon, TriangleStripAdjacency]
    {
        let [indexed, plain] =
            [(Elements::Indexed(indices), &vertices), (Elements::Run { first: 0, count: 1203 }, &expanded)].map(
                |(elements, vertices)| {
                    capture(&Vertices { topology, elements, instances: 2, attributes: &attributes(vertices) }, 8000).0
                },
            );
        assert!(indexed.len() > 2000 && indexed == plain, "{topology:?}");
    }
}

#[test]
fn attributes_read_in_vectors_as_one_by_one() {
    let bytes: Vec<u8> = (0..=255).chain(0..64).collect();
    let readings = [IntegerFetch::Integer, IntegerFetch::Scaled, IntegerFetch::Normalized];
    for (component, reading) in
        readings.map(|it| [ComponentType::U8, ComponentType::U32].map(|kind| (kind, it))).concat()
    {
        for size in 1..=4 {
            let format = AttributeFormat { component, size, reading, bgra: false };
            let array = |divisor| AttributeArray { bytes: &bytes, first_element: 0, stride: 1, divisor, format };
            assert!((0..330).all(|id| array(1).element(id) == array(2).element(2 * id)), "{format:?}");
        }
    }
}
