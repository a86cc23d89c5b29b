/* Boundaries, each tracked by itself. Within a frame a track is a function y(x) of the vehicle's frame. */
#ifndef LANE_HYPOTHESES_TRACKS_H
#define LANE_HYPOTHESES_TRACKS_H

#include <camber/geometry.h>
#include <camber/msg/lanes.h>

typedef struct {
    cmb_point place, local;
    double strength; /* the mean confidence of its sightings */
    int sightings;
    int32_t kind;
} track_node;

typedef struct {
    track_node *nodes;
    size_t count;
    double last_seen; /* s */
    int sightings;
    bool matched; /* in this frame */
} track;

typedef struct {
    double threshold; /* of confidence, for a new track or a new part of one */
    track *items;     /* beyond `count`, spent ones keep their memory */
    size_t count, made;
    cmb_frame frame;
    double time;
    cmb_point *seen; /* a marking, in that frame */
    size_t seen_count;
} tracker;

/* Starts a frame, and forgets what is behind or was not seen again. */
void tracker_move(tracker *self, cmb_pose pose, double time);
void tracker_observe(tracker *self, const cmb_marking *marking);
void tracker_free(tracker *self);

/* The node at a distance ahead, in `local`; beyond its ends a track runs straight on. It needs two nodes. */
track_node track_at(const track *self, double x);

#endif
