/* Frames whose cost is in their vertices and small triangles. */
#include "frames.h"

void large_mesh(void) {
    Mesh mesh = new_mesh(knot, 2500, 200);
    new_lit_program(NULL);
    set_camera((Vec3){0, 6.5f, 5.5f}, (Vec3){0, -0.5f, 0});
    set_vector("tint", (Vec3){0.9f, 0.7f, 0.4f});
    glEnable(GL_DEPTH_TEST), glEnable(GL_CULL_FACE);
    for (float time; next_frame(&time);) {
        clear(0.1f, 0.12f, 0.16f);
        set_matrix("model", place((Vec3){0}, time, 0, 1));
        draw_mesh(mesh);
    }
}

static const char INSTANCE_SHADER[] = "layout(location = 0) in vec3 vertex_position;\n"
                                      "layout(location = 1) in vec3 vertex_normal;\n"
                                      "layout(location = 3) in mat4 model;\n"
                                      "layout(location = 7) in vec3 instance_tint;\n"
                                      "uniform mat4 view;\n"
                                      "out vec3 position, normal, tint;\n"
                                      "void main() {\n"
                                      "    position = (model * vec4(vertex_position, 1.0)).xyz;\n"
                                      "    normal = mat3(model) * vertex_normal;\n"
                                      "    tint = instance_tint;\n"
                                      "    gl_Position = view * vec4(position, 1.0);\n"
                                      "}\n";

static Vec3 rock(float u, float v) {
    Vec3 point = sphere(u, v);
    return scale(point, 0.3f + 1.4f * noise(point.x, point.y, point.z));
}

/* A belt of asteroids. */
void instancing(void) {
    enum { ROCKS = 10000 };
    static struct {
        Mat4 model;
        Vec3 tint;
    } rocks[ROCKS];
    for (int index = 0; index < ROCKS; index++) {
        float angle = random_between(0, TURN), radius = random_between(16, 32), size = random_between(0.08f, 0.4f);
        Vec3 position = {radius * sinf(angle), random_between(-2, 2), radius * cosf(angle)};
        rocks[index].model = place(position, index, 0.37f * index, size);
        rocks[index].tint = add((Vec3){0.5f, 0.4f, 0.3f}, random_vector(0, 0.3f));
    }
    Mesh mesh = new_mesh(rock, 6, 4);
    new_buffer(GL_ARRAY_BUFFER, sizeof rocks, rocks);
    for (int column = 0; column < 5; column++) {
        set_attribute(3 + column, column < 4 ? 4 : 3, GL_FLOAT, sizeof *rocks, column * sizeof(float[4]));
        glVertexAttribDivisor(3 + column, 1);
    }
    new_lit_program(INSTANCE_SHADER);
    glEnable(GL_DEPTH_TEST), glEnable(GL_CULL_FACE);
    for (float time; next_frame(&time);) {
        clear(0.02f, 0.02f, 0.05f);
        set_camera((Vec3){time, 24, 50}, (Vec3){0, -4, 4});
        glDrawElementsInstanced(GL_TRIANGLES, mesh.index_count, GL_UNSIGNED_INT, NULL, ROCKS);
    }
}

enum { BONES = 32 };
static const float BONE_LENGTH = 0.125f;

static const char SKIN_SHADER[] = "layout(location = 0) in vec3 vertex_position;\n"
                                  "layout(location = 1) in vec3 vertex_normal;\n"
                                  "layout(location = 2) in vec2 vertex_uv;\n"
                                  "layout(location = 3) in vec4 weights;\n"
                                  "layout(location = 4) in uvec4 joints;\n"
                                  "uniform mat4 view, bones[32];\n"
                                  "uniform vec3 base, tip;\n"
                                  "out vec3 position, normal, tint;\n"
                                  "void main() {\n"
                                  "    mat4 skin = weights.x * bones[joints.x] + weights.y * bones[joints.y] +\n"
                                  "                weights.z * bones[joints.z] + weights.w * bones[joints.w];\n"
                                  "    position = (skin * vec4(vertex_position, 1.0)).xyz;\n"
                                  "    normal = mat3(skin) * vertex_normal;\n"
                                  "    tint = mix(base, tip, vertex_uv.y);\n"
                                  "    gl_Position = view * vec4(position, 1.0);\n"
                                  "}\n";

static Vec3 tentacle(float u, float v) {
    float radius = 0.45f * (1.02f - v) * (1 + 0.1f * sinf(16 * v * TURN));
    return (Vec3){radius * sinf(u * TURN), v * BONES * BONE_LENGTH, radius * cosf(u * TURN)};
}

/* Each vertex follows the four bones nearest to it. */
static Mesh new_skinned_tentacle(void) {
    enum { COLUMNS = 32, RINGS = 96 };
    Mesh mesh = new_mesh(tentacle, COLUMNS, RINGS);
    struct Influence {
        float weights[4];
        uint8_t joints[4];
    } *influences = allocate(mesh.vertex_count * sizeof *influences);
    for (int vertex = 0; vertex < mesh.vertex_count; vertex++) {
        float along = (float)(vertex / (COLUMNS + 1)) / RINGS * (BONES - 4), part = along - floorf(along);
        uint8_t first = (uint8_t)along;
        influences[vertex] = (struct Influence){{(1 - part) / 4, (2 - part) / 4, (1 + part) / 4, part / 4},
                                                {first, first + 1, first + 2, first + 3}};
    }
    new_buffer(GL_ARRAY_BUFFER, mesh.vertex_count * sizeof *influences, influences);
    set_attribute(3, 4, GL_FLOAT, sizeof *influences, 0);
    glVertexAttribIPointer(4, 4, GL_UNSIGNED_BYTE, sizeof *influences, (void *)offsetof(struct Influence, joints));
    glEnableVertexAttribArray(4);
    return mesh;
}

static void pose(Mat4 joint, float phase, Mat4 bones[BONES]) {
    for (int bone = 0; bone < BONES; bone++) {
        bones[bone] = multiply(joint, place((Vec3){0, -bone * BONE_LENGTH, 0}, 0, 0, 1));
        joint = multiply(joint, place((Vec3){0, BONE_LENGTH, 0}, 0, 0.12f * sinf(phase + 0.25f * bone), 1));
    }
}

void skinning(void) {
    enum { COLUMNS = 10, FIGURES = 50 };
    Mesh mesh = new_skinned_tentacle();
    new_lit_program(SKIN_SHADER);
    set_camera((Vec3){0, 8, 13}, (Vec3){0, 1, 0});
    set_vector("base", (Vec3){0.3f, 0.2f, 0.7f});
    glEnable(GL_DEPTH_TEST), glEnable(GL_CULL_FACE);
    for (float time; next_frame(&time);) {
        clear(0.03f, 0.12f, 0.18f);
        for (int figure = 0; figure < FIGURES; figure++) {
            Mat4 bones[BONES];
            Vec3 position = {1.7f * (figure % COLUMNS - 4.5f), 0, 2.0f * (figure / COLUMNS - 2)};
            pose(place(position, figure, 0, 1), time + 2.4f * figure, bones);
            glUniformMatrix4fv(uniform("bones"), BONES, GL_FALSE, *bones->columns);
            set_vector("tip", (Vec3){1, (float)figure / FIGURES, 0.3f});
            draw_mesh(mesh);
        }
    }
}
