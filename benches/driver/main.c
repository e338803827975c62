/* Measures each row on Tepui and on llvmpipe, turn and turn about, and prints a Markdown table.
 *
 *     bench TEPUI_LIBRARY_DIRECTORY DATA_DIRECTORY [WORD...]
 *
 * With words, it takes only the rows whose names contain one of them. To profile one row, start its process by hand:
 *
 *     LD_LIBRARY_PATH=TEPUI_LIBRARY_DIRECTORY bench --row tepui DATA_DIRECTORY "decode BC1"
 */
#include "bench.h"

#include <dlfcn.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TEPUI, LLVMPIPE, DRIVERS };
enum { ROUNDS = 2, WHOLE_PROCESS_ROUNDS = 10 };

static const char *const DRIVER_NAMES[DRIVERS] = {"tepui", "llvmpipe"};
static const char TABLE_LINE[] = "| %-32s | %9s | %9s | %7s | %6s | %-6s | %s |\n";
/* Two drivers round differently, so their mean bytes may be this far apart. */
static const double DIGEST_TOLERANCE = 1.0;

static const char *tepui_libraries;

static int run_row(const char *driver, const char *name) {
    for (const Row *row = ROWS; row < ROWS + ROW_COUNT; row++) {
        if (strcmp(row->name, name) != 0) continue;
        bool on_host = row->on_host && strcmp(driver, DRIVER_NAMES[TEPUI]) == 0;
        if (on_host) setenv("TEPUI_DRIVER", "host", 1), setenv("TEPUI_DECODE", "all", 1);
        if (on_host && !dlsym(RTLD_DEFAULT, "tepui_version")) fail("Tepui is not loaded");
        start_context(row, on_host ? DRIVER_NAMES[LLVMPIPE] : driver);
        Sample sample = row->measure(row);
        GLenum error = glGetError();
        if (error != GL_NO_ERROR) fail("%s raised GL error 0x%04X in \"%s\"", driver, error, name);
        printf("%.9g %.9g %.9g\n", sample.seconds, sample.figure, sample.digest);
        return 0;
    }
    fail("no row is named \"%s\"", name);
}

static bool spawn_row(const Row *row, int driver, Sample *sample) {
    if (driver == TEPUI)
        setenv("LD_LIBRARY_PATH", tepui_libraries, 1);
    else
        unsetenv("LD_LIBRARY_PATH");
    const char *arguments[] = {"bench", "--row", DRIVER_NAMES[driver], data_directory, row->name, NULL};
    int ends[2], status;
    if (pipe(ends) != 0) fail("no pipe");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);

    pid_t child;
    double start = now();
    if (posix_spawn(&child, "/proc/self/exe", &actions, NULL, (char **)arguments, environ) != 0) fail("no process");
    bool succeeded = waitpid(child, &status, 0) == child && status == 0;
    double seconds = now() - start;

    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    succeeded &= fscanf(output, "%lf %lf %lf", &sample->seconds, &sample->figure, &sample->digest) == 3;
    fclose(output);
    if (row->whole_process) sample->seconds = seconds;
    return succeeded;
}

/* Keeps each driver's quickest round. */
static bool measure(const Row *row, Sample best[DRIVERS]) {
    for (int round = 0; round < (row->whole_process ? WHOLE_PROCESS_ROUNDS : ROUNDS); round++) {
        for (int driver = 0; driver < DRIVERS; driver++) {
            Sample sample;
            if (round > 0 && best[driver].seconds > SLOW_SECONDS) continue;
            if (!spawn_row(row, driver, &sample)) return false;
            if (round == 0 || sample.seconds < best[driver].seconds) best[driver] = sample;
        }
    }
    if (fabs(best[TEPUI].digest - best[LLVMPIPE].digest) <= DIGEST_TOLERANCE) return true;
    fprintf(stderr, "bench: in \"%s\", the mean byte is %.2f on Tepui but %.2f on llvmpipe\n", row->name,
            best[TEPUI].digest, best[LLVMPIPE].digest);
    return false;
}

typedef struct {
    char text[96];
} Cell;

static Cell cell(const char *format, double first, double second, double third) {
    Cell cell;
    snprintf(cell.text, sizeof cell.text, format, first, second, third);
    return cell;
}

