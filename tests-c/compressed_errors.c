/* The errors of glCompressedTexImage and glCompressedTexSubImage, and that each leaves the image as it was. */
#include "support/textures.h"

#include <limits.h>

static uint8_t data[8192];

#define IMAGE_2D(...) glCompressedTexImage2D(GL_TEXTURE_2D, __VA_ARGS__)
#define SUB_2D(...) glCompressedTexSubImage2D(GL_TEXTURE_2D, __VA_ARGS__)
#define IMAGE_ARRAY(...) glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, __VA_ARGS__)
#define SUB_ARRAY(...) glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, __VA_ARGS__)

TEST(ALL, generic_and_unknown_formats) {
    static const GLenum generic[] = {GL_COMPRESSED_RED,      GL_COMPRESSED_RG,        GL_COMPRESSED_RGB,
                                     GL_COMPRESSED_RGBA,     GL_COMPRESSED_SRGB,      GL_COMPRESSED_SRGB_ALPHA,
                                     GL_COMPRESSED_ALPHA,    GL_COMPRESSED_LUMINANCE, GL_COMPRESSED_LUMINANCE_ALPHA,
                                     GL_COMPRESSED_INTENSITY};
    IMAGE_2D(0, DXT5, 4, 4, 0, 16, data);
    for (size_t i = 0; i < COUNT(generic); i++) {
        CHECK_ERROR(IMAGE_2D(0, generic[i], 4, 4, 0, 16, data), GL_INVALID_ENUM, "generic");
        CHECK_ERROR(SUB_2D(0, 0, 0, 4, 4, generic[i], 16, data), GL_INVALID_ENUM, "generic");
        CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, generic[i], 4, 4, 1, 0, 16, data), GL_INVALID_ENUM,
                    "generic");
        CHECK_ERROR(glCompressedTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, 4, 4, 1, generic[i], 16, data),
                    GL_INVALID_ENUM, "generic");
    }
    CHECK_ERROR(IMAGE_2D(0, GL_RGBA8, 4, 4, 0, 64, data), GL_INVALID_ENUM, "GL_RGBA8, which is no compressed format");
    CHECK_ERROR(SUB_2D(0, 0, 0, 4, 4, 0x1234, 16, data), GL_INVALID_ENUM, "0x1234");
}

TEST(DESKTOP | ES3, image_size_must_be_exact) {
    CHECK_ERROR(IMAGE_ARRAY(0, ASTC(6x6), 60, 60, 2, 0, 4000, data), GL_INVALID_VALUE,
                "glCompressedTexImage3D: GL_INVALID_VALUE: imageSize is 4000, but 60x60x2 of "
                "GL_COMPRESSED_RGBA_ASTC_6x6_KHR is 10x10x2 blocks of 16 bytes = 3200");
    CHECK_ERROR(IMAGE_ARRAY(0, ASTC(6x6), 60, 60, 2, 0, -1, data), GL_INVALID_VALUE, "imageSize is -1");
    CHECK_OK(IMAGE_ARRAY(0, ASTC(6x6), 60, 60, 2, 0, 3200, data));
    CHECK_ERROR(SUB_ARRAY(0, 0, 0, 0, 12, 6, 1, ASTC(6x6), 16, data), GL_INVALID_VALUE, "= 32");
    CHECK_ERROR(IMAGE_2D(0, DXT1, 8, 8, 0, 33, data), GL_INVALID_VALUE, "= 32");
    IMAGE_2D(0, DXT1, 8, 8, 0, 32, data);
    CHECK_ERROR(SUB_2D(0, 0, 0, 8, 4, DXT1, 32, data), GL_INVALID_VALUE, "= 16");
}

