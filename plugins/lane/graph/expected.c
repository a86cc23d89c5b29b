#include "expected.h"

static const double DEVIATION = 0.7;                /* m, of a lane that is a share of a street's width */
static const double EXISTENCE = 0.55, FADING = 0.7; /* in one look */
static const double FAINTEST = 0.01;                /* 1/m^2: a faded node stays, to be found again */
static const double BEHIND_EGO = 10;                /* m, from which lanes are left as they are */
static const double RIM = 6;                        /* m, within which the range may cut a street off */

static void fade(space *known, cmb_point centre, double range)
{
    space_search(known, centre, range - RIM, false);
    for (size_t i = 0; i < known->near.count; i++) {
        space_node *node = &known->nodes[known->near.items[i]];
        if (!node->suggested || node->observed || space_is_mapped(known, node))
            continue;
        node->existence *= FADING;
        node->weight = fmax(node->weight * FADING, FAINTEST);
        node->width_weight *= FADING;
        for (int direction = BEHIND; direction <= AHEAD; direction++)
            node->links[direction].lead *= (float)FADING;
    }
}

static void project_lane(window *frame, const cmb_lane *lane)
{
    int32_t last = NONE;
    for (size_t i = 0; i < lane->count; i++) {
        cmb_point forward = cmb_lane_tangent(lane, i);
        cmb_pose pose = {lane->points[i].x, lane->points[i].y, atan2(forward.y, forward.x)};
        last = window_add(
            frame, &(station){FROM_ROAD, pose, DEVIATION, EXISTENCE, .width = lane->points[i].width}, last);
    }
}

void project_streets(window *frame, tracer *streets, const cmb_grid *road, cmb_pose ego, double range)
{
    double radius = (range + BEHIND_EGO) / 2;
    cmb_point centre = cmb_place(cmb_pose_along_arc(ego, 0, radius - BEHIND_EGO));
    streets->viewpoint = cmb_place(cmb_pose_along_arc(ego, 0, -BEHIND_EGO));
    trace_streets(streets, road, centre, radius);
    fade(frame->space, centre, radius);
    for (size_t i = 0; i < streets->lanes.count; i++)
        project_lane(frame, &streets->lanes.items[i]);
}
