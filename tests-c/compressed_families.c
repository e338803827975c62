/* What each family of compressed formats has of its own: its names, its rules, and the colours that it samples as. */
#include "support/sampling.h"

/* Names that the desktop headers lack. */
enum {
    ATI_3DC = 0x8837,
    AMD_3DC_X = 0x87F9,
    AMD_3DC_XY = 0x87FA,
    ASTC_DECODE_PRECISION = 0x8F69,
    ATC_RGB = 0x8C92,
    ATC_EXPLICIT_ALPHA = 0x8C93,
    PVRTC_RGB_2BPP = 0x8C01,
    PVRTC_RGBA_4BPP = 0x8C02,
    PVRTC_SRGB_4BPP = 0x8A55,
    PVRTC2_2BPP = 0x9137,
    PALETTE4_RGB8 = 0x8B90,
    PALETTE8_RGBA8 = 0x8B96,
    PALETTE8_R5_G6_B5 = 0x8B97,
};

#define IMAGE_2D(...) glCompressedTexImage2D(GL_TEXTURE_2D, __VA_ARGS__)
#define SUB_2D(...) glCompressedTexSubImage2D(GL_TEXTURE_2D, __VA_ARGS__)

static const uint8_t zeros[2048];
/* Two RGTC channels, of 0x40 and of 0xC0 everywhere. */
static const uint8_t two_channels[16] = {0x40, 0x40, [8] = 0xC0, 0xC0};

static int is_listed(GLenum format) {
    GLint formats[256];
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats);
    for (int i = get_integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS); i-- > 0;)
        if (formats[i] == (GLint)format) return 1;
    return 0;
}

TEST(ES, etc1_is_allocated_and_then_filled) {
    /* Red of 15, and the modifier +2. */
    const uint8_t red[8] = {0xFF};
    for (int immutable = 0; immutable < 2; immutable++) {
        new_nearest_texture();
        if (immutable) CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 1, ETC1_RGB8, 8, 4));
        if (!immutable) CHECK_OK(IMAGE_2D(0, ETC1_RGB8, 8, 4, 0, 16, NULL));
        CHECK_OK(SUB_2D(0, 4, 0, 4, 4, ETC1_RGB8, 8, red));
        CHECK_EQUAL(sample(0.25, 0.5), 0x020202FF);
        CHECK_EQUAL(sample(0.75, 0.5), 0xFF0202FF);
    }
    CHECK_ERROR(SUB_2D(0, 2, 0, 4, 4, ETC1_RGB8, 8, red), GL_INVALID_OPERATION, "xoffset is 2");
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGB, GL_UNSIGNED_BYTE, zeros), GL_INVALID_OPERATION,
                "only compressed data");
    if (current_api == ES3) CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, ETC1_RGB8, 4, 4, 2, 0, 16, zeros));
}

TEST(ES, amd_3dc_samples_as_red_and_green) {
    new_nearest_texture();
    IMAGE_2D(0, AMD_3DC_X, 4, 4, 0, 8, two_channels);
    CHECK_EQUAL(sample(0.5, 0.5), 0x400000FF);
    IMAGE_2D(0, AMD_3DC_XY, 4, 4, 0, 16, two_channels);
    CHECK_EQUAL(sample(0.5, 0.5), 0x40C000FF);
    CHECK(is_listed(AMD_3DC_X) && is_listed(AMD_3DC_XY));
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, AMD_3DC_X, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, zeros),
                GL_INVALID_OPERATION, "only compressed data");
}

TEST(DESKTOP, s3_names_compress_as_s3tc) {
    static const GLenum names[] = {GL_RGB_S3TC,   GL_RGB4_S3TC,      GL_RGBA_S3TC,
                                   GL_RGBA4_S3TC, GL_RGBA_DXT5_S3TC, GL_RGBA4_DXT5_S3TC};
    uint32_t pixels[16];
    for (int i = 0; i < 16; i++) pixels[i] = 0x88FF00FF;
    new_nearest_texture();
    for (size_t i = 0; i < COUNT(names); i++) {
        CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, names[i], 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
        CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), i < 2 ? 8 : 16);
        CHECK_EQUAL(sample(0.5, 0.5), i < 2 ? 0xFF00FFFF : 0xFF00FF88);
        CHECK(!is_listed(names[i]));
    }
}

