/* The raster position, bitmaps, drawn and copied pixels, pixel transfer and accumulation. */
#include "support/legacy.h"
#include <GL/osmesa.h>
#include <string.h>

static const GLubyte TWO_PIXELS[] = {10, 20, 30, 40, 50, 60, 70, 80};

TEST(COMPAT, the_raster_position_is_a_vertex) {
    glColor3f(1, 0, 0);
    glTranslatef(0.5, 0, 0);
    glRasterPos3f(0, -0.5, 0.5);
    CHECK_FLOATS(get_floats(GL_CURRENT_RASTER_POSITION), 48, 16, 0.75, 1);
    CHECK_FLOATS(get_floats(GL_CURRENT_RASTER_COLOR), 1, 0, 0, 1);
    glRasterPos2i(1, 0);
    CHECK(!get_integer(GL_CURRENT_RASTER_POSITION_VALID));
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, TWO_PIXELS);
    CHECK_PIXEL(48, 16, 0, 0, 0, 0);
}

TEST(COMPAT, bitmaps_follow_the_storage_modes_and_advance) {
    glColor3f(0, 1, 0);
    glWindowPos2i(10, 10);
    glColor3f(1, 0, 0);
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 7);
    glBitmap(3, 1, 1, 0, 5, 6, (GLubyte[]){0x80, 0x02});
    CHECK_PIXEL(9, 10, 0, 255, 0, 255);
    CHECK_PIXEL(10, 10, 0, 0, 0, 0);
    CHECK_PIXEL(11, 10, 0, 255, 0, 255);
    CHECK_FLOATS(get_floats(GL_CURRENT_RASTER_POSITION), 15, 16);
}

TEST(COMPAT, the_raster_position_is_the_same_with_and_without_a_draw) {
    static const GLenum names[] = {GL_CURRENT_RASTER_POSITION,       GL_CURRENT_RASTER_COLOR,
                                   GL_CURRENT_RASTER_DISTANCE,       GL_CURRENT_RASTER_SECONDARY_COLOR,
                                   GL_CURRENT_RASTER_TEXTURE_COORDS, GL_CURRENT_RASTER_POSITION_VALID};
    static const GLfloat points[][4] = {{1, 2, -8, 2}, {0, 0, -1, 1}, {9, 0, -3, 1}, {0, 0, -20, 1}, {0, 0, 4, -1}};
    glViewport(3, 5, 41, 30);
    glDepthRange(0.9, 0.2);
    glColor4f(2, 0.5, -1, 0.25);
    glSecondaryColor3f(0.1, 3, 0.3);
    glTexCoord3f(1, 2, 3);
    glTranslatef(0.1, 0.2, -0.5);
    glMatrixMode(GL_TEXTURE);
    glRotatef(30, 1, 1, 0);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1, 1, -1, 1, 1, 10);
    for (size_t point = 0; point < COUNT(points); point++) {
        GLfloat values[2][COUNT(names)][4] = {0};
        for (int drawn = 0; drawn < 2; drawn++) {
            /* The initial plane cuts nothing off. */
            (drawn ? glEnable : glDisable)(GL_CLIP_PLANE0);
            glWindowPos2i(0, 0);
            glRasterPos4fv(points[point]);
            for (size_t name = 0; name < COUNT(names); name++) glGetFloatv(names[name], values[drawn][name]);
        }
        check_floats(__FILE__, __LINE__, (GLfloat *)values[0], (GLfloat *)values[1], 4 * COUNT(names));
        CHECK_EQUAL(get_integer(GL_CURRENT_RASTER_POSITION_VALID), point < 2);
    }
}

TEST(COMPAT, a_bitmap_is_the_same_with_and_without_a_draw) {
    static const GLenum formats[] = {GL_RGBA8, GL_RGB565, GL_SRGB8_ALPHA8, GL_RGBA32F};
    GLubyte bits[12][4];
    GLuint framebuffer, query;
    fill_random(bits, sizeof bits, 1);
    glGenQueries(1, &query);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, new_texture(GL_TEXTURE_2D), 0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 1, 14, 99);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE);
    glColor4f(0.2, 2, 0.7, 0.4);
    glWindowPos2i(-3, 0);
    for (size_t format = 0; format < COUNT(formats); format++) {
        GLfloat pixels[2][8][16][4];
        GLuint samples[2];
        for (int drawn = 0; drawn < 2; drawn++) {
            /* The initial function passes everything. */
            (drawn ? glEnable : glDisable)(GL_ALPHA_TEST);
            glTexImage2D(GL_TEXTURE_2D, 0, formats[format], 16, 8, 0, GL_RGBA, GL_FLOAT, NULL);
            glBeginQuery(GL_SAMPLES_PASSED, query);
            glBitmap(20, 12, 0, 0, 0, 0, *bits);
            glEndQuery(GL_SAMPLES_PASSED);
            glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples[drawn]);
            glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, pixels[drawn]);
        }
        CHECK(samples[0] > 0 && samples[0] == samples[1]);
        CHECK_BYTES(pixels[0], pixels[1], sizeof *pixels);
    }
}

