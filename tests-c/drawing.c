/* Draw calls, vertex arrays, queries and transform feedback. */
#include "support/drawing.h"

static const uint32_t RED = 0xff0000ff, GREEN = 0x00ff00ff, BLUE = 0x0000ffff;
static const float SQUARE[] = {-1, -1, 1, -1, -1, 1, 1, 1};
static const char *const FLAT_VERTEX = "in vec4 position; void main() { gl_Position = position; }";
static const char *const WHITE = "void main() { COLOR = vec4(1.0); }";

static GLuint begin_query(GLenum target) {
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(target, query);
    return query;
}

static GLuint end_query(GLenum target, GLuint query) {
    GLuint result = 0;
    glEndQuery(target);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

static void draw_into_new_framebuffer(void) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

TEST(ALL, a_triangle_covers_half_the_surface) {
    use_color_program();
    set_attribute(0, 2, SQUARE, sizeof SQUARE);
    glVertexAttrib4f(1, 0, 1, 0, 1);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_EQUAL(pixel_at(30, 30), GREEN);
    CHECK_EQUAL(pixel_at(33, 33), 0);
}

TEST(ALL, depth_stencil_and_blending_apply) {
    use_color_program();
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glStencilFunc(GL_GREATER, 2, 0xff);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    const float depths[] = {0.5f, 0.75f, 0.25f, 0}, colors[][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 1, 0}};
    for (size_t i = 0; i < COUNT(depths); i++) {
        glVertexAttrib3fv(1, colors[i]);
        draw_square(depths[i]);
    }
    CHECK_EQUAL(pixel_at(5, 5), RED | BLUE);
}

TEST(COMPAT | ES, client_arrays_are_read_only_where_the_indices_point) {
    use_color_program();
    const uint8_t colors[4][4] = {{0, 0, 255, 255}, {0, 0, 255, 255}, {0, 0, 255, 255}, {0, 0, 255, 255}};
    const uint32_t far = 100000, indices[] = {far, far + 1, far + 2, far + 3};
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, (const void *)((uintptr_t)SQUARE - 8 * far));
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, (const void *)((uintptr_t)colors - 4 * far));
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_INT, indices);
    CHECK_EQUAL(pixel_at(60, 60), BLUE);
}

TEST(ALL, what_lies_outside_a_buffer_reads_as_zero) {
    use_color_program();
    glVertexAttrib4f(1, 1, 0, 0, 1);
    GLuint positions = set_attribute(0, 2, SQUARE, sizeof SQUARE);
    const uint32_t indices[] = {0, 1, 0xfffffff0};
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
    glDrawElements(GL_TRIANGLES, INT32_MAX, GL_UNSIGNED_INT, NULL);
    CHECK_EQUAL(pixel_at(32, 30), RED);
    CHECK_EQUAL(pixel_at(32, 34), 0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (const void *)-4);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, (const void *)(1 << 20));
    glDeleteBuffers(1, &positions);
    glDrawArrays(GL_TRIANGLES, INT32_MAX - 1, 3000);
    CHECK_EQUAL(pixel_at(32, 34), 0);
}

TEST(DESKTOP | ES3, instances_step_through_divided_arrays) {
    use_program("in vec4 position, color; VARYING vec4 shade;"
                "void main() { gl_Position = position + vec4(gl_InstanceID, 0, "
                "0, 0); shade = color; }",
                NULL, "VARYING vec4 shade; void main() { COLOR = shade; }", NULL);
    const float colors[] = {1, 0, 0, 0, 1, 0};
    set_attribute(0, 2, SQUARE, sizeof SQUARE);
    set_attribute(1, 3, colors, sizeof colors);
    glVertexAttribDivisor(1, 1);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, 2);
    CHECK_EQUAL(pixel_at(10, 10), RED);
    CHECK_EQUAL(pixel_at(50, 10), GREEN);
}

TEST(ALL, a_draw_samples_the_picture_that_its_target_had_before) {
    use_program(FLAT_VERTEX, NULL,
                "uniform sampler2D picture; void main() { COLOR = "
                "texture(picture, 1.0 - gl_FragCoord.xy / 2.0); }",
                NULL);
    const uint8_t texels[] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 0, 0, 0, 0};
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    draw_square(0);
    CHECK_EQUAL(pixel_at(0, 0), 0x000000ff);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    draw_into_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    draw_square(0);
    CHECK_EQUAL(pixel_at(1, 1), RED);
    CHECK_EQUAL(pixel_at(1, 0), BLUE);
}

TEST(DESKTOP, a_fetch_decodes_srgb_even_where_a_lookup_skips_that) {
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){128, 0, 0, 255});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    use_color_program();
    use_program(FLAT_VERTEX, NULL, "uniform sampler2D s; void main() { COLOR = texture(s, vec2(0)); }", NULL);
    draw_square(0);
    CHECK_EQUAL(pixel_at(0, 0), 0x800000ff);
    use_program(FLAT_VERTEX, NULL, "uniform sampler2D s; void main() { COLOR = texelFetch(s, ivec2(0), 0); }", NULL);
    draw_square(0);
    CHECK_EQUAL(pixel_at(0, 0), 0x370000ff);
}

