#include "transfer.h"
#include "differences.h"
#include "random.h"

#include <string.h>

/* Room for any call that a driver might accept, spoiled or not. */
enum { MEMORY_SIZE = 1 << 20, MARGIN = 64, UNTOUCHED = 0x3a };
/* Beyond every limit, yet far from 2^30, where Mesa 22.3 crashes. */
enum { TOO_LARGE = 70000 };

static _Alignas(16) unsigned char memory[SIDES][MEMORY_SIZE];
bool spoiling_allowed;

static void spoil_pair(struct call *call) {
    if (one_in(2))
        call->format = ONE_OF(GL_RGBA, GL_RGBA_INTEGER, GL_RGB, GL_DEPTH_COMPONENT, GL_DEPTH_STENCIL, GL_RGBA8);
    else
        call->type = ONE_OF(GL_UNSIGNED_SHORT_5_6_5, GL_UNSIGNED_INT_24_8, GL_FLOAT, GL_UNSIGNED_BYTE, GL_DOUBLE);
}

void maybe_spoil(struct call *call, int arguments) {
    arguments &= ~call->settled;
    if (!spoiling_allowed || call->spoiled || !arguments || !one_in(4)) return;
    int axis = below(call->dimensions), argument;
    do argument = arguments & 1 << below(9);
    while (!argument);
    call->spoiled = true;
    note("with a spoiled argument (%d):", argument);
    switch (argument) {
    case TARGET:
        call->target = ONE_OF(GL_TEXTURE_BUFFER, GL_RENDERBUFFER, GL_TEXTURE0);
        break;
    case LEVEL:
        call->level = ONE_OF(-1, 40);
        break;
    case MISSING_LEVEL:
        call->level = 12;
        break;
    case INTERNAL:
        call->internal = one_in(4) ? GL_TEXTURE0 : random_format()->internal;
        break;
    case OFFSET:
        call->box.offset[axis] = ONE_OF(-1, call->box.offset[axis] + 1, 64, TOO_LARGE);
        break;
    case SIZE:
        call->box.size[axis] = ONE_OF(-1, 0, call->box.size[axis] + 1, call->box.size[axis] - 1, TOO_LARGE);
        break;
    case BORDER:
        call->border = ONE_OF(-1, 2);
        break;
    case PAIR:
        spoil_pair(call);
        break;
    default:
        call->image_size += ONE_OF(-1, 1, 16);
    }
}

enum mode {
    ALIGNMENT,
    ROW_LENGTH,
    IMAGE_HEIGHT,
    SKIP_PIXELS,
    SKIP_ROWS,
    SKIP_IMAGES,
    SWAP_BYTES,
    BLOCK_WIDTH,
    BLOCK_HEIGHT,
    BLOCK_DEPTH,
    BLOCK_SIZE,
    MODES
};

#define MODE_NAMES(P)                                                                                                  \
    {                                                                                                                  \
        P##_ALIGNMENT, P##_ROW_LENGTH, P##_IMAGE_HEIGHT, P##_SKIP_PIXELS, P##_SKIP_ROWS, P##_SKIP_IMAGES,              \
            P##_SWAP_BYTES, P##_COMPRESSED_BLOCK_WIDTH, P##_COMPRESSED_BLOCK_HEIGHT, P##_COMPRESSED_BLOCK_DEPTH,       \
            P##_COMPRESSED_BLOCK_SIZE                                                                                  \
    }
static const GLenum NAMES[2][MODES] = {MODE_NAMES(GL_UNPACK), MODE_NAMES(GL_PACK)};
static const int DEFAULTS[MODES] = {[ALIGNMENT] = 4};
static int current_modes[MODES] = {[ALIGNMENT] = 4};

static void set_modes(enum direction direction, const int modes[MODES]) {
    for (enum mode mode = 0; mode < MODES; mode++)
        if (modes[mode] != current_modes[mode]) BOTH(PixelStorei, "%#x, %d", NAMES[direction][mode], modes[mode]);
    memcpy(current_modes, modes, sizeof current_modes);
}

static int round_up(int value, int unit) { return (value + unit - 1) / unit * unit; }

/* Lengths and skips are multiples of `cell`: a block, or one texel. */
static void choose_modes(int modes[MODES], const struct call *call, enum direction direction, const int cell[2]) {
    const int *size = call->box.size;
    modes[ALIGNMENT] = 1 << below(4);
    modes[SKIP_PIXELS] = one_in(2) ? 0 : below(3) * cell[0];
    modes[SKIP_ROWS] = one_in(2) || call->dimensions < 2 ? 0 : below(3) * cell[1];
    if (modes[SKIP_PIXELS] || one_in(2))
        modes[ROW_LENGTH] = round_up(size[0], cell[0]) + modes[SKIP_PIXELS] + below(3) * cell[0];
    if (call->dimensions == 3 && (current_api != ES3 || direction == UNPACK)) {
        modes[SKIP_IMAGES] = below(3);
        if (modes[SKIP_ROWS] || one_in(2))
            modes[IMAGE_HEIGHT] = round_up(size[1], cell[1]) + modes[SKIP_ROWS] + below(3) * cell[1];
    }
    bool skips = modes[SKIP_PIXELS] || modes[SKIP_ROWS] || modes[SKIP_IMAGES];
    if (current_api != ES3 && call->format && mesa_swaps(call->format, skips && direction == UNPACK))
        modes[SWAP_BYTES] = one_in(3);
}

