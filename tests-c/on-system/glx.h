/* What the GLX tests share. */
#pragma once

#include "window.h"

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <tepui.h>

#define LIST(...) ((int[]){__VA_ARGS__, None})

/* GLX's own errors, which count from a base. */
enum { BAD_CONTEXT, BAD_CONTEXT_STATE, BAD_DRAWABLE };
enum { BAD_FBCONFIG = 9, BAD_PBUFFER, BAD_CURRENT_DRAWABLE, BAD_WINDOW, BAD_PROFILE };

static inline int glx_error(int number) {
    int base = 0;
    CHECK(glXQueryExtension(x, &base, NULL));
    return base + number;
}

#define CHECK_X_ERROR(call, error, fragment)                                                                           \
    do {                                                                                                               \
        call;                                                                                                          \
        CHECK_EQUAL(x_error, error);                                                                                   \
        if (!strstr(tepui_last_error(), fragment)) fail(__FILE__, __LINE__, "the message is: %s", tepui_last_error()); \
        x_error = 0;                                                                                                   \
    } while (0)

static inline GLXFBConfig choose(const int *attributes) {
    int count = -1;
    GLXFBConfig *configs = glXChooseFBConfig(x, 0, attributes, &count), best = count ? configs[0] : NULL;
    XFree(configs);
    return best;
}

static inline int config_value(GLXFBConfig config, int name) {
    int value = -1;
    CHECK_EQUAL(glXGetFBConfigAttrib(x, config, name, &value), Success);
    return value;
}

static inline unsigned drawable_value(GLXDrawable drawable, int name) {
    unsigned value = -1;
    glXQueryDrawable(x, drawable, name, &value);
    return value;
}

static inline GLXContext new_context(GLXFBConfig config) {
    return glXCreateNewContext(x, config, GLX_RGBA_TYPE, NULL, True);
}

static inline void finish(void) {
    CHECK(glXMakeCurrent(x, None, NULL));
    disconnect_from_x();
}

static inline Window window_of_visual(int *attributes) {
    XVisualInfo *visual = glXChooseVisual(x, 0, attributes);
    Window window = new_window(visual->visualid, 20, 10);
    CHECK(glXMakeCurrent(x, window, glXCreateContext(x, visual, NULL, True)));
    XFree(visual);
    return window;
}

static inline uint32_t first_pixel(void) {
    uint32_t pixel = 0;
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel;
}
