/* Host mode. Run with TEPUI_DRIVER=host and TEPUI_DECODE=all, over a driver that has OpenGL 4.5. */
#include "host.h"

#include <pthread.h>

TEST(NO_CONTEXT, a_compute_shader_runs_on_the_host) {
    const char *source = "#version 450\nlayout(local_size_x = 4) in; layout(binding = 0) buffer B { uint v[]; };"
                         "void main() { v[gl_LocalInvocationIndex] *= 3u; }";
    GLuint values[4] = {1, 2, 3, 4};
    start();
    glUseProgram(glCreateShaderProgramv(GL_COMPUTE_SHADER, 1, &source));
    GLuint buffer = new_buffer(GL_SHADER_STORAGE_BUFFER, sizeof values, values);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    ((PFNGLDISPATCHCOMPUTEPROC)eglGetProcAddress("glDispatchCompute"))(1, 1, 1);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    CHECK_OK(glGetNamedBufferSubData(buffer, 0, sizeof values, values));
    CHECK_BYTES(values, ((GLuint[]){3, 6, 9, 12}), sizeof values);
}

TEST(NO_CONTEXT, the_hosts_errors_are_explained) {
    const uint8_t bytes[64] = {0};
    start();
    GLuint texture = new_texture(GL_TEXTURE_2D);
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, RGTC, 2, 2, 0, 2, bytes), GL_INVALID_VALUE,
                "8 bytes is the least");
    CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, RGTC, 2, 2, 0, 8, bytes));
    CHECK_ERROR(glCompressedTextureSubImage2D(texture, 0, 0, 0, 4, 4, RGTC, 8, bytes), GL_INVALID_VALUE, "pass 2x2");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_3D, 0, GL_R8, 1, 1, 0, GL_RED, GL_BYTE, bytes), GL_INVALID_ENUM,
                "GL_TEXTURE_2D");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 1 << 20, 1, 0, GL_RED, GL_BYTE, NULL), GL_INVALID_VALUE,
                "host's GL_MAX_TEXTURE_SIZE");
    CHECK_OK(glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, 1, 1));
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 1, 1, 0, GL_RED, GL_BYTE, bytes), GL_INVALID_OPERATION,
                "immutable");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, bytes), GL_INVALID_OPERATION, "immutable");
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT), GL_R8);
}

TEST(NO_CONTEXT, es_hosts_keep_their_own_rules) {
    start_with(EGL_OPENGL_ES_API, NULL);
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_R8, 2, 2, 0, GL_RED, GL_UNSIGNED_BYTE, NULL), GL_INVALID_ENUM,
                "target is GL_TEXTURE_RECTANGLE");
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 2, 2, 0, GL_RED, GL_FLOAT, NULL), GL_INVALID_OPERATION,
                "GL_FLOAT");
    new_texture(GL_TEXTURE_CUBE_MAP_ARRAY);
    CHECK_OK(glTexStorage3D(GL_TEXTURE_CUBE_MAP_ARRAY, 1, ASTC, 6, 6, 6));
    CHECK_EQUAL(level_value(GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_INTERNAL_FORMAT), ASTC);
}

TEST(NO_CONTEXT, the_first_error_waits_for_the_program) {
    start();
    glEnable(0x1234);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, RGTC, 2, 2, 0, 2, "x");
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, "any 8 b");
    CHECK_EQUAL(glGetError(), GL_INVALID_ENUM);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
}

TEST(NO_CONTEXT, dangerous_uploads_never_reach_the_host) {
    const int huge = 1 << 30;
    start();
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, RGTC, huge, huge, 1, 0, 0, NULL), GL_INVALID_VALUE,
                "1073741824");
    CHECK_ERROR(glTexStorage3D(GL_TEXTURE_3D, 1, GL_R8, huge, huge, huge), GL_INVALID_VALUE, "GL_MAX_3D_TEXTURE_SIZE");
    CHECK_ERROR(glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, RGTC, 8192, 8192, 128, 0, 0, NULL), GL_INVALID_VALUE,
                "4294967296");
    CHECK_OK(glCompressedTexImage3D(GL_PROXY_TEXTURE_2D_ARRAY, 0, RGTC, 4, 4, 1, 0, 8, NULL));
    CHECK_OK(glCompressedTexImage3D(GL_PROXY_TEXTURE_2D_ARRAY, 0, RGTC, huge, huge, 1, 0, 0, NULL));
    CHECK_EQUAL(level_value(GL_PROXY_TEXTURE_2D_ARRAY, GL_TEXTURE_WIDTH), 0);

    new_buffer(GL_PIXEL_UNPACK_BUFFER, 32, NULL);
    CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL),
                GL_INVALID_OPERATION, "has 32");
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, RGTC, 4, 4, 0, 8, &huge), GL_INVALID_OPERATION,
                "taken as an offset");
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, huge);
    CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, RGTC, 4, 8, 0, 16, NULL), GL_INVALID_OPERATION,
                "2147483648 bytes apart");
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_WIDTH), 0);
}

