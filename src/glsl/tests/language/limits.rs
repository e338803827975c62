//! Shaders far larger than real ones work, and absurd ones get an error, both on a small stack.

use crate::assert_refused;
use crate::exercise::exercise;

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
            &vertex(&format!("struct S0 {{ int i; }};\n{}", lines(60, "struct SN { SP a, b; };")), ""),
            "components",
        );
        assert_refused(&vertex("float a[2000000000];", ""), "components");
        assert_refused(&vertex("", &"0".repeat(2000)), "a number has more than");
        assert_refused(&vertex("float a[];", "a[2000000000] = x"), "components");
    });
}
