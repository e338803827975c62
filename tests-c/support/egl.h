/* For the tests that make their own EGL objects. */
#pragma once

#include "harness.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <tepui.h>

/* The call returns zero and sets this error, with a message that contains the fragment. */
#define CHECK_FAILS(call, error, fragment)                                                                             \
    do {                                                                                                               \
        CHECK(!(call));                                                                                                \
        CHECK_EQUAL(eglGetError(), error);                                                                             \
        if (!strstr(tepui_last_error(), fragment)) fail(__FILE__, __LINE__, "the message is: %s", tepui_last_error()); \
    } while (0)

#define LIST(...) ((const EGLint[]){__VA_ARGS__, EGL_NONE})

static EGLDisplay display;
static EGLConfig config;

static inline EGLConfig choose(const EGLint *attributes) {
    EGLConfig chosen = NULL;
    EGLint count;
    CHECK(eglChooseConfig(display, attributes, &chosen, 1, &count));
    return chosen;
}

/* Starts afresh on the surfaceless platform. */
static inline void start(EGLenum api) {
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglReleaseThread() && eglTerminate(display) && eglInitialize(display, NULL, NULL) && eglBindAPI(api));
    CHECK(!strcmp(eglQueryString(display, EGL_VENDOR), "Tepui"));
    config =
        choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8));
}

static inline EGLint config_value(EGLConfig which, EGLint name) {
    EGLint value = -1;
    CHECK(eglGetConfigAttrib(display, which, name, &value));
    return value;
}

static inline EGLSurface pbuffer(int width, int height) {
    return eglCreatePbufferSurface(display, config, LIST(EGL_WIDTH, width, EGL_HEIGHT, height));
}

static inline EGLContext new_current(EGLContext share, const EGLint *attributes) {
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, share, attributes);
    CHECK(context && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    return context;
}

static inline int version_has(const char *text) { return !!strstr((const char *)glGetString(GL_VERSION), text); }
