#include "streets.h"

#include <camber/memory.h>

#define LONGEST_CONNECTION 40.0 /* m */
#define SHARPEST_TURN (-0.5)    /* its cosine */
#define LANE_JUMP 2.5           /* m across, that a lane may move where the road only changes its width */
#define STRIDE 2.0              /* m */

typedef struct {
    street_plan *plan;
    ground_test *ground;
    const void *context;
} joiner;

typedef struct {
    cmb_frame from, to;
    int pieces;
} connection;

/* A cubic Hermite curve. */
static cmb_point point_on(connection way, int piece)
{
    double t = (double)piece / way.pieces, reach = cmb_distance(way.from.origin, way.to.origin);
    cmb_point bend = cmb_sub(cmb_scale(way.from.forward, 1 - t), cmb_scale(way.to.forward, t));
    return cmb_add(cmb_between(way.from.origin, way.to.origin, t * t * (3 - 2 * t)),
                   cmb_scale(bend, reach * t * (1 - t)));
}

static connection connection_of(const cmb_lane *from, const cmb_lane *to)
{
    connection way = {{cmb_lane_xy(from, from->count - 1), cmb_lane_tangent(from, from->count - 1)},
                      {cmb_lane_xy(to, 0), cmb_lane_tangent(to, 0)},
                      0};
    way.pieces =
        (int)fmin(cmb_distance(way.from.origin, way.to.origin), 2 * LONGEST_CONNECTION) / (int)STRIDE + 1;
    return way;
}

/* Whether the way lies on road that no street has, and whether some of that is a junction. */
static bool is_open(const joiner *self, connection way, bool *junction)
{
    *junction = false;
    for (int piece = 1; piece < way.pieces; piece++) {
        ground_kind ground = self->ground(self->context, point_on(way, piece));
        if (ground == GROUND_OFF || (ground == GROUND_STREET && piece > 1 && piece < way.pieces - 1))
            return false;
        *junction |= ground == GROUND_JUNCTION;
    }
    return true;
}

/* How badly a lane continues another; INFINITY if it does not. */
static double misfit_of(const joiner *self, connection way, bool *junction)
{
    cmb_point chord = cmb_sub(way.to.origin, way.from.origin);
    double turn = cmb_dot(way.from.forward, way.to.forward);
    if (cmb_norm(chord) > LONGEST_CONNECTION || turn < SHARPEST_TURN ||
        cmb_dot(chord, way.from.forward) <= 0 || cmb_dot(chord, way.to.forward) <= 0 ||
        !is_open(self, way, junction))
        return INFINITY;
    double jump = fabs(cmb_cross(cmb_scale(cmb_add(way.from.forward, way.to.forward), 0.5), chord));
    return *junction || jump < LANE_JUMP ? jump : INFINITY;
}

/* Of the lanes from `first` on that share its street, the one that fits best with `other`; or -1. */
static int32_t best_partner(const joiner *self, size_t first, size_t count, size_t other, bool leads_on)
{
    const cmb_lane *lanes = self->plan->builder.lanes->items;
    int32_t best = -1;
    double least = INFINITY;
    for (size_t i = first; i < count && self->plan->street_of[i] == first; i++) {
        bool junction;
        double misfit = misfit_of(
            self, connection_of(&lanes[leads_on ? other : i], &lanes[leads_on ? i : other]), &junction);
        best = misfit < least ? (int32_t)i : best;
        least = fmin(least, misfit);
    }
    return best;
}

static void add_connection(const joiner *self, size_t from, size_t to)
{
    cmb_lanes *lanes = self->plan->builder.lanes;
    cmb_lane *lane = cmb_lanes_add(&self->plan->builder);
    const cmb_lane *ending = &lanes->items[from], *starting = &lanes->items[to];
    connection way = connection_of(ending, starting);
    is_open(self, way, &lane->junction);
    for (int piece = 0; piece <= way.pieces; piece++)
        cmb_lane_extend(lane, point_on(way, piece),
                        cmb_mix(ending->points[ending->count - 1].width, starting->points[0].width,
                                (double)piece / way.pieces));
    lane->confidence = ending->confidence * starting->confidence;
    cmb_lane_link(lane, to);
    cmb_lane_link(&lanes->items[from], lanes->count - 1);
}

/* Between two streets, lanes are joined where each is the other's best. */
void connect_streets(street_plan *self, ground_test *ground, const void *context)
{
    const joiner work = {self, ground, context};
    size_t count = self->builder.lanes->count;
    for (size_t from = 0; from < count; from++) {
        for (size_t first = 0; first < count; first++) {
            if (self->street_of[first] != first)
                continue;
            int32_t to = best_partner(&work, first, count, from, true);
            if (to >= 0 &&
                best_partner(&work, self->street_of[from], count, (size_t)to, false) == (int32_t)from)
                add_connection(&work, from, (size_t)to);
        }
    }
}
