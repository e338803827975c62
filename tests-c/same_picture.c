/* The picture does not depend on the number of threads, the vector instructions
 * or whether shaders are compiled. */
#define _POSIX_C_SOURCE 200809L
#include "support/drawing.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { WIDTH = 301, HEIGHT = 203, VERTICES = 3000 };

static void attach_new_renderbuffer(GLenum attachment, GLenum format, int samples) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static GLuint new_framebuffer(GLenum format, int samples) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_new_renderbuffer(GL_COLOR_ATTACHMENT0, format, samples);
    attach_new_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, samples);
    return framebuffer;
}

/* A random walk with a few long strides, so that there are small, large and
 * clipped primitives. */
static void set_up_scene(void) {
    static uint8_t noise[VERTICES][4], texels[64 * 64 * 4];
    static float positions[VERTICES][4];
    fill_random(noise, sizeof noise, 1);
    fill_random(texels, sizeof texels, 2);
    float place[3] = {0};
    for (int vertex = 0; vertex < VERTICES; vertex++) {
        positions[vertex][3] = 0.5f + noise[vertex][3] / 128.0f;
        for (int axis = 0; axis < 3; axis++) {
            place[axis] = 0.98f * place[axis] + (noise[vertex][axis] - 127.5f) / (vertex % 50 ? 900 : 90);
            positions[vertex][axis] = place[axis] * positions[vertex][3];
        }
    }
    use_program("in vec4 position, color; out vec4 shade;"
                "void main() { gl_Position = position; shade = color + 0.1 * "
                "sin(9.0 * position); }",
                NULL,
                "in vec4 shade; uniform sampler2D picture; uniform float cutoff; "
                "void main() {"
                "COLOR = texture(picture, 3.0 * shade.xy) * pow(abs(shade), "
                "vec4(0.7)) + fwidth(shade);"
                "if (COLOR.a < cutoff) discard; }",
                NULL);
    glUniform1f(glGetUniformLocation(get_integer(GL_CURRENT_PROGRAM), "cutoff"), 0.1f);
    set_attribute(0, 4, positions[0], sizeof positions);
    new_buffer(GL_ARRAY_BUFFER, sizeof noise, noise);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
    glEnableVertexAttribArray(1);
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glGenerateMipmap(GL_TEXTURE_2D);
    glViewport(0, 0, WIDTH, HEIGHT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glPointSize(4.5f);
}

TEST(CORE, print_digest) {
    static float pixels[HEIGHT * WIDTH * 4];
    const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGBA32F};
    uint64_t digest = 0;
    set_up_scene();
    for (size_t pass = 0; pass < 2 * COUNT(formats); pass++) {
        GLuint resolved = new_framebuffer(formats[pass / 2], 0);
        new_framebuffer(formats[pass / 2], pass % 2 * 4);
        glClear(GL_DEPTH_BUFFER_BIT);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, VERTICES);
        glDrawArrays(GL_LINES, 1, VERTICES - 1);
        glDrawArrays(GL_POINTS, 0, VERTICES);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, resolved);
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, pixels);
        CHECK(pixel_at(WIDTH / 2, HEIGHT / 2) != 0);
        for (size_t byte = 0; byte < sizeof pixels; byte++)
            digest = digest * 1099511628211u + ((uint8_t *)pixels)[byte];
    }
    printf("digest %016llx\n", (unsigned long long)digest);
}

/* The settings are read once, so each needs a process of its own. */
static unsigned long long digest_under(const char *settings) {
    char program[1024] = "", command[1280], line[256];
    unsigned long long digest = 0;
    CHECK(readlink("/proc/self/exe", program, sizeof program - 1) > 0);
    snprintf(command, sizeof command, "%s '%s' print_digest 2>/dev/null", settings, program);
    FILE *child = popen(command, "r");
    while (child && fgets(line, sizeof line, child)) sscanf(line, "digest %llx", &digest);
    CHECK(child && pclose(child) == 0 && digest != 0);
    return digest;
}

TEST(NO_CONTEXT, every_setting_draws_the_same_bits) {
    const unsigned long long expected = digest_under("TEPUI_THREADS=1 TEPUI_SIMD=portable TEPUI_JIT=never");
    const char *const levels[] = {"portable", "avx2", "avx512"};
    const int threads[] = {1, 2, 7};
    for (size_t i = 0; i < COUNT(levels) * COUNT(threads); i++) {
        char settings[96];
        snprintf(settings, sizeof settings, "TEPUI_THREADS=%d TEPUI_SIMD=%s", threads[i % 3], levels[i / 3]);
        if (digest_under(settings) != expected) fail(__FILE__, __LINE__, "the picture differs with %s", settings);
    }
}
