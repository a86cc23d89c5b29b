/* Gollub et al. (2017), Algorithm 1.
 * 1. Order the vertices by degeneracy, so that each has few neighbours after it.
 * 2. For each vertex, copy those neighbours into a matrix of bits. The densest come first, since a large
 *    clique that is found early cuts all the others short.
 * 3. Branch and bound there. A greedy colouring is the bound (San Segundo et al. 2011). */
#include "clique.h"

#include <camber/memory.h>

static inline uint64_t bit(size_t place)
{
    return UINT64_C(1) << place % 64;
}

static void list_later_neighbours(clique_search *self, const sparse_graph *graph)
{
    /* Filled from the highest rank down, each list is in the order in which colouring works best. */
    const uint32_t count = (uint32_t)graph->vertex_count;
    uint32_t *starts = CMB_RESERVE_ZEROED(self->starts, (size_t)count + 2),
             *later = CMB_RESERVE(self->later, graph->edge_count);
    for (size_t i = 0; i < graph->edge_count; i++) {
        uint32_t a = graph->ranks[graph->edges[i].a], b = graph->ranks[graph->edges[i].b];
        starts[(a < b ? a : b) + 2]++;
    }
    for (uint32_t rank = 0; rank < count; rank++)
        starts[rank + 2] += starts[rank + 1];
    for (uint32_t rank = count; rank-- > 0;) {
        const uint32_t vertex = graph->order[rank], end = graph->starts[vertex + 1];
        for (uint32_t at = graph->starts[vertex]; at < end; at++)
            if (graph->ranks[graph->neighbours[at]] < rank)
                later[starts[graph->ranks[graph->neighbours[at]] + 1]++] = rank;
    }
}

static void keep_path(clique_search *self, size_t depth)
{
    self->count = 0, self->to_beat = depth + 1;
    CMB_PUSH(self->members, self->count, self->vertices[self->vertex_count]);
    for (size_t i = 0; i < depth; i++)
        CMB_PUSH(self->members, self->count, self->vertices[self->path[i]]);
}

/* Lists, each with its colour, the candidates whose colour is above `spare`. Returns how many. */
static inline size_t colour(clique_search *self, const uint64_t *candidates, size_t spare, uint32_t *branches,
                            size_t words)
{
    uint64_t *left = self->sets, *free_of_colour = left + words, any = 1;
    size_t count = 0;
    memcpy(left, candidates, words * sizeof *left);
    for (uint32_t shade = 1; any; shade++) {
        memcpy(free_of_colour, left, words * sizeof *left);
        any = 0;
        for (size_t word = 0; word < words; word++) {
            for (uint64_t open = free_of_colour[word]; open;) {
                uint32_t vertex = (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(open);
                const uint64_t *row = self->rows + vertex * words;
                left[word] &= ~bit(vertex);
                open &= (open - 1) & ~row[word];
                for (size_t k = word + 1; k < words; k++)
                    free_of_colour[k] &= ~row[k];
                branches[2 * count] = vertex, branches[2 * count + 1] = shade;
                count += shade > spare;
            }
            any |= left[word];
        }
    }
    return count;
}

/* The clique so far is the seed and `depth` vertices of the path. */
static void branch(clique_search *self, size_t depth, uint32_t *branches)
{
    const size_t words = self->words, spare = self->to_beat > depth + 1 ? self->to_beat - depth - 1 : 0;
    uint64_t *candidates = self->sets + (depth + 2) * words, *next = candidates + words;
    /* With a constant count of words, the usual cases are compiled without their loops. */
    size_t count = words == 1   ? colour(self, candidates, spare, branches, 1)
                   : words == 2 ? colour(self, candidates, spare, branches, 2)
                                : colour(self, candidates, spare, branches, words);
    if (depth + 1 > self->to_beat && count == 0)
        keep_path(self, depth);
    for (size_t i = count; i-- > 0 && depth + 1 + branches[2 * i + 1] > self->to_beat;) {
        if (--self->steps_left < 0)
            return;
        uint32_t vertex = self->path[depth] = branches[2 * i];
        for (size_t k = 0; k < words; k++)
            next[k] = candidates[k] & self->rows[vertex * words + k];
        branch(self, depth + 1, branches + 2 * count);
        candidates[vertex / 64] &= ~bit(vertex);
    }
}

static void search_around(clique_search *self, uint32_t seed)
{
    const size_t count = self->vertex_count = self->starts[seed + 1] - self->starts[seed],
                 words = self->words = count / 64 + 1;
    uint32_t *vertices = CMB_RESERVE(self->vertices, count + 1), *places = self->places;
    memcpy(vertices, self->later + self->starts[seed], count * sizeof *vertices);
    vertices[count] = seed;
    uint64_t *rows = CMB_RESERVE_ZEROED(self->rows, count * words),
             *sets = CMB_RESERVE_ZEROED(self->sets, (count + 4) * words);
    for (uint32_t i = 0; i < count; i++) {
        places[vertices[i]] = i + 1;
        sets[2 * words + i / 64] |= bit(i);
        for (uint32_t at = self->starts[vertices[i]], end = self->starts[vertices[i] + 1]; at < end; at++) {
            uint32_t other = places[self->later[at]];
            if (other--)
                rows[i * words + other / 64] |= bit(other), rows[other * words + i / 64] |= bit(i);
        }
    }
    for (size_t i = 0; i < count; i++)
        places[vertices[i]] = 0;
    CMB_RESERVE(self->path, count);
    branch(self, 0, CMB_RESERVE(self->branches, (count + 1) * (count + 2)));
}

void find_maximum_clique(clique_search *self, sparse_graph *graph, size_t least, int64_t steps)
{
    graph_peel(graph);
    list_later_neighbours(self, graph);
    CMB_RESERVE_ZEROED(self->places, graph->vertex_count);
    self->count = 0, self->to_beat = least ? least - 1 : 0, self->steps_left = steps;
    for (uint32_t seed = (uint32_t)graph->vertex_count; seed-- > 0 && self->steps_left >= 0;)
        if (self->starts[seed + 1] - self->starts[seed] >= self->to_beat)
            search_around(self, seed);
    self->exact = self->steps_left >= 0;
    for (size_t i = 0; i < self->count; i++)
        self->members[i] = graph->order[self->members[i]];
}

void group_greedily(clique_search *self, const sparse_graph *graph, size_t least)
{
    uint32_t *agreeing = CMB_RESERVE_ZEROED(self->places, graph->vertex_count);
    self->count = 0, self->exact = true;
    for (uint32_t seed = 0; seed < graph->vertex_count; seed++) {
        const uint32_t *first = graph->neighbours + graph->starts[seed],
                       *end = graph->neighbours + graph->starts[seed + 1];
        size_t size = 0;
        CMB_PUSH(self->path, size, seed);
        for (const uint32_t *at = first; at < end; at++)
            agreeing[*at] = 1;
        for (const uint32_t *at = first; at < end; at++) {
            if (agreeing[*at] != size)
                continue;
            CMB_PUSH(self->path, size, *at);
            for (uint32_t k = graph->starts[*at]; k < graph->starts[*at + 1]; k++)
                agreeing[graph->neighbours[k]]++;
        }
        if (size >= least && size > self->count) {
            self->count = size;
            memcpy(CMB_RESERVE(self->members, size), self->path, size * sizeof *self->path);
        }
    }
}

void clique_search_free(clique_search *self)
{
    void *owned[] = {self->members, self->starts, self->later, self->vertices, self->places,
                     self->rows,    self->sets,   self->path,  self->branches};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
}
