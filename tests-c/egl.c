/* EGL 1.5 with no display. */
#include "support/egl.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static EGLint surface_value(EGLSurface surface, EGLint name) {
    EGLint value = -1;
    CHECK(eglQuerySurface(display, surface, name, &value));
    return value;
}

static void *in_thread(void *(*body)(void *), void *argument) {
    pthread_t thread;
    void *result = NULL;
    CHECK(!pthread_create(&thread, NULL, body, argument) && !pthread_join(thread, &result));
    return result;
}

TEST(NO_CONTEXT, displays_must_be_real_and_initialized) {
    start(EGL_OPENGL_API);
    CHECK(strstr(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_EXT_platform_device"));
    CHECK(display == eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL));
    CHECK_FAILS(eglInitialize((EGLDisplay)0x1234, NULL, NULL), EGL_BAD_DISPLAY, "0x1234");
    CHECK_EQUAL(eglGetError(), EGL_SUCCESS);
    CHECK_FAILS(eglGetPlatformDisplay(EGL_PLATFORM_GBM_KHR, NULL, NULL), EGL_BAD_PARAMETER, "surfaceless");
    CHECK_FAILS(eglQueryString(display, EGL_WIDTH), EGL_BAD_PARAMETER, "EGL_WIDTH");
    CHECK_FAILS(eglCreateWindowSurface(display, config, 1, NULL), EGL_BAD_NATIVE_WINDOW, "pbuffer");
    CHECK_FAILS(eglCreatePixmapSurface(display, (EGLConfig)-1, 0, NULL), EGL_BAD_CONFIG, "not a config");
    CHECK(eglTerminate(display) && eglTerminate(display));
    CHECK_FAILS(eglQueryString(display, EGL_VENDOR), EGL_NOT_INITIALIZED, "eglInitialize");
    EGLint major = 0, minor = 0;
    CHECK(eglInitialize(display, &major, &minor) && major == 1 && minor == 5);
}

TEST(NO_CONTEXT, the_device_platform_starts_as_headless_clients_do) {
    PFNEGLQUERYDEVICESEXTPROC query_devices = (void *)eglGetProcAddress("eglQueryDevicesEXT");
    PFNEGLGETPLATFORMDISPLAYEXTPROC get_display = (void *)eglGetProcAddress("eglGetPlatformDisplayEXT");
    PFNEGLQUERYDISPLAYATTRIBEXTPROC query_display = (void *)eglGetProcAddress("eglQueryDisplayAttribEXT");
    EGLDeviceEXT devices[4];
    EGLint count = 0;
    CHECK(query_devices(0, NULL, &count) && count == 1);
    CHECK_FAILS(query_devices(0, devices, &count), EGL_BAD_PARAMETER, "max_devices is 0");
    CHECK(query_devices(4, devices, &count) && count == 1);
    display = get_display(EGL_PLATFORM_DEVICE_EXT, devices[0], NULL);
    EGLAttrib device = 0;
    CHECK(eglInitialize(display, NULL, NULL) && query_display(display, EGL_DEVICE_EXT, &device));
    CHECK(device == (EGLAttrib)devices[0]);
    config = choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_CONFORMANT, EGL_OPENGL_BIT, EGL_STENCIL_SIZE, 8));
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, eglCreateContext(display, config, NULL, NULL)));
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    CHECK(eglGetProcAddress("eglMakeCurrent") && eglGetProcAddress("glClear") && !eglGetProcAddress("eglNothing"));
    CHECK(eglReleaseThread() && eglTerminate(display));
}

