/* Sixteen threads upload, draw and delete in one share group. */
#include "support/workload.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <pthread.h>

enum { THREADS = 16, ROUNDS = 100, SIZE = 32, COMMON_NAME = 1 << 30 };

static EGLDisplay display;
static EGLContext first_context;
static GLuint program;
static GLuint newest_texture[THREADS];

static void upload_grey(uint8_t grey) {
    uint8_t texels[SIZE * SIZE * 4];
    memset(texels, grey, sizeof texels);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}

/* The red of the picture, which must have one colour: no draw may see half of another thread's upload. */
static uint8_t draw_and_read(void) {
    uint8_t pixels[SIZE * SIZE * 4];
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    CHECK_BYTES(pixels + 4, pixels, sizeof pixels - 4);
    return pixels[0];
}

static void *work(void *argument) {
    const intptr_t index = (intptr_t)argument;
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, first_context, NULL);
    CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context));
    GLuint framebuffer, target;
    begin_frame(GL_RGBA8, SIZE, &framebuffer, &target);
    glUseProgram(program);
    for (int round = 0; round < ROUNDS; round++) {
        /* A texture of its own, whose name a neighbour may delete at any moment. */
        const uint8_t grey = index * 16 + round;
        __atomic_store_n(&newest_texture[index], new_texture(GL_TEXTURE_2D), __ATOMIC_RELAXED);
        upload_grey(grey);
        GLuint doomed = __atomic_exchange_n(&newest_texture[(index + 1) % THREADS], 0, __ATOMIC_RELAXED);
        glDeleteTextures(1, &doomed);
        CHECK_EQUAL(draw_and_read(), grey);

        /* One that all threads redefine and delete. */
        const GLuint common = COMMON_NAME;
        glBindTexture(GL_TEXTURE_2D, common);
        upload_grey(grey);
        draw_and_read();
        if (round % 8 == 0) glDeleteTextures(1, &common);

        GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 1000, NULL);
        glDeleteBuffers(1, &buffer);
        if (round % 25 == 0) glDeleteProgram(link_textured());
    }
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
    /* The thread ends with its context current, which frees the context. */
    CHECK(eglDestroyContext(display, context));
    return NULL;
}

TEST(COMPAT, sixteen_threads_share_objects) {
    display = eglGetCurrentDisplay();
    first_context = eglGetCurrentContext();
    program = link_textured();
    pthread_t threads[THREADS];
    for (intptr_t i = 0; i < THREADS; i++) CHECK(!pthread_create(&threads[i], NULL, work, (void *)i));
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    /* A deleted program stays while any context uses it. */
    glDeleteProgram(program);
    CHECK(!glIsProgram(program));
}
