/* The obstacles, and how near the body comes to them. */
#ifndef PARKING_SPACE_H
#define PARKING_SPACE_H

#include "reeds_shepp.h"
#include <camber/prediction.h>
#include <camber/vehicle.h>

typedef struct {
    cmb_polygon outline;
    cmb_body box;  /* around it, along its longest edge */
    double radius; /* around that */
} space_obstacle;

typedef struct {
    space_obstacle *obstacles;
    size_t count;
    double behind, ahead, half_width; /* the body, from the rear axle */
    double margin;                    /* m; a free motion keeps half of it at every instant */
} space;

/* Empties the space. Start with zeros. */
void space_reset(space *self, const cmb_vehicle *vehicle);
void space_free(space *self);

/* Adds an outline as it lies in the frame of `origin`. */
void space_add(space *self, cmb_polygon outline, cmb_pose origin);

/* The exact distance from the body to the nearest outline, or `limit` if that is less. */
double space_clearance(const space *self, cmb_pose pose, double limit);

/* The same, but also 0 where the body lies wholly inside an obstacle. */
double space_room(const space *self, cmb_pose pose, double limit);

/* The part of a space that the body may meet on any motion as short and as gentle as this one. `near` starts
 * with zeros, and borrows the outlines: free only its list of obstacles. */
void space_near(const space *self, cmb_pose pose, arc motion, space *near);

/* How far along an arc the body can go from a free pose; never negative. */
double space_travel(const space *self, cmb_pose pose, arc motion);

bool space_lets_pass(const space *self, cmb_pose pose, const arc *arcs, size_t count);

#endif
