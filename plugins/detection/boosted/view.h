/* From the trees' probabilities to what fusion.road takes. */
#ifndef VIEW_H
#define VIEW_H

#include <camber/cue.h>
#include <camber/msg/road.h>

typedef struct {
    double reliability, far_reliability, threshold, glimpse;
} view_options;

/* Sets all but the sensor's pose. `clearance` is the obstacles' layer, or NULL. */
void write_view(cmb_road_view *view, const float *road, const float *seen, const float *clearance,
                const view_options *options);

#endif
