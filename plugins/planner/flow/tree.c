#include "tree.h"

#include <camber/memory.h>

#define LEAST_AGREEMENT 0.5 /* the cosine between a curve's chord and either end's heading */
#define STRIDE 0.8          /* of the reach and of the sharpest turn, in a step towards a far knot */
enum { NEIGHBOURS = 12, FEWEST_POINTS = 3 };

/* Hermite's cubic, by its coefficients. */
typedef struct {
    cmb_point start, first, second, third;
    int points;
} cubic;

static bool is_free(knot end)
{
    return cmb_dot(end.heading, end.heading) == 0;
}

static cmb_point mirrored(cmb_point heading, cmb_point axis)
{
    return cmb_sub(cmb_scale(axis, 2 * cmb_dot(heading, axis)), heading);
}

/* An end without a heading gets that of an arc. False if the curve would be long or loop. */
static bool join(const tree *self, knot from, knot to, cubic *curve)
{
    cmb_point chord = cmb_sub(to.place, from.place);
    double squared = cmb_dot(chord, chord);
    if (squared > cmb_square(self->reach) || squared == 0 || cmb_dot(from.heading, chord) < 0 ||
        cmb_dot(to.heading, chord) < 0)
        return false;
    double length = sqrt(squared);
    cmb_point axis = cmb_scale(chord, 1 / length);
    cmb_point leaving = !is_free(from) ? from.heading : is_free(to) ? axis : mirrored(to.heading, axis);
    cmb_point arriving = is_free(to) ? mirrored(leaving, axis) : to.heading;
    cmb_point first = cmb_scale(leaving, length),
              third = cmb_sub(cmb_add(first, cmb_scale(arriving, length)), cmb_scale(chord, 2));
    *curve = (cubic){from.place, first, cmb_sub(cmb_sub(chord, first), third), third,
                     FEWEST_POINTS + (int)(length / self->resolution)};
    return cmb_dot(leaving, axis) >= LEAST_AGREEMENT && cmb_dot(arriving, axis) >= LEAST_AGREEMENT;
}

static cmb_point point_on(const cubic *curve, double share)
{
    cmb_point inner = cmb_add(curve->second, cmb_scale(curve->third, share));
    return cmb_add(curve->start, cmb_scale(cmb_add(curve->first, cmb_scale(inner, share)), share));
}

static cmb_point rate_on(const cubic *curve, double share)
{
    return cmb_add(
        curve->first,
        cmb_scale(cmb_add(cmb_scale(curve->second, 2), cmb_scale(curve->third, 3 * share)), share));
}

static double curvature_on(const cubic *curve, double share)
{
    cmb_point rate = rate_on(curve, share),
              change = cmb_add(cmb_scale(curve->second, 2), cmb_scale(curve->third, 6 * share));
    return fabs(cmb_cross(rate, change)) / (cmb_dot(rate, rate) * cmb_norm(rate));
}

/* Infinite if they cannot be joined for less than `most`. */
static double cost_between(const tree *self, knot from, knot to, double most)
{
    cubic curve;
    if (cmb_distance(from.place, to.place) >= most || !join(self, from, to, &curve) ||
        fmax(curvature_on(&curve, 0), curvature_on(&curve, 1)) > self->max_curvature)
        return INFINITY;
    double cost = 0;
    for (int i = 0; i < curve.points && cost < most; i++) {
        double share = (i + 0.5) / curve.points, curvature = curvature_on(&curve, share);
        cmb_point rate = rate_on(&curve, share);
        double metre =
            self->metre_cost(self->context, point_on(&curve, share), cmb_scale(rate, 1 / cmb_norm(rate)));
        cost += curvature > self->max_curvature
                    ? INFINITY
                    : (metre + self->bending * cmb_square(curvature)) * cmb_norm(rate) / curve.points;
    }
    return cost < most ? cost : INFINITY;
}

void tree_plant(tree *self, knot root)
{
    self->count = 0;
    CMB_PUSH(self->nodes, self->count, (tree_node){root, -1, -1, -1, 0});
}

typedef struct {
    int nodes[NEIGHBOURS], count;
    double distances[NEIGHBOURS];
} nearest;

static void consider(nearest *list, int node, double distance)
{
    if (list->count == NEIGHBOURS && distance >= list->distances[NEIGHBOURS - 1])
        return;
    int place = list->count < NEIGHBOURS ? list->count++ : NEIGHBOURS - 1;
    for (; place > 0 && distance < list->distances[place - 1]; place--)
        list->nodes[place] = list->nodes[place - 1], list->distances[place] = list->distances[place - 1];
    list->nodes[place] = node, list->distances[place] = distance;
}

/* Those behind the knot and those ahead, by how little a curve would have to bend and how short it would be.
 */
