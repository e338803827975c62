/* Running out of memory is an error and no more, and what is deleted is freed. */
#include "support/cap.h"
#include "support/drawing.h"
#include "support/workload.h"

#include <malloc.h>
#include <tepui.h>

/* An RGBA8 image of this size, or a buffer of these bytes, is far more than the cap leaves. */
enum { BIG = 8192, BIG_BYTES = BIG * BIG * 4, HEADROOM = 8 << 20 };

#define UNDER_CAP(call) (set_cap(address_space() + HEADROOM), (void)(call), set_cap(RLIM_INFINITY))
#define CHECK_RUNS_OUT(call) CHECK_ERROR(UNDER_CAP(call), GL_OUT_OF_MEMORY, "refused")

/* For a call that may or may not need memory of its own. */
#define CHECK_SURVIVES(call)                                                                                           \
    do {                                                                                                               \
        UNDER_CAP(call);                                                                                               \
        GLenum error = glGetError();                                                                                   \
        if (error && (error != GL_OUT_OF_MEMORY || strstr(tepui_last_error(), "internal error")))                      \
            fail(__FILE__, __LINE__, "%s", tepui_last_error());                                                        \
    } while (0)

/* At 256 bytes for an element, each thread needs 7 MiB for this array. */
#define LONG_ARRAY "uniform int at; float one() { float values[30000]; values[at] = 1.0; return values[at / 2]; }"

/* It comes first, while the heap has no large holes. */
TEST(CORE, a_draw_with_no_room_for_a_shaders_arrays_says_so) {
    const char *vertex = "in vec4 position; void main() { gl_Position = position; }";
    const char *fragment = "void main() { COLOR = vec4(1); }";
    const char *stages[][3] = {
        {LONG_ARRAY "in vec4 position; void main() { gl_Position = position * one(); }", NULL, fragment},
        {vertex,
         LONG_ARRAY "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; void main() {"
                    "for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position * one(); EmitVertex(); } }",
         fragment},
        {vertex, NULL, LONG_ARRAY "void main() { COLOR = vec4(one()); }"},
    };
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 2, 2);
    for (size_t i = 0; i < COUNT(stages); i++) {
        use_program(stages[i][0], stages[i][1], stages[i][2], NULL);
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArrays(GL_TRIANGLES, 0, 0);
        set_cap(address_space() + HEADROOM / 4);
        CHECK_ERROR(draw_square(0), GL_OUT_OF_MEMORY, "arrays");
        set_cap(RLIM_INFINITY);
        CHECK_EQUAL(pixel_at(1, 1), 0);
        CHECK_OK(draw_square(0));
        CHECK_EQUAL(pixel_at(1, 1), 0xffffffff);
    }
}

TEST(DESKTOP, a_texture_keeps_its_image) {
    uint8_t texel[4];
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "abcd");
    CHECK_RUNS_OUT(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, BIG, BIG, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    CHECK_RUNS_OUT(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RG_RGTC2, BIG, BIG, 0, BIG * BIG, NULL));
    CHECK_RUNS_OUT(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, BIG, BIG, 0));
    CHECK_RUNS_OUT(glTexStorage2D(GL_TEXTURE_2D, 3, GL_RGBA8, BIG, BIG));
    glGetnTexImageARB(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof texel, texel);
    CHECK_BYTES(texel, "abcd", 4);
    CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 2, 2));

    CHECK_RUNS_OUT(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 512, 512, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    CHECK_RUNS_OUT(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_R8, BIG, BIG, GL_TRUE));
}

TEST(DESKTOP, mipmaps_are_made_wholly_or_not_at_all) {
    GLint width;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, BIG, BIG, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glTexImage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 3, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    CHECK_RUNS_OUT(glGenerateMipmap(GL_TEXTURE_2D));
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 2, GL_TEXTURE_WIDTH, &width);
    CHECK_EQUAL(width, 3);
}

TEST(DESKTOP, buffers_and_renderbuffers_keep_their_contents) {
    uint8_t bytes[4];
    new_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    CHECK_RUNS_OUT(glBufferData(GL_ARRAY_BUFFER, BIG_BYTES, NULL, GL_STATIC_DRAW));
    CHECK_RUNS_OUT(glBufferStorage(GL_ARRAY_BUFFER, BIG_BYTES, NULL, 0));
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, bytes);
    CHECK_BYTES(bytes, "abcd", 4);

    GLuint renderbuffer;
    GLint width;
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorage(renderbuffer, GL_RGBA8, 3, 3);
    CHECK_RUNS_OUT(glNamedRenderbufferStorage(renderbuffer, GL_RGBA8, BIG, BIG));
    CHECK_RUNS_OUT(glNamedRenderbufferStorageMultisample(renderbuffer, 4, GL_R8, BIG, BIG));
    glGetNamedRenderbufferParameteriv(renderbuffer, GL_RENDERBUFFER_WIDTH, &width);
    CHECK_EQUAL(width, 3);
}

