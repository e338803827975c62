/* The formats by their OpenGL and Vulkan numbers, and the sizes that follow from them. */
#include <GL/gl.h>
#include <GL/glext.h>
#include <stdio.h>

#include "picture.h"

static const struct {
    const char *name;
    int block_bytes;
    uint32_t gl[2], vulkan[2]; /* linear, then sRGB */
} FOUR_BY_FOUR[] = {
    {"BC1", 8, {0x83F0, 0x8C4C}, {131, 132}},
    {"BC1 with alpha", 8, {0x83F1, 0x8C4D}, {133, 134}},
    {"BC2", 16, {0x83F2, 0x8C4E}, {135, 136}},
    {"BC3", 16, {0x83F3, 0x8C4F}, {137, 138}},
    {"BC4", 8, {0x8DBB}, {139}},
    {"signed BC4", 8, {0x8DBC}, {140}},
    {"BC5", 16, {0x8DBD}, {141}},
    {"signed BC5", 16, {0x8DBE}, {142}},
    {"BC6H", 16, {0x8E8F}, {143}},
    {"signed BC6H", 16, {0x8E8E}, {144}},
    {"BC7", 16, {0x8E8C, 0x8E8D}, {145, 146}},
    {"ETC2", 8, {0x9274, 0x9275}, {147, 148}},
    {"ETC2 punch-through", 8, {0x9276, 0x9277}, {149, 150}},
    {"ETC2 with alpha", 16, {0x9278, 0x9279}, {151, 152}},
    {"EAC R11", 8, {0x9270}, {153}},
    {"signed EAC R11", 8, {0x9271}, {154}},
    {"EAC RG11", 16, {0x9272}, {155}},
    {"signed EAC RG11", 16, {0x9273}, {156}},
};
static const size_t FOUR_BY_FOUR_COUNT = sizeof FOUR_BY_FOUR / sizeof *FOUR_BY_FOUR;

static const struct {
    const char *name;
    int texel_bytes;
    uint32_t format, type;
    uint32_t gl[2], vulkan[2];
} UNCOMPRESSED[] = {
    {"R8", 1, GL_RED, GL_UNSIGNED_BYTE, {GL_R8}, {9}},
    {"RG8", 2, GL_RG, GL_UNSIGNED_BYTE, {GL_RG8}, {16}},
    {"RGB8", 3, GL_RGB, GL_UNSIGNED_BYTE, {GL_RGB8, GL_SRGB8}, {23, 29}},
    {"BGR8", 3, GL_BGR, GL_UNSIGNED_BYTE, {GL_RGB8, GL_SRGB8}, {30, 36}},
    {"RGBA8", 4, GL_RGBA, GL_UNSIGNED_BYTE, {GL_RGBA8, GL_SRGB8_ALPHA8}, {37, 43}},
    {"BGRA8", 4, GL_BGRA, GL_UNSIGNED_BYTE, {GL_RGBA8, GL_SRGB8_ALPHA8}, {44, 50}},
    {"R16", 2, GL_RED, GL_UNSIGNED_SHORT, {GL_R16}, {70}},
    {"RG16", 4, GL_RG, GL_UNSIGNED_SHORT, {GL_RG16}, {77}},
    {"RGB16", 6, GL_RGB, GL_UNSIGNED_SHORT, {GL_RGB16}, {84}},
    {"RGBA16", 8, GL_RGBA, GL_UNSIGNED_SHORT, {GL_RGBA16}, {91}},
    {"R16F", 2, GL_RED, GL_HALF_FLOAT, {GL_R16F}, {76}},
    {"RG16F", 4, GL_RG, GL_HALF_FLOAT, {GL_RG16F}, {83}},
    {"RGB16F", 6, GL_RGB, GL_HALF_FLOAT, {GL_RGB16F}, {90}},
    {"RGBA16F", 8, GL_RGBA, GL_HALF_FLOAT, {GL_RGBA16F}, {97}},
    {"R32F", 4, GL_RED, GL_FLOAT, {GL_R32F}, {100}},
    {"RG32F", 8, GL_RG, GL_FLOAT, {GL_RG32F}, {103}},
    {"RGB32F", 12, GL_RGB, GL_FLOAT, {GL_RGB32F}, {106}},
    {"RGBA32F", 16, GL_RGBA, GL_FLOAT, {GL_RGBA32F}, {109}},
    {"RGBA4", 2, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, {GL_RGBA4}, {2}},
    {"RGB565", 2, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, {GL_RGB565}, {4}},
    {"RGB5_A1", 2, GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, {GL_RGB5_A1}, {6}},
    {"RGB10_A2", 4, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, {GL_RGB10_A2}, {64}},
    {"R11F_G11F_B10F", 4, GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, {GL_R11F_G11F_B10F}, {122}},
    {"RGB9_E5", 4, GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV, {GL_RGB9_E5}, {123}},
};
static const size_t UNCOMPRESSED_COUNT = sizeof UNCOMPRESSED / sizeof *UNCOMPRESSED;

