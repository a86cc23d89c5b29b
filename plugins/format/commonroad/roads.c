/* Lanelets, signs and lights. */
#include "commonroad.h"
#include "../common/rules.h"

#define ASKEW 0.95 /* the sine of the angle between a lane and a pair of its bounds' points */

static int by_id(const void *a, const void *b)
{
    return strcmp(((const lanelet *)a)->id, ((const lanelet *)b)->id);
}

const lanelet *commonroad_lanelet(commonroad *self, const xml_element *reference)
{
    const char *id = xml_attribute(reference, "ref");
    const lanelet *found =
        id ? bsearch(&(lanelet){.id = id}, self->by_id, self->lanelet_count, sizeof(lanelet), by_id) : NULL;
    if (found)
        return found;
    commonroad_error(self, reference, "<%s> refers to lanelet %s, which is missing", reference->name,
                     id ? id : "''");
    return NULL;
}

static int32_t lane_of(commonroad *self, const xml_element *reference)
{
    const lanelet *found = commonroad_lanelet(self, reference);
    return found ? found->lane : -1;
}

static bool is_footway(const xml_element *element)
{
    XML_EACH (type, element, "laneletType")
        if (cmb_choice_index("sidewalk|crosswalk", type->text) >= 0)
            return true;
    return false;
}

/* Gives a bound as many points as the other, where a file breaks that rule. */
static void respace(cmb_polygon *bound, size_t count)
{
    cmb_curve curve = {0};
    for (size_t i = 0; i < bound->count; i++)
        cmb_curve_add(&curve, bound->points[i]);
    CMB_RESERVE(bound->points, count);
    for (size_t i = 0; i < count; i++)
        bound->points[i] = curve.count < 2
                               ? bound->points[0]
                               : cmb_curve_point(&curve, cmb_curve_length(&curve) * i / (count - 1));
    bound->count = count;
    cmb_curve_free(&curve);
}

static void add_lane(cmb_scene *world, lanelet *entry, cmb_polygon left, cmb_polygon right)
{
    entry->lane = add_named_lane(world, cmb_copy_text(entry->id), 0);
    cmb_lane *lane = &world->map.lanes.items[entry->lane];
    for (size_t i = 0; i < left.count; i++)
        cmb_lane_extend(lane, cmb_between(left.points[i], right.points[i], 0.5),
                        cmb_distance(left.points[i], right.points[i]));
    for (size_t i = 1; i + 1 < left.count; i++) { /* some maps pair points that are not abreast */
        double across = fabs(cmb_cross(cmb_lane_tangent(lane, i), cmb_sub(left.points[i], right.points[i])));
        if (across < ASKEW * lane->points[i].width)
            lane->points[i].width = across;
    }
    cmb_map_pave(&world->map, left.points, right.points, left.count);
}

static void read_lanelet(commonroad *self, const xml_element *element)
{
    cmb_polygon left = commonroad_points(self, xml_child(element, "leftBound"));
    cmb_polygon right = commonroad_points(self, xml_child(element, "rightBound"));
    lanelet entry = {element, xml_attribute(element, "id"), -1, {0}};
    if (!entry.id || left.count < 2 || right.count < 2) {
        commonroad_error(self, element, "a lanelet needs an id, and two points in each bound");
    } else {
        for (size_t i = 0; i < left.count + right.count; i++)
            CMB_PUSH(entry.outline.points, entry.outline.count,
                     i < left.count ? left.points[i] : right.points[left.count + right.count - 1 - i]);
        if (left.count != right.count) {
            respace(&left, entry.outline.count);
            respace(&right, entry.outline.count);
        }
        if (!is_footway(element))
            add_lane(self->scene, &entry, left, right);
        CMB_PUSH(self->lanelets, self->lanelet_count, entry);
    }
    free(left.points);
    free(right.points);
}

static void link_lanes(cmb_lanes *lanes, int32_t from, int32_t to)
{
    if (from >= 0 && to >= 0)
        cmb_lane_link(&lanes->items[from], (size_t)to);
}

static void read_neighbour(commonroad *self, const xml_element *reference, int32_t *alongside,
                           int32_t *oncoming)
{
    const char *direction = xml_attribute(reference, "drivingDir");
    if (reference)
        *(direction && strcmp(direction, "opposite") == 0 ? oncoming : alongside) = lane_of(self, reference);
}

static const xml_element *find_referred(commonroad *self, const xml_element *reference,
                                        const xml_element *first)
{
    const char *id = xml_attribute(reference, "ref");
    for (const xml_element *element = first; element; element = xml_next(element))
        if (id && xml_attribute(element, "id") && strcmp(xml_attribute(element, "id"), id) == 0)
            return element;
    note_skipped(&self->skipped, reference->name, reference->line);
    return NULL;
}

