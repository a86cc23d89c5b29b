#include "consistency.h"

#include <camber/geometry.h>
#include <camber/memory.h>

enum { MOST_EDGES = 1 << 25, MOST_VERTICES = 1 << 23, MOST_IN_VIEW = 4096 };

static double apart(const cmb_landmark *a, const cmb_landmark *b)
{
    return sqrt(cmb_square(a->x - b->x) + cmb_square(a->y - b->y) + cmb_square(a->z - b->z));
}

static void test_all_pairs(consistency *self, cmb_landmarks map, cmb_landmarks view)
{
    sparse_graph *graph = &self->graph;
    const uint32_t count = (uint32_t)view.count;
    for (uint32_t a = 0; a < map.count; a++) {
        for (uint32_t b = a + 1; b < map.count && graph->edge_count <= MOST_EDGES; b++) {
            double distance = apart(&map.items[a], &map.items[b]);
            for (uint32_t i = 0; i < count; i++)
                for (uint32_t k = 0; k < count; k++)
                    if (fabs(apart(&view.items[i], &view.items[k]) - distance) <= self->tolerance && i != k)
                        CMB_PUSH(graph->edges, graph->edge_count, (graph_edge){a * count + i, b * count + k});
        }
    }
}

static int by_distance(const void *first, const void *second)
{
    const view_span *a = first, *b = second;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    return a->first != b->first ? (int)a->first - (int)b->first : (int)a->second - (int)b->second;
}

static int by_partition(const void *first, const void *second)
{
    const partition_entry *a = first, *b = second;
    if (a->u != b->u || a->v != b->v)
        return a->u < b->u || (a->u == b->u && a->v < b->v) ? -1 : 1;
    return (a->landmark > b->landmark) - (a->landmark < b->landmark);
}

static void measure_view(consistency *self, cmb_landmarks view)
{
    self->span_count = 0;
    for (uint32_t i = 0; i < view.count; i++)
        for (uint32_t k = i + 1; k < view.count; k++)
            CMB_PUSH(self->spans, self->span_count, (view_span){apart(&view.items[i], &view.items[k]), i, k});
    qsort(self->spans, self->span_count, sizeof *self->spans, by_distance);
}

/* Joins the correspondences of two landmarks of the map. Those that agree are one run of the spans. */
static void join(consistency *self, uint32_t a, uint32_t b, double distance, uint32_t view_count)
{
    const view_span *span = self->spans, *end = span + self->span_count;
    for (size_t left = self->span_count; left > 1; left -= left / 2)
        span += distance - span[left / 2 - 1].distance > self->tolerance ? left / 2 : 0;
    span += distance - span->distance > self->tolerance;
    sparse_graph *graph = &self->graph;
    graph_edge *edges =
        CMB_RESERVE(graph->edges, graph->edge_count + 2 * self->span_count) + graph->edge_count;
    for (a *= view_count, b *= view_count; span < end && span->distance - distance <= self->tolerance;
         span++) {
        *edges++ = (graph_edge){a + span->first, b + span->second};
        *edges++ = (graph_edge){a + span->second, b + span->first};
    }
    graph->edge_count = (size_t)(edges - graph->edges);
}

/* Equations (3) to (5). A landmark's correspondences all lie in its partition, so they are sorted as one. */
static void test_neighbouring_partitions(consistency *self, cmb_landmarks map, cmb_landmarks view)
{
    measure_view(self, view);
    const double side = self->spans[self->span_count - 1].distance + self->tolerance;
    partition_entry *entries = CMB_RESERVE(self->entries, map.count), *end = entries + map.count;
    for (uint32_t i = 0; i < map.count; i++)
        entries[i] = (partition_entry){llround(map.items[i].x / side), llround(map.items[i].y / side), i};
    qsort(entries, map.count, sizeof *entries, by_partition);

    const partition_entry *east = entries;
    for (const partition_entry *own = entries; own < end && self->graph.edge_count <= MOST_EDGES; own++) {
        while (east < end && by_partition(east, &(partition_entry){own->u + 1, own->v - 1, 0}) < 0)
            east++;
        const partition_entry *columns[] = {own + 1, east};
        for (int column = 0; column < 2; column++) {
            for (const partition_entry *at = columns[column];
                 at < end && at->u == own->u + column && at->v <= own->v + 1; at++) {
                double distance = apart(&map.items[own->landmark], &map.items[at->landmark]);
                if (distance <= side)
                    join(self, own->landmark, at->landmark, distance, (uint32_t)view.count);
            }
        }
    }
}

bool consistency_build(consistency *self, cmb_landmarks map, cmb_landmarks view)
{
    self->graph.vertex_count = map.count * view.count, self->graph.edge_count = 0;
    if (self->graph.vertex_count > MOST_VERTICES || view.count > MOST_IN_VIEW)
        return false;
    if (view.count >= 2)
        (self->partitions ? test_neighbouring_partitions : test_all_pairs)(self, map, view);
    if (self->graph.edge_count > MOST_EDGES)
        return false;
    graph_link(&self->graph);
    return true;
}

void consistency_free(consistency *self)
{
    graph_free(&self->graph);
    free(self->spans);
    free(self->entries);
}
