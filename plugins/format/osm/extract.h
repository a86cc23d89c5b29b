/* The roads of an OpenStreetMap extract, as its file gives them. */
#ifndef EXTRACT_H
#define EXTRACT_H

#include <camber/error.h>
#include <camber/msg/sensors.h>

typedef struct {
    int64_t id;
    size_t order; /* in the file */
    cmb_fix fix;
} osm_node;

/* Counts, widths and speeds are 0 where untagged. */
typedef struct {
    int64_t id;
    size_t order, first, count; /* the last two: among the extract's references */
    bool drivable, deleted, minor, implies_oneway, has_oneway;
    int oneway; /* 1 along the way, -1 against it, 0 in both directions */
    int lanes, forward_lanes, backward_lanes;
    double width, speed_limit;
} osm_way;

typedef struct {
    osm_node *nodes;
    osm_way *ways;
    int64_t *references;
    size_t node_count, way_count, reference_count;
} osm_extract;

/* XML or PBF, by its content. Nodes and ways come out in order of id, and the last of each id stands. Only
 * drivable ways are kept. Free the extract after a failure too. */
bool read_extract(osm_extract *extract, const char *path, cmb_error *error);
void free_extract(osm_extract *extract);

const osm_node *find_node(const osm_extract *extract, int64_t id);

/* For the readers: references and tags go to the way begun last. */
void add_node(osm_extract *extract, int64_t id, double latitude, double longitude);
osm_way *begin_way(osm_extract *extract, int64_t id);
void add_reference(osm_extract *extract, int64_t node);
void add_tag(osm_extract *extract, const char *key, const char *value);
bool read_xml(osm_extract *extract, const char *path, cmb_error *error);
bool read_pbf(osm_extract *extract, const char *path, cmb_error *error);

#endif
