/* The calls that change texels. */
#include "random.h"
#include "texture.h"

#define OFFSET_OF(call) x = (call).box.offset[0], y = (call).box.offset[1], z = (call).box.offset[2]
#define SIZE_OF(call) width = (call).box.size[0], height = (call).box.size[1], depth = (call).box.size[2]

static bool image(struct call c, void *const data[SIDES]) {
    int SIZE_OF(c);
    if (!c.format && c.dimensions == 2)
        return BOTH(CompressedTexImage2D, "%#x, %d, %#x, %d, %d, %d, %d, %p", c.target, c.level, c.internal, width,
                    height, c.border, c.image_size, data[side]);
    if (!c.format)
        return BOTH(CompressedTexImage3D, "%#x, %d, %#x, %d, %d, %d, %d, %d, %p", c.target, c.level, c.internal, width,
                    height, depth, c.border, c.image_size, data[side]);
    if (c.dimensions == 1)
        return BOTH(TexImage1D, "%#x, %d, %#x, %d, %d, %#x, %#x, %p", c.target, c.level, c.internal, width, c.border,
                    c.format, c.type, data[side]);
    if (c.dimensions == 2)
        return BOTH(TexImage2D, "%#x, %d, %#x, %d, %d, %d, %#x, %#x, %p", c.target, c.level, c.internal, width, height,
                    c.border, c.format, c.type, data[side]);
    return BOTH(TexImage3D, "%#x, %d, %#x, %d, %d, %d, %d, %#x, %#x, %p", c.target, c.level, c.internal, width, height,
                depth, c.border, c.format, c.type, data[side]);
}

static bool sub_image(struct call c, void *const data[SIDES]) {
    int OFFSET_OF(c), SIZE_OF(c);
    if (!c.format && c.dimensions == 2)
        return BOTH(CompressedTexSubImage2D, "%#x, %d, %d, %d, %d, %d, %#x, %d, %p", c.target, c.level, x, y, width,
                    height, c.internal, c.image_size, data[side]);
    if (!c.format)
        return BOTH(CompressedTexSubImage3D, "%#x, %d, %d, %d, %d, %d, %d, %d, %#x, %d, %p", c.target, c.level, x, y, z,
                    width, height, depth, c.internal, c.image_size, data[side]);
    if (c.dimensions == 1)
        return BOTH(TexSubImage1D, "%#x, %d, %d, %d, %#x, %#x, %p", c.target, c.level, x, width, c.format, c.type,
                    data[side]);
    if (c.dimensions == 2)
        return BOTH(TexSubImage2D, "%#x, %d, %d, %d, %d, %d, %#x, %#x, %p", c.target, c.level, x, y, width, height,
                    c.format, c.type, data[side]);
    return BOTH(TexSubImage3D, "%#x, %d, %d, %d, %d, %d, %d, %d, %#x, %#x, %p", c.target, c.level, x, y, z, width,
                height, depth, c.format, c.type, data[side]);
}

/* Sends texels if the call has a format, and otherwise blocks. */
static bool upload(struct texture *texture, struct call call, bool (*send)(struct call, void *const[SIDES])) {
    struct transfer transfer = begin_transfer(UNPACK, &call, texture->format);
    maybe_spoil(&call, TARGET | LEVEL | SIZE | (send == image ? INTERNAL | BORDER : OFFSET | MISSING_LEVEL) |
                           (call.format ? PAIR : INTERNAL | IMAGE_SIZE));
    bool accepted = send(call, transfer.pointer);
    end_transfer(&transfer);
    return settle(&call, accepted);
}

static bool upload_comparable(struct texture *texture, struct call call,
                              bool (*send)(struct call, void *const[SIDES])) {
    if (!texture->format->block_bytes && !choose_pair(&call, texture)) allow_rounding(texture, 0);
    return upload(texture, call, send);
}

/* Gives every image new texels, with valid calls. The episode ends if the drivers refuse the texture. */
void fill_texture(struct texture *texture) {
    spoiling_allowed = false;
    texture->slack = 0;
    bind_texture(texture);
    for (int level = 0; level < texture->levels; level++)
        for (int face = 0; face < face_count(texture) && episode_is_running(); face++)
            if (!upload_comparable(texture, image_call(texture, level, face), texture->immutable ? sub_image : image))
                stop_episode();
    compare_contents(texture);
    spoiling_allowed = true;
}

/* Each driver compresses in its own way, so afterwards the texture needs new contents. */
static void write_image(struct texture *texture, struct call call, bool (*send)(struct call, void *const[SIDES])) {
    if (texture->format->block_bytes && one_in(5)) {
        choose_pair(&call, texture);
        call.settled |= SIZE | OFFSET | INTERNAL;
        if (upload(texture, call, send)) fill_texture(texture);
    } else {
        upload_comparable(texture, call, send);
    }
}

void respecify(struct texture *texture) {
    /* That the texture is immutable is error enough. */
    spoiling_allowed = !texture->immutable;
    write_image(texture, random_image(texture), image);
    spoiling_allowed = true;
}

void upload_region(struct texture *texture) { write_image(texture, random_region(texture), sub_image); }

