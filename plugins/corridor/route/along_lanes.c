#include "along_lanes.h"

#include <camber/memory.h>

static const double GATE_SPACING = 2, BEHIND = 4, PAST_GOAL = 10; /* m */
static const double CHANGE_LENGTH = 30;                           /* m, of a change of lane */
static const double IN_LINE = 0.98;                               /* the cosine of 11 degrees */

static void enqueue(router *self, size_t *count, int32_t lane)
{
    if (lane >= 0 && (size_t)lane < self->network.count && self->network.centres[lane].count > 1 &&
        self->costs[lane] != 0) {
        self->costs[lane] = 0;
        CMB_PUSH(self->reachable, *count, lane);
    }
}

/* Of the lanes that can be reached, the one that comes nearest to the goal; and the costs of getting there.
 */
static int32_t aim_at(router *self, int32_t start, cmb_point goal, cmb_curve_place *place)
{
    size_t count = 0;
    int32_t best = start;
    CMB_RESERVE(self->costs, self->network.count);
    for (size_t i = 0; i < self->network.count; i++)
        self->costs[i] = INFINITY;
    *place = (cmb_curve_place){.distance = INFINITY};
    enqueue(self, &count, start);
    for (size_t i = 0; i < count; i++) {
        const cmb_lane *lane = &self->lanes->items[self->reachable[i]];
        cmb_curve_place found =
            cmb_curve_locate(&self->network.centres[self->reachable[i]], goal, -INFINITY, INFINITY);
        if (found.distance < place->distance) {
            *place = found;
            best = self->reachable[i];
        }
        for (size_t at = 0; at < lane->successor_count; at++)
            enqueue(self, &count, lane->successors[at]);
        enqueue(self, &count, lane->left);
        enqueue(self, &count, lane->right);
    }
    for (size_t i = 0; i < count; i++)
        self->costs[self->reachable[i]] = self->reachable[i] == best ? 0 : INFINITY;
    cmb_network_costs(&self->network, self->costs);
    return best;
}

static cmb_gate gate_at(const router *self, int32_t lane, double along)
{
    const cmb_lane *own = &self->lanes->items[lane];
    const cmb_curve *centre = &self->network.centres[lane];
    double half =
        own->points[(size_t)(cmb_clamp(along / cmb_curve_length(centre), 0, 1) * (double)(own->count - 1))]
            .width /
        2;
    cmb_frame frame = cmb_frame_of(cmb_curve_pose(centre, along));
    return (cmb_gate){cmb_to_world(frame, cmb_xy(0, half)), cmb_to_world(frame, cmb_xy(0, -half))};
}

typedef struct {
    int32_t lane;
    double along;
    int32_t last;   /* the lane of the goal, or -1 */
    double end;     /* m along that lane */
    double shifted; /* m, since a change of lane began */
} walk;

/* During a change, the near side opens to the neighbour first, and the far side follows. */
static cmb_gate gate_in_change(const router *self, walk *place, int32_t neighbour, cmb_gate gate)
{
    double along =
        cmb_curve_locate(&self->network.centres[neighbour], cmb_gate_centre(gate), -INFINITY, INFINITY).along;
    cmb_gate other = gate_at(self, neighbour, along);
    double share = fmin(1, (place->shifted += GATE_SPACING) / CHANGE_LENGTH), opening = fmin(1, 4 * share);
    bool to_left = neighbour == self->lanes->items[place->lane].left;
    if (share == 1 || place->along + GATE_SPACING > cmb_curve_length(&self->network.centres[place->lane]))
        *place = (walk){neighbour, along, place->last, place->end, 0};
    return (cmb_gate){cmb_between(gate.left, other.left, to_left ? opening : share),
                      cmb_between(gate.right, other.right, to_left ? share : opening)};
}

static bool advance(const router *self, walk *place)
{
    place->along += GATE_SPACING;
    if (place->lane == place->last && place->along > place->end)
        return false;
    while (place->along > cmb_curve_length(&self->network.centres[place->lane])) {
        const cmb_curve *centre = &self->network.centres[place->lane];
        int32_t next = cmb_network_next(&self->network, place->last < 0 ? NULL : self->costs, place->lane);
        if (next < 0)
            return false;
        /* Estimated lanes may leave a gap or overlap where they join. */
        cmb_point reached = cmb_curve_point(centre, place->along);
        place->along =
            fmin(cmb_curve_locate(&self->network.centres[next], reached, -INFINITY, self->reach).along,
                 cmb_curve_length(&self->network.centres[next]));
        place->lane = next;
    }
    return true;
}

static void lay_gates(router *self, walk place)
{
    cmb_corridor *corridor = self->corridor;
    corridor->probability = 1;
    corridor->speed_limit = self->lanes->items[place.lane].speed_limit;
    do {
        cmb_gate gate = gate_at(self, place.lane, place.along);
        int32_t neighbour = place.last < 0 ? -1 : cmb_network_change(&self->network, self->costs, place.lane);
        corridor->probability = fmin(corridor->probability, self->lanes->items[place.lane].confidence);
        gate = neighbour < 0 ? gate : gate_in_change(self, &place, neighbour, gate);
        CMB_PUSH(corridor->gates, corridor->count, gate);
    } while ((double)corridor->count * GATE_SPACING < self->horizon + BEHIND && advance(self, &place));
}

/* The lane that the vehicle is in; or else the nearest that begins straight ahead, as behind a leading car.
 */
static int32_t first_lane(const router *self, cmb_pose ego, double *along)
{
    int32_t lane = cmb_network_locate(&self->network, ego, self->reach, along);
    double nearest = lane < 0 ? self->gap : 0;
    for (size_t i = 0; i < self->network.count; i++) {
        if (self->network.centres[i].count < 2)
            continue;
        cmb_pose offset = cmb_pose_relative(cmb_curve_pose(&self->network.centres[i], 0), ego);
        if (offset.x < 0 && -offset.x < nearest && fabs(offset.y) < self->reach / 2 &&
            cos(offset.yaw) > IN_LINE) {
            nearest = -(*along = offset.x);
            lane = (int32_t)i;
        }
    }
    return lane;
}

void route_along_lanes(router *self, cmb_pose ego, const cmb_point *goal)
{
    walk place = {.last = -1};
    place.lane = first_lane(self, ego, &place.along);
    if (place.lane < 0) {
        self->corridor->failure = "the vehicle is in no known lane";
        return;
    }
    if (goal) {
        cmb_curve_place nearest;
        place.last = aim_at(self, place.lane, *goal, &nearest);
        place.end = nearest.distance < self->reach ? nearest.along + PAST_GOAL : INFINITY;
        self->corridor->failure = nearest.distance < self->reach ? "" : "no known lane leads to the goal";
    }
    place.along -= BEHIND;
    lay_gates(self, place);
}

void router_free(router *self)
{
    cmb_network_free(&self->network);
    free(self->costs);
    free(self->reachable);
}
