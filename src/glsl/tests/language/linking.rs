use tepui_program::{
    BufferMember, BuiltinMatrix, BuiltinUniform, CaptureMode, LinkOptions, MatrixForm, UniformBacking,
};
use tepui_shader::Slot;

use crate::exercise::build;
use crate::{assert_refused, program};

#[test]
fn mismatches_are_explained() {
    let cases = [
        ("@v void f() {}", "no vertex shader defines `main`"),
        ("@v void main() {}", "must write `gl_Position`"),
        ("@f void f(int i); void main() { f(1); }", "`f(int)` is called, but no fragment shader defines it"),
        ("@f void main() {} @f void main() {}", "two fragment shaders define `main()`"),
        ("@f void g(); void f() { g(); } void main() {} @f void f(); void g() { f(); }", "is recursive"),
        ("@f uniform int u; void main() {} @f uniform float u;", "`u` is `int` in one shader and `float` in another"),
        ("@v#version 140\nvoid main() {} @f varying float v; void main() { v; }", "not an output of the vertex shader"),
        (
            "@v#version 140\nout vec2 v; void main() {} @f varying float v; void main() {}",
            "`v` is `vec2` in the vertex",
        ),
        (
            "@v#version 140\nout vec4 v[33]; void main() {} @f varying vec4 v[33]; void main() { v; }",
            "132 output components",
        ),
        ("@v#version 140\nin mat4 a, b, c, d, e; void main() { a; b; c; d; e; }", "`e` needs 4 consecutive locations"),
        ("@v#version 150\nvoid main() {} @g#version 150\nvoid main() {}", "needs an input primitive"),
        ("@v#version 100\nvoid main() {} @f void main() {}", "GLSL ES 1.00 shader cannot be linked with a GLSL 1.10"),
        ("@f uniform sampler2D s[33]; void main() { s[32]; }", "33 samplers; the limit is 32"),
    ];
    cases.into_iter().for_each(|(text, fragment)| assert_refused(text, fragment));
}

#[test]
fn an_old_vertex_shader_may_leave_the_position_to_a_geometry_shader() {
    let linked = program(
        "@v#version 130\nvoid main() {} @g#version 150\nlayout(points) in; layout(points, max_vertices = 1) out;
        void main() { gl_Position = vec4(1); EmitVertex(); }",
    );
    assert!(linked.pipeline.geometry.unwrap().0.outputs().contains(Slot::POSITION));
}

#[test]
fn es_uniforms_agree_on_the_precision_of_every_member() {
    let text = |precision: &str, vertex: &str, fragment: &str| {
        let types = "struct Inner { float x; }; struct Outer { Inner inner[2]; };";
        format!(
            "@v#version 300 es\n{types} {vertex} void main() {{}}
            @f#version 300 es\nprecision {precision} float; {types} {fragment} void main() {{}}"
        )
    };
    program(&text("highp", "uniform Outer u;", "uniform Outer u;"));
    assert_refused(&text("mediump", "uniform Outer u;", "uniform Outer u;"), "different precisions of its members");
    program(&text("mediump", "out Inner v;", "in Inner v;"));
}

#[test]
fn uniforms_are_spelled_out_and_trimmed() {
    let linked = program(
        "@f struct S { vec2 a; int b[2]; }; uniform S s[2]; uniform float unused, part[9];
        void idle() { unused; } void main() { gl_FragColor = vec4(s[1].a, part[2], gl_TextureMatrix[1][0].x); }",
    );
    let listed: Vec<_> = linked.uniforms.iter().map(|uniform| (uniform.name.as_str(), uniform.length)).collect();
    let expected = [("s[0].a", None), ("s[0].b", Some(2)), ("s[1].a", None), ("s[1].b", Some(2)), ("part", Some(3))];
    assert_eq!(listed, [&expected[..], &[("gl_TextureMatrix", Some(2))]].concat());
    let names = ["s[1].b[1]", "part", "part[2]", "part[3]", "part[02]", "s[0].a[0]", "s", "gl_TextureMatrix"];
    assert_eq!(
        names.map(|name| linked.uniform_location(name)),
        [Some(5), Some(6), Some(8), None, None, None, None, None]
    );
    let state = linked.state_words(|state, element, words| {
        assert_eq!(state, BuiltinUniform::Matrix(BuiltinMatrix::Texture, MatrixForm::Plain));
        words.fill(element as f32);
    });
    assert_eq!(state, [[0.0; 16], [1.0; 16]].concat());
}

#[test]
fn blocks_follow_std140() {
    let linked = program(
        "@f#version 150\nstruct S { vec3 a; float b; vec2 c; };
        uniform B { float x; S s; layout(row_major) mat2x3 m[2]; bool y; } b[2]; void main() {}",
    );
    let member = |name| match linked.uniforms[linked.uniform_named(name).unwrap().0 as usize].backing {
        UniformBacking::Buffer(BufferMember { offset, array_stride, row_major, .. }) => {
            (offset, array_stride, row_major)
        }
        other => panic!("{name} is {other:?}"),
    };
    assert_eq!(
        ["B.s.b", "B.s.c", "B.m[0]", "B.y"].map(member),
        [(28, 0, false), (32, 0, false), (48, 48, true), (144, 0, false)]
    );
    assert_eq!(
        linked.blocks.iter().map(|block| (&*block.name, block.size)).collect::<Vec<_>>(),
        [("B[0]", 160), ("B[1]", 160)]
    );
}

#[test]
fn a_layout_beats_a_binding_and_the_rest_fills_the_gaps() {
    let text = b"@v#version 330\nlayout(location = 1) in vec2 a; in float b, c; in mat2 m; void main() { a; b; c; m; }";
    let attribute_locations = [("a".to_owned(), 9), ("b".to_owned(), 3)].into();
    let linked = build(text, &LinkOptions { attribute_locations, ..LinkOptions::default() }).unwrap();
    assert_eq!(["a", "b", "c", "m"].map(|name| linked.attribute_location(name)), [1, 3, 0, 4].map(Some));
}

#[test]
fn captures_name_parts_of_outputs() {
    let text = b"@v#version 150\nstruct S { float a; vec2 b[2]; }; out B { S s; } b; void main() {}";
    let capture = |names: &[&str], capture_mode| {
        let options = LinkOptions {
            captured: names.iter().map(|&name| name.into()).collect(),
            capture_mode,
            ..Default::default()
        };
        build(text, &options).map(|linked| linked.pipeline.captures.into_iter().map(|it| it.slots).collect::<Vec<_>>())
    };
    let (part, size) = (vec![Slot::VARYING.at(3), Slot::VARYING.at(4)], vec![Slot::POINT_SIZE]);
    assert_eq!(capture(&["B.s.b[1]", "gl_PointSize"], CaptureMode::Interleaved), Ok(vec![[&part[..], &size].concat()]));
    assert_eq!(capture(&["B.s.b[1]", "gl_PointSize"], CaptureMode::Separate), Ok(vec![part, size]));
    for (names, fragment) in
        [(&["B.s.b", "B.s.b[0]"][..], "twice"), (&["B.s"], "name its members"), (&["B.s.b[2]"], "not an output")]
    {
        assert!(capture(names, CaptureMode::Interleaved).unwrap_err().contains(fragment), "{names:?}");
    }
}
