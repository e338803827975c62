/* The EGL extensions and configs that toolkits look for. */
#define EGL_EGLEXT_PROTOTYPES
#include "support/egl.h"

#include <pthread.h>

#define ES3_WITH(...) LIST(EGL_CONTEXT_MAJOR_VERSION, 3, __VA_ARGS__)

static EGLint context_value(EGLint name) {
    EGLint value = -1;
    CHECK(eglQueryContext(display, eglGetCurrentContext(), name, &value));
    return value;
}

static void draw_to_pbuffer(void) {
    EGLSurface surface = pbuffer(2, 2);
    CHECK(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
}

TEST(NO_CONTEXT, a_robust_es_context_reports_its_attributes) {
    start(EGL_OPENGL_ES_API);
    new_current(NULL, ES3_WITH(EGL_CONTEXT_PRIORITY_LEVEL_IMG, EGL_CONTEXT_PRIORITY_HIGH_IMG));
    CHECK_EQUAL(context_value(EGL_CONTEXT_PRIORITY_LEVEL_IMG), EGL_CONTEXT_PRIORITY_MEDIUM_IMG);
    CHECK(!get_integer(GL_CONTEXT_ROBUST_ACCESS));
    CHECK_EQUAL(get_integer(GL_RESET_NOTIFICATION_STRATEGY), GL_NO_RESET_NOTIFICATION);
    new_current(NULL, ES3_WITH(EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE,
                               EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_LOSE_CONTEXT_ON_RESET));
    CHECK(get_integer(GL_CONTEXT_ROBUST_ACCESS) &&
          strstr((const char *)glGetString(GL_EXTENSIONS), "GL_EXT_robustness"));
    CHECK_EQUAL(get_integer(GL_RESET_NOTIFICATION_STRATEGY), GL_LOSE_CONTEXT_ON_RESET);
    CHECK_EQUAL(context_value(EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT), EGL_LOSE_CONTEXT_ON_RESET);
    const char *const suffixed[] = {"glGetGraphicsResetStatusEXT", "glGetGraphicsResetStatusKHR"};
    for (size_t i = 0; i < COUNT(suffixed); i++) CHECK_OK(CHECK(!((GLenum(*)(void))eglGetProcAddress(suffixed[i]))()));
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK_FAILS(eglCreateContext(display, config, NULL,
                                 LIST(EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT, EGL_LOSE_CONTEXT_ON_RESET)),
                EGL_BAD_ATTRIBUTE, "STRATEGY");
}

TEST(NO_CONTEXT, robust_access_reads_zero_beyond_a_vertex_buffer) {
    start(EGL_OPENGL_API);
    EGLSurface surface = pbuffer(1, 1);
    EGLContext context = eglCreateContext(display, config, NULL, LIST(EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE));
    CHECK(eglMakeCurrent(display, surface, surface, context));
    new_buffer(GL_ARRAY_BUFFER, 12, (const float[]){1, 1, 1});
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glColorPointer(3, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_OK(glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, (const GLuint[]){0x7FFFFFF0}));
    uint8_t pixel[4];
    glReadnPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, sizeof pixel, pixel);
    CHECK_BYTES(pixel, "\0\0\0", 3);
}

TEST(NO_CONTEXT, a_no_error_context_still_explains_mistakes) {
    start(EGL_OPENGL_API);
    EGLContext context = new_current(NULL, LIST(EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE));
    CHECK_EQUAL(get_integer(GL_CONTEXT_FLAGS), GL_CONTEXT_FLAG_NO_ERROR_BIT);
    glLineWidth(-1);
    CHECK(glGetError() == GL_NO_ERROR && strstr(tepui_last_error(), "glLineWidth"));
    CHECK_FAILS(eglCreateContext(display, config, context, NULL), EGL_BAD_MATCH, "no-error");
    CHECK_FAILS(
        eglCreateContext(display, config, NULL, LIST(EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 1, EGL_CONTEXT_OPENGL_DEBUG, 1)),
        EGL_BAD_MATCH, "debug");
}

TEST(NO_CONTEXT, the_release_behaviour_is_reported) {
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    CHECK_EQUAL(get_integer(GL_CONTEXT_RELEASE_BEHAVIOR), GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH);
    new_current(NULL, LIST(EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR));
    CHECK_EQUAL(get_integer(GL_CONTEXT_RELEASE_BEHAVIOR), GL_NONE);
}

static void *wait_for_ever(void *sync) { return (void *)(intptr_t)eglClientWaitSyncKHR(display, sync, 0, EGL_FOREVER); }

