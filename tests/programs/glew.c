#include <GL/glew.h>

#include "glfw_window.h"

int main(void) {
    GLFWwindow *window = open_window(GLFW_OPENGL_COMPAT_PROFILE);
    require(glewInit() == GLEW_OK, "glewInit");
    require(GLEW_VERSION_3_3 && GLEW_EXT_texture_compression_s3tc, "GLEW finds 3.3 and S3TC");
    return draw_and_close(window);
}
