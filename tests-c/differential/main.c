/* Makes the same seeded random texture calls on Tepui and on Mesa, and compares errors, answers and bytes.
 *
 *     differential [FIRST_SEED [COUNT]]
 *
 * Without arguments it also compares the quality of compression on upload, and the decoding of FXT1. */
#include "decoding.h"
#include "quality.h"
#include "random.h"
#include "texture.h"

#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_COUNT = 1500, STEPS = 24 };

uint64_t random_state;

static void step(struct texture *texture, const struct texture *other) {
    bind_texture(texture);
    /* ES has only the first seven. */
    switch (below(current_api == ES3 ? 7 : 15)) {
    case 0:
        return respecify(texture);
    case 1:
    case 2:
        return upload_region(texture);
    case 3:
        return copy_from_framebuffer(texture, other);
    case 4:
    case 5:
        return read_pixels(texture);
    case 6:
        return one_in(3) ? generate_mipmap(texture) : set_parameter(texture);
    case 7:
        return copy_image(texture, other);
    case 8:
        return clear_region(texture);
    case 9:
        return one_in(2) ? query_proxy(texture) : query_level(texture);
    case 10:
    case 11:
        return read_region(texture);
    default:
        return read_image(texture, random_image(texture));
    }
}

static void run_episode(unsigned seed) {
    random_state = seed;
    begin_episode(seed);
    GLuint framebuffer[SIDES];
    EACH_SIDE {
        gl[side].GenFramebuffers(1, &framebuffer[side]);
        gl[side].BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer[side]);
    }
    struct texture textures[2];
    spoiling_allowed = true;
    textures[0] = create_texture(random_format());
    textures[1] = create_texture(one_in(2) ? textures[0].format : random_format());
    for (int count = 0; count < STEPS && episode_is_running(); count++) {
        int chosen = below(2);
        step(&textures[chosen], &textures[!chosen]);
        compare_contents(&textures[chosen]);
    }
    EACH_SIDE {
        gl[side].DeleteFramebuffers(1, &framebuffer[side]);
        gl[side].DeleteTextures(1, &textures[0].name[side]);
        gl[side].DeleteTextures(1, &textures[1].name[side]);
    }
}

int main(int argc, char **argv) {
    const enum api apis[] = {COMPAT, CORE, ES3};
    unsigned first = argc > 1 ? atoi(argv[1]) : 0, count = argc > 2 ? atoi(argv[2]) : argc > 1 ? 1 : DEFAULT_COUNT;
    load_drivers(TEPUI_LIBRARY);
    for (size_t api = 0; api < COUNT(apis); api++) {
        use_api(apis[api]);
        for (unsigned seed = first; seed < first + count; seed++)
            if (seed % COUNT(apis) == api) run_episode(seed);
    }
    if (argc == 1) count += compare_compression();
    if (argc == 1) count += compare_decoding();
    printf("%u passed, %u failed\n", count - failed_episodes(), failed_episodes());
    return failed_episodes() != 0;
}
