#include "../common/map_file.h"
#include <camber/lanes.h>
#include <camber/memory.h>
#include <camber/reflect.h>

/* The second direction of a two-way lane follows the first, under the same name. */
static bool is_way_back(const cmb_scene *scene, size_t lane)
{
    const cmb_lane_source *sources = scene->lane_sources;
    return lane > 0 && scene->lane_source_count && sources[lane].name && *sources[lane].name &&
           sources[lane - 1].name && strcmp(sources[lane].name, sources[lane - 1].name) == 0;
}

static int32_t renumbered(const int32_t *places, int32_t lane)
{
    return lane < 0 ? -1 : places[lane];
}

static void leave_out_ways_back(cmb_lanes *kept, const cmb_scene *scene)
{
    const cmb_lanes *all = &scene->map.lanes;
    int32_t *places = CMB_NEW(int32_t, all->count), next = 0;
    for (size_t i = 0; i < all->count; i++)
        places[i] = is_way_back(scene, i) ? -1 : next++;
    cmb_message_free(&cmb_lanes_type, kept);
    *kept = (cmb_lanes){CMB_NEW(cmb_lane, (size_t)next), (size_t)next, -1, 0};
    for (size_t i = 0; i < all->count; i++) {
        if (places[i] < 0)
            continue;
        cmb_lane *lane = &kept->items[places[i]];
        cmb_message_copy(&cmb_lane_type, lane, &all->items[i]);
        lane->left = renumbered(places, lane->left);
        lane->right = renumbered(places, lane->right);
        lane->oncoming = renumbered(places, lane->oncoming);
        lane->successor_count = 0;
        for (size_t k = 0; k < all->items[i].successor_count; k++)
            if (places[all->items[i].successors[k]] >= 0)
                cmb_lane_link(lane, (size_t)places[all->items[i].successors[k]]);
    }
    free(places);
}

static void count_lanes(const cmb_scene *scene, bool two_way, const cmb_host *host)
{
    double count = 0, length = 0, links = 0, changes = 0;
    for (size_t index = 0; index < scene->map.lanes.count; index++) {
        const cmb_lane *lane = &scene->map.lanes.items[index];
        if (!two_way && is_way_back(scene, index))
            continue;
        for (size_t i = 1; i < lane->count; i++)
            length += cmb_distance(cmb_lane_xy(lane, i - 1), cmb_lane_xy(lane, i));
        count++;
        links += (double)lane->successor_count;
        changes += (lane->left >= 0) + (lane->right >= 0);
    }
    host->metric(host, "lanes", count);
    host->metric(host, "length", length);
    host->metric(host, "links", links);
    host->metric(host, "lane_changes", changes);
}

typedef struct {
    map_file file;
    bool two_way;
    cmb_scene *scene; /* it points into the file's content */
    cmb_lanes one_way;
} map_source;

static cmb_status step(void *state, const cmb_host *host)
{
    map_source *self = state;
    cmb_status status = map_file_step(&self->file, host);
    if (status != CMB_OK)
        return status;
    *self->scene = self->file.content;
    if (!self->two_way) {
        leave_out_ways_back(&self->one_way, self->scene);
        self->file.map->lanes = self->one_way;
    }
    count_lanes(self->scene, self->two_way, host);
    return CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    (void)state;
    *time = 0;
    return host->tick ? CMB_END : CMB_OK;
}

static void destroy(void *state)
{
    map_source *self = state;
    cmb_message_free(&cmb_lanes_type, &self->one_way);
    map_file_destroy(&self->file);
}

static cmb_status read_any(const void *request, void *scene, const cmb_host *host)
{
    const char *path = ((const cmb_scene_request *)request)->path;
    return path && *path ? cmb_scene_read(host, request, scene) : cmb_refuse(host, "'path' is missing");
}

CMB_PLUGIN(map_source, "source.map",
           "A map in any format, in the drive's world. With no drive, it runs for one tick.",
           CMB_PARAMS(CMB_PATH(map_source, file.path, CMB_REQUIRED,
                               "a file that a plugin of the family `format` reads"),
                      MAP_FILE_PARAMS,
                      CMB_FLAG(map_source, two_way, true,
                               "`map` has a two-way lane in both directions; else only in the file's own")),
           MAP_FILE_INPUTS,
           CMB_OUTPUTS(CMB_PORT(map_file, map, cmb_map), CMB_PORT(map_source, scene, cmb_scene)),
           CMB_FUNCTIONS(CMB_FUNCTION("read", read_any, cmb_scene_request, cmb_scene,
                                      "Reads a scene or a map in any format.")),
           CMB_METRICS(CMB_METRIC("lanes", "", "in `map`"),
                       CMB_METRIC("length", "m", "of their centre lines"),
                       CMB_METRIC("links", "", "from those lanes to their successors"),
                       CMB_METRIC("lane_changes", "", "that are allowed, each direction counted")),
           .flags = CMB_SPARE_CLOCK, .configure = map_file_configure, .start = map_file_start,
           .advance = advance, .step = step, .destroy = destroy);
