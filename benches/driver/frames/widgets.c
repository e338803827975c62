/* An immediate-mode interface: one stream of quads from an atlas, cut into a scissored draw for each widget. */
#include "frames.h"

enum { ATLAS_CELLS = 16, CELL_SIDE = 16, GLYPH_WIDTH = 7, GLYPH_HEIGHT = 13, MOST_QUADS = 16384, MOST_DRAWS = 2048 };
/* The atlas's first cell is solid. */
enum { SOLID };

static const char VERTEX_SHADER[] = "layout(location = 0) in vec2 pixel;\n"
                                    "layout(location = 1) in vec2 vertex_uv;\n"
                                    "layout(location = 2) in vec4 vertex_tint;\n"
                                    "uniform vec2 screen;\n"
                                    "out vec2 uv;\n"
                                    "out vec4 tint;\n"
                                    "void main() {\n"
                                    "    uv = vertex_uv;\n"
                                    "    tint = vertex_tint;\n"
                                    "    gl_Position = vec4(2.0 * pixel / screen - 1.0, 0.0, 1.0);\n"
                                    "}\n";

static const char FRAGMENT_SHADER[] = "uniform sampler2D atlas;\n"
                                      "in vec2 uv;\n"
                                      "in vec4 tint;\n"
                                      "out vec4 color;\n"
                                      "void main() { color = tint * texture(atlas, uv); }\n";

typedef struct {
    int x, y, width, height;
} Rectangle;

typedef struct {
    float x, y, u, v;
    uint32_t abgr;
} Corner;

typedef struct {
    Corner corners[MOST_QUADS][4];
    uint16_t indices[MOST_QUADS][6];
    struct {
        Rectangle scissor;
        int first_quad;
    } draws[MOST_DRAWS];
    int quad_count, draw_count;
} DrawList;

/* The glyphs are made of seven soft strokes, which the bits of a glyph's number choose. */
static void paint_atlas(float u, float v, float color[4]) {
    static const Rectangle STROKES[] = {{1, 2, 4, 0}, {1, 6, 4, 0}, {1, 10, 4, 0}, {1, 2, 0, 4},
                                        {5, 2, 0, 4}, {1, 6, 0, 4}, {5, 6, 0, 4}};
    int glyph = (int)(v * ATLAS_CELLS) * ATLAS_CELLS + (int)(u * ATLAS_CELLS);
    float x = fmodf(u * ATLAS_CELLS, 1) * CELL_SIDE - 0.5f, y = fmodf(v * ATLAS_CELLS, 1) * CELL_SIDE - 0.5f;
    color[3] = glyph == SOLID;
    for (size_t index = 0; index < COUNT(STROKES); index++) {
        Rectangle stroke = STROKES[index];
        float across = fmaxf(stroke.x - x, x - stroke.x - stroke.width);
        float up = fmaxf(stroke.y - y, y - stroke.y - stroke.height);
        if (glyph >> index & 1) color[3] = fmaxf(color[3], 1 - 0.85f * fmaxf(across, up));
    }
}

static void add_quad(DrawList *list, Rectangle box, int glyph, uint32_t abgr) {
    static const int INDICES[] = {0, 1, 2, 2, 1, 3};
    const float texel = 1.0f / (ATLAS_CELLS * CELL_SIDE);
    int quad = list->quad_count++;
    for (int corner = 0; corner < 4; corner++) {
        int right = corner % 2 * box.width, up = corner / 2 * box.height;
        int s = glyph == SOLID ? CELL_SIDE / 2 : glyph % ATLAS_CELLS * CELL_SIDE + right;
        int t = glyph == SOLID ? CELL_SIDE / 2 : glyph / ATLAS_CELLS * CELL_SIDE + up;
        list->corners[quad][corner] = (Corner){box.x + right, box.y + up, s * texel, t * texel, abgr};
    }
    for (int index = 0; index < 6; index++) list->indices[quad][index] = 4 * quad + INDICES[index];
}

