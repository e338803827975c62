/* EGL on X11. */
#include "window.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

static EGLDisplay display;
static EGLConfig config;
static EGLContext context;

/* Returns the config's visual. */
static VisualID start(EGLDisplay (*get_display)(void)) {
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_NONE};
    EGLint count = 0, visual = 0;
    connect_to_x();
    display = get_display();
    CHECK(eglInitialize(display, NULL, NULL) && eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    CHECK(eglGetConfigAttrib(display, config, EGL_NATIVE_VISUAL_ID, &visual));
    context = eglCreateContext(display, config, NULL, (const EGLint[]){EGL_CONTEXT_CLIENT_VERSION, 2, EGL_NONE});
    return visual;
}

static void finish(void) {
    CHECK(eglReleaseThread() && eglTerminate(display));
    disconnect_from_x();
}

static EGLDisplay native_display(void) { return eglGetDisplay((EGLNativeDisplayType)x); }
static EGLDisplay platform_display(void) { return eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, x, NULL); }
static EGLDisplay default_display(void) { return eglGetDisplay(EGL_DEFAULT_DISPLAY); }

TEST(NO_CONTEXT, a_window_shows_its_picture_and_follows_a_resize) {
    EGLDisplay (*const ways[])(void) = {native_display, platform_display, default_display};
    for (size_t i = 0; i < COUNT(ways); i++) {
        Window window = new_window(start(ways[i]), 20, 10);
        XSync(x, False);
        EGLSurface surface = eglCreatePlatformWindowSurface(display, config, &window, NULL);
        CHECK(!eglCreateWindowSurface(display, config, window, NULL) && eglGetError() == EGL_BAD_ALLOC);
        CHECK(!eglCreateWindowSurface(display, config, 0x12345, NULL) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
        CHECK(eglMakeCurrent(display, surface, surface, context));
        draw_marked_picture();
        CHECK(eglSwapBuffers(display, surface) && eglWaitClient() && shows_marked_picture(window, 20, 10));

        EGLint width = 0, age = 0;
        CHECK(eglQuerySurface(display, surface, EGL_BUFFER_AGE_EXT, &age) && age == 1);
        XResizeWindow(x, window, 50, 40);
        XSync(x, False);
        CHECK(eglSwapBuffers(display, surface) && eglQuerySurface(display, surface, EGL_WIDTH, &width) && width == 50);
        draw_marked_picture();
        CHECK(eglSwapBuffers(display, surface) && eglWaitClient() && shows_marked_picture(window, 50, 40));

        XDestroyWindow(x, window);
        XSync(x, False);
        CHECK(!eglSwapBuffers(display, surface) && eglGetError() == EGL_BAD_NATIVE_WINDOW);
        finish();
    }
}

TEST(NO_CONTEXT, the_screen_must_exist) {
    connect_to_x();
    const EGLAttrib last[] = {EGL_PLATFORM_X11_SCREEN_KHR, ScreenCount(x) - 1, EGL_NONE};
    const EGLAttrib beyond[] = {EGL_PLATFORM_X11_SCREEN_KHR, ScreenCount(x), EGL_NONE};
    void *const natives[] = {x, EGL_DEFAULT_DISPLAY};
    for (size_t i = 0; i < COUNT(natives); i++) {
        CHECK(!eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, natives[i], beyond) && eglGetError() == EGL_BAD_ATTRIBUTE);
        display = eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, natives[i], last);
        CHECK(eglInitialize(display, NULL, NULL) && eglTerminate(display));
    }
    disconnect_from_x();
}

TEST(NO_CONTEXT, pixmaps_are_drawn_and_copied_to) {
    start(native_display);
    Pixmap drawn = new_pixmap(8, 4), copy = new_pixmap(8, 4);
    EGLSurface surface = eglCreatePixmapSurface(display, config, drawn, NULL);
    CHECK(eglMakeCurrent(display, surface, surface, context));
    draw_marked_picture();
    CHECK(eglWaitClient() && shows_marked_picture(drawn, 8, 4));
    CHECK(eglCopyBuffers(display, surface, copy) && shows_marked_picture(copy, 8, 4));
    CHECK(!eglCopyBuffers(display, surface, new_pixmap(1, 1)) && eglGetError() == EGL_BAD_MATCH);
    finish();
}

TEST(NO_CONTEXT, a_pixmap_must_suit_its_config_and_last) {
    Window window = new_window(start(native_display), 8, 4);
    CHECK(!eglCreatePixmapSurface(display, config, window, NULL) && eglGetError() == EGL_BAD_NATIVE_PIXMAP);
    Pixmap deep = new_deep_pixmap();
    if (deep) {
        EGLConfig matching;
        EGLint count = 0;
        CHECK(!eglCreatePixmapSurface(display, config, deep, NULL) && eglGetError() == EGL_BAD_MATCH);
        CHECK(eglChooseConfig(display, (EGLint[]){EGL_MATCH_NATIVE_PIXMAP, deep, EGL_NONE}, &matching, 1, &count));
        CHECK(count == 1 && eglCreatePixmapSurface(display, matching, deep, NULL));
    }
    Pixmap read = new_pixmap(8, 4);
    CHECK(eglMakeCurrent(display, eglCreateWindowSurface(display, config, window, NULL),
                         eglCreatePixmapSurface(display, config, read, NULL), context));
    XFreePixmap(x, read);
    CHECK(!eglWaitClient() && eglGetError() == EGL_BAD_CURRENT_SURFACE);
    finish();
}
