/* Where nodes and ways lie. */
#include "lanelet2.h"
#include <camber/geodesy.h>

const osm_element *referred(lanelet_map *self, const osm_member *member)
{
    static const char *const kinds[] = {"node", "way", "relation"};
    const osm_element *found = osm_find(&self->document, member->kind, member->id);
    if (!found)
        cmb_error_record(self->error, self->path, member->line, "this refers to %s %lld, which is missing",
                         kinds[member->kind], (long long)member->id);
    return found;
}

void trace_way(lanelet_map *self, const osm_element *way, bool inverted, cmb_curve *line)
{
    line->count = 0;
    for (uint32_t i = 0; i < way->member_count; i++) {
        const osm_member *member =
            &self->document.members[way->first_member + (inverted ? way->member_count - 1 - i : i)];
        const osm_element *node = referred(self, member);
        if (node)
            cmb_curve_add(line, self->places[node - self->document.lists[OSM_NODE].items]);
    }
}

static bool is_on_earth(const osm_element *node)
{
    return !isnan(node->latitude + node->longitude);
}

static bool read_local(const osm_document *document, const osm_element *node, cmb_point *place)
{
    return cmb_parse_number(osm_value(document, node, "local_x"), &place->x) &&
           cmb_parse_number(osm_value(document, node, "local_y"), &place->y) &&
           fabs(place->x) <= CMB_MAX_COORDINATE && fabs(place->y) <= CMB_MAX_COORDINATE;
}

/* Where a file has both, the earth lies under its local coordinates as two far nodes say. */
static cmb_projection fit_projection(const lanelet_map *self, const bool *local)
{
    const osm_list *nodes = &self->document.lists[OSM_NODE];
    size_t first = nodes->count, far = 0;
    for (size_t i = 0; i < nodes->count; i++) {
        if (!local[i] || !is_on_earth(&nodes->items[i]))
            continue;
        if (first == nodes->count)
            first = far = i;
        if (cmb_distance(self->places[i], self->places[first]) >
            cmb_distance(self->places[far], self->places[first]))
            far = i;
    }
    if (first == nodes->count)
        return (cmb_projection){0};
    return projection_through(osm_fix(&nodes->items[first]), self->places[first], osm_fix(&nodes->items[far]),
                              self->places[far]);
}

void place_nodes(lanelet_map *self, const cmb_projection *wanted)
{
    const osm_list *nodes = &self->document.lists[OSM_NODE];
    cmb_projection *projection = &self->scene->projection;
    bool *local = CMB_NEW(bool, nodes->count), all_local = true, all_on_earth = true;
    self->places = CMB_NEW(cmb_point, nodes->count);
    for (size_t i = 0; i < nodes->count; i++) {
        local[i] = read_local(&self->document, &nodes->items[i], &self->places[i]);
        all_local &= local[i];
        all_on_earth &= is_on_earth(&nodes->items[i]);
    }
    *projection = fit_projection(self, local);
    bool by_earth_alone = all_on_earth && (projection->earth ? wanted->earth != CMB_NO_EARTH : !all_local);
    if (by_earth_alone)
        *projection = wanted->earth ? *wanted : cmb_projection_at(osm_fix(nodes->items));
    for (size_t i = 0; i < nodes->count; i++) {
        if (local[i] && !by_earth_alone)
            continue;
        if (is_on_earth(&nodes->items[i]) && projection->earth)
            self->places[i] = cmb_project(projection, osm_fix(&nodes->items[i]));
        else if (!is_on_earth(&nodes->items[i]) || !all_on_earth)
            cmb_error_record(self->error, self->path,
                             is_on_earth(&nodes->items[i]) ? 0 : nodes->items[i].line,
                             "every node needs lat and lon, or every node local_x and local_y");
    }
    free(local);
}
