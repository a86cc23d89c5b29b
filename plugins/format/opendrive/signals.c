/* Speed limits, signs, lights and the priorities in junctions. */
#include "opendrive.h"

#define NEAR_AN_END 30.0 /* m, within which a sign or a light rules the end of a lane */
#define FASTEST 1000.0   /* in any unit */

/* Of the lights in the standard's catalogue, those for vehicles. */
#define VEHICLE_LIGHTS "1000001|1000008|1000009|1000010|1000011|1000012|1000020|1.000.001|trafficLight"

typedef struct {
    opendrive *file;
    predecessors before;
    name_index signals;
} ruler;

/* 0 for "no limit" and "undefined". */
static double read_speed(const xml_element *element, const char *name, double standard_unit)
{
    double value = 0;
    bool given = cmb_parse_number(xml_word(element, name), &value) && value > 0 && value < FASTEST;
    return given ? value * speed_unit(xml_word(element, "unit"), standard_unit) : 0;
}

/* The last record that starts by s, or else the first. */
static const xml_element *record_at(opendrive *self, const xml_element *parent, const char *name,
                                    const char *start, double s)
{
    const xml_element *found = xml_child(parent, name);
    XML_EACH (record, parent, name)
        if (read_number(self, record, start, 0) <= s)
            found = record;
    return found;
}

static bool is_valid_for(opendrive *self, const xml_element *placed, const road_lane *lane, bool with_s)
{
    bool valid = !xml_child(placed, "validity");
    XML_EACH (range, placed, "validity") {
        double from = read_number(self, range, "fromLane", NAN), to = read_number(self, range, "toLane", NAN);
        valid |= lane->id >= fmin(from, to) && lane->id <= fmax(from, to);
    }
    return valid && strcmp(xml_word(placed, "orientation"), with_s ? "-" : "+") != 0;
}

/* A <signal> is its own; a <signalReference> places another once more. NULL for anything else. */
static const xml_element *signal_of(const ruler *self, const xml_element *placed)
{
    const named *found = strcmp(placed->name, "signalReference") == 0
                             ? find_name(&self->signals, xml_word(placed, "id"))
                             : NULL;
    return found ? found->element : strcmp(placed->name, "signal") == 0 ? placed : NULL;
}

static const xml_element *first_placed(const road *way)
{
    const xml_element *signals = xml_child(way->element, "signals");
    return signals ? signals->first_child : NULL;
}

static double signed_limit(const xml_element *signal)
{
    const xml_element *meaning = xml_child(xml_child(signal, "semantics"), "speed");
    if (is_one_of("maximum|zone", xml_word(meaning, "type")))
        return read_speed(meaning, "value", KMH);
    return is_speed_sign(xml_word(signal, "type")) ? read_speed(signal, "value", KMH) : 0;
}

/* A lane has one limit, that at its middle: its own, else the last sign's on its road, else the road's. */
static double limit_of(const ruler *self, const road *way, const section *part, const road_lane *lane,
                       bool with_s)
{
    double middle = (part->from + part->to) / 2, nearest = INFINITY;
    double own =
        read_speed(record_at(self->file, lane->element, "speed", "sOffset", middle - lane->from), "max", 1);
    double limit =
        read_speed(xml_child(record_at(self->file, way->element, "type", "s", middle), "speed"), "max", 1);
    for (const xml_element *placed = first_placed(way); placed; placed = placed->next) {
        double sign = signed_limit(signal_of(self, placed));
        double passed =
            sign > 0 ? (middle - read_number(self->file, placed, "s", NAN)) * (with_s ? 1 : -1) : -1;
        if (passed >= 0 && passed < nearest && is_valid_for(self->file, placed, lane, with_s)) {
            nearest = passed;
            limit = sign;
        }
    }
    return own > 0 ? own : limit;
}

static stop_rule rule_of(const xml_element *signal)
{
    const char *type = xml_word(signal, "type"),
               *meaning = xml_word(xml_child(xml_child(signal, "semantics"), "priority"), "type");
    stop_rule rule = {.right_of_way = is_one_of("stop|4way", meaning)        ? CMB_STOP
                                      : strcmp(meaning, "yield") == 0        ? CMB_YIELD
                                      : strcmp(meaning, "priorityRoad") == 0 ? CMB_PRIORITY
                                                                             : sign_right_of_way(type),
                      .is_light = is_one_of(VEHICLE_LIGHTS, type) || strcmp(meaning, "trafficLight") == 0};
    if (!cmb_parse_integer(xml_word(signal, "id"), &rule.id))
        rule.id = (int64_t)signal->line;
    return rule;
}

