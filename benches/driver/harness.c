#include "bench.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Work is repeated for this long, and at least twice unless it is slow, since the first call may set things up. */
static const double REPEAT_SECONDS = 0.15;

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

static double read_clock(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

double now(void) { return read_clock(CLOCK_MONOTONIC); }

double processor_time(void) { return read_clock(CLOCK_PROCESS_CPUTIME_ID); }

double best_time(void (*work)(void *), void *argument) {
    double best = INFINITY, deadline = now() + REPEAT_SECONDS;
    for (int run = 0; run == 0 || now() < deadline || (run == 1 && best < SLOW_SECONDS); run++) {
        double start = now();
        work(argument);
        glFinish();
        best = fmin(best, now() - start);
    }
    return best;
}

void start_context(const Row *row, const char *driver) {
    EGLint profile =
        row->is_legacy ? EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT : EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    EGLint wanted[] = {
        EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK, profile, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    bool ready = eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API);
    EGLContext context = ready ? eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted) : NULL;
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        fail("%s gave no OpenGL 3.3 context: EGL error 0x%04X", driver, eglGetError());
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (!renderer || !strstr(renderer, driver)) fail("%s answered, not %s", renderer ? renderer : "nothing", driver);
}

double process_memory(const char *field) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    while (status && fgets(line, sizeof line, status)) {
        if (strncmp(line, field, strlen(field)) == 0) {
            fclose(status);
            return 1024 * strtod(line + strlen(field), NULL);
        }
    }
    fail("/proc/self/status has no %s", field);
}

GLuint new_texture(GLenum target) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    /* Otherwise Mesa reserves room for mipmaps. */
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    return texture;
}

static void attach_shader(GLuint program, GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 2, (const char *[]){"#version 330 core\n", source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    char log[1024];
    GLint compiled;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (compiled) return;
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    fail("%s\n%s", log, source);
}

GLuint new_program(const char *vertex_source, const char *fragment_source) {
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, vertex_source);
    attach_shader(program, GL_FRAGMENT_SHADER, fragment_source);
    glLinkProgram(program);
    glUseProgram(program);
    return program;
}
