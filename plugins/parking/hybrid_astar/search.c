#include "search.h"
#include "distances.h"
#include "queue.h"
#include <camber/sketch.h>

#define CELLS_PER_WIDTH 6.0
#define STEP_CELLS 2.0
#define HEADINGS 72.0
#define FINEST 32          /* parts of a cell, for a way out of a tight slot */
#define GREED 1.3          /* weight of the heuristic */
#define POLISH 400         /* expansions after the first way is found */
#define LAST_CHANCE 30000  /* expansions after one tree has run out, in which the other may still reach it */
#define LARGE_TREE 1000    /* expansions, from which a tree spares itself some work */
#define JOINED_ONE_IN 8    /* of its nodes then tries a curve to the other tree */
#define MOST_DRAWN 3000    /* nodes of each tree */
#define NEAR_THE_WAY 100.0 /* m, at least, within which it looks for a way round */
#define NO_NODE UINT32_MAX

typedef struct {
    cmb_pose pose;
    arc motion; /* from its parent */
    double cost;
    uint32_t parent;
    bool superseded;
} node;

typedef struct {
    uint64_t key; /* 0 is a free slot */
    uint32_t node;
} slot;

typedef struct {
    cmb_pose root, target;
    distances to_target;
    node *nodes;
    size_t count;
    slot *slots;
    size_t slot_count; /* a power of two */
    queue open;
    int fineness, expanded;
    bool got_out;    /* of the root's surroundings, so that finer cells there would not help */
    uint32_t leader; /* the node that seems nearest to the target */
    double leader_estimate;
} tree;

typedef struct {
    const search_task *task;
    double cell;
    tree trees[2]; /* from the start, and from the goal */
    manoeuvre *best;
    double best_cost;
    space near; /* the node that is being expanded */
} searcher;

/* Moves that an obstacle cut short are told apart finely near the root. A car works its way out of a tight
 * slot by such moves, each gaining centimetres. */
static uint64_t key_of(const searcher *self, const tree *grown, const node *state)
{
    cmb_point offset = cmb_sub(cmb_place(state->pose), cmb_place(grown->root));
    bool cut = fabs(state->motion.length) < STEP_CELLS * self->cell;
    bool fine = cut && cmb_norm(offset) < self->task->world->ahead;
    double scale = fine ? grown->fineness : 1;
    uint64_t x = (uint64_t)llround(offset.x / self->cell * scale) & 0xffffff;
    uint64_t y = (uint64_t)llround(offset.y / self->cell * scale) & 0xffffff;
    uint64_t yaw =
        (uint64_t)llround(cmb_wrap(state->pose.yaw - grown->root.yaw) * HEADINGS / (2 * CMB_PI) * scale);
    return x << 40 | y << 16 | (yaw & 0x1fff) << 3 | (uint64_t)fine << 2 |
           (uint64_t)(state->motion.length < 0) << 1 | 1;
}

static slot *slot_for(const tree *grown, uint64_t key)
{
    size_t at = (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> 32);
    while (grown->slots[at &= grown->slot_count - 1].key && grown->slots[at].key != key)
        at++;
    return &grown->slots[at];
}

static void grow_slots(tree *grown)
{
    slot *old = grown->slots;
    size_t old_count = grown->slot_count;
    grown->slot_count = 2 * old_count;
    grown->slots = CMB_NEW(slot, grown->slot_count);
    for (size_t i = 0; i < old_count; i++)
        if (old[i].key)
            *slot_for(grown, old[i].key) = old[i];
    free(old);
}

static double estimate(const searcher *self, const tree *grown, cmb_pose pose)
{
    const search_task *task = self->task;
    double around = distances_at(&grown->to_target, cmb_place(pose));
    if (isinf(around))
        return INFINITY;
    double straight = cmb_distance(cmb_place(pose), cmb_place(grown->target));
    if (task->euclidean)
        return straight;
    if (around > straight + CMB_PI * task->prices.radius) /* no Reeds-Shepp curve is longer */
        return around;
    return fmax(around, rs_shortest(pose, grown->target, task->prices.radius, around).length);
}

static void offer(const searcher *self, tree *grown, node state)
{
    if (2 * grown->count >= grown->slot_count)
        grow_slots(grown);
    uint64_t key = key_of(self, grown, &state);
    slot *place = slot_for(grown, key);
    if (place->key && grown->nodes[place->node].cost <= state.cost)
        return;
    double rest = estimate(self, grown, state.pose);
    if (state.cost + rest >= self->best_cost)
        return;
    if (place->key)
        grown->nodes[place->node].superseded = true;
    grown->got_out |= cmb_distance(cmb_place(state.pose), cmb_place(grown->root)) > self->task->world->ahead;
    *place = (slot){key, (uint32_t)grown->count};
    if (rest < grown->leader_estimate) {
        grown->leader_estimate = rest;
        grown->leader = place->node;
    }
    queue_push(&grown->open, state.cost + GREED * rest, grown->count);
    CMB_PUSH(grown->nodes, grown->count, state);
}

