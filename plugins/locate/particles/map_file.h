#ifndef MAP_FILE_H
#define MAP_FILE_H

#include <camber/error.h>
#include <camber/msg/places.h>

/* Reads a map_server map, whose image is PGM, PNG or JPEG. Free its pixels, also after a failure. */
bool map_file_read(const char *yaml_path, cmb_occupancy_map *map, cmb_error *error);

#endif
