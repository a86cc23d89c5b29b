#ifndef SLAM_H
#define SLAM_H

#include "adjustment.h"
#include "resection.h"

typedef struct {
    int key_frames;
    double key_distance, noise, tolerance, acceleration;
} slam_settings;

/* Start it zeroed, but for the settings and the seed. */
typedef struct {
    slam_settings settings;
    cmb_random random;
    frame now, keys[MOST_KEY_FRAMES];
    size_t key_count;
    landmark *landmarks, *spare; /* in order of id */
    size_t count;
    const landmark **known;
    double rate[POSE_SIZE]; /* m/s and rad/s, in the vehicle's frame */
    cmb_timed_pose fix;     /* of the last frame that had features */
    double measured;        /* s, when resection last gave a pose */
    bool has_begun, knows_rate, is_lost;
    size_t support; /* landmarks that agreed with this frame's pose */
} slam;

/* The features must be in order, and name lenses that exist. The result is `now.pose`. */
void slam_step(slam *self, const cmb_features *features);
void slam_free(slam *self);

#endif
