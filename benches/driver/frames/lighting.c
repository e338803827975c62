/* One scene of textured objects on a floor, lit forward with a shadow map, or deferred by many lamps. */
#include "frames.h"

enum { MAP_SIDE = 512, SHADOW_SIDE = 2048, SKY_SIDE = 64 };
static const Vec3 EYE = {0, 5, 10}, LOOKED_AT = {0, 0, 0.5f};

#define MATERIAL                                                                                                       \
    "uniform sampler2D albedo_map, normal_map, surface_map;\n"                                                         \
    "uniform vec3 tint;\n"                                                                                             \
    "uniform float repeats;\n"                                                                                         \
    "in vec3 position, normal;\n"                                                                                      \
    "in vec2 uv;\n"                                                                                                    \
    "vec3 albedo() { return tint * texture(albedo_map, uv * repeats).rgb; }\n"                                         \
    "vec3 occlusion_roughness_metal() { return texture(surface_map, uv * repeats).rgb; }\n"                            \
    "vec3 mapped_normal() {\n"                                                                                         \
    "    vec3 n = normalize(normal), t = dFdy(uv).y * dFdx(position) - dFdx(uv).y * dFdy(position);\n"                 \
    "    t = normalize(t - n * dot(n, t));\n"                                                                          \
    "    return normalize(mat3(t, cross(n, t), n) * (2.0 * texture(normal_map, uv * repeats).xyz - 1.0));\n"           \
    "}\n"

#define TONE_MAP "vec4 tone_map(vec3 light) { return vec4(pow(light / (light + 1.0), vec3(1.0 / 2.2)), 1.0); }\n"

/* Cook-Torrance with the GGX distribution, as glTF viewers have it. */
static const char PHYSICAL_SHADER[] =
    MATERIAL TONE_MAP "uniform sampler2DShadow shadow_map;\n"
                      "uniform samplerCube sky;\n"
                      "uniform mat4 sun_view;\n"
                      "uniform vec3 eye, sun;\n"
                      "out vec4 color;\n"
                      "float sunlit() {\n"
                      "    vec3 p = 0.5 * (sun_view * vec4(position, 1.0)).xyz + 0.5;\n"
                      "    vec2 texel = 1.0 / vec2(textureSize(shadow_map, 0));\n"
                      "    float sum = 0.0;\n"
                      "    for (int y = 0; y < 2; y++)\n"
                      "        for (int x = 0; x < 2; x++)\n"
                      "            sum += texture(shadow_map, vec3(p.xy + (vec2(x, y) - 0.5) * texel, p.z - 0.002));\n"
                      "    return sum / 4.0;\n"
                      "}\n"
                      "void main() {\n"
                      "    vec3 base = albedo(), surface = occlusion_roughness_metal(), n = mapped_normal();\n"
                      "    vec3 v = normalize(eye - position), h = normalize(v + sun);\n"
                      "    float nl = max(dot(n, sun), 0.0), nv = max(dot(n, v), 0.001), nh = max(dot(n, h), 0.0);\n"
                      "    float a = surface.g * surface.g, k = a / 2.0, d = nh * nh * (a * a - 1.0) + 1.0;\n"
                      "    float distribution = a * a / (3.14159 * d * d);\n"
                      "    float visibility = 0.25 / ((nl * (1.0 - k) + k) * (nv * (1.0 - k) + k));\n"
                      "    vec3 f0 = mix(vec3(0.04), base, surface.b), diffuse = base * (1.0 - surface.b);\n"
                      "    vec3 fresnel = f0 + (1.0 - f0) * pow(1.0 - clamp(dot(h, v), 0.0, 1.0), 5.0);\n"
                      "    vec3 direct = (1.0 - fresnel) * diffuse / 3.14159 + fresnel * distribution * visibility;\n"
                      "    vec3 ambient = 0.15 * diffuse + f0 * textureLod(sky, reflect(-v, n), 5.0 * surface.g).rgb;\n"
                      "    color = tone_map(6.0 * direct * nl * sunlit() + ambient * surface.r);\n"
                      "}\n";

static const char DEPTH_SHADER[] = "layout(location = 0) in vec3 position;\n"
                                   "uniform mat4 model, view;\n"
                                   "void main() { gl_Position = view * model * vec4(position, 1.0); }\n";

static const char G_BUFFER_SHADER[] = MATERIAL "layout(location = 0) out vec4 g_position;\n"
                                               "layout(location = 1) out vec4 g_normal;\n"
                                               "layout(location = 2) out vec4 g_albedo;\n"
                                               "void main() {\n"
                                               "    vec3 surface = occlusion_roughness_metal();\n"
                                               "    g_position = vec4(position, 1.0);\n"
                                               "    g_normal = vec4(mapped_normal(), surface.g);\n"
                                               "    g_albedo = vec4(albedo(), surface.r);\n"
                                               "}\n";

