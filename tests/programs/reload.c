/* Opens the library, works its threads, and closes it, again and again. Prints the renderer each time. */
#include <GL/gl.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

#define FIND(name) ((__typeof__(name) *)dlsym(library, #name))

void *tepui_create_context(uint32_t api, uint32_t width, uint32_t height);

/* The thread ends after the library is closed, with its context still current. */
static void *use_once(void *path) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library || !FIND(tepui_create_context)(0, 1024, 1024)) return path;
    FIND(glRectf)(-1, -1, 1, 1);
    uint32_t pixel = 0;
    FIND(glReadPixels)(1000, 1000, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    puts((const char *)FIND(glGetString)(GL_RENDERER));
    return dlclose(library) || pixel != UINT32_MAX ? path : NULL;
}

int main(int argc, char **argv) {
    void *failure = NULL;
    for (int round = 0; round < 3 && !failure; round++) {
        pthread_t thread;
        pthread_create(&thread, NULL, use_once, argv[argc - 1]);
        pthread_join(thread, &failure);
    }
    return failure != NULL;
}
