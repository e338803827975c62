/* What a program does with a texture besides uploading it: parameters, storage, views, mipmaps, copies and clears. */
#include "support/textures.h"

#include <stdlib.h>

static uint8_t data[4096], read[4096];

#define BYTES GL_RGBA, GL_UNSIGNED_BYTE

static GLuint created(GLenum target) {
    GLuint texture;
    glCreateTextures(target, 1, &texture);
    return texture;
}

TEST(ALL, names_units_and_targets) {
    GLuint first = new_texture(GL_TEXTURE_2D);
    glActiveTexture(GL_TEXTURE3);
    CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), 0);
    CHECK_ERROR(glBindTexture(GL_TEXTURE_CUBE_MAP, first), GL_INVALID_OPERATION, "is a GL_TEXTURE_2D");
    CHECK_ERROR(glBindTexture(GL_TEXTURE_2D, 77), current_api == CORE ? GL_INVALID_OPERATION : GL_NO_ERROR, "");
    CHECK_ERROR(glActiveTexture(GL_TEXTURE0 + get_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS)), GL_INVALID_ENUM,
                "0 to 95");
    glDeleteTextures(1, &first);
    glActiveTexture(GL_TEXTURE0);
    CHECK_EQUAL(get_integer(GL_TEXTURE_BINDING_2D), 0);
    CHECK(!glIsTexture(first));
}

TEST(DESKTOP, parameters_of_textures_and_samplers) {
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, (GLint[]){GL_ONE, GL_RED, GL_RED, GL_ZERO});
    CHECK_ERROR(glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_RGBA, ((GLint[]){GL_RED, GL_RED, GL_RED, 9})),
                GL_INVALID_ENUM, "is 9");
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R), GL_ONE);
    CHECK_ERROR(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, 0), GL_INVALID_ENUM, "4 values");
    CHECK_ERROR(glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S, GL_REPEAT), GL_INVALID_ENUM, "GL_REPEAT");
    CHECK_ERROR(glTexParameteri(GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_MIN_FILTER, GL_LINEAR), GL_INVALID_ENUM,
                "never filtered");
    CHECK_ERROR(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, -1), GL_INVALID_VALUE, "-1");

    GLuint sampler, border[4];
    glGenSamplers(1, &sampler);
    glSamplerParameterIuiv(sampler, GL_TEXTURE_BORDER_COLOR, (GLuint[]){1, 2, 3, 0xFFFFFFFF});
    glGetSamplerParameterIuiv(sampler, GL_TEXTURE_BORDER_COLOR, border);
    CHECK_EQUAL(border[3], 0xFFFFFFFF);
    CHECK_ERROR(glSamplerParameteri(sampler, GL_TEXTURE_BASE_LEVEL, 1), GL_INVALID_ENUM, "GL_TEXTURE_BASE_LEVEL");
    glBindSampler(0, sampler);
    glDeleteSamplers(1, &sampler);
    CHECK_EQUAL(get_integer(GL_SAMPLER_BINDING), 0);
}

TEST(DESKTOP | ES3, immutable_storage) {
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4), GL_INVALID_OPERATION, "no texture is bound");
    new_texture(GL_TEXTURE_2D);
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA, 4, 4), GL_INVALID_ENUM, "sized");
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 4, GL_RGBA8, 7, 4), GL_INVALID_OPERATION, "at most 3");
    CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 3, ETC2, 7, 4));
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_LEVELS), 3);
    CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 1, 0, 0, 3, 2, ETC2, 8, data));
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, ETC2, 7, 4, 0, 16, data), GL_INVALID_OPERATION, "immutable");
}

TEST(DESKTOP, a_view_shares_texels_and_outlives_its_original) {
    GLuint cube = created(GL_TEXTURE_CUBE_MAP), view;
    fill_random(data, sizeof data, 1);
    glTextureStorage2D(cube, 2, GL_RGBA8, 4, 4);
    glGenTextures(1, &view);
    CHECK_ERROR(glTextureView(view, GL_TEXTURE_2D_ARRAY, cube, GL_RG8, 1, 1, 2, 9), GL_INVALID_OPERATION,
                "cannot be seen as GL_RG8");
    glTextureView(view, GL_TEXTURE_2D_ARRAY, cube, GL_R32UI, 1, 1, 2, 9);
    glTextureSubImage3D(cube, 1, 0, 0, 0, 2, 2, 6, BYTES, data);
    glDeleteTextures(1, &cube);
    glGetTextureImage(view, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, 64, read);
    CHECK_BYTES(read, data + 32, 64);
}