static const char LAMPS_SHADER[] = TONE_MAP
    "uniform sampler2D positions, normals, albedos;\n"
    "uniform vec3 eye, lamp_positions[16], lamp_colors[16];\n"
    "uniform int lamps;\n"
    "out vec4 color;\n"
    "void main() {\n"
    "    ivec2 pixel = ivec2(gl_FragCoord.xy);\n"
    "    vec3 p = texelFetch(positions, pixel, 0).xyz, v = normalize(eye - p);\n"
    "    vec4 n = texelFetch(normals, pixel, 0), albedo = texelFetch(albedos, pixel, 0);\n"
    "    vec3 light = 0.03 * albedo.rgb * albedo.a;\n"
    "    for (int lamp = 0; lamp < lamps; lamp++) {\n"
    "        vec3 offset = lamp_positions[lamp] - p, l = normalize(offset);\n"
    "        float shine = (1.0 - n.w) * pow(max(dot(n.xyz, normalize(l + v)), 0.0), 32.0);\n"
    "        light += lamp_colors[lamp] * (albedo.rgb * max(dot(n.xyz, l), 0.0) + shine) / dot(offset, offset);\n"
    "    }\n"
    "    color = tone_map(light);\n"
    "}\n";

/* Four tiles by four, with grooves between them. */
static float relief(float u, float v) { return saturate(6 * fabsf(sinf(2 * u * TURN) * sinf(2 * v * TURN))); }

static void paint_albedo(float u, float v, float color[4]) {
    float shade = (0.5f + 0.5f * relief(u, v)) * (0.5f + 0.6f * noise(24 * u, 24 * v, 0));
    color[0] = shade, color[1] = 0.95f * shade, color[2] = 0.85f * shade;
}

static void paint_normal(float u, float v, float color[4]) {
    const float step = 1.0f / MAP_SIDE, height = relief(u, v);
    Vec3 normal = normalize((Vec3){height - relief(u + step, v), height - relief(u, v + step), 0.3f});
    color[0] = 0.5f + normal.x / 2, color[1] = 0.5f + normal.y / 2, color[2] = 0.5f + normal.z / 2;
}

static void paint_surface(float u, float v, float color[4]) {
    float wear = noise(8 * u, 8 * v, 5);
    color[0] = 0.5f + 0.5f * relief(u, v), color[1] = 0.3f + 0.6f * wear, color[2] = 4 - 8 * wear;
}

/* Units 0 to 2 of the program in use. */
static void set_material(void) {
    glActiveTexture(GL_TEXTURE0);
    GLuint normals = new_painted_texture(GL_RGB8, MAP_SIDE, paint_normal);
    GLuint surfaces = new_painted_texture(GL_RGB8, MAP_SIDE, paint_surface);
    set_texture("albedo_map", 0, GL_TEXTURE_2D, new_painted_texture(GL_SRGB8_ALPHA8, MAP_SIDE, paint_albedo));
    set_texture("normal_map", 1, GL_TEXTURE_2D, normals);
    set_texture("surface_map", 2, GL_TEXTURE_2D, surfaces);
}

static void draw_scene(float time) {
    enum { COLUMNS = 5, OBJECTS = 15 };
    static Mesh ground, shapes[2];
    if (!ground.index_count)
        ground = new_mesh(plane, 1, 1), shapes[0] = new_mesh(sphere, 48, 32), shapes[1] = new_mesh(torus, 64, 24);
    glUniform1f(uniform("repeats"), 2);
    for (int object = 0; object < OBJECTS; object++) {
        Vec3 position = {2.6f * (object % COLUMNS - 2), 1, 2.8f * (1 - object / COLUMNS)};
        set_matrix("model", place(position, object + time, 0.8f, 1));
        set_vector("tint", (Vec3){0.6f + 0.4f * sinf(object), 0.6f + 0.4f * sinf(object + 2), 0.5f});
        draw_mesh(shapes[object % 2]);
    }
    glUniform1f(uniform("repeats"), 8);
    set_matrix("model", place((Vec3){0}, 0, 0, 12));
    set_vector("tint", (Vec3){0.7f, 0.7f, 0.7f});
    draw_mesh(ground);
}

