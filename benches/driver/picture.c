/* The last picture of a frame row: its file, its digest, and how near it is to another. */
#include "bench.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void save_picture(const Picture *picture, const char *path) {
    FILE *file = fopen(path, "wb");
    if (!file) fail("%s: %s", path, strerror(errno));
    fprintf(file, "P6 %d %d 255\n", FRAME_WIDTH, FRAME_HEIGHT);
    for (int y = FRAME_HEIGHT - 1; y >= 0; y--)
        for (int x = 0; x < FRAME_WIDTH; x++) fwrite_unlocked(picture->pixels[y][x], 1, 3, file);
    if (fclose(file) != 0) fail("%s: %s", path, strerror(errno));
}

/* FNV-1a. */
uint64_t picture_digest(const Picture *picture) {
    uint64_t digest = 14695981039346656037u;
    for (size_t index = 0; index < sizeof *picture; index++)
        digest = (digest ^ ((const uint8_t *)picture)[index]) * 1099511628211u;
    return digest;
}

double saved_psnr(const char *first_name, const char *second_name) {
    const size_t size = 3 * FRAME_WIDTH * FRAME_HEIGHT;
    uint8_t *first = read_end_of(first_name, size), *second = read_end_of(second_name, size);
    double squares = 0;
    for (size_t index = 0; index < size; index++) squares += pow(first[index] - second[index], 2);
    free(first), free(second);
    return 10 * log10(255.0 * 255.0 * size / squares);
}
