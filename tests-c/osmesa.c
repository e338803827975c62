/* OSMesa: rendering into the caller's buffer. */
#include "support/harness.h"

#include <GL/osmesa.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <tepui.h>

static OSMesaContext start(GLenum format, void *buffer, GLenum type, int width, int height) {
    OSMesaContext context = OSMesaCreateContext(format, NULL);
    CHECK(OSMesaMakeCurrent(context, buffer, type, width, height) && OSMesaGetCurrentContext() == context);
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    glClearColor(1, 0.2f, 0, 0.6f);
    return context;
}

static void clear_first_pixel(void) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
}

TEST(NO_CONTEXT, each_format_and_type_has_its_bytes) {
    const struct {
        GLenum format, type;
        size_t size;
        const void *bytes;
    } cases[] = {
        {OSMESA_RGBA, GL_UNSIGNED_BYTE, 4, (uint8_t[]){255, 51, 0, 153}},
        {OSMESA_BGRA, GL_UNSIGNED_BYTE, 4, (uint8_t[]){0, 51, 255, 153}},
        {OSMESA_ARGB, GL_UNSIGNED_BYTE, 4, (uint8_t[]){153, 255, 51, 0}},
        {OSMESA_RGB, GL_UNSIGNED_BYTE, 3, (uint8_t[]){255, 51, 0}},
        {OSMESA_BGR, GL_UNSIGNED_BYTE, 3, (uint8_t[]){0, 51, 255}},
        {OSMESA_RGB_565, GL_UNSIGNED_SHORT_5_6_5, 2, (uint16_t[]){31 << 11 | 13 << 5}},
        {OSMESA_RGBA, GL_UNSIGNED_SHORT, 8, (uint16_t[]){65535, 13107, 0, 39321}},
        {OSMESA_RGBA, GL_FLOAT, 16, (float[]){1, 0.2f, 0, 0.6f}},
        {OSMESA_RGB, GL_FLOAT, 12, (float[]){1, 0.2f, 0}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint8_t buffer[17] = {0};
        buffer[cases[i].size] = 77;
        OSMesaContext context = start(cases[i].format, buffer, cases[i].type, 1, 1);
        clear_first_pixel();
        CHECK_BYTES(buffer, cases[i].bytes, cases[i].size);
        CHECK_EQUAL(buffer[cases[i].size], 77);
        OSMesaDestroyContext(context);
    }
}

TEST(NO_CONTEXT, rows_follow_the_pixel_store_and_keep_what_is_not_drawn) {
    uint32_t buffer[2][3] = {{1, 2, 3}, {4, 5, 6}};
    const uint32_t cleared = 0x990033FF;
    OSMesaContext context = start(OSMESA_RGBA, buffer, GL_UNSIGNED_BYTE, 2, 2);
    clear_first_pixel();
    CHECK_BYTES(buffer, ((uint32_t[]){cleared, 2, 3, 4, 5, 6}), sizeof buffer);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glFlush();
    CHECK_BYTES(buffer, ((uint32_t[]){3, 4, 3, cleared, 2, 6}), sizeof buffer);
    GLint value = -1;
    OSMesaGetIntegerv(OSMESA_ROW_LENGTH, &value);
    CHECK_EQUAL(value, 3);
    OSMesaDestroyContext(context);
}

TEST(NO_CONTEXT, a_core_context_gives_out_its_buffers) {
    const int attributes[] = {OSMESA_DEPTH_BITS,
                              32,
                              OSMESA_PROFILE,
                              OSMESA_CORE_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION,
                              3,
                              OSMESA_CONTEXT_MINOR_VERSION,
                              2,
                              0};
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    uint32_t buffer[6] = {0};
    CHECK(OSMesaMakeCurrent(context, buffer, GL_UNSIGNED_BYTE, 3, 2));
    CHECK_EQUAL(get_integer(GL_CONTEXT_PROFILE_MASK), GL_CONTEXT_CORE_PROFILE_BIT);
    glClearColor(1, 1, 1, 1);
    ((void (*)(GLbitfield))OSMesaGetProcAddress("glClear"))(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    GLint width, height, detail;
    void *memory;
    CHECK(OSMesaGetColorBuffer(context, &width, &height, &detail, &memory));
    CHECK(width == 3 && height == 2 && detail == OSMESA_RGBA && memory == buffer && buffer[5] == UINT32_MAX);
    CHECK(OSMesaGetDepthBuffer(context, &width, &height, &detail, &memory));
    CHECK(detail == 4 && ((uint32_t *)memory)[5] == 0xFFFFFF);
    OSMesaDestroyContext(context);
}

TEST(NO_CONTEXT, the_depth_pointer_follows_later_frames_and_outlives_a_resize) {
    uint32_t buffer[64] = {0}, *depth, *larger;
    GLint width, height, bytes;
    OSMesaContext context = start(OSMESA_RGBA, buffer, GL_UNSIGNED_BYTE, 1, 2);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    CHECK(OSMesaGetDepthBuffer(context, &width, &height, &bytes, (void **)&depth) && depth[0] == 0);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    glClearStencil(0x12);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glFinish();
    CHECK(depth[0] == 0x12FFFFFF && depth[1] == 0);
    CHECK(OSMesaMakeCurrent(context, buffer, GL_UNSIGNED_BYTE, 8, 8));
    glFinish();
    CHECK(OSMesaGetDepthBuffer(context, &width, &height, &bytes, (void **)&larger) && width == 8 && larger[63] == 0);
    CHECK_EQUAL(depth[0], 0x12FFFFFF);
    OSMesaDestroyContext(context);
}

TEST(NO_CONTEXT, the_back_buffer_names_the_only_one) {
    uint32_t pixel = 0, read = 0;
    OSMesaContext context = start(OSMESA_RGBA, &pixel, GL_UNSIGNED_BYTE, 1, 1);
    CHECK_OK(glDrawBuffer(GL_BACK); glReadBuffer(GL_BACK_LEFT));
    clear_first_pixel();
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &read);
    CHECK(pixel == 0x990033FF && read == pixel);
    OSMesaDestroyContext(context);
}

static int profile_given(int profile) {
    const int attributes[] = {
        OSMESA_PROFILE, profile, OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 1, 0};
    OSMesaContext context = OSMesaCreateContextAttribs(attributes, NULL);
    uint32_t pixel = 0;
    CHECK(OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1));
    int mask = get_integer(GL_CONTEXT_PROFILE_MASK);
    OSMesaDestroyContext(context);
    return mask;
}

