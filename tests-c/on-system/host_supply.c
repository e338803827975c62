/* The formats that host mode supplies. Run as host.c is; tests/test_host.py also runs two tests without TEPUI_DECODE.
 */
#define _GNU_SOURCE
#include "host.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>

#define ASTC_5x4x4 0x93C4
#define ASTC_4 GL_COMPRESSED_RGBA_ASTC_4x4_KHR
#define SRGB_ASTC_4 GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4_KHR

enum { SIDE = 16, RED = 0xFF0000, GREEN = 0x00FF00, BLUE = 0x0000FF, GREY = 0x808080 };
typedef float Texels[SIDE][SIDE][4];
typedef struct {
    uint8_t bytes[16];
} Block;

static void start_compatibility(void) { start_version(EGL_OPENGL_API, 2, NULL); }

/* An ASTC block of one colour. */
static Block solid(int color) {
    uint8_t r = color >> 16, g = color >> 8, b = color;
    return (Block){{0xFC, 0xFD, 255, 255, 255, 255, 255, 255, r, r, g, g, b, b, 255, 255}};
}

#define SOLID(color)                                                                                                   \
    (Block[]) { solid(color) }

/* What a shader sees in the base level of the bound 2D texture. */
static void sample(Texels texels) {
    static const char *const sources[] = {
        "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }",
        "#version 300 es\nprecision highp float; uniform highp sampler2D image; out vec4 color;"
        "void main() { color = texture(image, gl_FragCoord.xy / 16.0); }"};
    static EGLContext prepared;
    static GLuint program;
    if (prepared != eglGetCurrentContext() || !glIsProgram(program)) {
        prepared = eglGetCurrentContext();
        GLuint names[3];
        program = glCreateProgram();
        for (int stage = 0; stage < 2; stage++) {
            GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
            glShaderSource(shader, 1, &sources[stage], NULL);
            glCompileShader(shader);
            glAttachShader(program, shader);
        }
        glLinkProgram(program);
        glUseProgram(program);
        glGenRenderbuffers(1, &names[0]);
        glBindRenderbuffer(GL_RENDERBUFFER, names[0]);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, SIDE, SIDE);
        glGenFramebuffers(1, &names[1]);
        glBindFramebuffer(GL_FRAMEBUFFER, names[1]);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, names[0]);
        glGenVertexArrays(1, &names[2]);
        glBindVertexArray(names[2]);
        glViewport(0, 0, SIDE, SIDE);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    CHECK_OK(glDrawArrays(GL_TRIANGLES, 0, 3));
    CHECK_OK(glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_FLOAT, texels));
}

static int color_of(GLuint texture) {
    Texels texels;
    glBindTexture(GL_TEXTURE_2D, texture);
    sample(texels);
    const float *first = texels[0][0];
    return lroundf(first[0] * 255) << 16 | lroundf(first[1] * 255) << 8 | lroundf(first[2] * 255);
}

static int kept_color_of(GLuint texture) {
    Block block = {0};
    CHECK_OK(glGetCompressedTextureSubImage(texture, 0, 0, 0, 0, 4, 4, 1, sizeof block, &block));
    return block.bytes[9] << 16 | block.bytes[11] << 8 | block.bytes[13];
}

static GLuint astc_texture(int color) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(color)));
    return texture;
}

static int has_extension(const char *name) {
    int count = 0;
    for (int index = get_integer(GL_NUM_EXTENSIONS); index--;)
        count += !strcmp((const char *)glGetStringi(GL_EXTENSIONS, index), name);
    return count;
}

/* Whether the host holds the bound texture decoded. This asks the system's libOpenGL, which Tepui does not watch. */
static int is_plain_on_host(void) {
    Dl_info libc;
    char path[4096];
    CHECK(dladdr(dlsym(RTLD_DEFAULT, "gnu_get_libc_version"), &libc));
    snprintf(path, sizeof path, "%.*s/libOpenGL.so.0", (int)(strrchr(libc.dli_fname, '/') - libc.dli_fname),
             libc.dli_fname);
    void *library = dlmopen(LM_ID_BASE, path, RTLD_NOW);
    GLint is_compressed = -1;
    ((__typeof__(glGetTexLevelParameteriv) *)dlsym(library, "glGetTexLevelParameteriv"))(
        GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED, &is_compressed);
    return !is_compressed;
}

