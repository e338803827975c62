/* The shading language through the API: source strings, bindings and helper lanes. */
#include "support/drawing.h"

static const char *const PASS_POSITION = "in vec4 position; void main() { gl_Position = position; }";

static GLuint compile(GLenum stage, const void *source, GLint length) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, (const char *[]){source}, &length);
    glCompileShader(shader);
    return shader;
}

static int compiles_with(GLuint shader, const char *message) {
    char log[512] = "";
    GLint compiled;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    if (*message ? !strstr(log, message) : *log) fail(__FILE__, __LINE__, "expected \"%s\" in: %s", message, log);
    return compiled;
}

TEST(ALL, wide_characters_are_named) {
    const uint16_t narrow[] = u"void main() {}", marked[] = u"\uFEFFvoid main() {}";
    const uint32_t wide[] = U"void main() {}";
    CHECK(!compiles_with(compile(GL_VERTEX_SHADER, narrow, sizeof narrow), "UTF-16"));
    CHECK(!compiles_with(compile(GL_VERTEX_SHADER, narrow, -1), "UTF-16"));
    CHECK(!compiles_with(compile(GL_VERTEX_SHADER, marked, -1), "UTF-16"));
    CHECK(!compiles_with(compile(GL_VERTEX_SHADER, wide, sizeof wide), "UTF-32"));
}

TEST(DESKTOP, a_nul_is_named_if_text_follows_it) {
    const char padded[64] = "void main() {}", broken[] = "void main() {\0}", halved[] = "int i;\0void main() {}";
    CHECK(compiles_with(compile(GL_FRAGMENT_SHADER, padded, sizeof padded), ""));
    CHECK(!compiles_with(compile(GL_FRAGMENT_SHADER, broken, sizeof broken), "error: source string 0 has a NUL"));

    GLuint shader = compile(GL_FRAGMENT_SHADER, halved, sizeof halved), program = glCreateProgram();
    CHECK(compiles_with(shader, "warning: source string 0 has a NUL at byte 6"));
    glAttachShader(program, shader);
    glLinkProgram(program);
    CHECK_ERROR(glUseProgram(program), GL_INVALID_OPERATION, "has a NUL at byte 6");
}

TEST(DESKTOP, a_layout_gives_the_first_bindings) {
    GLuint program = use_program(PASS_POSITION, NULL,
                                 "#extension GL_ARB_shading_language_420pack : require\n"
                                 "layout(binding = 2) uniform sampler2D images[2];"
                                 "layout(binding = 5) uniform Tint { vec4 tint; };"
                                 "void main() { COLOR = texture(images[1], vec2(0)) + tint; }",
                                 NULL);
    glActiveTexture(GL_TEXTURE3);
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (const uint8_t[]){0x40, 0, 0, 0});
    const float tint[] = {0, 1, 0, 0};
    glBindBufferBase(GL_UNIFORM_BUFFER, 5, new_buffer(GL_UNIFORM_BUFFER, sizeof tint, tint));
    draw_square(0);
    CHECK_EQUAL(pixel_at(1, 1), 0x40ff0000);

    glUniform1i(glGetUniformLocation(program, "images[1]"), 0);
    glUniformBlockBinding(program, 0, 0);
    draw_square(0);
    CHECK_EQUAL(pixel_at(1, 1), 0x000000ff);
}

/* Each level of the texture has its own colour, so a pixel shows which one it found. */
TEST(CORE | ES3, a_lookup_in_a_loop_in_a_branch_finds_its_level) {
    static uint32_t texels[128 * 128];
    new_texture(GL_TEXTURE_2D);
    for (int level = 0, size = 128; size; level++, size /= 2) {
        memset(texels, 16 * (level + 1), sizeof texels);
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    GLuint program = use_program(PASS_POSITION, NULL,
                                 "uniform sampler2D image; uniform int taps; void main() {"
                                 "  vec2 at = gl_FragCoord.xy / 64.0; COLOR = vec4(0);"
                                 "  if (int(gl_FragCoord.x) % 2 == 1)"
                                 "    for (int i = 0; i < taps; i++) { at += 0.25; COLOR += texture(image, at); } }",
                                 NULL);
    glUniform1i(glGetUniformLocation(program, "taps"), 3);
    /* Small draws, so that the first ones run the rolled loop and the last ones its unrolled variant. */
    glViewport(0, 0, 2, 2);
    for (int frame = 0; frame < 40; frame++) {
        draw_square(0);
        CHECK_EQUAL(pixel_at(1, 1), 0x60606060);
    }
}
