/* What depends on the whole process: environment variables, and calls with no context. Each case runs in a child, since
 * the variables are read once. */
#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <tepui.h>
#include <unistd.h>

/* What `body` and Tepui print, with one variable set. */
static const char *output_of(void (*body)(void), const char *variable, const char *value) {
    static char output[4096];
    FILE *file = tmpfile();
    int status = -1;
    if (fork() == 0) {
        dup2(fileno(file), STDOUT_FILENO);
        dup2(fileno(file), STDERR_FILENO);
        unsetenv("TEPUI_LOG");
        setenv(variable, value, 1);
        body();
        exit(0);
    }
    wait(&status);
    CHECK_EQUAL(status, 0);
    rewind(file);
    output[fread(output, 1, sizeof output - 1, file)] = 0;
    fclose(file);
    return output;
}

static void call_without_a_context(void) {
    GLint untouched = 7;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &untouched);
    glCompressedTexImage3D(GL_TEXTURE_3D, 0, 0, 1, 1, 1, 0, 8, (void *)1);
    printf("%d %d %d\n", untouched, glGetError(), glGetString(GL_RENDERER) == NULL);
}

TEST(NO_CONTEXT, calls_without_a_context_are_harmless_and_logged_once) {
    const char *output = output_of(call_without_a_context, "TEPUI_LOG", "");
    CHECK(strstr(output, "tepui: glGetIntegerv: no context is current"));
    CHECK(!strstr(output, "glCompressedTexImage3D"));
    CHECK(strstr(output, "7 0 1\n"));
}

static void make_mistakes(void) {
    tepui_create_context(TEPUI_GL_CORE, 0, 0);
    glViewport(0, 0, -5, 1);
    glDispatchCompute(1, 1, 1);
}

TEST(NO_CONTEXT, the_log_shows_what_is_asked_for) {
    CHECK(!strcmp(output_of(make_mistakes, "TEPUI_LOG", ""), "tepui: glDispatchCompute is not implemented\n"));
    CHECK(!strcmp(output_of(make_mistakes, "TEPUI_LOG", "off"), ""));
    const char *output = output_of(make_mistakes, "TEPUI_LOG", "error");
    CHECK(strstr(output, "tepui: glViewport: GL_INVALID_VALUE: width is -5") && strstr(output, "glDispatchCompute"));
}

static void print_versions(void) {
    tepui_create_context(TEPUI_GL_CORE, 0, 0);
    printf("%s; %d.%d\n", glGetString(GL_VERSION), get_integer(GL_MAJOR_VERSION), get_integer(GL_MINOR_VERSION));
    tepui_create_context(TEPUI_GLES3, 0, 0);
    printf("%s; %s\n", glGetString(GL_VERSION), glGetString(GL_RENDERER));
}

TEST(NO_CONTEXT, reported_versions_can_be_raised) {
    const char *output = output_of(print_versions, "TEPUI_GL_VERSION", "4.5");
    CHECK(strstr(output, "4.5 (Core Profile)") && strstr(output, "; 4.5\n") && strstr(output, "OpenGL ES 3.0"));
    output = output_of(print_versions, "TEPUI_GLES_VERSION", "3.2");
    CHECK(strstr(output, "; 3.3\n") && strstr(output, "OpenGL ES 3.2") && strstr(output, "; tepui"));
    CHECK(strstr(output_of(print_versions, "TEPUI_GL_VERSION", "2.1"), "; 3.3\n"));
    output = output_of(print_versions, "TEPUI_GL_VERSION", "latest");
    CHECK(strstr(output, "TEPUI_GL_VERSION is \"latest\"") && strstr(output, "; 3.3\n"));
}