static const struct {
    EGLenum host;
    int version;
    uint32_t software;
} APIS[] = {{EGL_OPENGL_API, 2, TEPUI_GL_COMPATIBILITY}, {EGL_OPENGL_ES_API, 3, TEPUI_GLES3}};

/* Uploads random bytes, then patches a block in the middle where the format allows that. */
static int upload_random(GLenum format, int size, int patch_size) {
    uint8_t bytes[2048];
    fill_random(bytes, sizeof bytes, format);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, SIDE, SIDE, 0, size, bytes);
    GLenum error = glGetError();
    if (!error && patch_size) glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 8, 4, 8, 4, format, patch_size, bytes + 999);
    glGetError();
    return error;
}

/* The software driver says which formats there are, so a new one is tested as soon as it is in the table. */
TEST(NO_CONTEXT, every_format_gives_the_software_drivers_texels) {
    static struct {
        GLenum format;
        int size;
        Texels texels;
    } formats[200];
    static char extensions[20000];
    const int is_all_ours = getenv("TEPUI_DECODE") != NULL;
    for (size_t api = 0; api < COUNT(APIS); api++) {
        size_t count = 0;
        TepuiContext *software = tepui_create_context(APIS[api].software, 0, 0);
        snprintf(extensions, sizeof extensions, "%s", glGetString(GL_EXTENSIONS));
        for (GLenum format = 0x8000; format < 0x9700; format++) {
            glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, SIDE, SIDE, 0, 1, NULL);
            if (glGetError() == GL_INVALID_ENUM) continue;
            int size = 16;
            while (size <= 2048 && upload_random(format, size, size / 8)) size += 16;
            if (size > 2048) continue;
            formats[count].format = format, formats[count].size = size;
            sample(formats[count++].texels);
        }
        tepui_destroy_context(software);
        CHECK(count > 60);

        start_version(APIS[api].host, APIS[api].version, NULL);
        for (size_t i = 0; i < count; i++) {
            GLenum format = formats[i].format;
            /* Mesa lists S3_s3tc without these two. */
            if (!is_all_ours && (format == GL_RGBA_DXT5_S3TC || format == GL_RGBA4_DXT5_S3TC)) continue;
            Texels texels;
            new_texture(GL_TEXTURE_2D);
            if (upload_random(format, formats[i].size, formats[i].size / 8))
                fail(__FILE__, __LINE__, "format %#x is refused", format);
            sample(texels);
            /* The host's own decoders round differently. */
            if (!is_all_ours && !is_plain_on_host()) continue;
            int different = 0;
            for (size_t value = 0; value < sizeof texels / sizeof(float); value++) {
                float ours = ((float *)formats[i].texels)[value];
                different += fabsf(((float *)texels)[value] - ours) > 0.005f * fmaxf(1, fabsf(ours));
            }
            if (different) fail(__FILE__, __LINE__, "%d values of format %#x differ", different, format);
        }
        for (char *name = strtok(extensions, " "); name; name = strtok(NULL, " ")) {
            int brings_formats = strstr(name, "_compression_") || strstr(name, "_compressed_") || strstr(name, "pvrtc");
            int needs_all = strstr(name, "astc") || strstr(name, "sub_texture");
            if (brings_formats && !strstr(name, "_decode_mode") && (is_all_ours || !needs_all) &&
                has_extension(name) != 1)
                fail(__FILE__, __LINE__, "%s is not listed once", name);
        }
        eglReleaseThread();
    }
}

TEST(NO_CONTEXT, formats_of_the_hosts_are_decoded_if_only_asked_for) {
    const int is_asked_for = getenv("TEPUI_DECODE") != NULL;
    start_compatibility();
    astc_texture(RED);
    CHECK_EQUAL(is_plain_on_host(), is_asked_for);
    CHECK_EQUAL(has_extension("GL_KHR_texture_compression_astc_hdr"), is_asked_for);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, "any 8 b");
    CHECK_EQUAL(is_plain_on_host(), is_asked_for);
}

