/* An undirected graph, and its degeneracy order. */
#ifndef CLIQUE_GRAPH_H
#define CLIQUE_GRAPH_H

#include <camber/type.h>

typedef struct {
    uint32_t a, b;
} graph_edge;

/* Start it zeroed, and fill its first three members. No edge joins a vertex to itself, or occurs twice. */
typedef struct {
    size_t vertex_count;
    graph_edge *edges;
    size_t edge_count;
    uint32_t *starts, *neighbours; /* by vertex */
    uint32_t *order, *ranks; /* the vertices as they are peeled off, least degree first; each one's place */
    uint32_t *cores, *bins;
} sparse_graph;

/* Makes the lists of neighbours; and from those the order, by Batagelj and Zaveršnik's bucket sort. */
void graph_link(sparse_graph *self);
void graph_peel(sparse_graph *self);
void graph_free(sparse_graph *self);

#endif