TEST(NO_CONTEXT, configs_are_matched_and_sorted_by_table_3_4) {
    start(EGL_OPENGL_API);
    EGLConfig smallest = choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT));
    CHECK_EQUAL(config_value(smallest, EGL_BUFFER_SIZE), 16);
    CHECK_EQUAL(config_value(smallest, EGL_DEPTH_SIZE) + config_value(smallest, EGL_SAMPLES), 0);
    EGLConfig deeper = choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 1, EGL_DEPTH_SIZE, 1));
    CHECK_EQUAL(config_value(deeper, EGL_BUFFER_SIZE), 24);
    CHECK_EQUAL(config_value(deeper, EGL_DEPTH_SIZE), 16);
    CHECK(deeper == choose(LIST(EGL_DEPTH_SIZE, 99, EGL_CONFIG_ID, config_value(deeper, EGL_CONFIG_ID))));
    CHECK(choose(LIST(EGL_SURFACE_TYPE, EGL_DONT_CARE, EGL_NATIVE_VISUAL_TYPE, 4)));

    CHECK(!choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_SAMPLES, 16)));
    CHECK(strstr(tepui_last_error(), "EGL_SAMPLES is wanted as 16, and [0, 4] are on offer"));
    EGLint count;
    CHECK_FAILS(eglChooseConfig(display, LIST(EGL_WIDTH, 1), NULL, 0, &count), EGL_BAD_ATTRIBUTE, "EGL_WIDTH");
    CHECK_FAILS(eglChooseConfig(display, LIST(EGL_RED_SIZE, -2), NULL, 0, &count), EGL_BAD_ATTRIBUTE, "-2");
    CHECK_FAILS(eglGetConfigs(display, NULL, 0, NULL), EGL_BAD_PARAMETER, "num_config");
    CHECK_FAILS(eglGetConfigAttrib(display, (EGLConfig)999, EGL_RED_SIZE, &count), EGL_BAD_CONFIG, "0x3e7");
    EGLConfig three[3] = {0};
    CHECK(eglGetConfigs(display, three, 2, &count) && count == 2 && three[1] && !three[2]);
}

TEST(NO_CONTEXT, a_request_gets_the_right_kind_of_context) {
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    CHECK(version_has("3.3 (Compat"));
    new_current(NULL, LIST(EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1));
    CHECK(version_has("3.3 (Core"));
    new_current(NULL, LIST(EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 2, EGL_CONTEXT_OPENGL_DEBUG, 1));
    CHECK(version_has("3.3 (Core") && get_integer(GL_CONTEXT_FLAGS) == GL_CONTEXT_FLAG_DEBUG_BIT);
#define CREATE(...) eglCreateContext(display, config, NULL, LIST(__VA_ARGS__))
    CHECK_FAILS(CREATE(EGL_CONTEXT_MAJOR_VERSION, 4), EGL_BAD_MATCH, "4.0 is more than the 3.3");
    CHECK_FAILS(CREATE(EGL_CONTEXT_MINOR_VERSION, 6), EGL_BAD_MATCH, "no OpenGL 1.6");
    CHECK_FAILS(CREATE(EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 1), EGL_BAD_MATCH, "forward");
    CHECK_FAILS(CREATE(EGL_CONTEXT_FLAGS_KHR, 8), EGL_BAD_ATTRIBUTE, "0x8");
    CHECK_FAILS(CREATE(EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK, 3),
                EGL_BAD_MATCH, "profile mask");
    CHECK(eglBindAPI(EGL_OPENGL_ES_API));
    new_current(NULL, LIST(EGL_CONTEXT_CLIENT_VERSION, 2));
    CHECK(version_has("OpenGL ES 3.0"));
    setenv("TEPUI_GLES_VERSION", "2.0", 1);
    new_current(NULL, LIST(EGL_CONTEXT_CLIENT_VERSION, 2));
    unsetenv("TEPUI_GLES_VERSION");
    CHECK(version_has("OpenGL ES 2.0"));
    EGLint version = 0;
    CHECK(eglQueryContext(display, new_current(NULL, LIST(EGL_CONTEXT_CLIENT_VERSION, 3)), EGL_CONTEXT_CLIENT_VERSION,
                          &version));
    CHECK(version == 3 && version_has("OpenGL ES 3.0"));
    CHECK_ERROR(glGetIntegerv(GL_CONTEXT_FLAGS, &version), GL_INVALID_ENUM, "GL_CONTEXT_FLAGS");
    CHECK_FAILS(CREATE(EGL_CONTEXT_CLIENT_VERSION, 1), EGL_BAD_MATCH, "ask for 2.0");
    CHECK_FAILS(CREATE(EGL_CONTEXT_OPENGL_PROFILE_MASK, 1), EGL_BAD_ATTRIBUTE, "eglBindAPI");
    CHECK_FAILS(eglBindAPI(EGL_OPENVG_API), EGL_BAD_PARAMETER, "EGL_OPENVG_API");
}

