#include <epoxy/gl.h>

#include "glfw_window.h"

int main(void) {
    GLFWwindow *window = open_window(GLFW_OPENGL_CORE_PROFILE);
    require(epoxy_gl_version() == 33 && epoxy_has_gl_extension("GL_EXT_texture_compression_s3tc"), "3.3 and S3TC");
    return draw_and_close(window);
}
