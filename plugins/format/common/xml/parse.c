#include "xml.h"
#include <expat.h>
#include <string.h>

enum { DEEPEST = 100 };

typedef struct {
    XML_Parser parser;
    xml_listener listener;
    const char *path;
    cmb_error *error;
    size_t blank_lines; /* at the start, where expat allows none */
    int depth;
} parsing;

static size_t line_of(const parsing *self)
{
    return self->blank_lines + XML_GetCurrentLineNumber(self->parser);
}

static void begin(void *context, const char *name, const char **attributes)
{
    parsing *self = context;
    self->listener.begin(self->listener.context, name, attributes, line_of(self));
    if (++self->depth > DEEPEST)
        cmb_error_record(self->error, self->path, line_of(self), "malformed XML: nested too deeply");
    if (cmb_failed(self->error))
        XML_StopParser(self->parser, false);
}

static void characters(void *context, const char *text, int length)
{
    const parsing *self = context;
    self->listener.characters(self->listener.context, text, length);
}

static void end(void *context, const char *name)
{
    (void)name;
    parsing *self = context;
    self->depth--;
    self->listener.end(self->listener.context);
}

bool xml_parse(const char *text, size_t size, const char *path, xml_listener listener, cmb_error *error)
{
    parsing self = {XML_ParserCreate("UTF-8"), listener, path, error, 0, 0};
    XML_SetUserData(self.parser, &self);
    XML_SetElementHandler(self.parser, begin, end);
    XML_SetCharacterDataHandler(self.parser, listener.characters ? characters : NULL);
    for (; size && strchr(" \t\n", *text); size--)
        self.blank_lines += *text++ == '\n';
    if (XML_Parse(self.parser, text, (int)size, true) != XML_STATUS_OK) {
        enum XML_Error cause = XML_GetErrorCode(self.parser);
        bool cut = cause == XML_ERROR_NO_ELEMENTS || cause == XML_ERROR_UNCLOSED_TOKEN ||
                   cause == XML_ERROR_UNCLOSED_CDATA_SECTION;
        cmb_error_record(error, path, line_of(&self), "%s%s%s", listener.complaint, XML_ErrorString(cause),
                         cut ? "; is the file cut short?" : "");
    }
    XML_ParserFree(self.parser);
    return !cmb_failed(error);
}
