#include <camber/corridor.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/route.h>

static const double GATE_SPACING = 2, BEHIND = 4, PAST_GOAL = 10; /* m */
static const double CHANGE_LENGTH = 30;                           /* m, of a change of lane */
static const double IN_LINE = 0.98;                               /* the cosine of 11 degrees */

typedef struct {
    cmb_reals destination;
    double horizon, reach, gap;
    const cmb_lanes *lanes;
    const cmb_ego *ego;
    const cmb_goal *goal;
    cmb_corridor *corridor;
    cmb_network network;
    double *costs;
    int32_t *reachable;
} router;

static cmb_status configure(void *state, const cmb_host *host)
{
    const router *self = state;
    return self->destination.count == 1 ? cmb_refuse(host, "'destination' must be { x, y }") : CMB_OK;
}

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
static int32_t first_lane(const router *self, double *along)
{
    int32_t lane = cmb_network_locate(&self->network, self->ego->pose, self->reach, along);
    double nearest = lane < 0 ? self->gap : 0;
    for (size_t i = 0; i < self->network.count; i++) {
        if (self->network.centres[i].count < 2)
            continue;
        cmb_pose offset = cmb_pose_relative(cmb_curve_pose(&self->network.centres[i], 0), self->ego->pose);
        if (offset.x < 0 && -offset.x < nearest && fabs(offset.y) < self->reach / 2 &&
            cos(offset.yaw) > IN_LINE) {
            nearest = -(*along = offset.x);
            lane = (int32_t)i;
        }
    }
    return lane;
}

static cmb_status step(void *state, const cmb_host *host)
{
    router *self = state;
    if (host->fresh(host, self->lanes) || self->network.lanes != self->lanes)
        cmb_network_build(&self->network, self->lanes);
    *self->corridor = (cmb_corridor){.gates = self->corridor->gates, .failure = ""};
    walk place = {.last = -1};
    place.lane = first_lane(self, &place.along);
    if (place.lane < 0) {
        self->corridor->failure = "the vehicle is in no known lane";
        return CMB_OK;
    }
    if (self->destination.count || self->goal) {
        cmb_point goal = self->destination.count
                             ? cmb_xy(self->destination.items[0], self->destination.items[1])
                             : cmb_place(self->goal->pose);
        cmb_curve_place nearest;
        place.last = aim_at(self, place.lane, goal, &nearest);
        place.end = nearest.distance < self->reach ? nearest.along + PAST_GOAL : INFINITY;
        self->corridor->failure = nearest.distance < self->reach ? "" : "no known lane leads to the goal";
    }
    place.along -= BEHIND;
    lay_gates(self, place);
    return CMB_OK;
}

static void destroy(void *state)
{
    router *self = state;
    cmb_network_free(&self->network);
    free(self->costs);
    free(self->reachable);
    free(self->corridor->gates);
}

CMB_PLUGIN(router, "corridor.route",
           "A corridor along the lanes, to the goal or as near as they lead; with no goal, straight on.",
           CMB_PARAMS(CMB_REALS(router, destination, "", 0, 2, "m",
                                "x and y, in the place of the input `goal`"),
                      CMB_REAL(router, horizon, 80, 10, 1000, "m", "its greatest length"),
                      CMB_REAL(router, gap, 30, 0, 200, "m", "that it bridges to a lane that begins ahead"),
                      CMB_REAL(router, reach, 5, 0.5, 50, "m",
                               "within which a lane counts as the vehicle's or the goal's")),
           CMB_INPUTS(CMB_PORT(router, lanes, cmb_lanes), CMB_PORT(router, ego, cmb_ego),
                      CMB_OPTIONAL(router, goal, cmb_goal)),
           CMB_OUTPUTS(CMB_PORT(router, corridor, cmb_corridor)), .configure = configure, .step = step,
           .destroy = destroy);
