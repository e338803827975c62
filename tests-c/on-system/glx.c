/* GLX 1.4. */
#include "glx.h"

TEST(NO_CONTEXT, a_window_shows_its_picture_on_swap_and_follows_a_resize) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1));
    CHECK(glXGetCurrentDrawable() == window && glXGetCurrentDisplay() == x && get_integer(GL_DEPTH_BITS) == 24);
    draw_marked_picture();
    glFinish();
    CHECK_EQUAL(shown(window, 5, 5), 0);
    glXSwapBuffers(x, window);
    CHECK(shows_marked_picture(window, 20, 10));
    CHECK_EQUAL(drawable_value(window, GLX_BACK_BUFFER_AGE_EXT), 1);

    XResizeWindow(x, window, 30, 20);
    glXSwapBuffers(x, window);
    CHECK(shown(window, 0, 19) == BLUE && drawable_value(window, GLX_BACK_BUFFER_AGE_EXT) == 0);
    XResizeWindow(x, window, 50, 40);
    glViewport(0, 0, 50, 40);
    draw_marked_picture();
    glXSwapBuffers(x, window);
    CHECK(shows_marked_picture(window, 50, 40));

    XDestroyWindow(x, window);
    glXSwapBuffers(x, window);
    CHECK(strstr(tepui_last_error(), "destroyed"));
    finish();
}

TEST(NO_CONTEXT, a_single_buffered_window_shows_its_picture_on_flush) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    CHECK_EQUAL(get_integer(GL_DOUBLEBUFFER), 0);
    draw_marked_picture();
    glFlush();
    CHECK(shows_marked_picture(window, 20, 10));
    finish();
}

TEST(NO_CONTEXT, accumulation_needs_one_drawable) {
    connect_to_x();
    GLXFBConfig config = choose(LIST(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_ACCUM_RED_SIZE, 1));
    const int *size = LIST(GLX_PBUFFER_WIDTH, 2, GLX_PBUFFER_HEIGHT, 2);
    GLXPbuffer draw = glXCreatePbuffer(x, config, size), read = glXCreatePbuffer(x, config, size);
    GLXContext context = new_context(config);
    CHECK(glXMakeContextCurrent(x, draw, read, context));
    CHECK_ERROR(glAccum(GL_LOAD, 1), GL_INVALID_OPERATION, "one surface");
    CHECK(glXMakeContextCurrent(x, draw, draw, context));
    CHECK_OK(glAccum(GL_LOAD, 1));
}

TEST(NO_CONTEXT, a_multisampled_glx_window_is_resolved) {
    connect_to_x();
    GLXFBConfig config = choose(LIST(GLX_DOUBLEBUFFER, True, GLX_SAMPLES, 2));
    Window window = new_window(config_value(config, GLX_VISUAL_ID), 20, 10);
    GLXWindow drawable = glXCreateWindow(x, config, window, NULL);
    CHECK_X_ERROR(glXCreateWindow(x, config, window, NULL), BadAlloc, "already");
    CHECK_X_ERROR(glXCreateWindow(x, config, 0x12345, NULL), BadWindow, "0x12345");
    CHECK(glXMakeContextCurrent(x, drawable, drawable, new_context(config)) && get_integer(GL_SAMPLES) == 4);
    glXSwapIntervalEXT(x, drawable, 2);
    CHECK(drawable_value(drawable, GLX_SWAP_INTERVAL_EXT) == 2 && glXSwapIntervalSGI(0) == GLX_BAD_VALUE);
    draw_marked_picture();
    glXSwapBuffers(x, drawable);
    CHECK(shows_marked_picture(window, 20, 10));
    glXDestroyWindow(x, drawable);
    finish();
}