TEST(NO_CONTEXT, pbuffers_have_their_size_and_attributes) {
    start(EGL_OPENGL_API);
    EGLSurface surface = pbuffer(30, 20);
    CHECK(surface_value(surface, EGL_WIDTH) == 30 && surface_value(surface, EGL_HEIGHT) == 20);
    CHECK_EQUAL(surface_value(surface, EGL_RENDER_BUFFER), EGL_BACK_BUFFER);
    CHECK(eglSurfaceAttrib(display, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
    CHECK_EQUAL(surface_value(surface, EGL_SWAP_BEHAVIOR), EGL_BUFFER_PRESERVED);
    CHECK_EQUAL(surface_value(eglCreatePbufferSurface(display, config, NULL), EGL_WIDTH), 0);
    CHECK_FAILS(pbuffer(-1, 1), EGL_BAD_PARAMETER, "EGL_WIDTH is -1");
    CHECK_FAILS(pbuffer(1 << 30, 1), EGL_BAD_ALLOC, "16384");
    EGLSurface largest =
        eglCreatePbufferSurface(display, config, LIST(EGL_WIDTH, 1 << 30, EGL_HEIGHT, 1, EGL_LARGEST_PBUFFER, 1));
    CHECK_EQUAL(surface_value(largest, EGL_WIDTH), 16384);
    CHECK_FAILS(eglSwapBuffers(display, surface), EGL_BAD_SURFACE, "eglMakeCurrent");

    EGLContext context = eglCreateContext(display, config, NULL, NULL);
    CHECK_FAILS(eglMakeCurrent(display, surface, EGL_NO_SURFACE, context), EGL_BAD_MATCH, "both");
    CHECK(eglMakeCurrent(display, surface, largest, context) && eglSwapBuffers(display, surface));
    CHECK(eglGetCurrentSurface(EGL_DRAW) == surface && eglGetCurrentSurface(EGL_READ) == largest);
    CHECK(eglMakeCurrent(display, largest, largest, context));
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    CHECK(viewport[2] == 30 && viewport[3] == 20);
    config = choose(LIST(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT));
    surface = pbuffer(1, 1);
    CHECK_FAILS(eglMakeCurrent(display, surface, surface, context), EGL_BAD_MATCH, "5/6/5/0");
}

TEST(NO_CONTEXT, objects_are_shared_only_within_a_group) {
    start(EGL_OPENGL_API);
    EGLContext first = new_current(NULL, NULL);
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    new_current(first, NULL);
    CHECK_FAILS(eglCreateContext(display, config, first,
                                 LIST(EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET)),
                EGL_BAD_MATCH, "reset");
    CHECK(eglBindAPI(EGL_OPENGL_ES_API));
    CHECK_FAILS(eglCreateContext(display, config, first, LIST(EGL_CONTEXT_CLIENT_VERSION, 2)), EGL_BAD_CONTEXT,
                "cannot share");
    CHECK(eglBindAPI(EGL_OPENGL_API));
    CHECK(eglDestroyContext(display, first) && glIsBuffer(buffer));
    CHECK_FAILS(eglCreateContext(display, config, first, NULL), EGL_BAD_CONTEXT, "destroyed");
    new_current(NULL, NULL);
    CHECK(!glIsBuffer(buffer));
}

TEST(NO_CONTEXT, a_current_context_outlives_its_handle) {
    start(EGL_OPENGL_API);
    EGLContext context = new_current(NULL, NULL);
    CHECK(eglTerminate(display) && eglGetCurrentContext() == context);
    CHECK(glIsBuffer(new_buffer(GL_ARRAY_BUFFER, 4, "abcd")));
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
    CHECK(!eglGetCurrentContext() && !eglGetCurrentDisplay() && eglInitialize(display, NULL, NULL));
    CHECK_FAILS(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context), EGL_BAD_CONTEXT, "destroyed");
}

static EGLSurface contested;

/* Returns the error, and ends with the context still current. */
static void *take(void *context) {
    CHECK(eglQueryAPI() == EGL_OPENGL_ES_API && !eglGetCurrentContext());
    eglMakeCurrent(display, contested, contested, context);
    return (void *)(intptr_t)eglGetError();
}

TEST(NO_CONTEXT, one_thread_at_a_time_has_a_context_or_surface) {
    start(EGL_OPENGL_API);
    EGLContext first = new_current(NULL, NULL), second = eglCreateContext(display, config, NULL, NULL);
    contested = pbuffer(1, 1);
    CHECK_EQUAL((intptr_t)in_thread(take, first), EGL_BAD_ACCESS);
    CHECK(eglMakeCurrent(display, contested, contested, first));
    CHECK_EQUAL((intptr_t)in_thread(take, second), EGL_BAD_ACCESS);
    CHECK(eglReleaseThread());
    CHECK_EQUAL((intptr_t)in_thread(take, second), EGL_SUCCESS);
    CHECK(eglMakeCurrent(display, contested, contested, second));
}

TEST(NO_CONTEXT, fences_are_signalled) {
    start(EGL_OPENGL_API);
    CHECK_FAILS(eglCreateSync(display, EGL_SYNC_FENCE, NULL), EGL_BAD_MATCH, "current");
    new_current(NULL, NULL);
    CHECK_FAILS(eglCreateSync(display, EGL_SYNC_CL_EVENT, NULL), EGL_BAD_PARAMETER, "EGL_SYNC_CL_EVENT");
    EGLSync sync = eglCreateSync(display, EGL_SYNC_FENCE, NULL);
    EGLAttrib status = 0;
    CHECK_EQUAL(eglClientWaitSync(display, sync, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK(eglGetSyncAttrib(display, sync, EGL_SYNC_STATUS, &status) && status == EGL_SIGNALED);
    CHECK_FAILS(eglWaitSync(display, sync, 1), EGL_BAD_PARAMETER, "flags");
    CHECK(eglWaitSync(display, sync, 0) && eglWaitClient() && eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    CHECK(eglDestroySync(display, sync));
    CHECK_FAILS(eglDestroySync(display, sync), EGL_BAD_PARAMETER, "not a sync");
}

static uint32_t first_texel(void) {
    uint32_t texels[4] = {0};
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return texels[0];
}

TEST(NO_CONTEXT, an_image_shares_texels_until_a_sibling_is_redefined) {
    void (*adopt)(GLenum, EGLImage) = (void *)eglGetProcAddress("glEGLImageTargetTexture2DOES");
    start(EGL_OPENGL_API);
    EGLContext source = new_current(NULL, NULL);
    EGLClientBuffer volume = (EGLClientBuffer)(uintptr_t)new_texture(GL_TEXTURE_3D);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){1, 2});
#define CREATE_IMAGE(target, slice)                                                                                    \
    eglCreateImage(display, source, target, volume, (EGLAttrib[]){EGL_GL_TEXTURE_ZOFFSET, slice, EGL_NONE})
    CHECK_FAILS(CREATE_IMAGE(EGL_GL_TEXTURE_2D, 0), EGL_BAD_PARAMETER, "GL_TEXTURE_2D");
    CHECK_FAILS(CREATE_IMAGE(EGL_GL_TEXTURE_3D, 2), EGL_BAD_PARAMETER, "1x1x2");
    EGLImage image = CREATE_IMAGE(EGL_GL_TEXTURE_3D, 1);
    CHECK_FAILS(CREATE_IMAGE(EGL_GL_TEXTURE_3D, 1), EGL_BAD_ACCESS, "already");
    CHECK(CREATE_IMAGE(EGL_GL_TEXTURE_3D, 0));

    EGLContext target = new_current(NULL, NULL);
    CHECK_OK(adopt(GL_TEXTURE_2D, image));
    CHECK(eglDestroyImage(display, image) && first_texel() == 2);
    CHECK_ERROR(adopt(GL_TEXTURE_2D, image), GL_INVALID_VALUE, "eglCreateImage");
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, source);
    glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){3});
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){4, 5});
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, target);
    CHECK_EQUAL(first_texel(), 3);
}

