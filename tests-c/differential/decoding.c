#include "decoding.h"
#include "drivers.h"
#include "random.h"

#include <stdlib.h>

enum { SIZE = 512, BLOCK_BYTES = SIZE * SIZE / 2, TEXEL_BYTES = SIZE * SIZE * 4 };

/* FXT1 widens its colours by repeating bits, where Mesa scales and rounds them. */
enum { TOLERANCE = 1 };

unsigned compare_decoding(void) {
    static const GLenum FORMATS[] = {GL_COMPRESSED_RGB_FXT1_3DFX, GL_COMPRESSED_RGBA_FXT1_3DFX};
    static unsigned char blocks[BLOCK_BYTES], texels[SIDES][TEXEL_BYTES];
    use_api(CORE);
    for (size_t format = 0; format < COUNT(FORMATS); format++) {
        begin_episode(0);
        for (int i = 0; i < BLOCK_BYTES; i++) blocks[i] = below(256);
        if (!BOTH(CompressedTexImage2D, "%#x, %d, %#x, %d, %d, %d, %d, %p", GL_TEXTURE_2D, 0, FORMATS[format], SIZE,
                  SIZE, 0, BLOCK_BYTES, (void *)blocks))
            disagree("random blocks of %#x were refused", FORMATS[format]);
        EACH_SIDE gl[side].GetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels[side]);
        for (int i = 0; i < TEXEL_BYTES && episode_is_running(); i++)
            if (abs(texels[TEPUI][i] - texels[MESA][i]) > TOLERANCE)
                disagree("channel %d of texel %d is %d, but Mesa has %d", i % 4, i / 4, texels[TEPUI][i],
                         texels[MESA][i]);
    }
    return COUNT(FORMATS);
}
