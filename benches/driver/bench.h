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

/* Rows whose ratios have a target for their geometric mean. */
typedef struct {
    const char *name;
    double target;
} Pool;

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
    const Pool *pool;
    /* A frame row has this in place of `measure`. */
    void (*frame)(void);
    /* A frame's time on one thread over its time on two should reach this. */
    double speedup;
    /* Tepui runs in host mode with `--decode all`, on top of llvmpipe. */
    bool on_host;
    /* The context has the compatibility profile. */
    bool is_legacy;
    GLenum internal_format, format, type, filter;
    int layers;
} Row;

enum { FRAME_WIDTH = 1280, FRAME_HEIGHT = 720 };

typedef struct {
    uint8_t pixels[FRAME_HEIGHT][FRAME_WIDTH][4];
} Picture;

/* In seconds a frame. Processor time is that of all threads. */
typedef struct {
    int count;
    double mean_wall, least_wall, mean_processor, least_processor;
} FrameTimes;

/* What a row runs on. Only frames run on the last two, which are Tepui with that many threads. */
typedef enum { TEPUI, LLVMPIPE, ONE_THREAD, TWO_THREADS, DRIVERS } Driver;

typedef struct {
    Sample samples[DRIVERS];
    /* Of a frame's picture on Tepui against llvmpipe's. */
    double psnr;
} Result;

/* rows.c */
extern const Row ROWS[];
extern const size_t ROW_COUNT;
extern const Pool COMPRESSED_DRAWS, FRAMES;

/* harness.c */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
double now(void), processor_time(void);
/* The shortest of repeated calls, each followed by glFinish. */
double best_time(void (*work)(void *), void *argument);
/* Makes an OpenGL 3.3 context of the row's profile current, and fails unless GL_RENDERER contains `driver`. */
void start_context(const Row *row, const char *driver);
/* A line of /proc/self/status, in bytes. */
double process_memory(const char *field);
GLuint new_texture(GLenum target);
/* From GLSL 3.30 without its #version. The new program is in use. */
GLuint new_program(const char *vertex_source, const char *fragment_source);

/* table.c */
void print_heading(void);
void print_failure(const Row *row);
/* These return whether the targets are met. A pool is printed only if all its rows have a ratio. */
bool print_row(const Row *row, const Result *result), print_pool(const Pool *pool, const double ratios[]);

/* picture.c */
/* As PPM, so without alpha. */
void save_picture(const Picture *picture, const char *path);
uint64_t picture_digest(const Picture *picture);
/* Of two pictures in the data directory. It is infinite if they are equal. */
double saved_psnr(const char *first_name, const char *second_name);

/* data.c */
enum { PHOTO_SIZE = 2048 };
extern const char *data_directory;
/* Already paged in. */
void *allocate(size_t size);
void *random_bytes(size_t size);
double mean_byte(const void *bytes, size_t size);
char *data_path(const char *name);
/* The payload that follows the header of a file in the data directory. */
uint8_t *read_end_of(const char *name, size_t size);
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

/* frames/ */
/* Draws `count` frames after warming up, or for 0 as many as give a steady time. */
FrameTimes time_frames(const Row *row, int count, Picture *picture);
void small_objects(void), tiny_frames(void), large_mesh(void), instancing(void), skinning(void);
void physical_shading(void), multisampled_shading(void), deferred_shading(void);
void blur_chain(void), ray_marching(void), volume(void), particles(void), foliage(void), widgets(void), paths(void);
void wireframe(void), line_plot(void), point_cloud(void);

#endif
