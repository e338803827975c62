/* The uncompressed formats of ES and its extensions: what is taken, rendered to, copied and read. */
#include "support/sampling.h"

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
    CHECK(!can_render_to(new_image(GL_RGB, GL_RGB, HALF_FLOAT_OES, NULL)));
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
