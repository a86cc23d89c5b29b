/* OSM XML, as the API, Overpass and JOSM write it. */
#include "extract.h"

#include <camber/text.h>
#include <expat.h>
#include <math.h>
#include <string.h>

enum { DEEPEST = 100 };

typedef struct {
    osm_extract *extract;
    XML_Parser parser;
    const char *path;
    cmb_error *error;
    int depth;
    bool in_way;
} reading;

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return attributes[1];
    return "";
}

static int64_t take_id(reading *self, const char **attributes, const char *name)
{
    int64_t id = 0;
    if (!cmb_parse_integer(attribute(attributes, name), &id))
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "%s is '%s', not a whole number", name, attribute(attributes, name));
    return id;
}

static double take_degrees(reading *self, const char **attributes, const char *name, double limit)
{
    double degrees = 0;
    if (!cmb_parse_number(attribute(attributes, name), &degrees) || fabs(degrees) > limit)
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "%s is '%s', not a number within ±%g", name, attribute(attributes, name), limit);
    return degrees;
}

static bool is_deleted(const char **attributes)
{
    return strcmp(attribute(attributes, "action"), "delete") == 0 ||
           strcmp(attribute(attributes, "visible"), "false") == 0;
}

static void take_node(reading *self, int64_t id, const char **attributes)
{
    double latitude = take_degrees(self, attributes, "lat", 90);
    add_node(self->extract, id, latitude, take_degrees(self, attributes, "lon", 180));
}

static void open_element(void *context, const char *name, const char **attributes)
{
    reading *self = context;
    if (++self->depth > DEEPEST) {
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "nested too deeply");
        XML_StopParser(self->parser, false);
    } else if (self->depth == 1 && strcmp(name, "osm") != 0) {
        cmb_error_record(self->error, self->path, XML_GetCurrentLineNumber(self->parser),
                         "<%s> starts no OpenStreetMap file", name);
    } else if (self->depth == 2) {
        self->in_way = strcmp(name, "way") == 0;
        if (self->in_way)
            begin_way(self->extract, take_id(self, attributes, "id"))->deleted = is_deleted(attributes);
        else if (strcmp(name, "node") == 0 && !is_deleted(attributes))
            take_node(self, take_id(self, attributes, "id"), attributes);
    } else if (self->in_way && strcmp(name, "nd") == 0) {
        int64_t id = take_id(self, attributes, "ref");
        add_reference(self->extract, id);
        if (*attribute(attributes, "lat")) /* Overpass's "out geom" */
            take_node(self, id, attributes);
    } else if (self->in_way && strcmp(name, "tag") == 0) {
        add_tag(self->extract, attribute(attributes, "k"), attribute(attributes, "v"));
    }
}

static void close_element(void *context, const char *name)
{
    (void)name;
    ((reading *)context)->depth--;
}

bool read_xml(osm_extract *extract, const char *path, cmb_error *error)
{
    cmb_text text;
    if (cmb_text_open(&text, path, error)) {
        reading state = {
            .extract = extract, .parser = XML_ParserCreate("UTF-8"), .path = path, .error = error};
        XML_SetUserData(state.parser, &state);
        XML_SetElementHandler(state.parser, open_element, close_element);
        if (XML_Parse(state.parser, text.content, (int)text.size, true) != XML_STATUS_OK)
            cmb_error_record(error, path, XML_GetCurrentLineNumber(state.parser), "%s",
                             XML_ErrorString(XML_GetErrorCode(state.parser)));
        XML_ParserFree(state.parser);
    }
    cmb_text_close(&text);
    return !cmb_failed(error);
}
