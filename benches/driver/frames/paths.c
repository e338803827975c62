/* Vector graphics by stencil and cover: a fan counts each path's windings, and a quad paints where they are not 0. */
#include "frames.h"

enum { PATHS = 1000, OUTLINE_POINTS = 48 };

static const char VERTEX_SHADER[] =
    "layout(location = 0) in vec2 point;\n"
    "uniform mat4 model;\n"
    "out vec2 local;\n"
    "void main() {\n"
    "    local = point;\n"
    "    gl_Position = vec4((model * vec4(point, 0.0, 1.0)).xy * vec2(0.5625, 1.0), 0.0, 1.0);\n"
    "}\n";

static const char GRADIENT_SHADER[] = "uniform vec4 inner, outer;\n"
                                      "in vec2 local;\n"
                                      "out vec4 color;\n"
                                      "void main() {\n"
                                      "    color = mix(inner, outer, min(length(local), 1.0));\n"
                                      "    color.rgb *= color.a;\n"
                                      "}\n";

typedef struct {
    float outline[OUTLINE_POINTS][2], cover[4][2];
} Path;

/* A concave blob, or one that winds twice and crosses itself. */
static Path new_path(bool crosses_itself) {
    Path path = {.cover = {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}}};
    float lobes = 3 + 2 * (int)random_between(0, 3), depth = random_between(0.1f, 0.4f);
    for (int point = 0; point < OUTLINE_POINTS; point++) {
        float angle = point * TURN / OUTLINE_POINTS, radius = 1 - depth + depth * cosf(lobes * angle);
        if (crosses_itself) angle *= 2;
        path.outline[point][0] = radius * cosf(angle), path.outline[point][1] = radius * sinf(angle);
    }
    return path;
}

void paths(void) {
    static Path paths[PATHS];
    static Vec3 centers[PATHS], tints[PATHS];
    for (int path = 0; path < PATHS; path++) {
        paths[path] = new_path(path % 4 == 0);
        centers[path] = random_vector(-1, 1), tints[path] = random_vector(0.1f, 1);
        centers[path].x *= FRAME_ASPECT;
    }
    new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, sizeof paths, paths);
    set_attribute(0, 2, GL_FLOAT, 0, 0);
    new_program(VERTEX_SHADER, GRADIENT_SHADER);
    GLint model = uniform("model"), inner = uniform("inner"), outer = uniform("outer");
    glEnable(GL_STENCIL_TEST), glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    for (float time; next_frame(&time);) {
        clear(1, 1, 1);
        for (int path = 0; path < PATHS; path++) {
            /* A drawing starts with a few large shapes, and ends with many small ones. */
            Mat4 matrix = place(centers[path], 0, path + time, 1.5f / sqrtf(path + 8));
            int first = path * (OUTLINE_POINTS + 4);
            glUniformMatrix4fv(model, 1, GL_FALSE, *matrix.columns);
            glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
            glStencilFunc(GL_ALWAYS, 0, 0xFF);
            glStencilOpSeparate(GL_FRONT, GL_KEEP, GL_KEEP, GL_INCR_WRAP);
            glStencilOpSeparate(GL_BACK, GL_KEEP, GL_KEEP, GL_DECR_WRAP);
            glDrawArrays(GL_TRIANGLE_FAN, first, OUTLINE_POINTS);

            glUniform4f(inner, tints[path].x, tints[path].y, tints[path].z, 1);
            glUniform4f(outer, tints[path].y / 2, tints[path].z / 2, tints[path].x / 2, 0.8f);
            glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
            glStencilFunc(GL_NOTEQUAL, 0, 0xFF);
            glStencilOp(GL_ZERO, GL_ZERO, GL_ZERO);
            glDrawArrays(GL_TRIANGLE_STRIP, first + OUTLINE_POINTS, 4);
        }
    }
}
