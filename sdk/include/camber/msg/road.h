/* Evidence for road, and the estimate made from it. */
#ifndef CAMBER_MSG_ROAD_H
#define CAMBER_MSG_ROAD_H

#include <camber/msg/geometry.h>
#include <camber/msg/grid.h>

typedef struct {
    cmb_grid grid;
} cmb_road;

CMB_TYPE(cmb_road, "camber.road/1", "The probability of road.",
         CMB_NESTED(cmb_road, grid, cmb_grid, "one layer; its background is the prior"));

enum { CMB_TRAVERSED, CMB_EXPECTED, CMB_EVIDENCE_LAYERS };

typedef struct {
    cmb_grid grid;
} cmb_road_evidence;

CMB_TYPE(cmb_road_evidence, "camber.road_evidence/1", "Indirect evidence for road, so far.",
         CMB_NESTED(cmb_road_evidence, grid, cmb_grid,
                    "two layers: the probability that a cell is driven on, and the most that it was ever "
                    "predicted to be"));

typedef struct {
    float confidence, visibility, reliability;
} cmb_view_cell;

CMB_TYPE(cmb_view_cell, "camber.view_cell/1", "What a detector says of one patch.",
         CMB_FIELD(cmb_view_cell, confidence, "", "that it is road, 0 to 1"),
         CMB_FIELD(cmb_view_cell, visibility, "", "0 outside the view or hidden, 1 in plain sight"),
         CMB_FIELD(cmb_view_cell, reliability, "", "the chance that a visible patch is judged rightly"));

typedef struct {
    cmb_pose sensor;
    cmb_point corner;
    double resolution;
    uint32_t columns, rows;
    cmb_view_cell *cells;
    size_t count;
} cmb_road_view;

CMB_TYPE(cmb_road_view, "camber.road_view/1", "One frame of a direct road detector, seen from above.",
         CMB_NESTED(cmb_road_view, sensor, cmb_pose, "in the world"),
         CMB_NESTED(cmb_road_view, corner, cmb_point, "the near right corner, in the sensor's frame"),
         CMB_FIELD(cmb_road_view, resolution, "m", "a cell's side"),
         CMB_FIELD(cmb_road_view, columns, "", "along the sensor's x, forward"),
         CMB_FIELD(cmb_road_view, rows, "", "along its y, left"),
         CMB_ARRAY_OF(cmb_road_view, cells, count, cmb_view_cell, "row by row"));

#endif
