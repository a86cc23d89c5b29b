/* An XML file as a tree whose elements know their lines. */
#ifndef FORMAT_XML_H
#define FORMAT_XML_H

#include <camber/error.h>

/* For files too large for a tree: the text's tags and characters in turn, until there is an error. */
typedef struct {
    void (*begin)(void *context, const char *name, const char **attributes, size_t line);
    void (*characters)(void *context, const char *text, int length); /* may be NULL */
    void (*end)(void *context);
    void *context;
    const char *complaint; /* what comes before the cause of a syntax error */
} xml_listener;

bool xml_parse(const char *text, size_t size, const char *path, xml_listener listener, cmb_error *error);

typedef struct xml_element xml_element;
struct xml_element {
    char *name, *text; /* the text is trimmed, and never NULL */
    char **attributes; /* names and values in turn, then NULL */
    size_t line;
    xml_element *parent, *first_child, *last_child, *next;
};

/* NULL on failure. */
xml_element *xml_read(const char *path, cmb_error *error);
void xml_free(xml_element *root);

/* These take NULL for an element, and give NULL where there is none. */
const xml_element *xml_child(const xml_element *parent, const char *name);
const xml_element *xml_next(const xml_element *element); /* of the same name */
const char *xml_attribute(const xml_element *element, const char *name);

/* "" where there is no such attribute. */
const char *xml_word(const xml_element *element, const char *name);

/* "" where there is no such child. */
const char *xml_text(const xml_element *parent, const char *name);

#define XML_EACH(child, parent, name)                                                                        \
    for (const xml_element *child = xml_child(parent, name); child; child = xml_next(child))

#endif
