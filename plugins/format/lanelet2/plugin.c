/* Lanelet2, under its library's rules for vehicles. The nodes are placed, each lanelet becomes a lane, shared
 * points and bounds link the lanes, and regulatory elements rule them. */
#include "lanelet2.h"

static void read_markings(lanelet_map *self)
{
    const osm_document *document = &self->document;
    cmb_curve line = {0};
    OSM_EACH (way, document, OSM_WAY) {
        bool painted = osm_has(document, way, "type", "line_thin|line_thick|stop_line");
        if (!painted && !osm_has(document, way, "type", "curbstone|road_border"))
            continue;
        trace_way(self, way, false, &line);
        add_marking(self->scene, line.points, line.count,
                    !painted                                      ? CMB_CURB
                    : osm_has(document, way, "subtype", "dashed") ? CMB_DASHED_LINE
                                                                  : CMB_SOLID_LINE);
    }
    cmb_curve_free(&line);
}

static void read_map(lanelet_map *self, const cmb_projection *wanted)
{
    place_nodes(self, wanted);
    OSM_EACH (relation, &self->document, OSM_RELATION)
        if (osm_has(&self->document, relation, "type", "lanelet") && !cmb_failed(self->error))
            read_lanelet(self, relation);
    if (cmb_failed(self->error))
        return;
    link_lanelets(self);
    read_regulations(self);
    read_markings(self);
}

static cmb_status read_lanelet2(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    cmb_error error = {0};
    lanelet_map self = {.scene = scene, .path = request->path, .error = &error};
    scene->keep_left = request->keep_left;
    if (osm_read_xml(&self.document, request->path, &error))
        read_map(&self, &request->projection);
    if (!cmb_failed(&error))
        warn_of_skipped(&self.document.skipped, request->path, host);
    osm_free(&self.document);
    free(self.places);
    free(self.lanelets);
    free(self.bridges);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    return is_osm_xml(head) && holds_lanelets(head) ? SURE : 0;
}

CMB_FORMAT("format.lanelet2",
           "A Lanelet2 map, by latitude and longitude or by Autoware's local_x and local_y.", recognise,
           read_lanelet2);