TEST(DESKTOP, layers_of_one_texture_serve_as_two_targets) {
    use_program(FLAT_VERTEX, NULL,
                "out vec4 other; void main() { COLOR = vec4(1, 0, 0, 1); other = "
                "vec4(0, 1, 0, 1); }",
                NULL);
    const GLint other = glGetFragDataLocation(get_integer(GL_CURRENT_PROGRAM), "other");
    GLuint texture = new_texture(GL_TEXTURE_2D_ARRAY);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 1, 1, 2);
    draw_into_new_framebuffer();
    const GLenum buffers[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
    glFramebufferTextureLayer(GL_FRAMEBUFFER, buffers[1 - other], texture, 0, 0);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, buffers[other], texture, 0, 1);
    glDrawBuffers(2, buffers);
    draw_square(0);
    uint8_t texels[8];
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    CHECK_BYTES(texels, "\xff\0\0\xff\0\xff\0\xff", sizeof texels);
}

TEST(DESKTOP, a_geometry_shader_picks_the_face_of_a_cube) {
    use_program(FLAT_VERTEX,
                "layout(triangles) in; layout(triangle_strip, max_vertices = 3) "
                "out; void main() {"
                "for (int i = 0; i < 3; i++) { gl_Layer = 4; gl_Position = "
                "gl_in[i].gl_Position; EmitVertex(); } }",
                WHITE, NULL);
    GLuint texture = new_texture(GL_TEXTURE_CUBE_MAP);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_R8, 1, 1);
    draw_into_new_framebuffer();
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    draw_square(0);
    uint8_t faces[6];
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glGetTextureImage(texture, 0, GL_RED, GL_UNSIGNED_BYTE, sizeof faces, faces);
    CHECK_BYTES(faces, "\0\0\0\0\xff\0", sizeof faces);
    CHECK_ERROR(glDrawArrays(GL_LINES, 0, 2), GL_INVALID_OPERATION, "takes GL_TRIANGLES or GL_TRIANGLE_STRIP");
}

TEST(DESKTOP, queries_count_samples_and_decide_what_is_drawn) {
    use_color_program();
    glVertexAttrib4f(1, 1, 0, 0, 1);
    glViewport(0, 0, 10, 7);
    GLuint seen = begin_query(GL_SAMPLES_PASSED), primitives = begin_query(GL_PRIMITIVES_GENERATED);
    CHECK_ERROR(begin_query(GL_ANY_SAMPLES_PASSED), GL_INVALID_OPERATION, "still active for GL_SAMPLES_PASSED");
    draw_square(0);
    CHECK_EQUAL(end_query(GL_SAMPLES_PASSED, seen), 70);
    CHECK_EQUAL(end_query(GL_PRIMITIVES_GENERATED, primitives), 2);
    GLuint unseen = begin_query(GL_ANY_SAMPLES_PASSED);
    draw_square(2);
    CHECK_EQUAL(end_query(GL_ANY_SAMPLES_PASSED, unseen), 0);

    glVertexAttrib4f(1, 0, 1, 0, 1);
    glBeginConditionalRender(unseen, GL_QUERY_WAIT);
    glClear(GL_COLOR_BUFFER_BIT);
    draw_square(0);
    glEndConditionalRender();
    CHECK_EQUAL(pixel_at(1, 1), RED);
    glBeginConditionalRender(seen, GL_QUERY_NO_WAIT);
    draw_square(0);
    glEndConditionalRender();
    CHECK_EQUAL(pixel_at(1, 1), GREEN);
    CHECK_ERROR(glBeginConditionalRender(primitives, GL_QUERY_WAIT), GL_INVALID_OPERATION, "not samples");
}

TEST(DESKTOP | ES3, transform_feedback_appends_until_the_buffer_is_full) {
    GLuint program = use_program("in vec4 position; out float twice;"
                                 "void main() { gl_Position = position; twice = 2.0 * position.x; }",
                                 NULL, WHITE, "twice");
    const float values[] = {1, 2, 3, 4}, expected[] = {2, 4, 8};
    set_attribute(0, 1, values, sizeof values);
    CHECK_ERROR(glBeginTransformFeedback(GL_POINTS), GL_INVALID_OPERATION, "binding 0, which has no buffer");
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof expected, NULL));
    GLuint written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glBeginTransformFeedback(GL_POINTS);
    CHECK_ERROR(glDrawArrays(GL_LINES, 0, 2), GL_INVALID_OPERATION, "records GL_POINTS");
    CHECK_ERROR(glUseProgram(0), GL_INVALID_OPERATION, "pause or end it");
    glDrawArrays(GL_POINTS, 0, 2);
    glPauseTransformFeedback();
    CHECK_ERROR(glLinkProgram(program), GL_INVALID_OPERATION, "end it first");
    glDrawArrays(GL_POINTS, 2, 1);
    glResumeTransformFeedback();
    if (current_api == ES3) CHECK_ERROR(glDrawArrays(GL_POINTS, 2, 2), GL_INVALID_OPERATION, "2 vertices, but 1 fit");
    glDrawArrays(GL_POINTS, 3, current_api == ES3 ? 1 : 2);
    glEndTransformFeedback();
    CHECK_EQUAL(end_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, written), 3);
    CHECK_BYTES(glMapBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof expected, GL_MAP_READ_BIT), expected,
                sizeof expected);
}

