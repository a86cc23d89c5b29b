/* What the parts of the OpenDRIVE reader share. `s` runs along a road's reference line, and `t` to its left.
 */
#ifndef FORMAT_OPENDRIVE_H
#define FORMAT_OPENDRIVE_H

#include "../common/reading.h"
#include "../common/rules.h"
#include "../common/xml/xml.h"

#define LONGEST_ROAD 1e5 /* m */

enum { AT_START, AT_END };

/* a + b u + c u² + d u³, where u counts from `s`. */
typedef struct {
    double s, a, b, c, d;
} cubic;

/* Each holds up to the next. */
typedef struct {
    cubic *items;
    size_t count;
} profile;

typedef enum { ARC, SPIRAL, POLYNOMIAL } curve_kind;

/* A piece of a reference line. Curves with no closed form by arc length keep knots to start from. */
typedef struct {
    double s, length;
    cmb_pose start;
    curve_kind kind;
    double curvature, sharpness; /* 1/m at the start, and its change for each metre */
    cubic u, v;
    cmb_point *knots; /* a spiral's points, evenly spaced; a polynomial's arc length (x) by parameter (y) */
    size_t knot_count;
} geometry;

typedef struct {
    const xml_element *element;
    int id; /* from the centre: positive on the left */
    profile widths, borders;
    double from;               /* s, from which its records count */
    int32_t with_s, against_s; /* the scene's lanes, or -1 */
    cmb_point *outer;          /* its outer edge, at each station of its section */
} road_lane;

typedef struct {
    const xml_element *element;
    double from, to;
    road_lane *lanes; /* from right to left, with the centre's */
    size_t lane_count, centre;
    double *stations; /* s, so close that straight pieces follow every edge */
    size_t station_count;
} section;

typedef struct {
    const xml_element *element;
    const char *id;
    double length;
    bool keeps_left, in_junction;
    geometry *plan;
    size_t geometry_count;
    profile offset, roll;
    section *sections;
    size_t section_count;
} road;

typedef struct {
    const char *id;
    const xml_element *element;
    road *road;
} named;

typedef struct {
    named *items;
    size_t count;
} name_index;

typedef struct {
    cmb_scene *scene;
    const char *path;
    cmb_error *error;
    const cmb_host *host;
    road *roads;
    size_t road_count;
    name_index road_names;
    size_t points; /* that were computed so far */
    skipped skipped;
} opendrive;

#define opendrive_error(self, element, ...)                                                                  \
    cmb_error_record((self)->error, (self)->path, (element)->line, __VA_ARGS__)

/* values.c. A standard of NAN makes the attribute required. */
double read_number(opendrive *self, const xml_element *element, const char *name, double standard);
int read_lane_id(opendrive *self, const xml_element *element, const char *name);
profile read_profile(opendrive *self, const xml_element *parent, const char *name, const char *start);
double profile_at(const profile *list, double s);
void sort_names(name_index *index);
const named *find_name(const name_index *index, const char *id);
void skip_unknown(opendrive *self, const xml_element *element);

/* Counts work against the limit of a file. False, with an error, beyond it. */
bool afford(opendrive *self, const xml_element *element, double points);

/* The road that an attribute names. NULL, with an error, if it is missing. */
road *referred_road(opendrive *self, const xml_element *element, const char *attribute);

/* plan_view.c */
void read_plan_view(opendrive *self, road *way);
cmb_pose reference_pose(const road *way, double s);

/* sections.c */
void read_sections(opendrive *self, road *way);
void lay_lanes(opendrive *self, road *way, section *part);
road_lane *find_lane(const section *part, int id);

/* marks.c: paint, curbs, and the lane changes that they allow. */
void read_marks(opendrive *self, const section *part);

void read_links(opendrive *self, const xml_element *root);
void read_rules(opendrive *self, const xml_element *root);
void read_georeference(opendrive *self, const xml_element *header);

#endif
