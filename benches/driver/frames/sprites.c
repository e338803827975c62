/* Frames of textured quads that overlap many times. */
#include "frames.h"

static const char PARTICLE_VERTEX_SHADER[] =
    "layout(location = 0) in vec4 center_and_size;\n"
    "layout(location = 1) in vec4 particle_tint;\n"
    "uniform mat4 view;\n"
    "out vec2 uv;\n"
    "out vec4 tint;\n"
    "void main() {\n"
    "    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
    "    tint = particle_tint;\n"
    "    gl_Position = view * vec4(center_and_size.xyz, 1.0);\n"
    "    gl_Position.xy += (uv - 0.5) * vec2(0.5625, 1.0) * center_and_size.w;\n"
    "}\n";

static const char PARTICLE_FRAGMENT_SHADER[] = "uniform sampler2D sprite;\n"
                                               "in vec2 uv;\n"
                                               "in vec4 tint;\n"
                                               "out vec4 color;\n"
                                               "void main() { color = tint * texture(sprite, uv); }\n";

static void paint_puff(float u, float v, float color[4]) {
    color[3] = saturate(1 - 2 * hypotf(u - 0.5f, v - 0.5f)) * (0.4f + 1.2f * noise(6 * u, 6 * v, 0));
}

/* A fountain of sparks that cool to smoke. The processor moves them. */
void particles(void) {
    enum { PARTICLES = 20000 };
    static Vec3 velocities[PARTICLES];
    static struct Particle {
        Vec3 center;
        float size;
        uint8_t tint[4];
    } particles[PARTICLES];
    for (int index = 0; index < PARTICLES; index++) {
        velocities[index] = random_vector(-7, 7);
        velocities[index].y = random_between(9, 17);
    }
    new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, 0, NULL);
    set_attribute(0, 4, GL_FLOAT, sizeof *particles, 0);
    set_attribute(1, 4, GL_UNSIGNED_BYTE, sizeof *particles, offsetof(struct Particle, tint));
    glVertexAttribDivisor(0, 1), glVertexAttribDivisor(1, 1);
    new_program(PARTICLE_VERTEX_SHADER, PARTICLE_FRAGMENT_SHADER);
    set_texture("sprite", 0, GL_TEXTURE_2D, new_painted_texture(GL_RGBA8, 64, paint_puff));
    set_camera((Vec3){0, 5, 16}, (Vec3){0, 5, 0});
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for (float time; next_frame(&time);) {
        for (int index = 0; index < PARTICLES; index++) {
            float age = 1 - (float)index / PARTICLES, flight = 1.4f * age + time / 8;
            Vec3 center = add(scale(velocities[index], flight), (Vec3){0, -6 * flight * flight, 0});
            particles[index] = (struct Particle){
                center, 0.3f + 0.5f * age, {255 - 110 * age, 220 - 130 * age, 40 + 70 * age, 250 - 100 * age}};
        }
        clear(0.02f, 0.02f, 0.06f);
        glBufferData(GL_ARRAY_BUFFER, sizeof particles, particles, GL_STREAM_DRAW);
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, PARTICLES);
    }
}

static const char LEAF_SHADER[] =
    "uniform sampler2D leaves;\n"
    "uniform vec3 tint;\n"
    "in vec3 position, normal;\n"
    "in vec2 uv;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec4 leaf = texture(leaves, uv);\n"
    "    if (leaf.a < 0.5) discard;\n"
    "    float light = 0.35 + 0.65 * abs(dot(normalize(normal), vec3(0.4, 0.8, 0.45)));\n"
    "    color = vec4(mix(tint * leaf.rgb * light, vec3(0.6, 0.75, 0.9), -position.z / 120.0), 1.0);\n"
    "}\n";

/* A frond, which covers about a third of its quad. */
static void paint_frond(float u, float v, float color[4]) {
    float across = fabsf(2 * u - 1), width = sinf(v * TURN / 2), leaflet = sinf(7 * TURN * (v - 0.2f * across));
    color[0] = 0.3f + 0.4f * across, color[1] = 0.6f + 0.4f * noise(12 * u, 12 * v, 0), color[2] = 0.2f;
    color[3] = across < 0.04f || (across < width && leaflet > 2 * across / width - 1.2f);
}

/* Returns how many vertices the bound vertex array has. */
static int new_bush(void) {
    enum { FRONDS = 40 };
    static const int CORNERS[] = {0, 1, 2, 2, 1, 3};
    Vertex vertices[FRONDS * COUNT(CORNERS)], *next = vertices;
    for (int frond = 0; frond < FRONDS; frond++) {
        Vec3 root = add(random_vector(-0.6f, 0.6f), (Vec3){0, 0.6f, 0});
        Vec3 along = normalize(add(root, random_vector(-0.5f, 0.5f)));
        Vec3 across = normalize(cross(along, random_vector(-1, 1)));
        for (size_t corner = 0; corner < COUNT(CORNERS); corner++) {
            float u = CORNERS[corner] % 2, v = CORNERS[corner] / 2;
            *next++ =
                (Vertex){add(root, add(scale(along, v), scale(across, 0.6f * (u - 0.5f)))), cross(across, along), u, v};
        }
    }
    upload_vertices(vertices, COUNT(vertices));
    return COUNT(vertices);
}

void foliage(void) {
    enum { BUSHES = 300 };
    Vec3 positions[BUSHES], tints[BUSHES];
    /* Nearest first, as an engine sorts them. */
    for (int bush = 0; bush < BUSHES; bush++) {
        float distance = 50 * sqrtf((bush + 1.0f) / BUSHES);
        positions[bush] = (Vec3){random_between(-0.75f, 0.75f) * (distance + 6), 0, -distance};
        tints[bush] = random_vector(0.6f, 1);
    }
    int vertex_count = new_bush();
    new_program(MESH_SHADER, LEAF_SHADER);
    set_texture("leaves", 0, GL_TEXTURE_2D, new_painted_texture(GL_RGBA8, 256, paint_frond));
    set_camera((Vec3){0, 6, 6}, (Vec3){0, 0, -11});
    glEnable(GL_DEPTH_TEST);
    for (float time; next_frame(&time);) {
        clear(0.25f, 0.24f, 0.2f);
        for (int bush = 0; bush < BUSHES; bush++) {
            set_matrix("model", place(positions[bush], bush, 0.1f * sinf(time + bush), 1.3f));
            set_vector("tint", tints[bush]);
            glDrawArrays(GL_TRIANGLES, 0, vertex_count);
        }
    }
}
