#include "bearings.h"

#include <camber/memory.h>

static const double FARTHEST = 15;    /* m from the route, of the start and the goal */
static const double SAME_END = 8;     /* m, within which an end of the route is taken to mean them */
static const double PULL_LENGTH = 40; /* m, over which an end's own error fades */
enum { ROUNDING = 4, RUN_ON = 150 };  /* m */

typedef struct {
    double along;
    cmb_point miss; /* from the route to the place */

} anchor;

static anchor anchor_at(const cmb_curve *corners, cmb_point place, double end)
{
    cmb_point miss = cmb_sub(place, cmb_curve_point(corners, end));
    if (cmb_norm(miss) < SAME_END)
        return (anchor){end, miss};
    double along =
        cmb_clamp(cmb_curve_locate(corners, place, 0, INFINITY).along, 0, cmb_curve_length(corners));
    return (anchor){along, cmb_sub(place, cmb_curve_point(corners, along))};
}

/* The route's error is the mean of the two anchors', and near each of them its own. */
static cmb_point correction_at(double along, anchor from, anchor to)
{
    double span = to.along - from.along, reach = span < 2 * PULL_LENGTH ? fmax(span, 1) : PULL_LENGTH;
    double near_start = cmb_clamp(1 - (along - from.along) / reach, 0, 1);
    double near_goal = cmb_clamp(1 - (to.along - along) / reach, 0, 1);
    return cmb_between(from.miss, to.miss, (1 - near_start + near_goal) / 2);
}

static cmb_point rounded(const cmb_curve *corners, double along)
{
    cmb_point here = cmb_curve_point(corners, along), sum = {0, 0};
    for (int step = -ROUNDING; step <= ROUNDING; step++)
        sum = cmb_add(sum, cmb_sub(cmb_curve_point(corners, along + step), here));
    return cmb_add(here, cmb_scale(sum, 1.0 / (2 * ROUNDING + 1)));
}

static void set_marks(bearings *self, const cmb_curve *line)
{
    self->count = 0;
    for (int metres = 0; metres < cmb_curve_length(line) + RUN_ON; metres++) {
        cmb_point ahead = rounded(line, metres + 1), behind = rounded(line, metres - 1);
        CMB_PUSH(self->marks, self->count,
                 (cmb_frame){rounded(line, metres), cmb_direction(cmb_bearing(behind, ahead))});
    }
}

static bool fit(bearings *self, const cmb_curve *corners, cmb_point start, const cmb_point *goal,
                size_t *first, const char *origin, cmb_error *error)
{
    double length = cmb_curve_length(corners);
    anchor from = anchor_at(corners, start, 0),
           to = goal ? anchor_at(corners, *goal, length) : (anchor){length, from.miss};
    if (cmb_norm(from.miss) > FARTHEST)
        return cmb_error_at(error, origin, 0, "the route comes no nearer to the vehicle than %.0f m",
                            cmb_norm(from.miss));
    if (cmb_norm(to.miss) > FARTHEST)
        return cmb_error_at(error, origin, 0, "the route comes no nearer to the goal than %.0f m",
                            cmb_norm(to.miss));
    if (to.along < from.along)
        return cmb_error_at(error, origin, 0, "the route runs from the goal to the vehicle");

    cmb_curve line = {0};
    int steps = (int)ceil(length);
    for (int step = 0; step <= steps; step++) {
        double along = length * step / steps;
        cmb_curve_add(&line, cmb_add(cmb_curve_point(corners, along), correction_at(along, from, to)));
        *first = along <= from.along ? (size_t)cmb_curve_length(&line) : *first;
        self->end = along <= to.along + 1e-6 ? (size_t)cmb_curve_length(&line) : self->end;
    }
    if (line.count < 2) /* the goal is at the start */
        cmb_curve_add(&line,
                      cmb_to_world(cmb_frame_of(cmb_curve_pose(corners, 0)), cmb_xy(length + FARTHEST, 0)));
    set_marks(self, &line);
    cmb_curve_free(&line);
    self->ends_at_goal = goal;
    return true;
}

bool bearings_lay(bearings *self, const cmb_itinerary *route, cmb_point start, const cmb_point *goal,
                  size_t *first, cmb_error *error)
{
    const char *origin = route->origin && *route->origin ? route->origin : NULL;
    cmb_curve corners = {0};
    for (size_t i = 0; i < route->count; i++)
        cmb_curve_add(&corners, route->points[i]);
    bool laid =
        corners.count >= 2 && cmb_curve_length(&corners) < 2e6
            ? fit(self, &corners, start, goal, first, origin, error)
            : cmb_error_at(error, origin, 0, "a route needs two distinct points, and at most 2,000 km");
    cmb_curve_free(&corners);
    return laid;
}