TEST(NO_CONTEXT, a_surface_that_does_not_fit_gives_no_context) {
    TepuiContext *context;
    UNDER_CAP(context = tepui_create_context(TEPUI_GL_CORE, BIG, BIG));
    CHECK(!context && strstr(tepui_last_error(), "refused"));
}

static void load_identities(int count) {
    while (count--) glLoadIdentity();
}

static void create_textures(int count) {
    for (GLuint name = 1; name && count--;) {
        name = 0;
        glCreateTextures(GL_TEXTURE_2D, 1, &name);
    }
}

TEST(COMPAT, work_whose_size_the_program_chooses_does_not_abort) {
    enum { SIDE = BIG / 4, MANY = 16 << 20 };
    GLuint framebuffer, target, *zeros = calloc(BIG_BYTES, 1);
    begin_frame(GL_RGBA32F, SIDE, &framebuffer, &target);
    CHECK_SURVIVES(glBlitFramebuffer(0, 0, SIDE, SIDE, SIDE, SIDE, 0, 0, GL_COLOR_BUFFER_BIT, GL_LINEAR));
    CHECK_SURVIVES(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 1, 0, 0, SIDE - 1, SIDE - 1));
    CHECK_SURVIVES(glCopyImageSubData(target, GL_TEXTURE_2D, 0, 0, 0, 0, target, GL_TEXTURE_2D, 0, 0, SIDE / 2, 0, SIDE,
                                      SIDE / 2, 1));
    CHECK_SURVIVES(glCopyPixels(0, 0, SIDE, SIDE, GL_COLOR));
    CHECK_SURVIVES(glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    CHECK_SURVIVES(glReadPixels(0, 0, SIDE, SIDE, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, zeros + MANY));

    glUseProgram(link_textured());
    CHECK_SURVIVES(glDrawArrays(GL_TRIANGLES, 0, 3));
    glViewport(0, 0, 1, 1);
    CHECK_SURVIVES(glDrawElements(GL_LINE_STRIP, MANY / 4, GL_UNSIGNED_INT, zeros));
    CHECK_SURVIVES(glDrawArraysInstanced(GL_POINTS, 0, 1024, 1024));

    glNewList(1, GL_COMPILE);
    CHECK_SURVIVES(glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA32F, SIDE, SIDE, 0, GL_RGBA, GL_FLOAT, zeros));
    CHECK_SURVIVES(glCallLists(MANY, GL_UNSIGNED_INT, zeros));
    CHECK_SURVIVES(load_identities(MANY / 64));
    glEndList();

    glBegin(GL_POINTS);
    set_cap(address_space() + HEADROOM);
    for (int i = 0; i < MANY / 4; i++) glVertex4f(2, 2, 2, 1);
    CHECK_SURVIVES(glEnd());

    const char *source = memset(zeros, ' ', BIG_BYTES / 4);
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    CHECK_SURVIVES(glShaderSource(shader, 1, &source, NULL));
    CHECK_SURVIVES(glGenTextures(MANY, zeros));
    CHECK_SURVIVES(glCreateBuffers(MANY / 128, zeros));
    CHECK_SURVIVES(create_textures(MANY / 16));
    free(zeros);
}

TEST(CORE, a_texture_with_no_room_to_be_decoded_is_still_drawn) {
    enum { SIDE = BIG / 2, BYTES = SIDE * SIDE / 2 };
    uint64_t *white = malloc(BYTES);
    for (size_t i = 0; i < BYTES / sizeof *white; i++) white[i] = 0xffff;
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, SIDE, SIDE, 0, BYTES, white);
    use_program("in vec4 position; void main() { gl_Position = position; }", NULL,
                "uniform sampler2D image; void main() { COLOR = texture(image, gl_FragCoord.xy / 4096.0); }", NULL);
    /* Enough lookups for the cache to want the image. */
    for (int i = 0; i < 100; i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        CHECK_OK(UNDER_CAP(draw_square(0)));
        CHECK_EQUAL(pixel_at(40, 40), 0xffffffff);
    }
    free(white);
}

