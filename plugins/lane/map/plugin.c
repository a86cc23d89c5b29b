#include <camber/lanes.h>
#include <camber/plugin.h>
#include <camber/reflect.h>

typedef struct {
    double reach;
    const cmb_map *map;
    const cmb_ego *ego;
    cmb_lanes *lanes;
} map_lanes;

static cmb_status step(void *state, const cmb_host *host)
{
    map_lanes *self = state;
    if (host->fresh(host, self->map))
        cmb_message_copy(&cmb_lanes_type, self->lanes, &self->map->lanes);
    cmb_lane_foot foot = {0};
    self->lanes->ego_lane =
        self->ego ? cmb_lanes_locate(self->lanes, self->ego->pose, self->reach, &foot) : -1;
    self->lanes->ego_offset = foot.offset;
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_message_free(&cmb_lanes_type, ((map_lanes *)state)->lanes);
}

CMB_PLUGIN(map_lanes, "lane.map",
           "A map's lanes as they are, with the ego placed in them by its measured pose: the baseline.",
           CMB_PARAMS(CMB_REAL(map_lanes, reach, 6, 0.1, 100, "m",
                               "from its lane's centre, beyond which the ego is in none")),
           CMB_INPUTS(CMB_PORT(map_lanes, map, cmb_map), CMB_OPTIONAL(map_lanes, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(map_lanes, lanes, cmb_lanes)), .step = step, .destroy = destroy);
