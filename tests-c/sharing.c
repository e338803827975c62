/* The lifetime of objects that contexts on different threads share (GL 4.6 chapter 5). */
#include "support/textures.h"

#include <EGL/egl.h>
#include <pthread.h>

static EGLContext sibling;
static GLuint name;

static void *run_in_sibling(void *body) {
    CHECK(eglMakeCurrent(eglGetDisplay(EGL_DEFAULT_DISPLAY), EGL_NO_SURFACE, EGL_NO_SURFACE, sibling));
    CHECK_OK(((void (*)(void))body)());
    return NULL;
}

/* Runs `body` on another thread, in a context that shares with the current one and is then destroyed. */
static void elsewhere(void (*body)(void)) {
    pthread_t thread;
    sibling = eglCreateContext(eglGetCurrentDisplay(), NULL, eglGetCurrentContext(), NULL);
    pthread_create(&thread, NULL, run_in_sibling, (void *)body);
    pthread_join(thread, NULL);
    eglDestroyContext(eglGetCurrentDisplay(), sibling);
}

static void create_texture(void) {
    name = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &(uint32_t){0x01020304});
}

static void delete_texture(void) { glDeleteTextures(1, &name); }

TEST(DESKTOP, a_texture_outlives_its_maker_and_while_bound_its_name) {
    uint32_t texel = 0;
    elsewhere(create_texture);
    glBindTexture(GL_TEXTURE_2D, name);
    framebuffer_of(name, 0);
    elsewhere(delete_texture);
    CHECK(!glIsTexture(name));
    CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), name);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
    CHECK_EQUAL(texel, 0x01020304);
    glBindTexture(GL_TEXTURE_2D, 0);
    CHECK_EQUAL(read_pixel(0, 0), 0x01020304);
}

static void delete_and_reuse_buffer_name(void) {
    glDeleteBuffers(1, &name);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glBufferData(GL_ARRAY_BUFFER, 3, "new", GL_STATIC_DRAW);
}

TEST(COMPAT, a_reused_name_is_a_new_object_once_it_is_bound_again) {
    char read[3];
    name = new_buffer(GL_ARRAY_BUFFER, 3, "old");
    elsewhere(delete_and_reuse_buffer_name);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 3, read);
    CHECK_BYTES(read, "old", 3);
    glBindBuffer(GL_ARRAY_BUFFER, name);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 3, read);
    CHECK_BYTES(read, "new", 3);
}

static GLsync fence;

static void look_for_objects(void) {
    CHECK(!glIsFramebuffer(name));
    CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
}

TEST(DESKTOP, fences_are_shared_but_framebuffers_and_default_textures_are_not) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    name = framebuffer_of(0, 0);
    fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    elsewhere(look_for_objects);
}