static void plant(const searcher *self, tree *grown, int fineness)
{
    free(grown->slots);
    grown->slot_count = 1024;
    grown->slots = CMB_NEW(slot, grown->slot_count);
    grown->count = grown->open.count = 0;
    grown->fineness = fineness;
    grown->leader_estimate = INFINITY;
    offer(self, grown, (node){.pose = grown->root, .parent = NO_NODE});
}

static void add_branch(manoeuvre *way, const tree *grown, uint32_t index)
{
    if (grown->nodes[index].parent == NO_NODE)
        return;
    add_branch(way, grown, grown->nodes[index].parent);
    manoeuvre_add(way, grown->nodes[index].motion);
}

static arc undone(arc motion)
{
    return (arc){motion.curvature, -motion.length};
}

/* Tries to join a node of the start's tree to one of the goal's by a Reeds-Shepp curve. */
static void join(searcher *self, uint32_t first, uint32_t second)
{
    const node *from = &self->trees[0].nodes[first], *to = &self->trees[1].nodes[second];
    double known = from->cost + to->cost;
    rs_curve curve;
    double cost = find_curve(self->task->world, &self->task->prices, from->pose, to->pose, from->motion,
                             undone(to->motion), self->best_cost - known, &curve);
    if (isinf(cost))
        return;
    self->best_cost = known + cost;
    self->best->count = 0;
    add_branch(self->best, &self->trees[0], first);
    for (size_t i = 0; i < curve.count; i++)
        manoeuvre_add(self->best, curve.arcs[i]);
    for (; to->parent != NO_NODE; to = &self->trees[1].nodes[to->parent])
        manoeuvre_add(self->best, undone(to->motion));
}

/* The other tree's node in the same cell, or else its most advanced one if any will do; 0 for none. */
static uint32_t partner_of(const searcher *self, const tree *other, node state, bool any)
{
    for (int gear = -1; gear <= 1; gear += 2) {
        state.motion.length = gear * STEP_CELLS * self->cell;
        const slot *place = slot_for(other, key_of(self, other, &state));
        if (place->key)
            return place->node;
    }
    return any ? other->leader : 0;
}

static node child_of(const searcher *self, const node *from, uint32_t index, arc motion)
{
    return (node){.pose = cmb_pose_along_arc(from->pose, motion.curvature, motion.length),
                  .motion = motion,
                  .cost = from->cost + arc_cost(&self->task->prices, from->motion, motion),
                  .parent = index};
}

static bool is_beaten(const searcher *self, const tree *grown, const node *state)
{
    const slot *place = slot_for(grown, key_of(self, grown, state));
    return place->key && grown->nodes[place->node].cost <= state->cost;
}

static void expand(searcher *self, int side, uint32_t index)
{
    const search_task *task = self->task;
    tree *grown = &self->trees[side];
    node from = grown->nodes[index];
    /* Joining costs more than all the rest, and in a large tree its neighbours have tried much the same. */
    bool is_tried =
        ++grown->expanded < LARGE_TREE || grown->expanded % JOINED_ONE_IN == 0 || isfinite(self->best_cost);
    uint32_t partner = partner_of(self, &self->trees[!side], from, is_tried);
    if (is_tried)
        join(self, side ? 0 : index, side ? index : 0);
    if (partner != 0)
        join(self, side ? partner : index, side ? index : partner);

    /* There, a move that would end where the tree has been is not worth trying for a part of its length. */
    bool is_in_the_open = grown->expanded >= LARGE_TREE &&
                          cmb_distance(cmb_place(from.pose), cmb_place(grown->root)) > 2 * task->world->ahead;
    space_near(task->world, from.pose, (arc){1 / task->prices.radius, STEP_CELLS * self->cell}, &self->near);
    for (int choice = 0; choice < 6; choice++) {
        arc motion = {(choice % 3 - 1) / task->prices.radius,
                      (choice < 3 ? STEP_CELLS : -STEP_CELLS) * self->cell};
        if (motion.curvature == from.motion.curvature && motion.length * from.motion.length < 0)
            continue;
        node child = child_of(self, &from, index, motion);
        if (is_in_the_open && is_beaten(self, grown, &child))
            continue;
        double travel = space_travel(&self->near, from.pose, motion);
        if (travel < self->cell / grown->fineness / 2)
            continue;
        if (travel < fabs(motion.length))
            child = child_of(self, &from, index, (arc){motion.curvature, copysign(travel, motion.length)});
        offer(self, grown, child);
    }
}

