/* The perceived lanes around the vehicle, for asking many times a frame how well a pose keeps to one. */
#ifndef CORRIDOR_ROUTE_LANE_INDEX_H
#define CORRIDOR_ROUTE_LANE_INDEX_H

#include <camber/lanes.h>

enum { PIECES_IN_CELL = 7 };

typedef struct {
    cmb_frame middle;
    double half_length;
    const cmb_lane *lane;
    float width;
} lane_piece;

typedef struct {
    uint16_t count, pieces[PIECES_IN_CELL];
} lane_cell;

typedef struct {
    cmb_point corner;
    int side;                 /* cells */
    const cmb_lane *favoured; /* any other then fits worse; or NULL */
    lane_cell *cells;
    lane_piece *pieces;
    size_t count;
} lane_index;

typedef struct {
    const lane_piece *piece; /* the lane that the pose follows best, or NULL */
    double misfit;           /* to it: 0 on its centre, and 1 where it is no better than none */
    double against;          /* the confidence of a lane there that is for the other direction */
} lane_match;

/* The lanes must outlive the matches. */
void lane_index_build(lane_index *self, const cmb_lanes *lanes, cmb_point centre, double range);
void lane_index_add(lane_index *self, const cmb_lane *lane);
void lane_index_free(lane_index *self);
lane_match lane_index_match(const lane_index *self, cmb_frame pose);

#endif
