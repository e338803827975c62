/* Deferring changes no result: random sequences of calls give the same bytes as with a glFinish after each, which also
 * makes the next draw derive all its state afresh. */
#include "support/drawing.h"
#include "support/egl.h"

#include <stdlib.h>

enum { SIZE = 48, TEXTURES = 4, BUFFERS = 3, VERTICES = 96, PROGRAMS = 3, QUERIES = 3, STEPS = 600, SEEDS = 24 };
/* So many client vertices are lent to a pass instead of being copied. */
enum { MANY_VERTICES = 12000 };

typedef struct {
    float position[3], color[4];
} Vertex;

static struct {
    int finishes, is_counting, is_recording;
    uint32_t random;
    uint64_t digest;
    GLuint textures[TEXTURES], framebuffers[TEXTURES + 1], vertices[BUFFERS], indices, uniforms, texels;
    GLuint programs[PROGRAMS + 1], queries[QUERIES], sampler, list, captured;
    GLuint program;
    Vertex *mapped;
} run;

static uint32_t below(uint32_t limit) {
    run.random = run.random * 1664525 + 1013904223;
    return (run.random >> 8) % limit;
}

#define CHOOSE(...) (((const GLenum[]){__VA_ARGS__})[below(COUNT(((const GLenum[]){__VA_ARGS__})))])

static float unit(void) { return below(1025) / 1024.0f; }

static void observe(const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at++) run.digest = (run.digest ^ ((const uint8_t *)bytes)[at]) * 0x100000001b3;
}

/* Valid until the next call. */
static const void *noise(void) {
    static uint8_t bytes[SIZE * SIZE * 4];
    fill_random(bytes, sizeof bytes, below(1 << 20));
    return bytes;
}

static void fill_vertices(Vertex *vertices, int count, float spread) {
    float x = 0, y = 0;
    for (int index = 0; index < count; index++) {
        if (index % 6 == 0) x = 2 * unit() - 1, y = 2 * unit() - 1;
        float *position = vertices[index].position;
        position[0] = x + spread * (unit() - 0.5f), position[1] = y + spread * (unit() - 0.5f), position[2] = unit();
        for (int channel = 0; channel < 4; channel++) vertices[index].color[channel] = unit();
    }
}

/* Valid until the next call. */
static const Vertex *some_vertices(void) {
    static Vertex vertices[VERTICES];
    fill_vertices(vertices, VERTICES, 1.5f);
    return vertices;
}

static void point_at(GLuint buffer, const Vertex *vertices) {
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(Vertex), (const char *)vertices);
    glColorPointer(4, GL_FLOAT, sizeof(Vertex), (const char *)vertices + offsetof(Vertex, color));
}

static GLenum mode(void) {
    return run.is_recording ? GL_TRIANGLES : CHOOSE(GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_QUADS, GL_LINE_LOOP, GL_POINTS);
}

static void draw_from_buffer(void) {
    point_at(run.vertices[below(BUFFERS)], NULL);
    GLenum primitives = mode();
    GLint first = below(VERTICES / 2), count = below(VERTICES / 2);
    switch (below(3)) {
    case 0:
        return glDrawArrays(primitives, first, count);
    case 1:
        return glDrawElementsInstanced(primitives, count, GL_UNSIGNED_BYTE, (void *)(intptr_t)first, 2);
    default:
        return glMultiDrawArrays(primitives, (GLint[]){first, 0}, (GLsizei[]){count, 6}, 2);
    }
}

static void draw_from_client(void) {
    static Vertex vertices[MANY_VERTICES];
    int count = below(30) ? 12 : MANY_VERTICES;
    fill_vertices(vertices, count, count == MANY_VERTICES ? 0.1f : 1);
    point_at(0, vertices);
    glDrawArrays(mode(), 0, count);
    memset(vertices, 0, count * sizeof *vertices);
}

static void give_vertices(GLenum primitives) {
    const Vertex *vertices = some_vertices();
    int count = below(8), varies = below(2);
    glColor4fv(vertices[0].color);
    glBegin(primitives);
    for (int index = 0; index < count; index++) {
        if (varies) glColor4fv(vertices[index].color), glTexCoord2fv(vertices[index].color);
        glVertex3fv(vertices[index].position);
    }
    glEnd();
}

