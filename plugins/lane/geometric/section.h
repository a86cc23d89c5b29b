/* The road's cross-section through one patch, section 4.2 of the thesis. */
#ifndef SECTION_H
#define SECTION_H

#include <camber/grid.h>

enum { BLOCK = 16 };           /* patches that are measured together, on a side */
enum { REACH = 24, FINE = 2 }; /* of a ray, in patches; samples a patch */
enum { VIEW_SIDE = (BLOCK + 2 * REACH + 2) * FINE };

/* The road around one block: 1 on it, -1 off it. */
typedef struct {
    float values[VIEW_SIDE][VIEW_SIDE];
} road_view;

/* Where a detector has ruled out the ground around, all that is likely counts as road. Where nothing is ruled
 * out, the fringe of what is likely is a mere guess, and only what is sure has edges to measure. */
typedef struct {
    double threshold, sure;
} road_levels;

void view_block(road_view *view, const cmb_grid *road, road_levels levels, int64_t first_x, int64_t first_y,
                double patch);

/* In patches. The width is 0 off the road. */
typedef struct {
    double width;
    cmb_point across; /* a unit vector */
    cmb_point to_middle;
    bool junction;
} cross_section;

/* x and y count from the block's first patch. */
cross_section measure_section(const road_view *view, int x, int y);

#endif