TEST(DESKTOP, a_vertex_array_built_by_name_draws) {
    use_color_program();
    const float vertices[] = {9, -1, -1, 0, 1, 0, 3, -1, 0, 1, 0, -1, 3, 0, 1, 0};
    const uint8_t indices[] = {2, 1, 0};
    GLuint array;
    glCreateVertexArrays(1, &array);
    glVertexArrayVertexBuffer(array, 5, new_buffer(GL_COPY_READ_BUFFER, sizeof vertices, vertices), 4, 20);
    glVertexArrayElementBuffer(array, new_buffer(GL_COPY_READ_BUFFER, sizeof indices, indices));
    for (GLuint index = 0; index < 2; index++) {
        glVertexArrayAttribFormat(array, index, 2 + index, GL_FLOAT, GL_FALSE, 8 * index);
        glVertexArrayAttribBinding(array, index, 5);
        glEnableVertexArrayAttrib(array, index);
    }
    CHECK_EQUAL(get_integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), 0);
    glBindVertexArray(array);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, NULL);
    CHECK_EQUAL(pixel_at(63, 63), GREEN);
}

TEST(ALL, bad_draws_are_explained_and_draw_nothing) {
    use_program(FLAT_VERTEX, NULL, WHITE, NULL);
    set_attribute(0, 2, SQUARE, sizeof SQUARE);
    CHECK_ERROR(glDrawArrays(GL_FLOAT, 0, 3), GL_INVALID_ENUM, "GL_TRIANGLE_FAN");
    CHECK_ERROR(glDrawArrays(GL_TRIANGLES, -1, 3), GL_INVALID_VALUE, "first is -1");
    CHECK_ERROR(glDrawElements(GL_TRIANGLES, -3, GL_UNSIGNED_BYTE, NULL), GL_INVALID_VALUE, "count is -3");
    CHECK_ERROR(glDrawElements(GL_TRIANGLES, 3, GL_FLOAT, NULL), GL_INVALID_ENUM, "GL_UNSIGNED_SHORT");
    if (current_api != COMPAT) CHECK_ERROR(glDrawArrays(GL_QUADS, 0, 4), GL_INVALID_ENUM, "mode is");
    if (current_api != ES2) {
        CHECK_ERROR(glDrawRangeElements(GL_POINTS, 2, 1, 1, GL_UNSIGNED_INT, NULL), GL_INVALID_VALUE, "start is 2");
        glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT);
        CHECK_ERROR(glDrawArrays(GL_TRIANGLES, 0, 3), GL_INVALID_OPERATION, "mapped");
        glUnmapBuffer(GL_ARRAY_BUFFER);
    }
    draw_into_new_framebuffer();
    CHECK_ERROR(glDrawArrays(GL_TRIANGLES, 0, 3), GL_INVALID_FRAMEBUFFER_OPERATION, "nothing is attached");
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_EQUAL(pixel_at(1, 1), 0);
}

TEST(DESKTOP | ES3, bad_arrays_are_explained) {
    if (current_api == CORE) {
        CHECK_ERROR(glEnableVertexAttribArray(0), GL_INVALID_OPERATION, "no vertex array is bound");
        CHECK_ERROR(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_OPERATION, "no vertex array is bound");
    }
    GLuint array;
    CHECK_ERROR(glBindVertexArray(7), GL_INVALID_OPERATION, "name 7");
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    CHECK_ERROR(glVertexAttribPointer(0, 2, GL_FLOAT, 0, 0, SQUARE), GL_INVALID_OPERATION, "client memory");
    CHECK_ERROR(glVertexAttribPointer(16, 2, GL_FLOAT, 0, 0, NULL), GL_INVALID_VALUE, "GL_MAX_VERTEX_ATTRIBS");
    CHECK_ERROR(glVertexAttribPointer(0, 5, GL_FLOAT, 0, 0, NULL), GL_INVALID_VALUE, "size is 5");
    CHECK_ERROR(glVertexAttribPointer(0, 3, GL_INT_2_10_10_10_REV, 0, 0, NULL), GL_INVALID_OPERATION, "has 4");
    CHECK_ERROR(glVertexAttribIPointer(0, 2, GL_FLOAT, 0, NULL), GL_INVALID_ENUM, "GL_UNSIGNED_INT");
    GLint size;
    glGetVertexAttribiv(0, GL_VERTEX_ATTRIB_ARRAY_SIZE, &size);
    CHECK_EQUAL(size, 4);
}
