#include "harness.h"

#include <EGL/egl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <tepui.h>

int current_api;

static struct {
    const char *name;
    int apis;
    void (*body)(void);
} tests[256];
static size_t test_count;
static const char *running;
static _Atomic int failures;

void register_test(const char *name, int apis, void (*body)(void)) {
    if (test_count == COUNT(tests)) abort();
    tests[test_count].name = name;
    tests[test_count].apis = apis;
    tests[test_count++].body = body;
}

void fail(const char *file, int line, const char *format, ...) {
    static const char *const api_names[] = {"compatibility", "core", "ES 2", "ES 3", "own contexts"};
    va_list arguments;
    va_start(arguments, format);
    printf("%s:%d: %s (%s): ", file, line, running, api_names[__builtin_ctz(current_api)]);
    vprintf(format, arguments);
    puts("");
    va_end(arguments);
    failures++;
}

void check_error(const char *file, int line, const char *call, GLenum expected, const char *fragment) {
    GLenum error = glGetError();
    const char *message = error ? tepui_last_error() : "";
    if (error != expected)
        fail(file, line, "%s gave error %#x, not %#x. %s", call, error, expected, message);
    else if (!strstr(message, fragment))
        fail(file, line, "\"%s\" does not say \"%s\"", message, fragment);
}

void check_bytes(const char *file, int line, const void *actual, const void *expected, size_t size) {
    const uint8_t *a = actual, *b = expected;
    size_t i = 0;
    while (i < size && a[i] == b[i]) i++;
    if (i < size) fail(file, line, "byte %zu of %zu is %d, not %d", i, size, a[i], b[i]);
}

GLint get_integer(GLenum pname) {
    GLint values[16] = {-1};
    glGetIntegerv(pname, values);
    return values[0];
}

GLuint new_texture(GLenum target) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    return texture;
}

GLuint new_buffer(GLenum target, size_t size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return buffer;
}

void fill_random(void *memory, size_t size, uint32_t seed) {
    for (size_t i = 0; i < size; i++) {
        seed = seed * 1664525u + 1013904223u;
        ((uint8_t *)memory)[i] = seed >> 24;
    }
}

static void run_in_context(void (*body)(void)) {
    const int es = current_api & ES;
    const EGLint profile =
        current_api == CORE ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT;
    const EGLint desktop_attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK, profile, EGL_NONE};
    const EGLint es_attributes[] = {EGL_CONTEXT_MAJOR_VERSION, current_api == ES2 ? 2 : 3, EGL_NONE};
    const EGLint config_attributes[] = {EGL_SURFACE_TYPE,
                                        EGL_PBUFFER_BIT,
                                        EGL_RENDERABLE_TYPE,
                                        EGL_OPENGL_BIT,
                                        EGL_RED_SIZE,
                                        8,
                                        EGL_ALPHA_SIZE,
                                        8,
                                        EGL_DEPTH_SIZE,
                                        24,
                                        EGL_STENCIL_SIZE,
                                        8,
                                        EGL_NONE};
    const EGLint surface_attributes[] = {EGL_WIDTH, SURFACE_SIZE, EGL_HEIGHT, SURFACE_SIZE, EGL_NONE};

    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config = NULL;
    EGLint count;
    eglInitialize(display, NULL, NULL);
    eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
    eglChooseConfig(display, config_attributes, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, surface_attributes);
    /* Without this, a request for ES 2.0 gets ES 3.0. */
    if (current_api == ES2) setenv("TEPUI_GLES_VERSION", "2.0", 1);
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, es ? es_attributes : desktop_attributes);
    if (current_api == ES2) unsetenv("TEPUI_GLES_VERSION");
    eglMakeCurrent(display, surface, surface, context);

    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (renderer && strstr(renderer, "tepui")) {
        body();
        check_error(__FILE__, __LINE__, "the test", GL_NO_ERROR, "");
    } else {
        fail(__FILE__, __LINE__, "the renderer is %s, not Tepui", renderer ? renderer : "missing");
    }
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
    eglDestroySurface(display, surface);
}

/* With an argument, runs only the tests whose names contain it. */
int main(int argc, char **argv) {
    int passed = 0, failed = 0;
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (size_t i = 0; i < test_count; i++) {
        if (argc > 1 && !strstr(tests[i].name, argv[1])) continue;
        for (current_api = 1; current_api <= NO_CONTEXT; current_api *= 2) {
            if (!(tests[i].apis & current_api)) continue;
            running = tests[i].name;
            failures = 0;
            if (current_api == NO_CONTEXT)
                tests[i].body();
            else
                run_in_context(tests[i].body);
            failures ? failed++ : passed++;
        }
    }
    printf("%d passed, %d failed\n", passed, failed);
    return failed || !passed;
}
