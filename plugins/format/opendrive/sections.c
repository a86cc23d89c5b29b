/* From a road's lane sections to centre lines and pavement. */
#include "opendrive.h"

#define LONGEST_STEP 4.0      /* m between stations */
#define SHORTEST_STEP 0.05    /* m */
#define TOLERANCE 0.004       /* m, between an edge and its chords */
#define SHORTEST_SECTION 1e-3 /* m, so that even one of no length has a direction */
#define INSET 1e-7            /* m, by which a section's end keeps clear of the records of the next */

#define FOR_VEHICLES                                                                                         \
    "driving|entry|exit|onRamp|offRamp|connectingRamp|slipLane|mwyEntry|mwyExit|bidirectional"
#define ALSO_PAVED "stop|shoulder|parking|restricted|bus|taxi|HOV|biking|roadWorks"

static int right_to_left(const void *a, const void *b)
{
    return ((const road_lane *)a)->id - ((const road_lane *)b)->id;
}

road_lane *find_lane(const section *part, int id)
{
    return bsearch(&(road_lane){.id = id}, part->lanes, part->lane_count, sizeof(road_lane), right_to_left);
}

static void read_side(opendrive *self, section *part, const xml_element *side)
{
    XML_EACH (element, side, "lane") {
        road_lane lane = {element, read_lane_id(self, element, "id"), .with_s = -1, .against_s = -1};
        for (size_t i = 0; i < part->lane_count; i++)
            if (part->lanes[i].id == lane.id)
                opendrive_error(self, element, "this section has a lane %d already", lane.id);
        if (cmb_failed(self->error))
            return;
        lane.widths = read_profile(self, element, "width", "sOffset");
        lane.borders = read_profile(self, element, "border", "sOffset");
        CMB_PUSH(part->lanes, part->lane_count, lane);
    }
}

/* A section that is `singleSide` leaves the other side as the section before has it. */
static void continue_side(opendrive *self, section *part, const section *before, int sign)
{
    for (const road_lane *old = before->lanes; old < before->lanes + before->lane_count; old++) {
        if (old->id * sign <= 0)
            continue;
        road_lane lane = {old->element, old->id, .with_s = -1, .against_s = -1, .from = old->from};
        lane.widths = read_profile(self, old->element, "width", "sOffset");
        lane.borders = read_profile(self, old->element, "border", "sOffset");
        CMB_PUSH(part->lanes, part->lane_count, lane);
    }
}

static section read_section(opendrive *self, const road *way, const xml_element *element)
{
    const section *before = way->section_count ? &way->sections[way->section_count - 1] : NULL;
    section part = {element, cmb_clamp(read_number(self, element, "s", NAN), 0, way->length),
                    .to = way->length};
    if (before && part.from < before->from)
        opendrive_error(self, element, "this section starts at %g, before the last one", part.from);
    const xml_element *centre = xml_child(xml_child(element, "center"), "lane");
    CMB_PUSH(part.lanes, part.lane_count, (road_lane){centre, 0, .with_s = -1, .against_s = -1});
    read_side(self, &part, xml_child(element, "left"));
    read_side(self, &part, xml_child(element, "right"));
    for (size_t i = 0; i < part.lane_count; i++)
        part.lanes[i].from = part.from;
    for (int sign = -1; sign <= 1 && before && strcmp(xml_word(element, "singleSide"), "true") == 0;
         sign += 2)
        if (!xml_child(element, sign > 0 ? "left" : "right") && !cmb_failed(self->error))
            continue_side(self, &part, before, sign);
    qsort(part.lanes, part.lane_count, sizeof *part.lanes, right_to_left);
    part.centre = (size_t)(find_lane(&part, 0) - part.lanes);
    return part;
}

void read_sections(opendrive *self, road *way)
{
    const xml_element *lanes = xml_child(way->element, "lanes");
    way->offset = read_profile(self, lanes, "laneOffset", "s");
    way->roll = read_profile(self, xml_child(way->element, "lateralProfile"), "superelevation", "s");
    XML_EACH (element, lanes, "laneSection") {
        section part = read_section(self, way, element);
        if (way->section_count)
            way->sections[way->section_count - 1].to = part.from;
        CMB_PUSH(way->sections, way->section_count, part);
    }
}

