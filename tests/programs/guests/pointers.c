/* A plug-in whose GL loader is in a library of its own. Both have variables that are named like GL functions. */
#include <dlfcn.h>
#include <stddef.h>

extern const char *(*glGetString)(unsigned);

#ifdef LOADER
const char *(*glGetString)(unsigned);
#else
void *(*eglGetProcAddress)(const char *);
void *slots[] = {&glGetString};

__attribute__((constructor)) static void load(void) {
    eglGetProcAddress = dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress");
}

const char *use(void) {
    void *(*create_context)(unsigned, unsigned, unsigned) =
        dlsym(dlopen("libGL.so.1", RTLD_NOW), "tepui_create_context");
    if (glGetString || slots[0] != &glGetString || !create_context(0, 1, 1)) return NULL;
    glGetString = eglGetProcAddress("glGetString");
    return glGetString(0x1F01);
}
#endif