TEST(NO_CONTEXT, a_palette_brings_several_levels) {
    uint8_t bytes[16 * 3 + 2 + 1] = {255, 0, 0, 0, 0, 255, [50] = 0x10};
    start_with(EGL_OPENGL_ES_API, NULL);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof bytes, bytes));
    CHECK_EQUAL(color_of(texture), RED);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    CHECK_EQUAL(color_of(texture), BLUE);
}

TEST(NO_CONTEXT, direct_state_access_finds_the_texture_and_leaves_no_trace) {
    start_compatibility();
    glEnable(GL_DEBUG_OUTPUT);
    GLuint by_name = new_texture(GL_TEXTURE_2D), cube = new_texture(GL_TEXTURE_CUBE_MAP), by_ext, by_unit;
    glGenTextures(1, &by_ext);
    glActiveTexture(GL_TEXTURE3);
    by_unit = new_texture(GL_TEXTURE_2D);
    glActiveTexture(GL_TEXTURE0);
    GLuint bound = new_texture(GL_TEXTURE_2D);
    CHECK_OK(glTextureStorage2D(cube, 1, GL_RGBA8, 4, 4));
    CHECK_OK(glTextureStorage2D(by_name, 1, ASTC_4, 4, 4));
    CHECK_OK(glCompressedTextureSubImage2D(by_name, 0, 0, 0, 4, 4, ASTC_4, 16, SOLID(RED)));
    CHECK_OK(glCompressedTextureImage2DEXT(by_ext, GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(RED)));
    CHECK_OK(glCompressedTextureSubImage2DEXT(by_ext, GL_TEXTURE_2D, 0, 0, 0, 4, 4, ASTC_4, 16, SOLID(GREEN)));
    CHECK_OK(glCompressedMultiTexImage2DEXT(GL_TEXTURE3, GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(BLUE)));
    CHECK_EQUAL(get_integer(GL_DEBUG_LOGGED_MESSAGES), 0);
    CHECK(get_integer(GL_TEXTURE_BINDING_2D) == (GLint)bound && level_value(GL_TEXTURE_2D, GL_TEXTURE_WIDTH) == 0);

    GLint format = 0;
    Block block;
    CHECK_OK(glGetMultiTexLevelParameterivEXT(GL_TEXTURE3, GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT, &format));
    CHECK_EQUAL(format, ASTC_4);
    CHECK_OK(glGetCompressedTextureImageEXT(by_ext, GL_TEXTURE_2D, 0, &block));
    CHECK_BYTES(&block, SOLID(GREEN), 16);
    CHECK(color_of(by_name) == RED && color_of(by_ext) == GREEN && color_of(by_unit) == BLUE);
    CHECK_ERROR(glCompressedTextureImage2DEXT(cube, GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(RED)),
                GL_INVALID_OPERATION, "as a GL_TEXTURE_2D");
    CHECK_EQUAL(color_of(by_unit), BLUE);
}

TEST(NO_CONTEXT, a_list_uploads_when_it_runs_and_in_order) {
    start_compatibility();
    GLuint first = astc_texture(GREY), last = astc_texture(GREY), immediate = new_texture(GL_TEXTURE_2D);
    glNewList(1, GL_COMPILE);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(RED));
    glTexStorage2D(GL_TEXTURE_2D, 1, ASTC_4, 8, 8);
    CHECK_EQUAL(get_integer(GL_LIST_INDEX), 1);
    glBindTexture(GL_TEXTURE_2D, last);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, ASTC_4, 16, SOLID(BLUE));
    glLineWidth(3);
    CHECK_OK(glEndList());
    glNewList(2, GL_COMPILE);
    glBindTexture(GL_TEXTURE_2D, first);
    glCallList(1);
    CHECK_OK(glEndList());
    CHECK(get_integer(GL_TEXTURE_BINDING_2D) == (GLint)immediate && level_value(GL_TEXTURE_2D, GL_TEXTURE_WIDTH) == 8);
    CHECK(color_of(last) == GREY && get_integer(GL_LINE_WIDTH) == 1);

    glPixelTransferf(GL_RED_SCALE, 0);
    glListBase(1);
    CHECK_OK(glCallLists(1, GL_UNSIGNED_BYTE, "\1"));
    CHECK_EQUAL(get_integer(GL_RED_SCALE), 0);
    glPixelTransferf(GL_RED_SCALE, 1);
    CHECK(color_of(first) == RED && color_of(last) == BLUE && kept_color_of(last) == BLUE);
    CHECK_EQUAL(get_integer(GL_LINE_WIDTH), 3);

    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(GREEN));
    glEndList();
    CHECK_EQUAL(color_of(last), GREEN);
    glCallList(2);
    CHECK_EQUAL(color_of(first), GREEN);
    glDeleteLists(1, 1);
    GLuint untouched = astc_texture(GREY);
    glCallList(1);
    CHECK_EQUAL(color_of(untouched), GREY);

    glNewList(3, GL_COMPILE);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC_4, 4096, 4096, 0, 16, SOLID(RED));
    CHECK_OK(glEndList());
    CHECK_ERROR(glCallList(3), GL_INVALID_VALUE, "imageSize is 16");
}

