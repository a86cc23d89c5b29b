/* OpenStreetMap draws a road as one line. Its ways are cut into pieces where they meet, each piece is set
 * back from its junctions and gets the lanes that its tags give, and connectors join the lanes where turns
 * are allowed. */
#include "network.h"
#include <camber/geodesy.h>

static void build(network *self, const cmb_scene_request *request)
{
    cut_ways(self, request);
    read_restrictions(self);
    set_back(self);
    for (size_t i = 0; i < self->piece_count; i++)
        lay_lanes(self, &self->pieces[i]);
    for (size_t arm = 0; arm < 2 * self->piece_count; arm++)
        connect_arm(self, (int32_t)arm);
}

static void free_network(network *self)
{
    for (size_t i = 0; i < self->piece_count; i++)
        cmb_curve_free(&self->pieces[i].axis);
    for (size_t i = 0; i < self->restriction_count; i++)
        free(self->restrictions[i].via);
    free(self->restrictions);
    free(self->pieces);
    free(self->roads);
    free(self->first_arms);
}

static bool is_pbf(const uint8_t *bytes, size_t size)
{
    return memmem(bytes, size < 16 ? size : 16, "OSMHeader", strlen("OSMHeader"));
}

static bool read_document(osm_document *document, const char *path, cmb_error *error)
{
    uint8_t head[16];
    FILE *file = fopen(path, "rbe");
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file)
        fclose(file);
    (is_pbf(head, size) ? read_pbf : osm_read_xml)(document, path, error);
    OSM_EACH (node, document, OSM_NODE)
        if (isnan(node->latitude + node->longitude))
            return cmb_error_at(error, path, node->line, "this node has no lat and lon");
    return !cmb_failed(error);
}

static cmb_status read_osm(const cmb_scene_request *request, cmb_scene *scene, const cmb_host *host)
{
    osm_document document = {0};
    network roads = {.scene = scene, .document = &document};
    cmb_error error = {0};
    if (read_document(&document, request->path, &error)) {
        const osm_list *nodes = &document.lists[OSM_NODE];
        scene->projection = request->projection.earth || !nodes->count
                                ? request->projection
                                : cmb_projection_at(osm_fix(nodes->items));
        scene->keep_left = request->keep_left;
        build(&roads, request);
        warn_of_skipped(&document.skipped, request->path, host);
    }
    free_network(&roads);
    osm_free(&document);
    return status_of(&error, host);
}

static double recognise(const cmb_file_head *head)
{
    if (is_pbf(head->bytes, head->size))
        return SURE;
    bool named_so = cmb_has_suffix(head->path, ".osm") || cmb_has_suffix(head->path, ".osm.gz") ||
                    cmb_has_suffix(head->path, ".osm.bz2");
    return is_osm_xml(head) ? LIKELY : named_so ? 2 * GUESS : 0;
}

CMB_FORMAT("format.osm", "The roads of OpenStreetMap: XML, perhaps packed with gzip or bzip2, or PBF.",
           recognise, read_osm);
