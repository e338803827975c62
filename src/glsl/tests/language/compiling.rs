use tepui_glsl::{Api, Extensions, LanguageSupport, compile};
use tepui_shader::Stage;

fn log_in(api: Api, stage: Stage, source: impl AsRef<[u8]>) -> String {
    let outcome = compile(source.as_ref(), stage, LanguageSupport { api, extensions: Extensions::all() }).unwrap();
    assert_eq!(outcome.value.is_none(), outcome.log.contains("error: "));
    outcome.log
}

fn log(source: impl AsRef<[u8]>) -> String {
    log_in(Api::Compatibility, Stage::Fragment, source)
}

#[test]
fn an_error_gives_its_line_and_column() {
    assert_eq!(log("void main() {\r\n  /* a\n b */ x = 1;\n}"), "0:3(7): error: `x` is not declared\n");
    assert!(log("#version 330\n#line 20 4\nint").starts_with("4:20(4): error"));
    assert!(log("#version 150\n#line 20\nint").starts_with("0:21(4): error"));
}

#[test]
fn text_from_other_editors_is_accepted() {
    assert_eq!(log(b"\xEF\xBB\xBF#version 120\r\n// caf\xE9\r\n/* \xF0\x9F\x98\x80 */ void ma\\\r\nin() {}\r"), "");
    assert!(log("float caf\u{e9};").contains("not a character of GLSL"));
    assert!([&b"\xFF\xFE#"[..], b"#version 120\n\xFE\xFF"].iter().all(|source| log(source).contains("UTF-16")));
}

#[test]
fn macros_expand_as_in_c() {
    let holds =
        |definitions: &str, condition: &str| log(format!("{definitions}\n#if !({condition})\n#error no\n#endif\n"));
    assert_eq!(holds("#define A B + 1\n#define B A + 2", "A == 3"), "");
    assert_eq!(holds("#define F(x) x * G\n#define G(x) F(x)", "F(2)(9) + 1 == 1"), "");
    assert_eq!(holds("#define CAT(a, b) a ## b\n#define X 1\n#define X2 7", "CAT(X, 2) == 7 && CAT(, 3) == 3"), "");
    assert_eq!(holds("#define HAS defined(HAS)", "HAS && !defined NOT && (1 || 1 / 0) && __LINE__ == 2"), "");
    assert_eq!(holds("", "0x10 + 010 == 24 && -1 >> 1 < 0 && 2 + 3 * 4 == 14"), "");
    assert!(holds("", "0").contains("#error no"));
    assert_eq!(log("#define ID(x) x\nfloat y = ID(\n#if 0\n(\n#else\n1.0\n#endif\n);"), "");
}

#[test]
fn the_first_declarator_may_be_empty() {
    assert_eq!(log("#version 300 es\nstruct S { int i; }, s; void f() { int, a = 1, packed; s.i = a; int; }"), "");
    assert!(log("int, ;").contains("expected a name"));
}

#[test]
fn contexts_take_their_own_versions() {
    let takes = |api, version| log_in(api, Stage::Vertex, format!("#version {version}\n")).is_empty();
    let apis = [Api::Compatibility, Api::Core, Api::Es2, Api::Es3];
    assert_eq!(apis.map(|api| takes(api, "100")), [true; 4]);
    assert_eq!(apis.map(|api| takes(api, "300 es")), [true, true, false, true]);
    assert_eq!(apis.map(|api| takes(api, "330 core")), [true, true, false, false]);
    assert_eq!(apis.map(|api| takes(api, "150 compatibility")), [true, false, false, false]);
    assert_eq!(apis.map(|api| takes(api, "400")), [false; 4]);
}

#[test]
fn extensions_must_be_offered_and_enabled() {
    let source = "#extension GL_EXT_texture_array : require\nuniform sampler2DArray s;";
    assert_eq!(log(source), "");
    let outcome = compile(
        source.as_bytes(),
        Stage::Fragment,
        LanguageSupport { api: Api::Core, extensions: Extensions::empty() },
    )
    .unwrap();
    assert!(outcome.log.contains("GL_EXT_texture_array is not supported"));
    assert!(log("#extension GL_X_none : enable\n").starts_with("0:1(1): warning: "));
}

