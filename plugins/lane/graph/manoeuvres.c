/* A change of lane is a stretch of a trail between two steady ones that run parallel, a lane's width apart.
 * "Steady" may be a bend, so the two are compared as arcs of one curvature. */
#include "vehicles.h"

enum { STEADY = 6, SHORTEST_CHANGE = 6, LONGEST_CHANGE = TRAIL_LENGTH - 2 * STEADY - 4 }; /* stations */
#define LEAST_SHIFT 2.4                                                                   /* m */
#define MOST_SHIFT 4.6
#define SAME_HEADING 0.012 /* rad */
#define OFF_BOTH_LANES 0.3 /* m */

typedef struct {
    cmb_pose middle;
    double curvature;
} stretch;

/* The stations from `first` to first + STEADY. */
static stretch stretch_at(trail *path, size_t first)
{
    cmb_point a = cmb_place(footprint_at(path, first)->pose),
              c = cmb_place(footprint_at(path, first + STEADY)->pose);
    cmb_point b = cmb_place(footprint_at(path, first + STEADY / 2)->pose);
    return (stretch){{b.x, b.y, cmb_bearing(a, c)},
                     2 * cmb_wrap(cmb_bearing(b, c) - cmb_bearing(a, b)) / (STEADY * SPACING)};
}

/* How far a point lies left of an arc. */
static double offset_from(cmb_pose start, double curvature, cmb_point point)
{
    cmb_point local = cmb_to_local(cmb_frame_of(start), point);
    double twice = 2 * local.y - curvature * cmb_dot(local, local);
    return twice / (1 + sqrt(fabs(1 - curvature * twice)));
}

/* The shift from one lane to the other, or 0 if the two are not neighbours. */
static double shift_between(stretch before, stretch after, double length, double *curvature)
{
    *curvature = cmb_wrap(after.middle.yaw - before.middle.yaw) / length;
    double doubt = fmax(fabs(before.curvature - *curvature), fabs(after.curvature - *curvature)) * length;
    double shift = offset_from(before.middle, *curvature, cmb_place(after.middle));
    /* A bend between two straights fits neither's curvature, and a change's own ends bend to opposite sides.
     */
    bool steady = doubt < 5 * SAME_HEADING &&
                  fabs(before.curvature + after.curvature - 2 * *curvature) * length < 2 * SAME_HEADING;
    return steady && fabs(shift) > LEAST_SHIFT && fabs(shift) < MOST_SHIFT ? shift : 0;
}

/* Undoes (22). A node that nothing else has made is gone. */
static void withdraw(footprint *print, window *frame)
{
    space_node *node = &frame->space->nodes[print->node];
    double rest = node->weight - print->weight, share = print->weight / rest;
    if (print->weight == 0)
        return;
    if (rest < print->weight / 4) {
        node->weight = 0;
        node->observed = false;
    } else {
        cmb_pose offset = cmb_pose_relative(node->seen, print->pose);
        node->seen = cmb_pose_compose(node->seen, (cmb_pose){0, -share * offset.y, -share * offset.yaw});
        node->weight = rest;
    }
    print->weight = 0;
    if (space_is_alive(frame->space, print->node))
        window_include(frame, print->node);
}

void retract_lane_change(trail *path, window *frame)
{
    if (path->projected < 2 * STEADY + SHORTEST_CHANGE)
        return;
    size_t end = path->projected - STEADY;
    stretch after = stretch_at(path, end);
    for (size_t span = SHORTEST_CHANGE; span <= LONGEST_CHANGE && span + STEADY <= end; span += 2) {
        stretch before = stretch_at(path, end - span - STEADY);
        double curvature, shift = shift_between(before, after, (double)(span + STEADY) * SPACING, &curvature);
        for (size_t number = end - span; shift != 0 && number <= end; number++) {
            footprint *print = footprint_at(path, number);
            double gone = offset_from(before.middle, curvature, cmb_place(print->pose)) * copysign(1, shift);
            if (gone > OFF_BOTH_LANES && gone < fabs(shift) - OFF_BOTH_LANES)
                withdraw(print, frame);
        }
        if (shift != 0)
            return;
    }
}
