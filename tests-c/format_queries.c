/* glGetInternalformativ says what the other calls do. */
#include "support/textures.h"

static GLint64 ask(GLenum target, GLenum format, GLenum pname) {
    GLint64 value = -1;
    CHECK_OK(glGetInternalformati64v(target, format, pname, 1, &value));
    return value;
}

/* Every value that could name a format is tried in a 2D texture. */
TEST(DESKTOP, answers_agree_with_real_textures) {
    int supported = 0;
    GLuint texture = new_texture(GL_TEXTURE_2D);
    framebuffer_of(texture, 0);
    for (GLenum name = 0; name < 0x9400; name++) {
        if (!ask(GL_TEXTURE_2D, name, GL_TEXTURE_IMAGE_FORMAT)) continue;
        supported++;
        CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, name, 2, 2, 0, ask(GL_TEXTURE_2D, name, GL_TEXTURE_IMAGE_FORMAT),
                              ask(GL_TEXTURE_2D, name, GL_TEXTURE_IMAGE_TYPE), NULL));
        CHECK_EQUAL(ask(GL_TEXTURE_2D, name, GL_INTERNALFORMAT_GREEN_SIZE),
                    level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_GREEN_SIZE));
        CHECK_EQUAL(ask(GL_TEXTURE_2D, name, GL_TEXTURE_COMPRESSED),
                    level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED));
        if (ask(GL_TEXTURE_2D, name, GL_COLOR_COMPONENTS))
            CHECK_EQUAL(ask(GL_TEXTURE_2D, name, GL_FRAMEBUFFER_RENDERABLE) == GL_FULL_SUPPORT,
                        glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE);
        const GLenum error = ask(GL_TEXTURE_2D, name, GL_MANUAL_GENERATE_MIPMAP) ? GL_NO_ERROR : GL_INVALID_OPERATION;
        CHECK_ERROR(glGenerateMipmap(GL_TEXTURE_2D), error, "");
    }
    CHECK(supported > 100);
}

TEST(DESKTOP, the_target_decides_what_applies) {
    CHECK_EQUAL(ask(GL_TEXTURE_2D, ASTC(10x6), GL_TEXTURE_COMPRESSED_BLOCK_HEIGHT), 6);
    CHECK_EQUAL(ask(GL_TEXTURE_2D, ASTC(10x6), GL_VIEW_COMPATIBILITY_CLASS), GL_VIEW_CLASS_ASTC_10x6_RGBA);
    CHECK_EQUAL(ask(GL_TEXTURE_3D, ETC2, GL_INTERNALFORMAT_SUPPORTED), GL_TRUE);
    CHECK_EQUAL(ask(GL_TEXTURE_3D, ETC2, GL_MAX_WIDTH), 0);
    CHECK_EQUAL(ask(GL_TEXTURE_1D_ARRAY, GL_R8, GL_MAX_HEIGHT), get_integer(GL_MAX_ARRAY_TEXTURE_LAYERS));
    CHECK_EQUAL(ask(GL_TEXTURE_3D, GL_R8, GL_MAX_COMBINED_DIMENSIONS), 1LL << 33);
    CHECK_EQUAL(ask(GL_TEXTURE_BUFFER, GL_RGB8, GL_CLEAR_BUFFER), GL_NONE);
    CHECK_EQUAL(ask(GL_TEXTURE_BUFFER, GL_RGBA8, GL_CLEAR_BUFFER), GL_FULL_SUPPORT);
    CHECK_EQUAL(ask(GL_RENDERBUFFER, GL_RGBA8, GL_SAMPLES), 4);
    CHECK_EQUAL(ask(GL_TEXTURE_2D, GL_RGBA8, GL_SAMPLES), -1);
    CHECK_EQUAL(ask(GL_TEXTURE_2D, 0x1234, GL_INTERNALFORMAT_SUPPORTED), GL_FALSE);
}

TEST(DESKTOP | ES3, es_asks_only_for_the_samples_of_renderbuffers) {
    const GLenum error = current_api == ES3 ? GL_INVALID_ENUM : GL_NO_ERROR;
    GLint value;
    CHECK_ERROR(glGetInternalformativ(GL_TEXTURE_2D, GL_RGBA8, GL_SAMPLES, 1, &value), error, "");
    CHECK_ERROR(glGetInternalformativ(GL_RENDERBUFFER, DXT1, GL_SAMPLES, 1, &value), error, "");
    CHECK_ERROR(glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_MAX_WIDTH, 1, &value), error, "");
    CHECK_ERROR(glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_RED, 1, &value), GL_INVALID_ENUM, "pname");
    CHECK_ERROR(glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_SAMPLES, -1, &value), GL_INVALID_VALUE, "-1");
}
