/* Draws and blits whose images share storage, and blits of which only a part is written. */
#include "support/drawing.h"

enum { SIZE = 32 };

static const char PASS_THROUGH[] = "in vec4 position; void main() { gl_Position = position; gl_PointSize = 7.0; }";

static GLuint new_framebuffer(void) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, SIZE, SIZE);
    return framebuffer;
}

static GLuint new_image(GLenum format) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, SIZE, SIZE);
    return texture;
}

static GLuint new_layers(int count) {
    GLuint texture = new_texture(GL_TEXTURE_2D_ARRAY);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, SIZE, SIZE, count);
    return texture;
}

static uint32_t pixel_of_layer(GLuint texture, int layer) {
    new_framebuffer();
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, layer);
    return pixel_at(SIZE - 1, SIZE - 1);
}

static void draw_red_green_and_blue_to(GLuint texture, const int layers[3]) {
    const GLenum buffers[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2};
    new_framebuffer();
    for (int i = 0; i < 3; i++) glFramebufferTextureLayer(GL_FRAMEBUFFER, buffers[i], texture, 0, layers[i]);
    glDrawBuffers(3, buffers);
    draw_square(0);
}

TEST(COMPAT, layers_of_one_array_are_drawn_together) {
    const GLuint texture = new_layers(5), program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    const char *source =
        "void main() { for (int i = 0; i < 3; i++) gl_FragData[i] = vec4(i == 0, i == 1, i == 2, 1); }";
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);

    draw_red_green_and_blue_to(texture, (int[]){4, 1, 2});
    const uint32_t expected[] = {0, 0x00ff00ff, 0x0000ffff, 0, 0xff0000ff};
    for (int layer = 0; layer < 5; layer++) CHECK_EQUAL(pixel_of_layer(texture, layer), expected[layer]);

    draw_red_green_and_blue_to(texture, (int[]){3, 0, 3});
    CHECK_EQUAL(pixel_of_layer(texture, 0), 0x00ff00ff);
    CHECK_EQUAL(pixel_of_layer(texture, 3), 0x0000ffff);
}

static void read_all(uint8_t pixels[SIZE * SIZE * 4]) {
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

/* One of the ways in which an image changes, in a small part of it. */
static void change_a_part(int step, GLuint program, GLuint target) {
    const float x = step * 7 % 16 / 8.0f - 1, y = step * 5 % 16 / 8.0f - 1,
                corners[] = {x, y, x + 0.4f, y, x, y + 0.3f};
    const int column = step % (SIZE - 4);
    set_attribute(0, 2, corners, sizeof corners);
    glUseProgram(program);
    switch (step % 7) {
    case 0:
        glDrawArrays(GL_POINTS, 0, 2);
        break;
    case 1:
        glDrawArrays(GL_LINES, 1, 2);
        break;
    case 2:
        glDrawArrays(GL_TRIANGLES, 0, 3);
        break;
    case 3:
        glTextureSubImage2D(target, 0, column, 9, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, "abcdefgh");
        break;
    case 4:
        glBlitFramebuffer(0, 0, 4, 4, column, 20, column + 4, 24, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        break;
    case 5:
        glWindowPos2i(column, 3);
        glBitmap(4, 1, 0, 0, 0, 0, (GLubyte[]){0xf0});
        break;
    default:
        glUseProgram(0);
        glRectf(x, y, x + 0.2f, y + 0.2f);
    }
}

TEST(COMPAT, a_draw_samples_its_target_as_it_was_before) {
    static uint8_t pixels[2][SIZE * SIZE * 4], noise[SIZE * SIZE * 4];
    const GLuint mirror = use_program(PASS_THROUGH, NULL,
                                      "uniform sampler2D image; void main() {"
                                      "    COLOR = fract(texelFetch(image, 31 - ivec2(gl_FragCoord.xy), 0) + 0.3); }",
                                      NULL);
    fill_random(noise, sizeof noise, 3);
    glEnable(GL_PROGRAM_POINT_SIZE);
    glLineWidth(5);
    /* The second time, each draw samples a copy of the target. */
    for (int copies = 0; copies < 2; copies++) {
        const GLuint copy = new_image(GL_RGBA8), target = new_image(GL_RGBA8);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, noise);
        new_framebuffer();
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);
        if (copies) glBindTexture(GL_TEXTURE_2D, copy);
        for (int step = 0; step < 90; step++) {
            if (copies) glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, SIZE, SIZE);
            if (step % 3) {
                change_a_part(step, mirror, target);
            } else {
                glUseProgram(mirror);
                glScissor(0, 0, SIZE, step % 2 ? SIZE : SIZE / 2);
                glEnable(GL_SCISSOR_TEST);
                draw_square(0);
                glDisable(GL_SCISSOR_TEST);
            }
        }
        read_all(pixels[copies]);
    }
    CHECK(memcmp(pixels[0], noise, sizeof noise));
    CHECK_BYTES(pixels[0], pixels[1], sizeof noise);
}

