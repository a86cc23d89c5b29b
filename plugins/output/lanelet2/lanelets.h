/* In a Lanelet2 map (Poggenhans et al. 2018), neighbours share a whole boundary, and a successor starts on
 * the points that its predecessor ends on. So lanes are cut wherever a neighbour begins or ends. */
#ifndef LANELETS_H
#define LANELETS_H

#include <camber/curve.h>
#include <camber/lanes.h>

enum { LEFT, RIGHT };
enum { START, END };
enum { NONE = -1 };

typedef struct {
    cmb_curve centre;
    cmb_bounds bounds;
    double *cuts; /* m along it, rising, with both ends */
    size_t cut_count;
    int32_t first; /* its first lanelet */
} course;

typedef struct {
    int32_t lane;
    double along[2];   /* by end */
    int32_t beside[2]; /* by side: the lanelet that shares that boundary, or NONE */
    bool oncoming[2];
} lanelet;

typedef struct {
    const cmb_lanes *lanes;
    course *courses;
    lanelet *items;
    size_t count;
    int32_t *corners;  /* a forest over each lanelet's four; those of one tree are one point */
    cmb_point *points; /* by root */
} lanelets;

void make_lanelets(lanelets *self, const cmb_lanes *lanes);
void free_lanelets(lanelets *self);

/* The root of a corner. */
int32_t corner_of(const lanelets *self, int32_t index, int side, int end);

cmb_point boundary_point(const lanelets *self, int32_t lane, int side, double along);

typedef struct {
    int32_t lane; /* or NONE */
    double along;
    bool oncoming;
} neighbour;

/* cuts.c: the lane whose boundary touches this one's there. */
neighbour neighbour_at(const lanelets *self, int32_t lane, int side, double along);
void cut_courses(lanelets *self);

#endif
