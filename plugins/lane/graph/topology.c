#include "publish.h"

#include <camber/memory.h>

enum { LONGEST_DETOUR = 12 };                                     /* hidden nodes that a link may pass over */
enum { SHORTEST_SPUR = 3, SHORTEST_LANE = 5, LONGEST_TAPER = 8 }; /* knots */
#define LONGEST_GAP 24.0 /* m that are bridged where no vehicle was seen to move, as in a queue */
#define TAPER 0.35       /* m across for each metre along */
#define GAP_MISS 1.2     /* m, across */
#define GAP_TURN 0.94    /* the cosine of 20° */

static const space_node *node_at(const publisher *self, const space *known, int32_t index)
{
    return &known->nodes[self->knots[index].node];
}

static bool is_blocked(const space *known, int32_t node)
{
    return known->nodes[node].blocked_until >= known->time;
}

static void make_knots(publisher *self, const space *known)
{
    while (self->known_nodes < known->count)
        CMB_PUSH(self->knot_of, self->known_nodes, NONE);
    self->count = 0;
    for (size_t i = 0; i < self->chosen.count; i++) {
        int32_t index = self->chosen.items[i];
        const space_node *node = &known->nodes[index];
        if (node->shadowed || is_blocked(known, index) || node->existence < self->least_existence ||
            knot_of(self, index) != NONE)
            continue;
        self->knot_of[index] = (int32_t)self->count;
        CMB_PUSH(self->knots, self->count, (knot){.node = index, .lane = NONE});
    }
}

/* The knot that a link leads to, perhaps over nodes that a stronger lane hides. */
static int32_t resolve(const publisher *self, const space *known, int32_t index, int direction)
{
    int32_t node = self->knots[index].node;
    for (int step = 0; step < LONGEST_DETOUR; step++) {
        node = space_follow(known, node, direction);
        if (node == NONE || is_blocked(known, node))
            break;
        if (!known->nodes[node].shadowed)
            return knot_of(self, node) == index ? NONE : knot_of(self, node);
    }
    return NONE;
}

static bool is_mutual(const publisher *self, int32_t index, int direction)
{
    int32_t other = self->knots[index].links[direction];
    return other != NONE && self->knots[other].links[!direction] == index;
}

/* Two lanes that are hidden from each other in turn make a link that jumps sideways. */
static bool is_smooth(const space_node *from, const space_node *to)
{
    cmb_point chord = cmb_sub(cmb_place(to->pose), cmb_place(from->pose)),
              mean = cmb_scale(cmb_add(from->forward, to->forward), 0.5);
    return cmb_dot(mean, chord) > 0 && fabs(cmb_cross(mean, chord)) < 1.5 * HALF_LANE;
}

static void resolve_links(publisher *self, const space *known)
{
    for (int32_t i = 0; i < (int32_t)self->count; i++)
        for (int direction = BEHIND; direction <= AHEAD; direction++) {
            int32_t other = resolve(self, known, i, direction);
            bool holds = other != NONE && is_smooth(node_at(self, known, direction ? i : other),
                                                    node_at(self, known, direction ? other : i));
            self->knots[i].links[direction] = holds ? other : NONE;
        }
    /* A link that the other end does not contest holds for both. */
    for (int32_t i = 0; i < (int32_t)self->count; i++)
        for (int direction = BEHIND; direction <= AHEAD; direction++) {
            int32_t other = self->knots[i].links[direction];
            if (other != NONE && self->knots[other].links[!direction] == NONE)
                self->knots[other].links[!direction] = i;
        }
}