TEST(ALL, levels_sizes_and_borders) {
    CHECK_ERROR(IMAGE_2D(-1, DXT1, 4, 4, 0, 8, data), GL_INVALID_VALUE, "level is -1");
    CHECK_ERROR(IMAGE_2D(15, DXT1, 1, 1, 0, 8, data), GL_INVALID_VALUE, "0 to 14");
    CHECK_ERROR(IMAGE_2D(0, DXT1, -4, 4, 0, 8, data), GL_INVALID_VALUE, "width is -4");
    CHECK_ERROR(IMAGE_2D(0, DXT1, 16388, 4, 0, 32776, NULL), GL_INVALID_VALUE, "at most 16384x16384");
    CHECK_ERROR(IMAGE_2D(0, DXT1, 4, 4, 2, 8, data), GL_INVALID_VALUE, "border is 2");
    CHECK_ERROR(IMAGE_2D(0, DXT1, 6, 6, 1, 32, data), current_api == COMPAT ? GL_INVALID_OPERATION : GL_INVALID_VALUE,
                "border is 1");
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, BC7, 4, 4, 1, 1, 16, data), GL_INVALID_VALUE, "border is 1");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 0, DXT1, 8, 4, 0, 16, data), GL_INVALID_VALUE,
                "8x4");
    CHECK_OK(IMAGE_2D(0, DXT1, 0, 0, 0, 0, NULL));
}

TEST(DESKTOP | ES3, numbers_near_the_limit_of_an_int) {
    CHECK_ERROR(IMAGE_ARRAY(0, DXT5, 1 << 30, 1 << 30, 1, 0, 0, data), GL_INVALID_VALUE, "1073741824x1073741824");
    CHECK_ERROR(IMAGE_ARRAY(0, DXT5, INT_MAX, INT_MAX, INT_MAX, 0, INT_MAX, data), GL_INVALID_VALUE, "at most");
    /* 2^32 bytes, which is 0 in an int. */
    CHECK_ERROR(IMAGE_ARRAY(0, DXT5, 16384, 16384, 16, 0, 0, data), GL_INVALID_VALUE, "= 4294967296");
    IMAGE_ARRAY(0, DXT5, 8, 8, 2, 0, 128, data);
    CHECK_ERROR(SUB_ARRAY(0, INT_MAX - 3, 0, 0, 8, 4, 1, DXT5, 32, data), GL_INVALID_VALUE, "is 2147483652");
    CHECK_ERROR(SUB_ARRAY(0, 0, 0, INT_MIN, 4, 4, 1, DXT5, 16, data), GL_INVALID_VALUE, "zoffset is -2147483648");
}

TEST(DESKTOP, which_targets_take_which_formats) {
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_2D, 0, BC7, 4, 4, 1, 0, 16, data), GL_INVALID_ENUM,
                "GL_TEXTURE_2D_ARRAY");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_CUBE_MAP, 0, BC7, 4, 4, 0, 16, data), GL_INVALID_ENUM, "POSITIVE_X");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_RECTANGLE, 0, BC7, 4, 4, 0, 16, data), GL_INVALID_ENUM, "RECTANGLE");
    CHECK_ERROR(glCompressedTexImage1D(GL_TEXTURE_1D, 0, BC7, 4, 0, 16, data), GL_INVALID_ENUM, "GL_TEXTURE_1D");
    CHECK_ERROR(glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 0, 4, BC7, 16, data), GL_INVALID_ENUM, "GL_TEXTURE_1D");
    CHECK_ERROR(glCompressedTexSubImage2D(GL_PROXY_TEXTURE_2D, 0, 0, 0, 4, 4, BC7, 16, data), GL_INVALID_ENUM, "PROXY");
    static const GLenum flat[] = {ETC2, GL_COMPRESSED_R11_EAC, GL_COMPRESSED_RED_RGTC1};
    for (size_t i = 0; i < COUNT(flat); i++) {
        CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, flat[i], 4, 4, 6, 0, 48, data), GL_INVALID_OPERATION,
                    "use GL_TEXTURE_2D_ARRAY");
        CHECK_OK(IMAGE_ARRAY(0, flat[i], 4, 4, 6, 0, 48, data));
        CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY, 0, flat[i], 4, 4, 6, 0, 48, data));
    }
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY, 0, BC7, 4, 4, 5, 0, 80, data), GL_INVALID_VALUE,
                "multiple of 6");
    CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_3D, 0, BC7, 4, 4, 3, 0, 48, data));
    CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_3D, 0, ASTC_4x4x4, 4, 4, 5, 0, 32, data));
    CHECK_ERROR(glCompressedTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 2, 4, 4, 3, ASTC_4x4x4, 16, data),
                GL_INVALID_OPERATION, "zoffset is 2");
    CHECK_ERROR(IMAGE_ARRAY(0, ASTC_4x4x4, 4, 4, 4, 0, 16, data), GL_INVALID_OPERATION, "needs GL_TEXTURE_3D");
}

