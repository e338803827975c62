/* Reads textures from KTX 1 files of either byte order, and from KTX 2 files that are not supercompressed. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "picture.h"

enum { IDENTIFIER_BYTES = 12, LARGEST_SIZE = 65536 };

typedef struct {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    bool big_endian;
    uint32_t row_alignment;
} File;

/* The fields that both versions have. A count of 0 means that the texture has no such dimension. */
typedef struct {
    uint32_t width, height, depth, layers, faces, levels;
} Shape;

static const uint8_t *bytes_at(const File *file, uint64_t offset, uint64_t size, const char *what) {
    if (offset > file->size || size > file->size - offset)
        refuse("%s: the file has %zu bytes, but %s takes %" PRIu64 " from offset %" PRIu64, file->path, file->size,
               what, size, offset);
    return file->bytes + offset;
}

static uint32_t word_at(const File *file, uint64_t offset) {
    const uint8_t *bytes = bytes_at(file, offset, 4, "a header field");
    uint32_t word = 0;
    for (int byte = 0; byte < 4; byte++) word = word << 8 | bytes[file->big_endian ? byte : 3 - byte];
    return word;
}

static uint64_t long_at(const File *file, uint64_t offset) {
    return word_at(file, offset) | (uint64_t)word_at(file, offset + 4) << 32;
}

static Shape shape_at(const File *file, uint64_t offset) {
    uint32_t words[6];
    for (int index = 0; index < 6; index++) words[index] = word_at(file, offset + 4 * index);
    return (Shape){words[0], words[1], words[2], words[3], words[4], words[5]};
}

static uint32_t at_least_one(uint32_t count) { return count ? count : 1; }

static Picture describe(const File *file, Format format, Shape shape) {
    shape.faces = at_least_one(shape.faces);
    if (shape.faces != 1 && shape.faces != 6) refuse("%s: %u faces, where KTX allows 1 or 6", file->path, shape.faces);
    uint64_t layers = (uint64_t)at_least_one(shape.layers) * shape.faces;
    bool volume = shape.depth > 1 || format.block[2] > 1;
    if (volume && layers > 1) refuse("%s: OpenGL has no arrays or cube maps of 3D textures", file->path);
    uint64_t sizes[3] = {shape.width, at_least_one(shape.height), volume ? at_least_one(shape.depth) : layers};

    Picture picture = {.format = format, .volume = volume};
    uint32_t full_chain = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (sizes[axis] == 0 || sizes[axis] > LARGEST_SIZE)
            refuse("%s: the size is %" PRIu64 "x%" PRIu64 "x%" PRIu64 ", but each side must be from 1 to %d",
                   file->path, sizes[0], sizes[1], sizes[2], LARGEST_SIZE);
        picture.size[axis] = (int)sizes[axis];
        while ((axis < 2 || volume) && sizes[axis] >> full_chain) full_chain++;
    }
    if (shape.levels > full_chain)
        refuse("%s: %u levels, but a texture of this size has at most %u", file->path, shape.levels, full_chain);
    picture.levels = (int)at_least_one(shape.levels);
    return picture;
}

/* Drops the padding of the rows. */
static void read_level(const File *file, Picture *picture, int level, uint64_t offset, uint64_t stated_bytes) {
    uint64_t row_bytes = (uint64_t)level_blocks(picture, level, 0) * picture->format.block_bytes;
    uint64_t stride = (row_bytes + file->row_alignment - 1) / file->row_alignment * file->row_alignment;
    uint64_t rows = level_bytes(picture, level) / row_bytes;
    if (stated_bytes != rows * stride)
        refuse("%s: level %d claims %" PRIu64 " bytes, but %dx%dx%d of %s is %" PRIu64, file->path, level, stated_bytes,
               level_size(picture, level, 0), level_size(picture, level, 1), level_size(picture, level, 2),
               picture->format.name, rows * stride);
    const uint8_t *stored = bytes_at(file, offset, stated_bytes, "a level");
    picture->blocks[level] = allocate(rows * row_bytes);
    for (uint64_t row = 0; row < rows; row++)
        memcpy(picture->blocks[level] + row * row_bytes, stored + row * stride, row_bytes);
}

