#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>
#include <camber/reflect.h>

typedef struct {
    cmb_reals shift;
    double noise;
    const cmb_true_road *road;
    cmb_map *map;
} survey;

static cmb_status step(void *state, const cmb_host *host)
{
    survey *self = state;
    cmb_map *map = self->map;
    cmb_message_copy(&cmb_map_type, map, &self->road->map);
    cmb_random random = {host->seed};
    double east = self->shift.items[0] + cmb_random_normal(&random, self->noise);
    double north = self->shift.items[1] + cmb_random_normal(&random, self->noise);
    for (size_t i = 0; i < map->lanes.count; i++) {
        for (size_t j = 0; j < map->lanes.items[i].count; j++) {
            map->lanes.items[i].points[j].x += east;
            map->lanes.items[i].points[j].y += north;
        }
    }
    for (size_t i = 0; i < map->area_count; i++) {
        for (size_t j = 0; j < map->areas[i].count; j++) {
            map->areas[i].points[j].x += east;
            map->areas[i].points[j].y += north;
        }
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    survey *self = state;
    if (self->map)
        cmb_message_free(&cmb_map_type, self->map);
}

CMB_PLUGIN(survey, "sim.map", "A road map made from the true road, exact or misplaced.",
           CMB_PARAMS(CMB_REALS(survey, shift, "0, 0", 2, 2, "m", "by which the whole map is misplaced"),
                      CMB_REAL(survey, noise, 0, 0, 100, "m",
                               "standard deviation of a further, seeded shift")),
           CMB_INPUTS(CMB_TRUTH(survey, road, cmb_true_road)),
           CMB_OUTPUTS(CMB_PRIVILEGED(survey, map, cmb_map)), .step = step, .destroy = destroy);