TEST(DESKTOP, s3tc_volumes_work_with_a_portability_message) {
    char text[256] = "";
    GLenum type = 0;
    glEnable(GL_DEBUG_OUTPUT);
    CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_3D, 0, DXT1, 4, 4, 3, 0, 24, data));
    CHECK_EQUAL(glGetDebugMessageLog(1, sizeof text, NULL, &type, NULL, NULL, NULL, text), 1);
    CHECK_EQUAL(type, GL_DEBUG_TYPE_PORTABILITY);
    CHECK(strstr(text, "slices"));
}

TEST(ALL, each_api_has_its_own_formats) {
    CHECK_ERROR(IMAGE_2D(0, ETC2, 4, 4, 0, 8, data), current_api == ES2 ? GL_INVALID_ENUM : GL_NO_ERROR, "");
    CHECK_ERROR(IMAGE_2D(0, ETC1_RGB8, 4, 4, 0, 8, data), current_api & ES ? GL_NO_ERROR : GL_INVALID_ENUM, "");
    if (current_api & ES) {
        CHECK_OK(SUB_2D(0, 0, 0, 4, 4, ETC1_RGB8, 8, data));
        CHECK_ERROR(glCompressedTexImage2D(GL_PROXY_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, NULL), GL_INVALID_ENUM, "PROXY");
    }
}

TEST(DESKTOP | ES3, sub_images_take_whole_blocks) {
    CHECK_ERROR(SUB_2D(0, 0, 0, 4, 4, ETC2, 8, data), GL_INVALID_OPERATION, "no image at level 0");
    IMAGE_2D(0, ETC2, 14, 14, 0, 128, data);
    CHECK_ERROR(SUB_2D(0, 0, 0, 4, 4, DXT1, 8, data), GL_INVALID_OPERATION, "is GL_COMPRESSED_RGB8_ETC2");
    CHECK_ERROR(SUB_2D(0, 2, 0, 4, 4, ETC2, 8, data), GL_INVALID_OPERATION, "xoffset is 2");
    CHECK_ERROR(SUB_2D(0, 0, 1, 4, 4, ETC2, 8, data), GL_INVALID_OPERATION, "yoffset is 1");
    CHECK_ERROR(SUB_2D(0, 8, 0, 5, 4, ETC2, 16, data), GL_INVALID_OPERATION, "multiple of 4, or 6");
    CHECK_ERROR(SUB_2D(0, 0, 0, 4, 3, ETC2, 8, data), GL_INVALID_OPERATION, "height is 3");
    CHECK_OK(SUB_2D(0, 8, 12, 6, 2, ETC2, 16, data));
    CHECK_OK(SUB_2D(0, 4, 4, 0, 0, ETC2, 0, data));
    IMAGE_2D(0, ASTC(10x6), 25, 14, 0, 144, data);
    CHECK_ERROR(SUB_2D(0, 4, 0, 10, 6, ASTC(10x6), 16, data), GL_INVALID_OPERATION, "multiple of 10");
    CHECK_ERROR(SUB_2D(0, 0, 0, 10, 4, ASTC(10x6), 16, data), GL_INVALID_OPERATION, "multiple of 6");
    CHECK_OK(SUB_2D(0, 20, 12, 5, 2, ASTC(10x6), 16, data));
}

