/* OSM PBF, by readosm. */
#include "extract.h"

#include <camber/text.h>
#include <math.h>
#include <readosm.h>

static int take_node(const void *extract, const readosm_node *node)
{
    if (!(fabs(node->latitude) <= 90 && fabs(node->longitude) <= 180))
        return READOSM_ABORT;
    add_node((osm_extract *)extract, node->id, node->latitude, node->longitude);
    return READOSM_OK;
}

static int take_way(const void *context, const readosm_way *way)
{
    osm_extract *extract = (osm_extract *)context;
    begin_way(extract, way->id);
    for (int i = 0; i < way->node_ref_count; i++)
        add_reference(extract, way->node_refs[i]);
    for (int i = 0; i < way->tag_count; i++)
        if (way->tags[i].key && way->tags[i].value)
            add_tag(extract, way->tags[i].key, way->tags[i].value);
    return READOSM_OK;
}

bool read_pbf(osm_extract *extract, const char *path, cmb_error *error)
{
    if (!cmb_has_suffix(path, ".pbf"))
        return cmb_error_at(error, path, 0, "is a PBF file, whose name must end in .pbf");
    const void *file = NULL;
    int cause = readosm_open(path, &file);
    if (cause == READOSM_OK)
        cause = readosm_parse(file, extract, take_node, take_way, NULL);
    readosm_close(file);
    return cause == READOSM_OK ||
           cmb_error_at(error, path, 0, "the PBF file is truncated or damaged (readosm's error %d)", cause);
}
