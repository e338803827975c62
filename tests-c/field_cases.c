/* Mistakes and odd corners that real programs have. */
#include "support/textures.h"

static uint8_t data[4096], read[4096];

TEST(ALL, a_small_level_still_takes_a_block) {
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 2, 2, 0, 2, data), GL_INVALID_VALUE,
                "one block: 8 bytes is the least");
}

TEST(ALL, a_sub_image_has_the_size_of_the_level_not_of_the_block) {
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 2, 2, 0, 8, data);
    glCompressedTexImage2D(GL_TEXTURE_2D, 1, DXT1, 1, 1, 0, 8, data);
    CHECK_ERROR(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, DXT1, 8, data), GL_INVALID_VALUE, "pass 2x2");
    CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, DXT1, 8, data));
    CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 1, 1, DXT1, 8, data));
}

TEST(DESKTOP, an_astc_chain_needs_no_whole_blocks) {
    fill_random(data, sizeof data, 1);
    for (int level = 0, size = 64; size; level++, size /= 2) {
        int bytes = (size + 5) / 6 * ((size + 5) / 6) * 16;
        CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, level, ASTC(6x6), size, size, 0, bytes, data + level));
        glGetCompressedTexImage(GL_TEXTURE_2D, level, read);
        CHECK_BYTES(read, data + level, bytes);
    }
}

TEST(ALL & ~ES2, etc2_volumes_are_refused_with_advice) {
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_3D, 0, ETC2, 4, 4, 2, 0, 16, data), GL_INVALID_OPERATION,
                "GL_TEXTURE_2D_ARRAY");
}

TEST(DESKTOP, astc_volumes_are_slices) {
    fill_random(data, 32, 2);
    glCompressedTexImage3D(GL_TEXTURE_3D, 0, ASTC(10x5), 20, 10, 3, 0, 192, NULL);
    CHECK_OK(glCompressedTexSubImage3D(GL_TEXTURE_3D, 0, 10, 5, 1, 10, 5, 2, ASTC(10x5), 32, data));
    glGetCompressedTexImage(GL_TEXTURE_3D, 0, read);
    CHECK(all_bytes_are(read, 7 * 16, 0));
    CHECK_BYTES(read + 7 * 16, data, 16);
    CHECK_BYTES(read + 11 * 16, data + 16, 16);
}

TEST(DESKTOP, null_data_allocates_zeros) {
    memset(data, 0xAB, sizeof data);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, BC7, 16, 16, 0, 256, data);
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, BC7, 16, 16, 0, 256, NULL));
    memset(read, 1, 256);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, read);
    CHECK(all_bytes_are(read, 256, 0));
}

TEST(DESKTOP, a_null_sub_image_changes_nothing_and_warns) {
    char text[256] = "";
    fill_random(data, 32, 3);
    glEnable(GL_DEBUG_OUTPUT);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, BC7, 4, 4, 2, 0, 32, data);
    CHECK_OK(glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, 4, 4, 2, BC7, 32, NULL));
    glGetDebugMessageLog(1, sizeof text, NULL, NULL, NULL, NULL, NULL, text);
    CHECK(strstr(text, "glCompressedTexSubImage3D: data is NULL"));
    glGetCompressedTexImage(GL_TEXTURE_2D_ARRAY, 0, read);
    CHECK_BYTES(read, data, 32);
}

static void set_block_modes(void) {
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 16);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_DEPTH, 1);
}

TEST(DESKTOP, row_length_widens_the_span_but_not_the_image_size) {
    fill_random(data, sizeof data, 4);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT5, 8, 8, 0, 64, NULL);
    set_block_modes();
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 32);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 159, data);
    CHECK_ERROR(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, DXT5, 64, NULL), GL_INVALID_OPERATION,
                "160 bytes");
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 160, data);
    CHECK_ERROR(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, DXT5, 160, NULL), GL_INVALID_VALUE, "= 64");
    CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, DXT5, 64, NULL));
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, read);
    CHECK_BYTES(read, data, 32);
    CHECK_BYTES(read + 32, data + 128, 32);
}

TEST(DESKTOP, images_are_skipped_once_and_spare_rows_each_time) {
    fill_random(data, sizeof data, 5);
    set_block_modes();
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 12);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 2);
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, DXT5, 8, 4, 3, 0, 96, data);
    glGetCompressedTexImage(GL_TEXTURE_2D_ARRAY, 0, read);
    for (int layer = 0; layer < 3; layer++) CHECK_BYTES(read + layer * 32, data + (2 + layer) * 96, 32);
}

TEST(ES3, es_ignores_row_length_for_blocks) {
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 64);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 32, data);
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, ETC2, 8, 8, 0, 32, NULL));
    CHECK_ERROR(glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8), GL_INVALID_ENUM, "BLOCK_SIZE");
}

TEST(DESKTOP, only_a_persistent_mapping_may_stay) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferStorage(GL_PIXEL_UNPACK_BUFFER, 16, NULL, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 16, GL_MAP_WRITE_BIT);
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, BC7, 4, 4, 0, 16, NULL), GL_INVALID_OPERATION, "is mapped");
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    uint8_t *mapped = glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 16, GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
    fill_random(mapped, 16, 6);
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, BC7, 4, 4, 0, 16, NULL));
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, read);
    CHECK_BYTES(read, mapped, 16);
}

TEST(DESKTOP | ES3, a_pointer_with_a_buffer_left_bound) {
    glObjectLabel(GL_BUFFER, new_buffer(GL_PIXEL_UNPACK_BUFFER, 1024, NULL), -1, "staging");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, data), GL_INVALID_OPERATION,
                "buffer 1 \"staging\" is bound");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, data), GL_INVALID_OPERATION,
                "was taken as an offset");
}

static int has_extension(const char *name) {
    for (int i = 0; i < get_integer(GL_NUM_EXTENSIONS); i++)
        if (!strcmp((const char *)glGetStringi(GL_EXTENSIONS, i), name)) return 1;
    return 0;
}

TEST(DESKTOP | ES3, loaders_find_srgb_dxt5) {
    CHECK(has_extension("GL_EXT_texture_compression_s3tc"));
    CHECK(has_extension(current_api & ES ? "GL_EXT_texture_compression_s3tc_srgb" : "GL_EXT_texture_sRGB"));
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, 4, 4, 0, 16, data));
}
