/* A map file, laid into a drive's world: the state and the callbacks of source.map and source.osm. */
#ifndef SOURCE_MAP_FILE_H
#define SOURCE_MAP_FILE_H

#include <camber/format.h>

enum { KEEP_RIGHT, KEEP_LEFT };

typedef struct {
    const char *path;
    bool optional;
    cmb_reals centre;
    double lane_width, reach;
    int keep;
    const cmb_fix *origin;
    const cmb_projection *projection;
    const cmb_ego *ego;
    cmb_map *map; /* it points into `content` */

    cmb_scene content;
    cmb_scene_request asked;
    bool missing, was_read;
} map_file;

/* For the descriptor of a plugin whose state starts with a map_file. */
#define MAP_FILE_PARAMS                                                                                      \
    CMB_FLAG(map_file, optional, false, "go on with no map if there is no such file"),                       \
        CMB_REALS(map_file, centre, "", 0, 2, "°",                                                           \
                  "the origin's latitude and longitude; else the inputs', else the file's own"),             \
        CMB_REAL(map_file, lane_width, 3.25, 2, 6, "m", "where a road has no width"),                        \
        CMB_CHOICE(map_file, keep, "right", "right|left", "the side that traffic keeps to"),                 \
        CMB_REAL(map_file, reach, 1500, 0, 1e7, "m",                                                         \
                 "from the ego, beyond which a large map's roads are left out; 0 keeps all")
#define MAP_FILE_INPUTS                                                                                      \
    CMB_INPUTS(CMB_OPTIONAL(map_file, origin, cmb_fix), CMB_ADDED(map_file, projection, cmb_projection),     \
               CMB_ADDED(map_file, ego, cmb_ego))

cmb_status map_file_configure(void *state, const cmb_host *host);
cmb_status map_file_start(void *state, const cmb_host *host);

/* CMB_IDLE unless the map is new. */
cmb_status map_file_step(void *state, const cmb_host *host);
void map_file_destroy(void *state);

#endif
