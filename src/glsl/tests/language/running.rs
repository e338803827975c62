//! What generated code computes. `zero`, `one` and `two` are uniforms, which keeps expressions from being folded.

use tepui_base::simd::SimdLevel;
use tepui_shader::{Bindings, Machine, Slot, SlotSet};

use crate::program;

#[track_caller]
fn position_with(declarations: &str, body: &str, buffer: &[f32]) -> [f32; 4] {
    let linked = program(&format!(
        "@v#version 330\nuniform int zero = 0, one = 1, two = 2;\n{declarations}\nvoid main() {{ {body} }}"
    ));
    let words: Vec<u8> = linked.words.iter().flat_map(|word| word.to_ne_bytes()).collect();
    let buffer: Vec<u8> = buffer.iter().flat_map(|value| value.to_ne_bytes()).collect();
    let program = linked.pipeline.vertex.unwrap().program(&SlotSet::ALL);
    let blocks = [&words[..], &[], &[], &buffer];
    let mut machine = Machine::new(SimdLevel::current());
    let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
    batch.run(1);
    Slot::POSITION.vec4(0).map(|slot| f32::from_bits(batch.output(slot).0[0]))
}

#[track_caller]
pub fn position(declarations: &str, body: &str) -> [f32; 4] {
    position_with(declarations, body, &[])
}

#[test]
fn constant_expressions_equal_generated_code() {
    let cases = [
        ("mat2(1, 2, 3, 4) * mat2(ONE, 0, 1, 1)", [1.0, 2.0, 4.0, 6.0]),
        ("vec2(ONE, 2) * mat3x2(1, 2, 3, 4, 5, 6), 0", [5.0, 11.0, 17.0, 0.0]),
        ("inverse(mat2(4, 2, 7 * ONE, 4))", [2.0, -1.0, -3.5, 2.0]),
        ("mat4(mat2(3 * ONE))[1].yz, mat4(mat2(ONE))[3].zw", [3.0, 0.0, 0.0, 1.0]),
        ("cross(vec3(ONE, 2, 3), vec3(4, 5, 6)), determinant(mat4(2 * ONE))", [-3.0, 6.0, -3.0, 16.0]),
        ("-7 / (2 * ONE), 7u % uint(4 * ONE), -8 >> ONE, uint(-ONE) >> 30", [-3.0, 3.0, -4.0, 3.0]),
        (
            "min(0.0 / (ONE - 1), 2), max(3 * ONE, 0.0 / (ONE - 1)), 3 << 33 * ONE, 8u >> -30 * ONE",
            [2.0, 3.0, 6.0, 2.0],
        ),
        ("mod(-ONE, 3), clamp(5 * ONE, 0, 2), step(1, ONE), smoothstep(0, 2, ONE)", [2.0, 2.0, 1.0, 0.5]),
        ("bool(ONE) ^^ true, uint(-ONE) > 1u, vec2(ONE) != vec2(1), int(-1.9 * ONE)", [0.0, 1.0, 0.0, -1.0]),
        ("reflect(vec2(ONE, -1), vec2(0, 1)), refract(vec2(ONE, 0), vec2(0, 1), 2)", [1.0, 1.0, 0.0, 0.0]),
    ];
    for (arguments, expected) in cases {
        let constant = format!("const vec4 c = vec4({});", arguments.replace("ONE", "1"));
        assert_eq!(position(&constant, "gl_Position = c;"), expected, "{arguments}");
        assert_eq!(
            position("", &format!("gl_Position = vec4({});", arguments.replace("ONE", "one"))),
            expected,
            "{arguments}"
        );
    }
}

#[test]
fn side_effects_happen_once_and_in_order() {
    let body = "int i = zero; float a[3] = float[](0, 0, 0);
        a[i++] += 5.0; bool b = i == 0 && ++i > 0; b = b || (i += 10) > 0;
        gl_Position = vec4(a[0], i, b ? i-- : i++, i);";
    assert_eq!(position("", body), [5.0, 11.0, 11.0, 10.0]);
}

