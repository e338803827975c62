/* Prints the results as a Markdown table. */
#include "bench.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const char TABLE_LINE[] = "| %-32s | %9s | %9s | %7s | %6s | %-6s | %s |\n";

typedef struct {
    char text[96];
} Cell;

static Cell cell(const char *format, ...) {
    Cell cell;
    va_list numbers;
    va_start(numbers, format);
    vsnprintf(cell.text, sizeof cell.text, format, numbers);
    va_end(numbers);
    return cell;
}

static Cell duration(double seconds) {
    if (seconds < 1e-6) return cell("%.1f ns", seconds * 1e9);
    if (seconds < 1e-4) return cell("%.1f us", seconds * 1e6);
    return cell(seconds < 1e-2 ? "%.2f ms" : "%.1f ms", seconds * 1e3);
}

static Cell times(double ratio) { return cell(ratio < 10 ? "%.2fx" : "%.1fx", ratio); }

void print_heading(void) {
    printf(TABLE_LINE, "Work", "Tepui", "llvmpipe", "Ratio", "Target", "", "Also (llvmpipe in brackets)");
    puts("|----------------------------------|----------:|----------:|--------:|-------:|--------|---|");
}

void print_failure(const Row *row) { printf(TABLE_LINE, row->name, "", "", "", "", "FAILED", ""); }

bool print_row(const Row *row, const Result *result) {
    static const char *const FIGURES[] = {
        [NO_FIGURE] = "",
        [OVER_MEMCPY] = "%.2fx (%.1fx) memcpy's time, limit %gx",
        [PSNR] = "%.2f (%.2f) dB",
        [PEAK_MIB] = "%.1f (%.0f) MiB at the peak, limit %g",
        [GROWTH] = "%.2fx (%.2fx) the time per texel, limit %gx",
        [OVER_BYTES] = "%.3fx (%.2fx) its bytes, limit %gx",
    };
    Sample ours = result->samples[TEPUI], peer = result->samples[LLVMPIPE];
    double ratio = peer.seconds / ours.seconds;
    bool met = ratio >= row->target && (row->figure == PSNR ? ours.figure >= peer.figure : ours.figure <= row->limit);
    Cell notes = cell(FIGURES[row->figure], ours.figure, peer.figure, row->limit);
    if (row->frame) {
        double speedup = result->samples[ONE_THREAD].seconds / result->samples[TWO_THREADS].seconds;
        notes = cell(row->speedup ? "%.0f dB; %.0f%% serial; %.2fx on two threads, target %gx"
                                  : "%.0f dB; %.0f%% serial; %.2fx on two threads",
                     result->psnr, 100 * result->samples[TWO_THREADS].figure, speedup, row->speedup);
        met = ratio >= row->target && speedup >= row->speedup;
    }
    const char *verdict = row->target == 0 && row->figure == NO_FIGURE ? "" : met ? "met" : "MISSED";
    printf(TABLE_LINE, row->name, duration(ours.seconds).text, duration(peer.seconds).text, times(ratio).text,
           cell(row->target ? "%gx" : "", row->target).text, verdict, notes.text);
    return met;
}

bool print_pool(const Pool *pool, const double ratios[]) {
    double product = 1, count = 0;
    for (size_t index = 0; index < ROW_COUNT; index++)
        if (ROWS[index].pool == pool) product *= ratios[index], count++;
    if (product == 0) return true;
    double mean = pow(product, 1 / count);
    printf(TABLE_LINE, pool->name, "", "", times(mean).text, cell("%gx", pool->target).text,
           mean >= pool->target ? "met" : "MISSED", "");
    return mean >= pool->target;
}
