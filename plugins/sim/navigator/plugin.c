#include <camber/curve.h>
#include <camber/msg/itinerary.h>
#include <camber/path.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    double tolerance, shift, noise;
    const cmb_path *way;
    const cmb_goal *goal;
    cmb_itinerary *route;
    cmb_curve corners;
} navigator;

/* The true way runs on beyond a goal that is passed at speed. */
static size_t points_to_goal(const cmb_path *way, const cmb_goal *goal)
{
    if (!goal || way->count < 2)
        return way->count;
    size_t nearest = 1;
    for (size_t i = 2; i < way->count; i++)
        if (cmb_distance(cmb_waypoint_place(way->points[i]), cmb_place(goal->pose)) <
            cmb_distance(cmb_waypoint_place(way->points[nearest]), cmb_place(goal->pose)))
            nearest = i;
    return nearest + 1;
}

static cmb_status step(void *state, const cmb_host *host)
{
    navigator *self = state;
    cmb_curve *corners = &self->corners;
    if (self->way->failure && *self->way->failure)
        return cmb_refuse(host, "there is no route: %s", self->way->failure);
    corners->count = 0;
    for (size_t i = 0, count = points_to_goal(self->way, self->goal); i < count; i++)
        cmb_curve_add(corners, cmb_waypoint_place(self->way->points[i]));
    cmb_curve_simplify(corners, self->tolerance);

    cmb_random random = {host->seed};
    cmb_point shift = cmb_scale(cmb_direction(cmb_random_uniform(&random, -CMB_PI, CMB_PI)), self->shift);
    for (cmb_point *corner = corners->points; corner < corners->points + corners->count; corner++) {
        corner->x += shift.x + cmb_random_normal(&random, self->noise);
        corner->y += shift.y + cmb_random_normal(&random, self->noise);
    }
    *self->route = (cmb_itinerary){corners->points, corners->count, "the simulated navigator"};
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_curve_free(&((navigator *)state)->corners);
}

CMB_PLUGIN(navigator, "sim.navigator", "A navigator's route: the corners of the true way, misplaced.",
           CMB_PARAMS(CMB_REAL(navigator, tolerance, 2, 0, 50, "m", "by which it may cut the way's bends"),
                      CMB_REAL(navigator, shift, 3, 0, 50, "m", "of the whole, in a seeded direction"),
                      CMB_REAL(navigator, noise, 1, 0, 50, "m", "of each corner, on each axis")),
           CMB_INPUTS(CMB_PORT(navigator, way, cmb_path), CMB_OPTIONAL(navigator, goal, cmb_goal)),
           CMB_OUTPUTS(CMB_PORT(navigator, route, cmb_itinerary)), .step = step, .destroy = destroy);
