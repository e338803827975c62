/* One call's arguments, and the pixel-store modes, client memory and pixel buffer that go with them. */
#pragma once

#include "pixels.h"

struct box {
    int offset[3], size[3];
};

struct call {
    GLenum target, internal, format, type;
    int level, border, image_size;
    struct box box;
    /* How many of the box's axes the call names. */
    int dimensions;
    /* Whether an argument has been made wrong on purpose. */
    bool spoiled;
    /* Arguments that must stay as they are, lest the call have two errors. */
    int settled;
};

/* The arguments that `maybe_spoil` may change. */
enum argument {
    TARGET = 1,
    LEVEL = 2,
    INTERNAL = 4,
    OFFSET = 8,
    SIZE = 16,
    BORDER = 32,
    PAIR = 64,
    IMAGE_SIZE = 128,
    MISSING_LEVEL = 256
};

/* Now and then changes one argument, mostly to something illegal. Only one, because a driver may report any of a call's
 * errors. */
void maybe_spoil(struct call *call, int arguments);

enum direction { UNPACK, PACK };

struct transfer {
    enum direction direction;
    struct elements elements;
    /* The bytes from the pointer to the end of the last pixel. */
    size_t span;
    /* Where the data starts, in client memory or in the buffer. */
    size_t offset;
    GLuint buffer[SIDES];
    size_t buffer_size;
    void *pointer[SIDES];
};

/* Sets random pixel-store modes for `call`, and prepares random data or marked memory, perhaps in a buffer. A `format`
 * of zero in the call stands for blocks. If the call may be spoiled, so may the buffer. */
struct transfer begin_transfer(enum direction direction, struct call *call, const struct format *format);
/* Marked client memory under the default modes. */
struct transfer begin_plain_read(const struct call *call, const struct format *format);
/* Compares what a read-back wrote, with the bytes around it. */
void compare_transfer(const struct transfer *transfer, struct tolerance tolerance);
/* Unbinds the buffer and restores the default modes. */
void end_transfer(const struct transfer *transfer);

/* While false, calls stay valid. */
extern bool spoiling_allowed;
