/* OSM PBF, by readosm. That reads only dense nodes in blocks that are raw or zlib's, and passes over others
 * in silence. */
#include "network.h"
#include <readosm.h>

enum { RAW_SIZE = 2, DATA_SIZE = 3, LONGEST_HEADER = 1 << 16 }; /* of the format's Blob and BlobHeader */

static uint64_t read_varint(FILE *file)
{
    uint64_t value = 0;
    for (int shift = 0, byte = 0x80; byte >= 0x80 && shift < 63; shift += 7) {
        byte = getc(file);
        value |= (uint64_t)(byte & 0x7f) << shift;
    }
    return value;
}

/* Skips a block's header, and gives the size of the data after it; 0 at the end or at damage. */
static long read_block_header(FILE *file)
{
    uint8_t size[4];
    long header =
        fread(size, 1, 4, file) == 4 ? (long)size[0] << 24 | size[1] << 16 | size[2] << 8 | size[3] : 0;
    long end = ftell(file) + header, data = 0;
    while (header <= LONGEST_HEADER && ftell(file) < end && !feof(file)) {
        uint64_t key = read_varint(file);
        long value = (long)(read_varint(file) & INT32_MAX);
        if (key >> 3 == DATA_SIZE)
            data = value;
        else if ((key & 7) == 2)
            fseek(file, value, SEEK_CUR);
    }
    return data;
}

/* How the first block that readosm cannot unpack is packed, or NULL. */
static const char *foreign_packing(const char *path)
{
    static const char *const names[] = {[4] = "packed with lzma",
                                        [5] = "packed with bzip2",
                                        [6] = "packed with lz4",
                                        [7] = "packed with zstd"};
    const char *found = NULL;
    FILE *file = fopen(path, "rbe");
    for (long size; file && !found && (size = read_block_header(file)) > 0;) {
        long end = ftell(file) + size;
        uint64_t field = read_varint(file) >> 3;
        if (field == RAW_SIZE) {
            read_varint(file);
            field = read_varint(file) >> 3;
        }
        found = field < CMB_COUNT(names) ? names[field] : NULL;
        fseek(file, end, SEEK_SET);
    }
    if (file)
        fclose(file);
    return found;
}

static int take_tags(osm_document *document, osm_kind owner, const readosm_tag *tags, int count)
{
    for (int i = 0; i < count; i++)
        if (tags[i].key && tags[i].value)
            osm_add_tag(document, owner, tags[i].key, tags[i].value);
    return document->texts.size <= CMB_MAX_FILE_SIZE ? READOSM_OK : READOSM_ABORT;
}

static int take_node(const void *document, const readosm_node *node)
{
    if (!(fabs(node->latitude) <= 90 && fabs(node->longitude) <= 180))
        return READOSM_ABORT;
    osm_element *made = osm_add((osm_document *)document, OSM_NODE, node->id);
    made->latitude = node->latitude;
    made->longitude = node->longitude;
    return READOSM_OK;
}

static int take_way(const void *context, const readosm_way *way)
{
    osm_document *document = (osm_document *)context;
    osm_add(document, OSM_WAY, way->id);
    for (int i = 0; i < way->node_ref_count; i++)
        osm_add_member(document, OSM_WAY, (osm_member){.id = way->node_refs[i]}, "");
    return take_tags(document, OSM_WAY, way->tags, way->tag_count);
}

static int take_relation(const void *context, const readosm_relation *relation)
{
    osm_document *document = (osm_document *)context;
    osm_add(document, OSM_RELATION, relation->id);
    for (const readosm_member *member = relation->members;
         member < relation->members + relation->member_count; member++) {
        osm_kind kind = member->member_type == READOSM_MEMBER_NODE  ? OSM_NODE
                        : member->member_type == READOSM_MEMBER_WAY ? OSM_WAY
                                                                    : OSM_RELATION;
        osm_add_member(document, OSM_RELATION, (osm_member){member->id, .kind = kind},
                       member->role ? member->role : "");
    }
    return take_tags(document, OSM_RELATION, relation->tags, relation->tag_count);
}

#define REMEDY "which readosm cannot read; `osmium cat` writes a PBF that it can"

bool read_pbf(osm_document *document, const char *path, cmb_error *error)
{
    if (!cmb_has_suffix(path, ".pbf"))
        return cmb_error_at(error, path, 0, "is a PBF file, whose name must end in .pbf");
    const char *packing = foreign_packing(path);
    if (packing)
        return cmb_error_at(error, path, 0, "its blocks are %s, " REMEDY, packing);
    const void *file = NULL;
    int cause = readosm_open(path, &file);
    if (cause == READOSM_OK)
        cause = readosm_parse(file, document, take_node, take_way, take_relation);
    readosm_close(file);
    osm_settle(document);
    if (cause != READOSM_OK)
        return cmb_error_at(
            error, path, 0,
            "the PBF file is truncated, damaged or has over 1 GiB of tags (readosm's error %d)", cause);
    if (document->lists[OSM_WAY].count && !document->lists[OSM_NODE].count)
        return cmb_error_at(
            error, path, 0,
            "it has ways but no dense nodes: its nodes are missing, or are plain nodes, " REMEDY);
    return true;
}
