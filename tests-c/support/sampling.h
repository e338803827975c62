/* Reading a 2D texture through a shader, which is the only way that ES has. */
#pragma once

#include "drawing.h"
#include "textures.h"

#include <stdio.h>

/* Draws `expression` of the vec4 `texel`, the nearest to (s, t) in the bound texture, and returns it as 0xRRGGBBAA. */
static inline uint32_t sample_as(const char *expression, float s, float t) {
    char fragment[256];
    snprintf(fragment, sizeof fragment,
             "uniform highp sampler2D image; void main() { vec4 texel = texture(image, vec2(%f, %f)); COLOR = %s; }", s,
             t, expression);
    GLuint program = use_program("in vec4 position; void main() { gl_Position = position; }", NULL, fragment, NULL);
    glViewport(0, 0, 1, 1);
    draw_square(0);
    glDeleteProgram(program);
    return pixel_at(0, 0);
}

static inline uint32_t sample(float s, float t) { return sample_as("texel", s, t); }

/* A new 2D texture, bound, that is complete with one level. */
static inline GLuint new_nearest_texture(void) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}
