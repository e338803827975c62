/* A texture in memory, from a KTX file or made up. */
#ifndef PICTURE_H
#define PICTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_LEVELS 32

typedef struct {
    uint32_t gl_format; /* 0 if there is no such format */
    char name[32];
    int block[3]; /* texels */
    int block_bytes;
    bool srgb;
    /* These are 0 for a compressed format. An uncompressed one has blocks of one texel. */
    uint32_t pixel_format, pixel_type;
} Format;

typedef struct {
    Format format;
    int size[3];
    /* Whether the third size is a depth that shrinks from level to level, or counts layers and cube faces. */
    bool volume;
    bool bottom_up, big_endian;
    int levels;
    uint8_t *blocks[MAX_LEVELS];
} Picture;

/* formats.c */
Format format_from_gl(uint32_t internal_format);
Format format_from_pixels(uint32_t pixel_format, uint32_t pixel_type, uint32_t internal_format);
Format format_from_vulkan(uint32_t vk_format);
int level_size(const Picture *picture, int level, int axis);
int level_blocks(const Picture *picture, int level, int axis);
uint64_t level_bytes(const Picture *picture, int level);

/* ktx.c */
Picture read_ktx(const char *path);

/* materials.c: rock, forest, cloud and water, as four layers of BC1. */
Picture make_materials(void);

#endif
