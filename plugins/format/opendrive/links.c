/* Which lane leads into which: from section to section, from road to road, and through junctions. */
#include "opendrive.h"

#define WIDEST_GAP 0.5 /* m, between two ends that meet */

typedef struct {
    const road_lane *lane; /* or NULL */
    int end;
} lane_end;

typedef struct {
    opendrive *file;
    const xml_element *first_apart; /* of the links whose ends do not meet */
    size_t apart;
} linker;

/* Some editors write -1 for no road or junction. */
static bool names_one(const opendrive *self, const xml_element *element, const char *attribute)
{
    const char *id = xml_word(element, attribute);
    return *id && (strcmp(id, "-1") != 0 || find_name(&self->road_names, id));
}

static lane_end road_end(const road *way, int end, int id)
{
    return (lane_end){
        way->section_count ? find_lane(&way->sections[end == AT_END ? way->section_count - 1 : 0], id) : NULL,
        end};
}

/* False if the ends do not meet. A lane that tapers away to nothing, or grows from it, need not: files link
 * it to the neighbour's continuation, which is reached by a change of lane. */
static bool lead(cmb_lanes *lanes, lane_end from, lane_end to)
{
    int32_t in = from.end == AT_END ? from.lane->with_s : from.lane->against_s;
    int32_t out = to.end == AT_START ? to.lane->with_s : to.lane->against_s;
    if (in < 0 || out < 0)
        return true;
    cmb_lane_point last = lanes->items[in].points[lanes->items[in].count - 1],
                   first = lanes->items[out].points[0];
    if (hypot(last.x - first.x, last.y - first.y) > WIDEST_GAP)
        return fmin(last.width, first.width) < WIDEST_GAP;
    cmb_lane_link(&lanes->items[in], (size_t)out);
    return true;
}

static bool join(linker *self, lane_end one, lane_end other)
{
    cmb_lanes *lanes = &self->file->scene->map.lanes;
    if (!one.lane || !other.lane)
        return true;
    bool forth = lead(lanes, one, other);
    return lead(lanes, other, one) && forth;
}

static void expect_met(linker *self, bool met, const xml_element *link)
{
    if (!met && !self->apart++)
        self->first_apart = link;
}

/* With no contact point, the ends that meet are meant. */
static bool join_road(linker *self, lane_end own, const road *other, const char *contact, int id)
{
    int end = cmb_choice_index("start|end", contact);
    if (end >= 0)
        return join(self, own, road_end(other, end, id));
    bool at_start = join(self, own, road_end(other, AT_START, id));
    return join(self, own, road_end(other, AT_END, id)) || at_start;
}

static void link_section(linker *self, const road *way, size_t index, int end)
{
    const char *name = end == AT_END ? "successor" : "predecessor";
    const section *part = &way->sections[index];
    const section *next = index == (end == AT_END ? way->section_count - 1 : 0) ? NULL
                          : end == AT_END                                       ? part + 1
                                                                                : part - 1;
    const xml_element *onward = xml_child(xml_child(way->element, "link"), name);
    bool to_road = !next && names_one(self->file, onward, "elementId") &&
                   strcmp(xml_word(onward, "elementType"), "junction") != 0;
    const road *other = to_road ? referred_road(self->file, onward, "elementId") : NULL;
    for (const road_lane *lane = part->lanes; lane < part->lanes + part->lane_count; lane++) {
        lane_end own = {lane, end};
        const xml_element *links = xml_child(lane->element, "link");
        const road_lane *same = next ? find_lane(next, lane->id) : NULL;
        if (same && (same->element == lane->element || !xml_child(links, name)))
            join(self, own, (lane_end){same, !end}); /* some files leave out what is plain to see */
        XML_EACH (link, same && same->element == lane->element ? NULL : links, name) {
            int id = read_lane_id(self->file, link, "id");
            if (next)
                expect_met(self, join(self, own, (lane_end){find_lane(next, id), !end}), link);
            else if (other)
                expect_met(self, join_road(self, own, other, xml_word(onward, "contactPoint"), id), link);
        }
    }
}

static bool ends_in(const road *way, int end, const xml_element *junction)
{
    const xml_element *link =
        xml_child(xml_child(way->element, "link"), end == AT_END ? "successor" : "predecessor");
    return strcmp(xml_word(link, "elementType"), "junction") == 0 &&
           strcmp(xml_word(link, "elementId"), xml_word(junction, "id")) == 0;
}

/* A direct junction links the roads themselves, with no connecting road between. */
static void link_connection(linker *self, const xml_element *connection)
{
    const char *onward = xml_attribute(connection, "linkedRoad") ? "linkedRoad" : "connectingRoad";
    if (!names_one(self->file, connection, "incomingRoad") || !names_one(self->file, connection, onward))
        return;
    const road *incoming = referred_road(self->file, connection, "incomingRoad");
    const road *other = referred_road(self->file, connection, onward);
    XML_EACH (link, incoming && other ? connection : NULL, "laneLink") {
        int from = read_lane_id(self->file, link, "from"), to = read_lane_id(self->file, link, "to");
        bool met = false;
        for (int end = AT_START; end <= AT_END; end++)
            if (ends_in(incoming, end, connection->parent) || !ends_in(incoming, !end, connection->parent))
                met |= join_road(self, road_end(incoming, end, from), other,
                                 xml_word(connection, "contactPoint"), to);
        expect_met(self, met || strcmp(xml_word(connection->parent, "type"), "virtual") == 0, link);
    }
}

static void check_junctions(opendrive *self, const xml_element *root)
{
    name_index junctions = {0};
    XML_EACH (junction, root, "junction")
        CMB_PUSH(junctions.items, junctions.count, (named){xml_word(junction, "id"), junction, NULL});
    sort_names(&junctions);
    for (size_t i = 0; i < self->road_count; i++) {
        const xml_element *links = xml_child(self->roads[i].element, "link");
        for (const xml_element *link = links ? links->first_child : NULL; link; link = link->next)
            if (strcmp(xml_word(link, "elementType"), "junction") == 0 &&
                names_one(self, link, "elementId") && !find_name(&junctions, xml_word(link, "elementId")))
                opendrive_error(self, link, "<%s> refers to junction '%.40s', which is missing", link->name,
                                xml_word(link, "elementId"));
    }
    free(junctions.items);
}

void read_links(opendrive *self, const xml_element *root)
{
    linker links = {.file = self};
    check_junctions(self, root);
    for (const road *way = self->roads; way < self->roads + self->road_count; way++)
        for (size_t i = 0; i < 2 * way->section_count; i++)
            link_section(&links, way, i / 2, (int)(i % 2));
    XML_EACH (junction, root, "junction")
        XML_EACH (connection, junction, "connection")
            link_connection(&links, connection);
    if (links.apart && !cmb_failed(self->error))
        cmb_warn(self->host,
                 "%s:%zu: the lanes of this link end over %g m apart; it is left out, as are all %zu such",
                 self->path, links.first_apart->line, WIDEST_GAP, links.apart);
}
