/* Lays a piece's lanes side by side along its axis. */
#include "network.h"

#define SLIGHT_BEND 0.1  /* rad: a corner of the axis is rounded in steps of at most this */
#define INNER_RADIUS 3.0 /* m, of the road's edge in such a corner */
#define SAME_PLACE 0.05  /* m */

/* A mapper draws a bend as a few corners, at which the inner lanes would fold over. */
static void round_corners(const cmb_curve *axis, double radius, cmb_curve *round)
{
    cmb_curve_add(round, axis->points[0]);
    for (size_t i = 1; i + 1 < axis->count; i++) {
        cmb_point corner = axis->points[i], before = axis->points[i - 1], after = axis->points[i + 1];
        double behind = axis->along[i] - axis->along[i - 1], ahead = axis->along[i + 1] - axis->along[i];
        double turn = fabs(cmb_wrap(cmb_bearing(corner, after) - cmb_bearing(before, corner)));
        double cut = fmin(radius * tan(turn / 2), fmin(behind, ahead) / 2);
        int steps = turn > SLIGHT_BEND ? (int)ceil(turn / SLIGHT_BEND) : 0;
        cmb_point from = cmb_between(corner, before, cut / behind),
                  to = cmb_between(corner, after, cut / ahead);
        if (!steps)
            cmb_curve_add(round, corner);
        for (int k = 0; steps && k <= steps; k++) {
            double u = (double)k / steps;
            cmb_curve_add(round, cmb_between(cmb_between(from, corner, u), cmb_between(corner, to, u), u));
        }
    }
    cmb_curve_add(round, axis->points[axis->count - 1]);
}

static cmb_frame frame_at(const cmb_curve *line, double along)
{
    return cmb_frame_of(cmb_curve_pose(line, along));
}

/* Frames along the axis between its setbacks. */
static cmb_frame *trace(const piece *part, double half, size_t *count)
{
    cmb_curve round = {0};
    round_corners(&part->axis, half + INNER_RADIUS, &round);
    const cmb_curve *line = round.count >= 2 ? &round : &part->axis;
    double shrink = cmb_curve_length(line) / cmb_curve_length(&part->axis);
    double from = shrink * part->setbacks[0], to = cmb_curve_length(line) - shrink * part->setbacks[1];
    cmb_frame *frames = NULL;
    CMB_PUSH(frames, *count, frame_at(line, from));
    for (size_t i = 1; i + 1 < line->count; i++)
        if (line->along[i] > from + SAME_PLACE && line->along[i] < to - SAME_PLACE)
            CMB_PUSH(frames, *count, frame_at(line, line->along[i]));
    CMB_PUSH(frames, *count, frame_at(line, to));
    cmb_curve_free(&round);
    return frames;
}

static void lay_carriageway(network *self, piece *part, int direction, const cmb_frame *frames, size_t count)
{
    const road *way = &self->roads[part->road];
    const carriageway *plan = &way->plan.ways[direction];
    bool keep_left = self->scene->keep_left;
    part->first_lanes[direction] = (int32_t)self->scene->map.lanes.count;
    for (int slot = 0; slot < plan->count; slot++) {
        if (plan->closed >> slot & 1)
            continue;
        char *name = cmb_format("%lld/%zu/%d", (long long)way->way, (size_t)(part - self->pieces),
                                direction == FORWARD ? slot + 1 : -slot - 1);
        int32_t index = add_named_lane(self->scene, name, way->plan.level);
        cmb_lane *lane = &self->scene->map.lanes.items[index];
        double outwards = (way->plan.across / 2.0 - plan->count + slot + 0.5) * way->plan.lane_width;
        cmb_point offset = {0, (direction == FORWARD) == keep_left ? outwards : -outwards};
        for (size_t i = 0; i < count; i++)
            cmb_lane_extend(lane, cmb_to_world(frames[direction == FORWARD ? i : count - 1 - i], offset),
                            way->plan.lane_width);
        lane->speed_limit = plan->speed_limit;
        if (slot > 0 && !(plan->closed >> (slot - 1) & 1)) {
            *(keep_left ? &lane->right : &lane->left) = index - 1;
            *(keep_left ? &lane[-1].left : &lane[-1].right) = index;
        }
        part->lane_counts[direction]++;
    }
}

void lay_lanes(network *self, piece *part)
{
    const road_plan *plan = &self->roads[part->road].plan;
    cmb_lane whole = {0};
    size_t count = 0;
    cmb_frame *frames = trace(part, plan->across * plan->lane_width / 2, &count);
    for (size_t i = 0; i < count; i++)
        cmb_lane_extend(&whole, frames[i].origin, plan->across * plan->lane_width);
    cmb_map_pave_lane(&self->scene->map, &whole);
    for (int direction = FORWARD; direction <= BACKWARD && !part->is_inner; direction++)
        lay_carriageway(self, part, direction, frames, count);
    bool side_by_side = plan->across == plan->ways[FORWARD].count + plan->ways[BACKWARD].count &&
                        !((plan->ways[FORWARD].closed | plan->ways[BACKWARD].closed) & 1);
    for (int direction = FORWARD; direction <= BACKWARD; direction++)
        if (side_by_side && part->lane_counts[FORWARD] && part->lane_counts[BACKWARD])
            self->scene->map.lanes.items[part->first_lanes[direction]].oncoming =
                part->first_lanes[!direction];
    free(whole.points);
    free(frames);
}