static void draw_immediate(void) {
    GLenum primitives = mode();
    for (int pairs = 1 + below(4); pairs > 0; pairs--) {
        give_vertices(primitives);
        if (run.finishes) glFinish();
    }
}

static void use_list(void) {
    if (below(3)) return glCallList(run.list);
    glNewList(run.list, GL_COMPILE);
    for (int pairs = 0; pairs < 12; pairs++) give_vertices(GL_TRIANGLES);
    glEndList();
}

static void draw_pixels(void) {
    GLint x = below(SIZE), y = below(SIZE);
    glWindowPos2i(x, y);
    glDrawPixels(9, 7, GL_RGBA, GL_UNSIGNED_BYTE, noise());
}

static void clear(void) {
    float red = unit(), depth = unit();
    glClearColor(red, 0.5f, 1 - red, depth);
    glClearDepth(depth);
    glClear(CHOOSE(GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT));
}

static void change_setting(void) {
    GLenum capability = CHOOSE(GL_BLEND, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_TEXTURE_2D, GL_ALPHA_TEST,
                               GL_LINE_STIPPLE, GL_FRAMEBUFFER_SRGB, GL_LIGHTING, GL_CULL_FACE);
    GLint x = below(SIZE / 2), y = below(SIZE / 2);
    switch (below(12)) {
    case 0:
        return glScissor(x, y, SIZE / 2, SIZE / 2);
    case 1:
        return glViewport(x / 4, y / 4, SIZE, SIZE);
    case 2:
        return glColorMask(1, x % 3, y % 3, 1);
    case 3:
        return glDepthFunc(CHOOSE(GL_LESS, GL_GEQUAL, GL_ALWAYS));
    case 4:
        return glMatrixMode(CHOOSE(GL_MODELVIEW, GL_TEXTURE)), x % 2 ? glLoadIdentity() : glRotatef(y, 0, 0, 1);
    case 5:
        return glMaterialfv(GL_FRONT_AND_BACK, GL_EMISSION, some_vertices()->color);
    case 6:
        return glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, CHOOSE(GL_MODULATE, GL_REPLACE));
    default:
        return x % 2 ? glEnable(capability) : glDisable(capability);
    }
}

static void change_program(void) {
    if (!run.is_recording && below(2))
        glUseProgram(run.program = run.programs[below(PROGRAMS + 1)]);
    else if (run.program && below(2))
        glUniform1i(glGetUniformLocation(run.program, "image"), below(2));
    else if (run.program)
        glUniform4fv(glGetUniformLocation(run.program, "tint"), 1, some_vertices()->color);
}

static void bind_framebuffer(void) {
    GLuint framebuffer = run.framebuffers[below(TEXTURES + 1)];
    glBindFramebuffer(CHOOSE(GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER), framebuffer);
}

static void bind_texture(void) {
    glActiveTexture(GL_TEXTURE0 + below(2));
    glBindTexture(GL_TEXTURE_2D, run.textures[below(TEXTURES)]);
    glActiveTexture(GL_TEXTURE0);
    if (!below(4)) glBindSampler(0, below(2) ? run.sampler : 0);
}

static void change_texture(void) {
    GLint x = below(SIZE / 2), y = below(SIZE / 2);
    GLuint other = run.textures[below(TEXTURES)];
    switch (below(7)) {
    case 0:
        return glTexSubImage2D(GL_TEXTURE_2D, 0, x, y, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, noise());
    case 1:
        return glTexImage2D(GL_TEXTURE_2D, 0, x % 2 ? GL_RGBA8 : GL_SRGB8_ALPHA8, SIZE, SIZE, 0, GL_RGBA,
                            GL_UNSIGNED_BYTE, noise());
    case 2:
        return glCopyTexSubImage2D(GL_TEXTURE_2D, 0, x, y, y, x, 16, 16);
    case 3:
        return glCopyImageSubData(other, GL_TEXTURE_2D, 0, 0, 0, 0, run.textures[0], GL_TEXTURE_2D, 0, 16 + x, y, 0, 8,
                                  8, 1);
    case 4:
        return glBlitFramebuffer(0, 0, 9, 9, 16 + x, y, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    case 5:
        return glSamplerParameteri(run.sampler, GL_TEXTURE_MAG_FILTER, CHOOSE(GL_NEAREST, GL_LINEAR));
    default:
        return glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, CHOOSE(GL_RED, GL_BLUE));
    }
}

