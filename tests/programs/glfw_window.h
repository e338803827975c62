/* A GLFW window with a 3.3 context. With USE_EGL set, GLFW makes it through EGL and not GLX. */
#pragma once

#include <GLFW/glfw3.h>

#include "exercise.h"

static GLFWwindow *open_window(int profile) {
    require(glfwInit(), "glfwInit");
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, profile);
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, getenv("USE_EGL") ? GLFW_EGL_CONTEXT_API : GLFW_NATIVE_CONTEXT_API);
    GLFWwindow *window = glfwCreateWindow(WINDOW_SIZE, WINDOW_SIZE, "Tepui", NULL, NULL);
    require(window != NULL, "glfwCreateWindow");
    glfwMakeContextCurrent(window);
    return window;
}

static int draw_and_close(GLFWwindow *window) {
    exercise();
    glfwSwapBuffers(window);
    pose();
    glfwTerminate();
    return 0;
}