TEST(CORE | ES3, a_draw_samples_its_depth_buffer) {
    use_program(PASS_THROUGH, NULL,
                "uniform sampler2D depth; void main() { COLOR = texelFetch(depth, ivec2(gl_FragCoord.xy), 0).rrrr; }",
                NULL);
    new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, new_image(GL_RGBA8), 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, new_image(GL_DEPTH_COMPONENT24), 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    /* Each draw shows the depth that the last one with writes on left. */
    const struct {
        float z;
        GLboolean writes;
        uint32_t seen;
    } draws[] = {
        {0.6f, GL_FALSE, 0xffffffff}, {0.2f, GL_TRUE, 0xffffffff},   {-0.2f, GL_FALSE, 0x99999999},
        {-0.6f, GL_TRUE, 0x99999999}, {-0.9f, GL_FALSE, 0x33333333},
    };
    for (size_t i = 0; i < COUNT(draws); i++) {
        glDepthMask(draws[i].writes);
        draw_square(draws[i].z);
        CHECK_EQUAL(pixel_at(20, 9), draws[i].seen);
    }
}

TEST(CORE, a_draw_samples_another_layer_of_its_target) {
    const GLuint texture = new_layers(3);
    const GLuint program = use_program(PASS_THROUGH, NULL,
                                       "uniform sampler2DArray image; uniform int layer; void main() {"
                                       "    COLOR = texelFetch(image, ivec3(gl_FragCoord.xy, layer), 0) + 0.2; }",
                                       NULL);
    new_framebuffer();
    for (int step = 0; step < 4; step++) {
        glUniform1i(glGetUniformLocation(program, "layer"), step % 3);
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, (step + 1) % 3);
        draw_square(0);
        CHECK_EQUAL(pixel_at(3, 30), 0x33333333u * (step + 1));
    }
}

/* A framebuffer of noise, in which the samples of some pixels differ. */
static GLuint new_source(int samples) {
    static uint8_t noise[SIZE * SIZE * 4];
    GLuint renderbuffer, framebuffer = new_framebuffer();
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, GL_RGBA8, SIZE, SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    fill_random(noise, sizeof noise, 5);
    glDrawPixels(SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, noise);
    glRectf(-0.27f, -0.33f, 0.1f, 0.1f);
    return framebuffer;
}

TEST(COMPAT, a_scissor_only_limits_what_a_blit_writes) {
    enum { LEFT = 11, BOTTOM = 9, SIDE = 8 };
    const struct {
        int samples;
        GLenum filter;
        GLint from[4], to[4];
    } blits[] = {
        {4, GL_NEAREST, {0, 0, SIZE, SIZE}, {0, 0, SIZE, SIZE}},
        {4, GL_NEAREST, {-14, 3, 18, 35}, {SIZE, 0, 0, SIZE}},
        {0, GL_LINEAR, {5, 4, 12, 29}, {0, SIZE, SIZE, 0}},
        {0, GL_LINEAR, {0, 0, SIZE, SIZE}, {10, 10, 17, 21}},
        {0, GL_NEAREST, {INT32_MIN, 0, INT32_MAX, SIZE}, {INT32_MIN, 0, INT32_MAX, SIZE}},
    };
    for (size_t i = 0; i < COUNT(blits); i++) {
        uint32_t pixels[2][SIZE][SIZE];
        const GLint *from = blits[i].from, *to = blits[i].to;
        const GLuint source = new_source(blits[i].samples);
        for (int scissors = 0; scissors < 2; scissors++) {
            const GLuint destination = new_framebuffer();
            glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, new_image(GL_RGBA8), 0);
            glScissor(LEFT, BOTTOM, SIDE, SIDE);
            if (scissors) glEnable(GL_SCISSOR_TEST);
            glBlitNamedFramebuffer(source, destination, from[0], from[1], from[2], from[3], to[0], to[1], to[2], to[3],
                                   GL_COLOR_BUFFER_BIT, blits[i].filter);
            glDisable(GL_SCISSOR_TEST);
            read_all((uint8_t *)pixels[scissors]);
        }
        int wrong = 0;
        for (int y = 0; y < SIZE; y++)
            for (int x = 0; x < SIZE; x++) {
                const int is_inside = x >= LEFT && x < LEFT + SIDE && y >= BOTTOM && y < BOTTOM + SIDE;
                wrong += pixels[1][y][x] != (is_inside ? pixels[0][y][x] : 0);
            }
        CHECK(pixels[1][BOTTOM + 3][LEFT + 3] != 0);
        CHECK_EQUAL(wrong, 0);
    }
}
