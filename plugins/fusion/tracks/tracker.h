#ifndef TRACKER_H
#define TRACKER_H

#include "../common/assignment.h"
#include "track.h"

typedef struct {
    double even_score, confirmation, fading, miss_cost, motion_bonus;
    double coasting, patience;
} tracker_settings;

/* Start it zeroed, but for the settings. */
typedef struct {
    tracker_settings settings;
    track *tracks;
    size_t count;
    int64_t last_id;
    double time;
    bool has_open_scores; /* one lay outside 0 to 1, so they are no probabilities */
    cmb_detection *boxes; /* of this frame; their scores are evidence */
    size_t box_count, unsound_count;
    assignment pairs;
} tracker;

void tracker_step(tracker *self, const cmb_detections *found, cmb_objects *objects);
void tracker_free(tracker *self);

#endif
