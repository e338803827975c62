/* What toolkits do with GLX, and rely on from other drivers. */
#define _GNU_SOURCE
#include "glx.h"

#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/shm.h>
#include <unistd.h>

__attribute__((constructor)) static void prepare(void) {
    XInitThreads();
    alarm(100); /* Turns a deadlock into a failure. */
}

TEST(NO_CONTEXT, each_visual_has_a_config_that_agrees_with_it) {
    connect_to_x();
    int visual_count, config_count, found = 0;
    XVisualInfo *visuals =
        XGetVisualInfo(x, VisualScreenMask | VisualClassMask, &(XVisualInfo){.class = TrueColor}, &visual_count);
    GLXFBConfig *configs = glXGetFBConfigs(x, 0, &config_count);
    /* GTK 3 asks for every config's visual, which must not change what a visual of its own stands for. */
    for (int i = config_count; i--;) XFree(glXGetVisualFromFBConfig(x, configs[i]));
    for (XVisualInfo *visual = visuals; visual < visuals + visual_count; visual++) {
        int index = 0, value = -1;
        while (index < config_count && config_value(configs[index], GLX_VISUAL_ID) != (int)visual->visualid) index++;
        if (index == config_count) continue;
        found++;
        CHECK(!glXGetConfig(x, visual, GLX_FBCONFIG_ID, &value) &&
              value == config_value(configs[index], GLX_FBCONFIG_ID));
        CHECK(visual->depth != 32 || config_value(configs[index], GLX_ALPHA_SIZE) == 8);
    }
    CHECK(found > 0 && found == visual_count);
    XFree(configs);
    XFree(visuals);
    finish();
}

TEST(NO_CONTEXT, attributes_of_other_extensions_are_answered_or_passed_over) {
    connect_to_x();
    GLXFBConfig plain = choose(NULL);
    CHECK(plain ==
          choose(LIST(GLX_BIND_TO_TEXTURE_RGBA_EXT, GLX_DONT_CARE, 0x7777, 1, GLX_FLOAT_COMPONENTS_NV, False)));
    CHECK(!choose(LIST(GLX_BIND_TO_TEXTURE_RGBA_EXT, True)));
    CHECK(!config_value(plain, GLX_Y_INVERTED_EXT) && config_value(plain, GLX_SWAP_METHOD_OML) == GLX_SWAP_COPY_OML);
    finish();
}

static unsigned long error_serial;

static int record_serial(Display *display, XErrorEvent *event) {
    error_serial = event->serial;
    return record_error(display, event);
}

TEST(NO_CONTEXT, an_error_falls_within_the_trap_around_its_call) {
    connect_to_x();
    XSetErrorHandler(record_serial);
    choose(NULL);
    const unsigned long first = XNextRequest(x);
    CHECK_X_ERROR(glXIsDirect(x, (GLXContext)8), glx_error(BAD_CONTEXT), "0x8");
    CHECK(first <= error_serial && error_serial < XNextRequest(x));
    /* The program's own errors still reach it. */
    CHECK_X_ERROR(XFreePixmap(x, 0x12345); XSync(x, False), BadPixmap, "");
    finish();
}

TEST(NO_CONTEXT, one_context_draws_to_a_pixmap_a_window_and_a_float_pbuffer) {
    connect_to_x();
    GLXFBConfig config = choose(LIST(GLX_DOUBLEBUFFER, True, GLX_DEPTH_SIZE, 24));
    GLXContext context = new_context(config);
    Pixmap pixmap = new_pixmap(8, 4);
    CHECK(glXMakeCurrent(x, glXCreatePixmap(x, config, pixmap, NULL), context));
    draw_marked_picture();
    Window window = new_window(config_value(config, GLX_VISUAL_ID), 20, 10);
    CHECK(glXMakeCurrent(x, window, context) && shows_marked_picture(pixmap, 8, 4));
    draw_marked_picture();
    glXSwapBuffers(x, window);
    CHECK(shows_marked_picture(window, 20, 10));
    clear(GREEN);
    glXCopySubBufferMESA(x, window, 18, -5, 100, 6);
    CHECK(shown(window, 19, 9) == GREEN && shown(window, 17, 9) == RED && shown(window, 19, 8) == RED);

    config =
        choose(LIST(GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RENDER_TYPE, GLX_RGBA_FLOAT_BIT_ARB, GLX_DEPTH_SIZE, 16));
    CHECK_X_ERROR(glXCreateWindow(x, config, window, NULL), BadMatch, "only pbuffers");
    CHECK(glXMakeCurrent(x, glXCreatePbuffer(x, config, LIST(GLX_PBUFFER_WIDTH, 1, GLX_PBUFFER_HEIGHT, 1)), context));
    clear(GREEN);
    CHECK(get_integer(GL_RED_BITS) == 16 && first_pixel() == 0xFF00FF00);
    finish();
}

