/* The uncompressed formats of ES and its extensions: what is taken, rendered to, copied and read. */
#include "support/sampling.h"

/* Names that not all desktop headers have. */
enum { SR8 = 0x8FBD, SRG8 = 0x8FBE, BGRA8 = 0x93A1 };

static GLuint new_image(GLenum internal_format, GLenum format, GLenum type, const void *pixel) {
    GLuint texture = new_nearest_texture();
    CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, internal_format, 1, 1, 0, format, type, pixel));
    return texture;
}

static int can_render_to(GLuint texture) {
    framebuffer_of(texture, 0);
    return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
}

TEST(ES, red_and_green_textures_are_rendered_to_under_their_sized_names) {
    glClearColor(1, 0.2, 1, 0);
    CHECK(can_render_to(new_image(GL_R8, GL_RED, GL_UNSIGNED_BYTE, NULL)));
    CHECK(can_render_to(new_image(GL_RG8, GL_RG, GL_UNSIGNED_BYTE, NULL)));
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_EQUAL(pixel_at(0, 0), 0xFF3300FF);
}

TEST(ES, most_unsized_formats_of_the_extensions_are_only_sampled) {
    CHECK(can_render_to(new_image(GL_RGBA, GL_RGBA, HALF_FLOAT_OES, NULL)));
    CHECK_EQUAL(can_render_to(new_image(GL_RGB, GL_RGB, HALF_FLOAT_OES, NULL)), current_api == ES3);
    CHECK(!can_render_to(new_image(GL_RGBA, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, NULL)));
    CHECK(!can_render_to(new_image(GL_RGBA, GL_RGBA, GL_FLOAT, NULL)));
    if (current_api == ES3) {
        CHECK_ERROR(glClear(GL_COLOR_BUFFER_BIT), GL_INVALID_FRAMEBUFFER_OPERATION, "by that name, not as GL_RGBA");
        CHECK(can_render_to(new_image(GL_RGBA32F, GL_RGBA, GL_FLOAT, NULL)));
    }
}

TEST(ES, only_es2_copies_floats_to_fixed_point) {
    const GLenum error = current_api == ES3 ? GL_INVALID_OPERATION : GL_NO_ERROR;
    CHECK(can_render_to(new_image(GL_RGBA, GL_RGBA, HALF_FLOAT_OES, (uint16_t[]){0x3C00, 0, 0x4000, 0x3C00})));
    new_nearest_texture();
    CHECK_ERROR(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_ALPHA, 0, 0, 1, 1, 0), error, "");
    new_image(GL_RGB, GL_RGB, GL_UNSIGNED_BYTE, (uint8_t[3]){0});
    CHECK_ERROR(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1), error, "");
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_EQUAL(sample(0, 0), error ? 0x000000FF : 0xFF00FFFF);
}

TEST(ES3, sixteen_bit_formats_keep_all_their_bits) {
    uint16_t read[4];
    GLuint texture = new_image(GL_R16, GL_RED, GL_UNSIGNED_SHORT, &(uint16_t){0x33});
    CHECK_EQUAL(sample_as("texel * 257.0", 0, 0), 0x330000FF);
    CHECK(can_render_to(texture));
    CHECK_OK(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_SHORT, read));
    CHECK_BYTES(read, ((uint16_t[]){0x33, 0, 0, 0xFFFF}), sizeof read);
    CHECK(!can_render_to(new_image(GL_RGB16, GL_RGB, GL_UNSIGNED_SHORT, NULL)));
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_R16, 1, 1, 0, GL_RED, GL_UNSIGNED_BYTE, NULL), GL_INVALID_OPERATION,
                "GL_RED with GL_UNSIGNED_SHORT");
}

TEST(ES3, signed_buffers_are_cleared_blended_and_read_below_zero) {
    int8_t bytes[4];
    int16_t shorts[4];
    glClearColor(-2, -0.25, 0.25, 1);
    CHECK(can_render_to(new_image(GL_RG8_SNORM, GL_RG, GL_BYTE, NULL)));
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_OK(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_BYTE, bytes));
    CHECK_BYTES(bytes, ((int8_t[]){-127, -32, 0, 127}), sizeof bytes);
    CHECK_ERROR(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_SHORT, shorts), GL_INVALID_OPERATION, "GL_RG8_SNORM");
    CHECK_OK(glGenerateMipmap(GL_TEXTURE_2D));

    CHECK(can_render_to(new_image(GL_RGBA16_SNORM, GL_RGBA, GL_SHORT, NULL)));
    glClear(GL_COLOR_BUFFER_BIT);
    use_color_program();
    glVertexAttrib4f(1, 0.25, -0.5, -3, 0);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    draw_square(0);
    CHECK_OK(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_SHORT, shorts));
    for (int i = 0; i < 3; i++) CHECK(shorts[i] >= -24576 && shorts[i] <= -24574);
}

