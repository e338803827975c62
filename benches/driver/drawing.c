/* The rows that draw. Each runs in a process of its own, which is why nothing is freed. */
#include "bench.h"

enum { SMALL_DRAWS = 10000 };

static const char VERTEX_SHADER[] = "layout(location = 0) in vec2 corner;\n"
                                    "uniform vec4 box;\n"
                                    "uniform mat2 mapping;\n"
                                    "out vec2 place;\n"
                                    "void main() {\n"
                                    "    place = mapping * corner;\n"
                                    "    gl_Position = vec4(box.xy + corner * box.zw, 0.0, 1.0);\n"
                                    "}\n";
#define FRAGMENT_HEAD                                                                                                  \
    "uniform sampler2D picture;\n"                                                                                     \
    "uniform vec4 tint;\n"                                                                                             \
    "in vec2 place;\n"                                                                                                 \
    "out vec4 color;\n"
static const char TEXTURED[] = FRAGMENT_HEAD "void main() { color = texture(picture, place); }\n";
static const char TINTED[] = FRAGMENT_HEAD "void main() { color = texture(picture, place) * tint; }\n";

typedef struct {
    GLuint name;
    GLint box, tint;
} Program;

/* `mapping` takes the quad's corners to texture coordinates. The quad starts out covering the screen. */
static Program use_program(const char *fragment_source, const float mapping[4]) {
    GLuint name = new_program(VERTEX_SHADER, fragment_source);
    Program program = {name, glGetUniformLocation(name, "box"), glGetUniformLocation(name, "tint")};
    glUniformMatrix2fv(glGetUniformLocation(name, "mapping"), 1, GL_FALSE, mapping);
    glUniform4f(program.box, -1, -1, 2, 2);
    return program;
}

static void prepare_screen(int width, int height) {
    static const float CORNERS[] = {0, 0, 1, 0, 0, 1, 1, 1};
    GLuint color, framebuffer, vertex_array, buffer;
    glGenRenderbuffers(1, &color);
    glBindRenderbuffer(GL_RENDERBUFFER, color);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    glViewport(0, 0, width, height);
    glGenVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof CORNERS, CORNERS, GL_STATIC_DRAW);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
}

static double read_screen(int width, int height) {
    size_t size = (size_t)width * height * 4;
    void *pixels = allocate(size);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    return mean_byte(pixels, size);
}

static GLuint noise_texture(int side) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    void *texels = random_bytes((size_t)side * side * 4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    return texture;
}

static void draw_quad(void *unused) {
    (void)unused;
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static const float WHOLE_TEXTURE[4] = {1, 0, 0, 1};

Sample first_frame(const Row *row) {
    (void)row;
    prepare_screen(640, 480);
    noise_texture(256);
    use_program(TEXTURED, WHOLE_TEXTURE);
    draw_quad(NULL);
    double digest = read_screen(640, 480);
    return (Sample){.digest = digest};
}

/* Every level is made of the first texels or blocks of the largest, which is as much work to sample as true mipmaps. */
static void upload_levels(GLenum format) {
    void *data =
        format == GL_RGBA8 ? load_photo() : make_blocks(format, compressed_bytes(format, PHOTO_SIZE, PHOTO_SIZE));
    for (int level = 0, side = PHOTO_SIZE; side > 0; level++, side /= 2) {
        GLsizei size = (GLsizei)compressed_bytes(format, side, side);
        if (format == GL_RGBA8)
            glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, data);
        else
            glCompressedTexImage2D(GL_TEXTURE_2D, level, format, side, side, 0, size, data);
    }
}

