#include "differences.h"
#include "random.h"

#include <string.h>

enum { NONE, ENUM = GL_INVALID_ENUM, VALUE = GL_INVALID_VALUE, OPERATION = GL_INVALID_OPERATION };

/* Each string is a part of the function's name or of a driver's message. The order is that of docs/differences.md. */
static const struct difference {
    const char *function;
    GLenum our_error;
    const char *our_words;
    GLenum their_error;
    const char *their_words;
} DIFFERENCES[] = {
    /* Tepui accepts what Mesa refuses. */
    {"3D", NONE, "", ENUM, "(target"},
    {"glTexStorage3D", NONE, "", ENUM, "S3TC"},
    {"Image", NONE, "", OPERATION, "no compression for format"},
    {"glGenerateMipmap", NONE, "", GL_OUT_OF_MEMORY, "glTexSubImage"},
    {"glGenerateMipmap", NONE, "", OPERATION, "_ASTC_"},
    {"Image", NONE, "", OPERATION, "internalformat = GL_COMPRESSED_SRGB_ALPHA_S3TC"},
    {"TexSubImage", NONE, "", OPERATION, "(width = "},
    {"TexSubImage", NONE, "", OPERATION, "(height = "},
    {"glCopyImageSubData", NONE, "", OPERATION, "internalFormat mismatch"},
    {"glGetTextureSubImage", NONE, "", VALUE, "offset = "},
    {"glGenerateMipmap", NONE, "", OPERATION, "GL_RGB16F"},
    {"glGenerateMipmap", NONE, "", OPERATION, "_SNORM"},
    {"glReadPixels", NONE, "", OPERATION, "invalid format"},

    /* Tepui refuses what Mesa accepts. */
    {"glCompressedTex", OPERATION, "but buffer", NONE, ""},
    {"glGetTex", OPERATION, "skipped bytes", NONE, ""},
    {"glGetCompressedTexImage", OPERATION, "has no image", NONE, ""},
    {"glTexImage3D", VALUE, "faces", NONE, ""},
    {"glCopyTexSubImage", OPERATION, "but ES", NONE, ""},
    {"glCopyTexSubImage", OPERATION, "the read buffer is GL_NONE", NONE, ""},
    {"glCopyTexImage", OPERATION, "component sizes", NONE, ""},

    /* Mesa raises another error than the specification's. */
    {"", OPERATION, "cannot hold GL_COMPRESSED", ENUM, ""},
    {"", OPERATION, "GL_TEXTURE_1D_ARRAY never is", ENUM, ""},
    {"glClearTexSubImage", VALUE, "negative", OPERATION, "invalid dimensions"},
    {"glGetCompressedTexImage", OPERATION, "has no image", VALUE, "depth = 0"},

    /* Two errors apply. */
    {"glCompressedTexImage", VALUE, "border", OPERATION, "border"},
    {"glCompressedTexSubImage", ENUM, "no compressed format", OPERATION, "format"},
    {"glCompressedTexSubImage", OPERATION, "format is", VALUE, "size="},
    {"TextureSubImage", OPERATION, "has no image", VALUE, "offset"},
    {"TextureSubImage", OPERATION, "six faces", VALUE, "offset"},
    {"glTex", OPERATION, "only compressed data", VALUE, "internalformat"},
    {"glTexImage", VALUE, "is at most", OPERATION, "no compression for format"},
    {"glTexImage", OPERATION, "", ENUM, "can't be compressed"},
    {"", ENUM, "format ", OPERATION, "format"},
    {"", OPERATION, "goes with a format", ENUM, "format"},
    {"glTex", OPERATION, "needs a", ENUM, "incompatible format"},
    {"glReadPixels", ENUM, "type is", OPERATION, "invalid format"},
    {"glReadPixels", ENUM, "format ", OPERATION, "read buffer"},
};

bool is_deliberate(const char *function, const struct outcome outcomes[SIDES]) {
    const struct outcome *ours = &outcomes[TEPUI], *theirs = &outcomes[MESA];
    for (const struct difference *row = DIFFERENCES; row < DIFFERENCES + COUNT(DIFFERENCES); row++)
        if (strstr(function, row->function) && ours->error == row->our_error && theirs->error == row->their_error &&
            strstr(ours->message, row->our_words) && strstr(theirs->message, row->their_words))
            return true;
    return false;
}

bool mesa_reads_as(const struct format *internal, GLenum format, GLenum type) {
    bool overflows = !is_integer(internal) && !is_depth(internal) && (type == GL_INT || type == GL_UNSIGNED_INT);
    bool sums_negatives = (format == GL_LUMINANCE || format == GL_LUMINANCE_ALPHA) && internal->kind != UNORM;
    bool clamps = type == GL_UNSIGNED_INT_5_9_9_9_REV && internal->kind == FLOAT && internal->type != type;
    return !overflows && !sums_negatives && !clamps;
}

bool mesa_uploads_from(const struct format *internal, GLenum type) {
    return !is_depth(internal) || find_type(type)->kind != SNORM;
}

bool mesa_swaps(GLenum format, bool skips_unpacked_pixels) {
    return format != GL_DEPTH_STENCIL && format != GL_DEPTH_COMPONENT && !skips_unpacked_pixels;
}
