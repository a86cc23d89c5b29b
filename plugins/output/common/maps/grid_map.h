/* A layer of a grid as a map of ROS's map_server. */
#ifndef OUTPUT_GRID_MAP_H
#define OUTPUT_GRID_MAP_H

#include <camber/grid.h>
#include <camber/host.h>

/* Writes NAME.png, with 0 to 1 as black to white, and NAME.yaml. */
cmb_status grid_map_write(const cmb_grid *grid, size_t layer, const char *name, const cmb_host *host);

#endif
