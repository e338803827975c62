/* What a shader finds in a texture: completeness, level ranges and depth modes. */
#include "support/drawing.h"
#include "support/textures.h"

static const uint32_t BLACK = 0x000000ff, WHITE = 0xffffffff;

static const uint8_t ONES[16] = {[0 ... 15] = 0xff};

static uint32_t drawn_with(const char *fragment) {
    use_program("in vec4 position; void main() { gl_Position = position; }", NULL, fragment, NULL);
    draw_square(0);
    return pixel_at(0, 0);
}

static uint32_t sampled_2d(void) {
    return drawn_with("uniform sampler2D picture; void main() { COLOR = texture(picture, vec2(0.5)); }");
}

TEST(DESKTOP, a_sampler_that_a_rectangle_would_refuse_leaves_it_incomplete) {
    const char *fragment = "uniform sampler2DRect picture; void main() { COLOR = texture(picture, vec2(0.5)); }";
    GLuint sampler;
    new_texture(GL_TEXTURE_RECTANGLE);
    glTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, ONES);
    glGenSamplers(1, &sampler);
    glBindSampler(0, sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    CHECK_EQUAL(drawn_with(fragment), BLACK);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    CHECK_EQUAL(drawn_with(fragment), WHITE);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    CHECK_EQUAL(drawn_with(fragment), BLACK);
}

TEST(DESKTOP | ES3, immutable_storage_confines_the_level_range_only_in_use) {
    new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA8, 2, 2);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, ONES);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 5);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL), 5);
    CHECK_EQUAL(sampled_2d(), 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 0);
    CHECK_EQUAL(sampled_2d(), WHITE);
}

TEST(ES, unsized_depth_is_luminance_and_sized_depth_is_red) {
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, ONES);
    CHECK_EQUAL(sampled_2d(), WHITE);
    if (current_api == ES2) return;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16, 1, 1, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, ONES);
    CHECK_EQUAL(sampled_2d(), 0xff0000ff);
}
