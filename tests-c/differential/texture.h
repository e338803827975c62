/* A texture that both drivers hold, and the random calls that are made on it. */
#pragma once

#include "transfer.h"

struct texture {
    GLuint name[SIDES];
    GLenum target;
    const struct format *format;
    /* Of level 0. The faces of a cube map are not counted. */
    int size[3];
    /* Every image of these levels exists and has defined contents. */
    int levels;
    bool immutable;
    /* How far the drivers' texels may have drifted apart by rounding, on a scale where 1 is full. */
    double slack;
};

/* texture.c */
struct texture create_texture(const struct format *format);
void bind_texture(const struct texture *texture);
/* A call on one whole image: a level, and for a cube map a face. */
struct call image_call(const struct texture *texture, int level, int face);
struct call random_image(const struct texture *texture);
/* A call on a random part of a random image, aligned to blocks. */
struct call random_region(const struct texture *texture);
/* The face that a call on a cube map names, and otherwise 0. */
int face_of(const struct call *call);
int face_count(const struct texture *texture);
/* Chooses the call's format and type. Returns whether they hold the texels without conversion. */
bool choose_pair(struct call *call, const struct texture *texture);
/* Records that the drivers have each rounded new texels in their own way. */
void allow_rounding(struct texture *texture, double slack);
/* Ends the episode after a spoiled call that was accepted, since `struct texture` no longer describes the texture. */
bool settle(const struct call *call, bool accepted);

/* writes.c */
void fill_texture(struct texture *texture);
void respecify(struct texture *texture);
void upload_region(struct texture *texture);
void clear_region(struct texture *texture);
void generate_mipmap(struct texture *texture);
void copy_image(struct texture *target, const struct texture *source);
void copy_from_framebuffer(struct texture *target, const struct texture *source);

/* reads.c */
/* Reads every image in the plainest way, so that a difference shows right after the call that made it. */
void compare_contents(const struct texture *texture);
void read_image(const struct texture *texture, struct call call);
void read_region(const struct texture *texture);
void read_pixels(const struct texture *texture);
void query_level(const struct texture *texture);
void query_proxy(const struct texture *texture);
void set_parameter(const struct texture *texture);
/* Attaches a slice of the call's image to the read framebuffer. False unless both drivers find that complete. */
bool attach(const struct texture *texture, const struct call *call);
