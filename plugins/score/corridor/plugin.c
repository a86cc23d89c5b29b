#include <camber/corridor.h>
#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/path.h>
#include <camber/plugin.h>
#include <camber/route.h>
#include <camber/vehicle.h>

static const double LEAST_STAY = 10, ROUTE_REACH = 3, SEARCH_MARGIN = 20; /* m */

typedef struct {
    const cmb_curve *centre;
    double half_width;
    double along; /* m, of the vehicle */
} target_lane;

typedef struct {
    double tolerance, preview;
    bool strict;
    const cmb_corridor *corridor;
    const cmb_path *route, *plan;
    const cmb_vehicle *vehicle;
    const cmb_true_road *road;
    const cmb_true_ego *truth;
    const cmb_ego *ego;
    cmb_network network;
    target_lane *targets;
    size_t target_count;
    double frames, found, acceptable, optimal, widths, headings, difference, squared_differences,
        worst_difference, least_clearance;
} corridor_score;

/* The target lanes are those that the route runs along. */
static void find_targets(corridor_score *self)
{
    const cmb_lanes *lanes = &self->road->map.lanes;
    cmb_network_build(&self->network, lanes);
    double *stays = CMB_NEW(double, lanes->count), along;
    for (size_t i = 1; i < self->route->count; i++) {
        const cmb_waypoint *point = &self->route->points[i];
        int32_t lane = cmb_network_locate(&self->network, cmb_waypoint_pose(*point), ROUTE_REACH, &along);
        if (lane >= 0)
            stays[lane] += cmb_distance(cmb_waypoint_place(point[-1]), cmb_waypoint_place(*point));
    }
    for (size_t i = 0; i < lanes->count; i++)
        if (stays[i] > 0 && stays[i] >= fmin(LEAST_STAY, cmb_curve_length(&self->network.centres[i]) / 2))
            CMB_PUSH(self->targets, self->target_count,
                     (target_lane){&self->network.centres[i], lanes->items[i].points[0].width / 2, 0});
    free(stays);
    self->least_clearance = INFINITY;
}

/* How far inside the target lanes a point lies, negative outside; and that lane's width. */
static double depth_of(const corridor_score *self, cmb_point point, double *width)
{
    double deepest = -INFINITY,
           reach = 1.5 * cmb_distance(point, cmb_place(self->truth->ego.pose)) + SEARCH_MARGIN;
    for (const target_lane *lane = self->targets; lane < self->targets + self->target_count; lane++) {
        double depth =
            lane->half_width -
            cmb_curve_locate(lane->centre, point, lane->along - SEARCH_MARGIN, lane->along + reach).distance;
        *width = depth > deepest ? 2 * lane->half_width : *width;
        deepest = fmax(deepest, depth);
    }
    return deepest;
}

/* The corridor is drawn around where the vehicle believes that it is. */
static cmb_pose really(const corridor_score *self, cmb_pose believed)
{
    return self->ego ? cmb_pose_compose(self->truth->ego.pose, cmb_pose_relative(self->ego->pose, believed))
                     : believed;
}

static void judge_corridor(corridor_score *self)
{
    const cmb_corridor *corridor = self->corridor;
    bool acceptable = corridor->count > 1, optimal = true;
    for (size_t i = 0; i < corridor->count; i++) {
        cmb_gate gate = corridor->gates[i];
        double width = 0;
        for (int step = 0; step <= 2; step++) {
            cmb_point point = cmb_between(gate.left, gate.right, step / 2.0);
            acceptable &= depth_of(self, cmb_place(really(self, (cmb_pose){point.x, point.y, 0})), &width) >=
                          -self->tolerance;
        }
        optimal &= cmb_gate_width(gate) >= width - 2 * self->tolerance;
        self->widths += cmb_gate_width(gate) / (double)corridor->count;
    }
    self->frames++;
    self->found += corridor->count > 0;
    self->acceptable += acceptable;
    self->optimal += acceptable && optimal;
}

