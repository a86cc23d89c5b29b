#include "space.h"

#include <camber/memory.h>

#define CELL 4.0                       /* m */
#define WIDEST_ANGLE (20 * CMB_DEGREE) /* between a lane and what runs along it */
#define END_REACH 1.2                  /* m beyond a lane's last node that still belong to it */
#define LONGEST_LINK 7.0               /* m */
#define LANE_JUMP 2.0                  /* m sideways, from which a step is a change of lane */
enum { LONGEST_WALK = 3 };             /* links */

void space_init(space *self)
{
    cmb_grid_init(&self->cells, CELL, 1, (float[]){0});
    self->map_epoch = 1;
}

void space_free(space *self)
{
    cmb_grid_free(&self->cells);
    free(self->nodes);
    free(self->near.items);
}

static float *cell_at(space *self, cmb_pose pose)
{
    int64_t x = cmb_cell_of(pose.x, CELL), y = cmb_cell_of(pose.y, CELL);
    return &cmb_grid_touch(&self->cells, cmb_tile_of(x), cmb_tile_of(y))->cells[cmb_place_in_tile(x, y)];
}

static void enter(space *self, int32_t index, cmb_pose pose)
{
    space_node *node = &self->nodes[index];
    float *first = cell_at(self, pose);
    node->pose = pose;
    node->forward = cmb_direction(pose.yaw);
    node->next_in_cell = (int32_t)*first - 1;
    *first = (float)(index + 1);
}

int32_t space_add(space *self, cmb_pose pose)
{
    CMB_PUSH(self->nodes, self->count,
             (space_node){.seen = pose,
                          .links = {{NONE, 0}, {NONE, 0}},
                          .beside = {NONE, NONE},
                          .blocked_until = -INFINITY});
    enter(self, (int32_t)self->count - 1, pose);
    return (int32_t)self->count - 1;
}

void space_move(space *self, int32_t index, cmb_pose pose)
{
    space_node *node = &self->nodes[index];
    float *first = cell_at(self, node->pose);
    if ((int32_t)*first - 1 == index)
        *first = (float)(node->next_in_cell + 1);
    for (int32_t at = (int32_t)*first - 1; at != NONE; at = self->nodes[at].next_in_cell)
        if (self->nodes[at].next_in_cell == index)
            self->nodes[at].next_in_cell = node->next_in_cell;
    enter(self, index, pose);
}

int32_t space_follow(const space *self, int32_t index, int direction)
{
    int32_t next = index == NONE ? NONE : self->nodes[index].links[direction].node;
    return space_is_alive(self, next) ? next : NONE;
}

void space_list(const space *self, cmb_bounds bounds, bool landmarks, node_list *found)
{
    cmb_grid_reader reader = cmb_grid_read(&self->cells, 0);
    int64_t east = cmb_cell_of(bounds.high.x, CELL), north = cmb_cell_of(bounds.high.y, CELL);
    for (int64_t y = cmb_cell_of(bounds.low.y, CELL); y <= north; y++)
        for (int64_t x = cmb_cell_of(bounds.low.x, CELL); x <= east; x++)
            for (int32_t at = (int32_t)cmb_read_cell(&reader, x, y) - 1; at != NONE;
                 at = self->nodes[at].next_in_cell)
                if (space_is_alive(self, at) && self->nodes[at].landmark == landmarks)
                    CMB_PUSH(found->items, found->count, at);
}

void space_search(space *self, cmb_point centre, double radius, bool landmarks)
{
    node_list *near = &self->near;
    near->count = 0;
    space_list(self,
               (cmb_bounds){{centre.x - radius, centre.y - radius}, {centre.x + radius, centre.y + radius}},
               landmarks, near);
    size_t kept = 0;
    for (size_t i = 0; i < near->count; i++)
        if (cmb_distance(cmb_place(self->nodes[near->items[i]].pose), centre) <= radius)
            near->items[kept++] = near->items[i];
    near->count = kept;
}

