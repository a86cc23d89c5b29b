/* One road user's filter, in the world's frame. */
#ifndef TRACK_H
#define TRACK_H

#include <camber/geometry.h>
#include <camber/msg/detections.h>

/* Kalman's filter for a constant velocity. Both axes have the same covariance. */
typedef struct {
    cmb_point place, velocity;
    double place_variance, covariance, velocity_variance;
} motion_filter;

enum { REMEMBERED = 10 };

typedef struct {
    double time; /* s since the track began */
    cmb_point place;
} sighting;

typedef struct {
    int64_t id; /* 0 until it is first reported */
    motion_filter motion;
    cmb_point rest;       /* the mean of its recent places, for one that stands */
    double rest_variance; /* m^2 */
    sighting recent[REMEMBERED];
    double yaw, front; /* the box's axis; and how much speaks for its pointing forward */
    double length, width;
    double votes[CMB_OTHER + 1];
    int32_t category;
    int hits;
    bool is_moving, has_moved;
    double evidence;
    double age, unseen; /* s since its first box, and since its last */
} track;

/* Whether a box of one class may continue a track of another. */
bool are_akin(int32_t category, int32_t other);

track track_start(const cmb_detection *box);
void track_predict(track *self, double seconds);

/* Negative within the gate, and the lower the likelier it is that the box is the track's. */
double track_cost(const track *self, const cmb_detection *box);
void track_correct(track *self, const cmb_detection *box);
cmb_object track_object(const track *self);

#endif
