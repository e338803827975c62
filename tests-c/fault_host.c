/* The host process forks, exits and has its own settings. None of that harms Tepui, and Tepui changes none of it. */
#define _GNU_SOURCE
#include "support/workload.h"

#include <dirent.h>
#include <fenv.h>
#include <libgen.h>
#include <locale.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <tepui.h>

static uint32_t expected;
static sem_t started;
static _Atomic int stopping;

static int frame_is_right(void) { return draw_frame() == expected; }

static int frame_is_right_in_new_context(void) {
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, 1, 1);
    int right = frame_is_right();
    tepui_destroy_context(context);
    return right;
}

static void *keep_drawing(void *unused) {
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, 1, 1);
    sem_post(&started);
    while (!stopping) CHECK(frame_is_right());
    tepui_destroy_context(context);
    return unused;
}

static pthread_t start_drawing(void) {
    pthread_t thread;
    sem_init(&started, 0, 0);
    CHECK(!pthread_create(&thread, NULL, keep_drawing, NULL));
    sem_wait(&started);
    return thread;
}

static int both_contexts_draw(void) { return frame_is_right() && frame_is_right_in_new_context(); }

TEST(COMPAT, children_draw_after_a_fork_in_the_middle_of_work) {
    expected = draw_frame();
    pthread_t busy = start_drawing();
    for (int round = 0; round < 5; round++) CHECK(succeeds_in_child(both_contexts_draw));
    stopping = 1;
    pthread_join(busy, NULL);
    stopping = 0;
}

static void draw_at_exit(void) {
    if (!frame_is_right()) _exit(2);
}

static int leave_threads_busy(void) {
    atexit(draw_at_exit);
    for (int thread = 0; thread < 3; thread++) start_drawing();
    return 1;
}

TEST(COMPAT, exit_comes_while_threads_are_busy) {
    expected = draw_frame();
    for (int round = 0; round < 3; round++) CHECK(succeeds_in_child(leave_threads_busy));
}

static void *draw_once(void *unused) {
    CHECK(frame_is_right_in_new_context());
    return unused;
}

TEST(COMPAT, a_small_stack_is_enough) {
    expected = draw_frame();
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 256 << 10);
    CHECK(!pthread_create(&thread, &attributes, draw_once, NULL) && !pthread_join(thread, NULL));
}

static void APIENTRY draw_in_callback(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                                      const GLchar *message, const void *calls) {
    (void)source, (void)type, (void)severity, (void)length, (void)message;
    CHECK(id == 7 && frame_is_right());
    ++*(int *)calls;
}

TEST(COMPAT, a_debug_callback_may_draw) {
    int calls = 0;
    expected = draw_frame();
    glEnable(GL_DEBUG_OUTPUT);
    glDebugMessageCallback(draw_in_callback, &calls);
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, 7, GL_DEBUG_SEVERITY_HIGH, -1, "draw");
    CHECK_EQUAL(calls, 1);
}

TEST(COMPAT, the_rounding_mode_neither_matters_nor_changes) {
    static const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    expected = draw_frame();
    for (size_t i = 0; i < COUNT(modes); i++) {
        volatile float one = 1, three = 3;
        fesetround(modes[i]);
        volatile float third = one / three;
        CHECK(frame_is_right());
        CHECK(fegetround() == modes[i] && one / three == third);
    }
    fesetround(FE_TONEAREST);
}

static int frame_is_right_with_traps(void) {
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    int right = frame_is_right_in_new_context();
    /* Each divides by zero or overflows. */
    TepuiContext *context = tepui_create_context(TEPUI_GL_COMPATIBILITY, 1, 1);
    glUseProgram(link_sources("void main() { gl_Position = vec4(1.0 / 0.0); }", "void main() {}"));
    glScaled(1e300, 0, 1);
    glRotatef(1, 0, 0, 0);
    glRasterPos4f(0, 0, 0, 0);
    glDrawArrays(GL_POINTS, 0, 1);
    tepui_destroy_context(context);
    return right;
}

TEST(COMPAT, floating_point_traps_do_not_fire) {
    expected = draw_frame();
    CHECK(succeeds_in_child(frame_is_right_with_traps));
}

TEST(COMPAT, the_locale_neither_matters_nor_changes) {
    expected = draw_frame();
    char *program = realpath("/proc/self/exe", NULL);
    setenv("LOCPATH", dirname(program), 1);
    free(program);
    CHECK(setlocale(LC_NUMERIC, "de_DE"));
    CHECK(frame_is_right());
    CHECK(!strcmp(localeconv()->decimal_point, ","));
    setlocale(LC_NUMERIC, "C");
}

/* How many threads would take the signal. */
static int threads_open_to(int signal) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) {
        char text[300];
        unsigned long long blocked;
        snprintf(text, sizeof text, "/proc/self/task/%s/status", task->d_name);
        FILE *status = task->d_name[0] == '.' ? NULL : fopen(text, "r");
        if (!status) continue;
        while (fgets(text, sizeof text, status))
            if (sscanf(text, "SigBlk: %llx", &blocked) == 1) count += !(blocked >> (signal - 1) & 1);
        fclose(status);
    }
    closedir(tasks);
    return count;
}

TEST(COMPAT, signals_stay_with_the_host) {
    static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM, SIGCHLD, SIGUSR1};
    draw_frame();
    for (size_t i = 0; i < COUNT(signals); i++) {
        struct sigaction action;
        CHECK(!sigaction(signals[i], NULL, &action) && action.sa_handler == SIG_DFL);
    }
    CHECK_EQUAL(threads_open_to(SIGUSR1), 1);
}

TEST(ALL, new_names_need_no_alignment) {
    _Alignas(GLuint) unsigned char packed[1 + 2 * sizeof(GLuint)];
    GLuint names[2];
    glGenBuffers(2, (GLuint *)(packed + 1));
    memcpy(names, packed + 1, sizeof names);
    CHECK(names[0] && names[1] == names[0] + 1);
    glBindBuffer(GL_ARRAY_BUFFER, names[1]);
    glDeleteBuffers(2, (GLuint *)(packed + 1));
    CHECK_EQUAL(get_integer(GL_ARRAY_BUFFER_BINDING), 0);
}
