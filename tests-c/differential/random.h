/* The one seeded source of choices. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))
#define PICK(array) ((array)[below(COUNT(array))])
#define ONE_OF(...) PICK(((const int[]){__VA_ARGS__}))

extern uint64_t random_state;

/* SplitMix64. */
static inline uint64_t random_word(void) {
    uint64_t mixed = random_state += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    return mixed ^ mixed >> 31;
}

static inline int below(int limit) { return random_word() % limit; }
static inline bool one_in(int count) { return below(count) == 0; }
static inline double fraction(void) { return below(1 << 24) / (double)(1 << 24); }
