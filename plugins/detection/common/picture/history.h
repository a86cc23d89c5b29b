/* The last few frames of tracked features, to look back along each track. */
#ifndef HISTORY_H
#define HISTORY_H

#include <camber/lens.h>

enum { MOST_FRAMES = 10 };

typedef struct {
    double time;
    cmb_feature *items;
    cmb_sightline *lines; /* one for each item */
    size_t count, cursor;
} past_frame;

/* Start it zeroed. */
typedef struct {
    past_frame frames[MOST_FRAMES]; /* the newest first */
    size_t count;
} history;

/* What the cameras saw of one point in one frame. */
typedef struct {
    double age; /* s before the newest frame */
    const cmb_feature *items;
    const cmb_sightline *lines;
    size_t count;
} glimpse;

typedef struct {
    glimpse at[MOST_FRAMES]; /* the newest first */
    size_t count;
} trail;

/* Keeps `length` frames. The sightlines are placed by `vehicle`. */
void history_add(history *self, const cmb_features *features, const cmb_rigid *vehicle, size_t length);

/* Gives each point of the newest frame in turn, once after history_add. */
bool history_next(history *self, trail *point);
void history_free(history *self);

#endif
