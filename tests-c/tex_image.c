/* glTexImage, glTexSubImage and glGetTexImage: errors, conversions and pixel storage modes. */
#include "support/textures.h"

#include <limits.h>

static uint8_t data[8192], read[8192];

#define VOLUME(...) glTexImage3D(GL_TEXTURE_3D, __VA_ARGS__)
#define BYTES GL_RGBA, GL_UNSIGNED_BYTE

TEST(DESKTOP | ES3, bad_enums_and_numbers) {
    CHECK_ERROR(glTexImage3D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 1, 0, BYTES, data), GL_INVALID_ENUM, "GL_TEXTURE_3D");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA8, GL_UNSIGNED_BYTE, data), GL_INVALID_ENUM,
                "format is GL_RGBA8");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, GL_DOUBLE, data), GL_INVALID_ENUM, "type is GL_DOUBLE");
    CHECK_ERROR(VOLUME(-1, GL_RGBA8, 1, 1, 1, 0, BYTES, data), GL_INVALID_VALUE, "level is -1");
    CHECK_ERROR(VOLUME(12, GL_RGBA8, 1, 1, 1, 0, BYTES, data), GL_INVALID_VALUE, "0 to 11");
    CHECK_ERROR(VOLUME(0, GL_FLOAT, 1, 1, 1, 0, BYTES, data), GL_INVALID_VALUE, "internalformat is GL_FLOAT");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, -1, 0, BYTES, data), GL_INVALID_VALUE, "depth is -1");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 2049, 1, 0, BYTES, NULL), GL_INVALID_VALUE, "at most 2048x2048x2048");
    CHECK_ERROR(VOLUME(1, GL_RGBA8, 1025, 1, 1, 0, BYTES, NULL), GL_INVALID_VALUE, "at most 1024x1024x1024");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 4, 4, 4, 2, BYTES, data), GL_INVALID_VALUE, "border is 2");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 4, 4, 4, 1, BYTES, data), current_api == COMPAT ? GL_NO_ERROR : GL_INVALID_VALUE,
                "");
    CHECK_ERROR(VOLUME(0, GL_RGBA32F, 2048, 2048, 2048, 0, GL_RGBA, GL_FLOAT, NULL), GL_OUT_OF_MEMORY,
                "137438953472 bytes");
    CHECK_OK(glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 1, 1, 2048, 0, BYTES, data));
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16384, 1, 0, BYTES, NULL));
}

TEST(DESKTOP, packed_types_need_their_formats) {
    static const GLenum three[] = {GL_UNSIGNED_BYTE_3_3_2,          GL_UNSIGNED_BYTE_2_3_3_REV,
                                   GL_UNSIGNED_SHORT_5_6_5,         GL_UNSIGNED_SHORT_5_6_5_REV,
                                   GL_UNSIGNED_INT_10F_11F_11F_REV, GL_UNSIGNED_INT_5_9_9_9_REV};
    static const GLenum four[] = {GL_UNSIGNED_SHORT_4_4_4_4,  GL_UNSIGNED_SHORT_4_4_4_4_REV,
                                  GL_UNSIGNED_SHORT_5_5_5_1,  GL_UNSIGNED_SHORT_1_5_5_5_REV,
                                  GL_UNSIGNED_INT_8_8_8_8,    GL_UNSIGNED_INT_8_8_8_8_REV,
                                  GL_UNSIGNED_INT_10_10_10_2, GL_UNSIGNED_INT_2_10_10_10_REV};
    for (size_t i = 0; i < COUNT(three); i++) {
        CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, three[i], data), GL_INVALID_OPERATION, "such as GL_RGB,");
        CHECK_OK(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGB, three[i], data));
    }
    for (size_t i = 0; i < COUNT(four); i++) {
        CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGB, four[i], data), GL_INVALID_OPERATION, "such as GL_RGBA,");
        CHECK_OK(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_BGRA, four[i], data));
    }
}

