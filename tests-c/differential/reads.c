/* The calls that read texels and state. */
#include "differences.h"
#include "random.h"
#include "texture.h"

#include <math.h>

/* Chooses between texels and blocks, and returns how closely the drivers must agree. */
static struct tolerance choose_reading(struct call *call, const struct texture *texture) {
    const struct format *format = texture->format;
    if (format->block_bytes && (!format->bits || one_in(2))) return (struct tolerance){0, 0};
    bool exact;
    do exact = choose_pair(call, texture);
    while (!mesa_reads_as(format, call->format, call->type));
    if (exact) return (struct tolerance){texture->slack, texture->slack > 0};
    /* Conversions may pass through single precision. */
    double slack = format->block_bytes ? 1 / (ldexp(1, format->bits) - 1) : texture->slack;
    /* Mesa narrows negative numbers by shifting, which can cost a second step. */
    return (struct tolerance){slack + 0x1p-22, format->kind == SNORM ? 2 : 1};
}

static void finish_reading(const struct call *call, const struct transfer *transfer, bool accepted,
                           struct tolerance tolerance) {
    if (accepted && !call->spoiled)
        compare_transfer(transfer, tolerance);
    else if (both_refused() && !transfer->buffer[TEPUI])
        compare_transfer(transfer, (struct tolerance){0, 0});
    end_transfer(transfer);
}

void compare_contents(const struct texture *texture) {
    const struct format *format = texture->format;
    for (int image = 0; image < texture->levels * face_count(texture); image++) {
        if (current_api == ES3 || !episode_is_running()) return;
        struct call c = image_call(texture, image % texture->levels, image / texture->levels);
        c.format = format->block_bytes ? 0 : format->format;
        c.type = format->type;
        struct transfer t = begin_plain_read(&c, format);
        EACH_SIDE {
            if (c.format)
                gl[side].GetTexImage(c.target, c.level, c.format, c.type, t.pointer[side]);
            else
                gl[side].GetCompressedTexImage(c.target, c.level, t.pointer[side]);
        }
        if (compare_errors("reading back"))
            compare_transfer(&t, (struct tolerance){texture->slack, texture->slack > 0});
    }
}

void read_image(const struct texture *texture, struct call c) {
    struct tolerance tolerance = choose_reading(&c, texture);
    struct transfer t = begin_transfer(PACK, &c, texture->format);
    maybe_spoil(&c, TARGET | LEVEL | MISSING_LEVEL | (c.format ? PAIR : 0));
    bool accepted =
        c.format ? BOTH(GetTexImage, "%#x, %d, %#x, %#x, %p", c.target, c.level, c.format, c.type, t.pointer[side])
                 : BOTH(GetCompressedTexImage, "%#x, %d, %p", c.target, c.level, t.pointer[side]);
    finish_reading(&c, &t, accepted, tolerance);
}

void read_region(const struct texture *texture) {
    struct call c = random_region(texture);
    struct tolerance tolerance = choose_reading(&c, texture);
    struct transfer t = begin_transfer(PACK, &c, texture->format);
    c.box.offset[2] += face_of(&c);
    c.image_size = t.span;
    maybe_spoil(&c, LEVEL | MISSING_LEVEL | OFFSET | (c.format ? PAIR : 0) | (t.buffer[TEPUI] ? 0 : IMAGE_SIZE));
    const int *at = c.box.offset, *size = c.box.size;
    bool accepted;
    if (c.format)
        accepted =
            BOTH(GetTextureSubImage, "%u, %d, %d, %d, %d, %d, %d, %d, %#x, %#x, %d, %p", texture->name[side], c.level,
                 at[0], at[1], at[2], size[0], size[1], size[2], c.format, c.type, c.image_size, t.pointer[side]);
    else
        accepted = BOTH(GetCompressedTextureSubImage, "%u, %d, %d, %d, %d, %d, %d, %d, %d, %p", texture->name[side],
                        c.level, at[0], at[1], at[2], size[0], size[1], size[2], c.image_size, t.pointer[side]);
    finish_reading(&c, &t, accepted, tolerance);
}

bool attach(const struct texture *texture, const struct call *c) {
    const GLenum points[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT};
    GLenum point = points[is_depth(texture->format) + (texture->format->kind == DEPTH_STENCIL)], status[SIDES];
    const GLenum read = GL_READ_FRAMEBUFFER;
    /* A row of a 1D array is a layer, which the callers' boxes do not allow for. */
    if (c->target == GL_TEXTURE_1D_ARRAY) return false;
    for (size_t i = 0; i < COUNT(points); i++)
        EACH_SIDE gl[side].FramebufferTexture2D(read, points[i], GL_TEXTURE_2D, 0, 0);
    if (c->dimensions == 1)
        BOTH(FramebufferTexture1D, "%#x, %#x, %#x, %u, %d", read, point, c->target, texture->name[side], c->level);
    else if (c->dimensions == 2)
        BOTH(FramebufferTexture2D, "%#x, %#x, %#x, %u, %d", read, point, c->target, texture->name[side], c->level);
    else
        BOTH(FramebufferTextureLayer, "%#x, %#x, %u, %d, %d", read, point, texture->name[side], c->level,
             c->box.offset[2]);
    /* Beyond the required formats, which ones can be attached is the driver's choice. */
    EACH_SIDE status[side] = gl[side].CheckFramebufferStatus(read);
    return status[TEPUI] == GL_FRAMEBUFFER_COMPLETE && status[MESA] == GL_FRAMEBUFFER_COMPLETE;
}

