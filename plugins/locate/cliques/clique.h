#ifndef CLIQUE_H
#define CLIQUE_H

#include "graph.h"

/* Start it zeroed; its memory serves every search. */
typedef struct {
    uint32_t *members; /* the result */
    size_t count;
    bool exact; /* false if the steps ran out */

    size_t to_beat, words;
    int64_t steps_left;
    uint32_t *starts, *later; /* each rank's neighbours of higher rank */
    uint32_t *vertices;       /* of the neighbourhood in hand, as ranks; its seed is last */
    uint32_t *places;         /* of each rank among them, from 1 */
    size_t vertex_count;
    uint64_t *rows, *sets;
    uint32_t *path, *branches;
} clique_search;

/* Finds a maximum clique of a linked graph, or none if it has fewer than `least` vertices. */
void find_maximum_clique(clique_search *self, sparse_graph *graph, size_t least, int64_t steps);

/* The baseline (Chen and Bhanu 2007): each vertex in turn takes every neighbour that agrees with all before.
 */
void group_greedily(clique_search *self, const sparse_graph *graph, size_t least);
void clique_search_free(clique_search *self);

#endif