/* Also run over a host that stops at these versions, where pixel buffers and ES's row length are extensions. */
TEST(NO_CONTEXT, version_2_has_pixel_buffers) {
    const EGLenum apis[] = {EGL_OPENGL_API, EGL_OPENGL_ES_API};
    for (size_t i = 0; i < COUNT(apis); i++) {
        start_version(apis[i], 2, NULL);
        GLuint texture = new_texture(GL_TEXTURE_2D);
        new_buffer(GL_PIXEL_UNPACK_BUFFER, 16, "....left....side");
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 2);
        CHECK_ERROR(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)8),
                    GL_INVALID_OPERATION, "has 16");
        CHECK_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4));
        glDeleteTextures(1, &texture);
    }
}

TEST(NO_CONTEXT, supplied_formats_are_advertised) {
    start_with(EGL_OPENGL_ES_API, NULL);
    int hdr = 0, listed = 0;
    for (int index = 0; index < get_integer(GL_NUM_EXTENSIONS); index++)
        hdr += !strcmp((const char *)glGetStringi(GL_EXTENSIONS, index), "GL_KHR_texture_compression_astc_hdr");
    GLint formats[256] = {0};
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats);
    for (int index = 0; index < get_integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS); index++)
        listed += formats[index] == ASTC;
    CHECK(hdr == 1 && listed == 1 && glGetError() == GL_NO_ERROR);
    CHECK(strstr((const char *)glGetString(GL_EXTENSIONS), "GL_KHR_texture_compression_astc_hdr"));
}

/* Storage, then a sub-image by name from a buffer under awkward modes. Returns the texels. */
static void patch_array(GLenum format, int block_width, int block_height, int block_bytes, float texels[2][5][6][4]) {
    uint8_t blocks[2 * 3 * 3 * 16 + 8], whole[2 * 4 * 16], read[sizeof whole];
    const int columns = (6 + block_width - 1) / block_width, rows = (5 + block_height - 1) / block_height;
    const int size = 2 * columns * rows * block_bytes;
    fill_random(blocks, sizeof blocks, format);
    for (int row = 0; row < 2 * rows; row++)
        memcpy(whole + row * columns * block_bytes, blocks + 8 + row * 3 * block_bytes, columns * block_bytes);

    GLuint texture = new_texture(GL_TEXTURE_2D_ARRAY),
           buffer = new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof blocks, blocks);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, format, 6, 5, 2);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_INTERNAL_FORMAT), format);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), size);
    GLuint other = new_texture(GL_TEXTURE_2D_ARRAY);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, block_width);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, block_bytes);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3 * block_width);
    CHECK_OK(glCompressedTextureSubImage3D(texture, 0, 0, 0, 0, 6, 5, 2, format, size, (void *)8));
    CHECK(get_integer(GL_TEXTURE_BINDING_2D_ARRAY) == (GLint)other && get_integer(GL_UNPACK_ALIGNMENT) == 4);
    CHECK(get_integer(GL_PIXEL_UNPACK_BUFFER_BINDING) == (GLint)buffer &&
          get_integer(GL_UNPACK_ROW_LENGTH) == 3 * block_width);

    CHECK_OK(glGetTextureImage(texture, 0, GL_RGBA, GL_FLOAT, sizeof(float[2][5][6][4]), texels));
    CHECK_OK(glGetCompressedTextureImage(texture, 0, sizeof read, read));
    CHECK_BYTES(read, whole, size);
    new_buffer(GL_PIXEL_PACK_BUFFER, 16 + size, NULL);
    CHECK_ERROR(glGetCompressedTextureImage(texture, 0, 0, (void *)17), GL_INVALID_OPERATION, "bytes");
    CHECK_OK(glGetCompressedTextureImage(texture, 0, size, (void *)16));
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 16, size, memset(read, 0, size));
    CHECK_BYTES(read, whole, size);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}

