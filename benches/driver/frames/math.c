/* Vectors, matrices and noise. */
#include "frames.h"

Vec3 add(Vec3 a, Vec3 b) { return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }

Vec3 subtract(Vec3 a, Vec3 b) { return add(a, scale(b, -1)); }

Vec3 scale(Vec3 a, float factor) { return (Vec3){a.x * factor, a.y * factor, a.z * factor}; }

Vec3 cross(Vec3 a, Vec3 b) { return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }

static float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

Vec3 normalize(Vec3 a) { return scale(a, 1 / sqrtf(dot(a, a) + 1e-30f)); }

Mat4 multiply(Mat4 a, Mat4 b) {
    Mat4 product = {0};
    for (int column = 0; column < 4; column++)
        for (int term = 0; term < 4; term++)
            for (int row = 0; row < 4; row++)
                product.columns[column][row] += a.columns[term][row] * b.columns[column][term];
    return product;
}

Mat4 place(Vec3 position, float turn, float tilt, float size) {
    float cosine = size * cosf(turn), sine = size * sinf(turn), upright = cosf(tilt), lean = sinf(tilt);
    return (Mat4){{{cosine * upright, size * lean, -sine * upright, 0},
                   {-cosine * lean, size * upright, sine * lean, 0},
                   {sine, 0, cosine, 0},
                   {position.x, position.y, position.z, 1}}};
}

static Mat4 look_at(Vec3 eye, Vec3 target) {
    Vec3 back = normalize(subtract(eye, target)), right = normalize(cross((Vec3){0, 1, 0}, back));
    Vec3 up = cross(back, right);
    return (Mat4){{{right.x, up.x, back.x, 0},
                   {right.y, up.y, back.y, 0},
                   {right.z, up.z, back.z, 0},
                   {-dot(right, eye), -dot(up, eye), -dot(back, eye), 1}}};
}

Mat4 perspective_view(Vec3 eye, Vec3 target, float aspect) {
    const float focus = 1 / tanf(TURN / 16), near = 0.5f, far = 200;
    Mat4 projection = {{{focus / aspect, 0, 0, 0},
                        {0, focus, 0, 0},
                        {0, 0, (far + near) / (near - far), -1},
                        {0, 0, 2 * far * near / (near - far), 0}}};
    return multiply(projection, look_at(eye, target));
}

Mat4 parallel_view(Vec3 eye, float radius) {
    float distance = sqrtf(dot(eye, eye));
    Mat4 projection = {{{1 / radius, 0, 0, 0}, {0, 1 / radius, 0, 0}, {0, 0, -1 / distance, 0}, {0, 0, -1, 1}}};
    return multiply(projection, look_at(eye, (Vec3){0}));
}

float saturate(float value) { return value < 0 ? 0 : value > 1 ? 1 : value; }

/* From 0 to 1. */
static float hash(uint32_t key) {
    for (int round = 0; round < 2; round++) key = (key ^ key >> 15) * 2654435761u;
    return (float)(key >> 8) / (1 << 24);
}

float random_between(float low, float high) {
    static uint32_t calls;
    return low + (high - low) * hash(++calls * 747796405u);
}

Vec3 random_vector(float low, float high) {
    float x = random_between(low, high), y = random_between(low, high);
    return (Vec3){x, y, random_between(low, high)};
}

static float mix(float from, float to, float part) { return from + (to - from) * part * part * (3 - 2 * part); }

static float value_noise(float x, float y, float z) {
    enum { ROW = 1013, LAYER = 1000003 };
    float left = floorf(x), bottom = floorf(y), front = floorf(z), edges[4];
    uint32_t cell = (uint32_t)((int)left + (int)bottom * ROW + (int)front * LAYER);
    for (uint32_t edge = 0; edge < 4; edge++) {
        uint32_t corner = cell + edge % 2 * ROW + edge / 2 * LAYER;
        edges[edge] = mix(hash(corner), hash(corner + 1), x - left);
    }
    return mix(mix(edges[0], edges[1], y - bottom), mix(edges[2], edges[3], y - bottom), z - front);
}

float noise(float x, float y, float z) {
    float sum = 0;
    for (float frequency = 1; frequency <= 8; frequency *= 2)
        sum += value_noise(x * frequency, y * frequency, z * frequency) / frequency;
    return sum / 1.875f;
}
