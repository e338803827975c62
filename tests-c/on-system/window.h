/* X windows for the GLX and EGL tests, which need an X server with no window manager. */
#pragma once

#include <X11/Xlib.h>
#include <X11/Xutil.h>

#include "../support/harness.h"

enum { RED = 0xFF0000, GREEN = 0x00FF00, BLUE = 0x0000FF };

static Display *x;
static int x_error;

static inline int record_error(Display *display, XErrorEvent *event) {
    (void)display;
    x_error = event->error_code;
    return 0;
}

static inline void connect_to_x(void) {
    x = XOpenDisplay(NULL);
    x_error = 0;
    XSetErrorHandler(record_error);
}

static inline void disconnect_from_x(void) {
    XCloseDisplay(x);
    CHECK_EQUAL(x_error, 0);
}

static inline Window new_window(VisualID id, int width, int height) {
    int count;
    XVisualInfo *info = XGetVisualInfo(x, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
    Window root = DefaultRootWindow(x);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(x, root, info->visual, AllocNone)};
    Window window = XCreateWindow(x, root, 0, 0, width, height, 0, info->depth, InputOutput, info->visual,
                                  CWColormap | CWBorderPixel | CWBackPixel, &attributes);
    XMapWindow(x, window);
    XFree(info);
    return window;
}

static inline Pixmap new_pixmap(int width, int height) {
    return XCreatePixmap(x, DefaultRootWindow(x), width, height, DefaultDepth(x, 0));
}

/* Zero on a server whose default depth is not 24, which may have no other visual. */
static inline Pixmap new_deep_pixmap(void) {
    return DefaultDepth(x, 0) == 24 ? XCreatePixmap(x, DefaultRootWindow(x), 8, 4, 32) : 0;
}

/* A pixel as RED, GREEN, BLUE or a sum of them, at any depth. The top row is 0. */
static inline int shown(Drawable drawable, int column, int row) {
    const Visual *visual = DefaultVisual(x, 0);
    XImage *image = XGetImage(x, drawable, column, row, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return (pixel & visual->red_mask ? RED : 0) | (pixel & visual->green_mask ? GREEN : 0) |
           (pixel & visual->blue_mask ? BLUE : 0);
}

static inline void clear(int color) {
    glClearColor(!!(color & RED), !!(color & GREEN), !!(color & BLUE), 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Red, with a blue pixel in GL's first corner: the bottom left. */
static inline void draw_marked_picture(void) {
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    clear(RED);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    clear(BLUE);
    glDisable(GL_SCISSOR_TEST);
}

static inline int shows_marked_picture(Drawable drawable, int width, int height) {
    return shown(drawable, 0, height - 1) == BLUE && shown(drawable, 0, 0) == RED &&
           shown(drawable, width - 1, height - 1) == RED;
}