TEST(NO_CONTEXT, levels_that_the_host_replaces_are_forgotten) {
    GLint format = 0;
    start_compatibility();
    astc_texture(RED);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    glEndList();
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT), ASTC_4);
    glCallList(1);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT), GL_R8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 1, ASTC_4, 2, 2, 0, 16, SOLID(RED));
    glTexStorage2D(GL_TEXTURE_2D, 2, GL_RGBA16F, 4, 4);
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 1, GL_TEXTURE_INTERNAL_FORMAT, &format);
    CHECK_EQUAL(format, GL_RGBA16F);
}

TEST(NO_CONTEXT, immutable_and_persistent_buffers_can_be_read) {
    const GLbitfield flags = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    for (size_t api = 0; api < COUNT(APIS); api++) {
        start_version(APIS[api].host, APIS[api].version, NULL);
        GLuint texture = astc_texture(GREY), other = new_buffer(GL_COPY_READ_BUFFER, 4, NULL);
        new_buffer(GL_PIXEL_UNPACK_BUFFER, 1, NULL);
        ((PFNGLBUFFERSTORAGEPROC)eglGetProcAddress("glBufferStorage"))(GL_PIXEL_UNPACK_BUFFER, 32, NULL, flags);
        Block *mapped = glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 32, flags);
        mapped[1] = solid(GREEN);
        CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, ASTC_4, 16, (void *)16));
        CHECK(color_of(texture) == GREEN && get_integer(GL_COPY_READ_BUFFER) == (GLint)other);
        glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
        CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, ASTC_4, 16, (void *)16));
    }
}

TEST(NO_CONTEXT, views_share_the_blocks_however_they_decode_them) {
    GLuint views[3];
    start_compatibility();
    GLuint array = new_texture(GL_TEXTURE_2D_ARRAY);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, ASTC_4, 8, 8, 3);
    glCompressedTextureSubImage3D(array, 1, 0, 0, 2, 4, 4, 1, ASTC_4, 16, SOLID(GREY));
    glGenTextures(3, views);
    CHECK_OK(glTextureView(views[0], GL_TEXTURE_2D, array, ASTC_4, 1, 1, 2, 1));
    CHECK_OK(glTextureView(views[1], GL_TEXTURE_2D, array, SRGB_ASTC_4, 1, 1, 2, 1));
    CHECK_ERROR(glTextureView(views[2], GL_TEXTURE_2D, array, GL_RGBA16F, 0, 1, 0, 1), GL_INVALID_OPERATION, "seen as");
    CHECK(color_of(views[0]) == GREY && color_of(views[1]) == 0x373737);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT), SRGB_ASTC_4);

    const Block layers[] = {solid(BLUE), solid(RED)};
    CHECK_OK(glCompressedTextureSubImage3D(array, 1, 0, 0, 1, 4, 4, 2, ASTC_4, 32, layers));
    CHECK_OK(glCompressedTextureSubImage3D(array, 1, 0, 0, 0, 4, 4, 1, ASTC_4, 16, layers));
    CHECK(color_of(views[0]) == RED && color_of(views[1]) == RED);
    glDeleteTextures(1, &array);
    CHECK_OK(glCompressedTextureSubImage2D(views[1], 0, 0, 0, 4, 4, SRGB_ASTC_4, 16, SOLID(GREEN)));
    CHECK(color_of(views[0]) == GREEN && kept_color_of(views[0]) == GREEN);
}

