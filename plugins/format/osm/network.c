#include "network.h"

#include <camber/geodesy.h>
#include <camber/memory.h>

#define SHARPEST_TURN (-0.85) /* its cosine; anything sharper is a U-turn */
#define NONE SIZE_MAX

/* The lanes of a piece that run in one direction, from the road's middle outwards. */
typedef struct {
    size_t first_lane, count;
    size_t from, to; /* nodes */
    size_t next;     /* the next that leaves the same node */
} carriageway;

typedef struct {
    cmb_lane_builder *builder;
    const osm_extract *extract;
    const cmb_projection *origin;
    const network_options *options;
    size_t *uses, *leaving; /* by node */
    carriageway *carriageways;
    size_t carriageway_count;
    cmb_lane axis; /* of the current piece */
} network;

static size_t node_at(const osm_extract *extract, size_t reference)
{
    const osm_node *node = find_node(extract, extract->references[reference]);
    return node ? (size_t)(node - extract->nodes) : NONE;
}

static int at_least_one(int count)
{
    return count > 1 ? count : 1;
}

/* Along the way and against it. True if both directions share one lane. */
static bool count_lanes(const osm_way *way, int counts[2])
{
    if (way->oneway) {
        counts[way->oneway < 0] = at_least_one(way->lanes);
        counts[way->oneway > 0] = 0;
        return false;
    }
    int rest = way->backward_lanes ? way->lanes - way->backward_lanes : (way->lanes + 1) / 2;
    counts[0] = way->forward_lanes ? way->forward_lanes : at_least_one(rest);
    counts[1] = way->backward_lanes ? way->backward_lanes : at_least_one(way->lanes - counts[0]);
    return counts[0] + counts[1] == 2 && (way->lanes == 1 || (way->minor && !way->lanes));
}

/* `inner` is how far from the axis, towards the side kept to, the first lane begins. */
static void add_carriageway(network *self, const osm_way *way, const size_t ends[2], bool reversed, int count,
                            double inner, double width)
{
    if (!count)
        return;
    size_t first = self->builder->lanes->count, points = self->axis.count;
    bool keep_right = self->options->keep == KEEP_RIGHT;
    for (int i = 0; i < count; i++) {
        cmb_lane *lane = cmb_lanes_add(self->builder);
        double left = (inner + (i + 0.5) * width) * (keep_right != reversed ? -1 : 1);
        for (size_t k = 0; k < points; k++) {
            size_t place = reversed ? points - 1 - k : k;
            cmb_point along = cmb_lane_tangent(&self->axis, place);
            cmb_lane_extend(lane,
                            cmb_add(cmb_lane_xy(&self->axis, place), cmb_xy(-along.y * left, along.x * left)),
                            width);
        }
        lane->speed_limit = way->speed_limit;
        *(keep_right ? &lane->left : &lane->right) = i > 0 ? (int32_t)first + i - 1 : -1;
        *(keep_right ? &lane->right : &lane->left) = i + 1 < count ? (int32_t)first + i + 1 : -1;
    }
    carriageway made = {first, (size_t)count, ends[reversed], ends[!reversed], self->leaving[ends[reversed]]};
    self->leaving[made.from] = self->carriageway_count;
    CMB_PUSH(self->carriageways, self->carriageway_count, made);
}

static void add_piece(network *self, const osm_way *way, const size_t ends[2])
{
    int counts[2];
    bool shared = count_lanes(way, counts);
    int across = shared ? 1 : counts[0] + counts[1];
    double width = way->width > 0 ? cmb_clamp(way->width / across, 2, 6) : self->options->lane_width;
    size_t first = self->builder->lanes->count;
    for (int side = 0; side < 2; side++)
        add_carriageway(self, way, ends, side, counts[side], (across / 2.0 - counts[side]) * width, width);
    if (counts[0] && counts[1] && !shared) {
        self->builder->lanes->items[first].oncoming = (int32_t)first + counts[0];
        self->builder->lanes->items[first + (size_t)counts[0]].oncoming = (int32_t)first;
    }
}

static void add_way(network *self, const osm_way *way)
{
    size_t ends[2] = {NONE, NONE};
    self->axis.count = 0;
    for (size_t i = 0; i <= way->count; i++) {
        size_t node = i < way->count ? node_at(self->extract, way->first + i) : NONE;
        cmb_point point =
            node != NONE ? cmb_project(self->origin, self->extract->nodes[node].fix) : cmb_xy(0, 0);
        if (node != NONE && self->axis.count) {
            if (cmb_distance(point, cmb_lane_xy(&self->axis, self->axis.count - 1)) > 0)
                cmb_lane_extend(&self->axis, point, 0);
            ends[1] = node;
            if (self->uses[node] < 2)
                continue;
        }
        if (self->axis.count >= 2)
            add_piece(self, way, ends);
        self->axis.count = 0;
        ends[0] = node;
        if (node != NONE)
            cmb_lane_extend(&self->axis, point, 0);
    }
}

/* Lanes keep their place from the outside in; where the counts differ, the innermost merges or splits. */
static void link_carriageways(cmb_lanes *lanes, const carriageway *in, const carriageway *out)
{
    const cmb_lane *ending = &lanes->items[in->first_lane];
    if (cmb_dot(cmb_lane_tangent(ending, ending->count - 1),
                cmb_lane_tangent(&lanes->items[out->first_lane], 0)) < SHARPEST_TURN)
        return;
    for (size_t i = 1; i <= in->count || i <= out->count; i++)
        cmb_lane_link(&lanes->items[in->first_lane + (i < in->count ? in->count - i : 0)],
                      out->first_lane + (i < out->count ? out->count - i : 0));
}

void build_network(cmb_lane_builder *builder, const osm_extract *extract, const cmb_projection *origin,
                   const network_options *options)
{
    network self = {builder,
                    extract,
                    origin,
                    options,
                    .uses = CMB_NEW(size_t, extract->node_count),
                    .leaving = CMB_NEW(size_t, extract->node_count)};
    for (size_t node = 0; node < extract->node_count; node++)
        self.leaving[node] = NONE;
    for (const osm_way *way = extract->ways; way < extract->ways + extract->way_count; way++)
        for (size_t i = way->first; i < way->first + way->count; i++)
            if (node_at(extract, i) != NONE)
                self.uses[node_at(extract, i)]++;

    cmb_lanes_clear(builder);
    for (size_t i = 0; i < extract->way_count; i++)
        add_way(&self, &extract->ways[i]);
    for (size_t in = 0; in < self.carriageway_count; in++)
        for (size_t out = self.leaving[self.carriageways[in].to]; out != NONE;
             out = self.carriageways[out].next)
            link_carriageways(builder->lanes, &self.carriageways[in], &self.carriageways[out]);
    free(self.uses);
    free(self.leaving);
    free(self.carriageways);
    free(self.axis.points);
}
