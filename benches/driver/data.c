/* The texels and blocks that the rows work on. Every run gets the same ones. */
#include "bench.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *data_directory;

void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory) fail("no memory for %zu bytes", size);
    return memset(memory, 1, size);
}

void *random_bytes(size_t size) {
    uint64_t *words = allocate(size + sizeof *words), state = 88172645463325252u;
    for (size_t index = 0; index <= size / sizeof *words; index++) {
        state ^= state << 13;
        state ^= state >> 7;
        words[index] = state ^= state << 17;
    }
    return words;
}

double mean_byte(const void *bytes, size_t size) {
    uint64_t sum = 0;
    for (size_t index = 0; index < size; index++) sum += ((const uint8_t *)bytes)[index];
    return (double)sum / (double)size;
}

size_t compressed_bytes(GLenum format, int width, int height) {
    size_t side = format == GL_COMPRESSED_RGBA_ASTC_8x8_KHR ? 8 : 4;
    size_t block_width = format == GL_COMPRESSED_RGBA_FXT1_3DFX ? 8 : side;
    size_t block_bytes = format == GL_COMPRESSED_RGB_S3TC_DXT1_EXT || format == GL_COMPRESSED_RGB8_ETC2 ? 8 : 16;
    return (width + block_width - 1) / block_width * ((height + side - 1) / side) * block_bytes;
}

char *data_path(const char *name) {
    char *path;
    if (asprintf(&path, "%s/%s", data_directory, name) < 0) fail("no memory");
    return path;
}

uint8_t *read_end_of(const char *name, size_t size) {
    char *path = data_path(name);
    FILE *file = fopen(path, "rb");
    if (!file) fail("%s: %s (`make bench` makes it)", path, strerror(errno));
    uint8_t *bytes = allocate(size);
    if (fseek(file, -(long)size, SEEK_END) != 0 || fread(bytes, 1, size, file) != size)
        fail("%s: shorter than %zu bytes", path, size);
    fclose(file);
    free(path);
    return bytes;
}

static void *photo_blocks(GLenum format, const char *name, size_t size) {
    size_t photo_size = compressed_bytes(format, PHOTO_SIZE, PHOTO_SIZE);
    uint8_t *photo = read_end_of(name, photo_size), *blocks = allocate(size);
    for (size_t done = 0; done < size; done += photo_size)
        memcpy(blocks + done, photo, size - done < photo_size ? size - done : photo_size);
    free(photo);
    return blocks;
}

void *make_blocks(GLenum format, size_t size) {
    static const uint8_t BC6H_MODES[14] = {0, 1, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15};
    if (format == GL_COMPRESSED_RGBA_ASTC_4x4_KHR) return photo_blocks(format, "photo-4x4.astc", size);
    if (format == GL_COMPRESSED_RGBA_ASTC_8x8_KHR) return photo_blocks(format, "photo-8x8.astc", size);
    uint8_t *blocks = random_bytes(size);
    for (uint8_t *block = blocks; block + 16 <= blocks + size; block += 16) {
        unsigned choice = block[14] << 8 | block[15];
        if (format == GL_COMPRESSED_RGBA_BPTC_UNORM) block[0] = (uint8_t)((block[0] | 1) << choice % 8);
        if (format == GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT) {
            uint8_t mode = BC6H_MODES[choice % COUNT(BC6H_MODES)];
            block[0] = (block[0] & (mode < 2 ? 0xFC : 0xE0)) | mode;
        }
    }
    return blocks;
}

uint8_t *load_photo(void) {
    size_t texels = (size_t)PHOTO_SIZE * PHOTO_SIZE;
    uint8_t *rgb = read_end_of("photo.ppm", 3 * texels), *rgba = allocate(4 * texels);
    for (size_t texel = 0; texel < texels; texel++) {
        memcpy(rgba + 4 * texel, rgb + 3 * texel, 3);
        rgba[4 * texel + 3] = 255;
    }
    free(rgb);
    return rgba;
}
