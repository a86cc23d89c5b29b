/* A lanelet follows another that ends on its first two points, and lies beside one that shares a bound. */
#include "lanelet2.h"

#define LONGEST_BRIDGE 1.0 /* m, that was cut off its lane; a longer one spans a gap */

typedef struct {
    int64_t first, second;
    int32_t owner;
} entry;

typedef struct {
    entry *items;
    size_t count;
} lookup;

static int by_key(const void *one, const void *other)
{
    const entry *a = one, *b = other;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return a->second != b->second ? (a->second < b->second ? -1 : 1) : a->owner - b->owner;
}

static entry gate(const lanelet *of, int end)
{
    return (entry){of->bounds[LEFT].ends[end], of->bounds[RIGHT].ends[end], -1};
}

static entry start_key(const lanelet *of)
{
    return gate(of, START);
}

static entry bound_key(const lanelet *of, int side)
{
    return (entry){of->bounds[side].way->id, of->bounds[side].inverted, -1};
}

static entry left_key(const lanelet *of)
{
    return bound_key(of, LEFT);
}

static entry right_key(const lanelet *of)
{
    return bound_key(of, RIGHT);
}

static lookup index_by(const lanelet *lanelets, size_t count, entry (*key_of)(const lanelet *))
{
    lookup index = {CMB_NEW(entry, count), count};
    for (size_t i = 0; i < count; i++) {
        index.items[i] = key_of(&lanelets[i]);
        index.items[i].owner = (int32_t)i;
    }
    qsort(index.items, count, sizeof(entry), by_key);
    return index;
}

/* The next owner of a key after key.owner, or -1. */
static int32_t next_owner(lookup index, entry key)
{
    size_t low = 0, high = index.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (by_key(&index.items[middle], &key) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < index.count && index.items[low].first == key.first && index.items[low].second == key.second
               ? index.items[low].owner
               : -1;
}

#define EACH_OWNER(found, index, key)                                                                        \
    for (entry found = (key); (found.owner = next_owner(index, found)) >= 0;)

/* A line's tags speak of its own direction: `dashed_solid` is dashed on its left. */
static bool may_cross(const osm_document *document, bound edge, int towards)
{
    bool leftwards = (towards == LEFT) != edge.inverted;
    if (*osm_value(document, edge.way, "lane_change"))
        return osm_has(document, edge.way, "lane_change", TRUE_VALUES);
    if (*osm_value(document, edge.way, "lane_change:left") ||
        *osm_value(document, edge.way, "lane_change:right"))
        return osm_has(document, edge.way, leftwards ? "lane_change:left" : "lane_change:right", TRUE_VALUES);
    return osm_has(document, edge.way, "type", "line_thin|line_thick") &&
           osm_has(document, edge.way, "subtype", leftwards ? "dashed|solid_dashed" : "dashed|dashed_solid");
}

static void find_neighbours(lanelet_map *self, int32_t index, const lookup by_side[2])
{
    const lanelet *own = &self->lanelets[index];
    cmb_lane *lane = &self->scene->map.lanes.items[index];
    for (int side = LEFT; side <= RIGHT; side++) {
        int32_t *beside = side == LEFT ? &lane->left : &lane->right;
        entry opposed = bound_key(own, side);
        opposed.second = !opposed.second;
        EACH_OWNER (other, by_side[!side], bound_key(own, side))
            if (*beside < 0 && other.owner != index && may_cross(&self->document, own->bounds[side], side))
                *beside = other.owner;
        EACH_OWNER (other, by_side[side], opposed)
            if (lane->oncoming < 0 && self->lanelets[other.owner].relation != own->relation)
                lane->oncoming = other.owner;
    }
}

static void cross_bridge(lanelet_map *self, cmb_lane *lane, const lanelet *bridge, lookup starts)
{
    EACH_OWNER (next, starts, gate(bridge, END)) {
        cmb_lane_point first = self->scene->map.lanes.items[next.owner].points[0];
        if (!lane->successor_count &&
            cmb_distance(cmb_lane_xy(lane, lane->count - 1), cmb_xy(first.x, first.y)) < LONGEST_BRIDGE)
            CMB_PUSH(lane->points, lane->count, first);
        cmb_lane_link(lane, (size_t)next.owner);
    }
}

void link_lanelets(lanelet_map *self)
{
    lookup starts = index_by(self->lanelets, self->count, start_key);
    lookup bridges = index_by(self->bridges, self->bridge_count, start_key);
    lookup by_side[2] = {index_by(self->lanelets, self->count, left_key),
                         index_by(self->lanelets, self->count, right_key)};
    for (size_t i = 0; i < self->count; i++) {
        const lanelet *own = &self->lanelets[i];
        cmb_lane *lane = &self->scene->map.lanes.items[i];
        EACH_OWNER (bridge, bridges, gate(own, END))
            cross_bridge(self, lane, &self->bridges[bridge.owner], starts);
        EACH_OWNER (next, starts, gate(own, END))
            if (next.owner == (int32_t)i || self->lanelets[next.owner].relation != own->relation)
                cmb_lane_link(lane, (size_t)next.owner);
        find_neighbours(self, (int32_t)i, by_side);
    }
    free(starts.items);
    free(bridges.items);
    free(by_side[LEFT].items);
    free(by_side[RIGHT].items);
}
