/* Walkers who avoid each other, by optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha
 * 2011); and who is near whom, in time proportional to their number. */
#ifndef CAMBER_CROWD_H
#define CAMBER_CROWD_H

#include <camber/geometry.h>

CMB_BEGIN_DECLS

enum { CMB_MOST_AVOIDED = 16 };

typedef struct {
    cmb_point place, velocity;
    double radius;
} cmb_walker;

/* The velocity nearest to the preferred one with which the walker does its half to touch none of the others
 * for `horizon` seconds. Two who overlap come no nearer. Give the nearest first: one who cannot be avoided
 * along with those before is passed over, as are all after CMB_MOST_AVOIDED. */
cmb_point cmb_avoiding_velocity(cmb_walker walker, cmb_point preferred, const cmb_walker *others,
                                size_t count, double horizon);

/* Points by the square cell that they lie in. Start it zeroed. */
typedef struct {
    double reach;
    cmb_point *points;
    size_t count;
    size_t *first, *next, buckets;
} cmb_neighbours;

/* Empties it and keeps its memory. `reach` is the distance in metres within which points are found. */
void cmb_neighbours_clear(cmb_neighbours *index, double reach);
void cmb_neighbours_free(cmb_neighbours *index);

/* Points are numbered from 0 as they are added. */
void cmb_neighbours_add(cmb_neighbours *index, cmb_point point);

/* Writes the numbers of the `most` nearest points within reach, the nearest first. Returns how many. */
size_t cmb_neighbours_find(const cmb_neighbours *index, cmb_point place, size_t *found, size_t most);

CMB_END_DECLS

#endif
