#include "tree.h"
#include <camber/memory.h>

#define NEIGHBOURS 10
#define PARENTS_CHECKED 4
#define REWIRED 3
#define SHORTEST_EDGE 0.05 /* s */
#define BEHIND 0.01        /* m, from which a place is behind a node */
#define PUSH_WEIGHT 1.3    /* a quintic takes that much more effort than a steady acceleration */
#define HIGHEST_RATE 50.0  /* of cost a second, that is taken for granted */
#define SPARE_WEIGHT 1.5   /* of what rewiring may save, against its effort */

#define UNFINISHED_COST 100.0 /* a plan that has not reached the goal yet */
#define SHORTFALL_COST 1500.0 /* for each second by which it ends before the horizon */
#define MISS_COST 3000.0      /* one that can no longer reach it */
#define MISS_SLOPE 10.0       /* for each metre from it */
#define SHALLOW_COST 60.0

typedef struct {
    size_t index;
    double key;
} ranked;

typedef struct {
    ranked items[NEIGHBOURS];
    size_t count;
} ranking;

static void rank(ranking *list, size_t index, double key)
{
    if (list->count == NEIGHBOURS && key >= list->items[NEIGHBOURS - 1].key)
        return;
    size_t at = list->count < NEIGHBOURS ? list->count++ : NEIGHBOURS - 1;
    for (; at > 0 && list->items[at - 1].key > key; at--)
        list->items[at] = list->items[at - 1];
    list->items[at] = (ranked){index, key};
}

static bool has_missed(const tree *self, const node *end)
{
    const course *route = self->costs->course;
    return self->end_time >= route->goal_time.high - 1e-6 ||
           (route->target_count && end->trail.along > route->goal_along.high + 1);
}

static void judge_ending(const tree *self, node *end)
{
    const course *route = self->costs->course;
    double depth = course_goal_depth(route, &end->state), left = self->end_time - end->state.time;
    end->in_goal = depth >= 0 && end->parent != NO_NODE;
    end->ending =
        end->in_goal ? SHALLOW_COST * cmb_square(1 - depth) : UNFINISHED_COST + SHORTFALL_COST * left;
    if (end->in_goal || !has_missed(self, end))
        return;
    double along = end->trail.along + end->state.speed * left;
    double off =
        route->target_count ? fmax(route->goal_along.low - along, along - route->goal_along.high) : 0;
    end->ending += MISS_COST + MISS_SLOPE * cmb_clamp(off, 0, 100);
}

static double total_of(const node *end)
{
    return end->cost + end->ending;
}

void tree_plant(tree *self, car_state root, trail track)
{
    self->count = self->best = 0;
    CMB_PUSH(
        self->nodes, self->count,
        (node){.state = root, .heading = cmb_direction(root.pose.yaw), .trail = track, .parent = NO_NODE});
    self->nodes[0].ending = INFINITY;
}

/* Reachability guidance: about the least effort that takes a node to a pose in time, as a steady acceleration
 * along the way and across it. INFINITY outside what the vehicle can reach. */
static inline double effort_between(const tree *self, const node *from, cmb_point place, cmb_point heading,
                                    double time)
{
    const cmb_vehicle *vehicle = self->costs->vehicle;
    double seconds = time - from->state.time;
    if (seconds < SHORTEST_EDGE || seconds > LONGEST_EDGE)
        return INFINITY;
    cmb_point chord = cmb_sub(place, cmb_place(from->state.pose));
    if (!self->guided)
        return cmb_norm(chord) + seconds;
    if (cmb_dot(chord, from->heading) < -BEHIND)
        return INFINITY;
    double length = cmb_norm(chord), coasted = from->state.speed * seconds,
           per_square = 1 / (seconds * seconds);
    double push = 2 * (length - coasted) * per_square;
    if (push > vehicle->max_acceleration || push < -vehicle->max_deceleration || length < coasted / 4)
        return INFINITY;
    double first = cmb_cross(from->heading, chord), last = cmb_cross(chord, heading);
    double sideways = 4 * (first * first - first * last + last * last) * per_square * per_square;
    return (PUSH_WEIGHT * push * push + sideways) * seconds * (1 + 2 * per_square);
}

static bool draw_line(const car_state *from, const sample *to, line *edge)
{
    if (!dubins_between(from->pose, to->pose, &edge->curve))
        return false;
    double length = edge->curve.lengths[0] + edge->curve.lengths[1], seconds = to->time - from->time;
    double speed = quintic_free_speed(from->speed, from->acceleration, length, seconds);
    speed = cmb_clamp(speed, fmax(to->speed.low, 0), to->speed.high);
    edge->motion = quintic_between(from, &(car_state){to->pose, to->time, speed, to->acceleration}, length);
    return true;
}

/* An edge that may lead to a sample. */
typedef struct {
    size_t parent;
    line edge;
    double comfort; /* its cost */
} approach;

static bool approach_from(const tree *self, size_t parent, const sample *wanted, approach *way_in)
{
    way_in->parent = parent;
    if (!draw_line(&self->nodes[parent].state, wanted, &way_in->edge))
        return false;
    way_in->comfort = costs_of_comfort(self->costs, &way_in->edge);
    return true;
}

