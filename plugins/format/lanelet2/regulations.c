/* Speed limits, lights, signs and the right of way. */
#include "lanelet2.h"
#include <ctype.h>

#define FASTEST 1000.0        /* in any unit */
#define ZONE_LIMIT (30 * KMH) /* of Germany's sign 274.1, which bears no other number */
#define LONGEST_CROSSING 40.0 /* m, of a lane that a fork or a merge puts in a junction */

typedef struct {
    lanelet_map *map;
    predecessors before;
    cmb_curve line;
} ruler;

static double read_speed(const char *text)
{
    return leading_number(text, FASTEST) * speed_unit(text, KMH);
}

/* Of the ways in a role, the middle of that which is nearest to a lane. */
static bool find_middle(ruler *self, const osm_element *regulation, const char *role, const cmb_lane *lane,
                        cmb_point *middle)
{
    const osm_document *document = &self->map->document;
    double least = INFINITY;
    for (uint32_t i = regulation->first_member; i < regulation->first_member + regulation->member_count;
         i++) {
        const osm_member *member = &document->members[i];
        const osm_element *way =
            member->kind == OSM_WAY && strcmp(osm_text(document, member->role), role) == 0
                ? referred(self->map, member)
                : NULL;
        if (way)
            trace_way(self->map, way, false, &self->line);
        if (!way || !self->line.count)
            continue;
        cmb_point here = cmb_between(self->line.points[0], self->line.points[self->line.count - 1], 0.5);
        double distance = cmb_lane_foot_of(lane, here).distance;
        *middle = distance < least ? here : *middle;
        least = fmin(least, distance);
    }
    return least < INFINITY;
}

/* A sign is named by its country and number, as in de205 or usR1-1. This gives the number. */
static const char *sign_of(ruler *self, const osm_element *regulation)
{
    const osm_document *document = &self->map->document;
    const osm_member *member = osm_member_in(document, regulation, "refers");
    const osm_element *sign = member ? referred(self->map, member) : NULL;
    const char *name = osm_value(document, regulation, "sign_type");
    name = *name || !sign ? name : osm_value(document, sign, "subtype");
    if (strcmp(name, "stop_sign") == 0) /* Autoware's */
        return "R1-1";
    return islower((unsigned char)name[0]) && islower((unsigned char)name[1]) ? name + 2 : name;
}

/* As "de274-60", or as a plain "50 km/h". */
static double signed_limit(const char *sign)
{
    if (strncmp(sign, "274", 3) != 0)
        return strncmp(sign, "R2-1", 4) == 0 || strcmp(sign, "310") == 0 ? 0 : read_speed(sign);
    const char *value = strchr(sign, '-');
    return value                                                    ? read_speed(value + 1)
           : strcmp(sign, "274_1") == 0 || strcmp(sign, "274") == 0 ? ZONE_LIMIT
                                                                    : 0;
}

static int32_t right_of_way_in(const lanelet_map *map, const osm_element *regulation,
                               const osm_element *relation)
{
    const osm_document *document = &map->document;
    for (uint32_t i = regulation->first_member; i < regulation->first_member + regulation->member_count;
         i++) {
        const osm_member *member = &document->members[i];
        if (member->kind == OSM_RELATION && member->id == relation->id)
            return cmb_choice_index("right_of_way|yield", osm_text(document, member->role)) + CMB_PRIORITY;
    }
    return CMB_UNSIGNED;
}

/* Maps attach a rule to the lanelet before its stop line, or like Autoware's to the one after. */
static void apply(ruler *self, int32_t index, const osm_element *regulation, stop_rule rule)
{
    cmb_scene *scene = self->map->scene;
    const cmb_lane *lane = &scene->map.lanes.items[index];
    cmb_point first = cmb_lane_xy(lane, 0), last = cmb_lane_xy(lane, lane->count - 1), stop = last;
    bool has_line =
        rule.right_of_way != CMB_PRIORITY && find_middle(self, regulation, "ref_line", lane, &stop);
    if (!find_middle(self, regulation, "refers", lane, &rule.stand))
        rule.stand = stop;
    bool at_start = has_line ? cmb_distance(stop, first) < cmb_distance(stop, last) : lane->junction;
    if (at_start && self->before.starts[index + 1] > self->before.starts[index])
        rule_lane_start(scene, &self->before, index, &rule);
    else
        rule_lane_end(scene, index, &rule);
}

static void regulate(ruler *self, int32_t index, const osm_element *regulation)
{
    const osm_document *document = &self->map->document;
    const lanelet *own = &self->map->lanelets[index];
    const char *kind = osm_value(document, regulation, "subtype");
    stop_rule rule = {.is_light = strcmp(kind, "traffic_light") == 0, .id = regulation->id};
    double limit = strcmp(kind, "speed_limit") == 0 ? signed_limit(sign_of(self, regulation)) : 0;
    if (limit > 0)
        self->map->scene->map.lanes.items[index].speed_limit = limit;
    else if (strcmp(kind, "traffic_sign") == 0)
        rule.right_of_way = sign_right_of_way(sign_of(self, regulation));
    else if (strcmp(kind, "all_way_stop") == 0)
        rule.right_of_way = CMB_STOP;
    else if (strcmp(kind, "right_of_way") == 0)
        rule.right_of_way = right_of_way_in(self->map, regulation, own->relation);
    if ((rule.is_light || rule.right_of_way) && !own->is_way_back)
        apply(self, index, regulation, rule);
}

/* Only Autoware's maps say which lanelets lie in a junction. */
static void guess_junctions(cmb_lanes *lanes, const predecessors *before)
{
    for (size_t i = 0; i < lanes->count; i++)
        if (lanes->items[i].junction)
            return;
    for (size_t i = 0; i < lanes->count; i++) {
        cmb_lane *lane = &lanes->items[i];
        bool shares_an_end = false;
        for (size_t k = before->starts[i]; k < before->starts[i + 1]; k++)
            shares_an_end |= lanes->items[before->lanes[k]].successor_count > 1;
        for (size_t k = 0; k < lane->successor_count; k++)
            shares_an_end |=
                before->starts[lane->successors[k] + 1] - before->starts[lane->successors[k]] > 1;
        lane->junction =
            shares_an_end && !lane->right_of_way &&
            cmb_distance(cmb_lane_xy(lane, 0), cmb_lane_xy(lane, lane->count - 1)) < LONGEST_CROSSING;
    }
}

void read_regulations(lanelet_map *self)
{
    const osm_document *document = &self->document;
    cmb_lanes *lanes = &self->scene->map.lanes;
    ruler rules = {self, predecessors_of(lanes), {0}};
    for (size_t i = 0; i < self->count; i++) {
        const osm_element *relation = self->lanelets[i].relation;
        const char *limit = osm_value(document, relation, "speed_limit:vehicle");
        lanes->items[i].speed_limit =
            read_speed(*limit ? limit : osm_value(document, relation, "speed_limit"));
        for (uint32_t k = relation->first_member; k < relation->first_member + relation->member_count; k++) {
            const osm_member *member = &document->members[k];
            const osm_element *regulation = member->kind == OSM_RELATION ? referred(self, member) : NULL;
            if (regulation)
                regulate(&rules, (int32_t)i, regulation);
        }
    }
    guess_junctions(lanes, &rules.before);
    predecessors_free(rules.before);
    cmb_curve_free(&rules.line);
}
