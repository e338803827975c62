/* Framebuffers: completeness, clears, blits, reads and copies. */
#include "support/textures.h"

#include <limits.h>

#define BYTES GL_RGBA, GL_UNSIGNED_BYTE
#define STATUS glCheckFramebufferStatus(GL_FRAMEBUFFER)

static GLuint color_texture(int width, int height, const void *pixels) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, BYTES, pixels);
    return texture;
}

static GLuint attach_renderbuffer(GLenum attachment, int samples, GLenum format, int size) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    if (samples)
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size, size);
    else
        glRenderbufferStorage(GL_RENDERBUFFER, format, size, size);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
    return renderbuffer;
}

TEST(ALL, a_pbuffer_clears_under_scissor_and_mask) {
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(10, 20, INT_MAX, 1);
    glColorMask(GL_FALSE, GL_TRUE, GL_TRUE, GL_FALSE);
    glClearColor(0, 1, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_EQUAL(read_pixel(9, 20), 0xFF0000FF);
    CHECK_EQUAL(read_pixel(63, 20), 0xFF00FFFF);
    CHECK_EQUAL(read_pixel(10, 21), 0xFF0000FF);
    CHECK_EQUAL(read_pixel(SURFACE_SIZE, 0), 0xDEADBEEF);
    CHECK_EQUAL(read_pixel(INT_MAX, INT_MIN), 0xDEADBEEF);
    CHECK_ERROR(glClear(1), GL_INVALID_VALUE, "0x1");
}

TEST(ALL, incomplete_framebuffers_say_why) {
    framebuffer_of(0, 0);
    CHECK_EQUAL(STATUS, GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, NULL);
    framebuffer_of(texture, 0);
    CHECK_ERROR(glClear(GL_COLOR_BUFFER_BIT), GL_INVALID_FRAMEBUFFER_OPERATION,
                "S3TC_DXT1_EXT at GL_COLOR_ATTACHMENT0");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, BYTES, NULL);
    CHECK_EQUAL(STATUS, GL_FRAMEBUFFER_COMPLETE);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, 0, GL_DEPTH_COMPONENT16, 8);
    CHECK_EQUAL(STATUS, current_api == ES2 ? GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS_EXT : GL_FRAMEBUFFER_COMPLETE);
    if (current_api == ES2) return;
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, 4, GL_DEPTH_COMPONENT16, 4);
    CHECK_EQUAL(STATUS, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
}

TEST(ALL, a_deleted_texture_leaves_only_the_bound_framebuffer) {
    GLuint texture = color_texture(1, 1, &(uint32_t){0x11223344});
    GLuint unbound = framebuffer_of(texture, 0);
    framebuffer_of(texture, 0);
    glDeleteTextures(1, &texture);
    CHECK_EQUAL(STATUS, GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    glBindFramebuffer(GL_FRAMEBUFFER, unbound);
    CHECK_EQUAL(read_pixel(0, 0), 0x11223344);
}

TEST(DESKTOP, depth_and_stencil_clear_apart_and_read_together) {
    uint32_t packed = 0;
    framebuffer_of(0, 0);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, 0, GL_DEPTH24_STENCIL8, 2);
    attach_renderbuffer(GL_STENCIL_ATTACHMENT, 0, GL_DEPTH24_STENCIL8, 2);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1, 0xFF);
    glStencilMask(0x0F);
    glDepthMask(GL_FALSE);
    glClearDepth(0);
    glClearStencil(0x35);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glReadPixels(1, 1, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
    CHECK_EQUAL(packed, 0xFFFFFFF5);
    CHECK_ERROR(read_pixel(0, 0), GL_INVALID_OPERATION, "read buffer");
}

TEST(DESKTOP | ES3, draw_buffers_select_attachments) {
    framebuffer_of(color_texture(1, 1, NULL), 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT1, 0, GL_RGBA32I, 1);
    CHECK_ERROR(glDrawBuffers(2, ((GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0})), GL_INVALID_OPERATION,
                "twice");
    glDrawBuffers(2, (GLenum[]){GL_NONE, GL_COLOR_ATTACHMENT1});
    GLint value[] = {-1, 2, INT_MIN, 4}, read[4];
    glClearBufferiv(GL_COLOR, 1, value);
    glClearBufferfv(GL_COLOR, 0, (float[]){1, 1, 1, 1});
    CHECK_EQUAL(read_pixel(0, 0), 0);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    CHECK_ERROR(read_pixel(0, 0), GL_INVALID_OPERATION, "GL_RGBA32I");
    CHECK_EQUAL(get_integer(GL_IMPLEMENTATION_COLOR_READ_TYPE), GL_INT);
    glReadPixels(0, 0, 1, 1, GL_RGBA_INTEGER, GL_INT, read);
    CHECK_BYTES(read, value, sizeof value);
}