TEST(NO_CONTEXT, configs_are_matched_and_sorted_by_table_3_4) {
    connect_to_x();
    GLXFBConfig plain = choose(NULL), deep = choose(LIST(GLX_DEPTH_SIZE, 1, GLX_ALPHA_SIZE, 1, GLX_ACCUM_RED_SIZE, 1));
    CHECK(config_value(plain, GLX_BUFFER_SIZE) == 24 && config_value(plain, GLX_DOUBLEBUFFER) == 0);
    CHECK(config_value(plain, GLX_DEPTH_SIZE) == 0 && config_value(plain, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB) == 0);
    CHECK(config_value(deep, GLX_DEPTH_SIZE) == 24 && config_value(deep, GLX_ACCUM_ALPHA_SIZE) == 16);
    CHECK(deep == choose(LIST(GLX_STEREO, True, GLX_FBCONFIG_ID, config_value(deep, GLX_FBCONFIG_ID))));
    CHECK(!choose(LIST(GLX_STEREO, True)) && strstr(tepui_last_error(), "GLX_STEREO"));
    CHECK(!glXChooseVisual(x, 0, LIST(GLX_DOUBLEBUFFER)) && strstr(tepui_last_error(), "GLX_RGBA"));
    CHECK(plain == choose(LIST(GLX_OPTIMAL_PBUFFER_WIDTH_SGIX, 64)));
    int value;
    CHECK(choose(LIST(GLX_MAX_PBUFFER_WIDTH, 1 << 20)));
    CHECK(!glXChooseFBConfigSGIX(x, 0, LIST(GLX_MAX_PBUFFER_WIDTH, 1 << 20), &value) && value == 0);
    CHECK_EQUAL(glXGetFBConfigAttrib(x, plain, 0x7777, &value), GLX_BAD_ATTRIBUTE);
    CHECK(strstr(tepui_last_error(), "GLX_BAD_ATTRIBUTE: 0x7777"));
    XVisualInfo *despite_id = glXChooseVisual(x, 0, LIST(GLX_RGBA, GLX_FBCONFIG_ID, 1));
    CHECK(despite_id);
    XFree(despite_id);
    finish();
}

TEST(NO_CONTEXT, contexts_have_profiles_and_errors) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
#define CREATE(major, minor, ...)                                                                                      \
    glXCreateContextAttribsARB(                                                                                        \
        x, config, NULL, True,                                                                                         \
        LIST(GLX_CONTEXT_MAJOR_VERSION_ARB, major, GLX_CONTEXT_MINOR_VERSION_ARB, minor, __VA_ARGS__))
    const char *const versions[] = {"3.3 (Core", "3.3 (Compat", "OpenGL ES 3.0"};
    for (int i = 0; i < 3; i++) {
        GLXContext context = CREATE(3, i == 2 ? 0 : 2, GLX_CONTEXT_PROFILE_MASK_ARB, 1 << i);
        CHECK(glXIsDirect(x, context) && glXMakeContextCurrent(x, None, None, context));
        glXDestroyContext(x, context);
        CHECK(strstr((const char *)glGetString(GL_VERSION), versions[i]));
        CHECK_X_ERROR(glXIsDirect(x, context), glx_error(BAD_CONTEXT), "destroyed");
    }
    CHECK_X_ERROR(CREATE(4, 6, None), glx_error(BAD_FBCONFIG), "4.6 is more than the 3.3");
    CHECK_X_ERROR(CREATE(2, 2, None), BadMatch, "no OpenGL 2.2");
    CHECK_X_ERROR(CREATE(3, 3, GLX_CONTEXT_PROFILE_MASK_ARB, 3), glx_error(BAD_PROFILE), "0x3");
    CHECK_X_ERROR(CREATE(3, 3, GLX_WIDTH, 3), BadValue, "GLX_WIDTH");
    CHECK_X_ERROR(glXMakeCurrent(x, 0x12345, new_context(config)), glx_error(BAD_DRAWABLE), "0x12345");
    CHECK_X_ERROR(glXDestroyPbuffer(x, 0x12345), glx_error(BAD_PBUFFER), "0x12345");
    finish();
}

