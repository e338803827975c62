// The debug callback throws, more often than callbacks or display lists may nest.
#include "context.h"

#include <stdexcept>

static void APIENTRY raise_errors(GLenum, GLenum type, GLuint, GLenum, GLsizei, const GLchar *text, const void *) {
    if (type == GL_DEBUG_TYPE_ERROR) throw std::runtime_error(text);
}

static bool is_on_host;

template <class Call> static void throws_each_time(Call call) {
    for (int round = 0; round < 100; round++) {
        bool caught = false;
        try {
            call();
        } catch (const std::runtime_error &) {
            caught = true;
        }
        // Mesa calls back before it sets the error.
        REQUIRE(caught && (glGetError() != GL_NO_ERROR || is_on_host));
    }
}

static void bad_upload() { glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "rgba"); }

// With an argument, leaves out what is up to the host in host mode.
int main(int argc, char **) {
    is_on_host = argc > 1;
    start_context();
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(raise_errors, nullptr);
    throws_each_time(bad_upload);
    throws_each_time([] { glEnable(0x1234); });
    throws_each_time([] { glGetString(0x1234); });
    throws_each_time([] { glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 1, "x"); });
    if (!is_on_host) {
        GLint list = 0, alignment = 0;
        throws_each_time([] { glClearDepthdNV(0); });
        glNewList(1, GL_COMPILE_AND_EXECUTE);
        throws_each_time(bad_upload);
        glGetIntegerv(GL_LIST_INDEX, &list);
        glEndList();
        throws_each_time([] { glCallList(1); });
        glGetIntegerv(GL_UNPACK_ALIGNMENT, &alignment);
        REQUIRE(list == 1 && alignment == 4);
    }
    draw_nested(1);
}
