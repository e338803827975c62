#include "drivers.h"
#include "differences.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct gl gl[SIDES];
enum api current_api;

static struct {
    PFNEGLGETPROCADDRESSPROC find;
    EGLDisplay display;
    EGLContext context;
} egl[SIDES];

static struct outcome outcomes[SIDES];
static char log_text[1 << 16];
static size_t log_length;
static bool running;
static unsigned failures;

#define EGL(name) ((__typeof__(egl##name) *)egl[side].find("egl" #name))

static void require(bool condition, const char *what, enum side side) {
    if (!condition) {
        fprintf(stderr, "%s: cannot %s\n", side == TEPUI ? "Tepui" : "Mesa", what);
        exit(2);
    }
}

void load_drivers(const char *tepui_path) {
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", "/usr/share/glvnd/egl_vendor.d/50_mesa.json", 1);
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    /* Otherwise most of the time goes to optimising the shaders with which Mesa copies. */
    setenv("GALLIVM_PERF", "nopt", 1);
    /* Mesa, like Tepui, then follows the rules of ES 3.0 and not those of 3.2. */
    setenv("MESA_GLES_VERSION_OVERRIDE", "3.0", 1);
    EACH_SIDE {
        void *library = dlopen(side == TEPUI ? tepui_path : "libEGL.so.1", RTLD_NOW | RTLD_LOCAL);
        require(library, "open the library", side);
        egl[side].find = (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");
        egl[side].display = EGL(GetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
        require(EGL(Initialize)(egl[side].display, NULL, NULL), "initialise EGL", side);
#define LOAD(name) require((gl[side].name = (__typeof__(gl##name) *)egl[side].find("gl" #name)), "find gl" #name, side);
        GL_FUNCTIONS(LOAD)
    }
}

static void keep_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                         const void *outcome) {
    (void)source, (void)id, (void)severity, (void)length;
    if (type == GL_DEBUG_TYPE_ERROR)
        snprintf(((struct outcome *)outcome)->message, sizeof outcomes->message, "%s", text);
}

void use_api(enum api api) {
    EGLint profile = api == CORE ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT;
    const EGLint es[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    const EGLint desktop[] = {
        EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK, profile, EGL_NONE};
    current_api = api;
    EACH_SIDE {
        EGLDisplay display = egl[side].display;
        if (egl[side].context) {
            EGL(MakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
            EGL(DestroyContext)(display, egl[side].context);
        }
        EGL(BindAPI)(api == ES3 ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
        egl[side].context = EGL(CreateContext)(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, api == ES3 ? es : desktop);
        require(egl[side].context, "create a context", side);
        require(EGL(MakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, egl[side].context), "make current", side);
        const char *renderer = (const char *)gl[side].GetString(GL_RENDERER);
        require(renderer && strstr(renderer, side == TEPUI ? "tepui" : "llvmpipe"), "recognise the renderer", side);
        gl[side].DebugMessageCallback(keep_message, &outcomes[side]);
        gl[side].Enable(GL_DEBUG_OUTPUT);
        gl[side].Enable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    }
}

static void append(const char *format, va_list arguments) {
    char line[1024];
    vsnprintf(line, sizeof line, format, arguments);
    if (log_length + strlen(line) + 4 < sizeof log_text) log_length += sprintf(log_text + log_length, "  %s\n", line);
}

void note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append(format, arguments);
    va_end(arguments);
}

bool compare_errors(const char *function) {
    EACH_SIDE {
        outcomes[side].error = gl[side].GetError();
        if (!outcomes[side].error) outcomes[side].message[0] = '\0';
    }
    const struct outcome *ours = &outcomes[TEPUI], *theirs = &outcomes[MESA];
    if (ours->error == theirs->error) {
        if (ours->error) note("  raises %#x", ours->error);
    } else if (!is_deliberate(function, outcomes)) {
        disagree("%s: Tepui raises %#x (%s), Mesa %#x (%s)", function, ours->error, ours->message, theirs->error,
                 theirs->message);
    } else if (!both_refused()) {
        stop_episode();
    }
    return !ours->error && !theirs->error;
}

bool both_refused(void) { return outcomes[TEPUI].error && outcomes[MESA].error; }

void begin_episode(unsigned seed) {
    log_length = 0;
    running = true;
    note("seed %u, %s", seed, current_api == ES3 ? "ES 3.0" : current_api == CORE ? "core" : "compatibility");
}

void disagree(const char *format, ...) {
    if (!running) return;
    va_list arguments;
    va_start(arguments, format);
    printf("%sFAIL ", log_text);
    vprintf(format, arguments);
    printf("\n\n");
    fflush(stdout);
    va_end(arguments);
    failures++;
    running = false;
}

void stop_episode(void) { running = false; }
bool episode_is_running(void) { return running; }
unsigned failed_episodes(void) { return failures; }
