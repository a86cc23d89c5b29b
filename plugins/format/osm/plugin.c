#include "../common/reading.h"
#include "network.h"
#include <camber/geodesy.h>

#define LANE_WIDTH 3.25 /* m */

static cmb_status read_osm(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    osm_extract extract = {0};
    cmb_error error = {0};
    if (read_extract(&extract, request->path, &error)) {
        scene->projection = request->projection.earth
                                ? request->projection
                                : cmb_projection_at(extract.node_count ? extract.nodes[0].fix : (cmb_fix){0});
        scene->keep_left = request->keep_left;
        network_options options = {request->lane_width > 0 ? request->lane_width : LANE_WIDTH,
                                   request->keep_left};
        build_network(&(cmb_lane_builder){.lanes = &scene->map.lanes}, &extract, &scene->projection,
                      &options);
    }
    free_extract(&extract);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    if (memmem(head->bytes, head->size < 16 ? head->size : 16, "OSMHeader", strlen("OSMHeader")))
        return SURE;
    return starts_with_element(head->text, "osm") ? LIKELY
           : cmb_has_suffix(head->path, ".osm")   ? 2 * GUESS
                                                  : 0;
}

CMB_FORMAT("format.osm", "The roads of OpenStreetMap, as XML or PBF.", recognise, read_osm);
