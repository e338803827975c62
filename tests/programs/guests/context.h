/* What the programs of test_drop_in_guest.py share. Each exits with 0 if all is right. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (printf("line %d: %s is false\n", __LINE__, #condition), exit(1)))

enum { SIZE = 512 };

/* Prints the renderer. */
static inline void start_context(void) {
    const EGLint wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config;
    EGLint count;
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    REQUIRE(eglChooseConfig(display, wishes, &config, 1, &count) && count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    puts((const char *)glGetString(GL_RENDERER));
}

/* Fills the surface with green, by a shader whose expression is nested this deep. */
static inline void draw_nested(int depth) {
    char *source = (char *)malloc(2 * depth + 100), *end = source;
    end = stpcpy(end, "void main() { gl_FragColor = ");
    end = stpcpy((char *)memset(end, '(', depth) + depth, "vec4(0, 1, 0, 1)");
    strcpy((char *)memset(end, ')', depth) + depth, "; }");
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, (const char **)&source, NULL);
    free(source);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(-1, -1, 1, 1);
    uint32_t pixel = 0;
    glReadPixels(SIZE - 1, SIZE - 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    REQUIRE(glGetError() == GL_NO_ERROR && pixel == 0xFF00FF00);
}