TEST(CORE, a_draw_with_no_room_for_a_snapshot_of_its_target_says_so) {
    GLuint framebuffer, texture = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, BIG, BIG);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    use_program("in vec4 position; void main() { gl_Position = position; }", NULL,
                "uniform sampler2D image; void main() { COLOR = 1.0 - texelFetch(image, ivec2(0), 0); }", NULL);
    CHECK_RUNS_OUT(draw_square(0));
    CHECK_EQUAL(pixel_at(1, 1), 0);
}

TEST(COMPAT, feedback_with_no_room_for_its_values_says_so) {
    GLfloat *values = malloc(BIG_BYTES);
    glFeedbackBuffer(BIG_BYTES / sizeof *values, GL_4D_COLOR_TEXTURE, values);
    glRenderMode(GL_FEEDBACK);
    set_attribute(0, 2, (float[]){0, 0, 0, 0, 0, 0, 0, 0}, 8 * sizeof(float));
    GLenum error = GL_NO_ERROR;
    set_cap(address_space() + HEADROOM);
    for (int i = 0; i < 200000 && !error; i++) {
        glDrawArraysInstanced(GL_POINTS, 0, 4, 5);
        error = glGetError();
    }
    set_cap(RLIM_INFINITY);
    CHECK_EQUAL(error, GL_OUT_OF_MEMORY);
    CHECK(strstr(tepui_last_error(), "values of GL_FEEDBACK"));
    CHECK_EQUAL(glRenderMode(GL_RENDER), -1);
    free(values);
}

static int frame_is_right_under_cap(void) {
    uint32_t capped;
    tepui_create_context(TEPUI_GL_COMPATIBILITY, 1, 1);
    set_cap(address_space() + 2 * HEADROOM);
    capped = draw_frame();
    set_cap(RLIM_INFINITY);
    return capped && capped == draw_frame();
}

/* A child has to start its worker threads anew. */
TEST(NO_CONTEXT, a_frame_needs_little) { CHECK(succeeds_in_child(frame_is_right_under_cap)); }

static void cycle_objects(int round) {
    GLuint framebuffer, target, name;
    begin_frame(GL_RGBA8, 4, &framebuffer, &target);
    glObjectLabel(GL_TEXTURE, target, -1, "target");
    name = new_buffer(GL_ARRAY_BUFFER, 100, NULL), glDeleteBuffers(1, &name);
    glCreateSamplers(1, &name), glDeleteSamplers(1, &name);
    glCreateRenderbuffers(1, &name), glDeleteRenderbuffers(1, &name);
    glCreateVertexArrays(1, &name), glDeleteVertexArrays(1, &name);
    glCreateQueries(GL_SAMPLES_PASSED, 1, &name), glDeleteQueries(1, &name);
    glCreateTransformFeedbacks(1, &name), glDeleteTransformFeedbacks(1, &name);
    glDeleteSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
    name = glGenLists(1), glNewList(name, GL_COMPILE), glColor3f(1, 1, 1), glEndList(), glDeleteLists(name, 1);
    name = round % 1000 ? glCreateProgram() : link_textured();
    if (round % 1000 == 0) glUseProgram(name), glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 100), glUseProgram(0);
    glDeleteProgram(name);
    glDeleteTextures(1, &target);
    glDeleteFramebuffers(1, &framebuffer);
}

static void cycle_context(int round) {
    TepuiContext *context = tepui_create_context(round % 4, 64, 64);
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    if (round % 4 == TEPUI_GL_COMPATIBILITY) glRectf(0, 0, 1, 1);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
    tepui_destroy_context(context);
}

/* After the first tenth has filled the caches, a leak of even one allocation a round would show. */
static void check_flat(void (*cycle)(int round), int rounds) {
    for (int round = 0; round < rounds / 10; round++) cycle(round);
    const size_t heap = mallinfo2().uordblks, mapped = address_space();
    for (int round = 0; round < rounds; round++) cycle(round);
    const long long growth = (long long)mallinfo2().uordblks - (long long)heap;
    if (growth >= 16 * rounds) fail(__FILE__, __LINE__, "the heap grew by %lld bytes", growth);
    CHECK(address_space() < mapped + (4 << 20));
}

TEST(COMPAT, objects_leave_memory_flat) { check_flat(cycle_objects, 100000); }
TEST(NO_CONTEXT, contexts_leave_memory_flat) { check_flat(cycle_context, 1000); }
