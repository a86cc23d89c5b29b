/* What the parts of the CommonRoad reader share (Althoff, Koschi and Manzinger 2017; 2018b and 2020a). */
#ifndef FORMAT_COMMONROAD_H
#define FORMAT_COMMONROAD_H

#include "../common/reading.h"
#include "../common/xml/xml.h"
#include <camber/route.h>

typedef struct {
    const xml_element *element;
    const char *id;
    int32_t lane; /* -1 for a footway */
    cmb_polygon outline;
} lanelet;

typedef struct {
    cmb_scene *scene;
    cmb_network network;
    const char *path;
    const xml_element *root, *first_sign, *first_light;
    cmb_error *error;
    double step;               /* s */
    lanelet *lanelets, *by_id; /* in the file's order, and sorted */
    size_t lanelet_count;
    skipped skipped;
} commonroad;

typedef struct {
    cmb_polygon *items;
    cmb_point *pivots; /* about which each turns with its obstacle: its centre, or a polygon's centroid */
    size_t count;
} shapes;

#define commonroad_error(self, element, ...)                                                                 \
    cmb_error_record((self)->error, (self)->path, (element)->line, __VA_ARGS__)

/* Notes the unknown elements in one, for the one warning. */
void commonroad_skip_unknown(commonroad *self, const xml_element *element);

/* A child's number. A standard of NAN makes it required. */
double commonroad_number(commonroad *self, const xml_element *parent, const char *name, double standard);

/* An exact value or an interval; all numbers where the child is missing. */
cmb_interval commonroad_interval(commonroad *self, const xml_element *parent, const char *name);

/* The middle of that; 0 where it is missing. */
double commonroad_middle(commonroad *self, const xml_element *parent, const char *name);

cmb_point commonroad_point(commonroad *self, const xml_element *point);
cmb_polygon commonroad_points(commonroad *self, const xml_element *parent);

/* The rectangles, circles and polygons in an element. */
shapes commonroad_shapes(commonroad *self, const xml_element *parent);
void shapes_free(shapes list);

/* The lanelet that an element's `ref` names. NULL, with an error, if there is none. */
const lanelet *commonroad_lanelet(commonroad *self, const xml_element *reference);

void commonroad_read_roads(commonroad *self);
void commonroad_read_obstacles(commonroad *self);
void commonroad_read_problem(commonroad *self, const xml_element *problem, const cmb_vehicle *vehicle);

#endif
