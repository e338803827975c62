/* Programs, buffers, textures and framebuffers. */
#include "frames.h"

const char MESH_SHADER[] = "layout(location = 0) in vec3 vertex_position;\n"
                           "layout(location = 1) in vec3 vertex_normal;\n"
                           "layout(location = 2) in vec2 vertex_uv;\n"
                           "uniform mat4 model, view;\n"
                           "out vec3 position, normal;\n"
                           "out vec2 uv;\n"
                           "void main() {\n"
                           "    position = (model * vec4(vertex_position, 1.0)).xyz;\n"
                           "    normal = mat3(model) * vertex_normal;\n"
                           "    uv = vertex_uv;\n"
                           "    gl_Position = view * vec4(position, 1.0);\n"
                           "}\n";

#define BLINN_PHONG                                                                                                    \
    "uniform vec3 eye;\n"                                                                                              \
    "in vec3 position, normal;\n"                                                                                      \
    "out vec4 color;\n"                                                                                                \
    "void main() {\n"                                                                                                  \
    "    vec3 n = normalize(normal), light = normalize(vec3(0.4, 0.8, 0.5));\n"                                        \
    "    float shine = pow(max(dot(n, normalize(light + normalize(eye - position))), 0.0), 32.0);\n"                   \
    "    color = vec4(tint * (0.2 + 0.8 * max(dot(n, light), 0.0)) + 0.4 * shine, 1.0);\n"                             \
    "}\n"

static const char FULL_SCREEN_SHADER[] = "out vec2 uv;\n"
                                         "void main() {\n"
                                         "    uv = 2.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
                                         "    gl_Position = vec4(2.0 * uv - 1.0, 0.0, 1.0);\n"
                                         "}\n";

GLuint new_lit_program(const char *vertex_source) {
    if (vertex_source) return new_program(vertex_source, "in vec3 tint;\n" BLINN_PHONG);
    return new_program(MESH_SHADER, "uniform vec3 tint;\n" BLINN_PHONG);
}

GLuint new_full_screen_program(const char *fragment_source) { return new_program(FULL_SCREEN_SHADER, fragment_source); }

void draw_full_screen(void) {
    static GLuint no_attributes;
    if (!no_attributes) no_attributes = new_vertex_array();
    glBindVertexArray(no_attributes);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

GLint uniform(const char *name) {
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    return glGetUniformLocation(program, name);
}

void set_matrix(const char *name, Mat4 matrix) { glUniformMatrix4fv(uniform(name), 1, GL_FALSE, *matrix.columns); }

void set_vector(const char *name, Vec3 vector) { glUniform3f(uniform(name), vector.x, vector.y, vector.z); }

void set_texture(const char *name, int unit, GLenum target, GLuint texture) {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target, texture);
    glUniform1i(uniform(name), unit);
}

void set_camera(Vec3 eye, Vec3 target) {
    set_vector("eye", eye);
    set_matrix("view", perspective_view(eye, target, FRAME_ASPECT));
}

GLuint new_vertex_array(void) {
    GLuint vertex_array;
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    return vertex_array;
}

GLuint new_buffer(GLenum target, size_t size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return buffer;
}

void set_attribute(GLuint location, int size, GLenum type, size_t stride, size_t offset) {
    glVertexAttribPointer(location, size, type, type != GL_FLOAT, stride, (void *)offset);
    glEnableVertexAttribArray(location);
}

GLuint new_painted_texture(GLenum format, int side, void (*paint)(float u, float v, float color[4])) {
    uint8_t(*texels)[4] = allocate(side * side * sizeof *texels);
    for (int texel = 0; texel < side * side; texel++) {
        float color[4] = {1, 1, 1, 1};
        paint((texel % side + 0.5f) / side, (texel / side + 0.5f) / side, color);
        for (int channel = 0; channel < 4; channel++) texels[texel][channel] = 255 * saturate(color[channel]) + 0.5f;
    }
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, format, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenerateMipmap(GL_TEXTURE_2D);
    return texture;
}

void clamp_to_edge(GLenum target) {
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_R, GL_CLAMP_TO_EDGE);
}

RenderTarget new_render_target(int width, int height, const GLenum formats[]) {
    static const GLenum ATTACHMENTS[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2};
    RenderTarget target = {.width = width, .height = height};
    glGenFramebuffers(1, &target.framebuffer);
    draw_to(target);
    for (int index = 0; formats[index]; index++) {
        target.colors[index] = new_texture(GL_TEXTURE_2D);
        clamp_to_edge(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, formats[index], width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glFramebufferTexture2D(GL_FRAMEBUFFER, ATTACHMENTS[index], GL_TEXTURE_2D, target.colors[index], 0);
        glDrawBuffers(index + 1, ATTACHMENTS);
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    return target;
}

void attach_renderbuffer(RenderTarget target, GLenum attachment, GLenum format, int samples) {
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, target.width, target.height);
    draw_to(target);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

void draw_to(RenderTarget target) {
    glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
    glViewport(0, 0, target.width, target.height);
}

void clear(float red, float green, float blue) {
    glClearColor(red, green, blue, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}
