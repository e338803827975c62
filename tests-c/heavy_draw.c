/* Worker threads start when there is work for them, which only a fresh process can show. */
#define _GNU_SOURCE
#include "support/drawing.h"

#include <dirent.h>
#include <sched.h>
#include <stdlib.h>

static int thread_count(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

TEST(CORE, a_small_first_draw_with_a_long_loop_is_shared) {
    static uint32_t first[SURFACE_SIZE * SURFACE_SIZE], second[COUNT(first)];
    cpu_set_t cores;
    CHECK(!sched_getaffinity(0, sizeof cores, &cores));
    const GLuint program = use_program("in vec4 position; void main() { gl_Position = position; }", NULL,
                                       "uniform int steps; void main() {"
                                       "    vec2 z = gl_FragCoord.xy;"
                                       "    for (int i = 0; i < steps; i++) z += sin(z.yx);"
                                       "    COLOR = vec4(fract(z), 0, 1); }",
                                       NULL);
    glUniform1i(glGetUniformLocation(program, "steps"), 5000);
    CHECK_EQUAL(thread_count(), 1);
    draw_square(0);
    if (!getenv("TEPUI_THREADS")) CHECK_EQUAL(thread_count() > 1, CPU_COUNT(&cores) > 1);
    glReadPixels(0, 0, SURFACE_SIZE, SURFACE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, first);

    /* Two rows are never split. */
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    for (int y = 0; y < SURFACE_SIZE; y += 2) {
        glScissor(0, y, SURFACE_SIZE, 2);
        draw_square(0);
    }
    glReadPixels(0, 0, SURFACE_SIZE, SURFACE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, second);
    CHECK_BYTES(first, second, sizeof first);
}
