/* Mobile points that lie together and move alike are one body. A few, or a few among many static ones,
 * are taken for false matches. */
#ifndef BODIES_H
#define BODIES_H

#include "mobility.h"

#include <camber/msg/detections.h>

/* Start it zeroed, but for the least points. */
typedef struct {
    int least_points;
    mobile_point *points;
    size_t count;
    cmb_feature *standing; /* the static points */
    size_t standing_count;
    size_t *parents, *sizes;
    double *values;
} bodies;

/* Groups the points, and adds a box in the vehicle's frame for each body. */
void find_bodies(bodies *self, cmb_detections *boxes);

/* After that: whether a point belongs to one. */
bool is_on_body(const bodies *self, size_t index);
void bodies_free(bodies *self);

#endif
