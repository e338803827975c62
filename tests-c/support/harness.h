/* A test program is a list of TESTs. Each runs in a fresh Tepui context for every API that it names. */
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { COMPAT = 1, CORE = 2, ES2 = 4, ES3 = 8, DESKTOP = COMPAT | CORE, ES = ES2 | ES3, ALL = DESKTOP | ES };
/* For a test that makes its own contexts. */
enum { NO_CONTEXT = 16 };

/* The size of the pbuffer behind the default framebuffer: RGBA8, with depth 24 and stencil 8. */
enum { SURFACE_SIZE = 64 };

/* The API of the running test. */
extern int current_api;

void register_test(const char *name, int apis, void (*body)(void));
void fail(const char *file, int line, const char *format, ...) __attribute__((format(printf, 3, 4)));
void check_error(const char *file, int line, const char *call, GLenum expected, const char *fragment);
void check_bytes(const char *file, int line, const void *actual, const void *expected, size_t size);

/* A GL error that is left over at the end fails the test. */
#define TEST(apis, name)                                                                                               \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void register_##name(void) { register_test(#name, apis, name); }               \
    static void name(void)

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, "%s is false", #condition))

#define CHECK_EQUAL(actual, expected)                                                                                  \
    do {                                                                                                               \
        long long actual_ = (actual), expected_ = (expected);                                                          \
        if (actual_ != expected_)                                                                                      \
            fail(__FILE__, __LINE__, "%s is %lld (%#llx), not %lld", #actual, actual_, actual_, expected_);            \
    } while (0)

#define CHECK_BYTES(actual, expected, size) check_bytes(__FILE__, __LINE__, actual, expected, size)

/* The call raises this error, with a message that contains the fragment. */
#define CHECK_ERROR(call, error, fragment)                                                                             \
    do {                                                                                                               \
        check_error(__FILE__, __LINE__, "an earlier call", GL_NO_ERROR, "");                                           \
        call;                                                                                                          \
        check_error(__FILE__, __LINE__, #call, error, fragment);                                                       \
    } while (0)

#define CHECK_OK(call) CHECK_ERROR(call, GL_NO_ERROR, "")
#define COUNT(array) (sizeof(array) / sizeof(*(array)))

GLint get_integer(GLenum pname);
/* A new object, bound to the target. */
GLuint new_texture(GLenum target);
GLuint new_buffer(GLenum target, size_t size, const void *data);
/* Fills memory with the bytes that follow from the seed. */
void fill_random(void *memory, size_t size, uint32_t seed);
