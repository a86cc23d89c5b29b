#include "direct.h"

enum { MOST_SAMPLES = 3 }; /* along each side of a cell */

static cmb_bounds bounds_of(const cmb_road_view *view, cmb_frame frame)
{
    cmb_bounds bounds = cmb_bounds_of(NULL, 0);
    for (unsigned corner = 0; corner < 4; corner++) {
        cmb_point cells = cmb_xy(corner & 1 ? view->columns : 0, corner & 2 ? view->rows : 0);
        cmb_point local = cmb_add(view->corner, cmb_scale(cells, view->resolution));
        bounds = cmb_bounds_with(bounds, cmb_to_world(frame, local));
    }
    return bounds;
}

double direct_range(const cmb_road_view *view)
{
    cmb_bounds local = bounds_of(view, cmb_frame_of((cmb_pose){0}));
    return hypot(fmax(-local.low.x, local.high.x), fmax(-local.low.y, local.high.y));
}

/* Where a cell of the grid is sampled, from its centre, in the view's cells. */
typedef struct {
    int count;
    double offsets[MOST_SAMPLES];
} sampling;

static sampling sampling_of(double cells)
{
    sampling samples = {(int)cmb_clamp(ceil(cells), 1, MOST_SAMPLES), {0}};
    for (int i = 0; i < samples.count; i++)
        samples.offsets[i] = cells * ((i + 0.5) / samples.count - 0.5);
    return samples;
}

/* (5.2): the mean over a cell of the grid, whose centre is given in the view's cells. */
static cmb_view_cell mean_around(const cmb_road_view *view, cmb_point middle, const sampling *samples)
{
    cmb_view_cell sum = {0};
    for (int i = 0; i < samples->count; i++) {
        double row = middle.y + samples->offsets[i];
        for (int j = 0; j < samples->count && row >= 0 && row < view->rows; j++) {
            double column = middle.x + samples->offsets[j];
            if (!(column >= 0 && column < view->columns))
                continue;
            const cmb_view_cell *cell = &view->cells[(int64_t)row * view->columns + (int64_t)column];
            sum.visibility += cell->visibility;
            sum.reliability += cell->visibility * cell->reliability;
            sum.confidence += cell->visibility * cell->confidence;
        }
    }
    if (!(sum.visibility > 0))
        return (cmb_view_cell){0};
    return (cmb_view_cell){sum.confidence / sum.visibility,
                           sum.visibility / (float)(samples->count * samples->count),
                           sum.reliability / sum.visibility};
}

static void add_to_mean(float *mean, float *total_weight, float value, float weight)
{
    *total_weight += weight;
    if (weight > 0)
        *mean += (value - *mean) * weight / *total_weight;
}

static void add_cell(const cmb_tile *tile, size_t place, cmb_view_cell seen)
{
    float(*layers)[CMB_TILE_CELLS] = (float(*)[CMB_TILE_CELLS])tile->cells;
    if (seen.visibility > layers[VISIBILITY][place])
        layers[VISIBILITY][place] = seen.visibility;
    add_to_mean(&layers[RELIABILITY][place], &layers[RELIABILITY_WEIGHT][place], seen.reliability,
                seen.visibility);
    add_to_mean(&layers[CONFIDENCE][place], &layers[CONFIDENCE_WEIGHT][place], seen.confidence,
                seen.visibility * seen.reliability);
}

void direct_add(cmb_grid *direct, const cmb_road_view *view, const cmb_sight *sight, bool use_reliability)
{
    cmb_frame frame = cmb_frame_of(view->sensor);
    cmb_bounds bounds = bounds_of(view, frame);
    double side = direct->resolution, scale = 1 / view->resolution;
    sampling samples = sampling_of(side / view->resolution);
    int64_t east = cmb_cell_of(bounds.high.x, side), north = cmb_cell_of(bounds.high.y, side);
    for (int64_t y = cmb_cell_of(bounds.low.y, side); y <= north; y++) {
        const cmb_tile *tile = NULL;
        for (int64_t x = cmb_cell_of(bounds.low.x, side); x <= east; x++) {
            cmb_point centre = cmb_cell_centre(x, y, side);
            cmb_view_cell seen = mean_around(
                view, cmb_scale(cmb_sub(cmb_to_local(frame, centre), view->corner), scale), &samples);
            if (seen.visibility == 0 || !cmb_sight_reaches(sight, centre))
                continue;
            seen.reliability = use_reliability ? seen.reliability : 1;
            if (!tile || tile->column != cmb_tile_of(x))
                tile = cmb_grid_touch(direct, cmb_tile_of(x), cmb_tile_of(y));
            add_cell(tile, cmb_place_in_tile(x, y), seen);
        }
    }
}
