#include "pixels.h"
#include "random.h"

#include <math.h>
#include <string.h>

/* Swapping reverses each 32-bit word, or the whole of a smaller element. */
static int byte_place(int byte, struct elements elements) {
    return elements.swapped ? byte ^ ((elements.type->bytes - 1) & 3) : byte;
}

static uint64_t float_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* An unsigned float with five bits of exponent, from 1/16 up to `limit`, which is 1 or 2. */
static uint64_t small_float(int mantissa_bits, int limit) {
    return (uint64_t)(11 + below(3 + limit)) << mantissa_bits | below(1 << mantissa_bits);
}

static uint64_t random_element(const struct type *type, const struct format *format) {
    int limit = is_depth(format) ? 1 : 2;
    bool negative = !is_depth(format) && one_in(5);
    switch (type->name) {
    case GL_HALF_FLOAT:
        return small_float(10, limit) | negative << 15;
    case GL_FLOAT:
        return float_bits(fraction() * (negative ? -limit : limit));
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
        return small_float(6, limit) | small_float(6, limit) << 11 | small_float(5, limit) << 22;
    case GL_UNSIGNED_INT_5_9_9_9_REV:
        return below(1 << 27) | (uint64_t)(13 + below(4)) << 27;
    case GL_FLOAT_32_UNSIGNED_INT_24_8_REV:
        return float_bits(fraction()) | (uint64_t)below(256) << 32;
    default:
        /* Small integers pass through narrower formats without being clamped. */
        return is_integer(format) && !type->fields[0] && one_in(2) ? (uint64_t)below(128) : random_word();
    }
}

void fill_elements(unsigned char *bytes, size_t size, struct elements elements, const struct format *format) {
    int width = elements.type->bytes;
    for (size_t at = 0; at + width <= size; at += width) {
        uint64_t element = random_element(elements.type, format);
        for (int byte = 0; byte < width; byte++) bytes[at + byte_place(byte, elements)] = element >> 8 * byte;
    }
}

/* A component, and the distance to its neighbour in the client type. */
struct number {
    double value, step;
};

static struct number decode_float(uint64_t bits, int exponent_bits, int mantissa_bits) {
    int top = (1 << exponent_bits) - 1, exponent = bits >> mantissa_bits & top;
    double mantissa = bits & ((1u << mantissa_bits) - 1), sign = bits >> (exponent_bits + mantissa_bits) ? -1 : 1;
    if (exponent == top) return (struct number){mantissa ? NAN : sign * INFINITY, 0};
    double step = ldexp(1, (exponent ? exponent : 1) - top / 2 - mantissa_bits);
    return (struct number){sign * (mantissa + (exponent ? 1 << mantissa_bits : 0)) * step, step};
}

static struct number decode_field(uint64_t element, const struct type *type, int lowest, int width) {
    uint64_t bits = element >> lowest & ((1ull << width) - 1);
    if (type->name == GL_UNSIGNED_INT_5_9_9_9_REV) {
        double step = ldexp(1, (int)(element >> 27) - 24);
        return (struct number){bits * step, step};
    }
    if (type->kind == DEPTH_STENCIL && width == 8) return (struct number){bits, 0};
    if (type->kind != UNORM && type->kind != SNORM && width != 24)
        return width == 32 ? decode_float(bits, 8, 23) : decode_float(bits, 5, width == 16 ? 10 : width - 5);
    if (type->kind == SNORM) {
        double step = 1 / (ldexp(1, width - 1) - 1);
        /* The two least values both mean -1. */
        return (struct number){fmax(((int64_t)(bits << (64 - width)) >> (64 - width)) * step, -1), step};
    }
    double step = 1 / (ldexp(1, width) - 1);
    return (struct number){bits * step, step};
}

static bool agree(struct number ours, struct number theirs, struct tolerance tolerance) {
    if (ours.value == theirs.value || (isnan(ours.value) && isnan(theirs.value))) return true;
    double allowed = tolerance.slack * fmax(1, fabs(ours.value)) + tolerance.steps * fmax(ours.step, theirs.step);
    return fabs(ours.value - theirs.value) <= allowed * 1.001;
}

size_t find_difference(const unsigned char *ours, const unsigned char *theirs, size_t size, struct elements elements,
                       struct tolerance tolerance) {
    const struct type *type = elements.type;
    for (size_t at = 0; at + type->bytes <= size; at += type->bytes) {
        uint64_t left = 0, right = 0;
        for (int byte = 0; byte < type->bytes; byte++) {
            left |= (uint64_t)ours[at + byte_place(byte, elements)] << 8 * byte;
            right |= (uint64_t)theirs[at + byte_place(byte, elements)] << 8 * byte;
        }
        for (int field = 0, lowest = 0; left != right && field < 4 && (field == 0 || type->fields[field]); field++) {
            int width = type->fields[0] ? type->fields[field] : 8 * type->bytes;
            if (!agree(decode_field(left, type, lowest, width), decode_field(right, type, lowest, width), tolerance))
                return at;
            lowest += width;
        }
    }
    return size;
}
