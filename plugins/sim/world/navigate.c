/* The ego's route: the cheapest lanes to its goal, as one smooth path. */
#include "scene.h"

#define REACH 8.0          /* m, from a start or a goal to its lane */
#define RUN_ON 250.0       /* m, beyond a goal that is passed at speed */
#define CHANGE_LENGTH 40.0 /* m, for each lane */
#define SMOOTHING_PASSES 4

typedef struct {
    const cmb_network *network;
    const double *costs;
    double unlimited_speed;
    cmb_curve line;
    double *speeds; /* of each of its points */
} drawing;

static int32_t pick_start(const scene *self, const double *costs, double *along)
{
    const double detour_weight = 0.01; /* m of misfit for each metre of way */
    const double dead_end = 6;         /* m of misfit */
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t lane = 0; (size_t)lane < self->network.count; lane++) {
        double here = 0, misfit = cmb_network_misfit(&self->network, lane, self->start.pose, REACH, &here);
        if (costs)
            misfit += isinf(costs[lane]) ? dead_end : fmin(detour_weight * fmax(costs[lane] - here, 0), 2);
        if (misfit < least) {
            least = misfit;
            best = lane;
            *along = here;
        }
    }
    return best;
}

/* Draws a lane from a distance on, changing into its neighbours as the costs ask. Returns the lane reached.
 * A change into a goal lane is over before the goal. */
static int32_t draw_lane(drawing *self, int32_t lane, double from, cmb_point goal)
{
    const cmb_network *network = self->network;
    int32_t target = lane;
    int changes = 0;
    for (int32_t other; self->costs && (other = cmb_network_change(network, self->costs, target)) >= 0;) {
        target = other;
        changes++;
    }
    const cmb_curve *old = &network->centres[lane], *new = &network->centres[target];
    double to = cmb_curve_length(old), done = to;
    if (self->costs && self->costs[target] == 0)
        done = cmb_clamp(cmb_curve_locate(old, goal, from, INFINITY).along, from, to);
    double change_length = fmin(changes * CHANGE_LENGTH, done - from);
    double change_from = from + (done - from - change_length) / 3;
    double limit = network->lanes->items[lane].speed_limit;
    int pieces = (int)ceil(to - from);
    for (int i = 0; i < pieces; i++) {
        double along = cmb_mix(from, to, (double)i / pieces);
        cmb_point point = cmb_curve_point(old, along);
        if (changes && along > change_from) {
            double u = fmin((along - change_from) / fmax(change_length, 1), 1);
            cmb_point across = cmb_curve_point(new, cmb_curve_locate(new, point, 0, INFINITY).along);
            point = cmb_between(point, across, u * u * u * (10 - 15 * u + 6 * u * u));
        }
        cmb_curve_add(&self->line, point);
        CMB_RESERVE(self->speeds, self->line.count + 1);
        self->speeds[self->line.count - 1] = limit > 0 ? limit : self->unlimited_speed;
    }
    return target;
}

/* Returns the part of the line that is on the first goal lane. */
static cmb_interval draw(drawing *self, int32_t lane, double along, cmb_point goal, double run_on)
{
    cmb_interval goal_lane = {0, self->costs ? INFINITY : 0};
    for (size_t drawn = 0; lane >= 0 && drawn < 100 * self->network->count; drawn++, along = 0) {
        double before = cmb_curve_length(&self->line);
        int32_t reached = draw_lane(self, lane, along, goal);
        if (self->costs && self->costs[reached] == 0 && isinf(goal_lane.high))
            goal_lane = (cmb_interval){before, cmb_curve_length(&self->line)};
        lane = cmb_network_next(self->network, self->costs, reached);
        if (lane < 0 || cmb_curve_length(&self->line) >= goal_lane.high + run_on) {
            const cmb_curve *last = &self->network->centres[reached];
            cmb_curve_add(&self->line, last->points[last->count - 1]);
            CMB_RESERVE(self->speeds, self->line.count);
            self->speeds[self->line.count - 1] =
                self->line.count > 1 ? self->speeds[self->line.count - 2] : 0;
            break;
        }
        if (isfinite(goal_lane.high))
            self->costs = self->costs && self->costs[lane] == 0 ? self->costs : NULL;
    }
    return goal_lane;
}

/* Maps have kinks, and a steering wheel cannot jump. */
static void smooth(cmb_point *points, size_t count)
{
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
        cmb_point before = points[0];
        for (size_t i = 1; i + 1 < count; i++) {
            cmb_point here = points[i];
            points[i] = cmb_between(here, cmb_between(before, points[i + 1], 0.5), 0.5);
            before = here;
        }
    }
}

static void make_route(cmb_path *route, const drawing *drawn, double length)
{
    size_t count = (size_t)ceil(length) + 1, source = 0;
    cmb_point *points = CMB_NEW(cmb_point, count);
    double step = length / (double)(count - 1);
    for (size_t i = 0; i < count; i++)
        points[i] = cmb_curve_point(&drawn->line, (double)i * step);
    smooth(points, count);
    cmb_path_through(route, points, count, false, INFINITY, 0);
    for (size_t i = 0; i < route->count; i++) {
        while (source + 1 < drawn->line.count && drawn->line.along[source + 1] <= (double)i * step)
            source++;
        route->points[i].speed = drawn->speeds[source];
    }
    free(points);
}

static double *mark_goal_lane(const scene *self)
{
    cmb_pose goal = self->goal.pose;
    goal.yaw = self->yaw_tolerance < CMB_PI ? goal.yaw : NAN;
    double along, *ends = CMB_NEW(double, self->network.count);
    int32_t lane = cmb_network_locate(&self->network, goal, REACH, &along);
    for (size_t i = 0; i < self->network.count; i++)
        ends[i] = (int32_t)i == lane ? 0 : INFINITY;
    return ends;
}

/* A goal that can be met anywhere asks for no lane. */
static bool goal_has_place(const scene *self)
{
    for (size_t i = 0; i < self->goal.region_count; i++)
        if (!self->goal.regions[i].area_count)
            return false;
    return self->has_goal;
}

void scene_plan_route(scene *self, double unlimited_speed, double *ends)
{
    double *marked = !ends && goal_has_place(self) ? mark_goal_lane(self) : NULL,
           *costs = ends ? ends : marked;
    if (costs)
        cmb_network_costs(&self->network, costs);
    double along = 0;
    int32_t lane = pick_start(self, costs, &along);
    if (lane < 0) {
        self->route.failure = "the start is on no lane";
        free(marked);
        return;
    }
    bool leads = !costs || isfinite(costs[lane]);
    costs = leads ? costs : NULL;
    drawing drawn = {.network = &self->network, .costs = costs, .unlimited_speed = unlimited_speed};
    cmb_point goal = cmb_place(self->goal.pose);
    double open_end = fmin((self->end_time - self->start.time) * unlimited_speed, 2e4) + RUN_ON;
    cmb_interval goal_lane = draw(&drawn, lane, along, goal, costs ? RUN_ON : open_end);
    double length = cmb_curve_length(&drawn.line);
    if (costs && !self->goal.region_count && length > 0)
        length = fmin(length, cmb_curve_locate(&drawn.line, goal, goal_lane.low, goal_lane.high).along);
    if (length > 0.01)
        make_route(&self->route, &drawn, length);
    self->route.failure = leads ? NULL : "no lanes lead from the start to the goal";
    cmb_curve_free(&drawn.line);
    free(drawn.speeds);
    free(marked);
}
