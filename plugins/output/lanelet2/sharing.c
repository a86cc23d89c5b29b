/* Gives neighbours one boundary, unless that would change what leads into what. */
#include "lanelets.h"

#define CORNER_GAP                                                                                           \
    3.2 /* m between the corners of two estimated neighbours, as each may keep a cut of its own */
#define STATED_GAP 10.0 /* m between those that a map calls neighbours, whose ends may be askew */
#define FOUND_GAP 0.3   /* m between those of a map that only lie side by side */

/* Whether uniting two points would make one of two corners of a lanelet, or of two different ends. */
static bool would_harm(const lanelets *self, int32_t a, int32_t b)
{
    int32_t one = a, other = b;
    do {
        do {
            if (one / 4 == other / 4 || corner_of(self, one / 4, !(one / 2 % 2), one % 2) ==
                                            corner_of(self, other / 4, !(other / 2 % 2), other % 2))
                return true;
        } while ((other = self->corners[other].next) != b);
    } while ((one = self->corners[one].next) != a);
    return false;
}

static void share(lanelets *self, int32_t index, int side, int32_t other, bool oncoming, double gap)
{
    int facing = oncoming ? side : !side;
    if (other == index || self->items[index].beside[side] != NONE ||
        self->items[other].beside[facing] != NONE)
        return;
    for (int end = START; end <= END; end++) {
        int32_t a = corner_of(self, index, side, end), b = corner_of(self, other, facing, end != oncoming);
        if (a != b && (cmb_distance(own_corner(self, index, side, end),
                                    own_corner(self, other, facing, end != oncoming)) > gap ||
                       would_harm(self, a, b)))
            return;
    }
    for (int end = START; end <= END; end++)
        unite_corners(self, corner_of(self, index, side, end),
                      corner_of(self, other, facing, end != oncoming));
    self->items[index].beside[side] = other;
    self->items[other].beside[facing] = index;
    self->items[index].oncoming[side] = self->items[other].oncoming[facing] = oncoming;
}

static void share_as_stated(lanelets *self, int32_t index, int32_t lane, int side, bool oncoming)
{
    if (lane < 0 || (size_t)lane >= self->lanes->count)
        return;
    bool way_back = self->courses[lane].is_way_back;
    const course *other = &self->courses[lane - way_back];
    if (!other->cut_count)
        return;

    /* Some maps call lanes neighbours that have a strip between them. */
    const lanelet *own = &self->items[index];
    cmb_point edge = boundary_point(self, own->lane, side, (own->along[START] + own->along[END]) / 2);
    cmb_curve_place place = cmb_curve_locate(&other->centre, edge, 0, INFINITY);
    if (place.distance < width_at(other, place.along) / 2 + (oncoming ? FOUND_GAP : CORNER_GAP))
        share(self, index, side, other->first, oncoming != way_back, STATED_GAP);
}

static void share_as_found(lanelets *self, int32_t index, int side)
{
    const lanelet *own = &self->items[index];
    neighbour beside = neighbour_at(self, own->lane, side, (own->along[START] + own->along[END]) / 2);
    if (beside.lane == NONE)
        return;
    const course *lane = &self->courses[beside.lane];
    int32_t other = lane->first;
    while (other + 2 < lane->first + (int32_t)lane->cut_count && self->items[other].along[END] < beside.along)
        other++;
    share(self, index, side, other, beside.oncoming, self->is_map ? FOUND_GAP : CORNER_GAP);
}

void share_boundaries(lanelets *self)
{
    int32_t count = 0;
    while ((size_t)count < self->count && !self->items[count].is_bridge)
        count++;
    for (int32_t index = 0; index < count && self->is_map; index++) {
        const cmb_lane *lane = &self->lanes->items[self->items[index].lane];
        share_as_stated(self, index, lane->left, LEFT, false);
        share_as_stated(self, index, lane->right, RIGHT, false);
    }
    for (int32_t way = 0; way < 2 * count; way++) {
        if (self->is_map)
            share_as_stated(self, way / 2, self->lanes->items[self->items[way / 2].lane].oncoming, way % 2,
                            true);
        if (self->items[way / 2].beside[way % 2] == NONE)
            share_as_found(self, way / 2, way % 2);
    }
}