/* The value is like "S=r,T=u" in KTX 1 and like "ru" in KTX 2, where u stands for up. */
static bool is_bottom_up(const File *file, uint64_t offset, uint32_t size) {
    static const char KEY[] = "KTXorientation";
    bytes_at(file, offset, size, "the key-value data");
    for (uint64_t end = offset + size; offset + 4 <= end;) {
        uint64_t length = word_at(file, offset);
        const uint8_t *pair = bytes_at(file, offset + 4, length, "a key and its value");
        if (length > sizeof KEY && memcmp(pair, KEY, sizeof KEY) == 0)
            return memchr(pair + sizeof KEY, 'u', length - sizeof KEY) != NULL;
        offset += 4 + (length + 3) / 4 * 4;
    }
    return false;
}

static Picture read_version_1(File *file) {
    enum { ENDIANNESS = 12, TYPE = 16, FORMAT = 24, INTERNAL_FORMAT = 28 };
    enum { SHAPE = 36, KEY_VALUE_BYTES = 60, KEY_VALUES = 64 };
    file->big_endian = word_at(file, ENDIANNESS) == 0x01020304;
    if (word_at(file, ENDIANNESS) != 0x04030201)
        refuse("%s: the byte-order mark is 0x%08X, not 0x04030201", file->path, word_at(file, ENDIANNESS));
    uint32_t internal_format = word_at(file, INTERNAL_FORMAT);
    Format format = format_from_gl(internal_format);
    if (!format.gl_format) format = format_from_pixels(word_at(file, FORMAT), word_at(file, TYPE), internal_format);
    if (!format.gl_format)
        refuse("%s: glInternalFormat 0x%04X is not among the demo's formats", file->path, internal_format);
    Shape shape = shape_at(file, SHAPE);
    Picture picture = describe(file, format, shape);
    picture.big_endian = file->big_endian;
    picture.bottom_up = is_bottom_up(file, KEY_VALUES, word_at(file, KEY_VALUE_BYTES));

    /* A lone cube map states the size of one face. Rows are whole words, so there is no other padding. */
    uint64_t offset = KEY_VALUES + (uint64_t)word_at(file, KEY_VALUE_BYTES),
             parts = shape.layers ? 1 : at_least_one(shape.faces);
    for (int level = 0; level < picture.levels; level++) {
        uint64_t bytes = word_at(file, offset) * parts;
        read_level(file, &picture, level, offset + 4, bytes);
        offset += 4 + bytes;
    }
    return picture;
}

static Picture read_version_2(const File *file) {
    enum { VK_FORMAT = 12, SHAPE = 20, SUPERCOMPRESSION = 44, KEY_VALUES = 56, LEVEL_INDEX = 80, LEVEL_ENTRY = 24 };
    if (word_at(file, SUPERCOMPRESSION) != 0)
        refuse("%s: the levels are supercompressed (scheme %u), and the demo reads only plain ones", file->path,
               word_at(file, SUPERCOMPRESSION));
    Format format = format_from_vulkan(word_at(file, VK_FORMAT));
    if (!format.gl_format)
        refuse("%s: vkFormat %u is not among the demo's formats", file->path, word_at(file, VK_FORMAT));
    Picture picture = describe(file, format, shape_at(file, SHAPE));
    picture.bottom_up = is_bottom_up(file, word_at(file, KEY_VALUES), word_at(file, KEY_VALUES + 4));
    for (int level = 0; level < picture.levels; level++) {
        uint64_t entry = LEVEL_INDEX + (uint64_t)level * LEVEL_ENTRY;
        read_level(file, &picture, level, long_at(file, entry), long_at(file, entry + 8));
    }
    return picture;
}

static bool starts_with(const File *file, const char *identifier) {
    return file->size >= IDENTIFIER_BYTES && memcmp(file->bytes, identifier, IDENTIFIER_BYTES) == 0;
}

Picture read_ktx(const char *path) {
    File file = {.path = path};
    uint8_t *contents = read_file(path, &file.size);
    file.bytes = contents;
    bool version_1 = starts_with(&file, "\xABKTX 11\xBB\r\n\x1A\n");
    if (!version_1 && !starts_with(&file, "\xABKTX 20\xBB\r\n\x1A\n"))
        refuse("%s: not a KTX file: it starts with the identifier of neither KTX 1 nor KTX 2", path);
    file.row_alignment = version_1 ? 4 : 1;
    Picture picture = version_1 ? read_version_1(&file) : read_version_2(&file);
    free(contents);
    return picture;
}