static EGLImage image_of_level(GLuint texture, int level) {
    return eglCreateImage(display, eglGetCurrentContext(), EGL_GL_TEXTURE_2D, (EGLClientBuffer)(uintptr_t)texture,
                          (EGLAttrib[]){EGL_GL_TEXTURE_LEVEL, level, EGL_NONE});
}

static void define_level(int level, int side, int border) {
    glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, side, side, border, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

TEST(NO_CONTEXT, an_image_comes_from_a_complete_texture_or_a_run_of_mipmaps) {
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    define_level(0, 0, 0);
    CHECK_FAILS(image_of_level(texture, 0), EGL_BAD_PARAMETER, "incomplete");
    define_level(1, 8, 0);
    define_level(2, 4, 0);
    CHECK(image_of_level(texture, 2));
    define_level(0, 5, 0);
    CHECK_FAILS(image_of_level(texture, 0), EGL_BAD_PARAMETER, "incomplete");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    CHECK(image_of_level(texture, 0));
    CHECK_FAILS(image_of_level(texture, 3), EGL_BAD_MATCH, "no level 3");
}

TEST(NO_CONTEXT, a_texture_gives_a_new_image_once_its_last_is_destroyed) {
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    define_level(0, 1, 0);
    EGLImage first = image_of_level(texture, 0);
    CHECK_FAILS(image_of_level(texture, 0), EGL_BAD_ACCESS, "already");
    CHECK(eglDestroyImage(display, first) && image_of_level(texture, 0));
}

TEST(NO_CONTEXT, a_new_level_parts_a_texture_from_its_image) {
    void (*adopt)(GLenum, EGLImage) = (void *)eglGetProcAddress("glEGLImageTargetTexture2DOES");
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    for (int generates = 0; generates < 2; generates++) {
        GLuint source = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){1, 2});
        EGLImage image = image_of_level(source, 0);
        GLuint target = new_texture(GL_TEXTURE_2D);
        CHECK_OK(adopt(GL_TEXTURE_2D, image));
        generates ? glGenerateMipmap(GL_TEXTURE_2D) : define_level(1, 1, 0);
        glBindTexture(GL_TEXTURE_2D, source);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint32_t[]){3});
        glBindTexture(GL_TEXTURE_2D, target);
        uint32_t texels[2];
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        CHECK(texels[0] == 1 && texels[1] == 2);
    }
}