/* The loose start that continues a loose end, with nothing that blocks or runs between them. */
static int32_t find_continuation(const publisher *self, space *known, int32_t end)
{
    const space_node *from = node_at(self, known, end);
    space_search(known, cmb_to_world(node_frame(from), cmb_xy(LONGEST_GAP / 2, 0)), LONGEST_GAP / 2, false);
    int32_t nearest = NONE, next = from->links[AHEAD].node;

    /* Where the way on was taken back as a change of lane, only a straight bridge does not make it again. */
    bool retracted = next != NONE && !space_is_alive(known, next);
    double least = LONGEST_GAP;
    for (size_t i = 0; i < known->near.count; i++) {
        int32_t index = known->near.items[i];
        const space_node *to = &known->nodes[index];
        cmb_point chord = cmb_sub(cmb_place(to->pose), cmb_place(from->pose)),
                  mean = cmb_scale(cmb_add(from->forward, to->forward), 0.5);
        double ahead = cmb_dot(mean, chord);
        bool in_line = ahead > 0.1 && fabs(cmb_cross(mean, chord)) < GAP_MISS &&
                       cmb_dot(from->forward, to->forward) > GAP_TURN;
        if (retracted &&
            fabs(cmb_cross(from->forward, chord)) + fabs(cmb_cross(to->forward, chord)) > GAP_MISS)
            continue;
        if (in_line && ahead < least && (knot_of(self, index) != NONE || is_blocked(known, index))) {
            least = ahead;
            nearest = index;
        }
    }
    nearest = knot_of(self, nearest);
    return nearest != NONE && !is_mutual(self, nearest, BEHIND) ? nearest : NONE;
}

static void bridge_gaps(publisher *self, space *known)
{
    for (int32_t i = 0; i < (int32_t)self->count; i++) {
        int32_t next = is_mutual(self, i, AHEAD) ? NONE : find_continuation(self, known, i);
        if (next != NONE) {
            self->knots[i].links[AHEAD] = next;
            self->knots[next].links[BEHIND] = i;
        }
    }
}

/* Near a fork or a merge the two lanes are one, so the branch's link is a step sideways. Moving it along the
 * main lane makes a taper of it. */
static void taper_link(publisher *self, const space *known, int32_t index, int direction)
{
    int32_t *other = &self->knots[index].links[direction];
    cmb_point end = cmb_place(node_at(self, known, index)->pose);
    for (int step = 0; step < LONGEST_TAPER && is_mutual(self, *other, direction); step++) {
        const space_node *trunk = node_at(self, known, *other);
        cmb_point local = cmb_to_local(node_frame(trunk), end);
        double slope = fmax(TAPER, fabs(cmb_cross(trunk->forward, node_at(self, known, index)->forward)) / 2);
        if (fabs(local.y) < slope * fabs(local.x) || self->knots[*other].links[direction] == index)
            break;
        *other = self->knots[*other].links[direction];
    }
}

static void drop_scraps(publisher *self)
{
    for (int32_t first = 0; first < (int32_t)self->count; first++) {
        if (is_mutual(self, first, BEHIND))
            continue;
        int32_t last = first, length = 1;
        for (; length < SHORTEST_LANE && is_mutual(self, last, AHEAD); length++)
            last = self->knots[last].links[AHEAD];
        bool alone = self->knots[first].links[BEHIND] == NONE && self->knots[last].links[AHEAD] == NONE;
        for (int32_t at = first, left = length; length < (alone ? SHORTEST_LANE : SHORTEST_SPUR) && left--;
             at = self->knots[at].links[AHEAD])
            self->knots[at].dropped = true;
    }
}

void link_knots(publisher *self, space *known)
{
    make_knots(self, known);
    resolve_links(self, known);
    bridge_gaps(self, known);
    drop_scraps(self);
    for (int32_t i = 0; i < (int32_t)self->count; i++)
        for (int direction = BEHIND; direction <= AHEAD; direction++) {
            int32_t *other = &self->knots[i].links[direction];
            *other = *other == NONE || self->knots[i].dropped || self->knots[*other].dropped ? NONE : *other;
            if (*other != NONE && !is_mutual(self, i, direction))
                taper_link(self, known, i, direction);
        }
    for (int32_t i = 0; i < (int32_t)self->count; i++)
        for (int direction = BEHIND; direction <= AHEAD; direction++) {
            int32_t other = self->knots[i].links[direction];
            if (other == NONE)
                continue;
            self->knots[i].degrees[direction]++;
            self->knots[other].degrees[!direction] += !is_mutual(self, i, direction);
        }
}
