/* Tracked points as the first camera sees them, on a plane one unit ahead of it. */
#ifndef CONTACT_POINTS_H
#define CONTACT_POINTS_H

#include "../common/picture/history.h"

enum { LEAST_FRAMES = 3, MOST_NEIGHBOURS = 24 };

typedef struct {
    int64_t id;
    cmb_point pixel;
    size_t frames, paired_frames;  /* in a row, back from now: in this camera, and in another as well */
    cmb_point places[MOST_FRAMES]; /* the newest first */
    double nearness[MOST_FRAMES];  /* 1/m of depth */
    bool is_ground;
    uint32_t neighbours[MOST_NEIGHBOURS], neighbour_count; /* of its own thing, the nearest first */
    double closing;    /* 1/s, the inverse of the time to contact; NAN if unknown */
    double quickening; /* 1/s^2 by which that grows faster than at a constant speed */
} scene_point;

/* Start it zeroed. */
typedef struct {
    cmb_lens lens;
    double baseline;          /* m, across the view */
    double ages[MOST_FRAMES]; /* s of each frame */
    scene_point *items;       /* in order of id */
    size_t count;
} scene_points;

/* Takes the tracks that are old enough. The history's lines lie in the first camera's frame. */
void take_points(scene_points *self, history *past);

/* How far it has come in each second, over its last three frames. */
static inline cmb_point flow_of(const scene_points *all, const scene_point *it)
{
    return cmb_scale(cmb_sub(it->places[0], it->places[LEAST_FRAMES - 1]), 1 / all->ages[LEAST_FRAMES - 1]);
}

#endif
