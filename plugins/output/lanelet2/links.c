/* Makes the lanelets, and unites the corners of those that follow each other. Where ends meet on one pair of
 * points, every lanelet in leads into every lanelet out. If the lanes do not, or lie far apart, each link
 * gets a short lanelet of its own: a bridge. */
#include "lanelets.h"

#include <camber/memory.h>

#define BRIDGE_LENGTH 0.3 /* m */
#define WIDEST_GAP 4.0    /* m between ends of a map that can be drawn together */

/* The ends of lanes that links tie together. Lane i has the ends 2i and 2i + 1. */
typedef struct {
    int32_t parent;
    size_t counts[2], links; /* starts and ends */
    bool two_way, apart;
} meeting;

static bool is_drawn(const lanelets *self, int32_t lane)
{
    return lane >= 0 && (size_t)lane < self->lanes->count &&
           (self->courses[lane].cut_count || self->courses[lane].is_way_back);
}

static bool is_two_way(const lanelets *self, size_t lane)
{
    return self->courses[lane].is_way_back ||
           (lane + 1 < self->lanes->count && self->courses[lane + 1].is_way_back);
}

static meeting *meeting_of(meeting *meetings, int32_t lane, int end)
{
    int32_t at = 2 * lane + end;
    while (meetings[at].parent != at)
        at = meetings[at].parent = meetings[meetings[at].parent].parent;
    return &meetings[at];
}

static meeting *find_meetings(const lanelets *self)
{
    int32_t count = (int32_t)self->lanes->count;
    meeting *meetings = CMB_NEW(meeting, 2 * self->lanes->count);
    for (int32_t at = 0; at < 2 * count; at++)
        meetings[at] =
            (meeting){at, {at % 2 == START, at % 2 == END}, 0, is_two_way(self, (size_t)at / 2), false};
    for (int32_t lane = 0; lane < count; lane++) {
        const cmb_lane *from = &self->lanes->items[lane];
        for (size_t i = 0; i < from->successor_count && is_drawn(self, lane); i++) {
            if (!is_drawn(self, from->successors[i]))
                continue;
            meeting *own = meeting_of(meetings, lane, END),
                    *other = meeting_of(meetings, from->successors[i], START);
            const cmb_curve *in = &self->courses[lane].centre,
                            *out = &self->courses[from->successors[i]].centre;
            own->apart |= other->apart || (self->is_map && cmb_distance(in->points[in->count - 1],
                                                                        out->points[0]) > WIDEST_GAP);
            own->links++;
            if (own == other)
                continue;
            other->parent = own->parent;
            own->counts[START] += other->counts[START];
            own->counts[END] += other->counts[END];
            own->links += other->links;
            own->two_way |= other->two_way;
        }
    }
    return meetings;
}

/* The corner of a lane, in its own direction. */
static int32_t lane_corner(const lanelets *self, int32_t lane, int side, int end)
{
    const course *own = &self->courses[lane];
    if (own->is_way_back)
        return lane_corner(self, lane - 1, !side, !end);
    return corner_of(self, own->first + (end == END ? (int32_t)own->cut_count - 2 : 0), side, end);
}

static void add_lanelet(lanelets *self, int32_t lane, double from, double to, bool is_bridge)
{
    int32_t index = (int32_t)self->count;
    CMB_PUSH(self->items, self->count, (lanelet){lane, {from, to}, {NONE, NONE}, {false, false}, is_bridge});
    CMB_RESERVE(self->corners, 4 * self->count);
    for (int32_t at = 4 * index; at < 4 * index + 4; at++)
        self->corners[at] = (corner){.parent = at, .next = at};
}

static void link_lane(lanelets *self, int32_t lane, int32_t next, bool by_bridge)
{
    const course *own = &self->courses[lane];
    int32_t bridge = (int32_t)self->count;
    if (by_bridge)
        add_lanelet(self, lane, own->cuts[own->cut_count - 1], cmb_curve_length(&own->centre), true);
    for (int side = LEFT; side <= RIGHT; side++) {
        if (by_bridge)
            unite_corners(self, lane_corner(self, lane, side, END), corner_of(self, bridge, side, START));
        unite_corners(self,
                      by_bridge ? corner_of(self, bridge, side, END) : lane_corner(self, lane, side, END),
                      lane_corner(self, next, side, START));
    }
}

static bool needs_bridges(const meeting *end)
{
    return !end->two_way && (end->apart || end->links < end->counts[START] * end->counts[END]);
}

static void divide_lane(lanelets *self, int32_t lane, bool before_bridges)
{
    course *own = &self->courses[lane];
    own->first = (int32_t)self->count;
    if (before_bridges) {
        double *last = &own->cuts[own->cut_count - 1];
        *last -= fmin(BRIDGE_LENGTH, (last[0] - last[-1]) / 2);
    }
    for (size_t i = 0; i + 1 < own->cut_count; i++) {
        int32_t index = (int32_t)self->count;
        add_lanelet(self, lane, own->cuts[i], own->cuts[i + 1], false);
        for (int side = LEFT; side <= RIGHT && i > 0; side++)
            unite_corners(self, corner_of(self, index - 1, side, END), corner_of(self, index, side, START));
    }
}

void link_lanelets(lanelets *self)
{
    meeting *meetings = find_meetings(self);
    for (int32_t lane = 0; lane < (int32_t)self->lanes->count; lane++)
        divide_lane(self, lane, needs_bridges(meeting_of(meetings, lane, END)));
    for (int32_t lane = 0; lane < (int32_t)self->lanes->count; lane++) {
        const cmb_lane *from = &self->lanes->items[lane];
        for (size_t i = 0; i < from->successor_count && is_drawn(self, lane); i++)
            if (is_drawn(self, from->successors[i]))
                link_lane(self, lane, from->successors[i], needs_bridges(meeting_of(meetings, lane, END)));
    }
    free(meetings);
}
