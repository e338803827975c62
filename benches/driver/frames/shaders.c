/* Frames of a few large triangles, whose cost is in the fragment shader. */
#include "frames.h"

static const char LIGHTS_SHADER[] =
    "in vec2 uv;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec2 p = uv * vec2(16.0, 9.0), cell = floor(p);\n"
    "    vec3 hue = 0.55 + 0.45 * sin(dot(cell, vec2(1.7, 4.3)) + vec3(0.0, 2.0, 4.0));\n"
    "    float lamp = 1.0 - smoothstep(0.1, 0.12, distance(p - cell, 0.5 + 0.3 * sin(3.0 * cell.yx + cell)));\n"
    "    color = vec4(hue * (0.08 + 8.0 * lamp), 1.0);\n"
    "}\n";

static const char BRIGHT_SHADER[] = "uniform sampler2D source;\n"
                                    "in vec2 uv;\n"
                                    "out vec4 color;\n"
                                    "void main() { color = max(texture(source, uv) - 1.0, 0.0); }\n";

/* A Gaussian of nine texels, in five linear lookups. */
static const char BLUR_SHADER[] =
    "uniform sampler2D source;\n"
    "uniform vec2 texel;\n"
    "in vec2 uv;\n"
    "out vec4 color;\n"
    "vec4 pair(float reach) { return texture(source, uv + reach * texel) + texture(source, uv - reach * texel); }\n"
    "void main() { color = 0.227 * texture(source, uv) + 0.3162 * pair(1.3846) + 0.0703 * pair(3.2308); }\n";

static const char COMPOSITE_SHADER[] =
    "uniform sampler2D source, glows[4];\n"
    "uniform float exposure;\n"
    "in vec2 uv;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec4 glow = texture(glows[0], uv) + texture(glows[1], uv) + texture(glows[2], uv) + texture(glows[3], uv);\n"
    "    color = vec4(1.0 - exp(-exposure * (texture(source, uv).rgb + 0.5 * glow.rgb)), 1.0);\n"
    "}\n";

static void filter(RenderTarget source, RenderTarget target) {
    draw_to(target);
    set_texture("source", 0, GL_TEXTURE_2D, source.colors[0]);
    draw_full_screen();
}

/* Bloom: the bright parts of a picture, blurred at four sizes and added to it. */
void blur_chain(void) {
    static const char *const GLOWS[] = {"glows[0]", "glows[1]", "glows[2]", "glows[3]"};
    static const GLenum HALF_FLOATS[] = {GL_RGBA16F, 0};
    RenderTarget levels[COUNT(GLOWS)][2];
    for (size_t level = 0; level < COUNT(levels); level++)
        for (int side = 0; side < 2; side++)
            levels[level][side] = new_render_target(FRAME_WIDTH / 2 >> level, FRAME_HEIGHT / 2 >> level, HALF_FLOATS);
    RenderTarget scene = new_render_target(FRAME_WIDTH, FRAME_HEIGHT, HALF_FLOATS);
    new_full_screen_program(LIGHTS_SHADER);
    draw_full_screen();
    GLuint bright = new_full_screen_program(BRIGHT_SHADER), blur = new_full_screen_program(BLUR_SHADER);
    GLuint composite = new_full_screen_program(COMPOSITE_SHADER);
    for (size_t level = 0; level < COUNT(levels); level++)
        set_texture(GLOWS[level], 1 + level, GL_TEXTURE_2D, levels[level][0].colors[0]);
    for (float time; next_frame(&time);) {
        glUseProgram(bright);
        filter(scene, levels[0][0]);
        glUseProgram(blur);
        for (size_t level = 0; level < COUNT(levels); level++) {
            glUniform2f(uniform("texel"), 1.0f / levels[level]->width, 0);
            filter(levels[level ? level - 1 : 0][0], levels[level][1]);
            glUniform2f(uniform("texel"), 0, 1.0f / levels[level]->height);
            filter(levels[level][1], levels[level][0]);
        }
        glUseProgram(composite);
        glUniform1f(uniform("exposure"), 1 + time);
        filter(scene, screen);
    }
}

