/* Forks from a signal handler in the middle of a GL call and of an EGL call, each of which touches a protected page. */
#include "context.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static void *page;
static volatile int children;

static void on_fault(int signal) {
    int status = -1;
    pid_t child = fork();
    if (child == 0) _exit(signal != SIGSEGV);
    children += waitpid(child, &status, 0) == child && status == 0;
    mprotect(page, 4096, PROT_READ | PROT_WRITE);
}

int main(void) {
    start_context();
    page = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, on_fault);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, page);
    mprotect(page, 4096, PROT_NONE);
    REQUIRE(eglQueryContext(eglGetCurrentDisplay(), eglGetCurrentContext(), EGL_CONFIG_ID, page));
    REQUIRE(children == 2);
    draw_nested(1);
}