TEST(DESKTOP, kinds_of_data_do_not_mix) {
    CHECK_ERROR(VOLUME(0, GL_RGBA8UI, 1, 1, 1, 0, BYTES, data), GL_INVALID_OPERATION, "with _INTEGER");
    CHECK_ERROR(VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA_INTEGER, GL_BYTE, data), GL_INVALID_OPERATION,
                "without _INTEGER");
    CHECK_ERROR(VOLUME(0, GL_DEPTH_COMPONENT16, 1, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, data), GL_INVALID_OPERATION,
                "depth");
    CHECK_OK(glTexImage3D(GL_TEXTURE_CUBE_MAP_ARRAY, 0, GL_DEPTH_COMPONENT16, 1, 1, 6, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                          data));
    CHECK_ERROR(glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT16, 1, 1, 1, 0, BYTES, data),
                GL_INVALID_OPERATION, "holds depth");
    CHECK_ERROR(glGetTexImage(GL_TEXTURE_CUBE_MAP_ARRAY, 0, BYTES, read), GL_INVALID_OPERATION, "holds depth");
    CHECK_ERROR(VOLUME(0, GL_LUMINANCE8, 1, 1, 1, 0, BYTES, data), current_api == CORE ? GL_INVALID_VALUE : GL_NO_ERROR,
                "");
}

TEST(DESKTOP | ES3, unpack_buffer_offsets) {
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 40, data);
    CHECK_ERROR(VOLUME(0, GL_R32F, 2, 2, 2, 0, GL_RED, GL_FLOAT, AT(2)), GL_INVALID_OPERATION,
                "multiple of the type's 4 bytes");
    CHECK_ERROR(VOLUME(0, GL_R32F, 2, 2, 2, 0, GL_RED, GL_FLOAT, AT(12)), GL_INVALID_OPERATION, "up to 44");
    CHECK_OK(VOLUME(0, GL_R32F, 2, 2, 2, 0, GL_RED, GL_FLOAT, AT(8)));
    glPixelStorei(GL_UNPACK_ROW_LENGTH, INT_MAX);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, INT_MAX);
    CHECK_ERROR(VOLUME(0, GL_R32F, 2, 2, 2, 0, GL_RED, GL_FLOAT, NULL), GL_INVALID_OPERATION, "more bytes than exist");
    glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 4, GL_MAP_READ_BIT);
    CHECK_ERROR(VOLUME(0, GL_R32F, 1, 1, 1, 0, GL_RED, GL_FLOAT, NULL), GL_INVALID_OPERATION, "is mapped");
}

TEST(ES, es_converts_only_by_its_table) {
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 1, 1, 0, GL_LUMINANCE, HALF_FLOAT_OES, data));
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA, 1, 1, 0, GL_BGRA, GL_UNSIGNED_BYTE, data));
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, BYTES, data), GL_INVALID_OPERATION,
                "it takes GL_RGB with");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, BYTES, data),
                current_api == ES2 ? GL_INVALID_VALUE : GL_NO_ERROR, "");
    CHECK_ERROR(glGetTexImage(GL_TEXTURE_2D, 0, BYTES, read), GL_INVALID_OPERATION, "not part of OpenGL ES");
    if (current_api == ES2) return;
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_FLOAT, data), GL_INVALID_OPERATION,
                "GL_UNSIGNED_BYTE");
    CHECK_OK(VOLUME(0, GL_RGB9_E5, 1, 1, 1, 0, GL_RGB, GL_HALF_FLOAT, data));
    CHECK_OK(VOLUME(0, GL_RGB5_A1, 1, 1, 1, 0, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, data));
    CHECK_ERROR(VOLUME(0, GL_R32F, 1, 1, 1, 0, GL_RED, GL_HALF_FLOAT, data), GL_INVALID_OPERATION, "GL_FLOAT");
    CHECK_ERROR(VOLUME(0, GL_R8UI, 1, 1, 1, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, data), GL_INVALID_OPERATION, "");
}

TEST(DESKTOP, conversions_round_as_specified) {
    const float floats[] = {0.5f, -3, 7, 1 / 255.f * 0.51f};
    VOLUME(0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, GL_FLOAT, floats);
    glGetTexImage(GL_TEXTURE_3D, 0, BYTES, read);
    CHECK_BYTES(read, ((uint8_t[]){128, 0, 255, 1}), 4);

    VOLUME(0, GL_RGBA16, 1, 1, 1, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, &(uint16_t){3 << 11 | 63 << 5 | 16});
    glGetTexImage(GL_TEXTURE_3D, 0, GL_BGRA, GL_UNSIGNED_SHORT, read);
    CHECK_BYTES(read, ((uint16_t[]){33825, 65535, 6342, 65535}), 8);

    VOLUME(0, GL_RG8I, 1, 1, 1, 0, GL_RG_INTEGER, GL_INT, (int[]){1000, -1000});
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA_INTEGER, GL_SHORT, read);
    CHECK_BYTES(read, ((int16_t[]){127, -128, 0, 1}), 8);

    glTexImage1D(GL_TEXTURE_1D, 0, GL_DEPTH32F_STENCIL8, 1, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8,
                 &(uint32_t){0xFFFFFF5A});
    glGetTexImage(GL_TEXTURE_1D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, read);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, read + 4);
    CHECK_BYTES(read, &(float){1}, 4);
    CHECK_EQUAL(read[4], 0x5A);
}

