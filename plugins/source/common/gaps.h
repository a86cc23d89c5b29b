/* Values that a file lacks. Each costs its row at most, and all of a file's cost one warning. */
#ifndef SOURCE_COMMON_GAPS_H
#define SOURCE_COMMON_GAPS_H

#include <camber/error.h>
#include <camber/host.h>

/* Start it zeroed. */
typedef struct {
    cmb_error first;
    size_t left_out, filled; /* rows */
} gaps;

/* Whether a cell is empty, or says NaN, NA, null or the like. */
bool is_gap(const char *text);

/* Counts a row. `what` is the column or the field, and `fault` is like "has no value". */
void gaps_note(gaps *self, bool left_out, const char *path, size_t line, const char *what, const char *fault);

/* Warns, if there were any. */
void gaps_report(const gaps *self, const cmb_host *host);

#endif
