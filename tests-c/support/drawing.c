#include "drawing.h"

static void attach(GLuint program, GLenum stage, const char *source) {
    const int is_fragment = stage == GL_FRAGMENT_SHADER;
    const char *parts[3] = {current_api == ES3 ? "#version 300 es\nprecision highp float;\n" : "#version 150\n",
                            is_fragment ? "#define VARYING in\nout vec4 COLOR;\n" : "#define VARYING out\n", source};
    if (current_api == ES2) {
        parts[0] = "precision highp float;\n#define VARYING varying\n#define "
                   "texture texture2D\n";
        parts[1] = is_fragment ? "#define COLOR gl_FragColor\n" : "#define in attribute\n";
    }
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 3, parts, NULL);
    glCompileShader(shader);
    char log[512] = "";
    GLint compiled;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    if (!compiled) fail(__FILE__, __LINE__, "%s", log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint use_program(const char *vertex, const char *geometry, const char *fragment, const char *recorded) {
    GLuint program = glCreateProgram();
    attach(program, GL_VERTEX_SHADER, vertex);
    if (geometry) attach(program, GL_GEOMETRY_SHADER, geometry);
    attach(program, GL_FRAGMENT_SHADER, fragment);
    glBindAttribLocation(program, 0, "position");
    glBindAttribLocation(program, 1, "color");
    if (recorded) glTransformFeedbackVaryings(program, 1, &recorded, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    CHECK_OK(glUseProgram(program));
    if (current_api == CORE && !get_integer(GL_VERTEX_ARRAY_BINDING)) {
        GLuint array;
        glGenVertexArrays(1, &array);
        glBindVertexArray(array);
    }
    return program;
}

GLuint use_color_program(void) {
    return use_program("in vec4 position, color; VARYING vec4 shade;"
                       "void main() { gl_Position = position; gl_PointSize = "
                       "3.0; shade = color; }",
                       NULL, "VARYING vec4 shade; void main() { COLOR = shade; }", NULL);
}

GLuint set_attribute(GLuint index, GLint size, const float *values, size_t bytes) {
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, bytes, values);
    glVertexAttribPointer(index, size, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(index);
    return buffer;
}

void draw_square(float z) {
    const float corners[] = {-1, -1, z, 1, -1, z, -1, 1, z, 1, 1, z};
    GLuint buffer = set_attribute(0, 3, corners, sizeof corners);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDeleteBuffers(1, &buffer);
}

uint32_t pixel_at(int x, int y) {
    uint8_t rgba[4] = {0};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return (uint32_t)rgba[0] << 24 | rgba[1] << 16 | rgba[2] << 8 | rgba[3];
}