static void change_vertices(void) {
    const Vertex *vertices = some_vertices();
    size_t size = VERTICES / 2 * sizeof(Vertex), offset = below(VERTICES / 2) * sizeof(Vertex);
    GLuint buffer = run.vertices[below(BUFFERS - 1)];
    switch (below(5)) {
    case 0:
        return glNamedBufferData(buffer, 2 * size, vertices, GL_STREAM_DRAW);
    case 1:
        return glNamedBufferSubData(run.vertices[below(BUFFERS)], offset, size, vertices);
    case 2:
        return glCopyNamedBufferSubData(run.vertices[BUFFERS - 1], buffer, 0, offset, size);
    case 3:
        return (void)memcpy(run.mapped, vertices, size);
    default:
        memcpy(glMapNamedBufferRange(buffer, offset, size, GL_MAP_WRITE_BIT), vertices, size);
        glUnmapNamedBuffer(buffer);
    }
}

static void change_other_buffer(void) {
    uint8_t indices[VERTICES];
    for (int index = 0; index < VERTICES; index++) indices[index] = below(VERTICES);
    switch (below(4)) {
    case 0:
        return glNamedBufferSubData(run.indices, 0, sizeof indices, indices);
    case 1:
        return glNamedBufferSubData(run.uniforms, 0, 16, some_vertices()->color);
    case 2:
        return glNamedBufferData(run.texels, 16, noise(), GL_STREAM_DRAW);
    default:
        glBindBuffer(GL_PIXEL_PACK_BUFFER, run.texels);
        glReadPixels(indices[0] % 8, indices[1] % 8, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    }
}

static void use_query(void) {
    GLuint query = run.queries[below(QUERIES)], result = 0;
    if (run.is_counting) return glEndQuery(GL_SAMPLES_PASSED), (void)(run.is_counting = 0);
    switch (below(3)) {
    case 0:
        return glBeginQuery(GL_SAMPLES_PASSED, query), (void)(run.is_counting = 1);
    case 1:
        return glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result), observe(&result, sizeof result);
    default:
        glBeginConditionalRender(query, GL_QUERY_WAIT);
        draw_from_buffer();
        glEndConditionalRender();
    }
}

static void use_feedback(void) {
    float values[256];
    if (!run.is_recording && run.program) return glBeginTransformFeedback(GL_TRIANGLES), (void)(run.is_recording = 1);
    if (run.is_recording) glEndTransformFeedback();
    run.is_recording = 0;
    glGetNamedBufferSubData(run.captured, 0, sizeof values, values);
    observe(values, sizeof values);
}

static void read_pixels(void) {
    uint8_t pixels[SIZE * SIZE * 4];
    glReadPixels(0, 0, SIZE, SIZE, CHOOSE(GL_RGBA, GL_BGRA), GL_UNSIGNED_BYTE, pixels);
    observe(pixels, sizeof pixels);
}

static void make_programs(void) {
    static const char *const colors[PROGRAMS] = {
        "shade * tint",
        "mix(texture(image, shade.xy), shade, tint) * scale",
        "texelFetch(texels, int(shade.x * 3.9)) * tint + float(gl_PrimitiveID) / 16.0",
    };
    const char *vertex = "#version 150 compatibility\nout vec4 shade;\n"
                         "void main() { gl_Position = gl_ModelViewMatrix * gl_Vertex; shade = gl_Color; }";
    for (int index = 0; index < PROGRAMS; index++) {
        const char *fragment[] = {
            "#version 150 compatibility\nin vec4 shade; uniform vec4 tint; uniform sampler2D image;\n"
            "uniform samplerBuffer texels; uniform Block { vec4 scale; };\n"
            "void main() { gl_FragColor = ",
            colors[index], "; }"};
        GLuint program = glCreateProgram(),
               stages[] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_FRAGMENT_SHADER)};
        glShaderSource(stages[0], 1, &vertex, NULL);
        glShaderSource(stages[1], 3, fragment, NULL);
        for (int stage = 0; stage < 2; stage++) glCompileShader(stages[stage]), glAttachShader(program, stages[stage]);
        glTransformFeedbackVaryings(program, 1, (const char *[]){"shade"}, GL_INTERLEAVED_ATTRIBS);
        glLinkProgram(program);
        glUseProgram(run.programs[index] = run.program = program);
        glUniform1i(glGetUniformLocation(program, "texels"), 2);
    }
}

