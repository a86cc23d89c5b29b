#include <camber/grid.h>
#include <camber/memory.h>
#include <camber/reflect.h>

void cmb_grid_init(cmb_grid *grid, double resolution, size_t layer_count, const float *background)
{
    *grid = (cmb_grid){.resolution = resolution, .layer_count = layer_count};
    grid->background = memcpy(CMB_NEW(float, layer_count), background, layer_count * sizeof *background);
}

void cmb_grid_free(cmb_grid *grid)
{
    cmb_message_free(&cmb_grid_type, grid);
}

/* The index entry that holds the tile, or the empty one where it belongs. */
static uint32_t *entry_for(const cmb_grid *grid, int32_t column, int32_t row)
{
    uint64_t key = (uint64_t)(uint32_t)column << 32 | (uint32_t)row;
    for (size_t at = (key ^ key >> 29) * UINT64_C(0x9e3779b97f4a7c15) >> 36;; at++) {
        uint32_t *entry = &grid->index[at & (grid->index_size - 1)];
        if (!*entry || (grid->tiles[*entry - 1].column == column && grid->tiles[*entry - 1].row == row))
            return entry;
    }
}

const cmb_tile *cmb_grid_find(const cmb_grid *grid, int32_t column, int32_t row)
{
    uint32_t number = grid->index_size ? *entry_for(grid, column, row) : 0;
    return number ? &grid->tiles[number - 1] : NULL;
}

static void grow_index(cmb_grid *grid)
{
    grid->index_size = grid->index_size ? 2 * grid->index_size : 64;
    CMB_RESERVE_ZEROED(grid->index, grid->index_size);
    for (size_t i = 0; i < grid->tile_count; i++)
        *entry_for(grid, grid->tiles[i].column, grid->tiles[i].row) = (uint32_t)i + 1;
}

static uint32_t add_tile(cmb_grid *grid, int32_t column, int32_t row)
{
    cmb_tile tile = {.column = column, .row = row, .cell_count = grid->layer_count * CMB_TILE_CELLS};
    tile.cells = CMB_NEW(float, tile.cell_count);
    for (size_t i = 0; i < tile.cell_count; i++)
        tile.cells[i] = grid->background[i / CMB_TILE_CELLS];
    CMB_PUSH(grid->tiles, grid->tile_count, tile);
    return (uint32_t)grid->tile_count;
}

cmb_tile *cmb_grid_touch(cmb_grid *grid, int32_t column, int32_t row)
{
    if (2 * grid->tile_count >= grid->index_size)
        grow_index(grid);
    uint32_t *entry = entry_for(grid, column, row);
    if (!*entry)
        *entry = add_tile(grid, column, row);
    cmb_tile *tile = &grid->tiles[*entry - 1];
    tile->revision = ++grid->revision;
    if (grid->newest == *entry)
        return tile;
    if (tile->newer)
        grid->tiles[tile->newer - 1].older = tile->older;
    if (tile->older)
        grid->tiles[tile->older - 1].newer = tile->newer;
    if (grid->newest)
        grid->tiles[grid->newest - 1].newer = *entry;
    tile->older = grid->newest;
    tile->newer = 0;
    grid->newest = *entry;
    return tile;
}

const cmb_tile *cmb_grid_changed(const cmb_grid *grid, uint64_t since, const cmb_tile *after)
{
    uint32_t number = after ? after->older : grid->newest;
    const cmb_tile *tile = number ? &grid->tiles[number - 1] : NULL;
    return tile && (tile->revision > since || since > grid->revision) ? tile : NULL;
}

const cmb_tile *cmb_grid_next_change(const cmb_grid *grid, cmb_grid_cursor *cursor)
{
    if (cursor->grid != grid)
        *cursor = (cmb_grid_cursor){.grid = grid};
    cursor->tile = cmb_grid_changed(grid, cursor->seen, cursor->tile);
    if (!cursor->tile)
        cursor->seen = grid->revision;
    return cursor->tile;
}

bool cmb_grid_extent(const cmb_grid *grid, cmb_extent *tiles)
{
    *tiles = (cmb_extent){INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN};
    for (size_t i = 0; i < grid->tile_count; i++) {
        const cmb_tile *tile = &grid->tiles[i];
        tiles->west = tile->column < tiles->west ? tile->column : tiles->west;
        tiles->east = tile->column > tiles->east ? tile->column : tiles->east;
        tiles->south = tile->row < tiles->south ? tile->row : tiles->south;
        tiles->north = tile->row > tiles->north ? tile->row : tiles->north;
    }
    return grid->tile_count > 0;
}

float cmb_read_smooth(cmb_grid_reader *reader, cmb_point point)
{
    double across = point.x / reader->grid->resolution - 0.5, up = point.y / reader->grid->resolution - 0.5;
    int64_t x = (int64_t)floor(across), y = (int64_t)floor(up);
    double east = across - (double)x;
    double lower = cmb_mix(cmb_read_cell(reader, x, y), cmb_read_cell(reader, x + 1, y), east);
    double upper = cmb_mix(cmb_read_cell(reader, x, y + 1), cmb_read_cell(reader, x + 1, y + 1), east);
    return (float)cmb_mix(lower, upper, up - (double)y);
}

static void fill_run(cmb_grid *grid, size_t layer, int64_t y, double from, double to, float value)
{
    int64_t x = (int64_t)ceil(from / grid->resolution - 0.5),
            end = (int64_t)ceil(to / grid->resolution - 0.5);
    while (x < end) {
        int32_t column = cmb_tile_of(x);
        float *cells = cmb_tile_layer(cmb_grid_touch(grid, column, cmb_tile_of(y)), layer);
        for (; x < end && cmb_tile_of(x) == column; x++)
            cells[cmb_place_in_tile(x, y)] = value;
    }
}

void cmb_grid_fill(cmb_grid *grid, size_t layer, cmb_polygon polygon, float value)
{
    if (polygon.count < 3)
        return;
    cmb_bounds bounds = cmb_bounds_of(polygon.points, polygon.count);
    double *crossings = CMB_NEW(double, polygon.count);
    int64_t top = cmb_cell_of(bounds.high.y, grid->resolution);
    for (int64_t y = cmb_cell_of(bounds.low.y, grid->resolution); y <= top; y++) {
        double level = cmb_cell_centre(0, y, grid->resolution).y;
        size_t count = 0;
        for (size_t i = 0, last = polygon.count - 1; i < polygon.count; last = i++) {
            cmb_point a = polygon.points[last], b = polygon.points[i];
            if ((a.y > level) == (b.y > level))
                continue;
            double x = cmb_mix(a.x, b.x, (level - a.y) / (b.y - a.y));
            size_t at = count++;
            for (; at > 0 && crossings[at - 1] > x; at--)
                crossings[at] = crossings[at - 1];
            crossings[at] = x;
        }
        for (size_t i = 0; i + 1 < count; i += 2)
            fill_run(grid, layer, y, crossings[i], crossings[i + 1], value);
    }
    free(crossings);
}
