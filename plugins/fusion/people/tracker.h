/* People's boxes from frame to frame. */
#ifndef PEOPLE_TRACKER_H
#define PEOPLE_TRACKER_H

#include "pairing.h"
#include "particles.h"

typedef struct {
    box_filter filter;
    int64_t id; /* 0 until it is confirmed */
    int hits;
    double seen_at, score;
} person_track;

/* Start it zeroed but for the settings. */
typedef struct {
    double sure_score, memory;
    bool avoidance;
    uint64_t seed;

    person_track *tracks;
    size_t count;
    int64_t last_id;
    uint64_t frames, births;
    double time;
    cmb_neighbours centres; /* of the tracks, and later of the detections */
    pairing pairs;
    bool *is_taken; /* of each detection */
    double *shifts;
} people_tracker;

void tracker_step(people_tracker *self, const cmb_image_boxes *detections, cmb_image_boxes *people);
void tracker_free(people_tracker *self);

#endif
