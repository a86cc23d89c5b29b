/* OpenStreetMap's nodes, ways and relations, in which Lanelet2 is written too. */
#ifndef FORMAT_OSM_DOCUMENT_H
#define FORMAT_OSM_DOCUMENT_H

#include "../reading.h"

typedef enum { OSM_NODE, OSM_WAY, OSM_RELATION, OSM_KINDS } osm_kind;

typedef struct {
    int64_t id;
    double latitude, longitude; /* degrees, of a node; NAN where the file leaves them empty */
    uint32_t line, order;       /* in the file; a PBF has no lines */
    uint32_t first_tag, tag_count, first_member, member_count;
    bool deleted;
} osm_element;

/* Texts are places in the document's `texts`. */
typedef struct {
    uint32_t key, value;
} osm_tag;

/* A node of a way, or a member of a relation. */
typedef struct {
    int64_t id;
    osm_kind kind;
    uint32_t role, line;
} osm_member;

typedef struct {
    osm_element *items;
    size_t count;
} osm_list;

typedef struct {
    osm_list lists[OSM_KINDS];
    osm_tag *tags;
    osm_member *members;
    size_t tag_count, member_count;
    cmb_bytes texts;
    skipped skipped;
} osm_document;

#define OSM_EACH(element, document, kind)                                                                    \
    for (const osm_element *element = (document)->lists[kind].items;                                         \
         element < (document)->lists[kind].items + (document)->lists[kind].count; element++)

/* XML, perhaps packed with gzip or bzip2. Free the document after a failure too. */
bool osm_read_xml(osm_document *self, const char *path, cmb_error *error);
void osm_free(osm_document *self);

/* Whether a file is OSM's XML; and whether it then holds a lanelet. */
bool is_osm_xml(const cmb_file_head *head);
bool holds_lanelets(const cmb_file_head *head);

/* NULL if it is missing. */
const osm_element *osm_find(const osm_document *self, osm_kind kind, int64_t id);

/* A tag's value, or "". */
const char *osm_value(const osm_document *self, const osm_element *element, const char *key);

/* The first member in a role, or NULL. */
const osm_member *osm_member_in(const osm_document *self, const osm_element *relation, const char *role);

static inline const char *osm_text(const osm_document *self, uint32_t place)
{
    return (const char *)self->texts.data + place;
}

static inline bool osm_has(const osm_document *self, const osm_element *element, const char *key,
                           const char *values)
{
    return is_one_of(values, osm_value(self, element, key));
}

static inline cmb_fix osm_fix(const osm_element *node)
{
    return (cmb_fix){node->latitude * CMB_DEGREE, node->longitude * CMB_DEGREE, 0, 0};
}

/* For readers. Tags and members go to the element of their kind that was added last. osm_settle puts the
 * elements in order of id; of several with one id the last stands, unless it is deleted. */
osm_element *osm_add(osm_document *self, osm_kind kind, int64_t id);
void osm_add_tag(osm_document *self, osm_kind owner, const char *key, const char *value);
void osm_add_member(osm_document *self, osm_kind owner, osm_member member, const char *role);
void osm_settle(osm_document *self);

/* packing.c: a file's text, unpacked; of a packed one, no more than about `most` bytes. Close it after a
 * failure too. */
bool osm_open_text(cmb_text *text, const char *path, size_t most, cmb_error *error);

#endif
