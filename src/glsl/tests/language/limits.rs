//! Shaders far larger than real ones work, and absurd ones get an error, both on a small stack.

use tepui_program::LinkOptions;

use crate::assert_refused;
use crate::exercise::{build, exercise};

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn vertex(declarations: &str, body: &str) -> String {
    format!("@v#version 330\nin float x;\n{declarations}\nvoid main() {{ float y = x; {body}; gl_Position.x = y; }}")
}

/// One line for each number from 1 to `count`, in which `N` is that number and `P` the one before.
fn lines(count: usize, line: &str) -> String {
    (1..=count).map(|n| line.replace('N', &n.to_string()).replace('P', &(n - 1).to_string()) + "\n").collect()
}

fn nested(depth: usize) -> [String; 7] {
    let around = |open: &str, inner: &str, close: &str| open.repeat(depth) + inner + &close.repeat(depth);
    [
        vertex("", &format!("y = {}", around("(", "x", ")"))),
        vertex("", &format!("y = {}", around("- ", "x", ""))),
        vertex("", &around("if (y < x) y++; else ", "y--", "")),
        vertex("", &around("{", "y++;", "}")),
        vertex("", &format!("y = x{}", " + x".repeat(4 * depth))),
        vertex(&format!("#if {}\n#endif", around("(", "1", ")")), ""),
        vertex(
            &format!("float f0() {{ return x; }}\n{}", lines(2 * depth, "float fN() { return fP(); }")),
            &format!("y = f{}()", 2 * depth),
        ),
    ]
}

#[test]
fn deep_nesting_runs() {
    on_small_stack(|| nested(900).iter().for_each(|text| assert!(exercise(text.as_bytes()), "{text:.200}")));
}

#[test]
fn deeper_nesting_is_an_error() {
    on_small_stack(|| {
        nested(3000).iter().for_each(|text| assert_refused(text, "more than"));
        let structs = format!("struct S0 {{ int i; }};\n{}", lines(65, "struct SN { SP s; };"));
        assert_refused(&vertex(&structs, ""), "structures nest more than 64 deep");
    });
}

#[test]
fn exponential_growth_is_an_error() {
    on_small_stack(|| {
        assert_refused(&vertex(&lines(60, "#define MN MP MP"), "M60"), "more than");
        assert_refused(
            &vertex(&format!("void f0() {{ mat4 m[99]; }}\n{}", lines(60, "void fN() { fP(); fP(); }")), "f60()"),
            "inlined",
        );
        assert_refused(
            &vertex(&format!("struct S0 {{ int i; }};\n{}", lines(60, "struct SN { SP a, b; };")), "S60 s; s = s"),
            "components",
        );
        assert_refused(&vertex("float a[2000000000];", "y = a[7]"), "components");
        assert_refused(&vertex("", &"0".repeat(2000)), "a number has more than");
        assert_refused(&vertex("float a[];", "a[2000000000] = x"), "components");
    });
}

#[test]
fn only_variables_that_are_used_have_a_size_limit() {
    let declarations = "struct Huge { uvec4 words[2000000000]; }; uniform Huge idle; Huge others[9]; out Huge never;
        uint read(Huge huge) { Huge copy = huge; return copy.words[1999999999].x + others[8].words[1].y; }
        Huge make() { return idle; }";
    assert!(exercise(vertex(declarations, "Huge unused; switch (1) { case 1: Huge too; }").as_bytes()));
    for body in ["y = float(idle.words[0].x)", "Huge local; local.words[0].x = 1u", "make()", "never = never"] {
        assert_refused(&vertex(declarations, body), "more than 262144 components");
    }
    let options = LinkOptions { captured: vec!["never.words[1999999999]".to_owned()], ..LinkOptions::default() };
    assert!(build(vertex(declarations, "").as_bytes(), &options).unwrap_err().contains("`never` has more than"));
}
