/* Tags are free text: "2;3" reads as 2, and what is no number, or an absurd one, as untagged. */
#include "tags.h"
#include "../common/rules.h"

#define MINOR_ROADS "service|living_street|track"
#define MAIN_ROADS                                                                                           \
    "motorway|trunk|primary|secondary|tertiary|unclassified|residential|road|"                               \
    "motorway_link|trunk_link|primary_link|secondary_link|tertiary_link"
#define BUSWAYS "busway|bus_guideway"
#define FORBIDDEN "no|private|agricultural|forestry|agricultural;forestry|emergency|military|psv|bus"

#define LANE_WIDTH 3.25 /* m, where neither the way nor the request gives one */
#define NARROWEST_LANE 2.0
#define WIDEST_LANE 6.0
#define WIDEST_ROAD 200.0
#define FOOT 0.3048
enum { MOST_LANES = 16, HIGHEST_LEVEL = 20 };

typedef struct {
    const osm_document *document;
    const osm_element *way;
    bool keep_left;
    int oneway; /* 1 along the way, -1 against it, 0 in both directions */
} tagged;

static const char *value(const tagged *self, const char *key)
{
    return osm_value(self->document, self->way, key);
}

/* KEY:forward or KEY:backward; on a one-way road also KEY itself. */
static const char *directed(const tagged *self, const char *key, int direction)
{
    char name[64];
    snprintf(name, sizeof name, "%s:%s", key, direction == FORWARD ? "forward" : "backward");
    const char *own = value(self, name);
    return *own || self->oneway != (direction == FORWARD ? 1 : -1) ? own : value(self, key);
}

static int lane_count(const char *text)
{
    return (int)leading_number(text, MOST_LANES);
}

/* The narrowest class that is tagged decides. */
static bool admits_cars(const tagged *self, int direction)
{
    static const char *const classes[] = {"motorcar", "motor_vehicle", "vehicle", "access"};
    for (size_t i = 0; i < CMB_COUNT(classes); i++) {
        const char *own = directed(self, classes[i], direction),
                   *access = *own ? own : value(self, classes[i]);
        if (*access)
            return !is_one_of(FORBIDDEN, access);
    }
    return !is_one_of(BUSWAYS, value(self, "highway")) &&
           strcmp(value(self, "service"), "emergency_access") != 0;
}

/* In metres, or as 12'6" or 12 ft 6 in. */
static double read_width(const char *text)
{
    const char *feet = strchr(text, '\'') ? strchr(text, '\'') : strstr(text, "f");
    if (!feet)
        return leading_number(text, WIDEST_ROAD);
    return FOOT * (leading_number(text, WIDEST_ROAD / FOOT) +
                   leading_number(feet + strcspn(feet, "0123456789"), 12) / 12);
}

static int read_oneway(const tagged *self)
{
    const char *oneway = value(self, "oneway");
    if (*oneway)
        return is_one_of("yes|true|1", oneway) - is_one_of("-1|reverse", oneway);
    return is_one_of("motorway|motorway_link", value(self, "highway")) ||
           is_one_of("roundabout|circular", value(self, "junction"));
}

static int at_least_one(int count)
{
    return count > 1 ? count : 1;
}

static void count_lanes(const tagged *self, road_plan *plan)
{
    int all = lane_count(value(self, "lanes")), middle = lane_count(value(self, "lanes:both_ways"));
    int given[2] = {lane_count(value(self, "lanes:forward")), lane_count(value(self, "lanes:backward"))};
    int own = self->oneway < 0 ? BACKWARD : FORWARD, other = !own, rest = all - middle;
    int counts[2];
    counts[own] = given[own]
                      ? given[own]
                      : at_least_one(given[other] || self->oneway ? rest - given[other] : (rest + 1) / 2);
    counts[other] = given[other] || self->oneway ? given[other] : at_least_one(rest - counts[own]);
    plan->across = counts[0] + counts[1] + middle;
    plan->across = all > plan->across && !self->oneway ? all : plan->across;
    bool is_narrow = all == 1 || (!all && (is_one_of(MINOR_ROADS, value(self, "highway")) ||
                                           strcmp(value(self, "oneway"), "alternating") == 0));
    if (!self->oneway && plan->across == 2 && is_narrow)
        plan->across = 1;
    plan->ways[FORWARD].count = counts[FORWARD];
    plan->ways[BACKWARD].count = counts[BACKWARD];
    if (self->oneway) /* what runs against it is for buses or bicycles */
        plan->ways[other].closed = UINT32_MAX;
}

