/* Clipping of wide primitives, polygon offset, and the masks of the fragment operations. */
#include "support/drawing.h"

#include <stdint.h>

#define WHITE 0xffffffffu

/* The viewport is the middle of the surface, from 16 to 48. */
static void draw_in_middle(GLenum mode, const float *positions, size_t count) {
    glViewport(16, 16, 32, 32);
    glVertexAttrib4f(1, 1, 1, 1, 1);
    set_attribute(0, 3, positions, count * 3 * sizeof *positions);
    glDrawArrays(mode, 0, count);
}

static float from_window(float coordinate) { return (coordinate - 32) / 16; }

TEST(CORE | ES, wide_points_at_the_edge_of_the_viewport) {
    const int is_es = current_api != CORE;
    use_color_program();
    if (!is_es) glEnable(GL_PROGRAM_POINT_SIZE);
    glClear(GL_COLOR_BUFFER_BIT);
    /* Each is 3 wide. The centres are inside, above the viewport, and beyond the far plane. */
    const float points[] = {
        from_window(16.5f), from_window(20.5f), 0, from_window(30.5f), from_window(48.5f), 0, 0, 0, 1.5f};
    draw_in_middle(GL_POINTS, points, 3);
    CHECK_EQUAL(pixel_at(16, 20), WHITE);
    CHECK_EQUAL(pixel_at(15, 20), is_es ? 0 : WHITE);
    CHECK_EQUAL(pixel_at(30, 47), is_es ? WHITE : 0);
    CHECK_EQUAL(pixel_at(30, 48), 0);
    CHECK_EQUAL(pixel_at(32, 32), 0);
}

TEST(COMPAT | ES, wide_lines_at_the_edge_of_the_viewport) {
    const int is_es = current_api != COMPAT;
    const float inside = from_window(16.5f), above = from_window(49.5f);
    use_color_program();
    glLineWidth(5);
    glClear(GL_COLOR_BUFFER_BIT);
    /* The second reaches far beyond the guard band. */
    draw_in_middle(GL_LINES, (float[]){inside, -0.5f, 0, inside, 0.5f, 0, -1e6f, above, 0, 1e6f, above, 0}, 4);
    CHECK_EQUAL(pixel_at(18, 32), WHITE);
    CHECK_EQUAL(pixel_at(15, 32), is_es ? 0 : WHITE);
    CHECK_EQUAL(pixel_at(40, 47), is_es ? WHITE : 0);
    CHECK_EQUAL(pixel_at(40, 46) | pixel_at(40, 48) | pixel_at(48, 47), 0);
}

static void bind_depth_buffer(GLenum format, int samples, int size) {
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size, size);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, renderbuffer);
    glViewport(0, 0, size, size);
}

static GLuint samples_of_triangle(int triangle, GLenum function, float units) {
    GLuint query, samples;
    glDepthFunc(function);
    glDepthMask(function == GL_ALWAYS);
    glPolygonOffset(0, units);
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glDrawArrays(GL_TRIANGLES, 3 * triangle, 3);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    glDeleteQueries(1, &query);
    return samples;
}

TEST(CORE, one_unit_of_polygon_offset_moves_every_fragment) {
    enum { TRIANGLES = 100 };
    const GLenum formats[] = {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT32F};
    int8_t random[9 * TRIANGLES];
    float corners[COUNT(random)];
    fill_random(random, sizeof random, 7);
    for (size_t i = 0; i < COUNT(corners); i++) corners[i] = random[i] / 131.0f;
    use_color_program();
    set_attribute(0, 3, corners, sizeof corners);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_FILL);
    for (size_t i = 0; i < 2 * COUNT(formats); i++) {
        GLuint covered = 0, nearer = 0, farther = 0;
        bind_depth_buffer(formats[i / 2], i % 2 * 4, 128);
        for (int triangle = 0; triangle < TRIANGLES; triangle++) {
            covered += samples_of_triangle(triangle, GL_ALWAYS, 0);
            nearer += samples_of_triangle(triangle, GL_LESS, -1);
            farther += samples_of_triangle(triangle, GL_GREATER, 1);
        }
        CHECK(covered > 10000);
        CHECK_EQUAL(nearer, covered);
        CHECK_EQUAL(farther, covered);
    }
}

TEST(CORE | ES3, the_fragment_shader_sees_the_polygon_offset) {
    use_program("in vec4 position; void main() { gl_Position = position; }", NULL,
                "void main() { COLOR = vec4(gl_FragCoord.z); }", NULL);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(0, -(1 << 21));
    draw_square(0);
    CHECK_EQUAL(pixel_at(5, 5), 0x40404040);
}

TEST(DESKTOP | ES3, masks_are_unsigned) {
    const GLenum masks[] = {GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK, GL_STENCIL_VALUE_MASK,
                            GL_STENCIL_BACK_VALUE_MASK, GL_INDEX_WRITEMASK};
    for (size_t i = 0; i < COUNT(masks) - (current_api != COMPAT); i++) {
        GLfloat real;
        GLint64 wide;
        glGetFloatv(masks[i], &real);
        glGetInteger64v(masks[i], &wide);
        CHECK(real == (float)UINT32_MAX);
        CHECK_EQUAL(wide, UINT32_MAX);
        CHECK_EQUAL(get_integer(masks[i]), INT32_MAX);
    }
}
