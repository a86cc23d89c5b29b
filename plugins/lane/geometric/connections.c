#include "segments.h"

#include <camber/memory.h>

#define LONGEST_CONNECTION 40.0 /* m */
#define SHARPEST_TURN (-0.5)    /* its cosine */
#define LANE_JUMP 2.5           /* m across, that a lane may move where the road only changes its width */
#define STRIDE 2.0              /* m */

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

/* Whether the way lies on road that no segment with lanes has, and whether some of that is a junction. */
static bool is_open(const segmenter *self, connection way, bool *junction)
{
    cmb_grid_reader claims = cmb_grid_read(&self->claims, 0);
    *junction = false;
    for (int piece = 1; piece < way.pieces; piece++) {
        cmb_point point = point_on(way, piece);
        bool taken =
            layout_at(self, CMB_ROAD_SEGMENT, point) == cmb_read_point(&claims, point) - self->first + 1 &&
            layout_at(self, CMB_ROAD_SEGMENT, point) > 0;
        if (layout_at(self, CMB_ROAD_WIDTH, point) == 0 || (taken && piece > 1 && piece < way.pieces - 1))
            return false;
        *junction |= layout_at(self, CMB_ROAD_JUNCTION, point) > 0;
    }
    return true;
}

/* How badly a lane continues another; INFINITY if it does not. */
static double misfit_of(const segmenter *self, connection way, bool *junction)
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

/* Of the lanes from `first` on that share its segment, the one that fits best with `other`; or -1. */
static int32_t best_partner(const segmenter *self, size_t first, size_t count, size_t other, bool leads_on)
{
    const cmb_lane *lanes = self->builder.lanes->items;
    int32_t best = -1;
    double least = INFINITY;
    for (size_t i = first; i < count && self->segment_of[i] == self->segment_of[first]; i++) {
        bool junction;
        double misfit = misfit_of(
            self, connection_of(&lanes[leads_on ? other : i], &lanes[leads_on ? i : other]), &junction);
        best = misfit < least ? (int32_t)i : best;
        least = fmin(least, misfit);
    }
    return best;
}

static void add_connection(segmenter *self, size_t from, size_t to)
{
    cmb_lanes *lanes = self->builder.lanes;
    cmb_lane *lane = cmb_lanes_add(&self->builder);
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

/* Between two segments, lanes are joined where each is the other's best. */
void connect_lanes(segmenter *self)
{
    size_t count = self->builder.lanes->count;
    for (size_t from = 0, own = 0; from < count; from++) {
        own = self->segment_of[from] == self->segment_of[own] ? own : from;
        for (size_t first = 0; first < count; first++) {
            if (first > 0 && self->segment_of[first] == self->segment_of[first - 1])
                continue;
            int32_t to = best_partner(self, first, count, from, true);
            if (to >= 0 && best_partner(self, own, count, (size_t)to, false) == (int32_t)from)
                add_connection(self, from, (size_t)to);
        }
    }
}
