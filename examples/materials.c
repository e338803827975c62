/* The demo's own texture: four tiling materials from noise, with mipmaps, packed into BC1 blocks. */
#include <math.h>
#include <stdlib.h>

#include "files.h"
#include "picture.h"

enum { SIZE = 512, LEVELS = 10, LAYERS = 4, GL_BC1 = 0x83F0 };

/* A shade from 0 to 1 picks a colour between the dark and the light one. */
static const struct {
    float dark[3], light[3];
    int cells[2]; /* of the coarsest noise, across and down */
    float roughness, contrast;
} MATERIALS[LAYERS] = {
    {{0.20f, 0.15f, 0.15f}, {0.98f, 0.74f, 0.55f}, {16, 2}, 0.75f, 2.6f},  /* streaked sandstone */
    {{0.02f, 0.10f, 0.07f}, {0.42f, 0.58f, 0.20f}, {16, 16}, 0.85f, 2.6f}, /* forest */
    {{0.00f, 0.00f, 0.00f}, {1.00f, 1.00f, 1.00f}, {4, 4}, 0.52f, 1.8f},   /* cloud */
    {{0.45f, 0.60f, 0.72f}, {1.00f, 1.00f, 1.00f}, {32, 4}, 0.70f, 2.5f},  /* falling water */
};

static float mix(float from, float to, float share) { return from + (to - from) * share; }

static float lattice(uint32_t x, uint32_t y, uint32_t seed) {
    uint32_t hash = x * 0x9E3779B1u ^ y * 0x85EBCA77u ^ seed * 0xC2B2AE3Du;
    hash = (hash ^ hash >> 15) * 0x2C1B3C6Du;
    hash = (hash ^ hash >> 13) * 0x297A2D39u;
    return (float)(hash >> 8) / (1 << 24) - 0.5f;
}

static float tiling_noise(int x, int y, int columns, int rows, int seed) {
    int left = x * columns / SIZE, top = y * rows / SIZE, right = (left + 1) % columns, bottom = (top + 1) % rows;
    float across = (float)(x * columns % SIZE) / SIZE, down = (float)(y * rows % SIZE) / SIZE;
    across *= across * (3 - 2 * across);
    down *= down * (3 - 2 * down);
    return mix(mix(lattice(left, top, seed), lattice(right, top, seed), across),
               mix(lattice(left, bottom, seed), lattice(right, bottom, seed), across), down);
}

static float shade_at(int layer, int x, int y) {
    float sum = 0, total = 0, strength = 1;
    for (int octave = 0; octave < 6; octave++) {
        const int *cells = MATERIALS[layer].cells;
        sum += strength * tiling_noise(x, y, cells[0] << octave, cells[1] << octave, 8 * layer + octave);
        total += strength;
        strength *= MATERIALS[layer].roughness;
    }
    return fminf(fmaxf(0.5f + sum / total * MATERIALS[layer].contrast, 0), 1);
}

static unsigned rgb565(int layer, float shade) {
    unsigned packed = 0;
    for (int channel = 0; channel < 3; channel++) {
        int bits = channel == 1 ? 6 : 5;
        float value = mix(MATERIALS[layer].dark[channel], MATERIALS[layer].light[channel], shade);
        packed = packed << bits | (unsigned)lroundf(value * ((1 << bits) - 1));
    }
    return packed;
}

/* Two colours, the lighter first, and two bits for each texel that choose a point between them. */
static void pack_block(int layer, const float shades[16], uint8_t block[8]) {
    static const uint64_t CODES_DARK_TO_LIGHT[4] = {1, 3, 2, 0};
    float low = 1, high = 0;
    for (int texel = 0; texel < 16; texel++) {
        low = fminf(low, shades[texel]);
        high = fmaxf(high, shades[texel]);
    }
    unsigned light = rgb565(layer, high), dark = rgb565(layer, low);
    uint64_t bits = light | dark << 16;
    for (int texel = 0; texel < 16 && light != dark; texel++)
        bits |= CODES_DARK_TO_LIGHT[lroundf(3 * (shades[texel] - low) / (high - low))] << (32 + 2 * texel);
    for (int byte = 0; byte < 8; byte++) block[byte] = (uint8_t)(bits >> 8 * byte);
}

static void pack_layer(int layer, float (*shades)[SIZE], int size, uint8_t *blocks) {
    for (int top = 0; top < size; top += 4) {
        for (int left = 0; left < size; left += 4, blocks += 8) {
            float block[16];
            for (int texel = 0; texel < 16; texel++)
                block[texel] = shades[(top + texel / 4) % size][(left + texel % 4) % size];
            pack_block(layer, block, blocks);
        }
    }
}

static void halve(float (*shades)[SIZE], int size) {
    for (int y = 0; y + 1 < size; y += 2)
        for (int x = 0; x + 1 < size; x += 2)
            shades[y / 2][x / 2] = (shades[y][x] + shades[y][x + 1] + shades[y + 1][x] + shades[y + 1][x + 1]) / 4;
}

Picture make_materials(void) {
    Picture picture = {.format = format_from_gl(GL_BC1), .size = {SIZE, SIZE, LAYERS}, .levels = LEVELS};
    for (int level = 0; level < LEVELS; level++) picture.blocks[level] = allocate(level_bytes(&picture, level));
    float(*shades)[SIZE] = allocate(SIZE * sizeof *shades);
    for (int layer = 0; layer < LAYERS; layer++) {
        for (int y = 0; y < SIZE; y++)
            for (int x = 0; x < SIZE; x++) shades[y][x] = shade_at(layer, x, y);
        for (int level = 0; level < LEVELS; level++) {
            uint8_t *blocks = picture.blocks[level] + layer * level_bytes(&picture, level) / LAYERS;
            pack_layer(layer, shades, SIZE >> level, blocks);
            halve(shades, SIZE >> level);
        }
    }
    free(shades);
    return picture;
}