TEST(NO_CONTEXT, pixmaps_and_pbuffers_hold_pictures) {
    connect_to_x();
    GLXFBConfig config = choose(LIST(GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT | GLX_PBUFFER_BIT));
    GLXContext context = new_context(config);
    GLXPbuffer pbuffer = glXCreatePbuffer(x, config, LIST(GLX_PBUFFER_WIDTH, 8, GLX_PBUFFER_HEIGHT, 4));
    CHECK(drawable_value(pbuffer, GLX_WIDTH) == 8 && glXMakeCurrent(x, pbuffer, context));
    CHECK_X_ERROR(glXCreatePbuffer(x, config, LIST(GLX_PBUFFER_WIDTH, -1)), BadAlloc, "16384");
    glXSelectEventSGIX(x, pbuffer, GLX_BUFFER_CLOBBER_MASK_SGIX);
    CHECK_EQUAL(drawable_value(pbuffer, GLX_EVENT_MASK_SGIX), GLX_BUFFER_CLOBBER_MASK_SGIX);
    clear(GREEN);

    Pixmap pixmap = new_pixmap(8, 4);
    GLXPixmap drawable = glXCreatePixmap(x, config, pixmap, NULL);
    CHECK(glXMakeContextCurrent(x, drawable, pbuffer, context));
    draw_marked_picture();
    glXWaitGL();
    CHECK(shows_marked_picture(pixmap, 8, 4));
    uint8_t pixel[4];
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_BYTES(pixel, "\0\xFF\0\xFF", 4);

    CHECK(glXMakeCurrent(x, drawable, context));
    XDrawPoint(x, pixmap, XCreateGC(x, pixmap, GCForeground, &(XGCValues){.foreground = WhitePixel(x, 0)}), 0, 3);
    glXWaitX();
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_BYTES(pixel, "\xFF\xFF\xFF\xFF", 4);

    CHECK(glXMakeContextCurrent(x, pbuffer, drawable, context));
    XDrawPoint(x, pixmap, XCreateGC(x, pixmap, GCForeground, &(XGCValues){.foreground = BlackPixel(x, 0)}), 0, 3);
    glXWaitX();
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_BYTES(pixel, "\0\0\0\xFF", 4);
    finish();
}

TEST(NO_CONTEXT, a_pixmap_has_no_say_in_alpha_and_may_be_freed) {
    connect_to_x();
    GLXFBConfig config = choose(LIST(GLX_ALPHA_SIZE, 8));
    Pixmap pixmap = new_pixmap(8, 4);
    GC gc = XCreateGC(x, pixmap, GCForeground, &(XGCValues){.foreground = DefaultVisual(x, 0)->red_mask});
    XFillRectangle(x, pixmap, gc, 0, 0, 8, 4);
    CHECK(glXMakeCurrent(x, glXCreatePixmap(x, config, pixmap, NULL), new_context(config)));
    CHECK_EQUAL(first_pixel(), 0xFF0000FF);
    glClearColor(0, 1, 0, 0.2f);
    glClear(GL_COLOR_BUFFER_BIT);
    glXWaitGL();
    XFillRectangle(x, pixmap, gc, 0, 0, 8, 4);
    glXWaitX();
    CHECK_EQUAL(first_pixel(), 0x330000FF);

    XFreePixmap(x, pixmap);
    clear(GREEN);
    glXWaitGL();
    glXWaitX();
    CHECK_EQUAL(first_pixel(), 0xFF00FF00);
    finish();
}

TEST(NO_CONTEXT, what_x_draws_to_a_pixmap_survives_binding_and_releasing) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
    Pixmap pixmap = new_pixmap(8, 4);
    GLXPixmap drawable = glXCreatePixmap(x, config, pixmap, NULL);
    GC gc = XCreateGC(x, pixmap, GCForeground, &(XGCValues){.foreground = DefaultVisual(x, 0)->red_mask});
    XFillRectangle(x, pixmap, gc, 0, 0, 8, 4);
    CHECK(glXMakeCurrent(x, drawable, new_context(config)) && first_pixel() == 0xFF0000FF);
    clear(GREEN);
    glXWaitGL();
    XDrawPoint(x, pixmap, gc, 0, 0);
    CHECK(glXMakeCurrent(x, None, NULL) && shown(pixmap, 0, 0) == RED && shown(pixmap, 1, 0) == GREEN);
    finish();
}