cmb_pose space_foot(const space *self, int32_t index, cmb_point point)
{
    const space_node *node = &self->nodes[index];
    double along = cmb_to_local(node_frame(node), point).x, curvature = 0;
    int32_t other = space_follow(self, index, along > 0);
    if (other != NONE && space_follow(self, other, along <= 0) == index) {
        double gap = cmb_to_local(node_frame(node), cmb_place(self->nodes[other].pose)).x;
        curvature =
            fabs(gap) > SPACING / 2 ? cmb_wrap(self->nodes[other].pose.yaw - node->pose.yaw) / gap : 0;
    }
    return (cmb_pose){along, curvature * along * along / 2, curvature * along};
}

/* How far along its lane a node stands for it, in one direction. */
static double reach_of(const space *self, int32_t index, int direction)
{
    int32_t other = space_follow(self, index, direction);
    if (other == NONE)
        return END_REACH;
    return fmax(END_REACH,
                0.6 * cmb_distance(cmb_place(self->nodes[index].pose), cmb_place(self->nodes[other].pose)));
}

/* How many links lead from one node to the other, or NONE. */
static int steps_between(const space *self, int32_t from, int32_t to)
{
    for (int steps = 0; steps <= LONGEST_WALK && from != NONE;
         steps++, from = space_follow(self, from, AHEAD))
        if (from == to)
            return steps;
    return NONE;
}

int32_t space_match(space *self, cmb_pose pose, int32_t last)
{
    space_search(self, cmb_place(pose), 2 * SPACING, false);
    int32_t best = NONE;
    double least = INFINITY;
    for (size_t i = 0; i < self->near.count; i++) {
        int32_t index = self->near.items[i];
        const space_node *node = &self->nodes[index];
        cmb_point local = cmb_to_local(node_frame(node), cmb_place(pose));
        if (fabs(local.y) > 2 * HALF_LANE || fabs(local.x) > reach_of(self, index, local.x > 0))
            continue;
        cmb_pose foot = space_foot(self, index, cmb_place(pose));
        double misfit = cmb_square((local.y - foot.y) / HALF_LANE) +
                        cmb_square(cmb_wrap(pose.yaw - node->pose.yaw - foot.yaw) / WIDEST_ANGLE);
        double cost = misfit + 0.1 * fabs(local.x) + node->shadowed +
                      (steps_between(self, last, index) == NONE ? 0.1 : 0);
        if (misfit < 1 && cost < least) {
            least = cost;
            best = index;
        }
    }
    return best;
}

static void cast_vote(space *self, int32_t voter, int direction, int32_t choice, float weight)
{
    int32_t held = space_follow(self, voter, direction);
    vote *tally = &self->nodes[voter].links[direction];
    if (held == choice)
        tally->lead += weight;
    else if (held == NONE || (self->nodes[held].shadowed && !self->nodes[choice].shadowed))
        *tally = (vote){choice, weight};
    else if (tally->lead < weight)
        *tally = (vote){choice, weight - tally->lead};
    else
        tally->lead -= weight;
}

void space_pass(space *self, int32_t from, int32_t to, float weight)
{
    if (!space_is_alive(self, from) || !space_is_alive(self, to))
        return;
    int steps = steps_between(self, from, to);
    if (steps == NONE) {
        const space_node *a = &self->nodes[from], *b = &self->nodes[to];
        cmb_point chord = cmb_sub(cmb_place(b->pose), cmb_place(a->pose)),
                  mean = cmb_scale(cmb_add(a->forward, b->forward), 0.5);
        if (cmb_dot(mean, chord) < 0.2 || cmb_norm(chord) > LONGEST_LINK ||
            fabs(cmb_cross(mean, chord)) > LANE_JUMP)
            return;
    }
    for (int step = 0; step < abs(steps); step++) {
        int32_t next = steps == NONE ? to : space_follow(self, from, AHEAD);
        cast_vote(self, from, AHEAD, next, weight);
        cast_vote(self, next, BEHIND, from, weight);
        from = next;
    }
}