static void place_signal(ruler *self, const road *way, const xml_element *placed, stop_rule rule)
{
    cmb_scene *scene = self->file->scene;
    double s = cmb_clamp(read_number(self->file, placed, "s", NAN), 0, way->length);
    const section *part = way->sections;
    while (part + 1 < way->sections + way->section_count && part->to < s)
        part++;
    cmb_pose there = reference_pose(way, s);
    rule.stand = cmb_to_world(cmb_frame_of(there), cmb_xy(0, read_number(self->file, placed, "t", 0)));
    bool rules_a_lane = false;
    for (size_t i = 0; i < 2 * part->lane_count; i++) {
        const road_lane *lane = &part->lanes[i / 2];
        bool with_s = i % 2;
        int32_t index = with_s ? lane->with_s : lane->against_s;
        double ahead = with_s ? part->to - s : s - part->from, behind = part->to - part->from - ahead;
        if (index < 0 || !is_valid_for(self->file, placed, lane, with_s) || fmin(ahead, behind) > NEAR_AN_END)
            continue;
        rules_a_lane = true;
        if (way->in_junction || (ahead > NEAR_AN_END && rule.is_light))
            rule_lane_start(scene, &self->before, index, &rule);
        else
            rule_lane_end(scene, index, &rule);
    }
    if (rule.is_light && !rules_a_lane && strcmp(placed->name, "signal") == 0) {
        double yaw = cmb_wrap(there.yaw + (strcmp(xml_word(placed, "orientation"), "-") == 0 ? CMB_PI : 0));
        CMB_PUSH(
            scene->lights, scene->light_count,
            (cmb_scene_light){.signal = {rule.id, {rule.stand.x, rule.stand.y, yaw}, CMB_SIGNAL_OFF, -1}});
    }
}

static void rule_road(ruler *self, const road *way)
{
    cmb_lane *lanes = self->file->scene->map.lanes.items;
    for (const section *part = way->sections; part < way->sections + way->section_count; part++)
        for (size_t i = 0; i < 2 * part->lane_count; i++) {
            int32_t index = i % 2 ? part->lanes[i / 2].with_s : part->lanes[i / 2].against_s;
            if (index >= 0)
                lanes[index].speed_limit = limit_of(self, way, part, &part->lanes[i / 2], i % 2);
        }
    for (const xml_element *placed = first_placed(way); placed && way->section_count; placed = placed->next) {
        stop_rule rule = signal_of(self, placed) ? rule_of(signal_of(self, placed)) : (stop_rule){0};
        if (rule.is_light || rule.right_of_way)
            place_signal(self, way, placed, rule);
    }
}

static void give_priority(ruler *self, const xml_element *priority, const char *role, int32_t right_of_way)
{
    const road *way = xml_attribute(priority, role) ? referred_road(self->file, priority, role) : NULL;
    for (int end = AT_START; way && way->section_count && end <= AT_END; end++) {
        const section *part = &way->sections[end == AT_END ? way->section_count - 1 : 0];
        for (size_t i = 0; i < part->lane_count; i++) {
            int32_t entering = end == AT_START ? part->lanes[i].with_s : part->lanes[i].against_s;
            if (entering >= 0)
                rule_lane_start(self->file->scene, &self->before, entering,
                                &(stop_rule){.right_of_way = right_of_way});
        }
    }
}

/* Connecting roads seldom state a limit, and that of the way in goes on through them. */
static void carry_limits(cmb_lanes *lanes, int32_t from)
{
    const cmb_lane *lane = &lanes->items[from];
    for (size_t i = 0; i < lane->successor_count && lane->speed_limit > 0; i++) {
        cmb_lane *next = &lanes->items[lane->successors[i]];
        if (next->junction && next->speed_limit == 0) {
            next->speed_limit = lane->speed_limit;
            carry_limits(lanes, lane->successors[i]);
        }
    }
}

void read_rules(opendrive *self, const xml_element *root)
{
    cmb_lanes *lanes = &self->scene->map.lanes;
    ruler rules = {self, predecessors_of(lanes), {0}};
    for (size_t i = 0; i < self->road_count; i++)
        XML_EACH (signal, xml_child(self->roads[i].element, "signals"), "signal")
            CMB_PUSH(rules.signals.items, rules.signals.count, (named){xml_word(signal, "id"), signal, NULL});
    sort_names(&rules.signals);
    for (size_t i = 0; i < self->road_count; i++)
        rule_road(&rules, &self->roads[i]);
    XML_EACH (junction, root, "junction")
        XML_EACH (priority, junction, "priority") {
            give_priority(&rules, priority, "high", CMB_PRIORITY);
            give_priority(&rules, priority, "low", CMB_YIELD);
        }
    for (size_t i = 0; i < lanes->count; i++)
        carry_limits(lanes, (int32_t)i);
    predecessors_free(rules.before);
    free(rules.signals.items);
}
