#include <camber/grid.h>
#include <camber/memory.h>

void cmb_window_copy(cmb_window *window, const cmb_grid *grid, size_t layer, cmb_point centre, double range,
                     double resolution)
{
    int64_t west = cmb_cell_of(centre.x - range, resolution),
            south = cmb_cell_of(centre.y - range, resolution);
    window->corner = cmb_xy((double)west * resolution, (double)south * resolution);
    window->scale = 1 / resolution;
    window->side = (size_t)(2 * range / resolution) + 2;
    window->count = window->side * window->side + 1;
    float *cell = CMB_RESERVE(window->cells, window->count);
    cmb_grid_reader reader = cmb_grid_read(grid, layer);
    for (int64_t y = south; y < south + (int64_t)window->side; y++)
        for (int64_t x = west; x < west + (int64_t)window->side; x++)
            *cell++ = grid->resolution == resolution
                          ? cmb_read_cell(&reader, x, y)
                          : cmb_read_point(&reader, cmb_cell_centre(x, y, resolution));
    *cell = grid->background[layer];
}
