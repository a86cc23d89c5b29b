/* A message as the page gets it: CDR, but for grids, pictures and road views, which are made smaller.
 * assets/decode.js reads it. */
#ifndef OUTPUT_REPORT_DIGEST_H
#define OUTPUT_REPORT_DIGEST_H

#include <camber/cdr.h>
#include <camber/grid.h>

/* What the page knows of one grid. */
typedef struct {
    cmb_grid shades; /* its tiles hold bytes, not floats */
    cmb_grid_cursor cursor;
} shown_grid;

/* One for each port. Start it zeroed. */
typedef struct {
    shown_grid *grids; /* in the order in which the message has them */
    size_t grid_count, grids_met, pictures_met;
    uint8_t *pixels;
} digester;

void digest(digester *self, const cmb_type *type, const void *message, cmb_bytes *bytes);
void digester_free(digester *self);

#endif
