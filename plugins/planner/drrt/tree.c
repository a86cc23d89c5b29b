#include "tree.h"

#include <camber/memory.h>

static const double TO_VEHICLE = 0.1, TO_CACHE = 0.4; /* shares of the samples; the rest lie anywhere */
static const double SHORTEST_EDGE = 0.05;             /* share of the step; a nearer sample adds nothing */

enum { SAMPLES_A_NODE = 4 }; /* at most, so that a tree with no room to grow gives up */

void tree_plant(tree *self, cmb_point goal)
{
    self->count = 0;
    CMB_PUSH(self->nodes, self->count, (tree_node){goal, 0});
}

static void cache(tree *self, cmb_point place)
{
    self->cache[self->cached < CACHE_SIZE ? self->cached++ : cmb_random_below(&self->random, CACHE_SIZE)] =
        place;
}

/* Only the two ends of a way may lie within the margin. */
static bool can_branch(const tree *self, const walls *known, cmb_point from, cmb_point to)
{
    for (const wall *it = known->items; it < known->items + known->count; it++)
        if (cmb_segment_distance(it->from, it->to, to) < (it->is_solid ? self->margin : self->margin / 2))
            return false;
    return walls_let_pass(known, from, to, self->margin);
}

size_t tree_prune(tree *self, const walls *known)
{
    size_t *moved = CMB_NEW(size_t, self->count), kept = 1, before = self->count;
    for (size_t i = 1; i < before; i++) {
        tree_node node = {self->nodes[i].place, moved[self->nodes[i].parent]};
        if (node.parent != NO_NODE && can_branch(self, known, self->nodes[node.parent].place, node.place)) {
            self->nodes[moved[i] = kept++] = node;
        } else {
            moved[i] = NO_NODE;
            cache(self, node.place);
        }
    }
    free(moved);
    self->count = kept;
    return before - kept;
}

static size_t nearest_node(const tree *self, cmb_point place)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        cmb_point offset = cmb_sub(self->nodes[i].place, place);
        if (cmb_dot(offset, offset) < least) {
            least = cmb_dot(offset, offset);
            nearest = i;
        }
    }
    return nearest;
}

static cmb_point draw_sample(tree *self, cmb_bounds bounds, cmb_point vehicle)
{
    double mark = cmb_random_uniform(&self->random, 0, 1);
    if (mark < TO_VEHICLE)
        return vehicle;
    if (mark < TO_VEHICLE + TO_CACHE && self->cached)
        return self->cache[cmb_random_below(&self->random, self->cached)];
    double x = cmb_random_uniform(&self->random, bounds.low.x, bounds.high.x);
    return cmb_xy(x, cmb_random_uniform(&self->random, bounds.low.y, bounds.high.y));
}

static bool leads_to(const tree *self, const walls *known, size_t node, cmb_point place)
{
    return cmb_distance(self->nodes[node].place, place) <= self->step &&
           walls_let_pass(known, self->nodes[node].place, place, self->margin);
}

size_t tree_grow(tree *self, const walls *known, cmb_bounds bounds, cmb_point place)
{
    for (size_t i = 0; i < self->count; i++)
        if (leads_to(self, known, i, place))
            return i;
    size_t full = self->count + (size_t)self->most_nodes;
    for (int drawn = 0; self->count < full && drawn < SAMPLES_A_NODE * self->most_nodes; drawn++) {
        cmb_point sample = draw_sample(self, bounds, place);
        size_t nearest = nearest_node(self, sample);
        cmb_point from = self->nodes[nearest].place;
        double distance = cmb_distance(from, sample);
        if (distance < SHORTEST_EDGE * self->step)
            continue;
        cmb_point to = cmb_between(from, sample, fmin(self->step / distance, 1));
        if (!can_branch(self, known, from, to))
            continue;
        CMB_PUSH(self->nodes, self->count, (tree_node){to, nearest});
        if (leads_to(self, known, self->count - 1, place))
            return self->count - 1;
    }
    return NO_NODE;
}

size_t way_smooth(cmb_point *points, size_t count, const walls *known, double margin)
{
    size_t kept = 1;
    for (size_t from = 0; from + 1 < count;) {
        size_t to = count - 1;
        while (to > from + 1 && !walls_let_pass(known, points[from], points[to], margin))
            to--;
        points[kept++] = points[from = to];
    }
    return kept;
}