static void make_objects(void) {
    glGenFramebuffers(TEXTURES, run.framebuffers);
    for (int index = 0; index < TEXTURES; index++) {
        run.textures[index] = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, noise());
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
        glBindFramebuffer(GL_FRAMEBUFFER, run.framebuffers[index]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, run.textures[index], 0);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glCreateSamplers(1, &run.sampler);
    glSamplerParameteri(run.sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST);

    size_t size = VERTICES * sizeof(Vertex);
    GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    for (int index = 0; index < BUFFERS; index++)
        run.vertices[index] = new_buffer(GL_ARRAY_BUFFER, size, some_vertices());
    glBufferStorage(GL_ARRAY_BUFFER, size, some_vertices(), access | GL_DYNAMIC_STORAGE_BIT);
    run.mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, size, access);
    run.indices = new_buffer(GL_ELEMENT_ARRAY_BUFFER, VERTICES, NULL);
    run.uniforms = new_buffer(GL_UNIFORM_BUFFER, 16, some_vertices()->color);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, run.uniforms);
    run.captured = new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 1024, NULL);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, run.captured);
    run.texels = new_buffer(GL_TEXTURE_BUFFER, 16, noise());
    glActiveTexture(GL_TEXTURE2);
    new_texture(GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, run.texels);
    glActiveTexture(GL_TEXTURE0);

    glCreateQueries(GL_SAMPLES_PASSED, QUERIES, run.queries);
    run.list = glGenLists(1);
    make_programs();
}

/* Returns a digest of everything that was read on the way, and of all images at the end. */
static uint64_t run_sequence(uint32_t seed, int finishes) {
    static void (*const steps[])(void) = {
        draw_from_buffer, draw_from_buffer, draw_from_buffer, draw_from_buffer,
        draw_from_client, draw_immediate,   draw_immediate,   change_setting,
        change_setting,   change_setting,   change_program,   change_program,
        bind_texture,     change_vertices,  use_query,        clear,
    };
    /* These mostly end the pass. */
    static void (*const rare_steps[])(void) = {
        bind_framebuffer, change_texture, change_texture, change_other_buffer,
        use_list,         draw_pixels,    use_feedback,   read_pixels,
    };
    start(EGL_OPENGL_API);
    EGLSurface surface = pbuffer(SIZE, SIZE);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    run = (typeof(run)){.finishes = finishes, .random = seed};
    CHECK_OK(make_objects());
    glEnableVertexAttribArray(0);
    glEnableClientState(GL_COLOR_ARRAY);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glAlphaFunc(GL_GREATER, 0.3f);
    glStencilFunc(GL_NOTEQUAL, 3, 3);
    glStencilOp(GL_INVERT, GL_DECR_WRAP, GL_INCR_WRAP);
    glLineStipple(2, 0x3d7);

    for (int step = 0; step < STEPS; step++) {
        CHECK_OK((below(2 + 4 * (seed % 4)) ? steps[below(COUNT(steps))] : rare_steps[below(COUNT(rare_steps))])());
        if (finishes) glFinish();
    }
    for (int index = 0; index <= TEXTURES; index++) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, run.framebuffers[index]);
        read_pixels();
    }
    uint32_t depth_stencil[SIZE * SIZE];
    CHECK_OK(glReadPixels(0, 0, SIZE, SIZE, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, depth_stencil));
    observe(depth_stencil, sizeof depth_stencil);
    return run.digest;
}

TEST(NO_CONTEXT, random_sequences_give_the_same_bytes_as_when_each_call_is_finished) {
    for (uint32_t seed = 1; seed <= SEEDS; seed++)
        if (run_sequence(seed, 0) != run_sequence(seed, 1)) fail(__FILE__, __LINE__, "seed %u differs", seed);
}
