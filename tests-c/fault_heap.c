/* With the heap full to the last byte, a call happens wholly or is refused, and all works again once there is room. */
#include "support/cap.h"
#include "support/drawing.h"
#include "support/workload.h"

#include <EGL/egl.h>
#include <malloc.h>
#include <pthread.h>
#include <tepui.h>

static void *hoard;

__attribute__((constructor)) static void leave_no_hiding_place(void) {
    /* The main thread's stack cannot grow under the cap either, and other arenas would keep room of their own. */
    volatile char stack[512 << 10];
    for (size_t i = 0; i < sizeof stack; i += 1024) stack[i] = 0;
    mallopt(M_ARENA_MAX, 1);
}

/* Takes all that malloc has, of every size, and then allows `room` more bytes. */
static void fill_heap(size_t room) {
    const size_t cap = address_space();
    set_cap(cap);
    for (size_t size = 1 << 20; size; size = size > 2048 ? size / 2 : size - 8)
        for (void **block; (block = malloc(size)); hoard = block) *block = hoard;
    set_cap(cap + room);
}

static void empty_heap(void) {
    set_cap(RLIM_INFINITY);
    for (void **block; (block = hoard); free(block)) hoard = *block;
}

/* Also has the driver notice, by an error whose message it has to allocate. */
static void make_memory_short(void) {
    fill_heap(0);
    CHECK_ERROR(glEnable(0), GL_INVALID_ENUM, "glEnable");
}

static int was_refused(void) {
    const GLenum error = glGetError();
    if (error && (error != GL_OUT_OF_MEMORY || strstr(tepui_last_error(), "internal error")))
        fail(__FILE__, __LINE__, "%s", tepui_last_error());
    return error != GL_NO_ERROR;
}

typedef struct {
    const char *name;
    void (*prepare)(void), (*call)(void);
    /* What tells the state before the call from the state after it. */
    uint32_t (*observe)(void);
} Step;

/* Tries the call in a new context, with ever more room, until it is no longer refused. */
static void check_step(Step step) {
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, SURFACE_SIZE, SURFACE_SIZE);
    step.prepare();
    CHECK_OK(step.call());
    const uint32_t after = step.observe();
    tepui_destroy_context(context);

    for (int is_known = 0; is_known < 2; is_known++) {
        context = tepui_create_context(TEPUI_GL_COMPATIBILITY, SURFACE_SIZE, SURFACE_SIZE);
        step.prepare();
        const uint32_t before = step.observe();
        int is_right = before != after, refused = 1;
        for (size_t room = 0; refused && is_right; room = 2 * room + (32 << 10)) {
            const int must_refuse = is_known && !room;
            must_refuse ? make_memory_short() : fill_heap(room);
            step.call();
            refused = was_refused();
            empty_heap();
            is_right = step.observe() == (refused ? before : after) && refused >= must_refuse && room < 1u << 31;
            if (!is_right)
                fail(__FILE__, __LINE__, "%s, %s with %zu bytes", step.name, refused ? "refused" : "done", room);
        }
        CHECK(before != after && !glGetError());
        tepui_destroy_context(context);
    }
}

#define STEP(name, prepare, call, observe)                                                                             \
    static void prepare_##name(void) { prepare; }                                                                      \
    static void call_##name(void) { call; }                                                                            \
    static uint32_t observe_##name(void) { return observe; }                                                           \
    TEST(NO_CONTEXT, name) { check_step((Step){#name, prepare_##name, call_##name, observe_##name}); }

static GLuint object, names[40000];
static GLsync fence;
static GLint answer;
static uint8_t bytes[4096];
static char text[8 << 20];

#define ANSWER(query, ...) (answer = 0, query(__VA_ARGS__, &answer), (uint32_t)answer)
#define CONTENTS(call) (memset(bytes, 0, sizeof bytes), call, checksum(1, bytes, sizeof bytes))

static void give_image(int size, const void *pixels) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size, size, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static uint32_t image(void) { return CONTENTS(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes)); }
static uint32_t centre(void) { return pixel_at(SURFACE_SIZE / 2, SURFACE_SIZE / 2); }

STEP(naming, object = 0, glGenBuffers(1, &object), object)
STEP(creating_by_binding, , glBindTexture(GL_TEXTURE_2D, 7), glIsTexture(7))
STEP(creating_many, memset(names, 0, sizeof names), glCreateTextures(GL_TEXTURE_2D, COUNT(names), names),
     glIsTexture(names[0]) + glIsTexture(names[COUNT(names) - 1]))
STEP(creating_a_program, , glCreateProgram(), glIsProgram(1))
STEP(creating_a_fence, fence = NULL, fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), glIsSync(fence))
STEP(labelling, object = new_texture(GL_TEXTURE_2D), glObjectLabel(GL_TEXTURE, object, -1, "wall"),
     CONTENTS(glGetObjectLabel(GL_TEXTURE, object, 9, NULL, (char *)bytes)))
STEP(defining_an_image, give_image(1, "abcd"), give_image(2, "0123456789abcdef"), image())
STEP(defining_storage, (new_texture(GL_TEXTURE_2D), give_image(1, "abcd")),
     glTexStorage2D(GL_TEXTURE_2D, 5, GL_RGBA8, 16, 16), image())
STEP(making_mipmaps, give_image(32, bytes), glGenerateMipmap(GL_TEXTURE_2D),
     ANSWER(glGetTexLevelParameteriv, GL_TEXTURE_2D, 1, GL_TEXTURE_WIDTH))
STEP(defining_a_buffer, new_buffer(GL_ARRAY_BUFFER, 4, "abcd"),
     glBufferData(GL_ARRAY_BUFFER, 5, "12345", GL_STATIC_DRAW),
     CONTENTS(glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, bytes)))