/* α of the paper's figure 8. */
static void judge_heading(corridor_score *self)
{
    cmb_tracker tracker = {0};
    if (!self->plan || !cmb_tracker_update(&tracker, self->plan, self->ego ? self->ego : &self->truth->ego))
        return;
    cmb_waypoint ahead = cmb_tracker_ahead(&tracker, self->plan, self->vehicle->wheelbase + self->preview);
    double difference = cmb_path_error_at(self->route, really(self, cmb_waypoint_pose(ahead))).heading;
    self->headings++;
    self->squared_differences += difference * difference;
    self->worst_difference = fmax(self->worst_difference, fabs(difference));
    self->difference = difference;
}

static void judge_vehicle(corridor_score *self, const cmb_host *host)
{
    cmb_point corners[4];
    double width = 0;
    cmb_vehicle_corners(self->vehicle, self->truth->ego.pose, corners);
    for (size_t i = 0; i < CMB_COUNT(corners); i++)
        self->least_clearance = fmin(self->least_clearance, depth_of(self, corners[i], &width));
    host->metric(host, "least_clearance", self->least_clearance);
    if (self->strict && self->least_clearance < -0.01)
        host->conclude(host, false, "the vehicle left its target lanes at %.2f s", host->time);
}

static cmb_status step(void *state, const cmb_host *host)
{
    corridor_score *self = state;
    if (!self->network.lanes)
        find_targets(self);
    if (!self->target_count)
        return cmb_refuse(host, "the route runs along no lane, so there is no target lane");
    for (target_lane *lane = self->targets; lane < self->targets + self->target_count; lane++)
        lane->along = cmb_clamp(
            cmb_curve_locate(lane->centre, cmb_place(self->truth->ego.pose), -INFINITY, INFINITY).along, 0,
            cmb_curve_length(lane->centre));
    judge_vehicle(self, host);
    if (!host->fresh(host, self->corridor))
        return CMB_OK;
    judge_corridor(self);
    judge_heading(self);
    host->metric(host, "heading_difference", self->difference);
    host->metric(host, "rms_heading_difference", sqrt(self->squared_differences / self->headings));
    host->metric(host, "worst_heading_difference", self->worst_difference);
    host->metric(host, "frames", self->frames);
    host->metric(host, "acceptable", self->acceptable / self->frames);
    host->metric(host, "optimal", self->optimal / self->frames);
    host->metric(host, "width", self->widths / fmax(1, self->found));
    return CMB_OK;
}

static void destroy(void *state)
{
    corridor_score *self = state;
    cmb_network_free(&self->network);
    free(self->targets);
}

CMB_PLUGIN(
    corridor_score, "score.corridor",
    "The shares of frames whose whole corridor lies within the route's lanes, and fills them; its width; and "
    "the "
    "plan's heading against the route's.",
    CMB_PARAMS(CMB_REAL(corridor_score, tolerance, 0.25, 0, 5, "m", "by which a boundary may be off"),
               CMB_REAL(corridor_score, preview, 12, 0, 200, "m", "ahead of the front axle, for the heading"),
               CMB_FLAG(corridor_score, strict, true,
                        "the run fails when the body leaves the route's lanes")),
    CMB_INPUTS(CMB_PORT(corridor_score, corridor, cmb_corridor), CMB_PORT(corridor_score, route, cmb_path),
               CMB_OPTIONAL(corridor_score, plan, cmb_path), CMB_PORT(corridor_score, vehicle, cmb_vehicle),
               CMB_TRUTH(corridor_score, road, cmb_true_road), CMB_TRUTH(corridor_score, truth, cmb_true_ego),
               CMB_OPTIONAL(corridor_score, ego, cmb_ego)),
    CMB_METRICS(CMB_METRIC("least_clearance", "m", "of the body within the route's lanes; negative outside"),
                CMB_METRIC("heading_difference", "rad", "of the plan against the route, at the preview"),
                CMB_METRIC("rms_heading_difference", "rad", "over the frames"),
                CMB_METRIC("worst_heading_difference", "rad", "to either side"),
                CMB_METRIC("frames", "", "corridors that were judged"),
                CMB_METRIC("acceptable", "", "the share that lie within the route's lanes"),
                CMB_METRIC("optimal", "", "the share that also fill them"),
                CMB_METRIC("width", "m", "the corridors' mean")),
    .step = step, .destroy = destroy);