/* Makes `child` the end of an approach, if it then costs less than it does. */
static bool try_approach(const tree *self, const approach *way_in, const sample *wanted, node *child)
{
    const node *from = &self->nodes[way_in->parent];
    const line *edge = &way_in->edge;
    double cost = from->cost + way_in->comfort;
    trail track = from->trail;
    if (cost < child->cost)
        cost += costs_along(self->costs, edge, from->state.time, &track, child->cost - cost);
    if (!(cost < child->cost))
        return false;
    double speed = quintic_speed(&edge->motion, edge->motion.duration);
    child->state = (car_state){wanted->pose, wanted->time, speed < 1e-6 ? 0 : speed, wanted->acceleration};
    child->trail = track;
    child->cost = cost;
    child->parent = way_in->parent;
    child->edge = *edge;
    return true;
}

static void choose_parent(const tree *self, const sample *wanted, node *child)
{
    /* Costs so far are compared less what the best plan spends in as much time. */
    const node *best = &self->nodes[self->best];
    double rate =
        self->best ? fmin(best->cost / (best->state.time - self->nodes[0].state.time), HIGHEST_RATE) : 0;
    ranking near = {0}, cheap = {0};
    for (size_t i = 0; i < self->count; i++) {
        const node *from = &self->nodes[i];
        double head_start = self->guided ? from->cost + rate * (wanted->time - from->state.time) : 0;
        if (from->cost >= child->cost ||
            (near.count == NEIGHBOURS && head_start >= near.items[NEIGHBOURS - 1].key))
            continue;
        double effort = effort_between(self, from, cmb_place(wanted->pose), child->heading, wanted->time);
        if (isfinite(effort))
            rank(&near, i, head_start + effort);
    }
    approach ways_in[NEIGHBOURS];
    for (size_t i = 0; i < near.count; i++)
        if (approach_from(self, near.items[i].index, wanted, &ways_in[i]))
            rank(&cheap, i,
                 self->nodes[near.items[i].index].cost + ways_in[i].comfort +
                     rate * ways_in[i].edge.motion.duration);
    for (size_t i = 0; i < cheap.count && (i < PARENTS_CHECKED || child->parent == NO_NODE); i++)
        try_approach(self, &ways_in[cheap.items[i].index], wanted, child);
}

static void pass_saving_on(tree *self, size_t parent, double saving, double safer)
{
    if (total_of(&self->nodes[parent]) < total_of(&self->nodes[self->best]))
        self->best = parent;
    for (size_t i = 1; i < self->count; i++) {
        if (self->nodes[i].parent == parent) {
            self->nodes[i].cost -= saving;
            self->nodes[i].trail.risk -= safer;
            pass_saving_on(self, i, saving, safer);
        }
    }
}

static void rewire(tree *self, size_t via)
{
    const node *from = &self->nodes[via];
    ranking gains = {0};
    for (size_t i = 1; i < self->count; i++) {
        const node *to = &self->nodes[i];
        if (to->cost <= from->cost || to->state.time <= from->state.time)
            continue;
        double spare = to->cost - from->cost;
        double effort = effort_between(self, from, cmb_place(to->state.pose), to->heading, to->state.time);
        if (self->guided ? effort < spare : isfinite(effort))
            rank(&gains, i, self->guided ? to->cost + effort - SPARE_WEIGHT * spare : effort);
    }
    for (size_t i = 0; i < gains.count && i < REWIRED; i++) {
        node *to = &self->nodes[gains.items[i].index], before = *to;
        sample same = sample_of(&to->state);
        approach way_in;
        if (approach_from(self, via, &same, &way_in) && try_approach(self, &way_in, &same, to))
            pass_saving_on(self, gains.items[i].index, before.cost - to->cost,
                           before.trail.risk - to->trail.risk);
    }
}

size_t tree_add(tree *self, const sample *wanted)
{
    node child = {.heading = cmb_direction(wanted->pose.yaw),
                  .cost = total_of(&self->nodes[self->best]),
                  .parent = NO_NODE};
    if (wanted->time > self->end_time + 1e-6)
        return NO_NODE;
    choose_parent(self, wanted, &child);
    if (child.parent == NO_NODE)
        return NO_NODE;
    judge_ending(self, &child);
    size_t index = self->count;
    CMB_PUSH(self->nodes, self->count, child);
    if (total_of(&child) < total_of(&self->nodes[self->best]))
        self->best = index;
    rewire(self, index);
    return index;
}

void tree_distrust(tree *self, double time, double risk)
{
    size_t index = self->best;
    while (self->nodes[index].parent != 0 && self->nodes[self->nodes[index].parent].state.time >= time)
        index = self->nodes[index].parent;
    self->nodes[index].cost += risk;
    self->nodes[index].trail.risk += risk;
    pass_saving_on(self, index, -risk, -risk);
    for (size_t i = 1; i < self->count; i++)
        if (total_of(&self->nodes[i]) < total_of(&self->nodes[self->best]))
            self->best = i;
}

bool tree_is_solved(const tree *self)
{
    const node *best = &self->nodes[self->best];
    return best->ending <= UNFINISHED_COST + 1e-3 && best->trail.risk < 1;
}