/* Of a list such as "|yes|designated", which runs from left to right. */
static uint32_t lanes_marked(const tagged *self, const char *list, const char *marks, int count)
{
    uint32_t marked = 0;
    for (int i = 0; i < count && *list; i++) {
        char word[32];
        size_t length = strcspn(list, "|");
        snprintf(word, sizeof word, "%.*s", (int)length, list);
        marked |= (uint32_t)is_one_of(marks, word) << (self->keep_left ? count - 1 - i : i);
        list += length + (list[length] == '|');
    }
    return marked;
}

static bool has_busway(const tagged *self, int direction)
{
    const char *side = (direction == FORWARD) != self->keep_left ? "busway:right" : "busway:left";
    return strcmp(value(self, side), "lane") == 0 || strcmp(value(self, "busway"), "lane") == 0 ||
           strcmp(value(self, "busway:both"), "lane") == 0;
}

/* `lanes` counts those for buses too. Where the tags do not say which they are, they are the outer ones. */
static uint32_t reserved_lanes(const tagged *self, int direction, int count)
{
    uint32_t marked = lanes_marked(self, directed(self, "bus:lanes", direction), "designated", count) |
                      lanes_marked(self, directed(self, "psv:lanes", direction), "designated", count) |
                      lanes_marked(self, directed(self, "motor_vehicle:lanes", direction), FORBIDDEN, count) |
                      lanes_marked(self, directed(self, "access:lanes", direction), FORBIDDEN, count);
    if (marked)
        return marked;
    int outer = lane_count(directed(self, "lanes:bus", direction)) +
                lane_count(directed(self, "lanes:psv", direction));
    if (!outer && count > 1)
        outer = has_busway(self, direction) ||
                lane_count(value(self, "lanes:bus")) + lane_count(value(self, "lanes:psv")) >= 2;
    return outer >= count ? UINT32_MAX : UINT32_MAX << (count - outer);
}

static int32_t read_level(const tagged *self)
{
    int64_t layer = 0;
    if (cmb_parse_integer(value(self, "layer"), &layer) && layer != 0 && layer >= -HIGHEST_LEVEL &&
        layer <= HIGHEST_LEVEL)
        return (int32_t)layer;
    const char *bridge = value(self, "bridge"), *tunnel = value(self, "tunnel");
    return (*bridge && strcmp(bridge, "no") != 0) - (*tunnel && !is_one_of("no|building_passage", tunnel));
}

bool plan_road(const osm_document *document, const osm_element *way, const cmb_scene_request *request,
               road_plan *plan)
{
    tagged self = {document, way, request->keep_left, 0};

    /* A square's outline is no lane, and a map cannot say which way a reversible road is open. */
    if (!is_one_of(MINOR_ROADS "|" MAIN_ROADS "|" BUSWAYS, value(&self, "highway")) ||
        strcmp(value(&self, "area"), "yes") == 0 || strcmp(value(&self, "oneway"), "reversible") == 0)
        return false;
    self.oneway = read_oneway(&self);
    *plan = (road_plan){.level = read_level(&self),
                        .is_roundabout = strcmp(value(&self, "junction"), "roundabout") == 0};
    count_lanes(&self, plan);
    double width = read_width(value(&self, "width"));
    plan->lane_width = width > 0 ? cmb_clamp(width / plan->across, NARROWEST_LANE, WIDEST_LANE)
                       : request->lane_width > 0 ? request->lane_width
                                                 : LANE_WIDTH;
    bool any_open = false;
    for (int direction = FORWARD; direction <= BACKWARD; direction++) {
        carriageway *lanes = &plan->ways[direction];
        lanes->closed |=
            admits_cars(&self, direction) ? reserved_lanes(&self, direction, lanes->count) : UINT32_MAX;
        lanes->speed_limit = speed_limit_of(document, way, direction);
        any_open |= has_open_lane(lanes);
    }
    return any_open;
}
