/* Consistent readings of the slices. A reading of one slice is the vehicle's thru lane and perhaps an exit
 * lane; a road hypothesis is a chain of readings whose lines go on from each other. */
#ifndef LANE_HYPOTHESES_TRELLIS_H
#define LANE_HYPOTHESES_TRELLIS_H

#include "slices.h"

enum { MOST_READINGS = 400, READING_SLOTS = 1024, MOST_HYPOTHESES = 100, NO_LINE = -1 };

/* Lines of the slice, from the side away from exits: the thru lane's two, and the exit lane's. */
enum { THRU_FAR, THRU_NEAR, EXIT_INNER, EXIT_OUTER, READING_LINES };

typedef struct {
    int8_t lines[READING_LINES];
    double own, before,
        after; /* log-likelihoods: of this slice, and of the best chains up to it and on from it */
    int16_t previous, next; /* in those chains */
} reading;

typedef struct {
    int16_t from, to;
    float cost;
} step_link;

typedef struct {
    double lane_width, width_deviation;
    double least_odds; /* of a hypothesis against the best */
    bool coupled;      /* only lanes with parallel lines, as a lane tracker has them */
} road_model;

typedef struct {
    road_model model;
    slice slices[MOST_SLICES];
    int slice_count;
    bool knew_exit; /* beside the vehicle, in the last frame */

    reading readings[MOST_SLICES][MOST_READINGS];
    int reading_counts[MOST_SLICES];
    int16_t slots[READING_SLOTS]; /* a hash table of the newest slice's readings, counted from 1 */
    bool used[MOST_SLICES][READING_LINES][MOST_LINES + 1]; /* by some hypothesis; the first is NO_LINE */
    step_link *links;
    size_t link_count, first_link[MOST_SLICES + 1];

    int16_t chains[MOST_HYPOTHESES][MOST_SLICES]; /* the likeliest first */
    double probabilities[MOST_HYPOTHESES];
    size_t count;
} trellis;

/* Also shortens `slice_count` to what the hypotheses cover. */
void find_hypotheses(trellis *self);

/* Whether the exit lane has parted from the thru lane already, with the vehicle not on it. */
bool is_exit_passed(const trellis *self, size_t hypothesis);

#endif
