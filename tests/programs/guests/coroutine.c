/* Compiles on a coroutine's small stack, which has a guard page below it. */
#include "context.h"

#include <sys/mman.h>
#include <ucontext.h>

enum { STACK_BYTES = 48 << 10, GUARD_BYTES = 1 << 20 };
static GLint is_compiled;

static void compile(void) {
    static char source[2000];
    const char *text = source;
    memset(source, '{', 900);
    memset(source + 900, '}', 900);
    memcpy(source, "void main()", 11);
    source[900 + 900 - 11] = 0;
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &text, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
}

int main(void) {
    ucontext_t caller, coroutine;
    char *pages = mmap(NULL, GUARD_BYTES + STACK_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(!mprotect(pages + GUARD_BYTES, STACK_BYTES, PROT_READ | PROT_WRITE));
    start_context();
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = pages + GUARD_BYTES, .ss_size = STACK_BYTES};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, compile, 0);
    swapcontext(&caller, &coroutine);
    REQUIRE(is_compiled);
}
