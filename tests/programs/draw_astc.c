/* An OpenGL 4.5 program that draws a 48x48 .astc file of 6x6 blocks: draw_astc INPUT OUTPUT. The output is floats. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>

enum { SIZE = 48, HEADER = 16, BYTES = 8 * 8 * 16 };

static GLuint stage(GLenum kind, const char *source) { return glCreateShaderProgramv(kind, 1, &source); }

int main(int argc, char **argv) {
    static const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 5, EGL_NONE};
    static unsigned char file[HEADER + BYTES];
    static float picture[SIZE][SIZE][4];
    if (argc != 3 || fread(file, sizeof file, 1, fopen(argv[1], "rb")) != 1) return 2;
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    if (!eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, version))) return 2;

    GLuint textures[2], framebuffer, pipeline, vertices;
    glCreateTextures(GL_TEXTURE_2D, 2, textures);
    glTextureStorage2D(textures[0], 1, GL_COMPRESSED_RGBA_ASTC_6x6_KHR, SIZE, SIZE);
    glCompressedTextureSubImage2D(textures[0], 0, 0, 0, SIZE, SIZE, GL_COMPRESSED_RGBA_ASTC_6x6_KHR, BYTES,
                                  file + HEADER);
    glBindTextureUnit(0, textures[0]);
    glTextureStorage2D(textures[1], 1, GL_RGBA32F, SIZE, SIZE);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, textures[1], 0);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);

    glCreateProgramPipelines(1, &pipeline);
    glUseProgramStages(
        pipeline, GL_VERTEX_SHADER_BIT,
        stage(GL_VERTEX_SHADER,
              "#version 450\nout gl_PerVertex { vec4 gl_Position; };"
              "void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }"));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT,
                       stage(GL_FRAGMENT_SHADER, "#version 450\nuniform sampler2D image; out vec4 color;"
                                                 "void main() { color = texelFetch(image, ivec2(gl_FragCoord), 0); }"));
    glBindProgramPipeline(pipeline);
    glCreateVertexArrays(1, &vertices);
    glBindVertexArray(vertices);
    glViewport(0, 0, SIZE, SIZE);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_FLOAT, picture);
    return glGetError() != GL_NO_ERROR || fwrite(picture, sizeof picture, 1, fopen(argv[2], "wb")) != 1;
}
