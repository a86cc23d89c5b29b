#include "../common/scan_cloud.h"
#include "draw.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

/* Sizes that are left at 0 follow the site, so that a corridor and a campus need no settings of their own. */
enum { LEAST_REACH = 8, MOST_REACH = 40 /* m */, LONGEST_SIDE = 16384 /* cells */ };
#define SHARE_IN_REACH 0.95 /* of the returns */
#define SPACING_SHARE 0.6   /* of the reach */
#define CELLS_IN_REACH 500
#define FINEST_CELL 0.05 /* m */

typedef struct {
    map_sizes given, sizes;
    const cmb_survey *survey;
    cmb_occupancy_maps *maps;
    cmb_point *centres;
    size_t drawn_from; /* stations */
} submaps;

static double usual_reach(const cmb_survey *survey)
{
    double returns[MOST_REACH + 1] = {0}, total = 0, within = 0; /* by metres */
    for (const cmb_station *at = survey->stations; at < survey->stations + survey->count; at++)
        for (size_t ray = 0; ray < at->scan.count; ray++)
            if (scan_has_return(&at->scan, ray))
                returns[(int)fminf(at->scan.ranges[ray], MOST_REACH)]++, total++;
    int reach = 0;
    while (reach < MOST_REACH && (reach < LEAST_REACH || within < SHARE_IN_REACH * total))
        within += returns[reach++];
    return reach;
}

static map_sizes completed(map_sizes sizes, const cmb_survey *survey)
{
    sizes.reach = sizes.reach > 0 ? sizes.reach : usual_reach(survey);
    sizes.spacing = sizes.spacing > 0 ? sizes.spacing : SPACING_SHARE * sizes.reach;
    sizes.resolution =
        sizes.resolution > 0 ? sizes.resolution : fmax(FINEST_CELL, sizes.reach / CELLS_IN_REACH);
    return sizes;
}

/* A new map begins wherever the survey is a spacing from all others, so a second pass makes none. */
static size_t choose_centres(submaps *self)
{
    size_t count = 0;
    for (size_t i = 0; i < self->survey->count; i++) {
        cmb_point place = cmb_place(self->survey->stations[i].pose);
        size_t near = count;
        while (near > 0 && cmb_distance(self->centres[near - 1], place) >= self->sizes.spacing)
            near--;
        if (near == 0)
            CMB_PUSH(self->centres, count, place);
    }
    return count;
}

static void draw_one(void *context, size_t index, unsigned worker)
{
    (void)worker;
    submaps *self = context;
    self->maps->items[index] = draw_map(self->survey, self->centres[index], self->sizes);
}

static cmb_status step(void *state, const cmb_host *host)
{
    submaps *self = state;
    self->sizes = completed(self->given, self->survey);
    if (map_side(self->sizes) > LONGEST_SIDE)
        return cmb_refuse(host, "a map would be %.0f cells wide, and may be %d; raise `resolution`",
                          map_side(self->sizes), LONGEST_SIDE);
    size_t count = choose_centres(self);
    cmb_message_free(&cmb_occupancy_maps_type, self->maps);
    *self->maps = (cmb_occupancy_maps){CMB_NEW(cmb_occupancy_map, count), count};
    host->parallel_for(host, count, draw_one, self);
    self->drawn_from = self->survey->count;
    host->metric(host, "maps", (double)count);
    return CMB_OK;
}

/* A survey of the run's own scans comes only now. */
static cmb_status finish(void *state, const cmb_host *host)
{
    const submaps *self = state;
    return self->survey && self->survey->count != self->drawn_from ? step(state, host) : CMB_OK;
}

static void destroy(void *state)
{
    submaps *self = state;
    free(self->centres);
    cmb_message_free(&cmb_occupancy_maps_type, self->maps);
}

CMB_PLUGIN(
    submaps, "locate.submaps", "A chain of overlapping occupancy maps along a survey that has been placed.",
    CMB_PARAMS(
        CMB_REAL(submaps, given.reach, 0, 0, 300, "m",
                 "of the rays that are drawn; 0 for what 95 % of the returns lie within, from 8 to 40 m"),
        CMB_REAL(submaps, given.spacing, 0, 0, 1000, "m",
                 "between the maps' centres; 0 for 0.6 of the reach"),
        CMB_REAL(submaps, given.resolution, 0, 0, 10, "m",
                 "0 for a 500th of the reach, and at least 0.05 m")),
    CMB_INPUTS(CMB_PORT(submaps, survey, cmb_survey)),
    CMB_OUTPUTS(CMB_PORT(submaps, maps, cmb_occupancy_maps)),
    CMB_METRICS(CMB_METRIC("maps", "", "in the chain")), .step = step, .finish = finish, .destroy = destroy);
