#include "lanelets.h"

#include <camber/geodesy.h>
#include <camber/plugin.h>

#define FAR_OFF 1e5 /* m */

typedef struct {
    const char *file;
    const cmb_lanes *lanes;
    const cmb_fix *origin;
    const cmb_projection *projection;
    const cmb_scene *scene;
} exporter;

static cmb_status start(void *state, const cmb_host *host)
{
    host->announce(host, ((const exporter *)state)->file);
    return CMB_OK;
}

static cmb_projection projection_for(const exporter *self, const lanelets *map)
{
    if (self->projection && self->projection->earth)
        return *self->projection;
    if (self->scene && self->scene->projection.earth)
        return self->scene->projection;
    if (self->origin)
        return cmb_projection_at(*self->origin);

    /* The latitudes then name no real place, but they still give the shape. */
    cmb_projection anywhere = cmb_projection_at((cmb_fix){0});
    if (map->count && cmb_norm(map->corners[0].place) > FAR_OFF)
        anywhere.anchor = (cmb_pose){map->corners[0].place.x, map->corners[0].place.y, 0};
    return anywhere;
}

/* Lanes that were estimated with a map's help are not that map. */
static bool is_scenes_map(const exporter *self)
{
    return self->scene && self->lanes && self->lanes->count <= self->scene->map.lanes.count &&
           are_certain(self->lanes);
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const exporter *self = state;
    if (!host->output_folder)
        return CMB_OK;
    FILE *file = host->create(host, self->file);
    if (!file)
        return CMB_FAILED;
    const cmb_scene *scene = is_scenes_map(self) ? self->scene : NULL;
    const cmb_lanes none = {0};
    lanelets map;
    make_lanelets(&map,
                  scene         ? &scene->map.lanes
                  : self->lanes ? self->lanes
                                : &none,
                  scene && scene->lane_source_count ? scene->lane_sources : NULL);
    cmb_projection projection = projection_for(self, &map);
    write_lanelets(file, &map, &projection, scene);
    free_lanelets(&map);
    return host->close(host, file);
}

CMB_PLUGIN(exporter, "output.lanelet2",
           "Writes the last lanes as a Lanelet2 map, with local_x and local_y. With the `scene` that they "
           "come from, also its lights and two-way lanes.",
           CMB_PARAMS(CMB_TEXT(exporter, file, "lanelets.osm", "its name in the output folder")),
           CMB_INPUTS(CMB_PORT(exporter, lanes, cmb_lanes), CMB_OPTIONAL(exporter, origin, cmb_fix),
                      CMB_ADDED(exporter, projection, cmb_projection), CMB_ADDED(exporter, scene, cmb_scene)),
           .start = start, .finish = finish);
