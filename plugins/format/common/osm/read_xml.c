/* OSM's XML, as the API, Overpass, JOSM and the editors of Lanelet2 write it. */
#include "../xml/xml.h"
#include "document.h"

#define KINDS "node|way|relation"
#define UNUSED "bounds|bound|note|meta|remark|changeset|count|center|MetaInfo|geoReference"

enum { ENOUGH_TO_TELL = 1 << 16 }; /* bytes */

typedef struct {
    osm_document *document;
    const char *path;
    cmb_error *error;
    const char **attributes;
    size_t line;
    int depth, kind; /* of the open element, or -1 */
} reading;

static const char *attribute(const reading *self, const char *name)
{
    for (const char **at = self->attributes; *at; at += 2)
        if (strcmp(at[0], name) == 0)
            return at[1];
    return "";
}

static int64_t take_id(reading *self, const char *name)
{
    int64_t id = 0;
    if (!cmb_parse_integer(attribute(self, name), &id))
        cmb_error_record(self->error, self->path, self->line, "%s is '%s', not a whole number", name,
                         attribute(self, name));
    return id;
}

static double take_degrees(reading *self, const char *name, double limit)
{
    double degrees = NAN;
    const char *text = attribute(self, name);
    if (*text && (!cmb_parse_number(text, &degrees) || fabs(degrees) > limit))
        cmb_error_record(self->error, self->path, self->line, "%s is '%s', not a number within ±%g", name,
                         text, limit);
    return degrees;
}

static void take_element(reading *self, osm_kind kind, int64_t id)
{
    osm_element *element = osm_add(self->document, kind, id);
    element->line = (uint32_t)self->line;
    element->deleted =
        strcmp(attribute(self, "action"), "delete") == 0 || strcmp(attribute(self, "visible"), "false") == 0;
    element->latitude = take_degrees(self, "lat", 90);
    element->longitude = take_degrees(self, "lon", 180);
}

static void take_part(reading *self, const char *name)
{
    osm_kind owner = (osm_kind)self->kind;
    if (strcmp(name, "tag") == 0) {
        osm_add_tag(self->document, owner, attribute(self, "k"), attribute(self, "v"));
    } else if (owner == OSM_WAY && strcmp(name, "nd") == 0) {
        osm_member node = {take_id(self, "ref"), OSM_NODE, .line = (uint32_t)self->line};
        osm_add_member(self->document, owner, node, "");
        if (*attribute(self, "lat")) /* Overpass's "out geom" */
            take_element(self, OSM_NODE, node.id);
    } else if (owner == OSM_RELATION && strcmp(name, "member") == 0) {
        int kind = cmb_choice_index(KINDS, attribute(self, "type"));
        osm_member member = {take_id(self, "ref"), kind < 0 ? OSM_WAY : (osm_kind)kind,
                             .line = (uint32_t)self->line};
        osm_add_member(self->document, owner, member, attribute(self, "role"));
    } else if (!is_one_of(UNUSED, name)) {
        note_skipped(&self->document->skipped, name, self->line);
    }
}

static void begin(void *context, const char *name, const char **attributes, size_t line)
{
    reading *self = context;
    self->attributes = attributes;
    self->line = line;
    if (++self->depth == 1 && strcmp(name, "osm") != 0) {
        cmb_error_record(self->error, self->path, line, "<%s> starts no OpenStreetMap file", name);
    } else if (self->depth == 2) {
        self->kind = cmb_choice_index(KINDS, name);
        if (self->kind >= 0)
            take_element(self, (osm_kind)self->kind, take_id(self, "id"));
        else if (!is_one_of(UNUSED, name))
            note_skipped(&self->document->skipped, name, line);
    } else if (self->depth == 3 && self->kind >= 0) {
        take_part(self, name);
    }
}

static void end(void *context)
{
    ((reading *)context)->depth--;
}

bool osm_read_xml(osm_document *self, const char *path, cmb_error *error)
{
    cmb_text text;
    reading state = {.document = self, .path = path, .error = error};
    if (osm_open_text(&text, path, CMB_MAX_FILE_SIZE, error))
        xml_parse(text.content, text.size, path, (xml_listener){begin, NULL, end, &state, ""}, error);
    cmb_text_close(&text);
    osm_settle(self);
    return !cmb_failed(error);
}

static bool is_packed(const cmb_file_head *head)
{
    return head->size > 3 && (memcmp(head->bytes, "\x1f\x8b", 2) == 0 || memcmp(head->bytes, "BZh", 3) == 0);
}

static bool file_passes(const char *path, size_t most, bool (*test)(const char *text))
{
    cmb_text text;
    cmb_error ignored = {0};
    osm_open_text(&text, path, most, &ignored);
    bool passes = text.content && test(text.content);
    cmb_text_close(&text);
    return passes;
}

static bool starts_as_osm(const char *text)
{
    return starts_with_element(text + strspn(text, "\xef\xbb\xbf"), "osm");
}

static bool names_a_highway(const char *text)
{
    return strstr(text, "k=\"highway\"") || strstr(text, "k='highway'");
}

static bool names_a_lanelet(const char *text)
{
    return strstr(text, "v=\"lanelet\"") || strstr(text, "v='lanelet'") || strstr(text, "k=\"local_x\"");
}

bool is_osm_xml(const cmb_file_head *head)
{
    return is_packed(head) ? file_passes(head->path, ENOUGH_TO_TELL, starts_as_osm)
                           : starts_as_osm(head->text);
}

/* Lanelets come last in a file, so all of it is searched unless its start tells. */
bool holds_lanelets(const cmb_file_head *head)
{
    if (names_a_lanelet(head->text))
        return true;
    bool has_highways = is_packed(head) ? file_passes(head->path, ENOUGH_TO_TELL, names_a_highway)
                                        : names_a_highway(head->text);
    return !has_highways && file_passes(head->path, CMB_MAX_FILE_SIZE, names_a_lanelet);
}