TEST(DESKTOP, a_layered_clear_reaches_every_face) {
    uint8_t faces[6 * 4];
    GLuint cube = new_texture(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_SRGB8_ALPHA8, 1, 1, 0, BYTES, NULL);
    framebuffer_of(0, 0);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, cube, 0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glClearBufferfv(GL_COLOR, 0, (float[]){0.5f, 0.5f, 0.5f, 188 / 255.f});
    glGetTextureImage(cube, 0, BYTES, sizeof faces, faces);
    CHECK(all_bytes_are(faces, sizeof faces, 188));
}

TEST(DESKTOP | ES3, blits_mirror_scale_and_resolve) {
    framebuffer_of(color_texture(2, 1, (uint32_t[]){0xFF0000FF, 0xFF00FF00}), 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 2, 1, 64, 0, 0, 64, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    CHECK_OK(glBlitFramebuffer(INT_MIN, INT_MIN, INT_MIN + 1, INT_MAX, INT_MIN, 0, INT_MAX, 1, GL_COLOR_BUFFER_BIT,
                               GL_LINEAR));
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK(read_pixel(31, 5) == 0xFF00FF00 && read_pixel(32, 5) == 0xFF0000FF);

    framebuffer_of(0, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, 4, GL_RGBA8, 4);
    glClearBufferfv(GL_COLOR, 0, (float[]){0, 0, 1, 1});
    CHECK_ERROR(read_pixel(0, 0), GL_INVALID_OPERATION, "multisample");
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    CHECK_ERROR(glBlitFramebuffer(0, 0, 4, 4, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST), GL_INVALID_OPERATION, "");
    glBlitFramebuffer(2, 2, 4, 4, 2, 2, 4, 4, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK(read_pixel(2, 3) == 0xFFFF0000 && read_pixel(1, 3) == 0xFF00FF00);
}

TEST(DESKTOP, an_image_can_be_blitted_and_copied_onto_itself) {
    uint32_t read[4];
    framebuffer_of(color_texture(4, 1, (uint32_t[]){1, 2, 3, 4}), 0);
    glBlitFramebuffer(2, 0, 4, 1, 2, 0, 0, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, -1, 0, 2, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, BYTES, read);
    CHECK_BYTES(read, ((uint32_t[]){4, 3, 4, 4}), 16);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 0, 4, 1, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, BYTES, read);
    CHECK_BYTES(read, ((uint32_t[]){3, 4, 4, 0}), 16);
}

TEST(DESKTOP, the_framebuffer_copies_into_a_compressed_texture) {
    uint32_t read[16];
    glClearColor(0, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, DXT1, 5, 5, 4, 4, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, BYTES, read);
    CHECK(read[0] == 0xFFFFFF00 && read[15] == 0xFFFFFF00);
}

TEST(DESKTOP, signed_colours_are_read_unclamped_only_on_request) {
    int8_t read[4];
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8_SNORM, 1, 1, 0, GL_RGBA, GL_BYTE, (int8_t[]){-100, 100, 0, 127});
    framebuffer_of(texture, 0);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_BYTE, read);
    CHECK(read[0] == 0 && read[1] == 100);
    glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_BYTE, read);
    CHECK_EQUAL(read[0], -100);
}

TEST(ES, es_reads_and_copies_only_by_its_tables) {
    float floats[4];
    CHECK_ERROR(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, floats), GL_INVALID_OPERATION, "GL_UNSIGNED_BYTE");
    framebuffer_of(0, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, 0, GL_RGB565, 2);
    CHECK_EQUAL(get_integer(GL_IMPLEMENTATION_COLOR_READ_TYPE), GL_UNSIGNED_SHORT_5_6_5);
    CHECK_OK(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 0, 0, 2, 2, 0));
    CHECK_ERROR(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 2, 2, 0), GL_INVALID_OPERATION, "only drop");
}
