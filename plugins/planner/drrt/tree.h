/* The dynamic RRT (Ferguson, Kalra and Stentz 2006). Its root is the goal, so it outlasts the vehicle's
 * moves. */
#ifndef DRRT_TREE_H
#define DRRT_TREE_H

#include "../common/crowd/walls.h"

#include <camber/random.h>

enum { CACHE_SIZE = 200 };

#define NO_NODE ((size_t)-1)

typedef struct {
    cmb_point place;
    size_t parent; /* an earlier node; the root is its own */
} tree_node;

/* Start it zeroed but for the settings, and free the nodes. */
typedef struct {
    double step, margin; /* m */
    int most_nodes;      /* that one regrowth may add */

    tree_node *nodes;
    size_t count;
    cmb_point cache[CACHE_SIZE]; /* where pruned nodes were */
    size_t cached;
    cmb_random random;
} tree;

void tree_plant(tree *self, cmb_point goal);

/* Cuts off the branches that now cross a wall, and caches their places. Returns how many nodes went. */
size_t tree_prune(tree *self, const walls *known);

/* Grows within the bounds until a node leads to the place. Returns that node, or NO_NODE. */
size_t tree_grow(tree *self, const walls *known, cmb_bounds bounds, cmb_point place);

/* Drops the corners of a way that a straight line can skip. Returns how many points are left. */
size_t way_smooth(cmb_point *points, size_t count, const walls *known, double margin);

#endif
