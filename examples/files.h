/* Files and memory. Each of these ends the program with a message if it fails. */
#ifndef FILES_H
#define FILES_H

#include <stddef.h>
#include <stdint.h>

_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* For a texture file that the demo cannot use. The exit status is 2, where fail's is 1. */
_Noreturn void refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));
void *allocate(size_t size);

/* The contents are followed by a zero byte, which `size` does not count. */
uint8_t *read_file(const char *path, size_t *size);

/* `top_row` is RGBA8, and `stride` is negative for rows stored from the bottom up. */
void write_png(const char *path, const uint8_t *top_row, ptrdiff_t stride, int width, int height);

#endif