/* A filled box with a label, which the box cuts short if need be. */
static void add_widget(DrawList *list, Rectangle box, uint32_t abgr, int letters, unsigned text) {
    list->draws[list->draw_count].scissor = box;
    list->draws[list->draw_count++].first_quad = list->quad_count;
    add_quad(list, box, SOLID, abgr);
    for (int letter = 0; letter < letters; letter++) {
        Rectangle cell = {box.x + 3 + letter * GLYPH_WIDTH, box.y + 1, GLYPH_WIDTH, GLYPH_HEIGHT};
        text = text * 69069 + 1;
        add_quad(list, cell, 128 + (text >> 25), 0xFFF0F0F0);
    }
}

/* A title over rows of a label, a slider and a button. */
static void add_window(DrawList *list, Rectangle window, float time) {
    enum { LINE = 17 };
    int third = window.width / 3, top = window.y + window.height - LINE;
    add_widget(list, window, 0xF0201C1A, 0, 0);
    add_widget(list, (Rectangle){window.x, top, window.width, LINE}, 0xFF7A4A29, 20, window.x);
    for (int y = top - LINE; y > window.y; y -= LINE) {
        int seed = window.x + 31 * y, value = (third - 6) * (0.5f + 0.5f * sinf(seed + time));
        add_widget(list, (Rectangle){window.x + 4, y, third - 6, LINE - 2}, 0x10FFFFFF, 8 + seed % 11, seed);
        add_widget(list, (Rectangle){window.x + third, y, third - 2, LINE - 2}, 0x8A7A4A29, 6, value);
        add_quad(list, (Rectangle){window.x + third + value, y + 1, 8, LINE - 4}, SOLID, 0xC0E0853D);
        add_widget(list, (Rectangle){window.x + 2 * third, y, third - 4, LINE - 2}, 0x66FA9642, 5 + seed % 7, ~seed);
    }
}

void widgets(void) {
    enum { COLUMNS = 5, WINDOWS = 15 };
    static DrawList list;
    new_vertex_array();
    new_buffer(GL_ARRAY_BUFFER, 0, NULL), new_buffer(GL_ELEMENT_ARRAY_BUFFER, 0, NULL);
    set_attribute(0, 2, GL_FLOAT, sizeof(Corner), offsetof(Corner, x));
    set_attribute(1, 2, GL_FLOAT, sizeof(Corner), offsetof(Corner, u));
    set_attribute(2, 4, GL_UNSIGNED_BYTE, sizeof(Corner), offsetof(Corner, abgr));
    new_program(VERTEX_SHADER, FRAGMENT_SHADER);
    glUniform2f(uniform("screen"), FRAME_WIDTH, FRAME_HEIGHT);
    GLuint atlas = new_painted_texture(GL_RGBA8, ATLAS_CELLS * CELL_SIDE, paint_atlas);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    for (float time; next_frame(&time);) {
        list.quad_count = list.draw_count = 0;
        for (int window = 0; window < WINDOWS; window++) {
            int column = window % COLUMNS, row = window / COLUMNS;
            add_window(&list, (Rectangle){6 + 236 * column + 12 * row, 400 - 185 * row - 6 * column, 300, 310}, time);
        }
        list.draws[list.draw_count].first_quad = list.quad_count;
        glBufferData(GL_ARRAY_BUFFER, list.quad_count * sizeof *list.corners, list.corners, GL_STREAM_DRAW);
        glBufferData(GL_ELEMENT_ARRAY_BUFFER, list.quad_count * sizeof *list.indices, list.indices, GL_STREAM_DRAW);
        clear(0.45f, 0.55f, 0.6f);
        glEnable(GL_SCISSOR_TEST);
        for (int draw = 0; draw < list.draw_count; draw++) {
            Rectangle scissor = list.draws[draw].scissor;
            int first = list.draws[draw].first_quad, count = list.draws[draw + 1].first_quad - first;
            glScissor(scissor.x, scissor.y, scissor.width, scissor.height);
            glBindTexture(GL_TEXTURE_2D, atlas);
            glDrawElements(GL_TRIANGLES, 6 * count, GL_UNSIGNED_SHORT, (void *)(first * sizeof *list.indices));
        }
        glDisable(GL_SCISSOR_TEST);
    }
}
