/* Measures each row on Tepui and on llvmpipe, turn and turn about, and prints a Markdown table.
 *
 *     bench TEPUI_LIBRARY_DIRECTORY MESA_LIBRARY_DIRECTORY DATA_DIRECTORY [WORD...]
 *
 * With words, it takes only the rows whose names contain one of them. An empty directory name means the system's Mesa.
 * To profile one row, or to draw a fixed number of frames, start its process by hand:
 *
 *     LD_LIBRARY_PATH=TEPUI_LIBRARY_DIRECTORY bench --row tepui DATA_DIRECTORY "decode BC1"
 *     LD_LIBRARY_PATH=TEPUI_LIBRARY_DIRECTORY bench --frames tepui COUNT "frame paths" [PICTURE.ppm]
 */
#include "bench.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 2, WHOLE_PROCESS_ROUNDS = 10 };

static const char *const DRIVER_NAMES[DRIVERS] = {"tepui", "llvmpipe", "tepui-1", "tepui-2"};
/* Two drivers round differently, so their mean bytes may be this far apart, and their frames agree only this well. */
static const double DIGEST_TOLERANCE = 1.0, LEAST_PSNR = 40;

static const char *tepui_libraries, *mesa_libraries;
static Picture picture;

static const Row *find_row(const char *name) {
    for (const Row *row = ROWS; row < ROWS + ROW_COUNT; row++)
        if (strcmp(row->name, name) == 0) return row;
    fail("no row is named \"%s\"", name);
}

static Driver find_driver(const char *name) {
    for (Driver driver = 0; driver < DRIVERS; driver++)
        if (strcmp(DRIVER_NAMES[driver], name) == 0) return driver;
    fail("no driver is named \"%s\"", name);
}

static char *picture_name(const Row *row, Driver driver) {
    char *name;
    if (asprintf(&name, "%s on %s.ppm", row->name, DRIVER_NAMES[driver]) < 0) fail("no memory");
    return name;
}

static void start_driver(const Row *row, Driver driver) {
    bool on_host = row->on_host && driver == TEPUI;
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1), setenv("GALLIUM_DRIVER", "llvmpipe", 1);
    if (driver >= ONE_THREAD) setenv("TEPUI_THREADS", driver == ONE_THREAD ? "1" : "2", 1);
    if (on_host) setenv("TEPUI_DRIVER", "host", 1), setenv("TEPUI_DECODE", "all", 1);
    if (on_host && !dlsym(RTLD_DEFAULT, "tepui_version")) fail("Tepui is not loaded");
    start_context(row, DRIVER_NAMES[on_host || driver == LLVMPIPE ? LLVMPIPE : TEPUI]);
}

static void check_error(const Row *row, Driver driver) {
    GLenum error = glGetError();
    if (error != GL_NO_ERROR) fail("%s raised GL error 0x%04X in \"%s\"", DRIVER_NAMES[driver], error, row->name);
}

/* On two threads, the share of the work during which one of them was idle. */
static double serial_share(FrameTimes times) { return fmax(0, 2 * times.mean_wall / times.mean_processor - 1); }

static int run_row(Driver driver, const Row *row) {
    start_driver(row, driver);
    FrameTimes times = row->frame ? time_frames(row, 0, &picture) : (FrameTimes){0};
    Sample sample =
        row->frame ? (Sample){.seconds = times.least_wall, .figure = serial_share(times)} : row->measure(row);
    check_error(row, driver);
    if (row->frame) save_picture(&picture, data_path(picture_name(row, driver)));
    printf("%.9g %.9g %.9g\n", sample.seconds, sample.figure, sample.digest);
    return 0;
}

static int run_frames(Driver driver, int count, const Row *row, const char *picture_path) {
    if (!row->frame || count < 1) fail("--frames takes a count from 1 up, and a row whose name starts with \"frame\"");
    start_driver(row, driver);
    FrameTimes times = time_frames(row, count, &picture);
    check_error(row, driver);
    if (picture_path) save_picture(&picture, picture_path);
    printf("%-24s processor %7.2f ms (least %7.2f)  wall %7.2f ms (least %7.2f)  digest %016" PRIx64 "\n", row->name,
           1e3 * times.mean_processor, 1e3 * times.least_processor, 1e3 * times.mean_wall, 1e3 * times.least_wall,
           picture_digest(&picture));
    return 0;
}

static int print_peer(void) {
    start_driver(ROWS, LLVMPIPE);
    printf("The peer is %s, OpenGL %s.\n\n", glGetString(GL_RENDERER), glGetString(GL_VERSION));
    return 0;
}

/* Runs this program on a driver, with its output going to a file descriptor, and returns whether it succeeded. */
static bool spawn(Driver driver, const char *arguments[], int output) {
    setenv("LD_LIBRARY_PATH", driver == LLVMPIPE ? mesa_libraries : tepui_libraries, 1);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t child;
    int status;
    if (posix_spawn(&child, "/proc/self/exe", &actions, NULL, (char **)arguments, environ) != 0) fail("no process");
    posix_spawn_file_actions_destroy(&actions);
    return waitpid(child, &status, 0) == child && status == 0;
}

