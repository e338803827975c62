/* What the frames share. Each frame is a small program: it sets up, then draws for as long as next_frame() says. It has
 * a process to itself, which is why nothing is freed. */
#ifndef FRAMES_H
#define FRAMES_H

#include "../bench.h"

#include <math.h>

#define TURN 6.2831853f
#define FRAME_ASPECT ((float)FRAME_WIDTH / FRAME_HEIGHT)

typedef struct {
    float x, y, z;
} Vec3;

typedef struct {
    float columns[4][4];
} Mat4;

typedef struct {
    Vec3 position, normal;
    float u, v;
} Vertex;

typedef struct {
    GLuint vertex_array;
    GLsizei vertex_count, index_count;
} Mesh;

/* A point of a surface, for u and v from 0 to 1. */
typedef Vec3 Surface(float u, float v);

typedef struct {
    GLuint framebuffer, colors[3];
    int width, height;
} RenderTarget;

/* loop.c */
/* RGBA8 with depth and stencil. It is bound at the start, and holds the picture at the end. */
extern RenderTarget screen;
/* Finishes the frame before. `time` differs from frame to frame, and is 0 in the last. */
bool next_frame(float *time);

/* math.c */
Vec3 add(Vec3 a, Vec3 b), subtract(Vec3 a, Vec3 b), scale(Vec3 a, float factor), cross(Vec3 a, Vec3 b);
Vec3 normalize(Vec3 a);
Mat4 multiply(Mat4 a, Mat4 b);
/* Scales, tilts about z, turns about y, and moves. */
Mat4 place(Vec3 position, float turn, float tilt, float size);
/* From the world to clip space. */
Mat4 perspective_view(Vec3 eye, Vec3 target, float aspect);
Mat4 parallel_view(Vec3 eye, float radius);
float saturate(float value);
/* Every run gets the same numbers. */
float random_between(float low, float high);
Vec3 random_vector(float low, float high);
/* Four octaves of value noise, from 0 to 1. */
float noise(float x, float y, float z);

/* meshes.c */
Surface sphere, torus, knot, plane, hills;
/* These leave a new vertex array bound, with the attributes of a Vertex at locations 0 to 2. */
GLuint upload_vertices(const Vertex *vertices, int count);
Mesh new_mesh(Surface *surface, int columns, int rows), new_box(void);
void draw_mesh(Mesh mesh);

/* objects.c */
/* Takes a mesh through `model` and `view` to `position`, `normal` and `uv`. */
extern const char MESH_SHADER[];
/* Blinn-Phong shading of a varying `tint`, or for a NULL vertex shader of a mesh with a uniform `tint`. */
GLuint new_lit_program(const char *vertex_source);
/* The fragment shader gets `uv` from draw_full_screen(). */
GLuint new_full_screen_program(const char *fragment_source);
void draw_full_screen(void);
/* These work on the program in use. */
GLint uniform(const char *name);
void set_matrix(const char *name, Mat4 matrix), set_vector(const char *name, Vec3 vector);
void set_texture(const char *name, int unit, GLenum target, GLuint texture);
void set_camera(Vec3 eye, Vec3 target);
/* These bind what they make. */
GLuint new_vertex_array(void);
GLuint new_buffer(GLenum target, size_t size, const void *data);
/* Floats, or bytes from 0 to 1, in the bound buffer. */
void set_attribute(GLuint location, int size, GLenum type, size_t stride, size_t offset);
/* A square with mipmaps. `paint` gives red, green, blue and alpha. */
GLuint new_painted_texture(GLenum format, int side, void (*paint)(float u, float v, float color[4]));
void clamp_to_edge(GLenum target);
/* A texture for each of the formats, which end with 0. */
RenderTarget new_render_target(int width, int height, const GLenum formats[]);
void attach_renderbuffer(RenderTarget target, GLenum attachment, GLenum format, int samples);
void draw_to(RenderTarget target);
void clear(float red, float green, float blue);

#endif
