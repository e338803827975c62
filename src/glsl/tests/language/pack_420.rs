//! ARB_shading_language_420pack.

use tepui_program::UniformBacking;

use crate::running::position;
use crate::{assert_refused, program};

const ENABLE: &str = "#extension GL_ARB_shading_language_420pack : require\n";

fn fragment(declarations: &str) -> String {
    format!("@f#version 330\n{ENABLE}{declarations}\nvoid main() {{}}")
}

#[test]
fn the_new_forms_compute_what_they_stand_for() {
    let declarations = format!(
        "{ENABLE}struct S {{ float a[2]; mat2 m; }}; const int primes[] = {{ 2, 3, 5, }};
        uniform S preset = {{ {{ 6, 7 }}, mat2(8) }};
        float widen(highp in const int i) {{ return i; }}"
    );
    let cases = [
        ("S s = { { one, 2 }, { vec2(3, 4), { 5, two } } };", "s.a[0], s.m[0][1], s.m[1]", [1.0, 4.0, 5.0, 2.0]),
        ("float a[primes.length()];", "primes[two], a.length(), preset.a[one], preset.m[1].y", [5.0, 3.0, 7.0, 8.0]),
        ("const float c = widen(two) / 4;", "c, c.xx, c.rrr[one]", [0.5; 4]),
        ("float f; f.s = 3.0;", "f, 1.5.xx, (2).x", [3.0, 1.5, 1.5, 2.0]),
        ("mat3x2 m; const int n = m.length();", "n, m[0].length(), bvec4(one).length(), 7u.x", [3.0, 2.0, 4.0, 7.0]),
    ];
    for (statements, arguments, expected) in cases {
        assert_eq!(position(&declarations, &format!("{statements} gl_Position = vec4({arguments});")), expected);
    }
}

#[test]
fn each_form_needs_the_extension() {
    let forms = [
        "vec2 v = { 1, 2 };",
        "layout(binding = 1) uniform sampler2D s;",
        "layout(binding = 1) uniform B { int i; };",
        "in highp centroid flat int i;",
        "layout(location = 0) out layout(index = 1) vec4 c;",
        "void f(in const int i) {}",
        "void f(int i) { const int j = i; }",
        "float f() { return 1; }",
        "int n = vec2(0).length();",
        "vec2 v = (1.0).xx;",
    ];
    for form in forms {
        program(&fragment(form));
        assert_refused(&fragment(form).replace(ENABLE, ""), "error");
    }
}

#[test]
fn bindings_count_up_through_arrays() {
    let linked = program(&format!(
        "@v#version 330\nuniform sampler2D s[3]; uniform B {{ int i; }} b[2]; void main() {{}}
        @f#version 330\n{ENABLE}layout(binding = 9) uniform layout(binding = 4) sampler2D s[3]; uniform sampler2D plain;
        layout(binding = 7) uniform B {{ int i; }} b[2]; uniform C {{ int j; }}; void main() {{ s[2]; plain; }}"
    ));
    let unit = |name| match linked.uniform_named(name).map(|(index, at)| (linked.uniforms[index as usize].backing, at))
    {
        Some((UniformBacking::Default { word, .. }, element)) => linked.words[(word + element) as usize],
        other => panic!("{name} is {other:?}"),
    };
    assert_eq!(["s[0]", "s[2]", "plain"].map(unit), [4, 6, 0]);
    assert_eq!(linked.blocks.iter().map(|block| block.binding).collect::<Vec<_>>(), [7, 8, 0]);
}

#[test]
fn what_it_forbids_is_explained() {
    let cases = [
        ("int i = { 1 };", "takes no list"),
        ("vec2 v = { 1, 2, 3 };", "takes 2 initializers, but has more"),
        ("float a[3] = { 1, 2 };", "takes 3 initializers, not 2"),
        ("mat2 m = { 1, 0, 0, 1 };", "initializer 1 of `mat2` must be `vec2`"),
        ("int a[] = {};", "expected an expression"),
        ("uniform int u; const int c = u;", "must be a constant expression"),
        ("void f(int i) { const int n = i; int a[n]; }", "must be a constant integer"),
        ("void f(int i) { const int n = i; n++; }", "is read-only"),
        ("flat in smooth float x;", "`smooth` is the second qualifier of its kind"),
        ("void f(in out int i) {}", "expected a type"),
        ("int f() { return 1.0; }", "must return `int`"),
        ("float x = 1.0.y;", "has no `y`"),
        ("int n = (1.0).length();", "has no `length`"),
        ("layout(binding = 0) uniform float x;", "does not apply to `x`"),
        ("layout(binding = 0) uniform;", "cannot be a default"),
        ("uniform B { layout(binding = 0) int i; };", "the only layouts of a member"),
        ("layout(binding = 95) uniform sampler2D s[2];", "binding 96, but GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS is 96"),
        ("layout(binding = 4294967295u) uniform B { int i; } b[2];", "needs binding 4294967296"),
        ("layout(binding = 95) uniform sampler2D s[]; vec4 c = texture(s[1], vec2(0));", "`s` needs binding 96"),
    ];
    cases.into_iter().for_each(|(text, message)| assert_refused(&fragment(text), message));
    for declaration in ["sampler2D s", "B { int i; }"] {
        let [first, second] =
            [1, 2].map(|binding| format!("{ENABLE}layout(binding = {binding}) uniform {declaration};"));
        assert_refused(&format!("@f#version 330\n{first} @f#version 330\n{second}"), "different bindings");
    }
}
