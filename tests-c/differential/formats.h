/* The internal formats under test, and the client formats and types that go with them. */
#pragma once

#include "drivers.h"

enum kind { UNORM, SNORM, FLOAT, INT, UINT, DEPTH, DEPTH_STENCIL };

struct format {
    GLenum internal;
    enum api apis;
    enum kind kind;
    /* The bits that survive Mesa's rounding in the coarsest channel, or for floats in the mantissa. Zero if decoded
     * texels cannot be compared. */
    int bits;
    /* The pair that ES accepts. If `exact`, it holds the texels without conversion. */
    GLenum format, type;
    bool exact;
    /* Zero if uncompressed. */
    int block_bytes, block[2];
};

struct type {
    GLenum name;
    int bytes;
    enum kind kind;
    /* The widths of a packed type's fields, from the lowest. */
    int fields[4];
};

const struct format *random_format(void);
const struct type *find_type(GLenum name);
/* A legal format and type for transfers to and from `internal` on the desktop. */
void random_pair(const struct format *internal, GLenum *format, GLenum *type);
int pixel_bytes(GLenum format, GLenum type);

static inline bool is_integer(const struct format *format) { return format->kind == INT || format->kind == UINT; }
static inline bool is_depth(const struct format *format) { return format->kind >= DEPTH; }