STEP(defining_a_renderbuffer, glCreateRenderbuffers(1, &object), glNamedRenderbufferStorage(object, GL_RGBA8, 9, 9),
     ANSWER(glGetNamedRenderbufferParameteriv, object, GL_RENDERBUFFER_WIDTH))

/* A fragment shader with `count` times a statement. */
static const char *repeated(const char *statement, int count) {
    char *end = stpcpy(text, "#define TWICE(x) x x\nuniform vec4 u[2]; void main() { vec4 v = gl_FragCoord;");
    while (count--) end = stpcpy(end, statement);
    strcpy(end, "gl_FragColor = v + 1.0; }");
    return text;
}

static GLuint new_shader(const char *source) {
    const GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    return shader;
}

static void prepare_program(const char *source) {
    const GLuint shader = new_shader(source);
    glCompileShader(shader);
    glAttachShader(object = glCreateProgram(), shader);
}

static void use_fragment_shader(const char *source) {
    prepare_program(source), glLinkProgram(object), glUseProgram(object);
}

#define SMALL repeated("v = v * u[0] + u[1];", 1)
#define LONG repeated("v = v * u[0] + u[1];", 10000)
#define EXPANDING repeated("TWICE(TWICE(TWICE(TWICE(TWICE(TWICE(TWICE(TWICE(v += v;))))))))", 100)
#define COMPILED ANSWER(glGetShaderiv, object, GL_COMPILE_STATUS)
#define LINKED ANSWER(glGetProgramiv, object, GL_LINK_STATUS)

STEP(compiling, object = new_shader(SMALL), glCompileShader(object), COMPILED)
STEP(compiling_a_long_shader, object = new_shader(LONG), glCompileShader(object), COMPILED)
STEP(compiling_macros, object = new_shader(EXPANDING), glCompileShader(object), COMPILED)
STEP(linking, prepare_program(SMALL), glLinkProgram(object), LINKED)
STEP(linking_a_long_shader, prepare_program(LONG), glLinkProgram(object), LINKED)
STEP(first_draw, use_fragment_shader(SMALL), glRectf(-1, -1, 1, 1), centre())
STEP(first_draw_of_a_long_shader, use_fragment_shader(LONG), glRectf(-0.1f, -0.1f, 0.1f, 0.1f), centre())
STEP(first_draw_with_fixed_function, (glEnable(GL_LIGHTING), glEnable(GL_FOG)), glRectf(-1, -1, 1, 1), centre())

static void use_wide_vertices(void) {
    glUseProgram(
        link_sources("#version 330\nout vec4 wide[32];"
                     "void main() { for (int i = 0; i < 32; i++) wide[i] = vec4(1); gl_Position = vec4(2, 0, 0, 1);"
                     "if (gl_VertexID < 3) gl_Position.xy = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4 - 1; }",
                     "#version 330\nin vec4 wide[32]; uniform int i; out vec4 c; void main() { c = wide[i]; }"));
}

STEP(drawing_many_wide_vertices, use_wide_vertices(), glDrawArrays(GL_TRIANGLES, 0, 60000), centre())

static void give_points(int count) {
    glBegin(GL_POINTS);
    for (int i = 0; i < count; i++) glColor3ub(1, 2, i), glVertex2f(0.01f, 0.01f);
    glEnd();
}

STEP(immediate_mode, , give_points(3), centre())

/* A list that is refused at its start would leave its commands to run, and glEndList with an error of its own. */
static void record(int count) {
    glNewList(1, GL_COMPILE);
    if (!get_integer(GL_LIST_INDEX)) return;
    for (int i = 0; i < count; i++) glColor3f(1, 0, 0), glRectf(0, 0, i ? 0 : 1, 1);
    glEndList();
}

STEP(recording_a_list, record(0), record(2000), (glCallList(1), centre()))

