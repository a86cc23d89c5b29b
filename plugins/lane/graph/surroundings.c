#include "surroundings.h"

#define HEADING_DEVIATION 0.005 /* rad, as measured */
#define SETTLED 0.1             /* m, the deviation of the last estimate, which sums up all before it */
#define ODOMETRY_DEVIATION 0.03 /* m, and as much for each metre */
#define LOST 3.0                /* m between odometry and measurement, from which the filter starts anew */

#define NARROWEST_LANE 2.4 /* m */
#define WIDEST_LANE 4.8
#define LINE_REACH 10.0 /* m by which a line is taken to go on towards the vehicle */
#define CAMERA_RANGE 30.0

#define LANDMARK_DEVIATION 0.4 /* m */
enum { MOST_LANDMARKS = 12 };
#define LONGEST_BLOCK 1e9  /* s, of a building */
#define SHORTEST_BLOCK 1.0 /* s, of another obstacle, which may be moved */

void project_ego(ego_filter *self, window *frame, const cmb_ego *ego)
{
    double distance = (ego->speed + self->measured.speed) / 2 * (ego->time - self->measured.time);
    double turn = cmb_wrap(ego->pose.yaw - self->measured.pose.yaw);
    cmb_pose moved = {distance * cos(turn / 2), distance * sin(turn / 2), turn},
             expected = cmb_pose_compose(self->estimate, moved);
    bool follows = self->started && cmb_distance(cmb_place(expected), cmb_place(ego->pose)) < LOST;
    frame->measured_ego = ego->pose;
    frame->ego = cmb_pose_graph_add(&frame->graph, follows ? expected : ego->pose, false);
    window_constrain(frame, CMB_WORLD, frame->ego, ego->pose,
                     (spread){self->deviation, self->deviation, HEADING_DEVIATION}, 0);
    if (follows) {
        int32_t last = cmb_pose_graph_add(&frame->graph, self->estimate, false);
        double slip = ODOMETRY_DEVIATION * (1 + fabs(distance));
        window_constrain(frame, CMB_WORLD, last, self->estimate,
                         (spread){SETTLED, SETTLED, HEADING_DEVIATION}, 0);
        window_constrain(frame, last, frame->ego, moved, (spread){slip, slip, HEADING_DEVIATION}, 0);
    }
    self->measured = *ego;
    self->started = true;
}

/* Where a line is, so far ahead of the ego: its mean over a few metres. NAN if it is not there. */
static double side_at(const cmb_marking *line, cmb_frame ego, double ahead, double reach)
{
    if (line->count < 2)
        return NAN;
    cmb_point first = cmb_to_local(ego, line->points[0]), before = first;
    for (size_t i = 1; i < line->count; i++) {
        cmb_point point = cmb_to_local(ego, line->points[i]);
        if (first.x > ahead && first.x < ahead + reach && point.x > first.x + fmin(reach, 2 * SPACING))
            return cmb_mix(first.y, point.y, (ahead - first.x) / (point.x - first.x));
        if (before.x <= ahead && point.x > ahead)
            return cmb_mix(before.y, point.y, (ahead - before.x) / (point.x - before.x));
        before = point;
    }
    return NAN;
}

static const cmb_marking *nearest_line(const cmb_markings *markings, cmb_frame ego, double sign)
{
    const cmb_marking *nearest = NULL;
    double least = WIDEST_LANE;
    for (const cmb_marking *line = markings->items; line < markings->items + markings->count; line++) {
        double side = sign * side_at(line, ego, 0, LINE_REACH);
        if (side > 0 && side < least && line->confidence >= 0.5) {
            least = side;
            nearest = line;
        }
    }
    return nearest;
}

/* The lane's middle and its width, in the ego's frame. */
static bool middle_at(const cmb_marking *const lines[2], cmb_frame ego, double ahead, cmb_point *middle,
                      double *width)
{
    double left = side_at(lines[LEFT], ego, ahead, LINE_REACH + SPACING),
           right = side_at(lines[RIGHT], ego, ahead, LINE_REACH + SPACING);
    *middle = cmb_xy(ahead, (left + right) / 2);
    *width = left - right;
    return *width > NARROWEST_LANE && *width < WIDEST_LANE;
}

