#include "along_route.h"

#include <camber/memory.h>

static const double ON_LINE = 0.6,
                    ON_LINE_ANGLE = 0.25; /* m, rad: within them a search goes on from the last */
static const double HORIZON_TIME = 6, LEAST_HORIZON = 45; /* s, m */
static const double SHARPEST = 0.26;                      /* 1/m */
static const double KNOWN = 0.07;                         /* of probability beyond the prior */
static const double LONGEST_UNSEEN = 12; /* m that are bridged: a camera does not see the ground just ahead */
static const double LONGEST_PATCH = 5.5; /* m that are bridged though they look like no road */
static const double SHORTEST_ROAD = 3;   /* m; less may be a patch that looks like road */
static const double ASTRAY = 12;         /* m from the route */
static const double DEAD_END = 4;        /* m ahead of the body */
static const double USUAL_LANE = 3.2, USUAL_FRONT = 3.6; /* m */

static arc_end start_of(const pilot *self, const cmb_ego *ego)
{
    arc_end start = {cmb_frame_of(ego->pose),
                     cmb_clamp(ego->yaw_rate / fmax(ego->speed, 1), -SHARPEST, SHARPEST),
                     0,
                     0,
                     self->mark,
                     -1};
    if (self->line.count < 2)
        return start;
    cmb_curve_place place = cmb_curve_locate(&self->line, cmb_place(ego->pose), 0, INFINITY);
    cmb_pose on_line = cmb_curve_pose(&self->line, place.along);
    if (place.distance < ON_LINE && fabs(cmb_wrap(on_line.yaw - ego->pose.yaw)) < ON_LINE_ANGLE)
        start.pose.origin = cmb_between(cmb_place(on_line), start.pose.origin, 0.5);
    return start;
}

/* Positive on known road, negative on ground that was ruled out, and else 0. */
static int ground_under(pilot *self, cmb_frame pose)
{
    cmb_grid_reader *road = &self->search.road;
    double odds = 0;
    for (int side = -1; side <= 1; side++)
        odds += (cmb_read_point(road, cmb_to_world(pose, cmb_xy(0, side * self->search.half_width))) -
                 road->grid->background[0]) /
                3;
    if (odds > KNOWN)
        return 1;
    return odds < -KNOWN ? -1 : 0;
}

/* How many of the arcs lie on road that is known, or between such road; and why no more do. */
static size_t known_arcs(pilot *self, size_t count, const char **cause)
{
    double stride = self->search.stride, gap = 0, verge = 0, run = SHORTEST_ROAD;
    size_t known = 0;
    *cause = "no road is known along the route";
    for (size_t i = 0; i < count && gap <= LONGEST_UNSEEN && verge <= LONGEST_PATCH; i++) {
        const arc_end *arc = self->arcs[i];
        if (arc->mark < self->route.end &&
            cmb_distance(arc->pose.origin, self->route.marks[arc->mark].origin) > ASTRAY) {
            *cause = "no road leads where the route does";
            break;
        }
        int ground = ground_under(self, arc->pose);
        run = ground > 0 ? run + stride : 0;
        gap = run >= SHORTEST_ROAD ? 0 : gap + (ground > 0 ? 0 : stride);
        verge = gap > 0 ? verge + (ground < 0 ? stride : 0) : 0;
        known = gap == 0 ? i + 1 : known;
    }
    return known;
}

static void add_gate(pilot *self, cmb_frame pose, cmb_corridor *corridor)
{
    lane_match match = lane_index_match(&self->lanes, pose);
    double half = fmin(match.piece ? match.piece->width : USUAL_LANE, USUAL_LANE) / 2;
    half = fmax(half, self->search.half_width + ON_LINE);
    CMB_PUSH(corridor->gates, corridor->count,
             (cmb_gate){cmb_to_world(pose, cmb_xy(0, half)), cmb_to_world(pose, cmb_xy(0, -half))});
    if (match.piece && corridor->speed_limit == 0)
        corridor->speed_limit = match.piece->lane->speed_limit;
}

static size_t list_arcs(pilot *self, const arc_end *last)
{
    size_t count = 1;
    for (const arc_end *arc = last; arc->parent >= 0; arc = &self->search.ends[arc->parent])
        count++;
    self->arcs = cmb_reserve(self->arcs, count, sizeof(arc_end *));
    self->arcs[count - 1] = last;
    for (size_t i = count - 1; i > 0; i--)
        self->arcs[i - 1] = &self->search.ends[self->arcs[i]->parent];
    self->line.count = 0;
    for (size_t i = 0; i < count; i++)
        cmb_curve_add(&self->line, self->arcs[i]->pose.origin);
    return count;
}

static void add_marked_lane(pilot *self)
{
    cmb_lane *lane = &self->marked_lane;
    *lane = (cmb_lane){lane->points, .left = -1, .right = -1, .oncoming = -1,
                       .confidence = self->marked->probability};
    for (const cmb_gate *gate = self->marked->gates; gate < self->marked->gates + self->marked->count; gate++)
        cmb_lane_extend(lane, cmb_gate_centre(*gate), cmb_gate_width(*gate));
    lane_index_add(&self->lanes, lane);
    self->lanes.favoured = lane;
}

void route_along_bearings(pilot *self, const cmb_lanes *lanes, const cmb_grid *road, const cmb_ego *ego,
                          const cmb_vehicle *vehicle, double horizon, cmb_corridor *corridor)
{
    line_search *search = &self->search;
    double length = fmin(horizon, fmax(LEAST_HORIZON, HORIZON_TIME * ego->speed));
    self->mark =
        bearings_advance(&self->route, self->mark, cmb_place(ego->pose), (size_t)fmax(fabs(ego->speed), 3));
    lane_index_build(&self->lanes, lanes, cmb_place(ego->pose), length + USUAL_LANE);
    if (self->marked)
        add_marked_lane(self);
    search->route = &self->route;
    search->lanes = &self->lanes;
    search->road = cmb_grid_read(road, 0);
    search->last_line = &self->line;
    search->half_width = (vehicle ? vehicle->width : CMB_USUAL_WIDTH) / 2;
    search->front = vehicle ? vehicle->wheelbase + vehicle->front_overhang : USUAL_FRONT;
    search->sharpest = fmin(SHARPEST, vehicle ? tan(vehicle->max_steer) / vehicle->wheelbase : INFINITY);

    const char *cause;
    size_t known = known_arcs(
        self, list_arcs(self, search_line(search, start_of(self, ego), fmax(ego->speed, 0), length)), &cause);
    bool arrives = false;
    corridor->probability = 1;
    for (size_t i = 0; i < known && !arrives; i++) {
        cmb_frame pose = self->arcs[i]->pose;
        double beyond =
            cmb_dot(cmb_sub(pose.origin, self->route.marks[self->route.end].origin), pose.forward);
        arrives = self->rests && self->arcs[i]->mark >= self->route.end && beyond >= search->front;
        if (arrives)
            pose.origin = cmb_to_world(pose, cmb_xy(search->front - beyond, 0));
        add_gate(self, pose, corridor);
    }
    if (!arrives && (double)known * search->stride < search->front + DEAD_END)
        corridor->failure = cause;
}

void pilot_free(pilot *self)
{
    free(self->route.marks);
    free(self->arcs);
    free(self->marked_lane.points);
    lane_index_free(&self->lanes);
    search_free(&self->search);
    cmb_curve_free(&self->line);
}