TEST(COMPAT, legacy_formats_keep_their_channels) {
    static const struct {
        GLenum format;
        uint8_t expected[4];
    } cases[] = {
        {GL_ALPHA, {0, 0, 0, 40}},       {GL_LUMINANCE, {10, 0, 0, 255}}, {GL_LUMINANCE_ALPHA, {10, 0, 0, 40}},
        {GL_INTENSITY, {10, 0, 0, 255}}, {GL_RG, {10, 20, 0, 255}},       {3, {10, 20, 30, 255}},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        VOLUME(0, cases[i].format, 1, 1, 1, 0, BYTES, (uint8_t[]){10, 20, 30, 40});
        glGetTexImage(GL_TEXTURE_3D, 0, BYTES, read);
        CHECK_BYTES(read, cases[i].expected, 4);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_INTERNAL_FORMAT), cases[i].format);
    }
}

TEST(DESKTOP, every_storage_mode_at_once) {
    fill_random(data, sizeof data, 1);
    const GLenum unpack[] = {GL_UNPACK_ROW_LENGTH,  GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS,
                             GL_UNPACK_SKIP_IMAGES, GL_UNPACK_ALIGNMENT,    GL_UNPACK_SWAP_BYTES};
    const GLenum pack[] = {GL_PACK_ROW_LENGTH,  GL_PACK_IMAGE_HEIGHT, GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS,
                           GL_PACK_SKIP_IMAGES, GL_PACK_ALIGNMENT,    GL_PACK_SWAP_BYTES};
    const GLint modes[] = {7, 5, 2, 1, 3, 8, 1};
    for (size_t i = 0; i < COUNT(modes); i++) glPixelStorei(unpack[i], modes[i]);
    VOLUME(0, GL_R16, 3, 2, 2, 0, GL_RED, GL_UNSIGNED_SHORT, data);

    uint16_t tight[2][2][4];
    uint8_t expected[sizeof read] = {0};
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_SHORT, tight);
    for (int i = 0; i < 12; i++) {
        int x = i % 3, y = i / 3 % 2, z = i / 6, at = ((z + 3) * 5 + y + 1) * 16 + (x + 2) * 2;
        CHECK_EQUAL(tight[z][y][x], data[at] << 8 | data[at + 1]);
        memcpy(expected + at, data + at, 2);
    }
    for (size_t i = 0; i < COUNT(modes); i++) glPixelStorei(pack[i], modes[i]);
    memset(read, 0, sizeof read);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RED, GL_UNSIGNED_SHORT, read);
    CHECK_BYTES(read, expected, sizeof read);
    CHECK_ERROR(glPixelStorei(GL_PACK_ALIGNMENT, 3), GL_INVALID_VALUE, "1, 2, 4 or 8");
    CHECK_ERROR(glPixelStorei(GL_PACK_SKIP_ROWS, -1), GL_INVALID_VALUE, "-1");
    CHECK_EQUAL(get_integer(GL_PACK_ALIGNMENT), 8);
}

TEST(DESKTOP, sub_images_of_arrays_reach_their_layers) {
    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R8, 4, 3, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    glTexSubImage2D(GL_TEXTURE_1D_ARRAY, 0, 1, 1, 2, 2, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){1, 2, 9, 9, 3, 4});
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_1D_ARRAY, 0, 0, 2, 1, 2, BYTES, data), GL_INVALID_VALUE,
                "yoffset 2 + height 2 is 4");
    new_buffer(GL_PIXEL_PACK_BUFFER, 16, NULL);
    CHECK_ERROR(glGetTexImage(GL_TEXTURE_1D_ARRAY, 0, GL_RED, GL_UNSIGNED_BYTE, AT(5)), GL_INVALID_OPERATION,
                "up to 17");
    glGetTexImage(GL_TEXTURE_1D_ARRAY, 0, GL_RED, GL_UNSIGNED_BYTE, AT(4));
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 4, 12, read);
    CHECK_BYTES(read, ((uint8_t[]){0, 0, 0, 0, 0, 1, 2, 0, 0, 3, 4, 0}), 12);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_1D_ARRAY, 0, GL_TEXTURE_HEIGHT), 3);
}

