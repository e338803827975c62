/* One frame that goes through most of the driver, for the tests of faults: its checksum must never change. */
#pragma once

#include "harness.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Large enough for the thread pool and for shaders to become native code. */
enum { FRAME_SIZE = 384, FRAME_BYTES = FRAME_SIZE * FRAME_SIZE * 4 };

static inline uint32_t checksum(uint32_t sum, const void *memory, size_t size) {
    for (size_t i = 0; i < size; i++) sum = (sum ^ ((const uint8_t *)memory)[i]) * 16777619u;
    return sum;
}

static inline GLuint link_sources(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, stage ? &fragment : &vertex, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);
    return program;
}

/* With three vertices and no arrays, covers the viewport with the texture of unit 0. */
static inline GLuint link_textured(void) {
    return link_sources("#version 330\n"
                        "out vec2 at;\n"
                        "void main() {\n"
                        "    at = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.1;\n"
                        "    gl_Position = vec4(at * 2.0 - 1.0, 0.3, 1.0);\n"
                        "}\n",
                        "#version 330\n"
                        "uniform sampler2D image;\n"
                        "uniform float waves = 0.0;\n"
                        "in vec2 at;\n"
                        "out vec4 color;\n"
                        "void main() { color = texture(image, at * 1.7) + sin(at.x * waves / 3.0) / 7.0; }\n");
}

/* Binds a new framebuffer that draws to a new texture. */
static inline void begin_frame(GLenum format, int size, GLuint *framebuffer, GLuint *target) {
    *target = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, format, size, size);
    glGenFramebuffers(1, framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, *framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, *target, 0);
    glViewport(0, 0, size, size);
}

/* Needs a compatibility context, and leaves no object behind. */
static inline uint32_t draw_frame(void) {
    uint8_t *bytes = malloc(4 * FRAME_BYTES);
    GLuint framebuffer, textures[2], program = link_textured();
    begin_frame(GL_RGBA32F, FRAME_SIZE, &framebuffer, &textures[0]);
    glClearColor(0.1f, 0.2f, 0.3f, 0.7f);
    glClear(GL_COLOR_BUFFER_BIT);

    textures[1] = new_texture(GL_TEXTURE_2D);
    fill_random(bytes, FRAME_BYTES, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, FRAME_SIZE, FRAME_SIZE, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, bytes);
    glGenerateMipmap(GL_TEXTURE_2D);

    glUseProgram(program);
    glUniform1f(glGetUniformLocation(program, "waves"), 100);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glUseProgram(0);

    glPushMatrix();
    glRotated(33.3, 0.1, 0.2, 0.9);
    glBegin(GL_TRIANGLES);
    for (int corner = 0; corner < 3; corner++) {
        glColor4ub(77 * corner, 201, 13, 99);
        glVertex2i(corner & 1, corner >> 1);
    }
    glEnd();
    glPopMatrix();

    glReadPixels(0, 0, FRAME_SIZE, FRAME_SIZE, GL_RGBA, GL_FLOAT, bytes);
    uint32_t sum = checksum(1, bytes, 4 * FRAME_BYTES);
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteTextures(2, textures);
    glDeleteProgram(program);
    free(bytes);
    return glGetError() == GL_NO_ERROR ? sum : (fail(__FILE__, __LINE__, "the frame raised an error"), 0);
}

/* Whether `body` returns true in a forked child, which then leaves through `exit`, all without hanging. */
static inline int succeeds_in_child(int (*body)(void)) {
    int status = -1;
    pid_t child = fork();
    if (child == 0) {
        alarm(200);
        exit(!body());
    }
    return waitpid(child, &status, 0) == child && status == 0;
}