/* False once the tree has nothing left to expand, at any fineness. */
static bool take_turn(searcher *self, int side)
{
    tree *grown = &self->trees[side];
    while (grown->open.count) {
        uint32_t index = queue_pop(&grown->open).item;
        if (!grown->nodes[index].superseded) {
            expand(self, side, index);
            return true;
        }
    }
    if (isfinite(self->best_cost) || grown->got_out || grown->fineness == FINEST)
        return false;
    plant(self, grown, 2 * grown->fineness);
    return true;
}

static search_result run(searcher *self)
{
    static const char *const trapped[] = {"the start is walled in",
                                          "the goal is walled in, or its spot is too small"};
    search_result result = {"no way was found within the search's budget", 0};
    bool alive[2] = {true, true};
    int end = self->task->budget;
    for (; result.expansions < end && (alive[0] || alive[1]); result.expansions++) {
        int side = alive[result.expansions % 2] ? result.expansions % 2 : alive[1];
        alive[side] = take_turn(self, side);
        if (result.failure && isfinite(self->best_cost)) {
            result.failure = NULL;
            end = result.expansions + POLISH;
        } else if (result.failure && !alive[side] && alive[!side]) {
            result.failure = trapped[side];
            end = result.expansions + (self->trees[side].got_out ? LAST_CHANCE : 0);
        }
    }
    return result;
}

/* Room to turn around outside all obstacles, but for those far from the way. */
static cmb_bounds search_bounds(const search_task *task)
{
    const space *world = task->world;
    cmb_point ends[2] = {cmb_place(task->start), cmb_place(task->goal)};
    double farthest = fmax(NEAR_THE_WAY, cmb_distance(ends[0], ends[1]) / 2);
    cmb_bounds direct = cmb_bounds_of(ends, 2), bounds = direct;
    for (size_t i = 0; i < world->count; i++) {
        for (size_t j = 0; j < world->obstacles[i].outline.count; j++) {
            cmb_point corner = world->obstacles[i].outline.points[j];
            if (cmb_bounds_near(direct, (cmb_bounds){corner, corner}, farthest))
                bounds = cmb_bounds_with(bounds, corner);
        }
    }
    double room = 2 * task->prices.radius + world->ahead;
    return (cmb_bounds){cmb_sub(bounds.low, cmb_xy(room, room)), cmb_add(bounds.high, cmb_xy(room, room))};
}

static void draw(const tree *grown, cmb_sketch *sketch, cmb_frame frame, uint32_t colour)
{
    cmb_sketch_begin(sketch, CMB_SEGMENTS, colour, 0.4);
    for (size_t i = 1; i < grown->count && i < MOST_DRAWN; i++) {
        cmb_sketch_point(sketch, cmb_to_world(frame, cmb_place(grown->nodes[grown->nodes[i].parent].pose)));
        cmb_sketch_point(sketch, cmb_to_world(frame, cmb_place(grown->nodes[i].pose)));
    }
}

search_result search(const search_task *task, manoeuvre *found, cmb_sketch *sketch, cmb_pose drawn_in)
{
    searcher self = {.task = task,
                     .cell = 2 * task->world->half_width / CELLS_PER_WIDTH,
                     .best = found,
                     .best_cost = INFINITY};
    cmb_bounds bounds = search_bounds(task);
    for (int side = 0; side < 2; side++) {
        tree *grown = &self.trees[side];
        grown->root = side ? task->goal : task->start;
        grown->target = side ? task->start : task->goal;
        distances_compute(&grown->to_target, task->world, bounds, cmb_place(grown->target));
        plant(&self, grown, 1);
    }
    search_result result = {"the goal is walled in", 0};
    if (self.trees[0].count && self.trees[1].count)
        result = run(&self);
    else if (isinf(distances_at(&self.trees[1].to_target, cmb_add(bounds.low, cmb_xy(1, 1)))))
        result.failure = "the start is walled in";
    for (int side = 0; side < 2; side++) {
        tree *grown = &self.trees[side];
        draw(grown, sketch, cmb_frame_of(drawn_in), side ? 0xd08770 : 0x81a1c1);
        free(grown->to_target.cells);
        free(grown->nodes);
        free(grown->slots);
        free(grown->open.entries);
    }
    free(self.near.obstacles);
    return result;
}
