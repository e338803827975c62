/* A plain OpenGL program, with nothing of Tepui's in it but the check of the driver's name. It uploads a
 * texture through a pixel buffer, patches one block, reads the texels back, and draws with them.
 *
 *     demo SHADER_DIRECTORY OUTPUT_DIRECTORY [FILE.ktx]
 */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "files.h"
#include "picture.h"

enum { BUFFER_OFFSET = 4096, DRAWING_WIDTH = 1280, DRAWING_HEIGHT = 560, LONGEST_PATH = 4096 };

static void check(const char *step) {
    GLenum error = glGetError();
    if (error != GL_NO_ERROR) fail("%s: GL error 0x%04X (TEPUI_LOG=warn says why)", step, error);
}

static void start_context(void) {
    static const EGLint CORE_3_3[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API)) fail("EGL error 0x%04X", eglGetError());
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, CORE_3_3);
    if (!context || !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        fail("no OpenGL 3.3 context: EGL error 0x%04X", eglGetError());
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (!renderer || !strstr(renderer, "tepui")) fail("the driver is %s, not Tepui", renderer ? renderer : "unknown");
    printf("Driver    %s, OpenGL %s\n", renderer, glGetString(GL_VERSION));
}

static GLenum target_of(const Picture *picture) { return picture->volume ? GL_TEXTURE_3D : GL_TEXTURE_2D_ARRAY; }

/* Each level goes into a pixel buffer, away from its start, and from there into the texture. */
static void upload(const Picture *picture) {
    if (level_bytes(picture, 0) > INT_MAX) refuse("OpenGL takes at most %d bytes in one image", INT_MAX);
    GLuint texture, buffer;
    glGenTextures(1, &texture);
    glBindTexture(target_of(picture), texture);
    glTexParameteri(target_of(picture), GL_TEXTURE_MAX_LEVEL, picture->levels - 1);
    glTexParameteri(target_of(picture), GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, BUFFER_OFFSET + level_bytes(picture, 0), NULL, GL_STREAM_DRAW);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_SWAP_BYTES, picture->big_endian);
    const Format *format = &picture->format;
    for (int level = 0; level < picture->levels; level++) {
        int width = level_size(picture, level, 0), height = level_size(picture, level, 1);
        int depth = level_size(picture, level, 2);
        GLsizei bytes = (GLsizei)level_bytes(picture, level);
        glBufferSubData(GL_PIXEL_UNPACK_BUFFER, BUFFER_OFFSET, bytes, picture->blocks[level]);
        if (format->pixel_type)
            glTexImage3D(target_of(picture), level, (GLint)format->gl_format, width, height, depth, 0,
                         format->pixel_format, format->pixel_type, (const void *)BUFFER_OFFSET);
        else
            glCompressedTexImage3D(target_of(picture), level, format->gl_format, width, height, depth, 0, bytes,
                                   (const void *)BUFFER_OFFSET);
        /* KTX allows more than OpenGL does, such as volumes of ETC2. */
        GLenum error = glGetError();
        if (error != GL_NO_ERROR) refuse("uploading: GL error 0x%04X (TEPUI_LOG=warn says why)", error);
    }
    glDeleteBuffers(1, &buffer);
    printf("Uploaded  %dx%dx%d of %s%s, %d level(s), from offset %d of a pixel buffer\n", picture->size[0],
           picture->size[1], picture->size[2], format->srgb ? "sRGB " : "", format->name, picture->levels,
           BUFFER_OFFSET);
}

static size_t texel_count(const int size[3]) { return (size_t)size[0] * size[1] * size[2]; }

static size_t texel_index(const int size[3], int x, int y, int z) { return ((size_t)z * size[1] + y) * size[0] + x; }