static bool spawn_row(const Row *row, Driver driver, Sample *sample) {
    const char *arguments[] = {"bench", "--row", DRIVER_NAMES[driver], data_directory, row->name, NULL};
    int ends[2];
    if (pipe(ends) != 0) fail("no pipe");
    double start = now();
    bool succeeded = spawn(driver, arguments, ends[1]);
    double seconds = now() - start;
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    succeeded &= fscanf(output, "%lf %lf %lf", &sample->seconds, &sample->figure, &sample->digest) == 3;
    fclose(output);
    if (row->whole_process) sample->seconds = seconds;
    return succeeded;
}

static bool digests_agree(const Row *row, const Sample samples[]) {
    if (fabs(samples[TEPUI].digest - samples[LLVMPIPE].digest) <= DIGEST_TOLERANCE) return true;
    fprintf(stderr, "bench: in \"%s\", the mean byte is %.2f on Tepui but %.2f on llvmpipe\n", row->name,
            samples[TEPUI].digest, samples[LLVMPIPE].digest);
    return false;
}

/* Tepui's own pictures have to be equal, whatever the number of threads. */
static bool pictures_agree(const Row *row, double *peer_psnr) {
    for (Driver driver = LLVMPIPE; driver < DRIVERS; driver++) {
        const char *ours = picture_name(row, TEPUI), *other = picture_name(row, driver);
        double psnr = saved_psnr(ours, other);
        if (driver == LLVMPIPE) *peer_psnr = psnr;
        if (psnr >= (driver == LLVMPIPE ? LEAST_PSNR : INFINITY)) continue;
        fprintf(stderr, "bench: in %s, \"%s\" and \"%s\" agree to only %.1f dB\n", data_directory, ours, other, psnr);
        return false;
    }
    return true;
}

/* Keeps each driver's quickest round. */
static bool measure(const Row *row, Result *result) {
    Sample *best = result->samples;
    for (int round = 0; round < (row->whole_process ? WHOLE_PROCESS_ROUNDS : ROUNDS); round++) {
        for (Driver driver = 0; driver <= (row->frame ? TWO_THREADS : LLVMPIPE); driver++) {
            Sample sample;
            if (round > 0 && best[driver].seconds > SLOW_SECONDS) continue;
            if (!spawn_row(row, driver, &sample)) return false;
            if (round == 0 || sample.seconds < best[driver].seconds) best[driver] = sample;
        }
    }
    return row->frame ? pictures_agree(row, &result->psnr) : digests_agree(row, best);
}

static bool is_chosen(const Row *row, char **words) {
    for (char **word = words; *word; word++)
        if (strcasestr(row->name, *word)) return true;
    return !*words;
}

static int run_table(char **words) {
    if (!spawn(LLVMPIPE, (const char *[]){"bench", "--peer", NULL}, STDOUT_FILENO)) fail("llvmpipe does not start");
    setvbuf(stdout, NULL, _IOLBF, 0);
    print_heading();
    double ratios[ROW_COUNT], start = now();
    int chosen = 0, missed = 0, failed = 0;
    for (size_t index = 0; index < ROW_COUNT; index++) {
        Result result;
        ratios[index] = 0;
        if (!is_chosen(&ROWS[index], words)) continue;
        chosen++;
        if (measure(&ROWS[index], &result)) {
            ratios[index] = result.samples[LLVMPIPE].seconds / result.samples[TEPUI].seconds;
            missed += !print_row(&ROWS[index], &result);
        } else {
            print_failure(&ROWS[index]);
            failed++;
        }
    }
    if (chosen == 0) fail("no row's name contains any of those words; benches/driver/rows.c lists the rows");
    missed += !print_pool(&COMPRESSED_DRAWS, ratios);
    missed += !print_pool(&FRAMES, ratios);
    printf("\n%d rows in %.0f s: %d missed a target, %d failed to run.\n", chosen, now() - start, missed, failed);
    return failed != 0;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "--peer") == 0) return print_peer();
    if (argc == 5 && strcmp(argv[1], "--row") == 0) {
        data_directory = argv[3];
        return run_row(find_driver(argv[2]), find_row(argv[4]));
    }
    if ((argc == 5 || argc == 6) && strcmp(argv[1], "--frames") == 0)
        return run_frames(find_driver(argv[2]), atoi(argv[3]), find_row(argv[4]), argv[5]);
    if (argc < 4 || argv[1][0] == '-')
        fail("usage: %s TEPUI_LIBRARY_DIRECTORY MESA_LIBRARY_DIRECTORY DATA_DIRECTORY [WORD...]", argv[0]);
    tepui_libraries = argv[1], mesa_libraries = argv[2], data_directory = argv[3];
    return run_table(argv + 4);
}