TEST(COMPAT, borders_are_stored_and_have_negative_offsets) {
    glTexImage1D(GL_TEXTURE_1D, 0, GL_R8, 4, 1, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){1, 20, 40, 4});
    glTexSubImage1D(GL_TEXTURE_1D, 0, -1, 1, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){9});
    CHECK_ERROR(glTexSubImage1D(GL_TEXTURE_1D, 0, -2, 1, BYTES, data), GL_INVALID_VALUE, "starts at -1");
    glGenerateMipmap(GL_TEXTURE_1D);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RED, GL_UNSIGNED_BYTE, read);
    glGetTexImage(GL_TEXTURE_1D, 1, GL_RED, GL_UNSIGNED_BYTE, read + 4);
    CHECK_BYTES(read, ((uint8_t[]){9, 20, 40, 4, 9, 30, 4}), 7);
}

TEST(DESKTOP, every_proxy_fills_and_empties) {
    static const GLenum flat[] = {GL_PROXY_TEXTURE_2D, GL_PROXY_TEXTURE_RECTANGLE, GL_PROXY_TEXTURE_1D_ARRAY,
                                  GL_PROXY_TEXTURE_CUBE_MAP};
    static const GLenum deep[] = {GL_PROXY_TEXTURE_3D, GL_PROXY_TEXTURE_2D_ARRAY, GL_PROXY_TEXTURE_CUBE_MAP_ARRAY};
    for (int size = 2048; size <= 32768; size *= 16) {
        int expected = size == 2048 ? size : 0;
        glTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_RGBA8, size, 0, BYTES, NULL);
        CHECK_EQUAL(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), expected);
        for (size_t i = 0; i < COUNT(flat); i++) {
            glTexImage2D(flat[i], 0, GL_RGBA8, size, size, 0, BYTES, NULL);
            CHECK_EQUAL(level_parameter(flat[i], 0, GL_TEXTURE_HEIGHT), expected);
        }
        for (size_t i = 0; i < COUNT(deep); i++) {
            glTexImage3D(deep[i], 0, GL_RGBA8, size, size, 6, 0, BYTES, NULL);
            CHECK_EQUAL(level_parameter(deep[i], 0, GL_TEXTURE_WIDTH), expected);
            CHECK_EQUAL(level_parameter(deep[i], 0, GL_TEXTURE_RED_SIZE), expected ? 8 : 0);
        }
    }
}

TEST(DESKTOP, blocks_decode_on_read_back) {
    /* White to black, with the texels of each row stepping through the four codes. */
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 1, 0, 8, (uint8_t[]){0xFF, 0xFF, 0, 0, 0xE4, 0xE4, 0xE4, 0xE4});
    glGetTexImage(GL_TEXTURE_2D, 0, GL_GREEN, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, ((uint8_t[]){255, 0, 170, 85}), 4);

    /* Base 100 with multiplier 0 and modifier -3 is 801 of 2047, which 8 bits could not hold. */
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_R11_EAC, 1, 1, 0, 8, (uint8_t[8]){100});
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_SHORT, read);
    CHECK_BYTES(read, &(uint16_t){801 << 5 | 801 >> 6}, 2);

    glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC(4x4), 1, 1, 0, 16, (uint8_t[16]){0});
    glGetTexImage(GL_TEXTURE_2D, 0, BYTES, read);
    CHECK_BYTES(read, ((uint8_t[]){255, 0, 255, 255}), 4);
}

TEST(ES, the_s3tc_rgtc_and_bptc_extensions_compress_on_upload) {
    const uint8_t texels[4 * 4 * 4] = {0};
    new_texture(GL_TEXTURE_2D);
    CHECK_OK(
        glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels));
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_BPTC_UNORM, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels));
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, texels));
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, texels), GL_INVALID_OPERATION,
                "it takes GL_RED with GL_UNSIGNED_BYTE");
}

