/* Draws with a plain and with a deeply nested shader. The macros put it in an awkward process. */
#define _GNU_SOURCE
#include "context.h"

#ifdef TLS_BYTES
_Thread_local char scratch[TLS_BYTES];
#endif

#ifdef ASAN_OPTIONS
const char *__asan_default_options(void) { return ASAN_OPTIONS; }
#endif

#ifdef COLLECTOR
#define GC_THREADS
#include <gc.h>
#include <stdatomic.h>

static atomic_int is_done;

/* Stops the drawing thread at any point, and scans its stack. */
static void *collect(void *unused) {
    while (!is_done) GC_gcollect(), sched_yield();
    return unused;
}
#endif

int main(void) {
#ifdef COLLECTOR
    pthread_t collector;
    GC_INIT();
    REQUIRE(!pthread_create(&collector, NULL, collect, NULL));
#endif
    start_context();
    for (int round = 0; round < 4; round++) draw_nested(round % 2 * 900);
#ifdef COLLECTOR
    is_done = 1;
    pthread_join(collector, NULL);
#endif
}