TEST(ES, a_palette_serves_every_level) {
    /* 3x3 indexes of four bits take 5 bytes, and the last level one more. */
    const uint8_t data[48 + 5 + 1] = {[3] = 1, 2, 3, [6] = 4, 5, 6, [45] = 7, 8, 9, [48] = 0x12, 0x0F, [53] = 0x20};
    new_nearest_texture();
    CHECK_OK(IMAGE_2D(-1, PALETTE4_RGB8, 3, 3, 0, sizeof data, data));
    CHECK_EQUAL(sample(0.1, 0.1), 0x010203FF);
    CHECK_EQUAL(sample(0.5, 0.1), 0x040506FF);
    CHECK_EQUAL(sample(0.1, 0.5), 0x070809FF);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    CHECK_EQUAL(sample_as("texture(image, gl_FragCoord.xy * 9.0)", 0, 0), 0x040506FF);
    CHECK(is_listed(PALETTE4_RGB8));
}

TEST(ES, paletted_data_may_lie_in_a_buffer) {
    uint16_t data[1 + 256 + 1] = {[1 + 200] = 0x07E0, [257] = 200 << 8};
    new_nearest_texture();
    new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof data, data);
    CHECK_OK(IMAGE_2D(0, PALETTE8_R5_G6_B5, 2, 1, 0, 514, AT(2)));
    CHECK_ERROR(IMAGE_2D(0, PALETTE8_R5_G6_B5, 2, 1, 0, 514, AT(3)), GL_INVALID_OPERATION, "up to 517");
    CHECK_EQUAL(sample(0.25, 0.5), 0x000000FF);
    CHECK_EQUAL(sample(0.75, 0.5), 0x00FF00FF);
}

TEST(ES, paletted_images_are_only_replaced_whole) {
    const GLenum format = PALETTE8_RGBA8;
    new_nearest_texture();
    CHECK_ERROR(IMAGE_2D(1, format, 4, 4, 0, 1040, zeros), GL_INVALID_VALUE, "level is 1");
    CHECK_ERROR(IMAGE_2D(-3, format, 4, 4, 0, 1046, zeros), GL_INVALID_VALUE, "4 levels, but 4x4 has 3");
    CHECK_ERROR(IMAGE_2D(INT32_MIN, format, 4, 4, 0, 1040, zeros), GL_INVALID_VALUE, "2147483649 levels");
    CHECK_ERROR(IMAGE_2D(-1, format, 4, 4, 0, 1040, zeros), GL_INVALID_VALUE, "+ 20 of indexes = 1044");
    CHECK_ERROR(IMAGE_2D(0, format, 4, 4, 1, 1040, zeros), GL_INVALID_OPERATION, "border is 1");
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, format, 4, 4, 1, 0, 1040, zeros), GL_INVALID_OPERATION, "2D");
    CHECK_OK(IMAGE_2D(0, format, 4, 4, 0, 1040, zeros));
    CHECK_ERROR(SUB_2D(0, 0, 0, 4, 4, format, 1040, zeros), GL_INVALID_OPERATION, "whole");
    CHECK_ERROR(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 4, 4), GL_INVALID_OPERATION, "only compressed data");
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION, "only compressed data");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, format, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros), GL_INVALID_OPERATION,
                "only compressed data");
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 1, format, 4, 4), GL_INVALID_ENUM, "");
}