TEST(NO_CONTEXT, each_call_takes_its_own_kinds_of_drawable) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
    XVisualInfo *visual = glXGetVisualFromFBConfig(x, config);
    Window window = new_window(visual->visualid, 20, 10);
    GLXPixmap pixmap = glXCreateGLXPixmap(x, visual, new_pixmap(8, 4));
    Pixmap deep = new_deep_pixmap();
    unsigned long mask;
    unsigned width;
    if (deep) CHECK_X_ERROR(glXCreateGLXPixmap(x, visual, deep), BadMatch, "depth 32, and the visual 24");
    CHECK_X_ERROR(glXCreatePixmap(x, config, window, NULL), BadPixmap, "no pixmap");
    CHECK_X_ERROR(glXCreateWindow(x, config, new_pixmap(8, 4), NULL), BadWindow, "no window");
    CHECK_X_ERROR(glXSelectEvent(x, pixmap, GLX_PBUFFER_CLOBBER_MASK), glx_error(BAD_DRAWABLE), "no events");
    CHECK_X_ERROR(glXGetSelectedEvent(x, pixmap, &mask), glx_error(BAD_DRAWABLE), "no events");
    CHECK_X_ERROR(glXQueryGLXPbufferSGIX(x, pixmap, GLX_WIDTH, &width), glx_error(BAD_PBUFFER), "not a pbuffer");
    glXSwapIntervalEXT(x, glXCreatePbuffer(x, config, NULL), 1);
    CHECK_X_ERROR(glXSwapIntervalEXT(x, 0x12345, 1), BadWindow, "0x12345");
    if (ScreenCount(x) > 1) {
        Window root = RootWindow(x, 1);
        CHECK_X_ERROR(glXCreatePixmap(x, config, XCreatePixmap(x, root, 1, 1, 24), NULL), BadMatch, "screen 1");
        CHECK_X_ERROR(glXMakeCurrent(x, root, new_context(config)), BadMatch, "screen 1");
        glXSwapIntervalEXT(x, root, 0);
        CHECK_X_ERROR(glXMakeCurrent(x, root, new_context(choose(LIST(GLX_DOUBLEBUFFER, 1, GLX_ALPHA_SIZE, 8)))),
                      BadMatch, "drawable on 1");
    }
    XFree(visual);
    finish();
}

TEST(NO_CONTEXT, a_glx_window_ends_with_its_x_window) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
    Window window = new_window(config_value(config, GLX_VISUAL_ID), 20, 10);
    GLXWindow drawable = glXCreateWindow(x, config, window, NULL);
    GLXContext context = new_context(config);
    CHECK(glXMakeCurrent(x, drawable, context));
    XDestroyWindow(x, window);
    glXWaitX();
    glXWaitGL();
    glXUseXFont(XLoadFont(x, "fixed"), 0, 1, 1);
    glXCopyContext(x, context, new_context(config), 0);
    CHECK_EQUAL(x_error, 0);
    CHECK_X_ERROR(glXDestroyWindow(x, drawable), glx_error(BAD_WINDOW), "GLXWindow first");
    finish();
}

TEST(NO_CONTEXT, a_plain_window_gains_the_buffers_of_each_context) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
    GLXContext plain = new_context(config), deep = new_context(choose(LIST(GLX_DEPTH_SIZE, 1)));
    Window window = new_window(config_value(config, GLX_VISUAL_ID), 20, 10);
    glXSwapIntervalEXT(x, window, 3);
    CHECK(glXMakeCurrent(x, window, plain) && !get_integer(GL_DOUBLEBUFFER) && !get_integer(GL_DEPTH_BITS));
    draw_marked_picture();
    CHECK(glXMakeCurrent(x, window, deep) && get_integer(GL_DEPTH_BITS) == 24 && first_pixel() == 0xFFFF0000);
    glClearDepth(0.5);
    glClear(GL_DEPTH_BUFFER_BIT);
    CHECK(glXMakeCurrent(x, window, plain) && glXMakeCurrent(x, window, deep));
    uint8_t depth = 0;
    glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_BYTE, &depth);
    CHECK(depth == 128 && drawable_value(window, GLX_SWAP_INTERVAL_EXT) == 3 && shows_marked_picture(window, 20, 10));
    finish();
}

