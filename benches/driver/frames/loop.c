/* The frames' main loop, which times them. */
#include "frames.h"

/* Both drivers compile shaders and start threads during these. */
enum { WARM_UP_FRAMES = 2 };
enum { LEAST_FRAMES = 3 };
static const double TIMED_SECONDS = 0.3;

RenderTarget screen;

static FrameTimes times;
static int frames_begun;
static double wall_start, processor_start;

bool next_frame(float *time) {
    glFinish();
    double wall = now() - wall_start, processor = processor_time() - processor_start;
    if (frames_begun == WARM_UP_FRAMES && times.count == 0) times.count = (int)fmax(LEAST_FRAMES, TIMED_SECONDS / wall);
    if (frames_begun > WARM_UP_FRAMES) {
        times.mean_wall += wall / times.count, times.mean_processor += processor / times.count;
        times.least_wall = fmin(times.least_wall, wall), times.least_processor = fmin(times.least_processor, processor);
    }
    int frames_left = WARM_UP_FRAMES + times.count - frames_begun++;
    *time = (float)((frames_left - 1) % 16) / 60;
    wall_start = now(), processor_start = processor_time();
    return frames_left > 0;
}

FrameTimes time_frames(const Row *row, int count, Picture *picture) {
    screen = new_render_target(FRAME_WIDTH, FRAME_HEIGHT, (GLenum[]){GL_RGBA8, 0});
    attach_renderbuffer(screen, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
    times = (FrameTimes){count, .least_wall = INFINITY, .least_processor = INFINITY};
    row->frame();
    draw_to(screen);
    glReadPixels(0, 0, FRAME_WIDTH, FRAME_HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, picture);
    return times;
}