TEST(DESKTOP | ES3, srgb_with_one_or_two_channels_samples_as_linear) {
    CHECK(!can_render_to(new_image(SR8, GL_RED, GL_UNSIGNED_BYTE, (uint8_t[]){188})));
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_EQUAL(sample(0, 0), 0x800000FF);
    new_image(SRG8, GL_RG, GL_UNSIGNED_BYTE, (uint8_t[]){255, 188});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    CHECK_EQUAL(sample(0, 0), 0xFF8000FF);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    CHECK_EQUAL(sample(0, 0), 0xFFBC00FF);
}

TEST(ES, both_names_of_bgra_are_sized) {
    static const GLenum names[] = {GL_BGRA, BGRA8};
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glClearColor(1, 0.2, 0, 1);
    for (size_t i = 0; i < COUNT(names); i++) {
        CHECK(can_render_to(new_image(names[i], GL_BGRA, GL_UNSIGNED_BYTE, (uint8_t[]){1, 2, 3, 4})));
        CHECK_EQUAL(pixel_at(0, 0), 0x03020104);
        CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 1, names[i], 1, 1));
        CHECK_OK(glRenderbufferStorage(GL_RENDERBUFFER, names[i], 1, 1));
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
        glClear(GL_COLOR_BUFFER_BIT);
        CHECK_EQUAL(pixel_at(0, 0), 0xFF3300FF);
    }
}

TEST(ES, storage_names_what_unsized_formats_get) {
    static const struct {
        GLenum sized, format, type;
        uint32_t pixel, sampled;
    } rows[] = {
        {GL_ALPHA8, GL_ALPHA, GL_UNSIGNED_BYTE, 0x40, 0x00000040},
        {GL_LUMINANCE8_ALPHA8, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, 0x8040, 0x40404080},
        {GL_LUMINANCE16F_ARB, GL_LUMINANCE, HALF_FLOAT_OES, 0x3400, 0x404040FF},
        {GL_ALPHA32F_ARB, GL_ALPHA, GL_FLOAT, 0x3E800000, 0x00000040},
        {GL_RGB10, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, 0x3FF, 0xFF0000FF},
        {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 0x01020304, 0x04030201},
        {GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 0x40404040, 0x404040FF},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        new_nearest_texture();
        CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 1, rows[i].sized, 1, 1));
        CHECK_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, rows[i].format, rows[i].type, &rows[i].pixel));
        CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_FORMAT), GL_TRUE);
        CHECK_EQUAL(sample(0, 0), rows[i].sampled);
    }
    new_nearest_texture();
    CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 1, GL_LUMINANCE, 1, 1), GL_INVALID_ENUM, "sized");
    if (current_api == ES2)
        CHECK_ERROR(glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGB8, 4, 4), GL_INVALID_OPERATION, "1 or 3");
}

TEST(ES3, images_are_copied_between_blocks_and_texels) {
    /* A DXT1 block that is green everywhere. */
    GLuint texels = new_image(GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT, (uint16_t[]){0x07E0, 0, 0, 0});
    GLuint bytes = new_image(GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, NULL), blocks = new_nearest_texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, DXT1, 4, 4);
    CHECK_OK(glCopyImageSubData(texels, GL_TEXTURE_2D, 0, 0, 0, 0, blocks, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1));
    CHECK_EQUAL(sample(0.5, 0.5), 0x00FF00FF);
    CHECK_ERROR(glCopyImageSubData(texels, GL_TEXTURE_2D, 0, 0, 0, 0, bytes, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1),
                GL_INVALID_OPERATION, "GL_RGBA8");
}

TEST(ES, pixels_pass_through_buffers) {
    GLuint buffer = new_buffer(GL_PIXEL_PACK_BUFFER, 8, NULL);
    glClearColor(0.2, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    CHECK_OK(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, AT(4)));
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    new_image(GL_RGBA, GL_RGBA, GL_UNSIGNED_BYTE, AT(4));
    CHECK_EQUAL(sample_as("texel.grba", 0, 0), 0xFF3300FF);
}