/* ASTC is numbered in this order. In OpenGL, the solid footprints start at the next multiple of 16. */
static const int ASTC_FOOTPRINTS[32][3] = {
    {4, 4, 1},  {5, 4, 1},  {5, 5, 1},  {6, 5, 1},   {6, 6, 1},   {8, 5, 1},   {8, 6, 1},        {8, 8, 1},
    {10, 5, 1}, {10, 6, 1}, {10, 8, 1}, {10, 10, 1}, {12, 10, 1}, {12, 12, 1}, [16] = {3, 3, 3}, {4, 3, 3},
    {4, 4, 3},  {4, 4, 4},  {5, 4, 4},  {5, 5, 4},   {5, 5, 5},   {6, 5, 5},   {6, 6, 5},        {6, 6, 6},
};

enum {
    GL_ETC1 = 0x8D64,
    GL_ETC2 = 0x9274,
    GL_ASTC = 0x93B0,
    GL_ASTC_SRGB = 0x93D0,
    VULKAN_ASTC = 157, /* linear and sRGB alternate */
    VULKAN_ASTC_HDR = 1000066000,
    FLAT_FOOTPRINTS = 14,
};

Format format_from_gl(uint32_t internal_format) {
    /* Desktop OpenGL has no ETC1, but ETC2 reads its blocks. */
    Format format = {.gl_format = internal_format == GL_ETC1 ? GL_ETC2 : internal_format, .block = {4, 4, 1}};
    for (size_t row = 0; row < FOUR_BY_FOUR_COUNT; row++) {
        format.srgb = format.gl_format == FOUR_BY_FOUR[row].gl[1];
        if (format.srgb || format.gl_format == FOUR_BY_FOUR[row].gl[0]) {
            format.block_bytes = FOUR_BY_FOUR[row].block_bytes;
            snprintf(format.name, sizeof format.name, "%s", FOUR_BY_FOUR[row].name);
            return format;
        }
    }
    const int *block = ASTC_FOOTPRINTS[(internal_format - GL_ASTC) % 32];
    if (internal_format - GL_ASTC >= 64 || block[0] == 0) return (Format){0};
    format = (Format){internal_format, "", {block[0], block[1], block[2]}, 16, .srgb = internal_format >= GL_ASTC_SRGB};
    int length = snprintf(format.name, sizeof format.name, "ASTC %dx%d", block[0], block[1]);
    if (block[2] > 1) snprintf(format.name + length, sizeof format.name - length, "x%d", block[2]);
    return format;
}

static Format uncompressed(size_t row, bool srgb) {
    Format format = {UNCOMPRESSED[row].gl[srgb], "", {1, 1, 1}, UNCOMPRESSED[row].texel_bytes, .srgb = srgb};
    format.pixel_format = UNCOMPRESSED[row].format;
    format.pixel_type = UNCOMPRESSED[row].type;
    snprintf(format.name, sizeof format.name, "%s", UNCOMPRESSED[row].name);
    return format;
}

Format format_from_pixels(uint32_t pixel_format, uint32_t pixel_type, uint32_t internal_format) {
    bool srgb = internal_format >= GL_SRGB && internal_format <= GL_SRGB8_ALPHA8;
    for (size_t row = 0; row < UNCOMPRESSED_COUNT; row++)
        if (UNCOMPRESSED[row].format == pixel_format && UNCOMPRESSED[row].type == pixel_type)
            return uncompressed(row, srgb);
    return (Format){0};
}

Format format_from_vulkan(uint32_t vk_format) {
    for (size_t row = 0; row < UNCOMPRESSED_COUNT; row++)
        for (int srgb = 0; srgb < 2; srgb++)
            if (vk_format == UNCOMPRESSED[row].vulkan[srgb]) return uncompressed(row, srgb);
    for (size_t row = 0; row < FOUR_BY_FOUR_COUNT; row++)
        for (int srgb = 0; srgb < 2; srgb++)
            if (vk_format == FOUR_BY_FOUR[row].vulkan[srgb]) return format_from_gl(FOUR_BY_FOUR[row].gl[srgb]);
    uint32_t astc = vk_format - VULKAN_ASTC, astc_hdr = vk_format - VULKAN_ASTC_HDR;
    if (astc < 2 * FLAT_FOOTPRINTS) return format_from_gl((astc % 2 ? GL_ASTC_SRGB : GL_ASTC) + astc / 2);
    return astc_hdr < FLAT_FOOTPRINTS ? format_from_gl(GL_ASTC + astc_hdr) : (Format){0};
}

int level_size(const Picture *picture, int level, int axis) {
    int size = axis == 2 && !picture->volume ? picture->size[axis] : picture->size[axis] >> level;
    return size > 0 ? size : 1;
}

int level_blocks(const Picture *picture, int level, int axis) {
    return (level_size(picture, level, axis) - 1) / picture->format.block[axis] + 1;
}

uint64_t level_bytes(const Picture *picture, int level) {
    uint64_t bytes = (uint64_t)picture->format.block_bytes;
    for (int axis = 0; axis < 3; axis++) bytes *= (uint64_t)level_blocks(picture, level, axis);
    return bytes;
}