void read_pixels(const struct texture *texture) {
    struct call c = random_region(texture);
    if (!attach(texture, &c)) return;
    struct tolerance tolerance = choose_reading(&c, texture);
    if (current_api == ES3) {
        /* The one pair that every driver must accept for each kind of colour buffer. */
        const GLenum types[] = {[UNORM] = GL_UNSIGNED_BYTE, GL_BYTE, GL_FLOAT, GL_INT, GL_UNSIGNED_INT};
        if (is_depth(texture->format)) return;
        c.format = is_integer(texture->format) ? GL_RGBA_INTEGER : GL_RGBA;
        c.type = types[texture->format->kind];
        tolerance.steps = !is_integer(texture->format);
    }
    c.dimensions = 2;
    c.box.size[2] = 1;
    struct transfer t = begin_transfer(PACK, &c, texture->format);
    maybe_spoil(&c, PAIR);
    bool accepted = BOTH(ReadPixels, "%d, %d, %d, %d, %#x, %#x, %p", c.box.offset[0], c.box.offset[1], c.box.size[0],
                         c.box.size[1], c.format, c.type, t.pointer[side]);
    finish_reading(&c, &t, accepted, tolerance);
}

static void compare_values(bool accepted, const GLint values[SIDES]) {
    if (accepted && values[TEPUI] != values[MESA])
        disagree("Tepui answers %d (%#x) and Mesa %d (%#x)", values[TEPUI], values[TEPUI], values[MESA], values[MESA]);
}

static void compare_level_parameter(GLenum target, int level, GLenum pname) {
    GLint values[SIDES];
    compare_values(BOTH(GetTexLevelParameteriv, "%#x, %d, %#x, %p", target, level, pname, (void *)&values[side]),
                   values);
}

void query_level(const struct texture *texture) {
    struct call call = random_image(texture);
    GLenum pname = ONE_OF(GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH, GL_TEXTURE_INTERNAL_FORMAT,
                          GL_TEXTURE_COMPRESSED, GL_TEXTURE_COMPRESSED_IMAGE_SIZE, GL_TEXTURE_RED_TYPE,
                          GL_TEXTURE_ALPHA_TYPE, GL_TEXTURE_DEPTH_TYPE, GL_TEXTURE_SHARED_SIZE, GL_TEXTURE_SAMPLES);
    if (pname != GL_TEXTURE_COMPRESSED_IMAGE_SIZE && pname != GL_TEXTURE_INTERNAL_FORMAT)
        maybe_spoil(&call, LEVEL | MISSING_LEVEL);
    compare_level_parameter(call.target, call.level, pname);
}

void query_proxy(const struct texture *texture) {
    struct call c = random_image(texture);
    if (c.dimensions != 3 || texture->format->block_bytes) return;
    c.target = c.target == GL_TEXTURE_3D         ? GL_PROXY_TEXTURE_3D
               : c.target == GL_TEXTURE_2D_ARRAY ? GL_PROXY_TEXTURE_2D_ARRAY
                                                 : GL_PROXY_TEXTURE_CUBE_MAP_ARRAY;
    choose_pair(&c, texture);
    maybe_spoil(&c, SIZE | PAIR | BORDER);
    if (BOTH(TexImage3D, "%#x, %d, %#x, %d, %d, %d, %d, %#x, %#x, %p", c.target, c.level, c.internal, c.box.size[0],
             c.box.size[1], c.box.size[2], c.border, c.format, c.type, NULL))
        compare_level_parameter(c.target, c.level, ONE_OF(GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH));
}

/* Only parameters that leave the texture complete. */
void set_parameter(const struct texture *texture) {
    GLenum pname = ONE_OF(GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_R, GL_TEXTURE_SWIZZLE_G, GL_TEXTURE_COMPARE_MODE,
                          GL_TEXTURE_COMPARE_FUNC, GL_TEXTURE_MIN_LOD, GL_TEXTURE_LOD_BIAS, GL_TEXTURE_IMMUTABLE_FORMAT,
                          GL_TEXTURE_WIDTH);
    GLint value = ONE_OF(GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT, GL_ALPHA, GL_ONE, GL_NONE,
                         GL_COMPARE_REF_TO_TEXTURE, GL_GREATER, -1);
    GLint values[SIDES];
    BOTH(TexParameteri, "%#x, %#x, %#x", texture->target, pname, value);
    compare_values(BOTH(GetTexParameteriv, "%#x, %#x, %p", texture->target, pname, (void *)&values[side]), values);
}
