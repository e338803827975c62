#include "files.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void complain(const char *format, va_list arguments) {
    fflush(stdout);
    fputs("demo: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    exit(1);
}

void refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    exit(2);
}

void *allocate(size_t size) {
    void *memory = calloc(size ? size : 1, 1);
    if (!memory) fail("no memory for %zu bytes", size);
    return memory;
}

uint8_t *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    /* Reading a byte first gives a directory its proper error. */
    if (!file || (fgetc(file) == EOF && ferror(file)) || fseek(file, 0, SEEK_END) != 0)
        fail("%s: %s", path, strerror(errno));
    *size = (size_t)ftell(file);
    rewind(file);
    uint8_t *contents = allocate(*size + 1);
    if (fread(contents, 1, *size, file) != *size) fail("%s: could not read %zu bytes", path, *size);
    fclose(file);
    return contents;
}

static void put_big_endian(uint8_t *to, uint32_t value) {
    for (int byte = 0; byte < 4; byte++) to[byte] = (uint8_t)(value >> (24 - 8 * byte));
}

static uint32_t extend_crc(uint32_t crc, const uint8_t *bytes, size_t size) {
    for (size_t index = 0; index < size; index++) {
        crc ^= bytes[index];
        for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1) * 0xEDB88320u;
    }
    return crc;
}

static void write_chunk(FILE *file, const char *type, const uint8_t *data, size_t size) {
    uint8_t head[8], crc[4];
    put_big_endian(head, (uint32_t)size);
    memcpy(head + 4, type, 4);
    put_big_endian(crc, ~extend_crc(extend_crc(~0u, head + 4, 4), data, size));
    fwrite(head, 1, sizeof head, file);
    fwrite(data, 1, size, file);
    fwrite(crc, 1, sizeof crc, file);
}

/* The image is one zlib stream of stored blocks, split over as many chunks as there are blocks. */
static void write_image_data(FILE *file, const uint8_t *top_row, ptrdiff_t stride, int width, int height) {
    enum { BLOCK_HEAD = 5, LONGEST_BLOCK = 0xFFFF, ADLER_MODULUS = 65521 };
    size_t row_bytes = 1 + (size_t)width * 4;
    uint8_t *row = allocate(row_bytes), *block = allocate(BLOCK_HEAD + LONGEST_BLOCK);
    uint32_t sum = 1, sum_of_sums = 0;
    write_chunk(file, "IDAT", (uint8_t[]){0x78, 0x01}, 2);
    for (int y = 0; y < height; y++) {
        memcpy(row + 1, top_row + y * stride, row_bytes - 1); /* after filter type 0 */
        for (size_t index = 0; index < row_bytes; index++) {
            sum = (sum + row[index]) % ADLER_MODULUS;
            sum_of_sums = (sum_of_sums + sum) % ADLER_MODULUS;
        }
        for (size_t done = 0; done < row_bytes; done += LONGEST_BLOCK) {
            size_t length = row_bytes - done < LONGEST_BLOCK ? row_bytes - done : LONGEST_BLOCK;
            memcpy(block, (uint8_t[]){0, length & 0xFF, length >> 8, ~length & 0xFF, ~length >> 8 & 0xFF}, BLOCK_HEAD);
            memcpy(block + BLOCK_HEAD, row + done, length);
            write_chunk(file, "IDAT", block, BLOCK_HEAD + length);
        }
    }
    uint8_t end[BLOCK_HEAD + 4] = {1, 0, 0, 0xFF, 0xFF};
    put_big_endian(end + BLOCK_HEAD, sum_of_sums << 16 | sum);
    write_chunk(file, "IDAT", end, sizeof end);
    free(block);
    free(row);
}

void write_png(const char *path, const uint8_t *top_row, ptrdiff_t stride, int width, int height) {
    FILE *file = fopen(path, "wb");
    if (!file) fail("%s: %s", path, strerror(errno));
    uint8_t header[13] = {[8] = 8 /* bits */, [9] = 6 /* RGBA */};
    put_big_endian(header, (uint32_t)width);
    put_big_endian(header + 4, (uint32_t)height);
    fputs("\x89PNG\r\n\x1A\n", file);
    write_chunk(file, "IHDR", header, sizeof header);
    write_image_data(file, top_row, stride, width, height);
    write_chunk(file, "IEND", header, 0);
    if (ferror(file) || fclose(file) != 0) fail("%s: %s", path, strerror(errno));
    printf("Wrote     %s (%dx%d)\n", path, width, height);
}