static Cell duration(double seconds) {
    if (seconds < 1e-6) return cell("%.1f ns", seconds * 1e9, 0, 0);
    if (seconds < 1e-4) return cell("%.1f us", seconds * 1e6, 0, 0);
    return cell(seconds < 1e-2 ? "%.2f ms" : "%.1f ms", seconds * 1e3, 0, 0);
}

static Cell times(double ratio) { return cell(ratio < 10 ? "%.2fx" : "%.1fx", ratio, 0, 0); }

/* Returns whether the row's own targets are met. */
static bool print_row(const Row *row, const Sample samples[DRIVERS]) {
    static const char *const FIGURES[] = {
        [NO_FIGURE] = "",
        [OVER_MEMCPY] = "%.2fx (%.1fx) memcpy's time, limit %gx",
        [PSNR] = "%.2f (%.2f) dB",
        [PEAK_MIB] = "%.1f (%.0f) MiB at the peak, limit %g",
        [GROWTH] = "%.2fx (%.2fx) the time per texel, limit %gx",
        [OVER_BYTES] = "%.3fx (%.2fx) its bytes, limit %gx",
    };
    Sample ours = samples[TEPUI], peer = samples[LLVMPIPE];
    double ratio = peer.seconds / ours.seconds, target = row->pooled ? 0 : row->target;
    bool met = ratio >= target && (row->figure == PSNR ? ours.figure >= peer.figure : ours.figure <= row->limit);
    const char *verdict = target == 0 && row->figure == NO_FIGURE ? "" : met ? "met" : "MISSED";
    printf(TABLE_LINE, row->name, duration(ours.seconds).text, duration(peer.seconds).text, times(ratio).text,
           cell(target ? "%gx" : "", target, 0, 0).text, verdict,
           cell(FIGURES[row->figure], ours.figure, peer.figure, row->limit).text);
    return met;
}

/* Prints the line for the pooled rows if all of them have a ratio, and returns false if it misses the target. */
static bool print_pooled(const double ratios[]) {
    double product = 1, count = 0, target = 0;
    for (size_t index = 0; index < ROW_COUNT; index++) {
        if (!ROWS[index].pooled) continue;
        product *= ratios[index];
        target = ROWS[index].target;
        count++;
    }
    if (product == 0) return true;
    double mean = pow(product, 1 / count);
    printf(TABLE_LINE, "draw compressed, geometric mean", "", "", times(mean).text, cell("%gx", target, 0, 0).text,
           mean >= target ? "met" : "MISSED", "");
    return mean >= target;
}

static bool is_chosen(const Row *row, char **words) {
    for (char **word = words; *word; word++)
        if (strcasestr(row->name, *word)) return true;
    return !*words;
}

int main(int argc, char **argv) {
    if (argc == 5 && strcmp(argv[1], "--row") == 0) {
        data_directory = argv[3];
        return run_row(argv[2], argv[4]);
    }
    if (argc < 3) fail("usage: %s TEPUI_LIBRARY_DIRECTORY DATA_DIRECTORY [WORD...]", argv[0]);
    tepui_libraries = argv[1];
    data_directory = argv[2];
    setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
    setenv("GALLIUM_DRIVER", "llvmpipe", 1);
    setvbuf(stdout, NULL, _IOLBF, 0);

    printf(TABLE_LINE, "Work", "Tepui", "llvmpipe", "Ratio", "Target", "", "Also (llvmpipe in brackets)");
    puts("|----------------------------------|----------:|----------:|--------:|-------:|--------|---|");
    double ratios[ROW_COUNT], start = now();
    int chosen = 0, missed = 0, failed = 0;
    for (size_t index = 0; index < ROW_COUNT; index++) {
        Sample samples[DRIVERS];
        ratios[index] = 0;
        if (!is_chosen(&ROWS[index], argv + 3)) continue;
        chosen++;
        if (measure(&ROWS[index], samples)) {
            ratios[index] = samples[LLVMPIPE].seconds / samples[TEPUI].seconds;
            missed += !print_row(&ROWS[index], samples);
        } else {
            printf(TABLE_LINE, ROWS[index].name, "", "", "", "", "FAILED", "");
            failed++;
        }
    }
    if (chosen == 0) fail("no row's name contains any of those words; benches/driver/rows.c lists the rows");
    missed += !print_pooled(ratios);
    printf("\n%d rows in %.0f s: %d missed a target, %d failed to run.\n", chosen, now() - start, missed, failed);
    return failed != 0;
}