static size_t span_of(const int modes[MODES], const int size[3], const int cell[2], int cell_bytes) {
    int columns = round_up(size[0], cell[0]) / cell[0], rows = round_up(size[1], cell[1]) / cell[1];
    size_t row = round_up((modes[ROW_LENGTH] ? modes[ROW_LENGTH] / cell[0] : columns) * cell_bytes, modes[ALIGNMENT]);
    size_t image = row * (modes[IMAGE_HEIGHT] ? modes[IMAGE_HEIGHT] / cell[1] : rows);
    return (modes[SKIP_IMAGES] + size[2] - 1) * image + (modes[SKIP_ROWS] / cell[1] + rows - 1) * row +
           (modes[SKIP_PIXELS] / cell[0] + columns) * cell_bytes;
}

/* Sets the modes, and for blocks the call's image size. Returns the span. */
static size_t choose_layout(enum direction direction, struct call *call, const struct format *format) {
    int modes[MODES];
    memcpy(modes, DEFAULTS, sizeof modes);
    if (call->format) {
        const int texel[2] = {1, 1};
        if (!one_in(3)) choose_modes(modes, call, direction, texel);
        set_modes(direction, modes);
        return span_of(modes, call->box.size, texel, pixel_bytes(call->format, call->type));
    }
    call->image_size = span_of(modes, call->box.size, format->block, format->block_bytes);
    call->settled |= SIZE;
    if (one_in(2)) return call->image_size;
    choose_modes(modes, call, direction, format->block);
    /* Without the block modes, the others are ignored. */
    bool describes_blocks = current_api != ES3 && !one_in(4);
    if (describes_blocks) {
        memcpy(&modes[BLOCK_WIDTH], format->block, sizeof format->block);
        modes[BLOCK_DEPTH] = 1;
        modes[BLOCK_SIZE] = format->block_bytes;
    }
    set_modes(direction, modes);
    return span_of(describes_blocks ? modes : DEFAULTS, call->box.size, format->block, format->block_bytes);
}

static GLenum buffer_target(const struct transfer *transfer) {
    return transfer->direction == PACK ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER;
}

static void move_to_buffer(struct transfer *transfer, struct call *call) {
    GLenum target = buffer_target(transfer);
    enum { SHORT, MISALIGNED, MAPPED, SOUND } state = spoiling_allowed && one_in(6) ? below(3) : SOUND;
    if (state == MISALIGNED && transfer->elements.type->bytes == 1) state = SOUND;
    call->spoiled = state != SOUND;
    call->settled |= SIZE | PAIR | IMAGE_SIZE;
    transfer->offset += state == MISALIGNED;
    transfer->buffer_size = transfer->offset + transfer->span - (state == SHORT);
    EACH_SIDE {
        gl[side].GenBuffers(1, &transfer->buffer[side]);
        gl[side].BindBuffer(target, transfer->buffer[side]);
        transfer->pointer[side] = (void *)transfer->offset;
    }
    BOTH(BufferData, "%#x, %zu, %p, %#x", target, transfer->buffer_size, (void *)memory[side], GL_STREAM_COPY);
    if (state == MAPPED) BOTH(MapBufferRange, "%#x, %d, %d, %#x", target, 0, 1, GL_MAP_READ_BIT);
}

struct transfer begin_transfer(enum direction direction, struct call *call, const struct format *format) {
    struct transfer transfer = {.direction = direction, .span = choose_layout(direction, call, format)};
    const struct type *type = find_type(call->format ? call->type : GL_UNSIGNED_BYTE);
    transfer.elements = (struct elements){type, current_modes[SWAP_BYTES]};
    transfer.offset = below(4) * type->bytes;
    size_t size = transfer.offset + transfer.span + MARGIN;
    if (direction == PACK)
        memset(memory[TEPUI], UNTOUCHED, size);
    else
        fill_elements(memory[TEPUI], size, transfer.elements, format);
    memcpy(memory[MESA], memory[TEPUI], size);
    EACH_SIDE transfer.pointer[side] = memory[side] + transfer.offset;
    if (one_in(3)) move_to_buffer(&transfer, call);
    return transfer;
}

struct transfer begin_plain_read(const struct call *call, const struct format *format) {
    int cell_bytes = call->format ? pixel_bytes(call->format, call->type) : format->block_bytes;
    struct transfer transfer = {PACK, .elements = {find_type(call->format ? call->type : GL_UNSIGNED_BYTE), false}};
    transfer.span = span_of(DEFAULTS, call->box.size, format->block, cell_bytes);
    EACH_SIDE transfer.pointer[side] = memset(memory[side], UNTOUCHED, transfer.span + MARGIN);
    return transfer;
}

void compare_transfer(const struct transfer *transfer, struct tolerance tolerance) {
    for (enum side side = TEPUI; side < SIDES && transfer->buffer[side]; side++) {
        GLenum target = buffer_target(transfer);
        const void *mapped = gl[side].MapBufferRange(target, 0, transfer->buffer_size, GL_MAP_READ_BIT);
        memcpy(memory[side], mapped, transfer->buffer_size);
        gl[side].UnmapBuffer(target);
    }
    size_t size = transfer->offset + transfer->span + MARGIN;
    size_t at = find_difference(memory[TEPUI], memory[MESA], size, transfer->elements, tolerance);
    if (at < size) {
        uint64_t elements[SIDES] = {0};
        EACH_SIDE memcpy(&elements[side], memory[side] + at, transfer->elements.type->bytes);
        disagree("at byte %td of %zu, Tepui wrote %#jx and Mesa %#jx; the slack is %g", at - transfer->offset,
                 transfer->span, (uintmax_t)elements[TEPUI], (uintmax_t)elements[MESA], tolerance.slack);
    }
}

void end_transfer(const struct transfer *transfer) {
    EACH_SIDE gl[side].DeleteBuffers(1, &transfer->buffer[side]);
    set_modes(transfer->direction, DEFAULTS);
}
