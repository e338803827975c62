/* Opens each library that is named, and prints what the last one's `use` returns. Links to no GL. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv) {
    void *library = NULL;
    for (int index = 1; index < argc; index++)
        if (!(library = dlopen(argv[index], RTLD_NOW))) return puts(dlerror()), 1;
    const char *(*use)(void) = dlsym(library, "use");
    const char *text = use();
    return !text || puts(text) < 0;
}