TEST(NO_CONTEXT, supplied_formats_give_the_software_drivers_texels) {
    const int cases[][4] = {
        {DXT1, 4, 4, 8},
        {GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, 4, 4, 16},
        {GL_COMPRESSED_RGBA_BPTC_UNORM, 4, 4, 16},
        {GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, 4, 4, 16},
        {GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, 4, 4, 8},
        {GL_COMPRESSED_R11_EAC, 4, 4, 8},
        {GL_COMPRESSED_SIGNED_RG11_EAC, 4, 4, 16},
        {ASTC, 6, 5, 16},
        {GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4_KHR, 4, 4, 16},
    };
    EGLContext host = start();
    for (size_t i = 0; i < COUNT(cases); i++) {
        float on_host[2][5][6][4], in_software[2][5][6][4];
        CHECK(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, host));
        patch_array(cases[i][0], cases[i][1], cases[i][2], cases[i][3], on_host);
        TepuiContext *software = tepui_create_context(TEPUI_GL_CORE, 0, 0);
        patch_array(cases[i][0], cases[i][1], cases[i][2], cases[i][3], in_software);
        tepui_destroy_context(software);
        int different = 0;
        for (size_t value = 0; value < sizeof on_host / sizeof(float); value++)
            different += __builtin_fabsf(((float *)on_host)[value] - ((float *)in_software)[value]) > 1e-6f;
        if (different) fail(__FILE__, __LINE__, "%d values of format %#x differ", different, cases[i][0]);
    }
}

/* A DXT1 block of one colour: full red, or full blue. */
static const uint8_t RED_BLOCK[8] = {0x00, 0xF8}, BLUE_BLOCK[8] = {0x1F};

static uint32_t first_texel(GLenum target, GLuint texture) {
    GLuint framebuffer;
    uint32_t texel = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target, texture, 0);
    CHECK_OK(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &texel));
    glDeleteFramebuffers(1, &framebuffer);
    return texel;
}

TEST(NO_CONTEXT, es_gets_cube_faces_from_a_buffer) {
    start_with(EGL_OPENGL_ES_API, NULL);
    GLuint texture = new_texture(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < 6; face++)
        glCompressedTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, DXT1, 4, 4, 0, 8, RED_BLOCK);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, 8, BLUE_BLOCK);
    CHECK_OK(glCompressedTexSubImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, 0, 0, 4, 4, DXT1, 8, NULL));
    CHECK_EQUAL(first_texel(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, texture), 0xFF0000FF);
    CHECK_EQUAL(first_texel(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, texture), 0xFFFF0000);
}

TEST(NO_CONTEXT, a_redefined_or_deleted_texture_is_the_hosts_again) {
    start_with(EGL_OPENGL_ES_API, NULL);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, RED_BLOCK);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 1, 1, 0, GL_RED, GL_UNSIGNED_BYTE, NULL);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_INTERNAL_FORMAT), GL_R8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, RED_BLOCK);
    glDeleteTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_WIDTH), 0);
}

static EGLContext first_context;
static GLuint shared_texture;

/* Even threads share with the first context. Each has a size of its own, in a named and in the default texture. */
static void *work(void *argument) {
    const int number = (int)(intptr_t)argument, width = 4 * (number + 1);
    uint8_t blocks[8 * 8], read[sizeof blocks];
    EGLContext context = start_with(EGL_OPENGL_API, number % 2 ? NULL : first_context);
    glBindTexture(GL_TEXTURE_2D, number % 2 ? new_texture(GL_TEXTURE_2D) : shared_texture);
    CHECK_EQUAL(level_value(GL_TEXTURE_2D, GL_TEXTURE_COMPRESSED), number % 2 == 0);
    for (int round = 0; round < 100; round++) {
        GLuint texture = round % 2 ? new_texture(GL_TEXTURE_2D) : 0;
        glBindTexture(GL_TEXTURE_2D, texture);
        fill_random(blocks, sizeof blocks, 1000 * number + round);
        CHECK_OK(glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, width, 4, 0, 2 * width, blocks));
        CHECK_ERROR(glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, width, 4, 0, 1, blocks), GL_INVALID_VALUE,
                    "imageSize");
        glGetCompressedTexImage(GL_TEXTURE_2D, 0, read);
        CHECK_BYTES(read, blocks, 2 * width);
        glDeleteTextures(1, &texture);
    }
    CHECK(eglDestroyContext(display, context) && eglReleaseThread());
    return NULL;
}

TEST(NO_CONTEXT, contexts_and_threads_keep_their_own_state) {
    pthread_t threads[6];
    first_context = start();
    shared_texture = new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 4, 4, 0, 8, RED_BLOCK);
    glFinish();
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(!pthread_create(&threads[i], NULL, work, (void *)i));
    for (size_t i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
    CHECK_EQUAL(first_texel(GL_TEXTURE_2D, shared_texture), 0xFF0000FF);
}
