/* Keeps every patch's cross-section up to date with a changing road, a few blocks in each frame. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "section.h"

#include <camber/msg/lanes.h>

typedef struct {
    int64_t x, y;
} block_place;

typedef struct {
    road_levels levels;
    double patch;
    cmb_grid known;  /* the road's cells, as they were when last noticed */
    cmb_grid queued; /* a cell for each block */
    cmb_grid raw;    /* the sections before smoothing */
    cmb_grid_cursor cursor;
    block_place *queue;
    size_t queue_count;
    road_view view;
} surveyor;

void surveyor_init(surveyor *self, cmb_grid *layout);
void surveyor_free(surveyor *self);

/* Queues the blocks near where the road has changed. Unless `thorough`, it waits for more than a few cells.
 */
void notice_changes(surveyor *self, const cmb_grid *road, bool thorough);

/* Measures that many of the queued blocks. */
void survey_blocks(surveyor *self, const cmb_grid *road, cmb_grid *layout, size_t budget);

#endif