TEST(COMPAT, drawn_pixels_are_zoomed_and_textured) {
    glWindowPos2i(-1, 0);
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, TWO_PIXELS);
    CHECK_PIXEL(0, 0, 50, 60, 70, 80);
    solid_texture(GL_RGB, FLOATS(1, 0.5, 0, 1));
    glWindowPos2i(8, 8);
    glPixelZoom(-2, 1);
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, TWO_PIXELS);
    CHECK_PIXEL(8, 8, 0, 0, 0, 0);
    CHECK_PIXEL(6, 8, 10, 10, 0, 40);
    CHECK_PIXEL(4, 8, 50, 30, 0, 80);
    CHECK_ERROR(glDrawPixels(1, 1, GL_RGBA_INTEGER, GL_INT, TWO_PIXELS), GL_INVALID_OPERATION, "integers");
}

TEST(COMPAT, bytes_blend_as_their_floats_do) {
    enum { SIDE = 61, BYTES = 4 * SIDE * SIDE };
    static const GLenum factors[] = {GL_ZERO, GL_ONE, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_DST_COLOR};
    static GLubyte below[BYTES], bytes[BYTES], results[3][BYTES];
    static GLfloat floats[BYTES];
    fill_random(below, BYTES, 1);
    fill_random(bytes, BYTES, 2);
    for (int i = 0; i < BYTES; i++) floats[i] = bytes[i] / 255.0f;
    glPixelStorei(GL_UNPACK_ROW_LENGTH, SIDE);
    for (size_t round = 0; round < 2 * COUNT(factors) * COUNT(factors); round++) {
        const GLenum format = round % 2 ? GL_BGRA : GL_RGBA, first = factors[round / 2 % 5],
                     second = factors[round / 10];
        glBlendFuncSeparate(first, second, second, factors[round % 5]);
        /* Bytes go straight to the framebuffer, unless the alpha test makes them fragments. */
        for (int way = 0; way < 3; way++) {
            glDisable(GL_BLEND);
            (way == 1 ? glEnable : glDisable)(GL_ALPHA_TEST);
            glWindowPos2i(0, 0);
            glDrawPixels(SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, below);
            glEnable(GL_BLEND);
            glWindowPos2i(-3, -1);
            glDrawPixels(SIDE, SIDE, format, way < 2 ? GL_UNSIGNED_BYTE : GL_FLOAT, way < 2 ? (void *)bytes : floats);
            glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, results[way]);
        }
        CHECK(!memcmp(results[0], results[2], BYTES) && !memcmp(results[1], results[2], BYTES));
    }
}

TEST(COMPAT, copies_may_overlap) {
    glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, TWO_PIXELS);
    glWindowPos2i(1, 0);
    glCopyPixels(0, 0, 2, 1, GL_COLOR);
    CHECK_PIXEL(1, 0, 10, 20, 30, 40);
    CHECK_PIXEL(2, 0, 50, 60, 70, 80);
}

TEST(COMPAT, stencil_pixels_are_shifted_and_masked) {
    GLubyte values[2], bits = 0x3F;
    glStencilMask(0x7F);
    glPixelTransferi(GL_INDEX_SHIFT, 1);
    glDrawPixels(2, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){3, 0x41});
    glPixelTransferi(GL_INDEX_SHIFT, -1);
    glReadPixels(0, 0, 2, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, values);
    CHECK_BYTES(values, ((GLubyte[]){3, 1}), 2);
    glReadPixels(0, 0, 3, 1, GL_STENCIL_INDEX, GL_BITMAP, &bits);
    CHECK_EQUAL(bits, 0xDF);
}

TEST(COMPAT, pixel_transfer_applies_to_uploads_but_not_to_texture_queries) {
    GLubyte texels[8];
    glPixelTransferf(GL_RED_SCALE, 2);
    glPixelTransferf(GL_ALPHA_BIAS, 0.2);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, TWO_PIXELS);
    glPixelMapusv(GL_PIXEL_MAP_I_TO_R, 2, (GLushort[]){0, 0x3333});
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 2, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){3, 2});
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    CHECK_BYTES(texels, ((GLubyte[]){20, 20, 30, 91}), 4);
    glGetTexImage(GL_TEXTURE_2D, 1, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    CHECK_BYTES(texels, ((GLubyte[]){51, 0, 0, 0, 0, 0, 0, 0}), 8);

    GLfloat entries[2];
    glGetPixelMapfv(GL_PIXEL_MAP_I_TO_R, entries);
    CHECK_FLOATS(entries, 0, 0.2);
    CHECK_ERROR(glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 3, entries), GL_INVALID_VALUE, "power of two");
    CHECK_ERROR(glAccum(GL_LOAD, 1), GL_INVALID_OPERATION, "no accumulation buffer");
}

TEST(NO_CONTEXT, accumulation_averages_frames) {
    GLubyte window[4];
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 16, NULL);
    CHECK(OSMesaMakeCurrent(context, window, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "tepui"));
    CHECK_EQUAL(get_integer(GL_ACCUM_RED_BITS), 16);
    glClearAccum(0, 0, 0.2, 0);
    glClearColor(0.8, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_ACCUM_BUFFER_BIT);
    glAccum(GL_ACCUM, 0.5);
    glClearColor(0, 0.4, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glAccum(GL_ACCUM, 0.5);
    glAccum(GL_MULT, 0.5);
    glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    CHECK_OK(glAccum(GL_RETURN, 2));
    CHECK_PIXEL(0, 0, 102, 102, 51, 255);
    OSMesaDestroyContext(context);
}
