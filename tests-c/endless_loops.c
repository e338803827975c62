/* A shader that never ends is cut off once for a call, and the program hears of it. */
#define _POSIX_C_SOURCE 200809L
#include "support/drawing.h"

#include <EGL/egl.h>
#include <stdio.h>
#include <stdlib.h>

/* Stands in for the file that `tepui run --strict` reads. */
static FILE *errors;

__attribute__((constructor)) static void collect_errors(void) {
    char path[64];
    errors = tmpfile();
    snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(errors));
    setenv("TEPUI_ERROR_FILE", path, 1);
}

static int new_cut_offs(void) {
    char line[512];
    int count = 0;
    clearerr(errors);
    while (fgets(line, sizeof line, errors)) count += strstr(line, "loop did not end") != NULL;
    return count;
}

/* Each vertex is a point. Its loop ends if `stride` is 1, and never if it is 0. */
static GLint use_looping_program(void) {
    GLuint program = use_program("uniform int stride; void main() {"
                                 "  vec4 v = vec4(gl_VertexID) + vec4(0, 1, 2, 3);"
                                 "  for (int i = 0; i < 1000; i += stride) v = sin(v);"
                                 "  gl_Position = v; }",
                                 NULL, "void main() { COLOR = vec4(1); }", NULL);
    return glGetUniformLocation(program, "stride");
}

TEST(CORE, a_cut_off_is_one_error_for_a_strict_run) {
    const GLint stride = use_looping_program(), firsts[] = {0, 1, 2};
    const GLsizei counts[] = {1, 1, 1};
    CHECK_OK(glMultiDrawArrays(GL_POINTS, firsts, counts, 3));
    CHECK_OK(glFinish());
    CHECK_EQUAL(new_cut_offs(), 1);
    glUniform1i(stride, 1);
    CHECK_OK(glMultiDrawArrays(GL_POINTS, firsts, counts, 3));
    CHECK_OK(glFinish());
    CHECK_EQUAL(new_cut_offs(), 0);
    CHECK_EQUAL(glGetGraphicsResetStatus(), GL_NO_ERROR);
}

TEST(CORE, synchronous_debug_output_has_the_cut_off_within_the_draw) {
    use_looping_program();
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDrawArrays(GL_POINTS, 0, 1);
    CHECK_EQUAL(new_cut_offs(), 1);
}

TEST(COMPAT, a_cut_off_loses_a_robust_context) {
    const EGLint robust[] = {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET, EGL_NONE};
    EGLDisplay display = eglGetCurrentDisplay();
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    EGLContext plain = eglGetCurrentContext(), context = eglCreateContext(display, NULL, EGL_NO_CONTEXT, robust);
    CHECK(eglMakeCurrent(display, surface, surface, context));
    use_looping_program();
    glDrawArrays(GL_POINTS, 0, 1);
    CHECK_ERROR(glFinish(), GL_CONTEXT_LOST, "loop did not end");
    CHECK_EQUAL(new_cut_offs(), 1);
    CHECK_EQUAL(glGetGraphicsResetStatus(), GL_GUILTY_CONTEXT_RESET);
    CHECK_ERROR(glClear(GL_COLOR_BUFFER_BIT), GL_CONTEXT_LOST, "reset");
    CHECK(eglMakeCurrent(display, surface, surface, plain) && eglDestroyContext(display, context));
}