TEST(ES3, es_does_not_copy_into_shared_exponents) {
    GLuint framebuffer, source = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA16F, 1, 1);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, source, 0);
    new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGB9_E5, 1, 1);
    CHECK_ERROR(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1), GL_INVALID_OPERATION, "shared exponents");
}

TEST(DESKTOP, packed_floats_are_no_integers) {
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8UI, 1, 1, 0, GL_RGB_INTEGER, GL_UNSIGNED_INT_5_9_9_9_REV, NULL),
                GL_INVALID_OPERATION, "goes with GL_RGB,");
}

TEST(DESKTOP, pixels_from_the_corner_may_end_inside_a_block) {
    uint8_t texels[8][12];
    memset(texels, 0xff, sizeof texels);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 10, 8, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    memset(texels, 0, sizeof texels);
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 4, 0, 4, 1, GL_RED, GL_UNSIGNED_BYTE, texels), GL_INVALID_OPERATION,
                "height is 1");
    CHECK_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 9, 1, GL_RED, GL_UNSIGNED_BYTE, texels));
    CHECK_OK(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 2, 5));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    for (int y = 0; y < 8; y++)
        for (int x = 0; x < 10; x++) CHECK_EQUAL(texels[y][x], (x < 9 && y < 1) || (x < 2 && y < 5) ? 0 : 0xff);
}

/* ES 3.0 table 3.16. */
TEST(ES, a_copy_takes_only_components_that_the_framebuffer_has) {
    const GLenum formats[] = {GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_RED, GL_RG, GL_RGB, GL_RGBA};
    const struct {
        GLenum source;
        const char *legal;
    } rows[] = {{GL_RED, "-x-x---"}, {GL_RG, "-x-xx--"}, {GL_RGB, "-x-xxx-"}, {GL_RGBA, "xxxxxxx"}};
    for (size_t row = 0; row < COUNT(rows); row++) {
        GLuint source = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, rows[row].source, 1, 1, 0, rows[row].source, GL_UNSIGNED_BYTE, NULL);
        framebuffer_of(source, 0);
        new_texture(GL_TEXTURE_2D);
        for (size_t i = 0; i < COUNT(formats); i++) {
            glCopyTexImage2D(GL_TEXTURE_2D, 0, formats[i], 0, 0, 1, 1, 0);
            CHECK_EQUAL(glGetError(), rows[row].legal[i] == 'x' ? GL_NO_ERROR : GL_INVALID_OPERATION);
        }
    }
}

TEST(ES, an_unsized_copy_gets_the_closest_sizes) {
    GLuint source = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, NULL);
    framebuffer_of(source, 0);
    GLuint copy = new_texture(GL_TEXTURE_2D);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 0, 0, 1, 1, 0);
    framebuffer_of(copy, 0);
    CHECK_EQUAL(get_integer(GL_GREEN_BITS), 6);
}

TEST(COMPAT, stencil_textures_take_and_give_bits) {
    uint8_t values[6], bits[2] = {0x01, 0x01};
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelTransferi(GL_INDEX_OFFSET, 3);
    for (int array = 0; array < 2; array++) {
        const GLenum target = array ? GL_TEXTURE_2D_ARRAY : GL_TEXTURE_1D_ARRAY;
        if (array)
            glTexImage3D(target, 0, GL_STENCIL_INDEX8, 3, 1, 2, 0, GL_STENCIL_INDEX, GL_BITMAP, "\xa0\x40");
        else
            glTexImage2D(target, 0, GL_STENCIL_INDEX8, 3, 2, 0, GL_STENCIL_INDEX, GL_BITMAP, "\xa0\x40");
        glGetTexImage(target, 0, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, values);
        CHECK_BYTES(values, "\4\3\4\3\4\3", sizeof values);
        glGetTexImage(target, 0, GL_STENCIL_INDEX, GL_BITMAP, bits);
        CHECK_BYTES(bits, "\x41\xa1", sizeof bits);
        memset(bits, 1, sizeof bits);
    }
}

TEST(DESKTOP, depth_and_stencil_with_a_packed_colour_type_is_a_bad_enum) {
    uint32_t pixel;
    CHECK_ERROR(glReadPixels(0, 0, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_SHORT_5_6_5, &pixel), GL_INVALID_ENUM, "24_8");
    CHECK_ERROR(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT_24_8, &pixel), GL_INVALID_OPERATION, "DEPTH_STENCIL");
}