TEST(NO_CONTEXT, the_profile_counts_below_3_2) {
    CHECK_EQUAL(profile_given(OSMESA_CORE_PROFILE), GL_CONTEXT_CORE_PROFILE_BIT);
    CHECK_EQUAL(profile_given(OSMESA_COMPAT_PROFILE), GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
}

TEST(NO_CONTEXT, the_buffer_may_be_freed_before_the_context) {
    void *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    OSMesaContext context = start(OSMESA_RGBA, page, GL_UNSIGNED_BYTE, 4, 4);
    glClear(GL_COLOR_BUFFER_BIT);
    mprotect(page, 4096, PROT_NONE);
    OSMesaDestroyContext(context);
    CHECK(!OSMesaGetCurrentContext());
    munmap(page, 4096);
}

TEST(NO_CONTEXT, mistakes_are_refused_and_explained) {
    uint32_t pixel;
    CHECK(!OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL) && strstr(tepui_last_error(), "OSMESA_RGBA"));
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_INT, 1, 1) && strstr(tepui_last_error(), "GL_UNSIGNED_BYTE"));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 0, 1) && strstr(tepui_last_error(), "0x1"));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1 << 30, 1) && strstr(tepui_last_error(), "16384"));
    OSMesaDestroyContext(context);
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1) && strstr(tepui_last_error(), "destroyed"));
}
