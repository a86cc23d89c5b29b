/* What a flow map tells of later people's direction and speed, in bits over a uniform guess. */
#include "../common/later.h"

#include <camber/geometry.h>
#include <camber/msg/flows.h>
#include <camber/plugin.h>
#include <stdlib.h>

#define SLOWEST 0.3 /* m/s */
#define FASTEST 3.0 /* m/s */
#define BLUR 0.05   /* rad and m/s, so that the positions' rounding earns nothing */
#define GUESS 0.01  /* the uniform guess's share */

typedef struct {
    later_tracks truth;
    const cmb_flow_map *map;
} judge;

static cmb_status start(void *state, const cmb_host *host)
{
    return later_tracks_read(&((judge *)state)->truth, host);
}

static double density_of(cmb_flow flow, double direction, double speed)
{
    double a = cmb_square(flow.direction_sd) + BLUR * BLUR, c = cmb_square(flow.speed_sd) + BLUR * BLUR;
    double b = flow.correlation * flow.direction_sd * flow.speed_sd, determinant = a * c - b * b, sum = 0;
    for (int winding = -1; winding <= 1; winding++) {
        double turn = cmb_wrap(direction - flow.direction) + 2 * CMB_PI * winding, haste = speed - flow.speed;
        sum += exp(-(c * turn * turn - 2 * b * turn * haste + a * haste * haste) / (2 * determinant));
    }
    return flow.weight * sum / (2 * CMB_PI * sqrt(determinant));
}

static double bits_of(const cmb_flow_map *map, const cmb_object *row)
{
    const cmb_flow_place *nearest = NULL;
    double least = INFINITY, density = 0;
    for (size_t i = 0; i < map->count; i++) {
        cmb_point offset = cmb_sub(map->places[i].place, cmb_place(row->pose));
        if (cmb_dot(offset, offset) < least)
            least = cmb_dot(offset, offset), nearest = &map->places[i];
    }
    for (size_t i = 0; nearest && i < nearest->flow_count; i++)
        density += density_of(nearest->flows[i], row->pose.yaw, row->speed);
    return log2(cmb_mix(density * 2 * CMB_PI * FASTEST, 1, GUESS));
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const judge *self = state;
    double sum = 0, count = 0;
    for (size_t i = 0; self->map && i < self->truth.count; i++)
        if (self->truth.rows[i].speed >= SLOWEST && self->truth.rows[i].speed <= FASTEST)
            sum += bits_of(self->map, &self->truth.rows[i]), count++;
    if (count > 0)
        host->metric(host, "bits", sum / count);
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((judge *)state)->truth.rows);
}

CMB_PLUGIN(judge, "score.flows", "How well a flow map foretells later people's direction and speed.",
           CMB_PARAMS(CMB_PATH(judge, truth.path, CMB_REQUIRED,
                               "a folder; without a truth.csv nothing is scored")),
           CMB_INPUTS(CMB_PORT(judge, map, cmb_flow_map)),
           CMB_METRICS(CMB_METRIC("bits", "bit", "the mean log-likelihood, over that of a uniform guess")),
           .start = start, .finish = finish, .destroy = destroy);
