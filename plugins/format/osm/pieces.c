/* Cuts the ways where they meet and where nodes are missing. */
#include "network.h"
#include <camber/geodesy.h>

enum {
    SMALL_MAP = 20000
}; /* nodes of roads, up to which a map is kept whole, whatever the request's reach */

static int32_t node_at(const osm_document *document, const osm_element *way, uint32_t place)
{
    const osm_element *node =
        place < way->member_count
            ? osm_find(document, OSM_NODE, document->members[way->first_member + place].id)
            : NULL;
    return node ? (int32_t)(node - document->lists[OSM_NODE].items) : NONE;
}

static void add_piece(network *self, piece *made, cmb_bounds wanted)
{
    if (made->axis.count < 2 ||
        !cmb_bounds_near(cmb_bounds_of(made->axis.points, made->axis.count), wanted, 0)) {
        made->axis.count = 0;
        return;
    }
    for (int end = 0; end < 2; end++) {
        made->next_arms[end] = self->first_arms[made->nodes[end]];
        self->first_arms[made->nodes[end]] = 2 * (int32_t)self->piece_count + end;
    }
    CMB_PUSH(self->pieces, self->piece_count, *made);
    made->axis = (cmb_curve){0};
}

static void cut_way(network *self, int32_t index, const uint32_t *uses, cmb_bounds wanted)
{
    const osm_element *way = osm_find(self->document, OSM_WAY, self->roads[index].way);
    piece made = {.road = index};
    for (uint32_t i = 0; i <= way->member_count; i++) {
        int32_t node = node_at(self->document, way, i);
        if (node == NONE) {
            add_piece(self, &made, wanted);
            continue;
        }
        cmb_point point =
            cmb_project(&self->scene->projection, osm_fix(&self->document->lists[OSM_NODE].items[node]));
        if (made.axis.count) {
            cmb_curve_add(&made.axis, point);
            made.nodes[1] = node;
            if (uses[node] < 2)
                continue;
            add_piece(self, &made, wanted);
        }
        made.nodes[0] = node;
        cmb_curve_add(&made.axis, point);
    }
    cmb_curve_free(&made.axis);
}

void cut_ways(network *self, const cmb_scene_request *request)
{
    size_t node_count = self->document->lists[OSM_NODE].count, used = 0;
    uint32_t *uses = CMB_NEW(uint32_t, node_count);
    self->first_arms = memset(CMB_NEW(int32_t, node_count), NONE, node_count * sizeof(int32_t));
    OSM_EACH (way, self->document, OSM_WAY) {
        road found = {.way = way->id};
        if (!plan_road(self->document, way, request, &found.plan))
            continue;
        CMB_PUSH(self->roads, self->road_count, found);
        for (uint32_t i = 0; i < way->member_count; i++) {
            int32_t node = node_at(self->document, way, i);
            used += node != NONE && !uses[node]++;
        }
    }
    double reach = request->reach > 0 && used > SMALL_MAP ? request->reach : INFINITY;
    cmb_bounds wanted = {cmb_sub(request->near, cmb_xy(reach, reach)),
                         cmb_add(request->near, cmb_xy(reach, reach))};
    for (size_t i = 0; i < self->road_count; i++)
        cut_way(self, (int32_t)i, uses, wanted);
    free(uses);
}