TEST(NO_CONTEXT, only_a_texture_of_the_compatibility_profile_takes_a_border) {
    void (*to_texture)(GLenum, EGLImage) = (void *)eglGetProcAddress("glEGLImageTargetTexture2DOES");
    void (*to_renderbuffer)(GLenum, EGLImage) = (void *)eglGetProcAddress("glEGLImageTargetRenderbufferStorageOES");
    start(EGL_OPENGL_API);
    EGLContext context = new_current(NULL, NULL);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    define_level(0, 4, 1);
    EGLImage image = image_of_level(texture, 0);
    glBindRenderbufferEXT(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 0, 0);
    CHECK_FAILS(eglCreateImage(display, context, EGL_GL_RENDERBUFFER, (EGLClientBuffer)1, NULL), EGL_BAD_PARAMETER,
                "storage");
    CHECK_ERROR(to_renderbuffer(GL_RENDERBUFFER, image), GL_INVALID_OPERATION, "border");
    CHECK_OK(to_texture(GL_TEXTURE_2D, image));
    new_current(NULL, LIST(EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3));
    CHECK_ERROR(to_texture(GL_TEXTURE_2D, image), GL_INVALID_OPERATION, "border");
}

static _Atomic int stop_churning;

static void *churn(void *unused) {
    while (!stop_churning) eglDestroySurface(display, pbuffer(1, 1));
    return unused;
}

TEST(NO_CONTEXT, a_forked_child_uses_old_and_new_contexts) {
    start(EGL_OPENGL_API);
    new_current(NULL, NULL);
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    pthread_t busy;
    CHECK(!pthread_create(&busy, NULL, churn, NULL));
    for (int round = 0; round < 20; round++) {
        int status = -1;
        pid_t child = fork();
        if (child == 0) {
            alarm(60);
            int inherited = glIsBuffer(buffer);
            EGLSurface surface = pbuffer(4, 4);
            int fresh = eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL));
            _exit(!(inherited && fresh && !glIsBuffer(buffer)));
        }
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
    stop_churning = 1;
    pthread_join(busy, NULL);
}

TEST(NO_CONTEXT, tepui_h_makes_a_context_in_one_call) {
    CHECK(!tepui_create_context(7, 1, 1) && strstr(tepui_last_error(), "api is 7"));
    CHECK(!tepui_create_context(TEPUI_GL_CORE, 1 << 20, 1) && strstr(tepui_last_error(), "1048576x1"));
    TepuiContext *context = tepui_create_context(TEPUI_GLES3, 12, 7);
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    CHECK(context && version_has("OpenGL ES 3.0") && version_has(tepui_version()) && viewport[3] == 7);
    CHECK(!eglGetCurrentContext());
    tepui_destroy_context(context);
    CHECK(!glGetString(GL_VERSION));
    tepui_destroy_context(context);
    CHECK(strstr(tepui_last_error(), "was destroyed"));
}