#[test]
fn arguments_are_copied_in_and_out() {
    let functions = "float g = 1.0; float twice(float x) { g = 7.0; return x + x; }
        void split(inout vec2 v, out int n) { v = v.yx; n = 3; if (one > 0) return; n = 4; }";
    let body = "vec4 v = vec4(1, 2, twice(twice(g)), 0); split(v.xz, v[two + 1]); gl_Position = v;";
    assert_eq!(position(functions, body), [4.0, 2.0, 1.0, 3.0]);
}

#[test]
fn array_arguments_act_as_copies() {
    let functions = "float g[2]; uniform float u[2] = float[](8, 9);
        float first(float a[2]) { return a[zero]; }
        float second(float a[2], float unused) { return a[one]; }
        float spoil(float a[2]) { a[zero] = 7.0; return a[0]; }
        void touch() { g[0] = 7.0; }
        float after_touch(float a[2]) { touch(); return a[zero]; }
        void swap(inout float a[2]) { float t = a[zero]; a[0] = a[one]; a[1] = t; }
        float peek(inout float a[2]) { a[0] = 7.0; return g[zero]; }
        float both(inout float a[2], float b[2]) { a[0] = 7.0; return b[zero]; }";
    let cases = [
        ("first(a), spoil(a), a[0], spoil(u) + first(u)", [1.0, 7.0, 1.0, 15.0]),
        ("second(a, a[1] = 5.0), a[1], after_touch(g), g[0]", [2.0, 5.0, 3.0, 7.0]),
        ("(swap(a), a[0]), a[1], (swap(g), g[0]), first(g)", [2.0, 1.0, 4.0, 4.0]),
        ("peek(g), g[0], both(a, a), a[0]", [3.0, 7.0, 1.0, 7.0]),
    ];
    for (arguments, expected) in cases {
        let body = format!("float a[2] = float[](1, 2); g = float[](3, 4); gl_Position = vec4({arguments});");
        assert_eq!(position(functions, &body), expected, "{arguments}");
    }
}

#[test]
fn passing_an_array_writes_no_copy_of_it() {
    let functions = "uniform float u[1000]; float g[1000];
        float get(float a[1000], int i) { return a[i]; }
        float relay(float a[1000], int i) { float view[1000] = u; return get(a, i) + view[i]; }
        void bump(inout float a[1000], int i) { a[i]++; }";
    let size = |calls: &str| {
        let text = format!("@v#version 330\n{functions} void main() {{ float l[1000]; int i = gl_VertexID; {calls} }}");
        program(&text).operations
    };
    let direct = size("g[i] = l[i] = u[i];");
    assert!(size("bump(l, i); bump(g, i); gl_PointSize = relay(u, i) + relay(l, i) + relay(g, i);") < direct + 200);
}

#[test]
fn jumps_reach_their_own_construct() {
    let body = "vec4 r = vec4(0);
        for (int i = 0; i < 4 * one; i++) {
            switch (i) { case 0: continue; default: r.x++; case 2: r.y++; break; case 3: r.z++; }
            r.w++;
        }
        do { r.w += 10.0; continue; } while (zero > 0);
        gl_Position = r;";
    assert_eq!(position("", body), [1.0, 2.0, 1.0, 13.0]);
}

#[test]
fn an_index_out_of_range_stays_inside_its_array() {
    let declarations = "struct S { float a[2]; float b; }; const float table[3] = float[](4, 5, 6);";
    let body = "S s = S(float[](1, 2), 3); s.a[two] = 9.0;
        gl_Position = vec4(s.a[1], s.b, table[-one], vec4(1, 2, 3, 4).wzy[two * 50]);";
    assert_eq!(position(declarations, body), [9.0, 3.0, 6.0, 2.0]);
}

#[test]
fn blocks_are_read_as_std140() {
    let block = "uniform B { float a; vec2 b; layout(row_major) mat2x3 m; float c[2]; bool d; };";
    let buffer: Vec<f32> = (0..28u8).map(f32::from).collect();
    assert_eq!(
        position_with(block, "gl_Position = vec4(b.y, m[one][two], c[one], d);", &buffer),
        [3.0, 13.0, 20.0, 1.0]
    );
}
