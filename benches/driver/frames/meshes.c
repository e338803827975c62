/* Indexed triangle meshes, counter-clockwise from outside. */
#include "frames.h"

Vec3 sphere(float u, float v) {
    float radius = sinf(v * TURN / 2);
    return (Vec3){radius * sinf(u * TURN), -cosf(v * TURN / 2), radius * cosf(u * TURN)};
}

Vec3 torus(float u, float v) {
    float radius = 0.7f + 0.3f * cosf(v * TURN);
    return (Vec3){radius * sinf(u * TURN), 0.3f * sinf(v * TURN), radius * cosf(u * TURN)};
}

static Vec3 trefoil(float u) {
    float radius = 2 + cosf(3 * u * TURN);
    return (Vec3){radius * sinf(2 * u * TURN), sinf(3 * u * TURN), radius * cosf(2 * u * TURN)};
}

/* A ribbed tube round a trefoil. */
Vec3 knot(float u, float v) {
    Vec3 center = trefoil(u), along = normalize(subtract(trefoil(u + 0.01f), center));
    Vec3 out = normalize(cross(along, (Vec3){0, 1, 0})), up = cross(out, along);
    float radius = 0.6f + 0.03f * sinf(90 * u * TURN) * sinf(9 * v * TURN);
    return add(center, add(scale(out, radius * cosf(v * TURN)), scale(up, radius * sinf(v * TURN))));
}

Vec3 plane(float u, float v) { return (Vec3){2 * u - 1, 0, 1 - 2 * v}; }

Vec3 hills(float u, float v) { return add(plane(u, v), (Vec3){0, 0.4f * noise(5 * u, 5 * v, 0) - 0.2f, 0}); }

GLuint upload_vertices(const Vertex *vertices, int count) {
    GLuint vertex_array = new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, count * sizeof *vertices, vertices);
    set_attribute(0, 3, GL_FLOAT, sizeof(Vertex), offsetof(Vertex, position));
    set_attribute(1, 3, GL_FLOAT, sizeof(Vertex), offsetof(Vertex, normal));
    set_attribute(2, 2, GL_FLOAT, sizeof(Vertex), offsetof(Vertex, u));
    return vertex_array;
}

static Mesh upload_mesh(const Vertex *vertices, int vertex_count, const GLuint *indices, int index_count) {
    Mesh mesh = {upload_vertices(vertices, vertex_count), vertex_count, index_count};
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, index_count * sizeof *indices, indices);
    return mesh;
}

/* `above` is how far the quad's upper corners come after its lower ones. */
static GLuint *add_quad(GLuint *indices, GLuint first, GLuint above) {
    const GLuint corners[] = {0, 1, above, above, 1, above + 1};
    for (size_t corner = 0; corner < COUNT(corners); corner++) *indices++ = first + corners[corner];
    return indices;
}

Mesh new_mesh(Surface *surface, int columns, int rows) {
    const float step = 1e-3f;
    int vertex_count = (columns + 1) * (rows + 1), index_count = 6 * columns * rows;
    Vertex *vertices = allocate(vertex_count * sizeof *vertices);
    GLuint *indices = allocate(index_count * sizeof *indices), *next = indices;
    for (int index = 0; index < vertex_count; index++) {
        int column = index % (columns + 1), row = index / (columns + 1);
        float u = (float)column / columns, v = (float)row / rows;
        /* Towards the middle, since a pole has no tangent along u. */
        float inward = v < 0.5f ? step : -step;
        Vec3 position = surface(u, v), inner = surface(u, v + inward);
        Vec3 normal = cross(subtract(surface(u + step, v + inward), inner), subtract(inner, position));
        vertices[index] = (Vertex){position, normalize(scale(normal, 1 / inward)), u, v};
        if (column < columns && row < rows) next = add_quad(next, index, columns + 1);
    }
    return upload_mesh(vertices, vertex_count, indices, index_count);
}

Mesh new_box(void) {
    static const Vec3 AXES[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    Vertex vertices[24];
    GLuint indices[36];
    for (int face = 0; face < 6; face++) {
        Vec3 normal = scale(AXES[face % 3], face < 3 ? 1 : -1), right = AXES[(face + 1) % 3], up = cross(normal, right);
        for (int corner = 0; corner < 4; corner++) {
            float u = corner % 2, v = corner / 2;
            Vec3 position = add(normal, add(scale(right, 2 * u - 1), scale(up, 2 * v - 1)));
            vertices[4 * face + corner] = (Vertex){scale(position, 0.5f), normal, u, v};
        }
        add_quad(indices + 6 * face, 4 * face, 2);
    }
    return upload_mesh(vertices, COUNT(vertices), indices, COUNT(indices));
}

void draw_mesh(Mesh mesh) {
    glBindVertexArray(mesh.vertex_array);
    glDrawElements(GL_TRIANGLES, mesh.index_count, GL_UNSIGNED_INT, NULL);
}
