/* The part of OMG's IDL that ROS 2 messages use: modules, structs, sequences, arrays and typedefs. */
#include "definitions.h"

#include <camber/memory.h>
#include <ctype.h>
#include <stdio.h>

enum { LONGEST_WORD = 200, MOST_ALIASES = 256 };

typedef struct {
    char text[LONGEST_WORD];
} word;

/* A member or a typedef, as a .msg would have it. */
typedef struct {
    word type, length, name;
} declaration;

typedef struct {
    const char *at;
    word now, package;
    declaration *aliases;
    size_t alias_count;
} idl_reader;

static const char *after_quotation(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        at += at[0] == '\\' && at[1];
    return at + (*at != '\0');
}

static const char *after_annotation(const char *at)
{
    for (at++; isalnum((unsigned char)*at) || *at == '_';)
        at++;
    at += strspn(at, " \t");
    for (int depth = 0; *at && (depth || *at == '(');) {
        depth += (*at == '(') - (*at == ')');
        at = *at == '"' ? after_quotation(at) : at + 1;
    }
    return at;
}

static const char *after_remarks(const char *at)
{
    for (;;) {
        at += strspn(at, " \t\r\n");
        const char *end;
        if (*at == '#' || strncmp(at, "//", 2) == 0 || strncmp(at, "==", 2) == 0 ||
            strncmp(at, "IDL:", 4) == 0)
            at = strchrnul(at, '\n');
        else if (strncmp(at, "/*", 2) == 0 && (end = strstr(at, "*/")))
            at = end + 2;
        else if (*at == '@')
            at = after_annotation(at);
        else if (*at == '"')
            at = after_quotation(at);
        else
            return at;
    }
}

/* Moves on, and gives the word that was the present one. A::B becomes A/B. */
static word take(idl_reader *self)
{
    word taken = self->now;
    const char *at = after_remarks(self->at);
    size_t length = 0;
    for (; isalnum((unsigned char)*at) || *at == '_' || strncmp(at, "::", 2) == 0; at += 1 + (*at == ':'))
        if (length < LONGEST_WORD - 1)
            self->now.text[length++] = (char)(*at == ':' ? '/' : *at);
    if (!length && *at)
        self->now.text[length++] = *at++;
    self->now.text[length] = '\0';
    self->at = at;
    return taken;
}

static bool takes(idl_reader *self, const char *text)
{
    bool is_there = strcmp(self->now.text, text) == 0;
    if (is_there)
        take(self);
    return is_there;
}

static void skip_past(idl_reader *self, const char *text)
{
    while (*self->now.text && !takes(self, text))
        take(self);
}

static word take_plain_type(idl_reader *self)
{
    static const word NAMES[][2] = {
        {{"boolean"}, {"bool"}}, {{"octet"}, {"uint8"}}, {{"float"}, {"float32"}}, {{"double"}, {"float64"}}};
    const char *sign = takes(self, "unsigned") ? "u" : "";
    int bits = takes(self, "short") ? 16 : !takes(self, "long") ? 0 : takes(self, "long") ? 64 : 32;
    word type;
    if (bits)
        snprintf(type.text, sizeof type.text, "%sint%d", sign, bits);
    else
        type = take(self);
    if (takes(self, "<"))
        skip_past(self, ">");
    for (size_t i = 0; i < CMB_COUNT(NAMES); i++)
        if (strcmp(type.text, NAMES[i][0].text) == 0)
            return NAMES[i][1];
    return type;
}

static declaration take_declaration(idl_reader *self)
{
    bool is_sequence = takes(self, "sequence") && takes(self, "<");
    declaration found = {.type = take_plain_type(self)};
    for (size_t i = self->alias_count; i-- > 0;)
        if (strcmp(self->aliases[i].name.text, found.type.text) == 0)
            found = self->aliases[i];
    if (is_sequence) {
        skip_past(self, ">");
        found.length = (word){"[]"};
    }
    found.name = take(self);
    if (takes(self, "["))
        snprintf(found.length.text, sizeof found.length.text, "[%.20s]", take(self).text);
    skip_past(self, ";");
    return found;
}

static void write_struct(idl_reader *self, FILE *text)
{
    fprintf(text, "\nMSG: %s/%s\n", self->package.text, take(self).text);
    skip_past(self, "{");
    while (*self->now.text && strcmp(self->now.text, "}") != 0) {
        declaration member = take_declaration(self);
        fprintf(text, "%s%s %s\n", member.type.text, member.length.text, member.name.text);
    }
    take(self);
}

char *ros_sections_from_idl(const char *idl)
{
    char *sections;
    size_t size;
    FILE *text = open_memstream(&sections, &size);
    idl_reader self = {.at = idl};
    take(&self);
    for (long depth = 0; *self.now.text;) {
        if (takes(&self, "struct")) {
            write_struct(&self, text);
        } else if (self.alias_count < MOST_ALIASES && takes(&self, "typedef")) {
            declaration alias = take_declaration(&self);
            CMB_PUSH(self.aliases, self.alias_count, alias);
        } else if (!depth && takes(&self, "module")) {
            self.package = take(&self);
        } else {
            char sign = take(&self).text[0];
            depth += (sign == '{') - (sign == '}');
        }
    }
    fclose(text);
    free(self.aliases);
    return sections;
}
