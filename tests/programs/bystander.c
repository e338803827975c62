/* Uses no GL. Prints what it finds through dlopen, and how many threads it has. */
#include <dirent.h>
#include <dlfcn.h>
#include <stdio.h>

static int answer_of(const char *name) {
    void *plugin = dlopen(name, RTLD_NOW);
    int answer = plugin ? *(int *)dlsym(plugin, "answer") : -1;
    if (plugin) dlclose(plugin);
    return answer;
}

int main(void) {
    int threads = 0;
    printf("RUNPATH %d, $ORIGIN %d\n", answer_of("libplugin.so"), answer_of("$ORIGIN/plugins/libplugin.so"));
    printf("self %d\n", dlopen(NULL, RTLD_NOW) != NULL);
    printf("missing: %s\n", dlopen("libnothing.so", RTLD_NOW) ? "found" : dlerror());
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(tasks));) threads += entry->d_name[0] != '.';
    printf("threads %d\n", threads);
    return 0;
}
