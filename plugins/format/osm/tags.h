/* What a way's tags say of its road. */
#ifndef FORMAT_OSM_TAGS_H
#define FORMAT_OSM_TAGS_H

#include "../common/osm/document.h"

enum { FORWARD, BACKWARD };

/* The lanes of one direction, counted from the middle of the road outwards. */
typedef struct {
    int count;
    uint32_t closed;    /* a bit for each lane that cars may not use */
    double speed_limit; /* m/s, or 0 */
} carriageway;

typedef struct {
    carriageway ways[2]; /* by direction */
    int across; /* lanes from edge to edge: those for turning in the middle too, and a shared one once */
    double lane_width;
    int32_t level;
    bool is_roundabout;
} road_plan;

static inline bool has_open_lane(const carriageway *lanes)
{
    return ~lanes->closed & ((1U << lanes->count) - 1);
}

/* False for a way that is no road, or on which no car may drive. */
bool plan_road(const osm_document *document, const osm_element *way, const cmb_scene_request *request,
               road_plan *plan);

/* In m/s, in a direction; 0 if there is none or it is unknown. */
double speed_limit_of(const osm_document *document, const osm_element *way, int direction);

#endif
