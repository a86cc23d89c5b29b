/* Grids as their changes. A key frame is the whole grid. Any other has no `index`, and only the tiles that
 * were touched since the last message; those whose cells are as before have none. */
#ifndef OUTPUT_MCAP_CHANGES_H
#define OUTPUT_MCAP_CHANGES_H

#include <camber/cdr.h>
#include <camber/grid.h>

typedef struct {
    cmb_grid recorded; /* the cells that a reader has */
    cmb_grid_cursor cursor;
    size_t tiles_since_key_frame;
} grid_log;

/* One for each port. Start it zeroed, and set `met` to 0 before each message. */
typedef struct {
    grid_log *grids;
    size_t count, met;
    cmb_tile *changed;
} change_log;

/* A cmb_cdr_writer's `intercept`, whose context is a change_log. */
bool write_changes(cmb_cdr_writer *writer, const cmb_type *type, const void *message);
void change_log_free(change_log *self);

#endif
