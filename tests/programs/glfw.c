#include "glfw_window.h"

int main(void) { return draw_and_close(open_window(GLFW_OPENGL_CORE_PROFILE)); }
