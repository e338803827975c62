#include "quality.h"
#include "drivers.h"
#include "random.h"

#include <math.h>
#include <stdio.h>

enum { SIZE = 128, VALUES = SIZE * SIZE * 4 };

/* A fixed number from 0 to 1 for each point of a grid. */
static double lattice(int x, int y, int layer) {
    random_state = (uint64_t)x << 40 | (uint64_t)y << 16 | layer;
    return fraction();
}

/* Noise at six scales, around zero. */
static double turbulence(int x, int y, int layer) {
    double total = 0;
    for (int octave = 0, period = 64; octave < 6; octave++, period /= 2) {
        for (int corner = 0; corner < 4; corner++) {
            int column = x / period + corner % 2, row = y / period + corner / 2;
            double share = (1 - fabs((double)x / period - column)) * (1 - fabs((double)y / period - row));
            total += share * pow(0.6, octave + 1) * (lattice(column, row, 8 * layer + octave) - 0.5);
        }
    }
    return total;
}

static double gradients(int x, int y, int channel) {
    return 0.5 + 0.5 * sin((x * (channel + 1) + y * (3 - channel)) / 97.0);
}
static double clouds(int x, int y, int channel) { return 0.5 + turbulence(x, y, 4) + turbulence(x, y, channel) / 2; }
static double noise(int x, int y, int channel) { return lattice(x, y, channel); }

static double discs(int x, int y, int channel) {
    return hypot(x % 13 - 6, y % 13 - 6) < 5 ? lattice(x / 13, y / 13, channel) : lattice(0, y / 50, channel);
}

static const struct {
    const char *name;
    double (*value)(int x, int y, int channel);
} PICTURES[] = {{"gradients", gradients}, {"clouds", clouds}, {"discs", discs}, {"noise", noise}};

#define FORMAT(name, channels, least)                                                                                  \
    { #name, GL_COMPRESSED_##name, channels, least }
static const struct encoding {
    const char *name;
    GLenum internal;
    int channels, least;
} ENCODINGS[] = {
    FORMAT(RGB_S3TC_DXT1_EXT, 3, 0),       FORMAT(RGBA_S3TC_DXT3_EXT, 4, 0),
    FORMAT(RGBA_S3TC_DXT5_EXT, 4, 0),      FORMAT(RG_RGTC2, 2, 0),
    FORMAT(SIGNED_RG_RGTC2, 2, -1),        FORMAT(RGBA_BPTC_UNORM, 4, 0),
    FORMAT(RGB_BPTC_UNSIGNED_FLOAT, 3, 0), FORMAT(RGB_BPTC_SIGNED_FLOAT, 3, -1),
    FORMAT(RGB_FXT1_3DFX, 3, 0),           FORMAT(RGBA_FXT1_3DFX, 4, 0),
};

static float to_8_bits(double value, const struct encoding *encoding) {
    int steps = encoding->least ? 127 : 255;
    return round(value * steps) / steps;
}

/* Each driver decodes its own blocks, and both are judged at the picture's precision. */
static double psnr(enum side side, const struct encoding *encoding, const float *picture) {
    static float decoded[VALUES];
    double total = 0, peak = 1 - encoding->least;
    gl[side].GetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, decoded);
    for (int i = 0; i < VALUES; i++)
        if (i % 4 < encoding->channels) total += pow(to_8_bits(decoded[i], encoding) - picture[i], 2);
    return 10 * log10(peak * peak * SIZE * SIZE * encoding->channels / total);
}

unsigned compare_compression(void) {
    static float shades[VALUES], picture[VALUES];
    use_api(CORE);
    printf("PSNR in dB, Tepui / Mesa\n");
    for (size_t p = 0; p < COUNT(PICTURES); p++) {
        for (int i = 0; i < VALUES; i++)
            shades[i] = fmin(fmax(PICTURES[p].value(i / 4 % SIZE, i / 4 / SIZE, i % 4), 0), 1);
        for (const struct encoding *encoding = ENCODINGS; encoding < ENCODINGS + COUNT(ENCODINGS); encoding++) {
            for (int i = 0; i < VALUES; i++)
                picture[i] = to_8_bits(encoding->least + shades[i] * (1 - encoding->least), encoding);
            begin_episode(0);
            BOTH(TexImage2D, "%#x, %d, %#x, %d, %d, %d, %#x, %#x, %p", GL_TEXTURE_2D, 0, encoding->internal, SIZE, SIZE,
                 0, GL_RGBA, GL_FLOAT, (void *)picture);
            double ours = psnr(TEPUI, encoding, picture), theirs = psnr(MESA, encoding, picture);
            printf("%-10s %-24s %5.1f / %.1f\n", PICTURES[p].name, encoding->name, ours, theirs);
            if (!(ours >= theirs))
                disagree("%s as %s: %.2f dB, but Mesa has %.2f", PICTURES[p].name, encoding->name, ours, theirs);
        }
    }
    return COUNT(PICTURES) * COUNT(ENCODINGS);
}
