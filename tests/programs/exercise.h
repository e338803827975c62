/* What each toolkit's program does once it has a context. Include it after the toolkit's GL header. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WINDOW_SIZE = 64 };

static void require(int condition, const char *what) {
    if (!condition) {
        printf("failed: %s\n", what);
        exit(1);
    }
}

/* Uploads a DXT1 block, reads it back, and clears to the colour that CLEAR_COLOR gives as RRGGBB. */
static void exercise(void) {
    static const unsigned char red_and_blue[8] = {0x00, 0xF8, 0x1F, 0x00, 0x04, 0, 0, 0};
    unsigned char texels[16][4] = {{0}};
    GLuint texture;
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    require(renderer && strstr(renderer, "tepui"), "the renderer is Tepui");
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, red_and_blue);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    require(!memcmp(texels, "\xFF\0\0\xFF\0\0\xFF\xFF", 8), "the texels are red, then blue");

    const char *text = getenv("CLEAR_COLOR");
    long color = strtol(text ? text : "0", NULL, 16);
    glClearColor((color >> 16) / 255.f, (color >> 8 & 255) / 255.f, (color & 255) / 255.f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    require(glGetError() == GL_NO_ERROR, "there is no GL error");
}

/* Keeps the window on the screen until standard input ends. */
static void pose(void) {
    while (getchar() != EOF) {
    }
}
