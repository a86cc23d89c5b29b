/* From the shape of streets to directed lanes, joined across junctions: section 4.3 of the thesis behind
 * fusion.road. */
#ifndef LANE_COMMON_STREETS_H
#define LANE_COMMON_STREETS_H

#include <camber/lanes.h>

enum { KEEP_RIGHT, KEEP_LEFT };

/* A cross-section of a street. */
typedef struct {
    cmb_point middle, forward;
    double width;
} rib;

typedef struct {
    double bias; /* vehicles that must go against a lane's default direction */
    int keep;
    cmb_grid traffic; /* the sum of the passing vehicles' directions, x and y */
    cmb_lane_builder builder;
    size_t *street_of; /* by lane: the first lane of its street */
} street_plan;

void street_plan_init(street_plan *self, cmb_lanes *lanes);
void street_plan_free(street_plan *self);

/* Records a vehicle's way over the last `seconds`. */
void add_traffic(street_plan *self, cmb_pose pose, double speed, double seconds);
void watch_traffic(street_plan *self, const cmb_objects *objects, double seconds);

/* Adds so many lanes of equal width along the ribs. */
void divide_street(street_plan *self, const rib *ribs, size_t rib_count, int lane_count);

typedef enum { GROUND_OFF, GROUND_STREET, GROUND_OPEN, GROUND_JUNCTION } ground_kind;
typedef ground_kind ground_test(const void *context, cmb_point point);

/* Joins the streets' lanes over road that belongs to no street. */
void connect_streets(street_plan *self, ground_test *ground, const void *context);

#endif
