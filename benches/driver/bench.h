/* One program, run on two drivers. main.c starts a fresh process for each row and driver; the rest runs in those. */
#ifndef BENCH_H
#define BENCH_H

#define _GNU_SOURCE
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MIB (1024.0 * 1024.0)
/* Work that takes this long is timed only once. */
#define SLOW_SECONDS 0.5
#define COUNT(array) (sizeof(array) / sizeof *(array))

typedef struct {
    double seconds;
    double figure;
    /* The mean of the bytes read back, which shows that both drivers did the same work. */
    double digest;
} Sample;

/* What a row's figure is, besides its time. */
typedef enum { NO_FIGURE, OVER_MEMCPY, PSNR, PEAK_MIB, GROWTH, OVER_BYTES } Figure;

typedef struct Row {
    const char *name;
    Sample (*measure)(const struct Row *);
    /* llvmpipe's time over Tepui's should reach this. */
    double target;
    Figure figure;
    /* Tepui's figure should stay within this, except that its PSNR should reach llvmpipe's. */
    double limit;
    /* The time is that of the whole process, taken from outside. */
    bool whole_process;
    /* The target is for the geometric mean of all such rows. */
    bool pooled;
    /* Tepui runs in host mode with `--decode all`, on top of llvmpipe. */
    bool on_host;
    /* The context has the compatibility profile. */
    bool is_legacy;
    GLenum internal_format, format, type, filter;
    int layers;
} Row;

/* rows.c */
extern const Row ROWS[];
extern const size_t ROW_COUNT;

/* harness.c */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
double now(void);
/* The shortest of repeated calls, each followed by glFinish. */
double best_time(void (*work)(void *), void *argument);
/* Makes an OpenGL 3.3 context of the row's profile current, and fails unless GL_RENDERER contains `driver`. */
void start_context(const Row *row, const char *driver);
/* A line of /proc/self/status, in bytes. */
double process_memory(const char *field);
GLuint new_texture(GLenum target);

/* data.c */
enum { PHOTO_SIZE = 2048 };
extern const char *data_directory;
/* Already paged in. */
void *allocate(size_t size);
void *random_bytes(size_t size);
double mean_byte(const void *bytes, size_t size);
size_t compressed_bytes(GLenum format, int width, int height);
/* Blocks of the photograph for ASTC, and otherwise random legal blocks with the modes spread evenly. */
void *make_blocks(GLenum format, size_t size);
/* RGBA8, opaque. */
uint8_t *load_photo(void);

/* textures.c */
Sample decode(const Row *), upload_from_memory(const Row *), upload_from_buffer(const Row *);
Sample convert(const Row *), generate_mipmap(const Row *), compress(const Row *);
Sample patch_one_block(const Row *), bind_texture(const Row *), get_error(const Row *);
Sample upload_once(const Row *), patch_growth(const Row *), decode_growth(const Row *), convert_growth(const Row *);
Sample texture_memory(const Row *), upload_to_host(const Row *);

/* drawing.c */
Sample first_frame(const Row *), full_screen_quad(const Row *), small_draws(const Row *);
Sample immediate_triangles(const Row *), blended_pixels(const Row *);

#endif
