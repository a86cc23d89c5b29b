#include "graph.h"

#include <camber/memory.h>

void graph_link(sparse_graph *self)
{
    /* Counted two places on, so that filling moves each start to where it belongs. */
    uint32_t *starts = CMB_RESERVE_ZEROED(self->starts, self->vertex_count + 2);
    uint32_t *neighbours = CMB_RESERVE(self->neighbours, 2 * self->edge_count);
    for (size_t i = 0; i < self->edge_count; i++)
        starts[self->edges[i].a + 2]++, starts[self->edges[i].b + 2]++;
    for (size_t vertex = 0; vertex < self->vertex_count; vertex++)
        starts[vertex + 2] += starts[vertex + 1];
    for (size_t i = 0; i < self->edge_count; i++) {
        graph_edge edge = self->edges[i];
        neighbours[starts[edge.a + 1]++] = edge.b;
        neighbours[starts[edge.b + 1]++] = edge.a;
    }
}

void graph_peel(sparse_graph *self)
{
    const size_t count = self->vertex_count;
    uint32_t *degrees = CMB_RESERVE(self->cores, count), *bins = CMB_RESERVE_ZEROED(self->bins, count + 2);
    uint32_t *order = CMB_RESERVE(self->order, count), *ranks = CMB_RESERVE(self->ranks, count);
    for (size_t vertex = 0; vertex < count; vertex++) {
        degrees[vertex] = self->starts[vertex + 1] - self->starts[vertex];
        bins[degrees[vertex] + 2]++;
    }
    for (size_t degree = 0; degree < count; degree++)
        bins[degree + 2] += bins[degree + 1];
    for (uint32_t vertex = 0; vertex < count; vertex++)
        order[ranks[vertex] = bins[degrees[vertex] + 1]++] = vertex;

    for (size_t rank = 0; rank < count; rank++) {
        const uint32_t vertex = order[rank], degree = degrees[vertex], end = self->starts[vertex + 1];
        for (uint32_t at = self->starts[vertex]; at < end; at++) {
            uint32_t other = self->neighbours[at];
            if (degrees[other] <= degree)
                continue;
            uint32_t front = bins[degrees[other]--]++, displaced = order[front];
            order[ranks[displaced] = ranks[other]] = displaced;
            order[ranks[other] = front] = other;
        }
    }
}

void graph_free(sparse_graph *self)
{
    void *owned[] = {self->edges, self->starts, self->neighbours, self->order,
                     self->ranks, self->cores,  self->bins};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
}
