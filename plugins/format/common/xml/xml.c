#include "xml.h"
#include <camber/memory.h>
#include <camber/text.h>

typedef struct {
    xml_element *root, *open;
    char *text; /* since the last tag */
    size_t text_length;
} builder;

static void begin(void *context, const char *name, const char **attributes, size_t line)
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
    element->line = line;
    element->parent = parent;
    if (parent) {
        *(parent->last_child ? &parent->last_child->next : &parent->first_child) = element;
        parent->last_child = element;
    } else {
        self->root = element;
    }
    self->open = element;
    self->text_length = 0;
}

static void characters(void *context, const char *text, int length)
{
    builder *self = context;
    CMB_RESERVE(self->text, self->text_length + (size_t)length);
    memcpy(self->text + self->text_length, text, (size_t)length);
    self->text_length += (size_t)length;
}

static void end(void *context)
{
    builder *self = context;
    CMB_PUSH(self->text, self->text_length, '\0');
    self->open->text = cmb_copy_text(cmb_trim(self->text));
    self->open = self->open->parent;
    self->text_length = 0;
}

xml_element *xml_read(const char *path, cmb_error *error)
{
    cmb_text file;
    builder self = {0};
    if (cmb_text_open(&file, path, error))
        xml_parse(file.content, file.size, path,
                  (xml_listener){begin, characters, end, &self, "malformed XML: "}, error);
    cmb_text_close(&file);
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

const char *xml_word(const xml_element *element, const char *name)
{
    const char *value = xml_attribute(element, name);
    return value ? value : "";
}

const char *xml_text(const xml_element *parent, const char *name)
{
    const xml_element *child = xml_child(parent, name);
    return child ? child->text : "";
}