TEST(DESKTOP, fxt1_is_compressed_read_back_and_replaced_by_blocks) {
    const GLenum format = GL_COMPRESSED_RGBA_FXT1_3DFX;
    uint32_t pixels[4][16], read[4][16];
    uint8_t blocks[32];
    for (int i = 0; i < 64; i++) pixels[i / 16][i % 16] = i % 16 < 8 ? 0xFF0000FF : 0xFFFF0000;
    new_nearest_texture();
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, format, 16, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, pixels, sizeof read);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
    CHECK_OK(SUB_2D(0, 8, 0, 8, 4, format, 16, blocks));
    CHECK_EQUAL(sample(0.75, 0.5), 0xFF0000FF);
    CHECK_ERROR(SUB_2D(0, 4, 0, 8, 4, format, 16, blocks), GL_INVALID_OPERATION, "8x4 blocks");
    CHECK(is_listed(format));
}

TEST(ES, atc_takes_only_blocks) {
    /* Alpha of 8 in 15, then a red first colour, which every texel selects. */
    const uint8_t block[16] = {0x88, 0x88, 0x88, 0x88, 0x88, 0x88, 0x88, 0x88, 0x00, 0x7C};
    new_nearest_texture();
    IMAGE_2D(0, ATC_RGB, 3, 3, 0, 8, block + 8);
    CHECK_EQUAL(sample(0.5, 0.5), 0xFF0000FF);
    glTexStorage2D(GL_TEXTURE_2D, 1, ATC_EXPLICIT_ALPHA, 8, 4);
    CHECK_OK(SUB_2D(0, 4, 0, 4, 4, ATC_EXPLICIT_ALPHA, 16, block));
    CHECK_EQUAL(sample(0.75, 0.5), 0xFF000088);
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION, "only compressed data");
}

/* Blocks whose two colours are both an opaque red of 23 in 31. */
static const uint32_t pvrtc_red[4][2] = {{0, 0xDC00DC00}, {0, 0xDC00DC00}, {0, 0xDC00DC00}, {0, 0xDC00DC00}};

TEST(ES, pvrtc1_has_sides_that_are_powers_of_two_and_is_replaced_whole) {
    new_nearest_texture();
    CHECK_ERROR(IMAGE_2D(0, PVRTC_RGBA_4BPP, 12, 8, 0, 48, zeros), GL_INVALID_VALUE, "powers of two");
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 1, PVRTC_RGBA_4BPP, 8, 6), GL_INVALID_VALUE, "powers of two");
    CHECK_ERROR(IMAGE_2D(0, PVRTC_RGB_2BPP, 1, 1, 0, 8, zeros), GL_INVALID_VALUE, "2x2 blocks of 8 bytes = 32");
    CHECK_OK(IMAGE_2D(0, PVRTC_RGB_2BPP, 1, 1, 0, 32, pvrtc_red));
    CHECK_EQUAL(sample(0.5, 0.5), 0xBD0000FF);
    CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 4, PVRTC_SRGB_4BPP, 8, 8));
    CHECK_ERROR(SUB_2D(0, 4, 4, 4, 4, PVRTC_SRGB_4BPP, 8, zeros), GL_INVALID_OPERATION, "only replaced whole");
    for (int level = 0; level < 4; level++)
        CHECK_OK(SUB_2D(level, 0, 0, 8 >> level, 8 >> level, PVRTC_SRGB_4BPP, 32, pvrtc_red));
    CHECK_EQUAL(sample(0.5, 0.5), 0x820000FF);
}

TEST(ES3, pvrtc1_layers_are_uploaded_and_copied_one_by_one) {
    GLuint array = new_texture(GL_TEXTURE_2D_ARRAY), flat = new_nearest_texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, PVRTC_RGBA_4BPP, 2, 2);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, PVRTC_RGBA_4BPP, 2, 2, 3);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof pvrtc_red, pvrtc_red);
    CHECK_OK(glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 2, 2, 2, 1, PVRTC_RGBA_4BPP, 32, NULL));
    CHECK_OK(glCopyImageSubData(array, GL_TEXTURE_2D_ARRAY, 0, 0, 0, 2, flat, GL_TEXTURE_2D, 0, 0, 0, 0, 2, 2, 1));
    CHECK_EQUAL(sample(0.5, 0.5), 0xBD0000FF);
}

