#ifndef OUTPUT_FILES_ROAD_MAP_H
#define OUTPUT_FILES_ROAD_MAP_H

#include <camber/grid.h>
#include <camber/host.h>

/* Writes road.png and road.yaml, as ROS's map_server reads them. */
cmb_status road_map_write(const cmb_grid *road, const cmb_host *host);

#endif