static void find_neighbours(const tree *self, knot at, nearest *behind, nearest *ahead)
{
    for (size_t i = 0; i < self->count; i++) {
        knot other = self->nodes[i].knot;
        cmb_point chord = cmb_sub(other.place, at.place);
        double squared = cmb_dot(chord, chord), along = cmb_dot(chord, at.heading);
        if (squared > cmb_square(self->reach) || squared == 0 || along * cmb_dot(chord, other.heading) < 0)
            continue;
        double aside = cmb_square(cmb_cross(chord, at.heading)) + cmb_square(cmb_cross(chord, other.heading));
        consider(along < 0 ? behind : ahead, (int)i,
                 squared / cmb_square(self->reach) + aside * cmb_square(self->reach / squared));
    }
}

static void lower_costs(tree_node *nodes, int node, double saving)
{
    nodes[node].cost -= saving;
    for (int child = nodes[node].first_child; child >= 0; child = nodes[child].next_sibling)
        lower_costs(nodes, child, saving);
}

static void adopt(tree_node *nodes, int parent, int child)
{
    if (nodes[child].parent >= 0) {
        int *link = &nodes[nodes[child].parent].first_child;
        while (*link != child)
            link = &nodes[*link].next_sibling;
        *link = nodes[child].next_sibling;
    }
    nodes[child].parent = parent;
    nodes[child].next_sibling = nodes[parent].first_child;
    nodes[parent].first_child = child;
}

/* One that is too far off is drawn in. It then gets the heading of an arc from its nearest node, as does one
 * with none. */
static knot within_reach(const tree *self, knot wanted)
{
    knot from = wanted;
    double least = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        cmb_point chord = cmb_sub(wanted.place, self->nodes[i].knot.place);
        if (cmb_dot(chord, chord) < least)
            least = cmb_dot(chord, chord), from = self->nodes[i].knot;
    }
    if (least == 0 || (least <= cmb_square(self->reach) && !is_free(wanted)))
        return wanted;
    cmb_point axis = cmb_scale(cmb_sub(wanted.place, from.place), 1 / sqrt(least));
    double length = fmin(sqrt(least), STRIDE * self->reach);
    double sharpest =
        fmin(STRIDE * acos(LEAST_AGREEMENT), asin(fmin(1, STRIDE * self->max_curvature * length / 2)));
    if (!is_free(from)) {
        double turn = atan2(cmb_cross(from.heading, axis), cmb_dot(from.heading, axis));
        axis = cmb_to_world((cmb_frame){.forward = from.heading},
                            cmb_direction(cmb_clamp(turn, -sharpest, sharpest)));
    }
    return (knot){cmb_add(from.place, cmb_scale(axis, length)),
                  is_free(from) ? axis : mirrored(from.heading, axis)};
}

void tree_grow(tree *self, knot wanted)
{
    tree_node fresh = {within_reach(self, wanted), -1, -1, -1, INFINITY};
    nearest behind = {0}, ahead = {0};
    int parent = -1, added = (int)self->count;
    find_neighbours(self, fresh.knot, &behind, &ahead);
    for (int i = 0; i < behind.count; i++) {
        const tree_node *from = &self->nodes[behind.nodes[i]];
        double cost = from->cost + cost_between(self, from->knot, fresh.knot, fresh.cost - from->cost);
        if (cost < fresh.cost)
            fresh.cost = cost, parent = behind.nodes[i];
    }
    if (parent < 0)
        return;
    CMB_PUSH(self->nodes, self->count, fresh);
    adopt(self->nodes, parent, added);
    for (int i = 0; i < ahead.count; i++) {
        const tree_node *to = &self->nodes[ahead.nodes[i]];
        double cost = fresh.cost + cost_between(self, fresh.knot, to->knot, to->cost - fresh.cost);
        if (cost < to->cost) {
            lower_costs(self->nodes, ahead.nodes[i], to->cost - cost);
            adopt(self->nodes, added, ahead.nodes[i]);
        }
    }
}

int tree_way_to(const tree *self, cmb_point goal, double *cost)
{
    int best = -1;
    *cost = INFINITY;
    for (size_t i = 0; i < self->count; i++) {
        const tree_node *from = &self->nodes[i];
        double whole = from->cost + cost_between(self, from->knot, (knot){.place = goal}, *cost - from->cost);
        if (whole < *cost)
            *cost = whole, best = (int)i;
    }
    return best;
}

static void trace_to(const tree *self, int node, knot end, cmb_curve *line)
{
    const tree_node *from = &self->nodes[node];
    cubic curve = {0};
    if (from->parent >= 0)
        trace_to(self, from->parent, from->knot, line);
    join(self, from->knot, end, &curve);
    for (int i = 0; i < curve.points; i++)
        cmb_curve_add(line, point_on(&curve, (double)i / curve.points));
}

void tree_trace(const tree *self, int node, cmb_point goal, cmb_curve *line)
{
    trace_to(self, node, (knot){.place = goal}, line);
    cmb_curve_add(line, goal);
}
