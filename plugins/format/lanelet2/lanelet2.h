/* What the parts of the Lanelet2 reader share (Poggenhans et al. 2018). */
#ifndef FORMAT_LANELET2_H
#define FORMAT_LANELET2_H

#include "../common/osm/document.h"
#include "../common/rules.h"
#include <camber/curve.h>

enum { LEFT, RIGHT };
enum { START, END };

/* A way, in a lanelet's direction. */
typedef struct {
    const osm_element *way;
    bool inverted;
    int64_t ends[2]; /* nodes */
} bound;

/* One direction of a lanelet, at the place of its lane in the scene. */
typedef struct {
    const osm_element *relation;
    bound bounds[2];
    bool is_way_back;
} lanelet;

typedef struct {
    cmb_scene *scene;
    const char *path;
    cmb_error *error;
    osm_document document;
    cmb_point *places; /* of the document's nodes */
    lanelet *lanelets;
    size_t count;
    lanelet *bridges; /* that stand for a bare link; see docs/maps.md */
    size_t bridge_count;
} lanelet_map;

#define TRUE_VALUES "yes|true|1"
#define FALSE_VALUES "no|false|0"

/* NULL, with an error, if it is missing. */
const osm_element *referred(lanelet_map *self, const osm_member *member);

/* Replaces `line` with a way's points. */
void trace_way(lanelet_map *self, const osm_element *way, bool inverted, cmb_curve *line);

void place_nodes(lanelet_map *self, const cmb_projection *wanted);
void read_lanelet(lanelet_map *self, const osm_element *relation);
void link_lanelets(lanelet_map *self);
void read_regulations(lanelet_map *self);

#endif
