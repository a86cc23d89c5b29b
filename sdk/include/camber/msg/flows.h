/* How people move through a site, and the journeys that are planned through it. */
#ifndef CAMBER_MSG_FLOWS_H
#define CAMBER_MSG_FLOWS_H

#include <camber/msg/grid.h>
#include <camber/msg/objects.h>
#include <camber/msg/sensors.h>

typedef struct {
    int64_t id;
    int32_t category;
} cmb_journey;

CMB_TYPE(cmb_journey, "camber.journey/1", "Whose start and goal the ego and the goal now are.",
         CMB_FIELD(cmb_journey, id, "", "the task's"),
         CMB_ENUM(cmb_journey, category, CMB_CATEGORIES, "of the traveller"));

typedef struct {
    cmb_image image;
    cmb_pose origin;
    double resolution;
} cmb_aerial;

CMB_TYPE(cmb_aerial, "camber.aerial/1", "A picture of the ground from above.",
         CMB_NESTED(cmb_aerial, image, cmb_image, "in colour"),
         CMB_NESTED(cmb_aerial, origin, cmb_pose, "its lower left corner, and the direction of its rows"),
         CMB_FIELD(cmb_aerial, resolution, "m", "a pixel's side"));

enum { CMB_MOVES = 8 };

typedef struct {
    cmb_grid grid;
} cmb_move_costs;

CMB_TYPE(cmb_move_costs, "camber.move_costs/1", "What a metre costs, by place and direction.",
         CMB_NESTED(cmb_move_costs, grid, cmb_grid,
                    "eight layers, from east counter-clockwise in steps of 45 degrees; 1 is the least"));

typedef struct {
    double weight, direction, speed, direction_sd, speed_sd, correlation;
} cmb_flow;

CMB_TYPE(cmb_flow, "camber.flow/1", "A Gaussian in speed and direction, wrapped in the latter.",
         CMB_FIELD(cmb_flow, weight, "", "those of a place sum to 1"),
         CMB_FIELD(cmb_flow, direction, "rad", ""), CMB_FIELD(cmb_flow, speed, "m/s", ""),
         CMB_FIELD(cmb_flow, direction_sd, "rad", ""), CMB_FIELD(cmb_flow, speed_sd, "m/s", ""),
         CMB_FIELD(cmb_flow, correlation, "", "of the two"));

typedef struct {
    double period, amplitude, phase;
} cmb_rhythm;

CMB_TYPE(cmb_rhythm, "camber.rhythm/1", "amplitude * cos(2 pi t / period - phase), of the run's time.",
         CMB_FIELD(cmb_rhythm, period, "s", ""), CMB_FIELD(cmb_rhythm, amplitude, "", ""),
         CMB_FIELD(cmb_rhythm, phase, "rad", ""));

typedef struct {
    cmb_point place;
    double support, busy;
    cmb_flow *flows;
    size_t flow_count;
    cmb_rhythm *rhythms;
    size_t rhythm_count;
} cmb_flow_place;

CMB_TYPE(cmb_flow_place, "camber.flow_place/1", "How people move at one place, and when.",
         CMB_NESTED(cmb_flow_place, place, cmb_point, ""),
         CMB_FIELD(cmb_flow_place, support, "",
                   "the people seen to pass; near 0 where the flows are imputed"),
         CMB_FIELD(cmb_flow_place, busy, "", "the mean chance that someone passes within an interval"),
         CMB_ARRAY_OF(cmb_flow_place, flows, flow_count, cmb_flow, "a mixture"),
         CMB_ARRAY_OF(cmb_flow_place, rhythms, rhythm_count, cmb_rhythm, "that add to `busy` at a time"));

typedef struct {
    double spacing, interval;
    cmb_flow_place *places;
    size_t count;
} cmb_flow_map;

CMB_TYPE(cmb_flow_map, "camber.flow_map/1", "A field of flows; the nearest place holds.",
         CMB_FIELD(cmb_flow_map, spacing, "m", "the places are centres of a grid's cells of this side"),
         CMB_FIELD(cmb_flow_map, interval, "s", "that `busy` speaks of"),
         CMB_ARRAY_OF(cmb_flow_map, places, count, cmb_flow_place, ""));

#endif
