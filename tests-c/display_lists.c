/* Display lists. */
#include "support/legacy.h"
#include <EGL/egl.h>
#include <pthread.h>

static void point_at(int x) {
    glBegin(GL_POINTS);
    glVertex2f(x + 0.5f, 0.5f);
    glEnd();
}

TEST(COMPAT, names_come_in_runs) {
    GLuint first = glGenLists(1 << 30);
    CHECK(glIsList(first + 12345) && !glIsList(first + (1 << 30)));
    glDeleteLists(first + 1, INT32_MAX);
    CHECK(glIsList(first) && !glIsList(first + 1));
    CHECK_ERROR(glGenLists(-1), GL_INVALID_VALUE, "-1");
    CHECK_ERROR(glEndList(), GL_INVALID_OPERATION, "no glNewList");
    glNewList(5, GL_COMPILE);
    CHECK_ERROR(glNewList(6, GL_COMPILE), GL_INVALID_OPERATION, "list 5");
    CHECK_EQUAL(get_integer(GL_LIST_INDEX), 5);
    glEndList();
}

TEST(COMPAT, compiling_changes_nothing_and_defers_errors) {
    GLfloat color[] = {0.25, 0.5, 0.75, 1};
    glNewList(1, GL_COMPILE);
    glFogfv(GL_FOG_COLOR, color);
    glColor4fv(color);
    CHECK_OK(glEnable(GL_FLOAT));
    glEndList();
    color[0] = 1;
    CHECK_FLOATS(get_floats(GL_FOG_COLOR), 0, 0, 0, 0);
    CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 1, 1, 1, 1);
    CHECK_ERROR(glCallList(1), GL_INVALID_ENUM, "glEnable");
    CHECK_FLOATS(get_floats(GL_FOG_COLOR), 0.25, 0.5, 0.75, 1);
    CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 0.25, 0.5, 0.75, 1);
}

TEST(COMPAT, a_called_list_is_recorded_by_name) {
    glNewList(1, GL_COMPILE);
    glTranslatef(1, 0, 0);
    glEndList();
    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glListBase(0x100);
    glCallLists(2, GL_SHORT, (GLshort[]){-0xFF, -0xFF});
    glEndList();
    glNewList(1, GL_COMPILE);
    glTranslatef(0, 1, 0);
    glEndList();
    glCallList(2);
    CHECK_FLOATS(get_floats(GL_MODELVIEW_MATRIX) + 12, 2, 2, 0);
}

TEST(COMPAT, nesting_ends_at_the_limit) {
    glNewList(1, GL_COMPILE);
    glTranslatef(1, 0, 0);
    glCallList(1);
    glEndList();
    glNewList(2, GL_COMPILE);
    glCallList(2);
    glCallList(2);
    glEndList();
    glCallList(2);
    glCallList(1);
    CHECK_FLOATS(get_floats(GL_MODELVIEW_MATRIX) + 12, get_integer(GL_MAX_LIST_NESTING));
}

static EGLDisplay display;
static EGLSurface surface;

static void *call_first_list(void *context) {
    CHECK(eglMakeCurrent(display, surface, surface, context));
    CHECK_OK(glCallList(1));
    eglReleaseThread();
    return NULL;
}

TEST(COMPAT, the_deepest_nesting_fits_a_small_stack) {
    glNewList(1, GL_COMPILE);
    glCallLists(1, GL_UNSIGNED_BYTE, "\1");
    fill_window();
    glEndList();
    display = eglGetCurrentDisplay();
    surface = eglGetCurrentSurface(EGL_DRAW);
    EGLContext context = eglGetCurrentContext();
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 256 << 10);
    CHECK_EQUAL(pthread_create(&thread, &attributes, call_first_list, context), 0);
    pthread_join(thread, NULL);
    eglMakeCurrent(display, surface, surface, context);
    CHECK_CENTER(255, 255, 255, 255);
}

TEST(COMPAT, vertices_take_the_callers_values_until_the_list_sets_its_own) {
    use_window_coordinates();
    glNewList(1, GL_COMPILE);
    point_at(0);
    glColor3f(0, 1, 0);
    point_at(1);
    glEndList();
    for (int blue = 0; blue < 2; blue++) {
        glColor3f(1, 0, blue);
        glCallList(1);
        CHECK_PIXEL(0, 0, 255, 0, 255 * blue, 255);
        CHECK_PIXEL(1, 0, 0, 255, 0, 255);
        CHECK_FLOATS(get_floats(GL_CURRENT_COLOR), 0, 1, 0, 1);
    }
}

TEST(COMPAT, a_primitive_may_span_lists) {
    use_window_coordinates();
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    glEndList();
    glNewList(2, GL_COMPILE);
    glVertex2f(3.5, 0.5);
    glEnd();
    glEndList();
    glCallList(1);
    glColor3f(0, 0, 1);
    glCallList(2);
    CHECK_PIXEL(3, 0, 0, 0, 255, 255);
}

TEST(COMPAT, a_lists_end_closes_the_callers_primitive) {
    glNewList(1, GL_COMPILE);
    point_at(0);
    glEndList();
    CHECK_ERROR((glBegin(GL_LINES), glCallList(1)), GL_INVALID_OPERATION, "earlier glBegin");
}

TEST(COMPAT, array_switches_run_at_once) {
    glNewList(1, GL_COMPILE);
    glEnable(GL_NORMAL_ARRAY);
    glNormalPointerEXT(GL_FLOAT, 0, 5, NULL);
    glEndList();
    CHECK(glIsEnabled(GL_NORMAL_ARRAY));
    CHECK_EQUAL(get_integer(GL_NORMAL_ARRAY_COUNT_EXT), 5);
}

TEST(COMPAT, arrays_are_read_when_compiled) {
    GLfloat corners[] = {9, 9, -1, -1, 1, -1, 1, 1, -1, 1};
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE);
    glDrawElementsBaseVertex(GL_QUADS, 4, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2, 3}, 1);
    CHECK_ERROR(glDrawArraysInstanced(GL_QUADS, 1, 4, 2), GL_INVALID_OPERATION, "display list");
    glEndList();
    memset(corners, 0, sizeof corners);
    CHECK_CENTER(0, 0, 0, 0);
    glCallList(1);
    CHECK_CENTER(255, 255, 255, 255);
}

TEST(COMPAT, texture_data_is_taken_from_the_buffer_when_compiled) {
    GLubyte bytes[64], read_back[16];
    fill_random(bytes, sizeof bytes, 1);
    new_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof bytes, bytes);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 2);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    glCompressedTexImage2D(GL_TEXTURE_2D, 1, GL_COMPRESSED_RGBA_BPTC_UNORM, 4, 4, 0, 16, (void *)8);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glEndList();
    GLint width;
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    CHECK_EQUAL(width, 8);

    glBufferData(GL_PIXEL_UNPACK_BUFFER, 1, NULL, GL_STATIC_DRAW);
    CHECK_OK(glCallList(1));
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read_back);
    CHECK_BYTES(read_back, bytes + 20, 16);
    glGetCompressedTexImage(GL_TEXTURE_2D, 1, read_back);
    CHECK_BYTES(read_back, bytes + 8, 16);
    CHECK_EQUAL(get_integer(GL_UNPACK_SKIP_ROWS), 2);
    CHECK(get_integer(GL_PIXEL_UNPACK_BUFFER_BINDING) != 0);
}
