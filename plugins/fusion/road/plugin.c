#include "direct.h"
#include "fuse.h"

#include <camber/memory.h>
#include <camber/plugin.h>

enum { FULL_CONFIDENCE, POSITIVE_CONFIDENCE };
static const double FARTHEST_VIEW = 2000; /* m */

typedef struct {
    fusion_settings settings;
    double resolution;
    int confidence;
    bool reliability;
    cmb_messages views, evidence, objects, obstacles;
    cmb_road *road;
    cmb_grid direct;
    cmb_grid_cursor direct_cursor, *cursors;
    size_t cursor_count;
    cmb_sight sight;
} fusion;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    fusion *self = state;
    self->settings.floor = self->confidence == POSITIVE_CONFIDENCE ? self->settings.prior : 0;
    cmb_grid_init(&self->road->grid, self->resolution, 1, (float[]){(float)self->settings.prior});
    cmb_grid_init(&self->direct, self->resolution, DIRECT_LAYERS, (float[DIRECT_LAYERS]){0});
    return CMB_OK;
}

static bool is_sound(const cmb_road_view *view)
{
    return view->count == (size_t)view->columns * view->rows && view->resolution > 0 &&
           direct_range(view) < FARTHEST_VIEW && isfinite(view->sensor.x + view->sensor.y + view->sensor.yaw);
}

static void add_view(fusion *self, const cmb_road_view *view)
{
    cmb_sight_clear(&self->sight, cmb_place(view->sensor), direct_range(view));
    for (size_t i = 0; i < self->objects.count; i++)
        if (self->objects.items[i].data)
            cmb_sight_block_objects(&self->sight, self->objects.items[i].data);
    for (size_t i = 0; i < self->obstacles.count; i++)
        if (self->obstacles.items[i].data)
            cmb_sight_block_obstacles(&self->sight, self->obstacles.items[i].data);
    direct_add(&self->direct, view, &self->sight, self->reliability);
}

static const cmb_grid *evidence_at(const fusion *self, size_t index)
{
    const cmb_road_evidence *evidence = self->evidence.items[index].data;
    return evidence && evidence->grid.layer_count == CMB_EVIDENCE_LAYERS ? &evidence->grid : NULL;
}

/* Marks the road's tiles that lie under the source's changed ones. */
static void touch_changed(cmb_grid *road, const cmb_grid *source, cmb_grid_cursor *cursor)
{
    double scale = source->resolution / road->resolution;
    for (const cmb_tile *tile; (tile = cmb_grid_next_change(source, cursor));)
        for (int32_t row = (int32_t)floor(tile->row * scale); row < (tile->row + 1) * scale; row++)
            for (int32_t column = (int32_t)floor(tile->column * scale); column < (tile->column + 1) * scale;
                 column++)
                cmb_grid_touch(road, column, row);
}

static cmb_status step(void *state, const cmb_host *host)
{
    fusion *self = state;
    for (const cmb_message *view = self->views.items; view < self->views.items + self->views.count; view++) {
        if (!view->fresh || ((const cmb_road_view *)view->data)->count == 0)
            continue;
        if (!is_sound(view->data))
            return cmb_fail(host, "the view %s.%s has an impossible size or place", view->node, view->port);
        add_view(self, view->data);
    }
    cmb_grid *road = &self->road->grid;
    uint64_t before = road->revision;
    touch_changed(road, &self->direct, &self->direct_cursor);
    while (self->cursor_count < self->evidence.count)
        CMB_PUSH(self->cursors, self->cursor_count, (cmb_grid_cursor){0});
    for (size_t i = 0; i < self->evidence.count; i++)
        if (evidence_at(self, i))
            touch_changed(road, evidence_at(self, i), &self->cursors[i]);

    for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(road, before, tile));) {
        indirect_tile indirect;
        indirect_clear(&indirect);
        for (size_t i = 0; i < self->evidence.count; i++)
            if (evidence_at(self, i))
                indirect_add(&indirect, evidence_at(self, i), tile, road->resolution);
        fuse(&self->settings, &indirect, cmb_grid_find(&self->direct, tile->column, tile->row), tile->cells);
    }
    return CMB_OK;
}

static void destroy(void *state)
{
    fusion *self = state;
    cmb_grid_free(&self->road->grid);
    cmb_grid_free(&self->direct);
    free(self->cursors);
}

CMB_PLUGIN(fusion, "fusion.road",
           "The probability of road, from any number of direct detectors and sources of indirect evidence. "
           "Objects and obstacles hide what lies behind them.",
           CMB_PARAMS(CMB_REAL(fusion, settings.prior, 0.5, 0, 1, "", "where nothing is known, P0"),
                      CMB_REAL(fusion, settings.avoidance, 0.0625, 0, 1, "",
                               "how much it counts against a place that vehicles headed for and avoided, k"),
                      CMB_CHOICE(fusion, confidence, "full", "full|positive",
                                 "a detector's confidence of 0 means no road, or only the prior"),
                      CMB_FLAG(fusion, reliability, true, "heed the detectors' reliability; else trust them"),
                      CMB_REAL(fusion, resolution, 0.5, 0.05, 5, "m", "a cell's side")),
           CMB_INPUTS(CMB_MANY(fusion, views, cmb_road_view), CMB_MANY(fusion, evidence, cmb_road_evidence),
                      CMB_MANY(fusion, objects, cmb_objects), CMB_MANY(fusion, obstacles, cmb_obstacles)),
           CMB_OUTPUTS(CMB_PORT(fusion, road, cmb_road)), .start = start, .step = step, .destroy = destroy);
