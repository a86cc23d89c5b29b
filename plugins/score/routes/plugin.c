/* The modified Hausdorff distance (Dubuisson and Jain 1994): the larger of the two mean distances from one
 * line to the other. */
#include "../common/later.h"

#include <camber/curve.h>
#include <camber/msg/flows.h>
#include <camber/path.h>
#include <camber/plugin.h>
#include <stdlib.h>

#define SPACING 0.1 /* m, between the points that are measured */
enum { MOST_POINTS = 10000 };

typedef struct {
    later_tracks truth;
    const cmb_journey *journey;
    const cmb_path *path;
    cmb_curve real, planned;
    double tasks, sum, straight_sum;
} judge;

static cmb_status start(void *state, const cmb_host *host)
{
    return later_tracks_read(&((judge *)state)->truth, host);
}

static double mean_distance(const cmb_curve *from, const cmb_curve *to)
{
    double length = cmb_curve_length(from), sum = 0;
    int gaps = (int)fmin(length / SPACING, MOST_POINTS) + 1;
    for (int i = 0; i <= gaps; i++) {
        cmb_point point = from->count > 1 ? cmb_curve_point(from, length * i / gaps) : from->points[0];
        sum += to->count > 1 ? cmb_curve_locate(to, point, -INFINITY, INFINITY).distance
                             : cmb_distance(point, to->points[0]);
    }
    return sum / (gaps + 1);
}

/* Of the path's first so many points, with the real ends joined on. */
static double distance_of(judge *self, size_t count)
{
    self->planned.count = 0;
    cmb_curve_add(&self->planned, self->real.points[0]);
    for (size_t i = 0; i < count; i++)
        cmb_curve_add(&self->planned, cmb_waypoint_place(self->path->points[i]));
    cmb_curve_add(&self->planned, self->real.points[self->real.count - 1]);
    return fmax(mean_distance(&self->planned, &self->real), mean_distance(&self->real, &self->planned));
}

static cmb_status step(void *state, const cmb_host *host)
{
    judge *self = state;
    self->real.count = 0;
    for (size_t i = 0; i < self->truth.count; i++)
        if (self->truth.rows[i].id == self->journey->id)
            cmb_curve_add(&self->real, cmb_place(self->truth.rows[i].pose));
    if (!self->real.count || !host->fresh(host, self->journey))
        return CMB_OK;
    host->metric(host, "tasks", ++self->tasks);
    host->metric(host, "hausdorff", (self->sum += distance_of(self, self->path->count)) / self->tasks);
    host->metric(host, "straight_line", (self->straight_sum += distance_of(self, 0)) / self->tasks);
    return CMB_OK;
}

static void destroy(void *state)
{
    judge *self = state;
    free(self->truth.rows);
    cmb_curve_free(&self->real);
    cmb_curve_free(&self->planned);
}

CMB_PLUGIN(judge, "score.routes", "How far the planned routes lie from those that were really taken.",
           CMB_PARAMS(CMB_PATH(judge, truth.path, CMB_REQUIRED,
                               "a folder; without a truth.csv nothing is scored")),
           CMB_INPUTS(CMB_PORT(judge, journey, cmb_journey), CMB_PORT(judge, path, cmb_path)),
           CMB_METRICS(CMB_METRIC("tasks", "", "that were scored"),
                       CMB_METRIC("hausdorff", "m", "the mean modified Hausdorff distance"),
                       CMB_METRIC("straight_line", "m", "the same for straight lines")),
           .start = start, .step = step, .destroy = destroy);
