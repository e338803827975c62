/* Leaves textures behind in every way that TEPUI_DUMP has to catch. Each level is filled with its number plus one. */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static unsigned char bytes[4096];

static GLuint begin(GLenum target, const char *label) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glObjectLabel(GL_TEXTURE, texture, -1, label);
    return texture;
}

static void image(GLenum target, int level, GLenum format, int width, int height) {
    memset(bytes, level + 1, sizeof bytes);
    glTexImage2D(target, level, format, width, height, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes);
}

static void change_late(void) {
    begin(GL_TEXTURE_2D, "late");
    image(GL_TEXTURE_2D, 0, GL_LUMINANCE8, 1, 1);
}

int main(void) {
    static unsigned char frame[4];
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, NULL), frame, GL_UNSIGNED_BYTE, 1, 1);
    puts((const char *)glGetString(GL_RENDERER));
    fflush(stdout);
    image(GL_TEXTURE_2D, 0, GL_RGB8, 7, 1);

    GLuint deleted = begin(GL_TEXTURE_2D, "../<script>&");
    for (int level = 0; level < 3; level++) image(GL_TEXTURE_2D, level, GL_RGB8, 5 >> level, level ? 1 : 3);
    glDeleteTextures(1, &deleted);

    begin(GL_TEXTURE_2D, "empty");
    begin(GL_TEXTURE_2D, "mixed");
    image(GL_TEXTURE_2D, 0, GL_RGB8, 4, 4);
    image(GL_TEXTURE_2D, 1, GL_R8, 2, 2);

    begin(GL_TEXTURE_CUBE_MAP, "cube");
    for (int face = 0; face < 6; face++) image(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGB8, 2, 2);

    begin(GL_TEXTURE_2D_ARRAY, "blocks");
    static const unsigned char red_then_blue[] = {0, 0xf8, 0, 0, 0, 0, 0, 0, 0x1f, 0, 0, 0, 0, 0, 0, 0};
    glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 3, 2, 2, 0, 16, red_then_blue);

    static const GLenum others[] = {GL_DEPTH24_STENCIL8, GL_STENCIL_INDEX8, GL_RG32I, GL_R11F_G11F_B10F};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        begin(GL_TEXTURE_2D_MULTISAMPLE, "samples");
        glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, others[i], 2, 2, GL_TRUE);
    }
    begin(GL_TEXTURE_3D, "volume");
    glTexStorage3D(GL_TEXTURE_3D, 2, GL_COMPRESSED_RGBA_ASTC_6x6_KHR, 8, 8, 4);

    if (fork() == 0) exit(0);
    wait(NULL);
    atexit(change_late);
    return glGetError() != GL_NO_ERROR;
}