TEST(NO_CONTEXT, a_reusable_sync_releases_its_waiters) {
    start(EGL_OPENGL_API);
    EGLSync sync = eglCreateSyncKHR(display, EGL_SYNC_REUSABLE_KHR, NULL);
    for (int round = 0; round < 2; round++) {
        pthread_t waiter;
        void *result = NULL;
        EGLint status = 0;
        CHECK(eglGetSyncAttribKHR(display, sync, EGL_SYNC_STATUS, &status) && status == EGL_UNSIGNALED);
        CHECK_EQUAL(eglClientWaitSyncKHR(display, sync, 0, 1000), EGL_TIMEOUT_EXPIRED);
        CHECK(!pthread_create(&waiter, NULL, wait_for_ever, sync) && eglSignalSyncKHR(display, sync, EGL_SIGNALED));
        CHECK(!pthread_join(waiter, &result) && result == (void *)EGL_CONDITION_SATISFIED);
        CHECK(eglSignalSyncKHR(display, sync, EGL_UNSIGNALED));
    }
    CHECK_FAILS(eglSignalSyncKHR(display, sync, EGL_NONE), EGL_BAD_ATTRIBUTE, "EGL_SIGNALED");
    pthread_t waiter;
    CHECK(!pthread_create(&waiter, NULL, wait_for_ever, sync));
    CHECK_EQUAL(eglClientWaitSyncKHR(display, sync, 0, 10000000), EGL_TIMEOUT_EXPIRED);
    CHECK(eglDestroySyncKHR(display, sync) && !pthread_join(waiter, NULL));
    new_current(NULL, NULL);
    CHECK_FAILS(eglSignalSyncKHR(display, eglCreateSync(display, EGL_SYNC_FENCE, NULL), EGL_SIGNALED), EGL_BAD_MATCH,
                "fence");
}

static float after_clearing_to(float value, GLenum format) {
    float read[4] = {0};
    glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE);
    glClearColor(value, value, value, 1);
    glClearDepth(value);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    CHECK_OK(glReadPixels(1, 1, 1, 1, format, GL_FLOAT, read));
    return read[0];
}

TEST(NO_CONTEXT, deep_configs_are_given_only_to_those_who_ask) {
    start(EGL_OPENGL_API);
#define PBUFFER_WITH(...) choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, __VA_ARGS__))
    CHECK_EQUAL(config_value(PBUFFER_WITH(EGL_RED_SIZE, 8), EGL_RED_SIZE), 8);
    config = PBUFFER_WITH(EGL_RED_SIZE, 9, EGL_DEPTH_SIZE, 25);
    draw_to_pbuffer();
    CHECK(get_integer(GL_RED_BITS) == 10 && get_integer(GL_DEPTH_BITS) == 32);
    CHECK_EQUAL(after_clearing_to(2 / 1023.f, GL_RGBA) * 1023 + 0.5f, 2);
    CHECK_EQUAL(after_clearing_to(0x1p-28f, GL_DEPTH_COMPONENT) * 0x1p32f + 0.5f, 16);
    config = PBUFFER_WITH(EGL_COLOR_COMPONENT_TYPE_EXT, EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT);
    draw_to_pbuffer();
    CHECK(after_clearing_to(-2.5f, GL_RGBA) == -2.5f);
}

TEST(NO_CONTEXT, a_pbuffer_has_one_colour_buffer_and_no_age) {
    start(EGL_OPENGL_API);
    draw_to_pbuffer();
    glReadBuffer(GL_FRONT);
    CHECK(get_integer(GL_DRAW_BUFFER) == GL_BACK && after_clearing_to(1, GL_RGBA) == 1);
    glDrawBuffer(GL_FRONT_AND_BACK);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_SRC_COLOR);
    glColor3f(0.2f, 0.2f, 0.2f);
    glRectf(-1, -1, 1, 1);
    uint8_t pixel[4];
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_EQUAL(pixel[0], 51);

    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    EGLint age = -1;
    CHECK(eglSwapBuffersWithDamageKHR(display, surface, NULL, 0));
    CHECK(eglQuerySurface(display, surface, EGL_BUFFER_AGE_EXT, &age) && age == 0);
    CHECK_FAILS(eglQuerySurface(display, pbuffer(1, 1), EGL_BUFFER_AGE_EXT, &age), EGL_BAD_SURFACE, "draw surface");
    CHECK_FAILS(eglSwapBuffersWithDamageKHR(display, surface, NULL, 1), EGL_BAD_PARAMETER, "rects is NULL");
}
