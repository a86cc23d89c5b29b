/* The consistency graph. Vertex `m × view count + v` takes landmark v of the view for m of the map; an edge
 * joins two whose distances agree. */
#ifndef CONSISTENCY_H
#define CONSISTENCY_H

#include "graph.h"

#include <camber/msg/places.h>

typedef struct {
    double distance;
    uint32_t first, second;
} view_span;

typedef struct {
    int64_t u, v;
    uint32_t landmark;
} partition_entry;

/* Start it zeroed, but for its first two members. */
typedef struct {
    double tolerance; /* ε, m */
    bool partitions;
    sparse_graph graph;
    view_span *spans; /* between the view's landmarks, shortest first */
    size_t span_count;
    partition_entry *entries;
} consistency;

/* False if the graph would have too many edges to hold. */
bool consistency_build(consistency *self, cmb_landmarks map, cmb_landmarks view);
void consistency_free(consistency *self);

#endif
