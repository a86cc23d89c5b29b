/* RRT* (Karaman and Frazzoli 2011) over poses, which cubic curves join. */
#ifndef TREE_H
#define TREE_H

#include <camber/curve.h>

typedef struct {
    cmb_point place, heading; /* the heading is 0 where any will do */
} knot;

typedef struct {
    knot knot;
    int parent, first_child, next_sibling; /* -1 for none */
    double cost;
} tree_node;

typedef struct {
    double reach;         /* m, of the longest curve */
    double resolution;    /* m, between the points at which a curve is priced */
    double max_curvature; /* 1/m */
    double bending;       /* m^2: what a curve costs for its squared curvature, summed along it */
    double (*metre_cost)(void *context, cmb_point place, cmb_point direction); /* 1 or more, or infinite */
    void *context;

    tree_node *nodes;
    size_t count;
} tree;

void tree_plant(tree *self, knot root);

/* Moves the knot within reach of the tree, joins it to its cheapest parent, and rewires its neighbours. */
void tree_grow(tree *self, knot wanted);

/* The cheapest way to a place, as a node and its cost in all. -1 if none is within reach. */
int tree_way_to(const tree *self, cmb_point goal, double *cost);

/* Appends the way through that node to the goal. */
void tree_trace(const tree *self, int node, cmb_point goal, cmb_curve *line);

#endif
