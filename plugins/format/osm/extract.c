#include "extract.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <errno.h>
#include <stdio.h>

#define MINOR_ROADS "service|living_street|track"
#define MAIN_ROADS                                                                                           \
    "motorway|trunk|primary|secondary|tertiary|unclassified|residential|road|busway|"                        \
    "motorway_link|trunk_link|primary_link|secondary_link|tertiary_link"
#define MILE 1609.344
#define FOOT 0.3048
enum { MOST_LANES = 16 };

void add_node(osm_extract *extract, int64_t id, double latitude, double longitude)
{
    osm_node node = {id, extract->node_count, {latitude * CMB_DEGREE, longitude * CMB_DEGREE, 0, 0}};
    CMB_PUSH(extract->nodes, extract->node_count, node);
}

osm_way *begin_way(osm_extract *extract, int64_t id)
{
    osm_way way = {.id = id, .order = extract->way_count, .first = extract->reference_count};
    CMB_PUSH(extract->ways, extract->way_count, way);
    return &extract->ways[way.order];
}

void add_reference(osm_extract *extract, int64_t node)
{
    osm_way *way = &extract->ways[extract->way_count - 1];
    if (way->count && extract->references[extract->reference_count - 1] == node)
        return;
    CMB_PUSH(extract->references, extract->reference_count, node);
    way->count++;
}

/* Tags are free text: "2;3" reads as 2, and what is no number, or an absurd one, as untagged. */
static double leading_number(const char *text, double most)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%.*s", (int)strspn(text, "0123456789.,"), text);
    if (strchr(digits, ','))
        *strchr(digits, ',') = '.';
    double value;
    return cmb_parse_number(digits, &value) && value <= most ? value : 0;
}

static bool is_one_of(const char *choices, const char *text)
{
    return cmb_choice_index(choices, text) >= 0;
}

void add_tag(osm_extract *extract, const char *key, const char *value)
{
    osm_way *way = &extract->ways[extract->way_count - 1];
    if (strcmp(key, "highway") == 0) {
        way->minor = is_one_of(MINOR_ROADS, value);
        way->drivable = way->minor || is_one_of(MAIN_ROADS, value);
        way->implies_oneway |= is_one_of("motorway|motorway_link", value);
    } else if (strcmp(key, "junction") == 0) {
        way->implies_oneway |= is_one_of("roundabout|circular", value);
    } else if (strcmp(key, "oneway") == 0) {
        way->has_oneway = true;
        way->oneway = is_one_of("yes|true|1", value) - is_one_of("-1|reverse", value);
    } else if (strcmp(key, "area") == 0) {
        way->deleted |= strcmp(value, "yes") == 0; /* a square's outline is no lane */
    } else if (strcmp(key, "lanes") == 0) {
        way->lanes = (int)leading_number(value, MOST_LANES);
    } else if (strcmp(key, "lanes:forward") == 0) {
        way->forward_lanes = (int)leading_number(value, MOST_LANES);
    } else if (strcmp(key, "lanes:backward") == 0) {
        way->backward_lanes = (int)leading_number(value, MOST_LANES);
    } else if (strcmp(key, "width") == 0) {
        way->width = leading_number(value, 200) * (strchr(value, '\'') || strstr(value, "ft") ? FOOT : 1);
    } else if (strcmp(key, "maxspeed") == 0) {
        way->speed_limit = leading_number(value, 400) * (strstr(value, "mph") ? MILE : 1000) / 3600;
    }
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int node_order(const void *first, const void *second)
{
    const osm_node *a = first, *b = second;
    return a->id != b->id ? ORDER(a->id, b->id) : ORDER(a->order, b->order);
}

static int way_order(const void *first, const void *second)
{
    const osm_way *a = first, *b = second;
    return a->id != b->id ? ORDER(a->id, b->id) : ORDER(a->order, b->order);
}

static int has_id(const void *id, const void *node)
{
    return ORDER(*(const int64_t *)id, ((const osm_node *)node)->id);
}

const osm_node *find_node(const osm_extract *extract, int64_t id)
{
    return extract->node_count ? bsearch(&id, extract->nodes, extract->node_count, sizeof(osm_node), has_id)
                               : NULL;
}

static void keep_last_of_each(osm_extract *extract)
{
    size_t nodes = extract->node_count, ways = extract->way_count;
    qsort(CMB_RESERVE(extract->nodes, nodes), nodes, sizeof(osm_node), node_order);
    qsort(CMB_RESERVE(extract->ways, ways), ways, sizeof(osm_way), way_order);
    extract->node_count = extract->way_count = 0;
    for (size_t i = 0; i < nodes; i++)
        if (i + 1 == nodes || extract->nodes[i + 1].id != extract->nodes[i].id)
            extract->nodes[extract->node_count++] = extract->nodes[i];
    for (size_t i = 0; i < ways; i++) {
        osm_way way = extract->ways[i];
        way.oneway = way.has_oneway ? way.oneway : way.implies_oneway;
        if (way.drivable && !way.deleted && (i + 1 == ways || extract->ways[i + 1].id != way.id))
            extract->ways[extract->way_count++] = way;
    }
}

bool read_extract(osm_extract *extract, const char *path, cmb_error *error)
{
    char head[16] = {0};
    FILE *file = fopen(path, "rb");
    if (!file)
        return cmb_error_at(error, path, 0, "%s", strerror(errno));
    size_t size = fread(head, 1, sizeof head, file);
    fclose(file);
    if (!(memmem(head, size, "OSMHeader", strlen("OSMHeader")) ? read_pbf : read_xml)(extract, path, error))
        return false;
    keep_last_of_each(extract);
    return true;
}

void free_extract(osm_extract *extract)
{
    free(extract->nodes);
    free(extract->ways);
    free(extract->references);
    *extract = (osm_extract){0};
}
