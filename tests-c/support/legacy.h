/* For tests of the compatibility profile. */
#pragma once

#include "harness.h"
#include <math.h>
#include <stdlib.h>

/* The pixel has this colour, to within one step. */
#define CHECK_PIXEL(x, y, ...) check_pixel(__FILE__, __LINE__, x, y, (const int[4]){__VA_ARGS__})
#define CHECK_CENTER(...) CHECK_PIXEL(SURFACE_SIZE / 2, SURFACE_SIZE / 2, __VA_ARGS__)
#define CHECK_FLOATS(actual, ...)                                                                                      \
    check_floats(__FILE__, __LINE__, actual, (const GLfloat[]){__VA_ARGS__}, COUNT(((const GLfloat[]){__VA_ARGS__})))
#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})

static inline void check_pixel(const char *file, int line, int x, int y, const int expected[4]) {
    GLubyte actual[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, actual);
    for (int channel = 0; channel < 4; channel++)
        if (abs(actual[channel] - expected[channel]) > 1)
            fail(file, line, "channel %d at (%d, %d) is %d, not %d", channel, x, y, actual[channel], expected[channel]);
}

static inline void check_floats(const char *file, int line, const GLfloat *actual, const GLfloat *expected, size_t n) {
    for (size_t index = 0; index < n; index++)
        if (!(fabsf(actual[index] - expected[index]) <= 1e-3f))
            fail(file, line, "value %zu is %g, not %g", index, actual[index], expected[index]);
}

/* Valid until the next call. */
static inline const GLfloat *get_floats(GLenum pname) {
    static GLfloat values[16];
    glGetFloatv(pname, values);
    return values;
}

static inline void use_window_coordinates(void) {
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, SURFACE_SIZE, 0, SURFACE_SIZE, -1, 1);
    glMatrixMode(GL_MODELVIEW);
}

static inline void fill_window(void) { glRectf(-1, -1, 1, 1); }

/* An enabled texture of one texel on the active unit. */
static inline GLuint solid_texture(GLenum internal_format, const GLfloat rgba[4]) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, internal_format, 1, 1, 0, GL_RGBA, GL_FLOAT, rgba);
    glEnable(GL_TEXTURE_2D);
    return texture;
}

static inline void use_only_shader(GLenum stage, const char *source) {
    GLuint shader = glCreateShader(stage), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    CHECK_OK(glUseProgram(program));
}