static const char MARCH_SHADER[] =
    "uniform float time;\n"
    "in vec2 uv;\n"
    "out vec4 color;\n"
    "float smooth_min(float a, float b) {\n"
    "    float overlap = max(0.4 - abs(a - b), 0.0);\n"
    "    return min(a, b) - overlap * overlap / 1.6;\n"
    "}\n"
    "float scene(vec3 p) {\n"
    "    vec3 q = vec3(mod(p.x, 4.0) - 2.0, p.y, mod(p.z, 4.0) - 2.0);\n"
    "    float ball = length(q - vec3(0.0, 1.2 + time, 0.0)) - 0.6;\n"
    "    float box = length(max(abs(q) - vec3(0.8, 0.5, 0.8), 0.0)) - 0.1;\n"
    "    return min(p.y, smooth_min(ball, box));\n"
    "}\n"
    "float soft_shadow(vec3 p, vec3 light) {\n"
    "    float lit = 1.0, t = 0.1;\n"
    "    for (int i = 0; i < 16 && t < 3.0; i++) {\n"
    "        float d = scene(p + t * light);\n"
    "        lit = min(lit, 8.0 * d / t);\n"
    "        t += max(d, 0.1);\n"
    "    }\n"
    "    return max(lit, 0.0);\n"
    "}\n"
    "void main() {\n"
    "    vec3 eye = vec3(0.7, 4.0, 0.0), light = normalize(vec3(0.6, 0.7, -0.3)), sky = vec3(0.6, 0.75, 0.9);\n"
    "    vec3 ray = normalize(vec3((uv - 0.5) * vec2(1.78, 1.0), 0.0) + vec3(0.2, -0.42, 1.0));\n"
    "    float t = 0.0;\n"
    "    for (int i = 0; i < 64; i++) {\n"
    "        float d = scene(eye + t * ray);\n"
    "        if (d < 0.002 * t || t > 30.0) break;\n"
    "        t += d;\n"
    "    }\n"
    "    color = vec4(sky, 1.0);\n"
    "    if (t < 30.0) {\n"
    "        vec3 p = eye + t * ray;\n"
    "        vec2 e = vec2(0.01, 0.0);\n"
    "        vec3 n = normalize(vec3(scene(p + e.xyy), scene(p + e.yxy), scene(p + e.yyx)) - scene(p));\n"
    "        vec3 albedo = 0.55 + 0.35 * cos(2.0 * p.y + vec3(0.0, 1.0, 2.0));\n"
    "        vec3 lit = albedo * (0.2 + max(dot(n, light), 0.0) * soft_shadow(p, light));\n"
    "        color.rgb = mix(lit, sky, t * t / 900.0);\n"
    "    }\n"
    "}\n";

void ray_marching(void) {
    new_full_screen_program(MARCH_SHADER);
    for (float time; next_frame(&time);) {
        glUniform1f(uniform("time"), time);
        draw_full_screen();
    }
}

/* Front to back from the face of a box, until the ray leaves it or is opaque. */
static const char VOLUME_SHADER[] =
    "uniform sampler3D densities;\n"
    "uniform sampler2D transfer;\n"
    "uniform vec3 eye;\n"
    "in vec3 position;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    vec3 ray = normalize(position - eye), exits = (0.5 * sign(ray) - position) / ray;\n"
    "    float end = min(exits.x, min(exits.y, exits.z));\n"
    "    color = vec4(0.0);\n"
    "    for (float t = 0.0; t < end && color.a < 0.95; t += 1.0 / 64.0) {\n"
    "        float density = textureLod(densities, position + t * ray + 0.5, 0.0).r;\n"
    "        vec4 matter = textureLod(transfer, vec2(density, 0.5), 0.0);\n"
    "        color += (1.0 - color.a) * matter.a * vec4(matter.rgb, 1.0);\n"
    "    }\n"
    "}\n";

static void paint_transfer(float density, float v, float color[4]) {
    (void)v;
    color[0] = 3 * density - 0.6f, color[1] = 1.4f * density, color[2] = 1.2f - 2 * density;
    color[3] = saturate(density - 0.15f) * density;
}

/* A turbulent ball. */
static GLuint new_densities(void) {
    enum { SIDE = 128 };
    static uint8_t voxels[SIDE * SIDE * SIDE];
    for (size_t voxel = 0; voxel < COUNT(voxels); voxel++) {
        Vec3 cell = {voxel % SIDE, voxel / SIDE % SIDE, voxel / SIDE / SIDE};
        Vec3 p = add(scale(cell, 2.0f / SIDE), (Vec3){-1, -1, -1});
        float falloff = saturate(2 - 1.6f * (p.x * p.x + p.y * p.y + p.z * p.z));
        voxels[voxel] = 255 * saturate(falloff * (2.5f * noise(3 * p.x, 3 * p.y, 3 * p.z) - 0.9f));
    }
    GLuint texture = new_texture(GL_TEXTURE_3D);
    clamp_to_edge(GL_TEXTURE_3D);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R8, SIDE, SIDE, SIDE, 0, GL_RED, GL_UNSIGNED_BYTE, voxels);
    return texture;
}

void volume(void) {
    Mesh box = new_box();
    new_program(MESH_SHADER, VOLUME_SHADER);
    set_texture("transfer", 0, GL_TEXTURE_2D, new_painted_texture(GL_RGBA8, 256, paint_transfer));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    clamp_to_edge(GL_TEXTURE_2D);
    set_texture("densities", 1, GL_TEXTURE_3D, new_densities());
    set_matrix("model", place((Vec3){0}, 0, 0, 1));
    glEnable(GL_CULL_FACE), glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    for (float time; next_frame(&time);) {
        clear(0.05f, 0.05f, 0.08f);
        set_camera((Vec3){1 + time, 0.75f, 1.7f}, (Vec3){0});
        draw_mesh(box);
    }
}
