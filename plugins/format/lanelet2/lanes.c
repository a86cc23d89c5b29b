/* From a lanelet's two bounds to a lane. */
#include "lanelet2.h"

#define SAME_PLACE 0.01 /* m along the longer bound */

#define FOR_VEHICLES "road|highway|play_street|exit"
#define ALSO_PAVED "road_shoulder|bus_lane|emergency_lane|bicycle_lane"

/* Once a lanelet names any participant, only those named may pass. */
static bool is_for_vehicles(const osm_document *document, const osm_element *relation)
{
    for (uint32_t i = relation->first_tag; i < relation->first_tag + relation->tag_count; i++)
        if (strncmp(osm_text(document, document->tags[i].key), "participant", strlen("participant")) == 0)
            return osm_has(document, relation, "participant:vehicle", TRUE_VALUES) ||
                   osm_has(document, relation, "participant:vehicle:car", TRUE_VALUES);
    return !*osm_value(document, relation, "subtype") || osm_has(document, relation, "subtype", FOR_VEHICLES);
}

/* Camber writes these in their own direction. */
static bool is_bridge(const osm_document *document, const osm_element *relation)
{
    return osm_has(document, relation, "camber:link", TRUE_VALUES);
}

static bool is_two_way(const osm_document *document, const osm_element *relation)
{
    return osm_has(document, relation,
                   *osm_value(document, relation, "one_way") ? "one_way" : "one_way:vehicle", FALSE_VALUES);
}

static cmb_point point_at_share(const cmb_curve *line, double share)
{
    return line->count < 2 ? line->points[0] : cmb_curve_point(line, share * cmb_curve_length(line));
}

/* The bounds run the same way if that brings like ends nearer, and the left one must lie on the left. */
static void orient(const cmb_curve lines[2], bound bounds[2])
{
    enum { RUNGS = 16 };
    double lengths[2] = {0, 0}, area = 0;
    for (int i = 0; i <= RUNGS; i++)
        for (int opposed = 0; opposed < 2; opposed++)
            lengths[opposed] +=
                cmb_distance(point_at_share(&lines[LEFT], (double)i / RUNGS),
                             point_at_share(&lines[RIGHT], (double)(opposed ? RUNGS - i : i) / RUNGS));
    bool opposed = lengths[1] < lengths[0];
    cmb_point origin = lines[LEFT].points[0], last = origin;
    for (size_t i = 0; i < lines[RIGHT].count + lines[LEFT].count; i++) {
        size_t count = lines[RIGHT].count;
        cmb_point next = i < count ? lines[RIGHT].points[opposed ? count - 1 - i : i]
                                   : lines[LEFT].points[lines[LEFT].count - 1 - (i - count)];
        area += cmb_cross(cmb_sub(last, origin), cmb_sub(next, origin));
        last = next;
    }
    bounds[LEFT].inverted = area < 0;
    bounds[RIGHT].inverted = (area < 0) != opposed;
}

static int count_in_role(const osm_document *document, const osm_element *relation, const char *role)
{
    int count = 0;
    for (uint32_t i = relation->first_member; i < relation->first_member + relation->member_count; i++)
        count += strcmp(osm_text(document, document->members[i].role), role) == 0;
    return count;
}

static bool read_bounds(lanelet_map *self, lanelet *entry, cmb_curve lines[2])
{
    for (int side = LEFT; side <= RIGHT; side++) {
        const char *role = side == LEFT ? "left" : "right";
        const osm_member *member = osm_member_in(&self->document, entry->relation, role);
        if (!member || member->kind != OSM_WAY || count_in_role(&self->document, entry->relation, role) > 1)
            return cmb_error_at(self->error, self->path, entry->relation->line,
                                "this lanelet needs exactly one way as its %s bound", role);
        entry->bounds[side].way = referred(self, member);
        if (!entry->bounds[side].way)
            return false;
        trace_way(self, entry->bounds[side].way, false, &lines[side]);
        if (!lines[side].count)
            return cmb_error_at(self->error, self->path, entry->bounds[side].way->line,
                                "this bound has no node");
    }
    if (!is_bridge(&self->document, entry->relation))
        orient(lines, entry->bounds);
    for (int side = LEFT; side <= RIGHT; side++) {
        bound *edge = &entry->bounds[side];
        const osm_member *nodes = &self->document.members[edge->way->first_member];
        edge->ends[edge->inverted] = nodes[0].id;
        edge->ends[!edge->inverted] = nodes[edge->way->member_count - 1].id;
        trace_way(self, edge->way, edge->inverted, &lines[side]);
    }
    return !cmb_failed(self->error);
}