#[test]
fn mistakes_are_explained() {
    let cases = [
        ("110", "uniform sampler2DArray s;", "needs GLSL 1.30 or `#extension GL_EXT_texture_array : enable`"),
        ("110", "float x = 1;", "GLSL 1.10 does not turn integers into floats"),
        ("110", "const float x = abs(1.0);", "must be a constant expression"),
        ("120", "int x = 3 % 2;", "`%` needs GLSL 1.30"),
        ("120", "void f() { float a[]; a[3] = 1.; float a[2]; }", "index 3 is used above"),
        ("120", "void f() { gl_FragColor = vec4(1); gl_FragData[1] = vec4(1); }", "cannot write both"),
        ("130", "in int i;", "must be `flat`"),
        ("130", "float half;", "`half` is a reserved word"),
        ("130", "uniform sampler2D s; vec4 c = textureOffset(s, vec2(0), ivec2(8));", "outside -8 to 7"),
        ("130", "void f(int i) { switch (i) { case 1: case 1: break; } }", "has this label already"),
        ("150", "vec4 c = gl_Color;", "needs the compatibility profile"),
        ("150", "in flat int i;", "`flat` is out of place"),
        ("330", "vec2 v = vec2(1).xz;", "out of `xy`, `rg` or `st`"),
        ("330", "vec4 v = vec4(1, 2);", "needs 4 components, but the arguments have 2"),
        ("330", "vec3 v = mat3x2(1) * vec2(1);", "`*` cannot be applied to `mat3x2` and `vec2`"),
        ("330", "float x = cross(1.0, 2.0);", "vec3 cross(vec3, vec3)"),
        ("330", "void f(int a, float b); void f(float a, int b); void g() { f(1, 1); }", "ambiguous"),
        ("330", "uniform float u; void f() { u++; }", "the uniform `u` is read-only"),
        ("330", "void f(vec2 v) { v.xx = v; }", "repeats a component"),
        ("330", "int a[2]; int x = a[2];", "the index 2 is out of range: the size is 2"),
        ("330", "#ifdef A B\n#endif", "unexpected text at the end of `#ifdef`"),
        ("130", "#if 0\n#else A\n#endif", "unexpected text at the end of `#else`"),
        ("120", "#if 0\n#endif A", "warning: ignoring the text at the end of `#endif`"),
        ("330", "#undef GL_core_profile", "is reserved"),
        ("330", "int packed;", "`packed` is a reserved word"),
        ("140", "int row_major;", "`row_major` is a reserved word"),
        ("300 es", "#define CAT(a, b) a ## b", "has no `##` operator"),
        (
            "120",
            "uniform sampler2D s; vec4 c = texture(s, vec2(0));",
            "GLSL 1.30, but this shader is GLSL 1.20; use `texture2D`",
        ),
        ("110", "uniform sampler1DShadow s; vec4 c = textureProj(s, vec4(0));", "use `shadow1DProj`"),
        ("100", "uniform samplerCube s; void f() { texture(s, vec3(0)); }", "needs GLSL ES 3.00, but"),
        ("300 es", "uniform sampler2D s; void f() { texture2DLod(s, vec2(0), 0.); }", "is `textureLod` in"),
        ("410 core", "", "GLSL 4.10 needs OpenGL 4.1, which Tepui does not offer yet. If the shader"),
        ("320 es", "", "needs OpenGL ES 3.2"),
        ("300", "", "only with `es` after it"),
        ("140 core", "", "GLSL 1.40 has no profiles"),
        ("335", "", "no such version"),
        ("100", "float x;", "add `precision mediump float;`"),
        ("100", "void f() { dFdx(1.0); }", "GL_OES_standard_derivatives"),
        ("300 es", "void f(lowp sampler2DArrayShadow s) { textureOffset(s, vec4(0), ivec2(0)); }", "does not take"),
        ("300 es", "#if UNKNOWN\n#endif", "is not a macro"),
        ("300 es", "int sin(int x) { return x; }", "is a built-in function"),
    ];
    for (version, source, fragment) in cases {
        let log = log(format!("#version {version}\n{source}"));
        assert!(log.contains(fragment), "{source}: {log}");
    }
}
