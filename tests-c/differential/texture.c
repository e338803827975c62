#include "texture.h"
#include "differences.h"
#include "random.h"

#include <math.h>

static int dimensions_of(GLenum target) {
    bool has_depth = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY || target == GL_TEXTURE_CUBE_MAP_ARRAY;
    return target == GL_TEXTURE_1D ? 1 : has_depth ? 3 : 2;
}

/* The axes that get smaller from level to level. */
static int shrinking_axes(GLenum target) {
    return target == GL_TEXTURE_3D ? 3 : target == GL_TEXTURE_1D || target == GL_TEXTURE_1D_ARRAY ? 1 : 2;
}

static GLenum random_target(const struct format *format) {
    /* Compressed formats are mostly given the targets that take them. */
    if (current_api == ES3 || (format->block_bytes && !one_in(8)))
        return ONE_OF(GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_3D);
    return ONE_OF(format->block_bytes ? GL_TEXTURE_2D : GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D,
                  GL_TEXTURE_1D_ARRAY, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_RECTANGLE, GL_TEXTURE_CUBE_MAP,
                  GL_TEXTURE_CUBE_MAP_ARRAY);
}

static bool allocate_storage(const struct texture *texture) {
    struct call call = image_call(texture, texture->levels, 0);
    const int *size = call.box.size;
    call.target = texture->target;
    call.box = image_call(texture, 0, 0).box;
    if (!texture->format->block_bytes || texture->target == GL_TEXTURE_2D)
        maybe_spoil(&call, TARGET | LEVEL | INTERNAL | SIZE);
    bool accepted;
    if (call.dimensions == 1)
        accepted = BOTH(TexStorage1D, "%#x, %d, %#x, %d", call.target, call.level, call.internal, size[0]);
    else if (call.dimensions == 2)
        accepted = BOTH(TexStorage2D, "%#x, %d, %#x, %d, %d", call.target, call.level, call.internal, size[0], size[1]);
    else
        accepted = BOTH(TexStorage3D, "%#x, %d, %#x, %d, %d, %d", call.target, call.level, call.internal, size[0],
                        size[1], size[2]);
    return settle(&call, accepted);
}

struct texture create_texture(const struct format *format) {
    struct texture texture = {.target = random_target(format), .format = format, .size = {1, 1, 1}, .levels = 1};
    const int limits[3] = {24, 14, 5};
    int largest = 1;
    for (int axis = 0; axis < dimensions_of(texture.target); axis++) {
        texture.size[axis] = 1 + below(limits[axis]);
        if (axis == 1 && (texture.target == GL_TEXTURE_CUBE_MAP || texture.target == GL_TEXTURE_CUBE_MAP_ARRAY))
            texture.size[1] = texture.size[0];
        if (axis < shrinking_axes(texture.target) && texture.size[axis] > largest) largest = texture.size[axis];
    }
    if (texture.target == GL_TEXTURE_CUBE_MAP_ARRAY) texture.size[2] = 6 + 6 * below(2);
    while (texture.target != GL_TEXTURE_RECTANGLE && largest >> texture.levels && !one_in(3)) texture.levels++;

    EACH_SIDE gl[side].GenTextures(1, &texture.name[side]);
    bind_texture(&texture);
    /* This makes the texture complete, as glCopyImageSubData requires. */
    BOTH(TexParameteri, "%#x, %#x, %d", texture.target, GL_TEXTURE_MAX_LEVEL, texture.levels - 1);
    BOTH(TexParameteri, "%#x, %#x, %#x", texture.target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    BOTH(TexParameteri, "%#x, %#x, %#x", texture.target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    texture.immutable = one_in(3) && allocate_storage(&texture);
    fill_texture(&texture);
    return texture;
}

void bind_texture(const struct texture *texture) { BOTH(BindTexture, "%#x, %u", texture->target, texture->name[side]); }

int face_count(const struct texture *texture) { return texture->target == GL_TEXTURE_CUBE_MAP ? 6 : 1; }

int face_of(const struct call *call) {
    unsigned face = call->target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    return face < 6 ? face : 0;
}

struct call image_call(const struct texture *texture, int level, int face) {
    struct call call = {.target = texture->target, .internal = texture->format->internal, .level = level};
    call.dimensions = dimensions_of(texture->target);
    if (texture->target == GL_TEXTURE_CUBE_MAP) call.target = GL_TEXTURE_CUBE_MAP_POSITIVE_X + face;
    for (int axis = 0; axis < 3; axis++) {
        int size = texture->size[axis] >> (axis < shrinking_axes(texture->target) ? level : 0);
        call.box.size[axis] = size ? size : 1;
    }
    return call;
}

struct call random_image(const struct texture *texture) {
    int level = below(texture->levels);
    return image_call(texture, level, below(6));
}

struct call random_region(const struct texture *texture) {
    struct call call = random_image(texture);
    for (int axis = 0; axis < 3; axis++) {
        int block = axis < 2 ? texture->format->block[axis] : 1, whole = call.box.size[axis];
        int blocks = (whole + block - 1) / block, first = below(blocks),
            end = (first + 1 + below(blocks - first)) * block;
        call.box.offset[axis] = first * block;
        call.box.size[axis] = (end < whole ? end : whole) - first * block;
    }
    return call;
}

bool choose_pair(struct call *call, const struct texture *texture) {
    const struct format *format = texture->format;
    call->format = format->format;
    call->type = format->type;
    if (current_api != ES3 && one_in(2)) do
            random_pair(format, &call->format, &call->type);
        while (!mesa_uploads_from(format, call->type));
    return is_integer(format) || (format->exact && call->format == format->format && call->type == format->type);
}

void allow_rounding(struct texture *texture, double slack) {
    if (!is_integer(texture->format))
        texture->slack = fmax(texture->slack, slack + 1 / (ldexp(1, texture->format->bits) - 1));
}

bool settle(const struct call *call, bool accepted) {
    if (call->spoiled && accepted) stop_episode();
    return accepted && !call->spoiled;
}
