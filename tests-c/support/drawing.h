/* What the tests that draw share. */
#pragma once

#include "harness.h"

/* Links the stages and uses the program. The sources have no #version line and
 * are written as for GLSL 1.50, which macros adapt to ES: VARYING declares a
 * varying, and COLOR is the fragment's colour. The attributes `position` and
 * `color` get locations 0 and 1. The geometry shader and the name of the
 * varying to record may be NULL. */
GLuint use_program(const char *vertex, const char *geometry, const char *fragment, const char *recorded);

/* Uses a program that passes position and colour through, and binds a vertex
 * array if the API needs one. */
GLuint use_color_program(void);

/* Puts floats in a new buffer, and points an enabled attribute at them. */
GLuint set_attribute(GLuint index, GLint size, const float *values, size_t bytes);

/* Covers the viewport at a depth from -1 to 1, in the current colour. */
void draw_square(float z);

/* A pixel of the read buffer, as 0xRRGGBBAA. */
uint32_t pixel_at(int x, int y);