/* The outer edge of each lane at s. Widths lie on the banked surface, so from above they look narrower. */
static void find_edges(const road *way, const section *part, double s, cmb_point *edges)
{
    cmb_frame frame = cmb_frame_of(reference_pose(way, s));
    double offset = profile_at(&way->offset, s), flattening = cos(profile_at(&way->roll, s));
    edges[part->centre] = cmb_to_world(frame, cmb_xy(0, offset * flattening));
    for (int side = -1; side <= 1; side += 2) {
        double t = offset;
        for (size_t i = part->centre + side; i < part->lane_count; i += side) {
            const road_lane *lane = &part->lanes[i];
            if (lane->widths.count)
                t += side * profile_at(&lane->widths, fmax(s - lane->from, lane->widths.items[0].s));
            else if (lane->borders.count)
                t = offset +
                    side * fabs(profile_at(&lane->borders, fmax(s - lane->from, lane->borders.items[0].s)));
            edges[i] = cmb_to_world(frame, cmb_xy(0, t * flattening));
        }
    }
}

static void add_station(opendrive *self, section *part, double s, const cmb_point *edges)
{
    afford(self, part->element, (double)part->lane_count);
    for (size_t i = 0; i < part->lane_count; i++) {
        if (!(fabs(edges[i].x) + fabs(edges[i].y) < CMB_MAX_COORDINATE))
            opendrive_error(self, part->element, "lane %d runs beyond ±%g m", part->lanes[i].id,
                            CMB_MAX_COORDINATE);
        CMB_RESERVE(part->lanes[i].outer, part->station_count + 1)[part->station_count] = edges[i];
    }
    CMB_PUSH(part->stations, part->station_count, s);
}

/* Adds stations up to s, halving the step from the last one until its chords fit. */
static void advance_to(opendrive *self, const road *way, section *part, double s)
{
    size_t last = part->station_count - 1;
    double halfway = (part->stations[last] + s) / 2;
    cmb_point end[part->lane_count], middle[part->lane_count];
    find_edges(way, part, s, end);
    find_edges(way, part, halfway, middle);
    bool fits = true;
    for (size_t i = 0; i < part->lane_count; i++)
        fits &= cmb_segment_distance(part->lanes[i].outer[last], end[i], middle[i]) <= TOLERANCE;
    if (fits || s - halfway < SHORTEST_STEP || cmb_failed(self->error)) {
        add_station(self, part, s, end);
    } else {
        advance_to(self, way, part, halfway);
        advance_to(self, way, part, s);
    }
}

static void place_stations(opendrive *self, const road *way, section *part)
{
    cmb_point edges[part->lane_count];
    double end = fmax(part->to - INSET, part->from + SHORTEST_SECTION);
    int steps = (int)fmax(ceil((end - part->from) / LONGEST_STEP), 2);
    find_edges(way, part, part->from, edges);
    add_station(self, part, part->from, edges);
    for (int i = 1; i <= steps && !cmb_failed(self->error); i++)
        advance_to(self, way, part, cmb_mix(part->from, end, (double)i / steps));
}

static void add_lane(opendrive *self, const road *way, const section *part, road_lane *lane,
                     const cmb_point *inner)
{
    const char *direction = xml_word(lane->element, "direction");
    bool with_s = ((lane->id > 0) == way->keeps_left) != (strcmp(direction, "reversed") == 0);
    char *name = cmb_format("%s/%zu/%d", way->id, (size_t)(part - way->sections), lane->id);
    int32_t index = add_named_lane(self->scene, name, 0);
    cmb_lane *made = &self->scene->map.lanes.items[index];
    made->junction = way->in_junction;
    for (size_t i = 0; i < part->station_count; i++) {
        size_t at = with_s ? i : part->station_count - 1 - i;
        cmb_lane_extend(made, cmb_between(inner[at], lane->outer[at], 0.5),
                        cmb_distance(inner[at], lane->outer[at]));
    }
    *(with_s ? &lane->with_s : &lane->against_s) = index;
    if (strcmp(direction, "both") == 0 || strcmp(xml_word(lane->element, "type"), "bidirectional") == 0)
        *(with_s ? &lane->against_s : &lane->with_s) = add_way_back(self->scene);
}

void lay_lanes(opendrive *self, road *way, section *part)
{
    place_stations(self, way, part);
    for (size_t i = 0; i < part->lane_count && !cmb_failed(self->error); i++) {
        road_lane *lane = &part->lanes[i];
        if (lane->id == 0)
            continue;
        const char *type = xml_word(lane->element, "type");
        const cmb_point *inner = lane[lane->id > 0 ? -1 : 1].outer;
        if (is_one_of(FOR_VEHICLES, type))
            add_lane(self, way, part, lane, inner);
        if (is_one_of(FOR_VEHICLES "|" ALSO_PAVED, type))
            cmb_map_pave(&self->scene->map, inner, lane->outer, part->station_count);
    }
}