TEST(DESKTOP, mipmaps_average_light_and_cover_odd_sizes) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 2, 1, 0, BYTES, (uint8_t[]){0, 0, 0, 0, 255, 255, 255, 254});
    glGenerateMipmap(GL_TEXTURE_2D);
    glGetTexImage(GL_TEXTURE_2D, 1, BYTES, read);
    CHECK_BYTES(read, ((uint8_t[]){188, 188, 188, 127}), 4);

    glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R8, 3, 2, 0, GL_RED, GL_UNSIGNED_BYTE,
                 (uint8_t[]){0, 0, 90, 0, 30, 30, 30});
    glGenerateMipmap(GL_TEXTURE_1D_ARRAY);
    glGetTexImage(GL_TEXTURE_1D_ARRAY, 1, GL_RED, GL_UNSIGNED_BYTE, read);
    CHECK(read[0] == 30 && read[4] == 30);

    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA8, 2, 2, 0, BYTES, data);
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_CUBE_MAP), GL_INVALID_OPERATION, "six faces");
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, 0, 0, 0, BYTES, NULL);
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_CUBE_MAP), GL_INVALID_OPERATION, "are empty");
}

TEST(DESKTOP, mipmaps_of_blocks_average_their_texels) {
    /* Columns of 200 and 100 in turn. */
    for (int block = 0; block < 4; block++) memcpy(data + 8 * block, (uint8_t[]){200, 100, 8, 130, 32, 8, 130, 32}, 8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 8, 8, 0, 32, data);
    glGenerateMipmap(GL_TEXTURE_2D);
    glGetTexImage(GL_TEXTURE_2D, 1, GL_RED, GL_UNSIGNED_BYTE, read);
    CHECK(all_bytes_are(read, 16, 150));
}

TEST(DESKTOP, a_generic_format_becomes_one_that_can_be_uploaded_again) {
    for (int i = 0; i < 256; i++) memcpy(data + 4 * i, (uint8_t[]){255, 0, 255, 77}, 4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA, 16, 16, 0, BYTES, data);
    glGenerateMipmap(GL_TEXTURE_2D);
    GLint format = level_parameter(GL_TEXTURE_2D, 1, GL_TEXTURE_INTERNAL_FORMAT);
    GLint size = level_parameter(GL_TEXTURE_2D, 1, GL_TEXTURE_COMPRESSED_IMAGE_SIZE);
    glGetCompressedTexImage(GL_TEXTURE_2D, 1, read);
    CHECK_OK(glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, format, 8, 8, 1, 0, size, read));
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, BYTES, read);
    CHECK_BYTES(read, data, 256);
}

TEST(DESKTOP, uploads_compress_into_every_format_that_allows_it) {
    static const GLenum formats[] = {DXT1,
                                     GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
                                     DXT5,
                                     GL_COMPRESSED_RED_RGTC1,
                                     GL_COMPRESSED_SIGNED_RG_RGTC2,
                                     BC7,
                                     GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT,
                                     GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT,
                                     ETC2};
    for (int i = 0; i < 64; i++) data[i] = 120 + i % 8 * 2;
    for (size_t i = 0; i < COUNT(formats); i++) {
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i], 8, 12, 0, BYTES, NULL);
        CHECK_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 4, 8, 8, GL_RED, GL_UNSIGNED_BYTE, data));
        CHECK_ERROR(glTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, 4, 4, BYTES, data), GL_INVALID_OPERATION, "xoffset is 1");
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, read);
        for (int texel = 0; texel < 64; texel++) CHECK(abs(read[32 + texel] - data[texel]) <= 8);
    }
}

