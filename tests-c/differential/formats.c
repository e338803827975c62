#include "formats.h"
#include "random.h"

#include <stddef.h>

#define EXACT(internal, apis, kind, bits, format, type)                                                                \
    {                                                                                                                  \
        GL_##internal, apis, kind, bits, GL_##format, GL_##type, true, 0, { 1, 1 }                                     \
    }
/* Drivers may choose how precisely to store these. */
#define LOOSE(internal, apis, bits, format, type)                                                                      \
    {                                                                                                                  \
        GL_##internal, apis, UNORM, bits, GL_##format, GL_##type, false, 0, { 1, 1 }                                   \
    }
#define BLOCKS(internal, kind, bits, format, type, bytes, width, height)                                               \
    {                                                                                                                  \
        GL_COMPRESSED_##internal, ALL, kind, bits, GL_##format, GL_##type, false, bytes, { width, height }             \
    }
#define FAMILY(size, apis, kind, bits, suffix, type)                                                                   \
    EXACT(R##size, apis, kind, bits, RED##suffix, type), EXACT(RG##size, apis, kind, bits, RG##suffix, type),          \
        EXACT(RGB##size, apis, kind, bits, RGB##suffix, type), EXACT(RGBA##size, apis, kind, bits, RGBA##suffix, type)

static const struct format FORMATS[] = {
    FAMILY(8, ALL, UNORM, 8, , UNSIGNED_BYTE),
    FAMILY(8_SNORM, ALL, SNORM, 6, , BYTE),
    FAMILY(16, DESKTOP, UNORM, 16, , UNSIGNED_SHORT),
    FAMILY(16_SNORM, DESKTOP, SNORM, 14, , SHORT),
    FAMILY(16F, ALL, FLOAT, 10, , HALF_FLOAT),
    FAMILY(32F, ALL, FLOAT, 22, , FLOAT),
    FAMILY(8I, ALL, INT, 8, _INTEGER, BYTE),
    FAMILY(8UI, ALL, UINT, 8, _INTEGER, UNSIGNED_BYTE),
    FAMILY(16I, ALL, INT, 16, _INTEGER, SHORT),
    FAMILY(16UI, ALL, UINT, 16, _INTEGER, UNSIGNED_SHORT),
    FAMILY(32I, ALL, INT, 32, _INTEGER, INT),
    FAMILY(32UI, ALL, UINT, 32, _INTEGER, UNSIGNED_INT),
    EXACT(SRGB8, ALL, UNORM, 8, RGB, UNSIGNED_BYTE),
    EXACT(SRGB8_ALPHA8, ALL, UNORM, 8, RGBA, UNSIGNED_BYTE),
    EXACT(RGB10_A2, ALL, UNORM, 2, RGBA, UNSIGNED_INT_2_10_10_10_REV),
    EXACT(RGB10_A2UI, ALL, UINT, 2, RGBA_INTEGER, UNSIGNED_INT_2_10_10_10_REV),
    EXACT(R11F_G11F_B10F, ALL, FLOAT, 5, RGB, UNSIGNED_INT_10F_11F_11F_REV),
    EXACT(RGB9_E5, ALL, FLOAT, 7, RGB, UNSIGNED_INT_5_9_9_9_REV),
    EXACT(DEPTH_COMPONENT16, ALL, DEPTH, 16, DEPTH_COMPONENT, UNSIGNED_SHORT),
    EXACT(DEPTH_COMPONENT32F, ALL, DEPTH, 22, DEPTH_COMPONENT, FLOAT),
    EXACT(DEPTH24_STENCIL8, ALL, DEPTH_STENCIL, 22, DEPTH_STENCIL, UNSIGNED_INT_24_8),
    EXACT(DEPTH32F_STENCIL8, ALL, DEPTH_STENCIL, 22, DEPTH_STENCIL, FLOAT_32_UNSIGNED_INT_24_8_REV),
    {GL_DEPTH_COMPONENT24, ALL, DEPTH, 22, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, false, 0, {1, 1}},
    EXACT(ALPHA8, COMPAT, UNORM, 8, ALPHA, UNSIGNED_BYTE),
    EXACT(LUMINANCE8, COMPAT, UNORM, 8, LUMINANCE, UNSIGNED_BYTE),
    EXACT(LUMINANCE16_ALPHA16, COMPAT, UNORM, 16, LUMINANCE_ALPHA, UNSIGNED_SHORT),
    EXACT(INTENSITY8, COMPAT, UNORM, 8, RED, UNSIGNED_BYTE),
    LOOSE(LUMINANCE4_ALPHA4, COMPAT, 4, LUMINANCE_ALPHA, UNSIGNED_BYTE),
    LOOSE(RGB565, ALL, 5, RGB, UNSIGNED_SHORT_5_6_5),
    LOOSE(RGBA4, ALL, 4, RGBA, UNSIGNED_SHORT_4_4_4_4),
    LOOSE(RGB5_A1, ALL, 1, RGBA, UNSIGNED_SHORT_5_5_5_1),
    LOOSE(R3_G3_B2, DESKTOP, 2, RGB, UNSIGNED_BYTE_3_3_2),
    LOOSE(RGB10, DESKTOP, 8, RGB, UNSIGNED_SHORT),
    LOOSE(RGBA12, DESKTOP, 8, RGBA, UNSIGNED_SHORT),
    BLOCKS(RGB_S3TC_DXT1_EXT, UNORM, 7, RGB, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(RGBA_S3TC_DXT1_EXT, UNORM, 7, RGBA, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(RGBA_S3TC_DXT3_EXT, UNORM, 7, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(RGBA_S3TC_DXT5_EXT, UNORM, 7, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(SRGB_ALPHA_S3TC_DXT5_EXT, UNORM, 7, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(RED_RGTC1, UNORM, 7, RED, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(SIGNED_RED_RGTC1, SNORM, 6, RED, BYTE, 8, 4, 4),
    BLOCKS(RG_RGTC2, UNORM, 7, RG, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(SIGNED_RG_RGTC2, SNORM, 6, RG, BYTE, 16, 4, 4),
    BLOCKS(RGBA_BPTC_UNORM, UNORM, 22, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(SRGB_ALPHA_BPTC_UNORM, UNORM, 22, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(RGB_BPTC_SIGNED_FLOAT, FLOAT, 10, RGB, FLOAT, 16, 4, 4),
    BLOCKS(RGB_BPTC_UNSIGNED_FLOAT, FLOAT, 10, RGB, FLOAT, 16, 4, 4),
    BLOCKS(RGB8_ETC2, UNORM, 0, RGBA, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(RGB8_PUNCHTHROUGH_ALPHA1_ETC2, UNORM, 0, RGBA, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(RGBA8_ETC2_EAC, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(SRGB8_ALPHA8_ETC2_EAC, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(R11_EAC, UNORM, 0, RGBA, UNSIGNED_BYTE, 8, 4, 4),
    BLOCKS(SIGNED_R11_EAC, SNORM, 0, RGBA, BYTE, 8, 4, 4),
    BLOCKS(RG11_EAC, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(SIGNED_RG11_EAC, SNORM, 0, RGBA, BYTE, 16, 4, 4),
    BLOCKS(RGBA_ASTC_4x4_KHR, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 4, 4),
    BLOCKS(RGBA_ASTC_10x6_KHR, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 10, 6),
    BLOCKS(SRGB8_ALPHA8_ASTC_5x4_KHR, UNORM, 0, RGBA, UNSIGNED_BYTE, 16, 5, 4),
};

static const struct type TYPES[] = {
    {GL_UNSIGNED_BYTE, 1, UNORM, {0}},
    {GL_BYTE, 1, SNORM, {0}},
    {GL_UNSIGNED_SHORT, 2, UNORM, {0}},
    {GL_SHORT, 2, SNORM, {0}},
    {GL_UNSIGNED_INT, 4, UNORM, {0}},
    {GL_INT, 4, SNORM, {0}},
    {GL_HALF_FLOAT, 2, FLOAT, {0}},
    {GL_FLOAT, 4, FLOAT, {0}},
    {GL_UNSIGNED_BYTE_3_3_2, 1, UNORM, {2, 3, 3}},
    {GL_UNSIGNED_BYTE_2_3_3_REV, 1, UNORM, {3, 3, 2}},
    {GL_UNSIGNED_SHORT_5_6_5, 2, UNORM, {5, 6, 5}},
    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, UNORM, {5, 6, 5}},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, UNORM, {4, 4, 4, 4}},
    {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, UNORM, {4, 4, 4, 4}},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, UNORM, {1, 5, 5, 5}},
    {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, UNORM, {5, 5, 5, 1}},
    {GL_UNSIGNED_INT_8_8_8_8, 4, UNORM, {8, 8, 8, 8}},
    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, UNORM, {8, 8, 8, 8}},
    {GL_UNSIGNED_INT_10_10_10_2, 4, UNORM, {2, 10, 10, 10}},
    {GL_UNSIGNED_INT_2_10_10_10_REV, 4, UNORM, {10, 10, 10, 2}},
    {GL_UNSIGNED_INT_10F_11F_11F_REV, 4, FLOAT, {11, 11, 10}},
    {GL_UNSIGNED_INT_5_9_9_9_REV, 4, FLOAT, {9, 9, 9}},
    {GL_UNSIGNED_INT_24_8, 4, DEPTH_STENCIL, {8, 24}},
    {GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, DEPTH_STENCIL, {32, 8}},
};

static const struct layout {
    GLenum format, integer_format;
    int components;
    enum api apis;
} LAYOUTS[] = {
    {GL_RED, GL_RED_INTEGER, 1, DESKTOP},
    {GL_GREEN, GL_GREEN_INTEGER, 1, DESKTOP},
    {GL_BLUE, GL_BLUE_INTEGER, 1, DESKTOP},
    {GL_ALPHA, GL_ALPHA_INTEGER, 1, COMPAT},
    {GL_RG, GL_RG_INTEGER, 2, DESKTOP},
    {GL_RGB, GL_RGB_INTEGER, 3, DESKTOP},
    {GL_BGR, GL_BGR_INTEGER, 3, DESKTOP},
    {GL_RGBA, GL_RGBA_INTEGER, 4, DESKTOP},
    {GL_BGRA, GL_BGRA_INTEGER, 4, DESKTOP},
    {GL_LUMINANCE, GL_RED_INTEGER, 1, COMPAT},
    {GL_LUMINANCE_ALPHA, GL_RG_INTEGER, 2, COMPAT},
};

const struct format *random_format(void) {
    for (;;) {
        const struct format *format = &PICK(FORMATS);
        if (format->apis & current_api) return format;
    }
}

const struct type *find_type(GLenum name) {
    for (size_t i = 0; i < COUNT(TYPES); i++)
        if (TYPES[i].name == name) return &TYPES[i];
    return NULL;
}

void random_pair(const struct format *internal, GLenum *format, GLenum *type) {
    if (internal->kind == DEPTH_STENCIL) {
        *format = GL_DEPTH_STENCIL;
        *type = ONE_OF(GL_UNSIGNED_INT_24_8, GL_FLOAT_32_UNSIGNED_INT_24_8_REV);
        return;
    }
    for (;;) {
        const struct layout *layout = &PICK(LAYOUTS);
        const struct type *chosen = &PICK(TYPES);
        int packed = !chosen->fields[0] ? 0 : chosen->fields[3] ? 4 : 3;
        if (!(layout->apis & current_api) || chosen->kind == DEPTH_STENCIL) continue;
        if (packed && (is_depth(internal) || packed != layout->components || layout->format == GL_BGR)) continue;
        if (is_integer(internal) && chosen->kind == FLOAT) continue;
        *format = is_depth(internal)     ? GL_DEPTH_COMPONENT
                  : is_integer(internal) ? layout->integer_format
                                         : layout->format;
        *type = chosen->name;
        return;
    }
}

int pixel_bytes(GLenum format, GLenum type) {
    const struct type *found = find_type(type);
    for (size_t i = 0; i < COUNT(LAYOUTS) && !found->fields[0]; i++)
        if (LAYOUTS[i].format == format || LAYOUTS[i].integer_format == format)
            return LAYOUTS[i].components * found->bytes;
    return found->bytes;
}
