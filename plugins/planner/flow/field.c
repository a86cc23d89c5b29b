#include "field.h"

#define TOLERANCE 0.2 /* rad, by which every flow is widened */

/* The people a radian who go that way. */
static double going(const cmb_flow_place *at, double direction)
{
    double density = 0;
    for (size_t i = 0; i < at->flow_count; i++) {
        double deviation = hypot(at->flows[i].direction_sd, TOLERANCE);
        density += at->flows[i].weight / (deviation * sqrt(2 * CMB_PI)) *
                   exp(-0.5 * cmb_square(cmb_wrap(direction - at->flows[i].direction) / deviation));
    }
    return at->support * density;
}

static double busy_at(const cmb_flow_place *at, double time)
{
    double chance = at->busy;
    for (size_t i = 0; i < at->rhythm_count; i++)
        chance +=
            at->rhythms[i].amplitude * cos(2 * CMB_PI * time / at->rhythms[i].period - at->rhythms[i].phase);
    return cmb_clamp(chance, 0, 1);
}

void field_build(field *self, const cmb_flow_map *map, double time)
{
    float unknown[HEADINGS];
    for (int heading = 0; heading < HEADINGS; heading++)
        unknown[heading] = 1 + (float)self->conformity;
    cmb_grid_free(&self->costs);
    cmb_grid_init(&self->costs, map->spacing > 0 ? map->spacing : 1, HEADINGS, unknown);
    for (size_t i = 0; i < map->count; i++) {
        const cmb_flow_place *at = &map->places[i];
        int64_t x = cmb_cell_of(at->place.x, self->costs.resolution),
                y = cmb_cell_of(at->place.y, self->costs.resolution);
        cmb_tile *tile = cmb_grid_touch(&self->costs, cmb_tile_of(x), cmb_tile_of(y));
        double base = 1 + self->shyness * busy_at(at, time);
        for (int heading = 0; heading < HEADINGS; heading++)
            cmb_tile_layer(tile, (size_t)heading)[cmb_place_in_tile(x, y)] =
                (float)(base + self->conformity /
                                   (1 + going(at, heading * 2 * CMB_PI / HEADINGS) / self->half_flow));
    }
}

double field_cost(cmb_grid_reader *costs, cmb_point place, cmb_point direction)
{
    int64_t x = cmb_cell_of(place.x, costs->grid->resolution),
            y = cmb_cell_of(place.y, costs->grid->resolution);
    double unknown = cmb_read_cell(costs, x, y);
    if (!costs->cells)
        return unknown;
    const float *layers = costs->cells + cmb_place_in_tile(x, y);
    double heading = atan2f((float)direction.y, (float)direction.x) * (HEADINGS / (2 * CMB_PI)) + HEADINGS;
    size_t before = (size_t)heading;
    return cmb_mix(layers[before % HEADINGS * CMB_TILE_CELLS],
                   layers[(before + 1) % HEADINGS * CMB_TILE_CELLS], heading - (double)before);
}

cmb_pose draw_flow(const cmb_flow_place *at, double spacing, cmb_random *random)
{
    cmb_pose pose = {at->place.x, at->place.y, 0};
    pose.x += spacing * cmb_random_uniform(random, -0.5, 0.5);
    pose.y += spacing * cmb_random_uniform(random, -0.5, 0.5);
    double left = cmb_random_uniform(random, 0, 1);
    for (size_t i = 0; i < at->flow_count && left >= 0; left -= at->flows[i++].weight)
        pose.yaw = cmb_wrap(at->flows[i].direction + cmb_random_normal(random, at->flows[i].direction_sd));
    return pose;
}
