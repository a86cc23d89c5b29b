/* Sparse, tiled grids. Cell (x, y) covers [x, x + 1) × [y, y + 1) times the resolution. */
#ifndef CAMBER_GRID_H
#define CAMBER_GRID_H

#include <camber/geometry.h>
#include <camber/msg/grid.h>

CMB_BEGIN_DECLS

void cmb_grid_init(cmb_grid *grid, double resolution, size_t layer_count, const float *background);
void cmb_grid_free(cmb_grid *grid);

/* NULL where nothing was written. */
const cmb_tile *cmb_grid_find(const cmb_grid *grid, int32_t column, int32_t row);

/* A tile to write to: made if need be, and marked as changed. The tile moves when another is made; its
 * cells never do. */
cmb_tile *cmb_grid_touch(cmb_grid *grid, int32_t column, int32_t row);

/* The tiles changed after a revision, newest first. Keep grid->revision for the next time:
 *     for (const cmb_tile *tile = NULL; (tile = cmb_grid_changed(grid, seen, tile));)
 * A revision from the future, as after its producer was replaced, gives every tile. */
const cmb_tile *cmb_grid_changed(const cmb_grid *grid, uint64_t since, const cmb_tile *after);

/* The same for a reader that outlives the grid's producer, which a script may replace. Start it zeroed.
 * Each call gives the next tile that changed since the calls last ended with NULL. */
typedef struct {
    const cmb_grid *grid;
    const cmb_tile *tile;
    uint64_t seen;
} cmb_grid_cursor;

const cmb_tile *cmb_grid_next_change(const cmb_grid *grid, cmb_grid_cursor *cursor);

/* Columns and rows of tiles, or of cells, with both ends included. */
typedef struct {
    int64_t west, south, east, north;
} cmb_extent;

/* The tiles' extent; false if there are none. */
bool cmb_grid_extent(const cmb_grid *grid, cmb_extent *tiles);

static inline int64_t cmb_cell_of(double coordinate, double resolution)
{
    double cells = coordinate / resolution; /* rounded down by hand, since floor is a call before SSE4 */
    int64_t whole = (int64_t)cells;
    return whole - ((double)whole > cells);
}

static inline cmb_point cmb_cell_centre(int64_t x, int64_t y, double resolution)
{
    return cmb_xy(((double)x + 0.5) * resolution, ((double)y + 0.5) * resolution);
}

static inline int32_t cmb_tile_of(int64_t cell)
{
    return (int32_t)(cell >> CMB_TILE_SHIFT);
}

/* A cell's place within a layer of its tile. */
static inline size_t cmb_place_in_tile(int64_t x, int64_t y)
{
    return (size_t)((y & (CMB_TILE_SIDE - 1)) * CMB_TILE_SIDE + (x & (CMB_TILE_SIDE - 1)));
}

static inline float *cmb_tile_layer(const cmb_tile *tile, size_t layer)
{
    return tile->cells + layer * CMB_TILE_CELLS;
}

/* The centre of the cell at a place within a tile. */
static inline cmb_point cmb_tile_point(int32_t column, int32_t row, size_t place, double resolution)
{
    return cmb_cell_centre((int64_t)column * CMB_TILE_SIDE + (int64_t)(place % CMB_TILE_SIDE),
                           (int64_t)row * CMB_TILE_SIDE + (int64_t)(place / CMB_TILE_SIDE), resolution);
}

/* Reads one layer, quickly where one read lies near the last. Valid while the grid gains no tile. */
typedef struct {
    const cmb_grid *grid;
    size_t layer;
    int32_t column, row;
    const float *cells;
} cmb_grid_reader;

static inline cmb_grid_reader cmb_grid_read(const cmb_grid *grid, size_t layer)
{
    cmb_grid_reader reader = {grid, layer, INT32_MIN, INT32_MIN, NULL};
    return reader;
}

static inline float cmb_read_cell(cmb_grid_reader *reader, int64_t x, int64_t y)
{
    if (cmb_tile_of(x) != reader->column || cmb_tile_of(y) != reader->row) {
        reader->column = cmb_tile_of(x);
        reader->row = cmb_tile_of(y);
        const cmb_tile *tile = cmb_grid_find(reader->grid, reader->column, reader->row);
        reader->cells = tile ? cmb_tile_layer(tile, reader->layer) : NULL;
    }
    return reader->cells ? reader->cells[cmb_place_in_tile(x, y)] : reader->grid->background[reader->layer];
}

static inline float cmb_read_point(cmb_grid_reader *reader, cmb_point point)
{
    double resolution = reader->grid->resolution;
    return cmb_read_cell(reader, cmb_cell_of(point.x, resolution), cmb_cell_of(point.y, resolution));
}

/* Bilinear between cell centres. */
float cmb_read_smooth(cmb_grid_reader *reader, cmb_point point);

/* A dense copy of a square of one layer, for very many reads. Start with zeros, and free the cells. */
typedef struct {
    cmb_point corner;
    double scale; /* cells a metre */
    size_t side, count;
    float *cells; /* row by row, and last the value of all that lies outside. The reader may change them */
} cmb_window;

/* The window has its own resolution. */
void cmb_window_copy(cmb_window *window, const cmb_grid *grid, size_t layer, cmb_point centre, double range,
                     double resolution);

static inline float cmb_window_at(const cmb_window *window, cmb_point point)
{
    double x = (point.x - window->corner.x) * window->scale, y = (point.y - window->corner.y) * window->scale;
    double side = (double)(int)window->side;
    bool inside = x >= 0 && y >= 0 && x < side && y < side;
    return window->cells[inside ? (size_t)(int)y * window->side + (size_t)(int)x : window->count - 1];
}

/* Sets the cells whose centres lie in the polygon. */
void cmb_grid_fill(cmb_grid *grid, size_t layer, cmb_polygon polygon, float value);

CMB_END_DECLS

#endif
