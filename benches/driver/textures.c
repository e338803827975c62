/* The rows that draw nothing. Each runs in a process of its own, which is why nothing is freed. */
#include "bench.h"

#include <math.h>
#include <string.h>

enum { SIDE = 1024, LAYERS = 4, VOLUME_SIDE = 256, VOLUME_DEPTH = 64, TIMES_TEN = 10, CALLS = 100000 };

/* An image's specification, and somewhere to read it back to. */
typedef struct {
    const Row *row;
    int width, height, depth;
    size_t size;
    const void *source;
    void *result;
} Transfer;

static Transfer compressed_array(const Row *row, int width, int height, int layers) {
    size_t size = compressed_bytes(row->internal_format, width, height) * layers;
    new_texture(GL_TEXTURE_2D_ARRAY);
    return (Transfer){row, width, height, layers, size, make_blocks(row->internal_format, size), NULL};
}

static void upload_blocks(void *argument) {
    const Transfer *image = argument;
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, image->row->internal_format, image->width, image->height,
                           image->depth, 0, (GLsizei)image->size, image->source);
}

static void upload_and_read_back(void *argument) {
    const Transfer *image = argument;
    upload_blocks(argument);
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, image->row->type, image->result);
}

static Sample decode_layers(const Row *row, int layers) {
    Transfer image = compressed_array(row, SIDE, SIDE, layers);
    size_t result_size = (size_t)SIDE * SIDE * layers * (row->type == GL_HALF_FLOAT ? 8 : 4);
    image.result = allocate(result_size);
    double seconds = best_time(upload_and_read_back, &image);
    return (Sample){seconds, .digest = mean_byte(image.result, result_size)};
}

Sample decode(const Row *row) { return decode_layers(row, LAYERS); }

Sample upload_to_host(const Row *row) {
    Transfer image = compressed_array(row, SIDE, SIDE, LAYERS);
    size_t result_size = (size_t)SIDE * SIDE * LAYERS * 4;
    double seconds = best_time(upload_blocks, &image);
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE, image.result = allocate(result_size));
    return (Sample){seconds, .digest = mean_byte(image.result, result_size)};
}

static void copy_source(void *argument) {
    const Transfer *image = argument;
    memcpy(image->result, image->source, image->size);
}

static Transfer sixteen_mib(const Row *row) {
    Transfer image = compressed_array(row, SIDE, SIDE, (16 << 20) / compressed_bytes(row->internal_format, SIDE, SIDE));
    image.result = allocate(image.size);
    return image;
}

/* `source` is the image's memory, or an offset into the bound buffer. */
static Sample upload_beside_memcpy(Transfer image, const void *source) {
    double copy_seconds = best_time(copy_source, &image);
    image.source = source;
    double seconds = best_time(upload_blocks, &image);
    memset(image.result, 0, image.size);
    glGetCompressedTexImage(GL_TEXTURE_2D_ARRAY, 0, image.result);
    return (Sample){seconds, seconds / copy_seconds, mean_byte(image.result, image.size)};
}

Sample upload_from_memory(const Row *row) {
    Transfer image = sixteen_mib(row);
    return upload_beside_memcpy(image, image.source);
}

Sample upload_from_buffer(const Row *row) {
    Transfer image = sixteen_mib(row);
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, (GLsizeiptr)image.size, image.source, GL_STREAM_DRAW);
    return upload_beside_memcpy(image, NULL);
}

static void upload_volume(void *argument) {
    const Transfer *image = argument;
    glTexImage3D(GL_TEXTURE_3D, 0, image->row->internal_format, image->width, image->height, image->depth, 0,
                 image->row->format, image->row->type, image->source);
}

static Sample convert_slices(const Row *row, int depth) {
    size_t channels = (size_t)VOLUME_SIDE * VOLUME_SIDE * depth * 4;
    uint8_t *bytes = random_bytes(channels);
    Transfer image = {row, VOLUME_SIDE, VOLUME_SIDE, depth, .source = bytes};
    if (row->type == GL_FLOAT) {
        float *floats = allocate(channels * sizeof *floats);
        for (size_t index = 0; index < channels; index++) floats[index] = bytes[index] / 255.0f;
        image.source = floats;
    }
    new_texture(GL_TEXTURE_3D);
    double seconds = best_time(upload_volume, &image);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, memset(bytes, 0, channels));
    return (Sample){seconds, .digest = mean_byte(bytes, channels)};
}

Sample convert(const Row *row) { return convert_slices(row, VOLUME_DEPTH); }

static void upload_photo(void *argument) {
    const Transfer *image = argument;
    glTexImage2D(GL_TEXTURE_2D, 0, image->row->internal_format, PHOTO_SIZE, PHOTO_SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 image->source);
}

static void call_generate_mipmap(void *unused) {
    (void)unused;
    glGenerateMipmap(GL_TEXTURE_2D);
}