Sample full_screen_quad(const Row *row) {
    enum { WIDTH = 1920, HEIGHT = 1080 };
    /* The texture is turned by 10 degrees, so that rows of pixels do not follow rows of texels. */
    const float cosine = 0.9848f, sine = 0.1736f, texels_per_pixel = row->filter == GL_LINEAR ? 1.0f : 1.5f;
    float across = texels_per_pixel * WIDTH / PHOTO_SIZE, up = texels_per_pixel * HEIGHT / PHOTO_SIZE;
    prepare_screen(WIDTH, HEIGHT);
    new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, (GLint)row->filter);
    upload_levels(row->internal_format);
    use_program(TEXTURED, (float[]){across * cosine, across * sine, -up * sine, up * cosine});
    double seconds = best_time(draw_quad, NULL);
    return (Sample){seconds, .digest = read_screen(WIDTH, HEIGHT)};
}

enum { SPRITE_SCREEN = 1024, SPRITE_SIDE = 16 };

typedef struct {
    Program programs[2];
    GLuint textures[4];
    const uint8_t (*places)[2];
} Sprites;

static void draw_sprites(void *argument) {
    const Sprites *sprites = argument;
    const float size = 2.0f * SPRITE_SIDE / SPRITE_SCREEN;
    glClear(GL_COLOR_BUFFER_BIT);
    for (int draw = 0; draw < SMALL_DRAWS; draw++) {
        const Program *program = &sprites->programs[draw / 16 % 2];
        const uint8_t *place = sprites->places[draw];
        if (draw % 16 == 0) glUseProgram(program->name);
        if (draw % 4 == 0) (draw % 8 ? glEnable : glDisable)(GL_BLEND);
        glBindTexture(GL_TEXTURE_2D, sprites->textures[draw % COUNT(sprites->textures)]);
        glUniform4f(program->box, place[0] / 128.0f - 1, place[1] / 128.0f - 1, size, size);
        glUniform4f(program->tint, place[0] / 255.0f, place[1] / 255.0f, 1, 1);
        draw_quad(NULL);
    }
}

Sample small_draws(const Row *row) {
    (void)row;
    prepare_screen(SPRITE_SCREEN, SPRITE_SCREEN);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    Sprites sprites = {.programs = {use_program(TEXTURED, WHOLE_TEXTURE), use_program(TINTED, WHOLE_TEXTURE)},
                       .places = random_bytes(SMALL_DRAWS * sizeof *sprites.places)};
    for (size_t index = 0; index < COUNT(sprites.textures); index++) sprites.textures[index] = noise_texture(32);
    double seconds = best_time(draw_sprites, &sprites);
    return (Sample){seconds, .digest = read_screen(SPRITE_SCREEN, SPRITE_SCREEN)};
}

static void draw_immediate_triangles(void *places) {
    const float size = 2.0f * SPRITE_SIDE / SPRITE_SCREEN;
    for (int draw = 0; draw < SMALL_DRAWS; draw++) {
        const uint8_t *place = (const uint8_t *)places + 2 * draw;
        float x = place[0] / 128.0f - 1, y = place[1] / 128.0f - 1;
        glBegin(GL_TRIANGLES);
        glColor3ub(place[0], place[1], 255);
        glVertex2f(x, y), glVertex2f(x + size, y), glVertex2f(x, y + size);
        glEnd();
    }
}

Sample immediate_triangles(const Row *row) {
    (void)row;
    prepare_screen(SPRITE_SCREEN, SPRITE_SCREEN);
    glClear(GL_COLOR_BUFFER_BIT);
    double seconds = best_time(draw_immediate_triangles, random_bytes(2 * SMALL_DRAWS));
    return (Sample){seconds, .digest = read_screen(SPRITE_SCREEN, SPRITE_SCREEN)};
}

enum { PIXELS_SIDE = 512 };

static void draw_pixels(void *pixels) {
    glClear(GL_COLOR_BUFFER_BIT);
    glDrawPixels(PIXELS_SIDE, PIXELS_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

Sample blended_pixels(const Row *row) {
    (void)row;
    prepare_screen(PIXELS_SIDE, PIXELS_SIDE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    double seconds = best_time(draw_pixels, random_bytes(4 * PIXELS_SIDE * PIXELS_SIDE));
    return (Sample){seconds, .digest = read_screen(PIXELS_SIDE, PIXELS_SIDE)};
}
