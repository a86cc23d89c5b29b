#include "measures.h"

static double percent(double part, double whole)
{
    return whole > 0 ? 100 * part / whole : 0;
}

agreement agreement_at(const tally *counted, int level)
{
    double hits = 0, false_alarms = 0, misses = 0;
    for (int i = 0; i < level; i++)
        misses += (double)counted->cells[1][i];
    for (int i = level; i < LEVELS; i++) {
        hits += (double)counted->cells[1][i];
        false_alarms += (double)counted->cells[0][i];
    }
    return (agreement){percent(hits, hits + false_alarms), percent(hits, hits + misses),
                       percent(2 * hits, 2 * hits + false_alarms + misses),
                       percent(hits, hits + false_alarms + misses)};
}

double best_f1(const tally *counted)
{
    double best = 0;
    for (int level = 0; level < LEVELS; level++)
        best = fmax(best, agreement_at(counted, level).f1);
    return best;
}

void tally_region(tally *counted, comparison grids)
{
    for (size_t number = 0; number < grids.region->tile_count; number++) {
        const cmb_tile *region = &grids.region->tiles[number];
        const cmb_tile *truth = cmb_grid_find(grids.truth, region->column, region->row);
        const cmb_tile *estimate = cmb_grid_find(grids.estimate, region->column, region->row);
        for (size_t i = 0; i < CMB_TILE_CELLS; i++) {
            float probability = estimate ? estimate->cells[i] : grids.estimate->background[0];
            counted->cells[truth && truth->cells[i] > 0][level_of(probability)] += region->cells[i] > 0;
        }
    }
}

/* The cells of row y whose centres lie in the disc. */
static cmb_extent chord(cmb_point centre, double radius, int64_t y, double resolution)
{
    double squared = radius * radius - cmb_square(cmb_cell_centre(0, y, resolution).y - centre.y);
    double half = squared >= 0 ? sqrt(squared) : -resolution;
    return (cmb_extent){.west = (int64_t)ceil((centre.x - half) / resolution - 0.5),
                        .east = (int64_t)floor((centre.x + half) / resolution - 0.5)};
}

void tally_disc(tally *counted, comparison grids, cmb_point centre, double radius)
{
    cmb_grid_reader truth = cmb_grid_read(grids.truth, 0), estimate = cmb_grid_read(grids.estimate, 0);
    double side = grids.estimate->resolution;
    for (int64_t y = cmb_cell_of(centre.y - radius, side); y <= cmb_cell_of(centre.y + radius, side); y++) {
        cmb_extent span = chord(centre, radius, y, side);
        for (int64_t x = span.west; x <= span.east; x++)
            counted->cells[cmb_read_cell(&truth, x, y) > 0][level_of(cmb_read_cell(&estimate, x, y))]++;
    }
}

void region_add_disc(cmb_grid *region, cmb_point centre, double radius)
{
    double side = region->resolution;
    for (int64_t y = cmb_cell_of(centre.y - radius, side); y <= cmb_cell_of(centre.y + radius, side); y++) {
        cmb_extent span = chord(centre, radius, y, side);
        for (int64_t x = span.west; x <= span.east;) {
            int32_t column = cmb_tile_of(x);
            float *cells = cmb_grid_touch(region, column, cmb_tile_of(y))->cells;
            for (; x <= span.east && cmb_tile_of(x) == column; x++)
                cells[cmb_place_in_tile(x, y)] = 1;
        }
    }
}

enum { OUTSIDE = -1 };

/* A segmentation into not road, 0, and road, 1. */
typedef struct {
    cmb_grid_reader values, region;
    int level;
} labelling;

static int label_at(labelling *labels, int64_t x, int64_t y)
{
    if (cmb_read_cell(&labels->region, x, y) == 0)
        return OUTSIDE;
    return level_of(cmb_read_cell(&labels->values, x, y)) >= labels->level;
}

static bool on_boundary(labelling *labels, int64_t x, int64_t y, int label)
{
    return label_at(labels, x - 1, y) == !label || label_at(labels, x + 1, y) == !label ||
           label_at(labels, x, y - 1) == !label || label_at(labels, x, y + 1) == !label;
}

/* 1 - (d / θ)² for the distance d to the nearest cell with the label, and 0 beyond θ; all in cells. */
static double closeness(labelling *labels, int64_t x, int64_t y, int label, double tolerance)
{
    double nearest = tolerance * tolerance;
    for (int64_t ring = 0; (double)(ring * ring) < nearest; ring++)
        for (int64_t dy = -ring; dy <= ring; dy++)
            for (int64_t dx = -ring; dx <= ring; dx += dy == -ring || dy == ring ? 1 : 2 * ring)
                if (label_at(labels, x + dx, y + dy) == label)
                    nearest = fmin(nearest, (double)(dx * dx + dy * dy));
    return 1 - nearest / (tolerance * tolerance);
}

double boundary_jaccard(comparison grids, int level, double tolerance)
{
    labelling sides[2] = {{cmb_grid_read(grids.truth, 0), cmb_grid_read(grids.region, 0), 1},
                          {cmb_grid_read(grids.estimate, 0), cmb_grid_read(grids.region, 0), level}};
    double matched[2] = {0}, total[2] = {0}; /* by label: TP, and TP + FP + FN */
    for (size_t number = 0; number < grids.region->tile_count * CMB_TILE_CELLS; number++) {
        const cmb_tile *tile = &grids.region->tiles[number / CMB_TILE_CELLS];
        int64_t x = (int64_t)tile->column * CMB_TILE_SIDE + (int64_t)(number % CMB_TILE_SIDE);
        int64_t y = (int64_t)tile->row * CMB_TILE_SIDE + (int64_t)(number / CMB_TILE_SIDE % CMB_TILE_SIDE);
        for (int side = 0; side < 2; side++) {
            int label = label_at(&sides[side], x, y);
            if (label == OUTSIDE || !on_boundary(&sides[side], x, y, label))
                continue;
            matched[label] += closeness(&sides[!side], x, y, label, tolerance / grids.region->resolution);
            total[label]++;
        }
    }
    return (percent(matched[0], total[0]) + percent(matched[1], total[1])) / 2;
}
