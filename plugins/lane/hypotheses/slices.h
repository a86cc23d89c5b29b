/* The tracks, cut into segments across the vehicle's heading, with lines filled in where one may be missing.
 */
#ifndef LANE_HYPOTHESES_SLICES_H
#define LANE_HYPOTHESES_SLICES_H

#include "tracks.h"

enum { MOST_SLICES = 40, MOST_LINES = 24 };
#define SLICE_LENGTH 5.0 /* m */

typedef struct {
    double start, end; /* m, towards the side away from exits */
    double strength;   /* 0 for a line that is only supposed */
    int32_t kind;
    int unseen; /* slices since it was seen, if it only continues one that was */
} line;

typedef struct {
    line lines[MOST_LINES]; /* from the greatest offset down */
    int count;
    double slope;      /* of the road here */
    double known_thru; /* m, where the last frame had the thru lane's centre at its start; NAN if nowhere */
} slice;

typedef struct {
    double lane_width, horizon;
    double mirror; /* 1 with exits on the right, -1 on the left */
} slicing;

/* Returns how many slices there are, up to the last in which something was seen. */
int cut_slices(slice *slices, const tracker *tracks, const slicing *settings);

/* Whether a line of the next slice goes on from this one. */
bool continues(const line *before, const line *after);

#endif
