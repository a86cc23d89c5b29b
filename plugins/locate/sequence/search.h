/* A lazy search through the data association graph (Vysotska and Stachniss 2017). */
#ifndef PLACE_SEARCH_H
#define PLACE_SEARCH_H

#include "reference.h"

#include <camber/msg/places.h>

/* A reference frame for the newest query, at the end of the best path to it. */
typedef struct {
    int32_t frame, step; /* the step is how many frames its last edge went on */
    double merit;        /* the path's log odds against being off the map */
    double similarity, evidence;
} search_node;

/* Start it zeroed, but for its first four members. */
typedef struct {
    int fan_out, paths, candidates;
    double hidden_below; /* standard deviations of chance */
    reference_route reference;
    feature_mean mean;
    float *query;
    search_node *ends, *row;
    size_t end_count, row_count;
    uint32_t *found;
    double chance_squares, chance_count; /* of similarities to frames that were picked blindly */
    size_t queries, comparisons, look_ups;
    size_t unsure; /* queries since a path was beyond doubt */
    bool lost;
} place_search;

cmb_frame_match search_next(place_search *self, const float *features);
void search_free(place_search *self);

#endif
