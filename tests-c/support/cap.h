/* A cap on the process's address space. */
#pragma once

#include "harness.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static inline size_t address_space(void) {
    size_t pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(fscanf(file, "%zu", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE);
}

static inline void set_cap(rlim_t bytes) {
    struct rlimit limit;
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    CHECK(!setrlimit(RLIMIT_AS, &limit));
}
