/* A plug-in in which two threads have a context each. */
#include "context.h"

#include <pthread.h>

static void *work(void *unused) {
    GLfloat color[4];
    glClearColor(1, 1, 1, 1);
    start_context();
    glClearColor(0.25f, 0.5f, 0.75f, 1);
    glGetFloatv(GL_COLOR_CLEAR_VALUE, color);
    REQUIRE(color[0] == 0.25f && color[1] == 0.5f && color[2] == 0.75f);
    return unused;
}

const char *use(void) {
    pthread_t thread;
    start_context();
    REQUIRE(!pthread_create(&thread, NULL, work, NULL) && !pthread_join(thread, NULL));
    glClearColor(0, 0, 0, 0);
    draw_nested(1);
    return "done";
}
