#include "xml.h"
#include <camber/memory.h>
#include <camber/text.h>
#include <expat.h>

#define DEEPEST 100

typedef struct {
    XML_Parser parser;
    xml_element *root, *open;
    int depth;
    char *text; /* since the last tag */
    size_t text_length;
} builder;

static void begin(void *context, const char *name, const char **attributes)
{
    builder *self = context;
    xml_element *element = CMB_NEW(xml_element, 1), *parent = self->open;
    size_t count = 0;
    while (attributes[count])
        count++;
    element->attributes = CMB_NEW(char *, count + 1);
    for (size_t i = 0; i < count; i++)
        element->attributes[i] = cmb_copy_text(attributes[i]);
    element->name = cmb_copy_text(name);
    element->line = XML_GetCurrentLineNumber(self->parser);
    element->parent = parent;
    if (parent) {
        *(parent->last_child ? &parent->last_child->next : &parent->first_child) = element;
        parent->last_child = element;
    } else {
        self->root = element;
    }
    self->open = element;
    self->text_length = 0;
    if (++self->depth > DEEPEST)
        XML_StopParser(self->parser, false);
}

static void characters(void *context, const char *text, int length)
{
    builder *self = context;
    CMB_RESERVE(self->text, self->text_length + (size_t)length);
    memcpy(self->text + self->text_length, text, (size_t)length);
    self->text_length += (size_t)length;
}

static void end(void *context, const char *name)
{
    (void)name;
    builder *self = context;
    CMB_PUSH(self->text, self->text_length, '\0');
    self->open->text = cmb_copy_text(cmb_trim(self->text));
    self->open = self->open->parent;
    self->text_length = 0;
    self->depth--;
}

xml_element *xml_read(const char *path, cmb_error *error)
{
    cmb_text file;
    builder self = {.parser = XML_ParserCreate("UTF-8")};
    if (cmb_text_open(&file, path, error)) {
        XML_SetUserData(self.parser, &self);
        XML_SetElementHandler(self.parser, begin, end);
        XML_SetCharacterDataHandler(self.parser, characters);
        size_t blank = strspn(file.content, " \t\n"), skipped_lines = 0; /* expat allows none at the start */
        for (size_t i = 0; i < blank; i++)
            skipped_lines += file.content[i] == '\n';
        if (XML_Parse(self.parser, file.content + blank, (int)(file.size - blank), true) != XML_STATUS_OK)
            cmb_error_record(
                error, path, skipped_lines + XML_GetCurrentLineNumber(self.parser), "malformed XML: %s",
                self.depth > DEEPEST ? "nested too deeply" : XML_ErrorString(XML_GetErrorCode(self.parser)));
    }
    cmb_text_close(&file);
    XML_ParserFree(self.parser);
    free(self.text);
    if (!cmb_failed(error))
        return self.root;
    xml_free(self.root);
    return NULL;
}

void xml_free(xml_element *root)
{
    for (xml_element *next; root; root = next) {
        next = root->next;
        xml_free(root->first_child);
        for (char **attribute = root->attributes; *attribute; attribute++)
            free(*attribute);
        free(root->attributes);
        free(root->name);
        free(root->text);
        free(root);
    }
}

static const xml_element *first_named(const xml_element *element, const char *name)
{
    while (element && strcmp(element->name, name) != 0)
        element = element->next;
    return element;
}

const xml_element *xml_child(const xml_element *parent, const char *name)
{
    return parent ? first_named(parent->first_child, name) : NULL;
}

const xml_element *xml_next(const xml_element *element)
{
    return element ? first_named(element->next, element->name) : NULL;
}

const char *xml_attribute(const xml_element *element, const char *name)
{
    for (char **attribute = element ? element->attributes : NULL; attribute && *attribute; attribute += 2)
        if (strcmp(*attribute, name) == 0)
            return attribute[1];
    return NULL;
}

const char *xml_text(const xml_element *parent, const char *name)
{
    const xml_element *child = xml_child(parent, name);
    return child ? child->text : "";
}
