#include <camber/grid.h>
#include <camber/msg/road.h>
#include <camber/plugin.h>

typedef struct {
    double prior;
    const cmb_road_evidence *evidence;
    cmb_road *road;
    cmb_grid_cursor cursor;
} fuser;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    fuser *self = state;
    const cmb_grid *evidence = &self->evidence->grid;
    float prior = (float)self->prior;
    if (!self->road->grid.layer_count)
        cmb_grid_init(&self->road->grid, evidence->resolution, 1, &prior);
    for (const cmb_tile *tile; (tile = cmb_grid_next_change(evidence, &self->cursor));) {
        float *road = cmb_grid_touch(&self->road->grid, tile->column, tile->row)->cells;
        for (size_t i = 0; i < CMB_TILE_CELLS; i++)
            road[i] = prior + (1 - prior) * cmb_tile_layer(tile, CMB_TRAVERSED)[i];
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_grid_free(&((fuser *)state)->road->grid);
}

CMB_PLUGIN(fuser, "fusion.example", "Raises a prior by one source of evidence.",
           CMB_PARAMS(CMB_REAL(fuser, prior, 0.5, 0, 1, "", "where nothing is known")),
           CMB_INPUTS(CMB_PORT(fuser, evidence, cmb_road_evidence)),
           CMB_OUTPUTS(CMB_PORT(fuser, road, cmb_road)), .step = step, .destroy = destroy);