TEST(DESKTOP | ES3, unpack_buffers_must_be_unmapped_and_large_enough) {
    IMAGE_2D(0, DXT5, 8, 8, 0, 64, data);
    IMAGE_ARRAY(0, DXT5, 8, 8, 1, 0, 64, data);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 100, data);
    for (int mapped = 0; mapped < 2; mapped++) {
        const char *says = mapped ? "is mapped" : "from offset 37, up to 101";
        void *offset = AT(mapped ? 0 : 37);
        if (mapped) CHECK(glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 90, 1, GL_MAP_READ_BIT));
        CHECK_ERROR(IMAGE_2D(0, DXT5, 8, 8, 0, 64, offset), GL_INVALID_OPERATION, says);
        CHECK_ERROR(SUB_2D(0, 0, 0, 8, 8, DXT5, 64, offset), GL_INVALID_OPERATION, says);
        CHECK_ERROR(IMAGE_ARRAY(0, DXT5, 8, 8, 1, 0, 64, offset), GL_INVALID_OPERATION, says);
        CHECK_ERROR(SUB_ARRAY(0, 0, 0, 0, 8, 8, 1, DXT5, 64, offset), GL_INVALID_OPERATION, says);
    }
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    CHECK_OK(IMAGE_ARRAY(0, DXT5, 8, 8, 1, 0, 64, AT(36)));
    CHECK_ERROR(IMAGE_2D(0, DXT5, 8, 8, 0, 64, AT(UINTPTR_MAX - 8)), GL_INVALID_OPERATION, "offset");
}

TEST(DESKTOP, skips_must_be_whole_blocks) {
    static const GLenum skips[] = {GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_IMAGES};
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 16);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_DEPTH, 4);
    for (size_t i = 0; i < COUNT(skips); i++) {
        glPixelStorei(skips[i], 6);
        CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, ASTC_4x4x4, 4, 4, 4, 0, 16, data), GL_INVALID_OPERATION,
                    "is 6");
        glPixelStorei(skips[i], 8);
        CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_3D, 0, ASTC_4x4x4, 4, 4, 4, 0, 16, data));
    }
}

TEST(DESKTOP, errors_leave_the_image_alone) {
    uint8_t kept[64], read[64];
    fill_random(kept, sizeof kept, 1);
    new_texture(GL_TEXTURE_2D);
    IMAGE_2D(0, DXT5, 8, 8, 0, 64, kept);
    CHECK_ERROR(IMAGE_2D(0, DXT1, 4, 4, 0, 7, data), GL_INVALID_VALUE, "");
    CHECK_ERROR(SUB_2D(0, 4, 4, 8, 4, DXT5, 32, data), GL_INVALID_VALUE, "");
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 63, data);
    CHECK_ERROR(IMAGE_2D(0, DXT5, 8, 8, 0, 64, NULL), GL_INVALID_OPERATION, "");
    CHECK_ERROR(glGetnCompressedTexImageARB(GL_TEXTURE_2D, 0, 63, read), GL_INVALID_OPERATION, "bufSize is 63");
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, read);
    CHECK_BYTES(read, kept, sizeof kept);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), DXT5);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), 64);
}

TEST(DESKTOP, proxies_answer_for_the_limits_without_errors) {
    CHECK_ERROR(glCompressedTexImage2D(GL_PROXY_TEXTURE_2D, 0, BC7, 4, 4, 0, 8, NULL), GL_INVALID_VALUE, "16 bytes");
    CHECK_OK(glCompressedTexImage3D(GL_PROXY_TEXTURE_2D_ARRAY, 1, BC7, 64, 32, 7, 0, 14336, NULL));
    CHECK_EQUAL(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 1, GL_TEXTURE_DEPTH), 7);
    CHECK_EQUAL(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 1, GL_TEXTURE_COMPRESSED), GL_TRUE);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D_ARRAY, 1, GL_TEXTURE_DEPTH), 0);
    CHECK_ERROR(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 1, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), GL_INVALID_OPERATION,
                "PROXY");
    CHECK_OK(glCompressedTexImage3D(GL_PROXY_TEXTURE_2D_ARRAY, 1, BC7, 4, 4, 2049, 0, 32784, NULL));
    CHECK_EQUAL(level_parameter(GL_PROXY_TEXTURE_2D_ARRAY, 1, GL_TEXTURE_WIDTH), 0);
}