static uint32_t *read_back(const Picture *picture) {
    uint32_t *texels = allocate(texel_count(picture->size) * sizeof *texels);
    glGetTexImage(target_of(picture), 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    check("reading back");
    return texels;
}

/* Writes a block from the middle of the picture over the first one, and makes the same change to `texels`. */
static void patch(const Picture *picture, uint32_t *texels) {
    const int *block = picture->format.block, *size = picture->size;
    int column = (level_blocks(picture, 0, 0) - 1) / 2, row = (level_blocks(picture, 0, 1) - 1) / 2, extent[3];
    for (int axis = 0; axis < 3; axis++) extent[axis] = size[axis] < block[axis] ? size[axis] : block[axis];
    const Format *format = &picture->format;
    const uint8_t *bytes =
        picture->blocks[0] + ((size_t)row * level_blocks(picture, 0, 0) + column) * format->block_bytes;
    if (format->pixel_type)
        glTexSubImage3D(target_of(picture), 0, 0, 0, 0, 1, 1, 1, format->pixel_format, format->pixel_type, bytes);
    else
        glCompressedTexSubImage3D(target_of(picture), 0, 0, 0, 0, extent[0], extent[1], extent[2], format->gl_format,
                                  format->block_bytes, bytes);
    check("patching");
    for (int z = 0; z < extent[2]; z++)
        for (int y = 0; y < extent[1]; y++)
            memmove(texels + texel_index(size, 0, y, z),
                    texels + texel_index(size, column * block[0], row * block[1] + y, z), extent[0] * sizeof *texels);
    const char *unit = format->pixel_type ? "texel" : "block";
    printf("Patched   %s (0, 0) with the bytes of %s (%d, %d)\n", unit, unit, column, row);
}

/* Lays the layers out in a grid that is about square. */
static void write_layers(const Picture *picture, const uint32_t *texels, const char *path) {
    const int *size = picture->size;
    int columns = 1;
    while (columns * columns < size[2]) columns++;
    int sheet_size[3] = {columns * size[0], (size[2] + columns - 1) / columns * size[1], 1};
    uint32_t *sheet = allocate(texel_count(sheet_size) * sizeof *sheet);
    for (int z = 0; z < size[2]; z++)
        for (int y = 0; y < size[1]; y++)
            memcpy(sheet + texel_index(sheet_size, z % columns * size[0], z / columns * size[1] + y, 0),
                   texels + texel_index(size, 0, picture->bottom_up ? size[1] - 1 - y : y, z), size[0] * sizeof *sheet);
    write_png(path, (const uint8_t *)sheet, sheet_size[0] * sizeof *sheet, sheet_size[0], sheet_size[1]);
    free(sheet);
}

static void attach_shader(GLuint program, GLenum stage, const char *definitions, const char *source) {
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 3, (const char *[]){"#version 330 core\n", definitions, source}, NULL);
    glCompileShader(shader);
    GLint compiled = GL_FALSE;
    char log[2048] = "";
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    if (!compiled) fail("a shader did not compile:\n%s", log);
    glAttachShader(program, shader);
}

static void use_shader(const Picture *picture, const char *path) {
    static const char COVERING_TRIANGLE[] = "out vec2 screen;\n"
                                            "void main() {\n"
                                            "    screen = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;\n"
                                            "    gl_Position = vec4(screen, 0.0, 1.0);\n"
                                            "}\n";
    char definitions[256];
    snprintf(
        definitions, sizeof definitions,
        "#define VOLUME %d\n#define SRGB %d\n#define BOTTOM_UP %d\nconst vec2 RESOLUTION = vec2(%d, %d);\n#line 1\n",
        picture->volume, picture->format.srgb, picture->bottom_up, DRAWING_WIDTH, DRAWING_HEIGHT);
    size_t length;
    char *source = (char *)read_file(path, &length);
    GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, "", COVERING_TRIANGLE);
    attach_shader(program, GL_FRAGMENT_SHADER, definitions, source);
    glLinkProgram(program);
    glUseProgram(program);
    check("linking the shaders");
    free(source);
}

static void draw(const char *path) {
    GLuint framebuffer, color, vertex_array;
    glGenRenderbuffers(1, &color);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, DRAWING_WIDTH, DRAWING_HEIGHT);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glViewport(0, 0, DRAWING_WIDTH, DRAWING_HEIGHT);
    glDrawArrays(GL_TRIANGLES, 0, 3);

    ptrdiff_t stride = 4 * DRAWING_WIDTH;
    uint8_t *pixels = allocate(stride * DRAWING_HEIGHT);
    glReadPixels(0, 0, DRAWING_WIDTH, DRAWING_HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    check("drawing");
    write_png(path, pixels + stride * (DRAWING_HEIGHT - 1), -stride, DRAWING_WIDTH, DRAWING_HEIGHT);
    free(pixels);
}

/* The result lasts until the next call. */
static const char *join(const char *directory, const char *name) {
    static char path[LONGEST_PATH];
    if (snprintf(path, sizeof path, "%s/%s", directory, name) >= LONGEST_PATH) fail("%s: name too long", directory);
    return path;
}

int main(int argc, char **argv) {
    if (argc != 3 && argc != 4) fail("usage: %s SHADER_DIRECTORY OUTPUT_DIRECTORY [FILE.ktx]", argv[0]);
    const char *shaders = argv[1], *output = argv[2], *ktx = argv[3];
    Picture picture = ktx ? read_ktx(ktx) : make_materials();
    start_context();
    upload(&picture);

    uint32_t *expected = read_back(&picture);
    patch(&picture, expected);
    uint32_t *texels = read_back(&picture);
    if (memcmp(texels, expected, texel_count(picture.size) * sizeof *texels) != 0)
        fail("the patch did not change exactly the texels of its block");
    printf("Read back %zu texels: the patch is there, and the rest are unchanged\n", texel_count(picture.size));
    write_layers(&picture, texels, join(output, "texels.png"));

    use_shader(&picture, join(shaders, ktx ? "gallery.frag" : "landscape.frag"));
    draw(join(output, "drawing.png"));

    free(texels);
    free(expected);
    for (int level = 0; level < picture.levels; level++) free(picture.blocks[level]);
    return 0;
}
