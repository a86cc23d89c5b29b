#include "publish.h"

#include <camber/memory.h>

#define LONGEST_JUNCTION 50.0 /* m */

static double width_of(const publisher *self, const space *known, const space_node *node)
{
    if (node->width_weight > 0)
        return node->width;
    double sum = self->lane_width, count = 1;
    for (int side = LEFT; side <= RIGHT; side++)
        if (space_is_alive(known, node->beside[side])) {
            sum +=
                4 * fabs(cmb_to_local(node_frame(node), cmb_place(known->nodes[node->beside[side]].pose)).y);
            count += 4;
        }
    return sum / count;
}

static bool is_plain(const knot *at)
{
    return at->degrees[BEHIND] == 1 && at->degrees[AHEAD] == 1;
}

static int32_t next_of(const publisher *self, int32_t index)
{
    return self->knots[index].links[AHEAD];
}

/* From a knot over its link to `second`, and on to the next fork, join or end. */
static void trace_lane(publisher *self, const space *known, int32_t first, int32_t second)
{
    size_t index = self->builder.lanes->count;
    cmb_lane *lane = cmb_lanes_add(&self->builder);
    double existence = 0, crossed = 0;
    int32_t at = first;
    for (bool going = true; going; at = going ? (lane->count == 1 ? second : next_of(self, at)) : at) {
        knot *here = &self->knots[at];
        const space_node *node = &known->nodes[here->node];
        going = lane->count == 0 || (is_plain(here) && at != first && next_of(self, at) != NONE);
        cmb_lane_extend(lane, cmb_place(node->pose), width_of(self, known, node));
        here->lane = going || here->lane == NONE ? (int32_t)index : here->lane;
        lane->speed_limit = fmax(lane->speed_limit, node->speed_limit);
        existence += node->existence;
        crossed += node->crossed;
    }
    lane->confidence = existence / (double)lane->count;
    lane->junction = (double)lane->count * SPACING < LONGEST_JUNCTION && crossed >= 0.2 * (double)lane->count;
    CMB_RESERVE(self->spans, index + 1)[index] = (span){first, at};
    CMB_RESERVE(self->next_leaving, index + 1)[index] = self->leaving[first];
    self->leaving[first] = (int32_t)index;
}

static void trace_lanes(publisher *self, const space *known)
{
    for (int32_t i = 0; i < (int32_t)self->count; i++) {
        const knot *at = &self->knots[i];
        int32_t before = at->links[BEHIND];
        if (next_of(self, i) != NONE && !is_plain(at))
            trace_lane(self, known, i, next_of(self, i));
        if (before != NONE && next_of(self, before) != i)
            trace_lane(self, known, before, i);
    }
    for (int32_t i = 0; i < (int32_t)self->count; i++) /* rings */
        if (self->knots[i].lane == NONE && next_of(self, i) != NONE)
            trace_lane(self, known, i, next_of(self, i));
}

/* The lane that lies beside the most knots of each lane, by a majority vote. */
static void find_neighbours(publisher *self, const space *known, int side)
{
    cmb_lanes *lanes = self->builder.lanes;
    vote *votes = CMB_RESERVE_ZEROED(self->votes, lanes->count);
    for (const knot *at = self->knots; at < self->knots + self->count; at++) {
        int32_t beside = at->lane == NONE ? NONE : knot_of(self, known->nodes[at->node].beside[side]);
        if (beside == NONE || self->knots[beside].lane == NONE || self->knots[beside].lane == at->lane)
            continue;
        vote *tally = &votes[at->lane];
        bool along =
            cmb_dot(known->nodes[at->node].forward, known->nodes[self->knots[beside].node].forward) > 0;
        int32_t choice = 2 * self->knots[beside].lane + along;
        tally->node = tally->lead == 0 ? choice : tally->node;
        tally->lead += tally->node == choice ? 1 : -1;
    }
    for (size_t i = 0; i < lanes->count; i++) {
        cmb_lane *lane = &lanes->items[i];
        int32_t *slot = votes[i].node % 2 == 0 ? &lane->oncoming : side == LEFT ? &lane->left : &lane->right;
        *slot = votes[i].lead >= 2 ? votes[i].node / 2 : *slot;
    }
}

void publish_lanes(publisher *self, space *known)
{
    link_knots(self, known);
    CMB_RESERVE(self->leaving, self->count);
    for (size_t i = 0; i < self->count; i++)
        self->leaving[i] = NONE;
    cmb_lanes_clear(&self->builder);
    trace_lanes(self, known);
    cmb_lanes *lanes = self->builder.lanes;
    for (size_t i = 0; i < lanes->count; i++)
        for (int32_t next = self->leaving[self->spans[i].to]; next != NONE; next = self->next_leaving[next])
            cmb_lane_link(&lanes->items[i], (size_t)next);
    find_neighbours(self, known, RIGHT);
    find_neighbours(self, known, LEFT);
}

void publisher_free(publisher *self)
{
    cmb_lanes_release(&self->builder);
    void *owned[] = {self->chosen.items, self->knots,        self->knot_of, self->spans,
                     self->leaving,      self->next_leaving, self->votes};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
}
