/* Where the odometry's world lies in that of the fixes. Gauss-Newton cannot find a turn of half a circle, so
 * it is fitted in closed form until the heading is known. */
#ifndef ANCHOR_H
#define ANCHOR_H

#include <camber/pose3_graph.h>

/* Start it zeroed. */
typedef struct {
    bool started, settled;
    cmb_pose3 transform;            /* once started */
    cmb_pose3 own_first, fix_first; /* the sums are taken from these */
    double weight, rise, squares, dot, cross;
    cmb_point own, fix;
} anchor;

/* Takes an absolute factor on a pose of the odometry's world. */
void anchor_add(anchor *self, cmb_pose3 pose, const cmb_constraint3 *factor);

#endif
