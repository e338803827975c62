/* Frames of lines and points, as scientific viewers draw them. */
#include "frames.h"

#include <string.h>

static const char FLAT_SHADER[] = "uniform vec3 tint;\n"
                                  "out vec4 color;\n"
                                  "void main() { color = vec4(tint, 0.8); }\n";

/* A shaded surface with its edges. */
void wireframe(void) {
    Mesh mesh = new_mesh(hills, 160, 160);
    GLuint programs[] = {new_lit_program(NULL), new_program(MESH_SHADER, FLAT_SHADER)};
    glEnable(GL_DEPTH_TEST), glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(1, 1);
    for (float time; next_frame(&time);) {
        clear(1, 1, 1);
        for (int edges = 0; edges < 2; edges++) {
            glUseProgram(programs[edges]);
            set_camera((Vec3){0, 14, 14}, (Vec3){0, -1.5f, 0});
            set_matrix("model", place((Vec3){0}, 0.4f + time, 0, 10));
            set_vector("tint", edges ? (Vec3){0.1f, 0.1f, 0.3f} : (Vec3){0.6f, 0.75f, 0.9f});
            glPolygonMode(GL_FRONT_AND_BACK, edges ? GL_LINE : GL_FILL);
            draw_mesh(mesh);
        }
    }
}

static const char SERIES_SHADER[] = "layout(location = 0) in vec2 point;\n"
                                    "uniform vec2 offset;\n"
                                    "void main() { gl_Position = vec4(point + offset, 0.0, 1.0); }\n";

/* Noisy signals over a grid. */
void line_plot(void) {
    enum { SERIES = 16, SAMPLES = 10000, GRID_LINES = 20 };
    static struct { float signals[SERIES][SAMPLES][2], grid[GRID_LINES][8]; } plot;
    for (int series = 0; series < SERIES; series++) {
        for (int sample = 0; sample < SAMPLES; sample++) {
            float x = 2.0f * sample / SAMPLES - 1, *point = plot.signals[series][sample];
            point[0] = x, point[1] = 0.4f * noise(12 * x, 3 * series, 0) + random_between(-0.015f, 0.015f);
        }
    }
    for (int line = 0; line < GRID_LINES; line++) {
        float at = (2 * line + 1.01f) / GRID_LINES - 1;
        memcpy(plot.grid[line], (float[]){at, -1, at, 1, -1, at, 1, at}, sizeof *plot.grid);
    }
    new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, sizeof plot, &plot);
    set_attribute(0, 2, GL_FLOAT, 0, 0);
    new_program(SERIES_SHADER, FLAT_SHADER);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for (float time; next_frame(&time);) {
        clear(1, 1, 1);
        glUniform2f(uniform("offset"), 0, 0);
        set_vector("tint", (Vec3){0.8f, 0.8f, 0.8f});
        glDrawArrays(GL_LINES, SERIES * SAMPLES, 4 * GRID_LINES);
        for (int series = 0; series < SERIES; series++) {
            glUniform2f(uniform("offset"), time / 16, 1.8f * series / SERIES - 1.05f);
            set_vector("tint", (Vec3){0.45f + 0.4f * sinf(series), 0.45f + 0.4f * sinf(series + 2), 0.5f});
            glDrawArrays(GL_LINE_STRIP, series * SAMPLES, SAMPLES);
        }
    }
}

static const char POINT_VERTEX_SHADER[] = "layout(location = 0) in vec3 position;\n"
                                          "layout(location = 1) in vec4 point_tint;\n"
                                          "uniform mat4 view;\n"
                                          "out vec4 tint;\n"
                                          "void main() {\n"
                                          "    tint = point_tint;\n"
                                          "    gl_Position = view * vec4(position, 1.0);\n"
                                          "}\n";

static const char POINT_FRAGMENT_SHADER[] = "in vec4 tint;\n"
                                            "out vec4 color;\n"
                                            "void main() { color = tint; }\n";

/* A survey of hills, in the order of the scanner's sweeps. */
void point_cloud(void) {
    enum { SWEEP = 1000, POINTS = 500 * SWEEP };
    static struct Point {
        Vec3 position;
        uint8_t tint[4];
    } points[POINTS];
    for (int index = 0; index < POINTS; index++) {
        Vec3 ground = hills((float)(index % SWEEP) / SWEEP, (float)index / POINTS);
        float height = saturate(0.5f + 4 * ground.y);
        points[index] = (struct Point){add(scale(ground, 10), random_vector(-0.03f, 0.03f)),
                                       {255 * height, 90 + 140 * height, 200 - 180 * height, 255}};
    }
    new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, sizeof points, points);
    set_attribute(0, 3, GL_FLOAT, sizeof *points, 0);
    set_attribute(1, 4, GL_UNSIGNED_BYTE, sizeof *points, offsetof(struct Point, tint));
    new_program(POINT_VERTEX_SHADER, POINT_FRAGMENT_SHADER);
    glEnable(GL_DEPTH_TEST);
    glPointSize(2);
    for (float time; next_frame(&time);) {
        clear(0.05f, 0.05f, 0.08f);
        set_camera((Vec3){5 + time, 13, 16}, (Vec3){0, -2, 0});
        glDrawArrays(GL_POINTS, 0, POINTS);
    }
}
