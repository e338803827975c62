/* Plain pixels and generated mipmaps into ASTC, which desktop GL compresses and ES refuses. */
#include <math.h>
#include <stdlib.h>

#include "support/textures.h"

enum { SIZE = 26, DEPTH = 7, FIRST_FLAT = 0x93B0, FIRST_SOLID = 0x93C0, SRGB_OFFSET = 0x20 };
#define BYTES GL_RGBA, GL_UNSIGNED_BYTE

static uint8_t ramp[DEPTH][SIZE][SIZE][4], read[DEPTH][SIZE][SIZE][4];

static void draw_ramp(void) {
    for (int z = 0; z < DEPTH; z++)
        for (int y = 0; y < SIZE; y++)
            for (int x = 0; x < SIZE; x++) {
                int along = 2 * x + 3 * y + 4 * z;
                memcpy(ramp[z][y][x], (uint8_t[]){along, 255 - along, 40, 255}, 4);
            }
}

static int greatest_difference(const void *ours, const void *expected, size_t size) {
    int greatest = 0;
    for (size_t at = 0; at < size; at++) {
        int difference = abs(((const uint8_t *)ours)[at] - ((const uint8_t *)expected)[at]);
        if (difference > greatest) greatest = difference;
    }
    return greatest;
}

TEST(DESKTOP, every_format_takes_pixels) {
    draw_ramp();
    for (int number = 0; number < 48; number++) {
        int footprint = number / 2, solid = footprint >= 14;
        GLenum format = (solid ? FIRST_SOLID + footprint - 14 : FIRST_FLAT + footprint) + number % 2 * SRGB_OFFSET;
        GLenum target = solid ? GL_TEXTURE_3D : GL_TEXTURE_2D_ARRAY;
        CHECK_OK(glTexImage3D(target, 0, format, SIZE, SIZE, DEPTH, 0, BYTES, ramp));
        CHECK_EQUAL(level_parameter(target, 0, GL_TEXTURE_INTERNAL_FORMAT), format);
        glGetTexImage(target, 0, BYTES, read);
        CHECK(greatest_difference(read, ramp, sizeof ramp) <= 8);
    }
}

TEST(DESKTOP, floats_above_one_are_kept) {
    float pixels[36][3], back[36][3];
    for (int at = 0; at < 36; at++) memcpy(pixels[at], (float[]){100 + at, 20 + 0.2f * at, 0.5f}, sizeof *pixels);
    glTexImage2D(GL_TEXTURE_2D, 0, ASTC(4x4), 6, 6, 0, GL_RGB, GL_FLOAT, pixels);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_FLOAT, back);
    for (int at = 0; at < 36; at++)
        for (int channel = 0; channel < 3; channel++) CHECK(fabsf(back[at][channel] / pixels[at][channel] - 1) < 0.05f);
    glGenerateMipmap(GL_TEXTURE_2D);
    glGetTexImage(GL_TEXTURE_2D, 2, GL_RGB, GL_FLOAT, back);
    CHECK(back[0][0] > 105 && back[0][0] < 130);
}

TEST(DESKTOP, mipmaps_average_the_texels) {
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) memset(ramp[0][y][x], x % 2 ? 200 : 100, 4);
    glTexImage2D(GL_TEXTURE_2D, 0, ASTC(4x4), SIZE, SIZE, 0, BYTES, ramp);
    CHECK_OK(glGenerateMipmap(GL_TEXTURE_2D));
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 4, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), 16);
    glGetTexImage(GL_TEXTURE_2D, 1, BYTES, read);
    memset(ramp, 150, sizeof ramp);
    CHECK(greatest_difference(read, ramp, 4 * 13 * 13) <= 1);

    for (int z = 0; z < 6; z++) memset(ramp[z], 40 + 8 * z, sizeof *ramp);
    glTexImage3D(GL_TEXTURE_3D, 0, ASTC_4x4x4, SIZE, SIZE, 6, 0, BYTES, ramp);
    CHECK_OK(glGenerateMipmap(GL_TEXTURE_3D));
    CHECK_EQUAL(level_parameter(GL_TEXTURE_3D, 1, GL_TEXTURE_DEPTH), 3);
    uint8_t(*slices)[13 * 13 * 4] = (void *)read;
    glGetTexImage(GL_TEXTURE_3D, 1, BYTES, slices);
    CHECK(abs(slices[0][0] - 44) <= 6 && abs(slices[2][0] - 76) <= 6);
}

TEST(DESKTOP, sub_images_and_copies_change_their_blocks_alone) {
    uint32_t texels[5][18];
    memset(ramp, 0x20, sizeof ramp);
    glTexImage2D(GL_TEXTURE_2D, 0, ASTC(6x5), 18, 5, 0, BYTES, ramp);
    memset(ramp, 0x70, sizeof ramp);
    CHECK_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 6, 0, 6, 5, BYTES, ramp));
    CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 4, 0, 6, 5, BYTES, ramp), GL_INVALID_OPERATION, "multiple of 6");
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_OK(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 12, 0, 0, 0, 6, 5));
    glGetTexImage(GL_TEXTURE_2D, 0, BYTES, texels);
    for (int x = 0; x < 18; x++) CHECK_EQUAL(texels[4][x], x < 6 ? 0x20202020 : x < 12 ? 0x70707070 : 0xFF00FF00);
}

/* Each of these covers only some slices of its blocks. */
TEST(DESKTOP, a_slice_of_solid_blocks_keeps_the_others) {
    uint32_t texels[4][16];
    memset(ramp, 0, sizeof ramp);
    glTexImage3D(GL_TEXTURE_3D, 0, ASTC_4x4x4, 4, 4, 4, 0, BYTES, ramp);
    memset(ramp, 0xFF, sizeof ramp);
    CHECK_OK(glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, 4, 4, 1, BYTES, ramp));
    glGetTexImage(GL_TEXTURE_3D, 0, BYTES, texels);
    CHECK((texels[0][0] & 0xFF) > 0xC0 && (texels[3][0] & 0xFF) < 0x40);
    CHECK_ERROR(glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 4, 4, 1, BYTES, ramp), GL_INVALID_OPERATION,
                "multiple of 4");
    CHECK_ERROR(glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 1, 0, 0, 4, 4), GL_INVALID_OPERATION, "multiple of 4");
}

TEST(ES, es_does_not_compress) {
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, ASTC(4x4), 4, 4, 0, BYTES, ramp), GL_INVALID_OPERATION,
                "only compressed data");
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC(4x4), 4, 4, 0, 16, ramp);
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION, "only compressed data");
}
