/* Contexts of the host's, for the tests of host mode. */
#pragma once

#include "../support/harness.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdlib.h>
#include <tepui.h>

#define DXT1 GL_COMPRESSED_RGB_S3TC_DXT1_EXT
#define RGTC GL_COMPRESSED_RED_RGTC1
#define ASTC GL_COMPRESSED_RGBA_ASTC_6x5_KHR

static EGLDisplay display;

static inline EGLContext start_version(EGLenum api, int major, EGLContext share) {
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, major, EGL_NONE};
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(api));
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, share, version);
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    CHECK(!strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    return context;
}

static inline EGLContext start_with(EGLenum api, EGLContext share) {
    return start_version(api, api == EGL_OPENGL_API ? 4 : 3, share);
}

static inline EGLContext start(void) { return start_with(EGL_OPENGL_API, NULL); }

static inline GLint level_value(GLenum target, GLenum name) {
    GLint value = -1;
    glGetTexLevelParameteriv(target, 0, name, &value);
    return value;
}