void clear_region(struct texture *texture) {
    struct call c = random_region(texture);
    _Alignas(8) unsigned char value[16];
    if (!choose_pair(&c, texture)) allow_rounding(texture, 0);
    fill_elements(value, sizeof value, (struct elements){find_type(c.type), false}, texture->format);
    void *data = one_in(4) ? NULL : value;
    bool whole = one_in(4);
    c.box.offset[2] += face_of(&c);
    if (!texture->format->block_bytes) maybe_spoil(&c, LEVEL | MISSING_LEVEL | PAIR | (whole ? 0 : OFFSET | SIZE));
    int OFFSET_OF(c), SIZE_OF(c);
    if (whole)
        settle(&c, BOTH(ClearTexImage, "%u, %d, %#x, %#x, %p", texture->name[side], c.level, c.format, c.type, data));
    else
        settle(&c, BOTH(ClearTexSubImage, "%u, %d, %d, %d, %d, %d, %d, %d, %#x, %#x, %p", texture->name[side], c.level,
                        x, y, z, width, height, depth, c.format, c.type, data));
}

/* The filter is the driver's choice, so only the errors are compared. */
void generate_mipmap(struct texture *texture) {
    if (texture->levels > 1 && BOTH(GenerateMipmap, "%#x", texture->target)) fill_texture(texture);
}

/* glCopyImageSubData counts faces, and the layers of a 1D array, along z. */
static struct call random_slices(const struct texture *texture) {
    struct call call = random_region(texture);
    const struct box box = call.box;
    if (texture->target == GL_TEXTURE_1D_ARRAY)
        call.box = (struct box){{box.offset[0], 0, box.offset[1]}, {box.size[0], 1, box.size[1]}};
    call.box.offset[2] += face_of(&call);
    return call;
}

void copy_image(struct texture *target, const struct texture *source) {
    struct call from = random_slices(source), to = random_slices(target);
    const struct format *from_format = source->format, *to_format = target->format;
    int size[3];
    for (int axis = 0; axis < 3; axis++) {
        int from_block = axis < 2 ? from_format->block[axis] : 1, to_block = axis < 2 ? to_format->block[axis] : 1;
        int room = to.box.size[axis] / to_block * from_block;
        size[axis] = from.box.size[axis] < room ? from.box.size[axis] : room;
        if (size[axis] == 0) return;
    }
    if (from_format == to_format) maybe_spoil(&to, LEVEL | MISSING_LEVEL | OFFSET);
    const int *a = from.box.offset, *b = to.box.offset;
    bool accepted = BOTH(CopyImageSubData, "%u, %#x, %d, %d, %d, %d, %u, %#x, %d, %d, %d, %d, %d, %d, %d",
                         source->name[side], source->target, from.level, a[0], a[1], a[2], target->name[side],
                         target->target, to.level, b[0], b[1], b[2], size[0], size[1], size[2]);
    if (!settle(&to, accepted)) return;
    if (from_format == to_format)
        target->slack = source->slack > target->slack ? source->slack : target->slack;
    else if (source->slack > 0 || (to_format->kind == FLOAT && !to_format->block_bytes))
        /* Rounded bits mean something else in another format, and arbitrary bits may be NaN. */
        fill_texture(target);
}

static bool copy_texels(struct call c, const struct call *from, bool respecifies) {
    int OFFSET_OF(c), width = c.box.size[0], height = c.box.size[1];
    int left = from->box.offset[0], bottom = from->box.offset[1];
    if (respecifies && c.dimensions == 1)
        return BOTH(CopyTexImage1D, "%#x, %d, %#x, %d, %d, %d, %d", c.target, c.level, c.internal, left, bottom, width,
                    c.border);
    if (respecifies)
        return BOTH(CopyTexImage2D, "%#x, %d, %#x, %d, %d, %d, %d, %d", c.target, c.level, c.internal, left, bottom,
                    width, height, c.border);
    if (c.dimensions == 1)
        return BOTH(CopyTexSubImage1D, "%#x, %d, %d, %d, %d, %d", c.target, c.level, x, left, bottom, width);
    if (c.dimensions == 2)
        return BOTH(CopyTexSubImage2D, "%#x, %d, %d, %d, %d, %d, %d, %d", c.target, c.level, x, y, left, bottom, width,
                    height);
    return BOTH(CopyTexSubImage3D, "%#x, %d, %d, %d, %d, %d, %d, %d, %d", c.target, c.level, x, y, z, left, bottom,
                width, height);
}

void copy_from_framebuffer(struct texture *target, const struct texture *source) {
    struct call from = random_region(source), to = random_region(target);
    if (!attach(source, &from)) return;
    bool respecifies = to.dimensions < 3 && !target->immutable && one_in(3), undefined = target->format->block_bytes;
    if (respecifies) to = random_image(target);
    for (int axis = 0; axis < 2; axis++) {
        if (to.box.size[axis] <= from.box.size[axis]) continue;
        /* Texels from outside the framebuffer are undefined. */
        if (respecifies || undefined)
            undefined = true;
        else
            to.box.size[axis] = from.box.size[axis];
    }
    if (source->format == target->format) maybe_spoil(&to, TARGET | LEVEL | (respecifies ? BORDER : OFFSET));
    if (!settle(&to, copy_texels(to, &from, respecifies))) return;
    if (undefined)
        fill_texture(target);
    else if (source->format != target->format || source->slack > 0)
        allow_rounding(target, source->slack);
}
