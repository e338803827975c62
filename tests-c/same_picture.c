/* The picture does not depend on the number of threads, the vector instructions
 * or whether shaders are compiled. Some scenes are held to fixed digests too, and so to the same bits on every
 * processor and in every release. */
#define _POSIX_C_SOURCE 200809L
#include "support/drawing.h"

#include <math.h>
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

static uint64_t add_picture(uint64_t digest) {
    static float pixels[HEIGHT * WIDTH * 4];
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_FLOAT, pixels);
    /* The bits of a NaN are not the same everywhere. */
    size_t nans = 0;
    for (size_t i = 0; i < COUNT(pixels); i++) nans += isnan(pixels[i]) != 0;
    CHECK_EQUAL(nans, 0);
    for (size_t byte = 0; byte < sizeof pixels; byte++) digest = digest * 1099511628211u + ((uint8_t *)pixels)[byte];
    return digest;
}

/* The bodies of fragment shaders. After a change that is meant to alter a picture, the failure gives its new digest. */
static const struct {
    const char *name;
    uint64_t digest;
    const char *body;
} SCENES[] = {
    {"branches", 0x1d07fce6a0dc5770,
     "if (uv.x < uv.y) COLOR = vec4(sin(40.0 * uv), exp(-uv.x), atan(uv.y, uv.x));"
     "else if (ring > 0.5) { if (ring > 0.9) discard; COLOR = pow(abs(uv.xyxy), vec4(0.3, 1.7, 2.2, 5.0)); }"
     "else switch (int(9.0 * uv.x) % 3) {"
     "  case 0: COLOR.r = log2(2.0 + uv.y);"
     "  case 1: COLOR.g = tanh(uv.x); break;"
     "  default: COLOR = normalize(vec4(uv, fwidth(uv))); }"},
    {"loops", 0x07f6d6bc661b562b,
     "vec2 z = vec2(0); float seen[40]; int n = 0;"
     "for (; n < 40 && dot(z, z) < 4.0; n++) {"
     "  z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + 2.0 * uv - 1.2; seen[n] = z.x; }"
     "for (int i = 0; i < taps; i++) { if (i == n) return; if (i == 1) continue; COLOR[i] = seen[n - 1 - i]; }"},
    {"mipmaps", 0x48dd0790711aa2fc,
     "COLOR = texture(picture, 9.0 * uv) + texture(picture, uv * uv, 1.5) - textureLod(picture, uv, 6.0 * ring)"
     "  + textureGrad(picture, uv.yx, 0.1 * uv, vec2(0.01));"},
    {"mipmaps in a loop in a branch", 0xfb7b270b3b1f7d0a,
     "if (ring < 0.6) for (int i = 0; i < taps; i++) COLOR += texture(picture, 3.0 * uv + 0.1 * float(i));"},
    {"mipmaps after lanes have left", 0x4b425a8bb6e7dc15,
     "vec2 at = 2.0 * uv; if (ring > 0.95) discard; if (ring < 0.1) return;"
     "for (int i = 0; i < taps; i++) {"
     "  vec4 texel = texture(picture, at); if (texel.a > 0.55) break;"
     "  if (texel.r > 0.5) at += 0.05 * texel.gb; else at *= 1.1; }"
     "COLOR = texture(picture, at) + dFdx(at.x);"},
};

TEST(CORE, scenes_have_their_digests) {
    /* Two triangles in perspective, well inside the viewport. */
    const float corners[] = {-0.9f, -0.93f, 0, 1, 1.83f, -1.7f, 0, 2, -1.3f, 1.37f, 0, 1.5f, 2.7f, 2.9f, 0, 3};
    static uint8_t texels[64 * 64 * 4];
    new_texture(GL_TEXTURE_2D);
    for (int level = 0, size = 64; size; level++, size /= 2) {
        fill_random(texels, sizeof texels, 3 + level);
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    new_framebuffer(GL_RGBA32F, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    for (size_t scene = 0; scene < COUNT(SCENES); scene++) {
        char fragment[1024];
        snprintf(fragment, sizeof fragment,
                 "in vec2 uv; uniform sampler2D picture; uniform int taps;"
                 "void main() { float ring = fract(7.0 * length(uv - 0.4)); COLOR = vec4(0); %s }",
                 SCENES[scene].body);
        GLuint program =
            use_program("in vec4 position; out vec2 uv;"
                        "void main() { gl_Position = position; uv = vec2(gl_VertexID & 1, gl_VertexID / 2); }",
                        NULL, fragment, NULL);
        glUniform1i(glGetUniformLocation(program, "taps"), 4);
        set_attribute(0, 4, corners, sizeof corners);
        /* The second frame finds the program hot, with machine code and a variant. */
        for (int frame = 0; frame < 2; frame++) {
            glClear(GL_COLOR_BUFFER_BIT);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            const unsigned long long digest = add_picture(0);
            if (digest != SCENES[scene].digest)
                fail(__FILE__, __LINE__, "frame %d of \"%s\" has the digest %#llx", frame, SCENES[scene].name, digest);
        }
    }
}

TEST(CORE, print_digest) {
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
        CHECK(pixel_at(WIDTH / 2, HEIGHT / 2) != 0);
        digest = add_picture(digest);
    }
    printf("digest %016llx\n", (unsigned long long)digest);
}

/* Runs the two tests above. The settings are read once, so each needs a process of its own. */
static unsigned long long digest_under(const char *settings) {
    char program[1024] = "", command[1280], line[256];
    unsigned long long digest = 0;
    CHECK(readlink("/proc/self/exe", program, sizeof program - 1) > 0);
    snprintf(command, sizeof command, "%s '%s' digest 2>/dev/null", settings, program);
    FILE *child = popen(command, "r");
    while (child && fgets(line, sizeof line, child)) sscanf(line, "digest %llx", &digest);
    if (!child || pclose(child) != 0 || digest == 0) fail(__FILE__, __LINE__, "the digests fail with %s", settings);
    return digest;
}

TEST(NO_CONTEXT, every_setting_draws_the_same_bits) {
    const unsigned long long expected = digest_under("TEPUI_THREADS=1 TEPUI_SIMD=portable TEPUI_JIT=never");
    const char *const levels[] = {"portable", "avx2", "avx512"};
    const char *const tiers[] = {"hot", "always", "never"};
    const int threads[] = {1, 2, 7};
    /* Every pair of choices comes up once. */
    for (size_t i = 0; i < COUNT(levels) * COUNT(threads); i++) {
        char settings[96];
        snprintf(settings, sizeof settings, "TEPUI_THREADS=%d TEPUI_SIMD=%s TEPUI_JIT=%s", threads[i % 3],
                 levels[i / 3], tiers[(i + i / 3) % 3]);
        if (digest_under(settings) != expected) fail(__FILE__, __LINE__, "the picture differs with %s", settings);
    }
}