TEST(ES, pvrtc2_has_any_size_and_takes_sub_images) {
    new_nearest_texture();
    CHECK_OK(IMAGE_2D(0, PVRTC2_2BPP, 13, 7, 0, 32, NULL));
    CHECK_ERROR(SUB_2D(0, 4, 0, 8, 4, PVRTC2_2BPP, 8, zeros), GL_INVALID_OPERATION, "multiple of 8");
    CHECK_OK(SUB_2D(0, 0, 0, 8, 7, PVRTC2_2BPP, 16, pvrtc_red));
    CHECK_OK(SUB_2D(0, 8, 0, 5, 7, PVRTC2_2BPP, 16, pvrtc_red));
    CHECK_EQUAL(sample(0.5, 0.5), 0xBD0000FF);
}

TEST(ALL, latc_samples_as_luminance_and_alpha) {
    new_nearest_texture();
    IMAGE_2D(0, GL_COMPRESSED_LUMINANCE_LATC1_EXT, 4, 4, 0, 8, two_channels);
    CHECK_EQUAL(sample(0.5, 0.5), 0x404040FF);
    IMAGE_2D(0, GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, 4, 4, 0, 16, two_channels);
    CHECK_EQUAL(sample(0.5, 0.5), 0x404040C0);
    IMAGE_2D(0, GL_COMPRESSED_SIGNED_LUMINANCE_ALPHA_LATC2_EXT, 4, 4, 0, 16, two_channels);
    CHECK_EQUAL(sample_as("texel * vec4(1, 1, -1, -1) * (127.0 / 255.0)", 0.5, 0.5), 0x40400040);
    CHECK(!is_listed(GL_COMPRESSED_LUMINANCE_LATC1_EXT));
}

TEST(DESKTOP, latc_is_compressed_from_red_and_alpha_and_read_back_as_them) {
    static const GLenum names[] = {GL_COMPRESSED_LUMINANCE_ALPHA_LATC2_EXT, ATI_3DC};
    uint32_t pixels[16], read[16];
    for (int i = 0; i < 16; i++) pixels[i] = 0xC0112240;
    new_nearest_texture();
    for (size_t i = 0; i < COUNT(names); i++) {
        CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, names[i], 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
        CHECK_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
        CHECK_OK(glGenerateMipmap(GL_TEXTURE_2D));
        glGetTexImage(GL_TEXTURE_2D, 2, GL_RGBA, GL_UNSIGNED_BYTE, read);
        CHECK_EQUAL(read[0], 0xC0000040);
    }
}

TEST(ES3, astc_is_decoded_with_the_precision_that_its_texture_asks_for) {
    /* One block of a constant colour, whose green is 255 in 65536. */
    const uint16_t block[8] = {0xFDFC, 0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF, 0x00FF, 0x0100, 0x4000};
    const char *magnified = "texel * vec4(1, 65536.0 / 255.0, 64, 1)";
    new_nearest_texture();
    IMAGE_2D(0, ASTC(6x6), 6, 6, 0, 16, block);
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, ASTC_DECODE_PRECISION), GL_RGBA16F);
    CHECK_EQUAL(sample_as(magnified, 0.5, 0.5), 0xFFFF4040);
    glTexParameteri(GL_TEXTURE_2D, ASTC_DECODE_PRECISION, GL_RGBA8);
    CHECK_EQUAL(sample_as(magnified, 0.5, 0.5), 0xFF004040);
    glTexParameteri(GL_TEXTURE_2D, ASTC_DECODE_PRECISION, GL_RGB9_E5);
    CHECK_EQUAL(sample_as(magnified, 0.5, 0.5), 0xFF0040FF);
    CHECK_ERROR(glTexParameteri(GL_TEXTURE_2D, ASTC_DECODE_PRECISION, GL_RGB8), GL_INVALID_ENUM, "GL_RGB9_E5");
}
