/* In a Lanelet2 map (Poggenhans et al. 2018), neighbours share a whole boundary, and a successor starts on
 * the points that its predecessor ends on. So estimated lanes are cut wherever a neighbour begins or ends. A
 * map's lanes were drawn that way already, and each stays one lanelet. */
#ifndef LANELETS_H
#define LANELETS_H

#include <camber/curve.h>
#include <camber/lanes.h>
#include <camber/msg/scene.h>
#include <stdio.h>

enum { LEFT, RIGHT };
enum { START, END };
enum { NONE = -1 };

typedef struct {
    cmb_curve centre;
    double *widths; /* at its points */
    double *cuts;   /* m along it, rising, with both ends; none if it gets no lanelet */
    size_t cut_count;
    int32_t first;    /* its first lanelet */
    bool is_way_back; /* the other direction of the lane before it */
} course;

typedef struct {
    int32_t lane;
    double along[2];   /* by end */
    int32_t beside[2]; /* by side: the lanelet that shares that boundary, or NONE */
    bool oncoming[2];
    bool is_bridge; /* it stands for one link from its lane */
} lanelet;

/* Each lanelet has four. Those of one tree are one point. */
typedef struct {
    int32_t parent, next; /* `next` leads round all of its tree */
    cmb_point place;      /* of a root */
} corner;

/* A place on a lane, in a square of the plane. */
typedef struct {
    int64_t column, row;
    int32_t lane;
    double along;
} milestone;

typedef struct {
    const cmb_lanes *lanes;
    bool is_map;
    course *courses;
    milestone *milestones; /* in order of their squares */
    size_t milestone_count;
    lanelet *items;
    size_t count;
    corner *corners;
} lanelets;

/* Whether lanes are a map's: no estimate is quite sure of all its lanes. */
bool are_certain(const cmb_lanes *lanes);

/* `sources` may be NULL. */
void make_lanelets(lanelets *self, const cmb_lanes *lanes, const cmb_lane_source *sources);
void free_lanelets(lanelets *self);

/* The steps of that, in order. */
void trace_courses(lanelets *self, const cmb_lane_source *sources);
void index_courses(lanelets *self);
void cut_courses(lanelets *self);
void link_lanelets(lanelets *self);
void share_boundaries(lanelets *self);
void place_corners(lanelets *self);

/* The root of a corner. */
int32_t corner_of(const lanelets *self, int32_t index, int side, int end);
void unite_corners(lanelets *self, int32_t a, int32_t b);

double width_at(const course *lane, double along);
cmb_point boundary_point(const lanelets *self, int32_t lane, int side, double along);
cmb_point own_corner(const lanelets *self, int32_t index, int side, int end);

/* Replaces `line` with a boundary's points between its corners. */
void trace_boundary(const lanelets *self, int32_t index, int side, cmb_polygon *line);

typedef struct {
    int32_t lane; /* or NONE */
    double along;
    bool oncoming;
} neighbour;

/* The lane whose boundary touches this one's there. */
neighbour neighbour_at(const lanelets *self, int32_t lane, int side, double along);

/* `scene` may be NULL. */
void write_lanelets(FILE *file, const lanelets *map, const cmb_projection *projection,
                    const cmb_scene *scene);

#endif
