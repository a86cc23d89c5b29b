/* The ground around the sensor, in squares: what is smooth, what bars the way, and what is hidden. */
#ifndef SURFACE_H
#define SURFACE_H

#include "../common/lidar/terrain.h"

#include <camber/msg/objects.h>

#define SQUARE 0.25F /* m */

/* TRAFFIC is what a moving road user covers or hides: it is not seen, but bars no way. */
typedef enum { HIDDEN, SMOOTH, TRAFFIC, CURB, OBSTACLE } ground_kind;

typedef struct {
    float sum; /* of the z of its ground points */
    uint32_t count;
    uint8_t kind;
} square;

/* Start it zeroed. The grid is square, and centred on the sensor. */
typedef struct {
    int side;
    square *squares;
    square *rays;     /* the same by bearing and range */
    uint32_t *ray_of; /* each square's place among them */
} surface;

/* `objects` may be NULL. `vehicle` is the ego's pose. */
void survey_surface(surface *self, const terrain *scene, double curb, const cmb_objects *objects,
                    cmb_pose vehicle);
void free_surface(surface *self);

#endif
