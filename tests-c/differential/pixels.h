/* Client data: making it, and judging whether two read-backs agree. */
#pragma once

#include "formats.h"

#include <stddef.h>

/* How the elements in client memory are to be read. */
struct elements {
    const struct type *type;
    bool swapped;
};

/* Floats are finite and near the range 0 to 1, and within it if `format` holds depth. */
void fill_elements(unsigned char *bytes, size_t size, struct elements elements, const struct format *format);

/* How far two values may be apart: `slack`, on a scale where 1 is full, plus `steps` of the client type. */
struct tolerance {
    double slack;
    int steps;
};

/* The offset of the first element on which the two disagree, or `size`. */
size_t find_difference(const unsigned char *ours, const unsigned char *theirs, size_t size, struct elements elements,
                       struct tolerance tolerance);
