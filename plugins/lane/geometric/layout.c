#include "layout.h"

#include <camber/memory.h>

/* An orientation is smoothed as a doubled angle, since it lives modulo pi. */
enum { WIDTH, DOUBLED_X, DOUBLED_Y, MIDDLE_X, MIDDLE_Y, JUNCTION, RAW_LAYERS };
enum { SMOOTHING = 3, PADDED = BLOCK + 4 * SMOOTHING, FEW_CELLS = 8 };

void surveyor_init(surveyor *self, cmb_grid *layout)
{
    cmb_grid_init(&self->queued, BLOCK * self->patch, 1, (float[]){0});
    cmb_grid_init(&self->raw, self->patch, RAW_LAYERS, (float[RAW_LAYERS]){0});
    cmb_grid_init(layout, self->patch, CMB_LAYOUT_LAYERS, (float[CMB_LAYOUT_LAYERS]){0});
}

void surveyor_free(surveyor *self)
{
    cmb_grid_free(&self->known);
    cmb_grid_free(&self->queued);
    cmb_grid_free(&self->raw);
    free(self->queue);
}

static float *cell_of(cmb_grid *grid, int64_t x, int64_t y)
{
    return cmb_grid_touch(grid, cmb_tile_of(x), cmb_tile_of(y))->cells + cmb_place_in_tile(x, y);
}

static void queue_around(surveyor *self, cmb_bounds changed, double reach)
{
    double side = self->queued.resolution;
    for (int64_t y = cmb_cell_of(changed.low.y - reach, side); y <= cmb_cell_of(changed.high.y + reach, side);
         y++)
        for (int64_t x = cmb_cell_of(changed.low.x - reach, side);
             x <= cmb_cell_of(changed.high.x + reach, side); x++) {
            float *queued = cell_of(&self->queued, x, y);
            if (*queued == 0)
                CMB_PUSH(self->queue, self->queue_count, (block_place){x, y});
            *queued = 1;
        }
}

static int level_of(const surveyor *self, float probability)
{
    return (probability >= self->levels.threshold) + (probability >= self->levels.sure);
}

static void notice_tile(surveyor *self, const cmb_tile *tile, double resolution, bool thorough)
{
    const cmb_tile *before = cmb_grid_find(&self->known, tile->column, tile->row);
    cmb_bounds changed = cmb_bounds_of(NULL, 0);
    int count = 0;
    for (size_t place = 0; place < CMB_TILE_CELLS; place++)
        if (level_of(self, tile->cells[place]) != (before ? level_of(self, before->cells[place]) : 0)) {
            changed = cmb_bounds_with(changed, cmb_tile_point(tile->column, tile->row, place, resolution));
            count++;
        }
    if (count <= (thorough ? 0 : FEW_CELLS))
        return;
    memcpy(cmb_grid_touch(&self->known, tile->column, tile->row)->cells, tile->cells,
           CMB_TILE_CELLS * sizeof(float));
    queue_around(self, changed, REACH * self->patch / 2); /* farther rays only tell open from closed */
}

void notice_changes(surveyor *self, const cmb_grid *road, bool thorough)
{
    if (self->known.resolution != road->resolution) {
        cmb_grid_free(&self->known);
        cmb_grid_init(&self->known, road->resolution, 1, (float[]){0});
    }
    if (thorough)
        self->cursor = (cmb_grid_cursor){0};
    for (const cmb_tile *tile; (tile = cmb_grid_next_change(road, &self->cursor));)
        notice_tile(self, tile, road->resolution, thorough);
}

/* Returns whether the block has any road, or had. */
static bool measure_block(surveyor *self, const cmb_grid *road, int64_t first_x, int64_t first_y)
{
    view_block(&self->view, road, self->levels, first_x, first_y, self->patch);
    cmb_grid_reader widths = cmb_grid_read(&self->raw, WIDTH);
    float *cells = NULL;
    for (int y = 0; y < BLOCK; y++)
        for (int x = 0; x < BLOCK; x++) {
            cross_section found = measure_section(&self->view, x, y);
            if (!cells && found.width == 0 && cmb_read_cell(&widths, first_x + x, first_y + y) == 0)
                continue;
            cells = cells ? cells : cell_of(&self->raw, first_x, first_y);
            double values[RAW_LAYERS] = {found.width,
                                         cmb_square(found.across.x) - cmb_square(found.across.y),
                                         2 * found.across.x * found.across.y,
                                         found.to_middle.x,
                                         found.to_middle.y,
                                         found.junction};
            for (int layer = 0; layer < RAW_LAYERS; layer++)
                cells[layer * CMB_TILE_CELLS + y * CMB_TILE_SIDE + x] = (float)values[layer];
        }
    return cells != NULL;
}

