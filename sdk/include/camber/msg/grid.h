/* A sparse, tiled grid that knows what changed. Use it through <camber/grid.h>. */
#ifndef CAMBER_MSG_GRID_H
#define CAMBER_MSG_GRID_H

#include <camber/type.h>

enum { CMB_TILE_SHIFT = 5, CMB_TILE_SIDE = 32, CMB_TILE_CELLS = 32 * 32 };

typedef struct {
    int32_t column, row;
    uint64_t revision;
    uint32_t older, newer;
    float *cells;
    size_t cell_count;
} cmb_tile;

CMB_TYPE(cmb_tile, "camber.tile/1", "32 x 32 cells of a grid.",
         CMB_FIELD(cmb_tile, column, "tiles", "east of the origin"),
         CMB_FIELD(cmb_tile, row, "tiles", "north of the origin"),
         CMB_FIELD(cmb_tile, revision, "", "the grid's, when this tile last changed"),
         CMB_FIELD(cmb_tile, older, "", "the tile changed before it, counted from 1; 0 for none"),
         CMB_FIELD(cmb_tile, newer, "", "the tile changed after it, likewise"),
         CMB_ARRAY(cmb_tile, cells, cell_count, "", "layer by layer, each row by row from the south"));

typedef struct {
    double resolution;
    float *background;
    size_t layer_count;
    uint64_t revision;
    uint32_t newest;
    cmb_tile *tiles;
    size_t tile_count;
    uint32_t *index;
    size_t index_size;
} cmb_grid;

CMB_TYPE(cmb_grid, "camber.grid/1", "Layers of numbers over the plane; a cell's corner lies on the origin.",
         CMB_FIELD(cmb_grid, resolution, "m", "a cell's side"),
         CMB_ARRAY(cmb_grid, background, layer_count, "", "each layer's value where there is no tile"),
         CMB_FIELD(cmb_grid, revision, "", "rises with every change"),
         CMB_FIELD(cmb_grid, newest, "", "the tile changed last, counted from 1"),
         CMB_ARRAY_OF(cmb_grid, tiles, tile_count, cmb_tile, "in order of creation"),
         CMB_ARRAY(cmb_grid, index, index_size, "", "a hash table of the tiles"));

#endif