/* Pairs the places at equal shares of both bounds, wherever either has a point. */
static void pair_up(const cmb_curve lines[2], cmb_polygon edges[2])
{
    double lengths[2] = {cmb_curve_length(&lines[LEFT]), cmb_curve_length(&lines[RIGHT])};
    double least_step = SAME_PLACE / fmax(fmax(lengths[LEFT], lengths[RIGHT]), SAME_PLACE * 2);
    size_t next[2] = {0, 0};
    for (double share = 0; share <= 1;) {
        double following = share < 1 ? 1 : 2;
        for (int side = LEFT; side <= RIGHT; side++) {
            const cmb_curve *line = &lines[side];
            CMB_PUSH(edges[side].points, edges[side].count, point_at_share(line, share));
            while (next[side] < line->count &&
                   line->along[next[side]] <= (share + least_step) * lengths[side])
                next[side]++;
            if (next[side] < line->count && line->along[next[side]] < (1 - least_step) * lengths[side])
                following = fmin(following, line->along[next[side]] / lengths[side]);
        }
        share = following;
    }
}

static double offset_from(const cmb_curve *line, cmb_point point, double share, double reach)
{
    if (line->count < 2)
        return cmb_distance(line->points[0], point);
    double along = share * cmb_curve_length(line);
    return fabs(cmb_curve_locate(line, point, along - reach, along + reach).lateral);
}

static void draw_centre(lanelet_map *self, const osm_element *relation, const cmb_curve lines[2],
                        const cmb_polygon edges[2], cmb_lane *lane)
{
    const double reach = 20; /* m, by which a bound may run ahead of the centre */
    const osm_member *member = osm_member_in(&self->document, relation, "centerline");
    const osm_element *way = member && member->kind == OSM_WAY ? referred(self, member) : NULL;
    cmb_point start = cmb_between(edges[LEFT].points[0], edges[RIGHT].points[0], 0.5);
    cmb_curve centre = {0};
    if (way)
        trace_way(self, way, false, &centre);
    if (centre.count >= 2 &&
        cmb_distance(centre.points[0], start) > cmb_distance(centre.points[centre.count - 1], start))
        trace_way(self, way, true, &centre);
    if (centre.count < 2) {
        centre.count = 0;
        for (size_t i = 0; i < edges[LEFT].count; i++)
            cmb_curve_add(&centre, cmb_between(edges[LEFT].points[i], edges[RIGHT].points[i], 0.5));
    }
    for (size_t i = 0; i < centre.count || i < 2; i++) {
        cmb_point point = i < centre.count ? centre.points[i] : start;
        double share = centre.count < 2 ? 0 : centre.along[i] / cmb_curve_length(&centre);
        cmb_lane_extend(lane, point,
                        offset_from(&lines[LEFT], point, share, reach) +
                            offset_from(&lines[RIGHT], point, share, reach));
    }
    cmb_curve_free(&centre);
}

static bound reversed(bound edge)
{
    return (bound){edge.way, !edge.inverted, {edge.ends[END], edge.ends[START]}};
}

static void add_lanes(lanelet_map *self, lanelet entry, const cmb_curve lines[2], const cmb_polygon edges[2])
{
    const osm_document *document = &self->document;
    int64_t level = 0;
    cmb_parse_integer(osm_value(document, entry.relation, "layer"), &level);
    int32_t index =
        add_named_lane(self->scene, cmb_format("%lld", (long long)entry.relation->id), (int8_t)level);
    cmb_lane *lane = &self->scene->map.lanes.items[index];
    lane->junction = *osm_value(document, entry.relation, "turn_direction");
    draw_centre(self, entry.relation, lines, edges, lane);
    CMB_PUSH(self->lanelets, self->count, entry);
    if (!is_two_way(document, entry.relation))
        return;
    add_way_back(self->scene);
    CMB_PUSH(self->lanelets, self->count,
             (lanelet){entry.relation, {reversed(entry.bounds[RIGHT]), reversed(entry.bounds[LEFT])}, true});
}

void read_lanelet(lanelet_map *self, const osm_element *relation)
{
    const osm_document *document = &self->document;
    bool for_vehicles = is_for_vehicles(document, relation);
    lanelet entry = {.relation = relation};
    cmb_curve lines[2] = {{0}};
    cmb_polygon edges[2] = {{0}};
    if (read_bounds(self, &entry, lines) &&
        (for_vehicles || osm_has(document, relation, "subtype", ALSO_PAVED))) {
        pair_up(lines, edges);
        cmb_map_pave(&self->scene->map, edges[LEFT].points, edges[RIGHT].points, edges[LEFT].count);
        if (is_bridge(document, relation))
            CMB_PUSH(self->bridges, self->bridge_count, entry);
        else if (for_vehicles)
            add_lanes(self, entry, lines, edges);
    }
    for (int side = LEFT; side <= RIGHT; side++) {
        cmb_curve_free(&lines[side]);
        free(edges[side].points);
    }
}
