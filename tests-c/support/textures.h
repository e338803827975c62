/* Helpers for tests of textures. */
#pragma once

#include "harness.h"

#define DXT1 GL_COMPRESSED_RGB_S3TC_DXT1_EXT
#define DXT5 GL_COMPRESSED_RGBA_S3TC_DXT5_EXT
#define BC7 GL_COMPRESSED_RGBA_BPTC_UNORM
#define ETC2 GL_COMPRESSED_RGB8_ETC2
#define ASTC(footprint) GL_COMPRESSED_RGBA_ASTC_##footprint##_KHR

/* Names that only the ES headers have. */
enum { ETC1_RGB8 = 0x8D64, HALF_FLOAT_OES = 0x8D61, ASTC_4x4x4 = 0x93C3 };

/* An offset into a pixel buffer. */
#define AT(offset) ((void *)(uintptr_t)(offset))

static inline GLint level_parameter(GLenum target, GLint level, GLenum pname) {
    GLint value = -1;
    glGetTexLevelParameteriv(target, level, pname, &value);
    return value;
}

static inline GLint texture_parameter(GLenum target, GLenum pname) {
    GLint values[4] = {-1};
    glGetTexParameteriv(target, pname, values);
    return values[0];
}

/* A new framebuffer, bound, with a level of a 2D texture as its colour buffer. */
static inline GLuint framebuffer_of(GLuint texture, GLint level) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, level);
    return framebuffer;
}

/* A pixel of the read buffer as 0xAABBGGRR. */
static inline uint32_t read_pixel(int x, int y) {
    uint32_t pixel = 0xDEADBEEF;
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel;
}

static inline int all_bytes_are(const void *memory, size_t size, uint8_t value) {
    while (size && ((const uint8_t *)memory)[size - 1] == value) size--;
    return size == 0;
}