TEST(NO_CONTEXT, a_context_that_is_picking_stays_current) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    GLXContext picking = glXGetCurrentContext(), other = new_context(choose(NULL));
    GLuint hits[4];
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    CHECK_X_ERROR(glXMakeCurrent(x, window, other), glx_error(BAD_CONTEXT_STATE), "GL_SELECT");
    CHECK(glXGetCurrentContext() == picking && glXMakeCurrent(x, window, picking));
    glRenderMode(GL_RENDER);
    CHECK(glXMakeCurrent(x, window, other));
    finish();
}

TEST(NO_CONTEXT, a_destroyed_context_is_tolerated_while_it_is_current) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    GLXContext context = glXGetCurrentContext();
    glXDestroyContext(x, context);
    glXDestroyContext(x, context);
    CHECK(glXMakeCurrent(x, window, context) && glXMakeCurrent(x, None, NULL) && !x_error);
    CHECK_X_ERROR(glXMakeCurrent(x, window, context), glx_error(BAD_CONTEXT), "destroyed");
    finish();
}

TEST(NO_CONTEXT, the_named_groups_of_state_are_copied) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    GLXContext source = glXGetCurrentContext(), destination = new_context(choose(NULL));
    glEnable(GL_FOG);
    glDepthFunc(GL_NEVER);
    CHECK_X_ERROR(glXCopyContext(x, destination, source, GL_ALL_ATTRIB_BITS), BadAccess, "current");
    glXCopyContext(x, source, destination, GL_DEPTH_BUFFER_BIT);
    CHECK(glXMakeCurrent(x, window, destination) && get_integer(GL_DEPTH_FUNC) == GL_NEVER && !glIsEnabled(GL_FOG));
    finish();
}

TEST(NO_CONTEXT, a_chosen_visual_leads_back_to_its_config) {
    connect_to_x();
    for (int samples = 0; samples <= 4; samples += 4) {
        XVisualInfo *visual = glXChooseVisual(x, 0, LIST(GLX_RGBA, GLX_DEPTH_SIZE, 1, GLX_SAMPLES, samples));
        int count, index = 0;
        GLXFBConfig *configs = glXGetFBConfigs(x, 0, &count);
        while (index < count && config_value(configs[index], GLX_VISUAL_ID) != (int)visual->visualid) index++;
        CHECK(index < count && config_value(configs[index], GLX_SAMPLES) == samples);
        CHECK(index < count && config_value(configs[index], GLX_DEPTH_SIZE) == 24);
        XFree(configs);
        XFree(visual);
    }
    finish();
}

TEST(NO_CONTEXT, an_x_font_draws_as_x_draws_it) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    Font font = XLoadFont(x, "fixed");
    Pixmap expected = new_pixmap(20, 10);
    GC gc = XCreateGC(x, expected, GCFont, &(XGCValues){.font = font});
    XFillRectangle(x, expected, gc, 0, 0, 20, 10);
    XSetForeground(x, gc, WhitePixel(x, 0));
    XDrawString(x, expected, gc, 1, 8, "Gy", 2);

    CHECK_X_ERROR(glXUseXFont(0x12345, 0, 1, 1), BadFont, "0x12345");
    glXUseXFont(font, 'A', 64, 'A');
    clear(0);
    glWindowPos2i(1, 2);
    glCallLists(2, GL_UNSIGNED_BYTE, "Gy");
    glFinish();
    int lit = 0, different = 0;
    for (int i = 0; i < 200; i++) {
        lit += !!shown(expected, i % 20, i / 20);
        different += shown(window, i % 20, i / 20) != shown(expected, i % 20, i / 20);
    }
    CHECK(lit > 10 && different == 0);
    finish();
}

TEST(NO_CONTEXT, closing_the_display_under_a_current_context_is_harmless) {
    connect_to_x();
    window_of_visual(LIST(GLX_RGBA));
    disconnect_from_x();
    CHECK_OK(glViewport(0, 0, 1, 1); glFlush());
    connect_to_x();
    finish();
}