Sample generate_mipmap(const Row *row) {
    new_texture(GL_TEXTURE_2D);
    upload_photo(&(Transfer){row, .source = load_photo()});
    double seconds = best_time(call_generate_mipmap, NULL);
    uint8_t level_3[PHOTO_SIZE >> 3][PHOTO_SIZE >> 3][4] = {0};
    glGetTexImage(GL_TEXTURE_2D, 3, GL_RGBA, GL_UNSIGNED_BYTE, level_3);
    return (Sample){seconds, .digest = mean_byte(level_3, sizeof level_3)};
}

/* The row's `format` names the channels that count. With alpha, that is the photograph's green, reversed. */
Sample compress(const Row *row) {
    size_t texels = (size_t)PHOTO_SIZE * PHOTO_SIZE, channels = row->format == GL_RG    ? 2
                                                                : row->format == GL_RGB ? 3
                                                                                        : 4;
    uint8_t *photo = load_photo(), *decoded = allocate(4 * texels);
    for (size_t texel = 0; texel < texels && channels == 4; texel++)
        photo[4 * texel + 3] = photo[4 * (texels - 1 - texel) + 1];
    new_texture(GL_TEXTURE_2D);
    double seconds = best_time(upload_photo, &(Transfer){row, .source = photo}), squares = 0;
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, decoded);
    for (size_t index = 0; index < 4 * texels; index++)
        if (index % 4 < channels) squares += (decoded[index] - photo[index]) * (decoded[index] - photo[index]);
    return (Sample){seconds, .figure = 10 * log10(255.0 * 255.0 * (double)(texels * channels) / squares)};
}

/* Writes squares of the image's size along the diagonal of the texture's first 256x256 texels. */
static void patch_squares(void *argument) {
    const Transfer *square = argument;
    for (int call = 0, corner = 0; call < CALLS / square->width; call++, corner = (corner + square->width) & 255)
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, corner, corner, square->width, square->width,
                                  square->row->internal_format, (GLsizei)square->size, square->source);
}

static double time_to_patch(const Row *row, int texture_side, int square_side) {
    GLenum format = row->internal_format;
    size_t size = compressed_bytes(format, texture_side, texture_side);
    void *blocks = make_blocks(format, size);
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, texture_side, texture_side, 0, (GLsizei)size, blocks);
    Transfer square = {row, square_side, .size = compressed_bytes(format, square_side, square_side), .source = blocks};
    return best_time(patch_squares, &square) / (CALLS / square_side);
}

Sample patch_one_block(const Row *row) { return (Sample){.seconds = time_to_patch(row, SIDE, 4)}; }

static void bind_in_turn(void *argument) {
    const GLuint *textures = argument;
    for (int call = 0; call < CALLS; call++) glBindTexture(GL_TEXTURE_2D, textures[call & 1]);
}

Sample bind_texture(const Row *row) {
    (void)row;
    GLuint textures[] = {new_texture(GL_TEXTURE_2D), new_texture(GL_TEXTURE_2D)};
    return (Sample){.seconds = best_time(bind_in_turn, textures) / CALLS};
}

static void call_get_error(void *unused) {
    (void)unused;
    for (int call = 0; call < CALLS; call++) glGetError();
}

Sample get_error(const Row *row) {
    (void)row;
    return (Sample){.seconds = best_time(call_get_error, NULL) / CALLS};
}

Sample upload_once(const Row *row) {
    enum { SMALL_SIDE = 256, RESULT_SIZE = SMALL_SIDE * SMALL_SIDE * 4 };
    Transfer image = compressed_array(row, SMALL_SIDE, SMALL_SIDE, 1);
    image.result = allocate(RESULT_SIZE);
    upload_and_read_back(&image);
    return (Sample){.figure = process_memory("VmHWM:") / MIB, .digest = mean_byte(image.result, RESULT_SIZE)};
}

Sample patch_growth(const Row *row) {
    double small = time_to_patch(row, 256, 64), large = time_to_patch(row, 8192, 64);
    return (Sample){large, .figure = large / small};
}

static Sample growth(const Row *row, Sample (*measure)(const Row *, int), int depth) {
    double usual = measure(row, depth).seconds;
    Sample large = measure(row, TIMES_TEN * depth);
    large.figure = large.seconds / (TIMES_TEN * usual);
    return large;
}

Sample decode_growth(const Row *row) { return growth(row, decode_layers, LAYERS); }

Sample convert_growth(const Row *row) { return growth(row, convert_slices, VOLUME_DEPTH); }

/* A first small upload takes the driver's one-time costs out of the count. */
Sample texture_memory(const Row *row) {
    Transfer first = compressed_array(row, SIDE, SIDE, 1);
    upload_blocks(&first);
    Transfer image = compressed_array(row, SIDE, SIDE, row->layers);
    double before = process_memory("RssAnon:"), start = now();
    upload_blocks(&image);
    glFinish();
    double seconds = now() - start;
    return (Sample){seconds, .figure = (process_memory("RssAnon:") - before) / (double)image.size};
}