bool project_ego_lane(window *frame, const cmb_markings *markings, cmb_pose ego, cmb_pose *first)
{
    cmb_frame own = cmb_frame_of(ego);
    const cmb_marking *lines[2] = {nearest_line(markings, own, 1), nearest_line(markings, own, -1)};
    int32_t last = NONE;
    for (int step = 0; lines[LEFT] && lines[RIGHT] && step * SPACING < CAMERA_RANGE; step++) {
        cmb_point behind, here, ahead;
        double width;
        if (!middle_at(lines, own, (step - 1) * SPACING, &behind, &width) ||
            !middle_at(lines, own, (step + 1) * SPACING, &ahead, &width) ||
            !middle_at(lines, own, step * SPACING, &here, &width))
            break;
        cmb_pose local = {here.x, here.y, cmb_bearing(behind, ahead)};
        /* A frame's errors are shared along the line, and grow with the range. */
        double deviation =
            fmax(0.1, (lines[LEFT]->deviation + lines[RIGHT]->deviation) / 2) * (1.5 + here.x / 8);
        double existence = fmin(lines[LEFT]->confidence, lines[RIGHT]->confidence) / 4;
        station given = {FROM_CAMERA, cmb_pose_compose(ego, local), deviation,
                         existence,   width * cos(local.yaw),       .sensed = true};
        *first = last == NONE ? window_correct(frame, given.pose) : *first;
        last = window_add(frame, &given, last);
    }
    return last != NONE;
}

static size_t add_landmark(window *frame, cmb_point point, double range)
{
    if (!(cmb_distance(point, cmb_place(frame->measured_ego)) < range))
        return 0;
    window_add(frame, &(station){FROM_LANDMARK, {point.x, point.y, 0}, LANDMARK_DEVIATION, 1, .sensed = true},
               NONE);
    return 1;
}

void project_landmarks(window *frame, const cmb_obstacles *obstacles, const cmb_signals *signals,
                       double range)
{
    size_t added = 0;
    for (size_t i = 0; signals && i < signals->count && added < MOST_LANDMARKS; i++)
        added += add_landmark(frame, cmb_place(signals->items[i].pose), range);
    for (size_t i = 0; obstacles && i < obstacles->count; i++) {
        const cmb_obstacle *thing = &obstacles->items[i];
        for (size_t k = 0; thing->kind == CMB_BUILDING && k < thing->outline.count && added < MOST_LANDMARKS;
             k++)
            added += add_landmark(frame, thing->outline.points[k], range);
    }
}

void cut_at_obstacles(space *known, const cmb_obstacles *obstacles, cmb_bounds within)
{
    const double reach = HALF_LANE + SPACING / 4;
    for (const cmb_obstacle *thing = obstacles->items; thing < obstacles->items + obstacles->count; thing++) {
        cmb_bounds bounds = cmb_bounds_of(thing->outline.points, thing->outline.count);
        if (thing->outline.count < 2 || !cmb_bounds_near(bounds, within, 0))
            continue;
        bounds = (cmb_bounds){
            {fmax(bounds.low.x - reach, within.low.x), fmax(bounds.low.y - reach, within.low.y)},
            {fmin(bounds.high.x + reach, within.high.x), fmin(bounds.high.y + reach, within.high.y)}};
        known->near.count = 0;
        space_list(known, bounds, false, &known->near);
        for (size_t i = 0; i < known->near.count; i++) {
            space_node *node = &known->nodes[known->near.items[i]];
            cmb_point along[2] = {cmb_to_world(node_frame(node), cmb_xy(-reach, 0)),
                                  cmb_to_world(node_frame(node), cmb_xy(reach, 0))};
            if (cmb_polygons_meet((cmb_polygon){along, 2}, thing->outline))
                node->blocked_until =
                    known->time + (thing->kind == CMB_BUILDING ? LONGEST_BLOCK : SHORTEST_BLOCK);
        }
    }
}
