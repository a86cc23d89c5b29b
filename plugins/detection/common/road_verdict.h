/* From a detector's probability of road in each cue cell to the messages that it gives. */
#ifndef ROAD_VERDICT_H
#define ROAD_VERDICT_H

#include <camber/cue.h>
#include <camber/msg/road.h>

#define NETWORK_LAYER "network_log_odds"

typedef struct {
    double reliability, far_reliability, threshold, glimpse;
} view_options;

/* For a plugin's state with the members `trust` and `image_step`. */
#define VERDICT_PARAMS(owner)                                                                                \
    CMB_REAL(owner, trust.reliability, 0.95, 0, 1, "", "for fusion: of any yes, and of the nearest no"),     \
        CMB_REAL(owner, trust.far_reliability, 0.1, 0, 1, "", "of the farthest no"),                         \
        CMB_REAL(owner, trust.threshold, 0.15, 0.01, 0.99, "",                                               \
                 "the probability that fusion gets as even odds"),                                           \
        CMB_REAL(owner, trust.glimpse, 0.6, 0, 1, "",                                                        \
                 "the visibility of what a narrow obstacle hides between two seen parts"),                   \
        CMB_INT(owner, image_step, 1, 1, 16, "px", "between the values of the confidence in the image")

/* Sets all but the sensor's pose. `clearance` is the obstacles' layer, or NULL. */
void write_view(cmb_road_view *view, const float *road, const float *seen, const float *clearance,
                const view_options *options);

/* Gives the image a value for each `step` pixels, and returns them. */
float *resize_image(cmb_road_image *image, const cmb_ground *ground, int step);
void write_image(cmb_road_image *image, const float *road, const cmb_ground *ground, int step,
                 const cmb_host *host);

#endif
