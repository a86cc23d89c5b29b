/* Building and measuring a network of lanes. */
#ifndef CAMBER_LANES_H
#define CAMBER_LANES_H

#include <camber/grid.h>
#include <camber/msg/lanes.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>

CMB_BEGIN_DECLS

/* Refills a network from frame to frame, and keeps its memory. Start with { .lanes = the message }. */
typedef struct {
    cmb_lanes *lanes;
    size_t made; /* lanes that hold memory */
} cmb_lane_builder;

void cmb_lanes_clear(cmb_lane_builder *builder);
void cmb_lanes_release(cmb_lane_builder *builder);

/* A lane with no point, successor or neighbour. It moves when another is added. */
cmb_lane *cmb_lanes_add(cmb_lane_builder *builder);
void cmb_lane_extend(cmb_lane *lane, cmb_point point, double width);

/* Adds a successor, unless the lane has it. */
void cmb_lane_link(cmb_lane *lane, size_t successor);

static inline cmb_point cmb_lane_xy(const cmb_lane *lane, size_t index)
{
    return cmb_xy(lane->points[index].x, lane->points[index].y);
}

/* The unit direction at a point, between its neighbours. */
cmb_point cmb_lane_tangent(const cmb_lane *lane, size_t index);

/* Where a point lies with respect to a lane's centre line. */
typedef struct {
    cmb_point foot, direction;
    double distance, offset, width; /* the offset is to the left */
    bool beside;                    /* and not beyond an end */
} cmb_lane_foot;

/* The distance is INFINITY for a lane of no length. */
cmb_lane_foot cmb_lane_foot_of(const cmb_lane *lane, cmb_point point);

/* The nearest lane within `reach` that runs within 60° of the pose, or -1. */
int32_t cmb_lanes_locate(const cmb_lanes *lanes, cmb_pose pose, double reach, cmb_lane_foot *foot);

/* So that a frame's cost does not grow with the drive, a lane plugin gives only the lanes around the ego and
 * the vehicles, until it finishes. This marks those places as changed tiles of `focus`, a grid of 1 m and one
 * layer, and returns its revision before. Either message may be NULL. */
uint64_t cmb_lanes_focus(cmb_grid *focus, const cmb_ego *ego, double range, const cmb_objects *objects);

CMB_END_DECLS

#endif