TEST(NO_CONTEXT, images_are_copied_as_blocks) {
    for (size_t api = 0; api < COUNT(APIS); api++) {
        start_version(APIS[api].host, APIS[api].version, NULL);
        GLuint green = astc_texture(GREEN), second = astc_texture(RED), third = astc_texture(RED);
        GLuint words = new_texture(GL_TEXTURE_2D), cube = new_texture(GL_TEXTURE_CUBE_MAP);
        glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA32F, 2, 2);
        glTexStorage2D(GL_TEXTURE_CUBE_MAP, 2, SRGB_ASTC_4, 4, 4);
        CHECK_OK(glCopyImageSubData(green, GL_TEXTURE_2D, 0, 0, 0, 0, cube, GL_TEXTURE_CUBE_MAP, 1, 0, 0, 4, 4, 4, 1));
        CHECK_OK(glCopyImageSubData(cube, GL_TEXTURE_CUBE_MAP, 1, 0, 0, 4, second, GL_TEXTURE_2D, 0, 0, 0, 0, 2, 2, 1));
        CHECK_OK(glCopyImageSubData(second, GL_TEXTURE_2D, 0, 0, 0, 0, words, GL_TEXTURE_2D, 0, 1, 1, 0, 4, 4, 1));
        CHECK_OK(glCopyImageSubData(words, GL_TEXTURE_2D, 0, 1, 1, 0, third, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, 1));
        CHECK(color_of(second) == GREEN && color_of(third) == GREEN);
        CHECK_ERROR(glCopyImageSubData(green, GL_TEXTURE_2D, 0, 4, 0, 0, third, GL_TEXTURE_2D, 0, 0, 0, 0, 4, 4, 1),
                    GL_INVALID_VALUE, "outside");
        CHECK_ERROR(glCopyImageSubData(green, GL_TEXTURE_2D, 0, 0, 0, 0, words, GL_TEXTURE_2D, 0, 2, 0, 0, 4, 4, 1),
                    GL_INVALID_VALUE, "the host refused");
    }
}

TEST(NO_CONTEXT, framebuffer_copies_and_mipmaps_are_encoded) {
    uint16_t block[4] = {0};
    start_compatibility();
    color_of(astc_texture(RED));
    GLuint texture = new_texture(GL_TEXTURE_2D);
    CHECK_OK(glCopyTexImage2D(GL_TEXTURE_2D, 0, DXT1, 0, 0, 8, 8, 0));
    CHECK(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT) == DXT1 && color_of(texture) == RED);
    color_of(astc_texture(BLUE));
    CHECK_OK(glCopyTextureSubImage2D(texture, 0, 0, 0, 0, 0, 8, 8));
    CHECK_OK(glGenerateTextureMipmap(texture));
    CHECK_OK(glGetCompressedTextureImage(texture, 3, sizeof block, block));
    CHECK(block[0] == 0x1F || block[1] == 0x1F);
    glTextureParameteri(texture, GL_TEXTURE_BASE_LEVEL, 3);
    CHECK_EQUAL(color_of(texture), BLUE);
}

TEST(NO_CONTEXT, the_format_can_be_asked_about) {
    GLint width = 0;
    start_compatibility();
    CHECK_OK(glGetInternalformativ(GL_TEXTURE_3D, ASTC_5x4x4, GL_TEXTURE_COMPRESSED_BLOCK_WIDTH, 1, &width));
    CHECK_EQUAL(width, 5);
}

static void APIENTRY look_around(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                 const GLchar *text, const void *calls) {
    (void)source, (void)type, (void)id, (void)severity;
    CHECK(strlen(text) == (size_t)length && get_integer(GL_UNPACK_ALIGNMENT) == 4);
    ++*(int *)calls;
}

TEST(NO_CONTEXT, the_callback_sees_only_the_programs_state) {
    int calls = 0;
    void *function, *parameter;
    start_compatibility();
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(look_around, &calls);
    glGetPointerv(GL_DEBUG_CALLBACK_FUNCTION, &function);
    glGetPointerv(GL_DEBUG_CALLBACK_USER_PARAM, &parameter);
    CHECK(function == (void *)look_around && parameter == &calls);
    new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, 1, 1);
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, ASTC_4, 4, 4, 0, 16, SOLID(RED)), GL_INVALID_OPERATION,
                "immutable");
    CHECK(calls > 0);
}
