#include "measures.h"

#include <camber/csv.h>
#include <camber/msg/road.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

enum { MOST_RANGES = 8, THRESHOLD_STEP = 5 };
static const double MOVING = 1;                                     /* m/s */
static const double DIAGONAL_SHARE = 0.0075, WIDEST_TOLERANCE = 10; /* the paper's θ; m */

typedef struct {
    double threshold, reach, period;
    cmb_reals ranges;
    const cmb_road *road;
    const cmb_true_road *truth;
    const cmb_objects *objects;
    const cmb_ego *ego;
    cmb_grid true_cells, visited, region;
    tally around_ego[MOST_RANGES];
    double next_time;
    bool sampled;
    char file_name[256];
} road_score;

static comparison grids_of(const road_score *self)
{
    return (comparison){&self->road->grid, &self->true_cells, &self->region};
}

static void prepare(road_score *self)
{
    cmb_grid *grids[] = {&self->true_cells, &self->visited, &self->region};
    for (size_t i = 0; i < CMB_COUNT(grids); i++)
        cmb_grid_init(grids[i], self->road->grid.resolution, 1, (float[]){0});
    for (size_t i = 0; i < self->truth->map.area_count; i++)
        cmb_grid_fill(&self->true_cells, 0, self->truth->map.areas[i], 1);
}

static void visit(road_score *self, cmb_pose pose, double speed)
{
    if (!(speed > MOVING))
        return;
    int64_t x = cmb_cell_of(pose.x, self->visited.resolution),
            y = cmb_cell_of(pose.y, self->visited.resolution);
    float *visited =
        &cmb_grid_touch(&self->visited, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)];
    if (*visited == 0)
        region_add_disc(&self->region, cmb_place(pose), self->reach);
    *visited = 1;
}

static void sample_ranges(road_score *self, const cmb_host *host)
{
    for (size_t i = 0; i < self->ranges.count; i++) {
        char name[64];
        tally_disc(&self->around_ego[i], grids_of(self), cmb_place(self->ego->pose), self->ranges.items[i]);
        snprintf(name, sizeof name, "f1_%gm", self->ranges.items[i]);
        host->metric(host, name, agreement_at(&self->around_ego[i], level_of(self->threshold)).f1);
    }
    self->next_time = host->time + self->period - 1e-6;
    self->sampled = true;
}

static cmb_status configure(void *state, const cmb_host *host)
{
    const road_score *self = state;
    for (size_t i = 0; i < self->ranges.count; i++)
        if (self->ranges.items[i] <= 0 || self->ranges.items[i] > 500)
            return cmb_refuse(host, "'ranges' has %g, outside its range of 0 to 500 m",
                              self->ranges.items[i]);
    return CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    road_score *self = state;
    snprintf(self->file_name, sizeof self->file_name, "%s.csv", host->node);
    host->announce(host, self->file_name);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    road_score *self = state;
    if (!self->truth->map.area_count)
        return CMB_OK;
    if (!self->region.layer_count)
        prepare(self);
    if (self->road->grid.resolution != self->region.resolution)
        return cmb_fail(host, "the road's resolution changed during the run");
    for (size_t i = 0; self->objects && i < self->objects->count; i++)
        if (cmb_is_motor_vehicle(&self->objects->items[i]))
            visit(self, self->objects->items[i].pose, self->objects->items[i].speed);
    if (self->ego)
        visit(self, self->ego->pose, self->ego->speed);
    if (self->ego && (!self->sampled || host->time >= self->next_time))
        sample_ranges(self, host);
    return CMB_OK;
}

static void write_curve(FILE *file, const tally *counted, double range)
{
    for (int level = 0; level < LEVELS; level += THRESHOLD_STEP) {
        agreement found = agreement_at(counted, level);
        const double row[] = {range,    level / (LEVELS - 1.0), found.precision, found.recall, found.f1,
                              found.iou};
        cmb_csv_write_row(file, row, CMB_COUNT(row));
    }
}

static cmb_status write_curves(const road_score *self, const tally *whole, const cmb_host *host)
{
    FILE *file = host->create(host, self->file_name);
    if (!file)
        return CMB_FAILED;
    fputs("range,threshold,precision,recall,f1,iou\n", file);
    write_curve(file, whole, 0);
    for (size_t i = 0; self->sampled && i < self->ranges.count; i++)
        write_curve(file, &self->around_ego[i], self->ranges.items[i]);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    const road_score *self = state;
    cmb_extent tiles;
    if (!cmb_grid_extent(&self->region, &tiles))
        return CMB_OK;
    tally whole = {0};
    tally_region(&whole, grids_of(self));
    agreement found = agreement_at(&whole, level_of(self->threshold));
    double diagonal = hypot((double)(tiles.east - tiles.west + 1), (double)(tiles.north - tiles.south + 1)) *
                      CMB_TILE_SIDE * self->region.resolution;
    double tolerance = fmin(DIAGONAL_SHARE * diagonal, WIDEST_TOLERANCE);
    host->metric(host, "precision", found.precision);
    host->metric(host, "recall", found.recall);
    host->metric(host, "f1", found.f1);
    host->metric(host, "iou", found.iou);
    host->metric(host, "max_f1", best_f1(&whole));
    host->metric(host, "boundary_jaccard",
                 boundary_jaccard(grids_of(self), level_of(self->threshold), tolerance));
    for (size_t i = 0; self->sampled && i < self->ranges.count; i++) {
        char name[64];
        snprintf(name, sizeof name, "max_f1_%gm", self->ranges.items[i]);
        host->metric(host, name, best_f1(&self->around_ego[i]));
    }
    return host->output_folder ? write_curves(self, &whole, host) : CMB_OK;
}

static void destroy(void *state)
{
    road_score *self = state;
    cmb_grid_free(&self->true_cells);
    cmb_grid_free(&self->visited);
    cmb_grid_free(&self->region);
}

CMB_PLUGIN(road_score, "score.road",
           "Scores the last road estimate near moving traffic, and the running one around the ego, in %. "
           "NODE.csv has the scores by threshold and range.",
           CMB_PARAMS(CMB_REAL(road_score, threshold, 0.65, 0, 1, "", "from which a cell counts as road"),
                      CMB_REAL(road_score, reach, 15, 1, 200, "m", "cells so near to moving traffic count"),
                      CMB_REALS(road_score, ranges, "30, 50, 70", 0, MOST_RANGES, "m", "around the ego"),
                      CMB_REAL(road_score, period, 0.5, 0, 3600, "s", "between the scores around the ego")),
           CMB_INPUTS(CMB_PORT(road_score, road, cmb_road), CMB_TRUTH(road_score, truth, cmb_true_road),
                      CMB_OPTIONAL(road_score, objects, cmb_objects), CMB_OPTIONAL(road_score, ego, cmb_ego)),
           CMB_METRICS(CMB_METRIC("precision", "%", "of the cells taken for road that are road"),
                       CMB_METRIC("recall", "%", "of the road's cells that were found"),
                       CMB_METRIC("f1", "%", "the harmonic mean of precision and recall"),
                       CMB_METRIC("iou", "%", "intersection over union"),
                       CMB_METRIC("max_f1", "%", "the best F1 at any threshold"),
                       CMB_METRIC("boundary_jaccard", "%", "how well the road's edges agree"),
                       CMB_METRIC("f1_*m", "%", "of the running estimate, within that range of the ego"),
                       CMB_METRIC("max_f1_*m", "%", "the same at the best threshold")),
           .configure = configure, .start = start, .step = step, .finish = finish, .destroy = destroy);
