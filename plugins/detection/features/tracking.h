#ifndef TRACKING_H
#define TRACKING_H

#include "matching.h"

#include <camber/host.h>

enum { MOST_CAMERAS = 6 };

typedef struct {
    int cell;
    double contrast, locality, epipolar, correlation;
} tracking_settings;

typedef struct {
    cmb_point place, flow; /* px, and px in the last frame */
    bool is_seen;
} view;

typedef struct {
    cmb_lens lens;
    const cmb_image *image; /* of this frame; NULL if it has none */
    pyramid now, before;
    keypoint_grid grid;
    candidate *candidates; /* one for each cell */
    size_t keypoint_count;
    epipolar_index seen_from[MOST_CAMERAS];
    view *samples;  /* some track of each square of a coarse grid, whose flow is a first guess for new ones */
    uint8_t *taken; /* for each pixel: whether a track lies near */
} camera;

typedef struct {
    int64_t id;
    size_t home; /* the camera in which it is followed over time */
    float scale;
    int age; /* frames */
    view views[MOST_CAMERAS];
} track;

/* Start it zeroed, but for the settings. */
typedef struct {
    tracking_settings settings;
    camera cameras[MOST_CAMERAS];
    size_t camera_count;
    track *tracks; /* in order of id */
    size_t count;
    int64_t last_id;
    double time, interval, stretch; /* s of the last frame and up to it; this interval over that one */
} tracking;

/* Takes the cameras' lenses and images. False for a frame that shows nothing: the tracks then wait. */
bool tracking_step(tracking *self, double time, const cmb_host *host);
void tracking_free(tracking *self);

/* One track's part of a step, in follow.c. */
void follow_in_time(const tracking *self, track *point);
void follow_across(const tracking *self, track *point);

/* Whether a camera's image holds a direction of the vehicle's frame. */
bool is_in_view(const cmb_lens *lens, cmb_vector ray, cmb_point *pixel);

#endif
