/* Precision and recall of lanes' centre lines, by stations a metre apart. */
#ifndef MATCHING_H
#define MATCHING_H

#include <camber/lanes.h>

typedef struct {
    cmb_pose *poses;
    size_t count;
} stations;

/* Half a metre from each lane's start, and then every metre. */
void add_stations(stations *list, const cmb_lanes *lanes);

typedef struct {
    double precision, recall, f1; /* % */
    double offset;                /* m, the mean distance across the true lane of the pairs */
} lane_scores;

/* Pairs stations one to one, nearest first, within `reach` and `angle`. Recall counts the true stations that
 * some of `traffic` came near. It sorts the lists. */
lane_scores match_lanes(stations *truth, stations *guess, stations *traffic, double reach, double angle);

#endif