TEST(NO_CONTEXT, a_context_may_be_released_without_a_flush) {
    connect_to_x();
    GLXFBConfig config = choose(NULL);
    Window window = new_window(config_value(config, GLX_VISUAL_ID), 20, 10);
    for (int flushes = 0; flushes < 2; flushes++) {
        const int *wanted =
            LIST(GLX_CONTEXT_RELEASE_BEHAVIOR_ARB, flushes ? GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB : 0);
        CHECK(glXMakeCurrent(x, window, glXCreateContextAttribsARB(x, config, NULL, True, wanted)));
        draw_marked_picture();
        CHECK(glXMakeCurrent(x, None, NULL) && shows_marked_picture(window, 20, 10) == flushes);
    }
    finish();
}

TEST(NO_CONTEXT, the_viewport_of_a_framebuffer_object_asks_the_server_nothing) {
    connect_to_x();
    window_of_visual(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    const unsigned long before = XNextRequest(x);
    for (int size = 1; size < 100; size++) glViewport(0, 0, size, size);
    CHECK_EQUAL(XNextRequest(x), before);
    finish();
}

static GLXContext sharing;
static GLXDrawable contested;
static sem_t is_bound, may_go;

static void flush(void) { glFlush(); }
static void set_viewport(void) { glViewport(0, 0, 3, 3); }
static void swap(void) { glXSwapBuffers(x, contested); }
static void release(void) { glXMakeCurrent(x, None, NULL); }
static void bind_again(void) { glXMakeCurrent(x, contested, sharing); }

static void *run_into_the_lock(void *call) {
    CHECK(glXMakeCurrent(x, contested, sharing));
    clear(GREEN);
    sem_post(&is_bound);
    sem_wait(&may_go);
    ((void (*)(void))call)();
    return NULL;
}

TEST(NO_CONTEXT, gl_can_be_called_while_another_thread_waits_for_the_locked_display) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA));
    sharing = glXCreateNewContext(x, choose(NULL), GLX_RGBA_TYPE, glXGetCurrentContext(), True);
    const GLXDrawable drawables[] = {window, glXCreatePixmap(x, choose(NULL), new_pixmap(8, 4), NULL)};
    void (*const calls[])(void) = {flush, set_viewport, swap, release, bind_again, glXWaitX, glXWaitGL};
    sem_init(&is_bound, 0, 0);
    sem_init(&may_go, 0, 0);
    for (size_t i = 0; i < COUNT(drawables) * COUNT(calls); i++) {
        pthread_t thread;
        contested = drawables[i / COUNT(calls)];
        CHECK(!pthread_create(&thread, NULL, run_into_the_lock, calls[i % COUNT(calls)]));
        sem_wait(&is_bound);
        XLockDisplay(x);
        sem_post(&may_go);
        usleep(10000); /* Only makes it likely that the other thread is waiting by now. */
        draw_marked_picture();
        glFlush();
        XUnlockDisplay(x);
        CHECK(!pthread_join(thread, NULL));
    }
    finish();
}

/* These give the server an id that it does not know, as a container's own IPC namespace would. */
static int id_mask, segments;

int shmget(key_t key, size_t size, int flags) {
    segments++;
    return ((__typeof__(&shmget))dlsym(RTLD_NEXT, "shmget"))(key, size, flags) ^ id_mask;
}

void *shmat(int id, const void *address, int flags) {
    return ((__typeof__(&shmat))dlsym(RTLD_NEXT, "shmat"))(id ^ id_mask, address, flags);
}

int shmctl(int id, int command, struct shmid_ds *status) {
    return ((__typeof__(&shmctl))dlsym(RTLD_NEXT, "shmctl"))(id ^ id_mask, command, status);
}

static void *read_events(void *unused) {
    for (XEvent event = {0}; event.type != ClientMessage;) XNextEvent(x, &event);
    return unused;
}

TEST(NO_CONTEXT, shared_memory_may_be_refused_beside_an_event_thread) {
    connect_to_x();
    Window window = window_of_visual(LIST(GLX_RGBA, GLX_DOUBLEBUFFER));
    pthread_t reader;
    CHECK(!pthread_create(&reader, NULL, read_events, NULL));
    id_mask = 1 << 30, segments = 0;
    for (int size = 10; size < 60; size++) {
        XResizeWindow(x, window, size, size);
        glViewport(0, 0, size, size);
        draw_marked_picture();
        glXSwapBuffers(x, window);
        CHECK(shows_marked_picture(window, size, size));
    }
    id_mask = 0;
    int ignored;
    CHECK(segments == 50 || !XQueryExtension(x, "MIT-SHM", &ignored, &ignored, &ignored));
    XSendEvent(x, window, False, 0, &(XEvent){.xclient = {.type = ClientMessage, .window = window, .format = 32}});
    XFlush(x);
    CHECK(!pthread_join(reader, NULL));
    finish();
}
