/* What a motion costs: the slides' cost map with a layer for each instant, and the vehicle's limits. */
#ifndef PREDICTIVE_COSTS_H
#define PREDICTIVE_COSTS_H

#include "course.h"
#include "../common/way.h"

#define TICK 0.1               /* s; states lie on this grid of times, and are checked on it */
#define COLLISION_COST 20000.0 /* for each second */

typedef struct {
    cmb_body body;
    double reach;  /* m, from its centre to the ego's, within which it may matter */
    double weight; /* its probability, and less the later it is */
} hazard;

typedef struct {
    double margin, comfort; /* m */
    double cornering;       /* m/s^2 */
    const course *course;
    const cmb_vehicle *vehicle;
    const cmb_obstacles *obstacles;
    way *way;
    double impatience; /* cost of a second at rest, where the course does not stop */
    double stop_line;  /* m, along the course, that the rear axle must not pass */

    double start_time;
    double sharpest; /* 1/m */
    hazard *hazards;
    size_t *layers; /* where each instant's hazards begin, and a last end */
    size_t hazard_count, layer_count;
} cost_map;

void costs_lay(cost_map *self, const cmb_predictions *predictions, const car_state *root, double end_time);
void costs_free(cost_map *self);

/* The part of a line's cost that needs no checks along it, and so is a lower bound. INFINITY if the line is
 * plainly beyond the vehicle. */
double costs_of_comfort(const cost_map *self, const line *edge);

typedef struct {
    double along;     /* m, on the course */
    double curvature; /* 1/m, that the wheels have about reached */
    double risk; /* the part of the cost so far that is due to collisions, leaving the road and red lights */
} trail;

/* How fast the steering can change the curvature, in 1/m a second. */
double curvature_rate(const cmb_vehicle *vehicle, double curvature, double speed);

/* The rest of the cost, from a trail that it moves to the line's end. INFINITY if the line breaks a limit or
 * costs more than `most`. */
double costs_along(const cost_map *self, const line *edge, double start_time, trail *track, double most);

/* The risk of a plan from the root, which has a trail, up to a time. */
double costs_risk(const cost_map *self, const cmb_path *plan, trail track, double until);

#endif
