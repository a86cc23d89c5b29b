/* Road in a lidar's sweep:
 *   1. Find the ground, and on it the obstacles and the steps of curbs.
 *   2. Bridge the gaps between the rings, but not the shadows of what stands.
 *   3. Road is the smooth ground that a vehicle can reach from here; other ground that is seen is not. */
#include "reach.h"

#include <camber/memory.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>
#include <camber/vehicle.h>

/* Ground that cannot be reached may be road behind a parked car or a speed bump, so its verdict is weaker. */
static const cmb_view_cell ROAD = {0.95F, 1, 0.85F}, CUT_OFF = {0.05F, 0.6F, 0.85F}, BARRED = {0, 1, 0.85F};
static const double HALF_TRUST_RANGE =
    30; /* m, at which the rings lie too far apart to show half the curbs */

typedef struct {
    double range, curb, passage;
    const cmb_point_cloud *cloud;
    const cmb_ego *ego;
    const cmb_objects *objects;
    cmb_road_view *view;
    terrain scene;
    surface ground;
    reach reached;
    bool has_warned;
} finder;

static void write_view(finder *self, cmb_pose vehicle)
{
    int side = self->ground.side;
    float middle = (float)side / 2, fading = (float)cmb_square(SQUARE / HALF_TRUST_RANGE);
    cmb_road_view *view = self->view;
    view->sensor = cmb_pose_compose(vehicle, (cmb_pose){self->scene.sensor.x, self->scene.sensor.y, 0});
    view->corner = cmb_xy(-middle * SQUARE, -middle * SQUARE);
    view->resolution = SQUARE;
    view->columns = view->rows = (uint32_t)side;
    view->count = (size_t)side * (size_t)side;
    CMB_RESERVE(view->cells, view->count);
    for (int row = 0, at = 0; row < side; row++)
        for (int column = 0; column < side; column++, at++) {
            int kind = self->ground.squares[at].kind;
            bool is_reached = self->reached.distances[at] <= self->passage / 2 + SQUARE;
            cmb_view_cell cell = kind == HIDDEN || kind == TRAFFIC ? (cmb_view_cell){0}
                                 : kind != SMOOTH                  ? BARRED
                                 : is_reached                      ? ROAD
                                                                   : CUT_OFF;
            float x = (float)column - middle, y = (float)row - middle;
            float trust = 1 / (1 + fading * (x * x + y * y));
            cell.visibility *= is_reached ? trust : trust * trust;
            view->cells[at] = cell;
        }
}

static cmb_status start(void *state, const cmb_host *host)
{
    if (!host->wired(host, &((finder *)state)->cloud))
        cmb_inform(host, "going on with no lidar, as no node of its `from` gives a point cloud");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    finder *self = state;
    if (!self->cloud || !host->fresh(host, self->cloud))
        return CMB_IDLE;
    terrain_survey(&self->scene, self->cloud, self->ego, self->range);
    if (!self->scene.has_ground) {
        if (self->cloud->value_count && !self->has_warned)
            cmb_warn(host, "at %.1f s: the sweep has no ground near the vehicle, so it gives no road",
                     host->time);
        self->has_warned |= self->cloud->value_count > 0;
        return CMB_IDLE;
    }
    cmb_pose vehicle = cmb_ego_pose_at(self->ego, self->cloud->time);
    survey_surface(&self->ground, &self->scene, self->curb, self->objects, vehicle);
    double own_row = cmb_clamp(self->ground.side / 2.0 - self->scene.sensor.y / SQUARE, 0, self->ground.side);
    find_reach(&self->reached, &self->ground, (int)own_row, self->passage / 2);
    write_view(self, vehicle);
    return CMB_OK;
}

static void destroy(void *state)
{
    finder *self = state;
    terrain_free(&self->scene);
    free_surface(&self->ground);
    free_reach(&self->reached);
    free(self->view->cells);
}

CMB_PLUGIN(finder, "detection.lidar_road",
           "Road from a lidar: the smooth ground between curbs and obstacles that a vehicle can reach.",
           CMB_PARAMS(CMB_REAL(finder, range, 30, 5, 100, "m", "ahead, behind and to each side"),
                      CMB_REAL(finder, curb, 0.05, 0.01, 0.25, "m", "the lowest step that bounds the road"),
                      CMB_REAL(finder, passage, 2.5, 0.5, 10, "m",
                               "the narrowest gap that the road leads through")),
           CMB_INPUTS(CMB_OPTIONAL(finder, cloud, cmb_point_cloud), CMB_PORT(finder, ego, cmb_ego),
                      CMB_OPTIONAL(finder, objects, cmb_objects)),
           CMB_OUTPUTS(CMB_PORT(finder, view, cmb_road_view)), .flags = CMB_TUNABLE, .start = start,
           .step = step, .destroy = destroy);
