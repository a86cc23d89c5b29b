#include "network.h"

#include <camber/plugin.h>
#include <camber/text.h>

typedef struct {
    const char *path;
    bool optional;
    cmb_reals centre;
    network_options options;
    const cmb_fix *origin;
    cmb_map *map;
    osm_extract extract;
    cmb_lane_builder builder;
    bool waiting;
} osm;

static cmb_status configure(void *state, const cmb_host *host)
{
    const cmb_reals *centre = &((osm *)state)->centre;
    if (centre->count == 1 ||
        (centre->count == 2 && (fabs(centre->items[0]) > 90 || fabs(centre->items[1]) > 180)))
        return cmb_refuse(host, "centre must be a latitude and a longitude, in degrees");
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    osm *self = state;
    if (self->optional && !cmb_file_exists(self->path)) {
        cmb_inform(host, "going on with no map, as there is no %s", self->path);
        return CMB_OK;
    }
    cmb_error error = {0};
    self->waiting = read_extract(&self->extract, self->path, &error);
    return self->waiting ? CMB_OK : cmb_refuse(host, "%s", error.text);
}

static cmb_fix origin_of(const osm *self)
{
    if (self->centre.count)
        return (cmb_fix){self->centre.items[0] * CMB_DEGREE, self->centre.items[1] * CMB_DEGREE, 0, 0};
    if (self->origin)
        return *self->origin;
    return self->extract.node_count ? self->extract.nodes[0].fix : (cmb_fix){0};
}

static cmb_status step(void *state, const cmb_host *host)
{
    osm *self = state;
    if (!self->waiting)
        return CMB_IDLE;
    self->waiting = false;
    self->builder.lanes = &self->map->lanes;
    build_network(&self->builder, &self->extract, origin_of(self), &self->options);
    free_extract(&self->extract);
    if (!self->map->lanes.count)
        cmb_warn(host, "%s: holds no road", self->path);
    return CMB_OK;
}

static void destroy(void *state)
{
    osm *self = state;
    free_extract(&self->extract);
    cmb_lanes_release(&self->builder);
}

CMB_PLUGIN(
    osm, "source.osm",
    "The roads of an OpenStreetMap file, XML or PBF, as directed lanes around the drive's origin.",
    CMB_PARAMS(CMB_PATH(osm, path, CMB_REQUIRED, "an .osm or .osm.pbf file"),
               CMB_FLAG(osm, optional, false, "go on with no map if there is no such file"),
               CMB_REALS(osm, centre, "", 0, 2, "°",
                         "the origin's latitude and longitude; else the input's, else the first node's"),
               CMB_REAL(osm, options.lane_width, 3.25, 2, 6, "m", "where a road has no width"),
               CMB_CHOICE(osm, options.keep, "right", "right|left", "the side that traffic keeps to")),
    CMB_INPUTS(CMB_OPTIONAL(osm, origin, cmb_fix)), CMB_OUTPUTS(CMB_PORT(osm, map, cmb_map)),
    .configure = configure, .start = start, .step = step, .destroy = destroy);