TEST(COMPAT, what_keeps_no_memory_goes_on) {
    GLuint texture = new_texture(GL_TEXTURE_2D), buffer = new_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    give_image(1, "abcd");
    use_fragment_shader(SMALL);
    make_memory_short();
    /* Far more messages than the reserve could hold at once. */
    for (int i = 0; i < 20000; i++) glCreateProgram(), glBindTexture(GL_TEXTURE_2D, 99);
    CHECK(was_refused() && strstr(tepui_last_error(), "the heap is full"));

    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, "1234");
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    CHECK_BYTES(bytes, "1234", 4);
    CHECK_BYTES(glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY), "abcd", 4);
    glUniform4f(glGetUniformLocation(object, "u"), 1, 2, 3, 4);
    glClearColor(1, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT);
    CHECK_EQUAL(centre(), 0xff0000ff);
    glUseProgram(0), glDeleteProgram(object), glDeleteTextures(1, &texture), glDeleteBuffers(1, &buffer);
    CHECK(!glIsProgram(object) && !glIsTexture(texture) && !glIsBuffer(buffer) && !glGetError());
    empty_heap();
}

TEST(COMPAT, deleting_is_enough_to_recover) {
    GLuint large = new_buffer(GL_ARRAY_BUFFER, 8 << 20, NULL);
    make_memory_short();
    CHECK_ERROR(glCreateProgram(), GL_OUT_OF_MEMORY, "the heap is full");
    glDeleteBuffers(1, &large);
    CHECK_OK(use_fragment_shader(SMALL));
    CHECK_OK(glRectf(-1, -1, 1, 1));
    CHECK_EQUAL(centre(), 0xffffffff);
    empty_heap();
}

TEST(COMPAT, room_in_the_middle_of_the_heap_is_enough) {
    enum { PIECES = 512, PIECE_BYTES = 64 << 10 };
    void *volatile pieces[PIECES];
    const uint32_t expected = draw_frame();
    malloc_trim(0);
    for (int i = 0; i < PIECES; i++) pieces[i] = malloc(PIECE_BYTES);
    make_memory_short();
    for (int i = 0; i < PIECES - 1; i++) free(pieces[i]);
    CHECK_EQUAL(draw_frame(), expected);
    empty_heap();
    free(pieces[PIECES - 1]);
}

TEST(COMPAT, contexts_are_refused_and_can_be_destroyed) {
    EGLDisplay display = eglGetCurrentDisplay();
    EGLContext spare = eglCreateContext(display, NULL, NULL, NULL);
    make_memory_short();
    CHECK(!eglCreateContext(display, NULL, NULL, NULL) && eglGetError() == EGL_BAD_ALLOC);
    CHECK(!eglCreateSync(display, EGL_SYNC_FENCE, NULL) && eglGetError() == EGL_BAD_ALLOC);
    CHECK(!tepui_create_context(TEPUI_GL_CORE, 0, 0) && strstr(tepui_last_error(), "the heap is full"));
    CHECK(eglMakeCurrent(display, NULL, NULL, spare) && eglDestroyContext(display, spare));
    empty_heap();
    CHECK(eglDestroyContext(display, eglCreateContext(display, NULL, NULL, NULL)));
}

/* The first message and the first texture lookup of a thread each register a destructor with the C library. */
static void *start_with_a_full_heap(void *unused) {
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, 2, 2);
    give_image(1, "abcd");
    glUseProgram(link_textured());
    fill_heap(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_EQUAL(pixel_at(0, 0), 0x61626364);
    CHECK_ERROR(glEnable(0), GL_INVALID_ENUM, "glEnable");
    tepui_destroy_context(context);
    return unused;
}

TEST(NO_CONTEXT, a_thread_starts_and_ends_with_a_full_heap) {
    pthread_t thread;
    CHECK(!pthread_create(&thread, NULL, start_with_a_full_heap, NULL) && !pthread_join(thread, NULL));
    empty_heap();
}

static uint32_t expected_frame;

static int recovers(void) {
    const int refused = !glCreateProgram() && was_refused();
    empty_heap();
    return refused && draw_frame() == expected_frame;
}

TEST(COMPAT, a_child_inherits_the_shortage_and_recovers) {
    expected_frame = draw_frame();
    make_memory_short();
    CHECK(succeeds_in_child(recovers));
    CHECK(recovers());
}

static int converts_alone(void) {
    give_image(1024, NULL);
    fill_heap(0);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1024, 1024, GL_RGB, GL_UNSIGNED_BYTE, text);
    return !glGetError();
}

/* A child has to start its worker threads anew. */
TEST(COMPAT, workers_are_not_needed) { CHECK(succeeds_in_child(converts_alone)); }

TEST(COMPAT, a_long_list_ends_with_a_full_heap) {
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 100000; i++) glBegin(i % 2 ? GL_POINTS : GL_LINES), glVertex2f(0, 0), glEnd();
    fill_heap(0);
    glEndList();
    CHECK(was_refused() && !glIsList(1));
    empty_heap();
}

TEST(COMPAT, a_primitive_ends_even_if_its_list_has_no_room) {
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBegin(GL_POINTS);
    fill_heap(0);
    for (int i = 0; i < 100000; i++) glVertex2f(0, 0);
    glEnd();
    CHECK(was_refused());
    CHECK_ERROR(glEndList(), GL_OUT_OF_MEMORY, "stays as it was");
    empty_heap();
}