static void read_sign(const xml_element *sign, cmb_lane *lane)
{
    XML_EACH (part, sign, "trafficSignElement") {
        const char *id = xml_text(part, "trafficSignID");
        double limit;
        if (is_speed_sign(id) && cmb_parse_number(xml_text(part, "additionalValue"), &limit))
            lane->speed_limit = fmax(limit, 0);
        else if (sign_right_of_way(id))
            lane->right_of_way = sign_right_of_way(id);
    }
}

static void read_light(commonroad *self, const xml_element *element, int32_t lane)
{
    static const int32_t states[] = {CMB_SIGNAL_OFF, CMB_SIGNAL_RED, CMB_SIGNAL_RED, CMB_SIGNAL_AMBER,
                                     CMB_SIGNAL_GREEN};
    cmb_scene *world = self->scene;
    const cmb_lane *ruled = &world->map.lanes.items[lane];
    const cmb_lane_point *end = &ruled->points[ruled->count - 1];
    const xml_element *cycle = xml_child(element, "cycle"),
                      *place = xml_child(xml_child(element, "position"), "point");
    cmb_point stand = place ? commonroad_point(self, place) : cmb_xy(end->x, end->y);
    cmb_scene_light light = {
        .signal = {.pose = {stand.x, stand.y, atan2(end->y - end[-1].y, end->x - end[-1].x)}, .lane = lane},
        .offset = self->step * commonroad_number(self, cycle, "timeOffset", 0)};
    cmb_parse_integer(xml_attribute(element, "id"), &light.signal.id);
    XML_EACH (phase, strcmp(xml_text(element, "active"), "false") == 0 ? NULL : cycle, "cycleElement") {
        int colour = cmb_choice_index("inactive|red|redYellow|yellow|green", xml_text(phase, "color"));
        if (colour < 0)
            note_skipped(&self->skipped, xml_text(phase, "color"), phase->line);
        CMB_PUSH(light.phases, light.count,
                 (cmb_light_phase){states[colour < 0 ? 0 : colour],
                                   self->step * commonroad_number(self, phase, "duration", NAN)});
    }
    CMB_PUSH(world->lights, world->light_count, light);
}

static void read_relations(commonroad *self, const lanelet *entry)
{
    const xml_element *element = entry->element;
    cmb_lanes *lanes = &self->scene->map.lanes;
    XML_EACH (next, element, "successor")
        link_lanes(lanes, entry->lane, lane_of(self, next));
    XML_EACH (before, element, "predecessor")
        link_lanes(lanes, lane_of(self, before), entry->lane);
    if (entry->lane < 0)
        return;
    cmb_lane *lane = &lanes->items[entry->lane];
    read_neighbour(self, xml_child(element, "adjacentRight"), &lane->right, &lane->oncoming);
    read_neighbour(self, xml_child(element, "adjacentLeft"), &lane->left, &lane->oncoming);
    lane->speed_limit = fmax(commonroad_number(self, element, "speedLimit", 0), 0);
    XML_EACH (type, element, "laneletType")
        lane->junction |= strcmp(type->text, "intersection") == 0;
    XML_EACH (reference, element, "trafficSignRef")
        read_sign(find_referred(self, reference, self->first_sign), lane);
    XML_EACH (reference, element, "trafficLightRef") {
        const xml_element *light = find_referred(self, reference, self->first_light);
        if (light)
            read_light(self, light, entry->lane);
    }
}

static void read_intersection(commonroad *self, const xml_element *intersection)
{
    XML_EACH (incoming, intersection, "incoming") {
        for (const xml_element *way = incoming->first_child; way; way = way->next) {
            int32_t lane = strncmp(way->name, "successors", 10) == 0 ? lane_of(self, way) : -1;
            if (lane >= 0)
                self->scene->map.lanes.items[lane].junction = true;
        }
    }
}

void commonroad_read_roads(commonroad *self)
{
    XML_EACH (element, self->root, "lanelet")
        read_lanelet(self, element);
    self->first_sign = xml_child(self->root, "trafficSign");
    self->first_light = xml_child(self->root, "trafficLight");
    self->by_id = CMB_NEW(lanelet, self->lanelet_count);
    for (size_t i = 0; i < self->lanelet_count; i++)
        self->by_id[i] = self->lanelets[i];
    qsort(self->by_id, self->lanelet_count, sizeof(lanelet), by_id);
    for (size_t i = 0; i < self->lanelet_count; i++)
        read_relations(self, &self->lanelets[i]);
    XML_EACH (intersection, self->root, "intersection")
        read_intersection(self, intersection);
}