TEST(DESKTOP, images_copy_between_blocks_and_texels) {
    GLuint blocks = created(GL_TEXTURE_2D_ARRAY), texels = created(GL_TEXTURE_CUBE_MAP);
    fill_random(data, sizeof data, 2);
    glTextureStorage3D(blocks, 1, BC7, 6, 6, 2);
    glTextureStorage2D(texels, 1, GL_RGBA32UI, 2, 2);
    glCompressedTextureSubImage3D(blocks, 0, 0, 0, 0, 6, 6, 2, BC7, 128, data);
    CHECK_OK(
        glCopyImageSubData(blocks, GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, texels, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 3, 6, 6, 2));
    glGetTextureSubImage(texels, 0, 0, 0, 3, 2, 2, 2, GL_RGBA_INTEGER, GL_UNSIGNED_INT, 128, read);
    CHECK_BYTES(read, data, 128);

    CHECK_OK(
        glCopyImageSubData(texels, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 3, blocks, GL_TEXTURE_2D_ARRAY, 0, 4, 4, 1, 1, 1, 1));
    CHECK_OK(
        glCopyImageSubData(blocks, GL_TEXTURE_2D_ARRAY, 0, 4, 4, 1, blocks, GL_TEXTURE_2D_ARRAY, 0, 4, 4, 0, 2, 2, 1));
    glGetCompressedTextureSubImage(blocks, 0, 4, 4, 0, 2, 2, 1, 16, read);
    CHECK_BYTES(read, data, 16);
    CHECK_ERROR(
        glCopyImageSubData(blocks, GL_TEXTURE_2D_ARRAY, 0, 2, 0, 0, texels, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 0, 4, 4, 1),
        GL_INVALID_VALUE, "multiple of 4");
}

TEST(DESKTOP, each_slice_of_3d_blocks_copies_to_and_from_a_cube_face) {
    GLuint blocks = created(GL_TEXTURE_3D), texels = created(GL_TEXTURE_CUBE_MAP);
    fill_random(data, sizeof data, 4);
    glTextureStorage3D(blocks, 1, ASTC_4x4x4, 4, 4, 6);
    glTextureStorage2D(texels, 1, GL_RGBA32UI, 1, 1);
    glTextureSubImage3D(texels, 0, 0, 0, 0, 1, 1, 6, GL_RGBA_INTEGER, GL_UNSIGNED_INT, data);
    CHECK_OK(glCopyImageSubData(texels, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 1, blocks, GL_TEXTURE_3D, 0, 0, 0, 0, 1, 1, 2));
    CHECK_OK(glCopyImageSubData(blocks, GL_TEXTURE_3D, 0, 0, 0, 0, texels, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 4, 4, 4, 6));
    glGetTextureSubImage(texels, 0, 0, 0, 4, 1, 1, 2, GL_RGBA_INTEGER, GL_UNSIGNED_INT, 32, read);
    CHECK_BYTES(read, data + 16, 32);
}

TEST(DESKTOP, an_empty_region_to_read_is_still_checked) {
    GLuint texture = created(GL_TEXTURE_2D);
    CHECK_ERROR(glGetTextureSubImage(texture, 0, 0, 0, 0, -1, 0, 1, BYTES, 0, read), GL_INVALID_VALUE, "-1");
    glTextureStorage2D(texture, 1, GL_RGBA8, 4, 4);
    CHECK_OK(glGetTextureSubImage(texture, 0, 0, 0, 0, 0, 0, 1, BYTES, 0, read));
    CHECK_ERROR(glGetTextureSubImage(texture, 0, 0, 0, 0, 4, 4, 0, BYTES, 0, read), GL_INVALID_VALUE, "depth is 0");
}

TEST(DESKTOP, part_of_a_block_can_be_read) {
    GLuint texture = created(GL_TEXTURE_2D);
    uint32_t whole[12][12], part[3][5];
    fill_random(data, sizeof data, 3);
    glTextureStorage2D(texture, 1, DXT5, 12, 12);
    glCompressedTextureSubImage2D(texture, 0, 0, 0, 12, 12, DXT5, 144, data);
    glGetTextureImage(texture, 0, BYTES, sizeof whole, whole);
    glGetTextureSubImage(texture, 0, 3, 7, 0, 5, 3, 1, BYTES, sizeof part, part);
    for (int y = 0; y < 3; y++) CHECK_BYTES(part[y], &whole[7 + y][3], sizeof part[y]);
    CHECK_ERROR(glGetTextureImage(texture, 0, BYTES, 575, whole), GL_INVALID_OPERATION, "576 bytes");
}