static GLuint new_sky(void) {
    static Vec3 texels[SKY_SIDE * SKY_SIDE];
    GLuint sky = new_texture(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < 6; face++) {
        for (size_t texel = 0; texel < COUNT(texels); texel++) {
            float clouds = noise(0.1f * (texel % SKY_SIDE), 0.1f * (texel / SKY_SIDE), face);
            texels[texel] = scale((Vec3){clouds, 0.2f + clouds, 1.2f}, face == 3 ? 0.2f : 1);
        }
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA16F, SKY_SIDE, SKY_SIDE, 0, GL_RGB, GL_FLOAT,
                     texels);
    }
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    return sky;
}

/* Attaches it to the bound framebuffer. */
static GLuint new_shadow_map(void) {
    GLuint depth = new_texture(GL_TEXTURE_2D);
    clamp_to_edge(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, SHADOW_SIDE, SHADOW_SIDE, 0, GL_DEPTH_COMPONENT, GL_FLOAT,
                 NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depth, 0);
    glDrawBuffer(GL_NONE), glReadBuffer(GL_NONE);
    return depth;
}

static void shade_forward(RenderTarget target) {
    const Vec3 sun = {-12, 14, 6};
    RenderTarget shadows = new_render_target(SHADOW_SIDE, SHADOW_SIDE, (GLenum[]){0});
    GLuint shadow_map = new_shadow_map(), sky = new_sky();
    GLuint depth_only = new_program(DEPTH_SHADER, "void main() {}\n");
    set_matrix("view", parallel_view(sun, 17));
    GLuint physical = new_program(MESH_SHADER, PHYSICAL_SHADER);
    set_material();
    set_texture("shadow_map", 3, GL_TEXTURE_2D, shadow_map);
    set_texture("sky", 4, GL_TEXTURE_CUBE_MAP, sky);
    set_matrix("sun_view", parallel_view(sun, 17));
    set_vector("sun", normalize(sun));
    set_camera(EYE, LOOKED_AT);
    glEnable(GL_DEPTH_TEST), glEnable(GL_CULL_FACE);
    for (float time; next_frame(&time);) {
        draw_to(shadows);
        glClear(GL_DEPTH_BUFFER_BIT);
        glUseProgram(depth_only);
        draw_scene(time);
        draw_to(target);
        clear(0.5f, 0.65f, 0.8f);
        glUseProgram(physical);
        draw_scene(time);
        if (target.framebuffer == screen.framebuffer) continue;
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, screen.framebuffer);
        glBlitFramebuffer(0, 0, FRAME_WIDTH, FRAME_HEIGHT, 0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_COLOR_BUFFER_BIT,
                          GL_NEAREST);
    }
}

void physical_shading(void) { shade_forward(screen); }

void multisampled_shading(void) {
    RenderTarget target = new_render_target(FRAME_WIDTH, FRAME_HEIGHT, (GLenum[]){0});
    attach_renderbuffer(target, GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
    attach_renderbuffer(target, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 4);
    shade_forward(target);
}

void deferred_shading(void) {
    enum { LAMPS = 16 };
    Vec3 positions[LAMPS], colors[LAMPS];
    for (int lamp = 0; lamp < LAMPS; lamp++) {
        positions[lamp] = (Vec3){4 * (lamp % 4 - 1.5f), 2.8f, 4 * (lamp / 4 - 1.7f)};
        colors[lamp] = random_vector(0, 5);
    }
    RenderTarget g_buffer =
        new_render_target(FRAME_WIDTH, FRAME_HEIGHT, (GLenum[]){GL_RGBA32F, GL_RGBA16F, GL_RGBA16F, 0});
    attach_renderbuffer(g_buffer, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 0);
    GLuint geometry = new_program(MESH_SHADER, G_BUFFER_SHADER);
    set_material();
    set_camera(EYE, LOOKED_AT);
    GLuint lighting = new_full_screen_program(LAMPS_SHADER);
    set_texture("positions", 3, GL_TEXTURE_2D, g_buffer.colors[0]);
    set_texture("normals", 4, GL_TEXTURE_2D, g_buffer.colors[1]);
    set_texture("albedos", 5, GL_TEXTURE_2D, g_buffer.colors[2]);
    set_vector("eye", EYE);
    glUniform1i(uniform("lamps"), LAMPS);
    glUniform3fv(uniform("lamp_positions"), LAMPS, &positions->x);
    glUniform3fv(uniform("lamp_colors"), LAMPS, &colors->x);
    glEnable(GL_CULL_FACE);
    for (float time; next_frame(&time);) {
        draw_to(g_buffer);
        clear(0, 0, 0);
        glEnable(GL_DEPTH_TEST);
        glUseProgram(geometry);
        draw_scene(time);
        draw_to(screen);
        glDisable(GL_DEPTH_TEST);
        glUseProgram(lighting);
        draw_full_screen();
    }
}
