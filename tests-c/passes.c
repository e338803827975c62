/* What must hold while draws are pending, or are being painted. */
#define _GNU_SOURCE
#include "support/drawing.h"
#include "support/egl.h"

#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const SAMPLING = "uniform sampler2D image; void main() { COLOR = texture(image, vec2(0.5)); }";
static const char *const PLACING = "in vec4 position; void main() { gl_Position = position; }";

static GLuint solid_texture(const GLubyte rgba[4]) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return texture;
}

/* Unlike draw_square, it deletes nothing, so the draw stays pending. */
static void cover(void) { glRectf(-1, -1, 1, 1); }

static void draw_into(GLuint texture) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
}

TEST(COMPAT, a_pending_draw_outlives_all_that_it_uses) {
    GLuint program = use_program(PLACING, NULL, SAMPLING, NULL), texture = solid_texture((GLubyte[]){1, 2, 3, 4});
    GLuint buffer = set_attribute(0, 2, (float[]){-1, -1, 3, -1, -1, 3}, 24);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glUseProgram(0);
    glDeleteProgram(program);
    glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW);
    glDeleteTextures(1, &texture);
    glDeleteBuffers(1, &buffer);
    CHECK_EQUAL(pixel_at(9, 9), 0x01020304);
}

TEST(COMPAT, a_buffer_too_large_to_copy_is_written_after_its_draws) {
    use_color_program();
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 40 << 20, NULL);
    glNamedBufferSubData(buffer, 0, 24, (float[]){-1, -1, 3, -1, -1, 3});
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glVertexAttrib4f(1, 0, 1, 0, 1);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glNamedBufferSubData(buffer, 0, 24, (float[6]){0});
    CHECK_EQUAL(pixel_at(9, 9), 0x00ff00ff);
}

TEST(COMPAT, parent_and_child_both_paint_what_was_pending_at_a_fork) {
    glColor3f(1, 0, 1);
    cover();
    pid_t child = fork();
    if (!child) _exit(pixel_at(9, 9) != 0xff00ffff);
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK_EQUAL(pixel_at(9, 9), 0xff00ffff);
}

TEST(COMPAT, a_process_may_exit_with_draws_pending) {
    fflush(NULL);
    pid_t child = fork();
    if (!child) cover(), exit(7);
    int status = -1;
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 7);
}

TEST(CORE, a_layered_clear_reaches_the_faces_that_are_not_being_drawn_to) {
    GLuint cube = new_texture(GL_TEXTURE_CUBE_MAP), layered, one_face;
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_R8, 1, 1, 0, GL_RED, GL_UNSIGNED_BYTE, "");
    glCreateFramebuffers(1, &layered);
    glNamedFramebufferTexture(layered, GL_COLOR_ATTACHMENT0, cube, 0);
    glGenFramebuffers(1, &one_face);
    glBindFramebuffer(GL_FRAMEBUFFER, one_face);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_CUBE_MAP_POSITIVE_X, cube, 0);
    glClearNamedFramebufferfv(layered, GL_COLOR, 0, (float[]){1, 1, 1, 1});
    GLubyte last = 0;
    glGetTexImage(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 0, GL_RED, GL_UNSIGNED_BYTE, &last);
    CHECK_EQUAL(last, 255);
}

TEST(COMPAT, painting_springs_no_trap_in_a_call_that_rounds_nothing) {
    solid_texture((GLubyte[]){1, 2, 3, 4});
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, (float[]){NAN, NAN, NAN, NAN});
    glEnable(GL_TEXTURE_2D);
    cover();
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, (GLubyte[8]){0});
    fedisableexcept(FE_INVALID);
    CHECK_EQUAL(pixel_at(9, 9), 0x01020304);
}