TEST(DESKTOP, clearing_and_invalidating) {
    GLuint texture = created(GL_TEXTURE_1D);
    glTextureStorage1D(texture, 1, GL_R8, 4);
    glClearTexImage(texture, 0, GL_RED, GL_FLOAT, &(float){1});
    glClearTexSubImage(texture, 0, 1, 0, 0, 2, 1, 1, BYTES, NULL);
    CHECK_ERROR(glClearTexSubImage(texture, 0, 3, 0, 0, 2, 1, 1, BYTES, NULL), GL_INVALID_OPERATION, "is 5");
    CHECK_ERROR(glInvalidateTexSubImage(texture, 0, 3, 0, 0, 2, 1, 1), GL_INVALID_VALUE, "is 5");
    glGetTextureImage(texture, 0, GL_RED, GL_UNSIGNED_BYTE, 4, read);
    CHECK_BYTES(read, ((uint8_t[]){255, 0, 0, 255}), 4);
}

TEST(DESKTOP, buffer_and_multisample_textures) {
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA16F, new_buffer(GL_TEXTURE_BUFFER, 100, NULL));
    CHECK_EQUAL(level_parameter(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_WIDTH), 12);
    CHECK_ERROR(glTexBuffer(GL_TEXTURE_BUFFER, GL_RGB8, 0), GL_INVALID_ENUM, "GL_RGB8");
    glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 2, GL_RGBA8, 4, 4, GL_TRUE);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES), 4);
    CHECK_ERROR(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 5, GL_RGBA8, 4, 4, GL_TRUE), GL_INVALID_OPERATION,
                "at most 4");
    GLint counts[2] = {0, 77};
    glGetInternalformativ(GL_TEXTURE_2D_MULTISAMPLE, GL_RGBA8, GL_SAMPLES, 2, counts);
    CHECK(counts[0] == 4 && counts[1] == 77);
}

TEST(DESKTOP, mipmaps_skip_the_srgb_curve_with_the_lookups) {
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 2, 1, 0, BYTES, (uint8_t[8]){200});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    glGenerateMipmap(GL_TEXTURE_2D);
    glGetTexImage(GL_TEXTURE_2D, 1, BYTES, read);
    CHECK_EQUAL(read[0], 100);
}

TEST(COMPAT, only_automatic_mipmaps_pass_the_maximum_level) {
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, BYTES, data);
    glGenerateMipmap(GL_TEXTURE_2D);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 2, GL_TEXTURE_WIDTH), 0);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, BYTES, data);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 2, GL_TEXTURE_WIDTH), 1);

    new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 4, 4);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, BYTES, data);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 2, GL_TEXTURE_WIDTH), 0);
}

TEST(DESKTOP, mipmaps_need_cubes_that_are_there) {
    CHECK_OK(glGenerateMipmap(GL_TEXTURE_2D_ARRAY));
    CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_CUBE_MAP_ARRAY), GL_INVALID_OPERATION, "empty");
}

TEST(DESKTOP, a_buffer_texture_without_a_buffer_has_only_a_format) {
    new_texture(GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RG16, 0);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_INTERNAL_FORMAT), GL_RG16);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_HEIGHT), 0);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_RED_SIZE), 0);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_RED_TYPE), GL_NONE);
}

TEST(DESKTOP, any_units_bindings_are_queried_by_index) {
    GLint name = -1;
    glActiveTexture(GL_TEXTURE5);
    GLuint texture = new_texture(GL_TEXTURE_3D);
    glActiveTexture(GL_TEXTURE0);
    CHECK_OK(glGetIntegeri_v(GL_TEXTURE_BINDING_3D, 5, &name));
    CHECK_EQUAL(name, texture);
    CHECK_OK(glGetIntegeri_v(GL_SAMPLER_BINDING, 5, &name));
    CHECK_EQUAL(name, 0);
    CHECK_ERROR(glGetIntegeri_v(GL_TEXTURE_BINDING_2D, 4000, &name), GL_INVALID_VALUE, "4000");
}

TEST(COMPAT, the_first_name_of_replace_still_works) {
    GLint mode = 0;
    CHECK_OK(glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE_EXT));
    glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, &mode);
    CHECK_EQUAL(mode, GL_REPLACE);
}