typedef float raw_patch[RAW_LAYERS];

/* Section 5.7: a Gaussian mean over the road patches around. Each says where it takes the middle to be. */
static void smooth_patch(raw_patch (*around)[PADDED], int x, int y, double patch, float *result)
{
    static const double WEIGHTS[2 * SMOOTHING + 1] = {0.32, 0.61, 0.88, 1, 0.88, 0.61, 0.32};
    double sums[RAW_LAYERS] = {0}, total = 0;
    for (int dy = -SMOOTHING; dy <= SMOOTHING; dy++)
        for (int dx = -SMOOTHING; dx <= SMOOTHING; dx++) {
            const float *other = around[y + dy][x + dx];
            double weight = other[WIDTH] > 0 ? WEIGHTS[SMOOTHING + dx] * WEIGHTS[SMOOTHING + dy] : 0;
            for (int layer = 0; layer < RAW_LAYERS; layer++)
                sums[layer] += weight * other[layer];
            sums[MIDDLE_X] += weight * dx;
            sums[MIDDLE_Y] += weight * dy;
            total += weight;
        }
    double orientation = atan2(sums[DOUBLED_Y], sums[DOUBLED_X]) / 2 + CMB_PI / 2;
    double middle =
        cmb_cross(cmb_direction(orientation), cmb_xy(sums[MIDDLE_X], sums[MIDDLE_Y])) / sums[WIDTH];
    result[CMB_ROAD_WIDTH * CMB_TILE_CELLS] = (float)(sums[WIDTH] / total * patch);
    result[CMB_ROAD_ORIENTATION * CMB_TILE_CELLS] = (float)orientation;
    result[CMB_ROAD_POSITION * CMB_TILE_CELLS] = (float)cmb_clamp(0.5 - middle, 0, 1);
    result[CMB_ROAD_JUNCTION * CMB_TILE_CELLS] = sums[JUNCTION] > total / 3;
}

/* The block and a rim around it, which its new sections reach. */
static void smooth_block(const surveyor *self, cmb_grid *layout, int64_t first_x, int64_t first_y)
{
    raw_patch around[PADDED][PADDED];
    first_x -= 2 * SMOOTHING;
    first_y -= 2 * SMOOTHING;
    for (size_t layer = 0; layer < RAW_LAYERS; layer++) {
        cmb_grid_reader reader = cmb_grid_read(&self->raw, layer);
        for (int y = 0; y < PADDED; y++)
            for (int x = 0; x < PADDED; x++)
                around[y][x][layer] = cmb_read_cell(&reader, first_x + x, first_y + y);
    }
    for (int y = SMOOTHING; y < PADDED - SMOOTHING; y++)
        for (int x = SMOOTHING; x < PADDED - SMOOTHING; x++) {
            cmb_grid_reader widths = cmb_grid_read(layout, CMB_ROAD_WIDTH);
            if (around[y][x][WIDTH] > 0)
                smooth_patch(around, x, y, self->patch, cell_of(layout, first_x + x, first_y + y));
            else if (cmb_read_cell(&widths, first_x + x, first_y + y) > 0)
                for (int layer = 0; layer < CMB_LAYOUT_LAYERS; layer++)
                    cell_of(layout, first_x + x, first_y + y)[layer * CMB_TILE_CELLS] = 0;
        }
}

void survey_blocks(surveyor *self, const cmb_grid *road, cmb_grid *layout, size_t budget)
{
    size_t done = 0;
    for (; done < self->queue_count && done < budget; done++) {
        block_place block = self->queue[done];
        *cell_of(&self->queued, block.x, block.y) = 0;
        if (measure_block(self, road, block.x * BLOCK, block.y * BLOCK))
            smooth_block(self, layout, block.x * BLOCK, block.y * BLOCK);
    }
    self->queue_count -= done;
    if (done)
        memmove(self->queue, self->queue + done, self->queue_count * sizeof *self->queue);
}