static size_t resident_bytes(void) {
    size_t pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(fscanf(file, "%*u %zu", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE);
}

TEST(COMPAT, draws_that_are_never_flushed_take_bounded_memory) {
    static float values[256 * 4];
    GLuint program = use_program("in vec4 position; uniform vec4 values[256];"
                                 "void main() { gl_Position = position + values[gl_VertexID]; }",
                                 NULL, "void main() { COLOR = vec4(1); }", NULL);
    size_t before = 0;
    /* Their uniforms take 160 MB. */
    for (int draw = 0; draw < 40000; draw++) {
        if (draw == 4000) before = resident_bytes();
        values[4] = draw;
        glUniform4fv(glGetUniformLocation(program, "values"), 256, values);
        glDrawArrays(GL_POINTS, 0, 1);
    }
    CHECK(resident_bytes() < before + (16 << 20));
}

TEST(COMPAT, deleted_programs_do_not_pile_up_in_a_pass) {
    char source[4096] = "void main() { vec4 x = gl_FragCoord;";
    for (int statement = 0; statement < 12; statement++) strcat(source, "x = sin(x) + x.yzwx;");
    strcat(source, "COLOR = x; }");
    glViewport(0, 0, 1, 1);
    size_t before = 0;
    for (int round = 0; round < 400; round++) {
        if (round == 100) before = resident_bytes();
        glDeleteProgram(use_program(PLACING, NULL, source, NULL));
        cover();
    }
    CHECK(resident_bytes() < before + (8 << 20));
}

/* A second thread, with a context that shares the first's objects. */
static struct {
    EGLContext context;
    void (*body)(void);
    GLuint texture;
    atomic_int is_painting, must_stop, calls;
} other;

static void *run_other(void *unused) {
    CHECK(eglBindAPI(EGL_OPENGL_API) && eglMakeCurrent(display, NULL, NULL, other.context));
    CHECK_OK(other.body());
    eglReleaseThread();
    return unused;
}

static void start_sharing(void) {
    start(EGL_OPENGL_API);
    other.context = eglCreateContext(display, EGL_NO_CONFIG_KHR, new_current(NULL, NULL), NULL);
}

static pthread_t start_other(void (*body)(void)) {
    pthread_t thread;
    other.body = body;
    CHECK(!pthread_create(&thread, NULL, run_other, NULL));
    return thread;
}

static void expect_the_drawn_texel(void) {
    GLubyte texel[4];
    glGetTextureImage(other.texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof texel, texel);
    CHECK_BYTES(texel, ((GLubyte[]){255, 0, 255, 255}), 4);
}

static void overwrite_the_texel(void) {
    glTextureSubImage2D(other.texture, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){9, 9, 9, 9});
}

TEST(NO_CONTEXT, another_thread_comes_after_the_draws_that_were_made_but_not_flushed) {
    start_sharing();
    draw_into(other.texture = solid_texture((GLubyte[4]){0}));
    glViewport(0, 0, 1, 1);
    glColor3f(1, 0, 1);
    cover();
    pthread_join(start_other(expect_the_drawn_texel), NULL);

    draw_into(solid_texture((GLubyte[4]){0}));
    glBindTexture(GL_TEXTURE_2D, other.texture);
    use_program(PLACING, NULL, SAMPLING, NULL);
    cover();
    pthread_join(start_other(overwrite_the_texel), NULL);
    CHECK_EQUAL(pixel_at(0, 0), 0xff00ffff);
    cover();
    CHECK_EQUAL(pixel_at(0, 0), 0x09090909);
}

static void upload_and_poll(void) {
    other.texture = solid_texture((GLubyte[4]){0});
    while (!other.must_stop) {
        int was_painting = other.is_painting;
        overwrite_the_texel();
        GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
        glDeleteSync(fence);
        other.calls += was_painting && other.is_painting;
    }
}

TEST(NO_CONTEXT, another_thread_makes_calls_while_a_pass_is_painted) {
    enum { WANTED = 1000 };
    start_sharing();
    GLuint target = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 128, 128);
    draw_into(target);
    glViewport(0, 0, 128, 128);
    use_program(
        PLACING, NULL,
        "void main() { float x = gl_FragCoord.x; for (int i = 0; i < 500; i++) x = sin(x + 1.0); COLOR = vec4(x); }",
        NULL);
    pthread_t thread = start_other(upload_and_poll);
    for (int round = 0; round < 100 && other.calls < WANTED; round++) {
        cover();
        other.calls = 0;
        other.is_painting = 1;
        glFinish();
        other.is_painting = 0;
    }
    other.must_stop = 1;
    pthread_join(thread, NULL);
    CHECK(other.calls >= WANTED);
}
