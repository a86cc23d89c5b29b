#include "definition.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <ctype.h>
#include <stdio.h>

typedef enum { LOWER_SNAKE, UPPER_SNAKE, CAMEL } letter_case;

/* ROS allows only letters and digits, in words with one underscore between them. */
static void write_words(FILE *text, const char *name, size_t length, letter_case style)
{
    bool started = false, in_word = false;
    for (size_t i = 0; i < length; i++) {
        int letter = (unsigned char)name[i];
        if (isalnum(letter) && started && !in_word && style != CAMEL)
            fputc('_', text);
        if (isalnum(letter))
            fputc(style == UPPER_SNAKE || (style == CAMEL && !in_word) ? toupper(letter) : tolower(letter),
                  text);
        in_word = isalnum(letter);
        started |= in_word;
    }
}

static void write_type_name(FILE *text, const char *name, const char *separator)
{
    const char *slash = strchrnul(name, '/'), *dot = memchr(name, '.', (size_t)(slash - name));
    const char *version = *slash ? slash + 1 : "1";
    if (!isdigit((unsigned char)*version)) { /* one of ROS's own */
        fprintf(text, "%.*s%s%s", (int)(slash - name), name, separator, version);
        return;
    }
    write_words(text, name, (size_t)((dot ? dot : slash) - name), LOWER_SNAKE);
    fprintf(text, "_msgs%s", separator);
    write_words(text, dot ? dot : name, (size_t)(slash - (dot ? dot : name)), CAMEL);
    if (strcmp(version, "1") != 0)
        fprintf(text, "V%s", version);
}

static void write_choices(FILE *text, const cmb_field *field)
{
    size_t length;
    const char *choice;
    for (int i = 0; (choice = cmb_choice_name(field->choices, i, &length)); i++) {
        fputs("int32 ", text);
        write_words(text, field->name, strlen(field->name), UPPER_SNAKE);
        fputc('_', text);
        write_words(text, choice, length, UPPER_SNAKE);
        fprintf(text, "=%d\n", i);
    }
}

static void write_field(FILE *text, const cmb_field *field)
{
    static const char *const kinds[] = {"bool",   "int8",  "uint8",  "int16",   "uint16",  "int32",
                                        "uint32", "int64", "uint64", "float32", "float64", "string"};
    write_choices(text, field);
    if (field->type)
        write_type_name(text, field->type->name, "/");
    else
        fputs(field->kind < CMB_COUNT(kinds) ? kinds[field->kind] : "string", text);
    if (field->shape == CMB_SHAPE_FIXED)
        fprintf(text, "[%u]", field->extent);
    fputs(field->shape == CMB_SHAPE_COUNTED ? "[] " : " ", text);
    write_words(text, field->name, strlen(field->name), LOWER_SNAKE);
    const char *unit = field->unit ? field->unit : "", *doc = field->doc ? field->doc : "";
    if (*unit || *doc)
        fprintf(text, " # %s%s%.*s", unit, *unit && *doc ? "; " : "", (int)strcspn(doc, "\n"), doc);
    fputc('\n', text);
}

typedef struct {
    const char **names;
    size_t count;
} name_list;

static void write_definitions(FILE *text, const cmb_type *type, name_list *written)
{
    for (size_t i = 0; i < written->count; i++)
        if (strcmp(written->names[i], type->name) == 0)
            return;
    if (written->count) {
        fputs("================================================================================\nMSG: ",
              text);
        write_type_name(text, type->name, "/");
        fputc('\n', text);
    }
    CMB_PUSH(written->names, written->count, type->name);
    for (size_t i = 0; i < type->field_count; i++)
        write_field(text, &type->fields[i]);
    for (size_t i = 0; i < type->field_count; i++)
        if (type->fields[i].type)
            write_definitions(text, type->fields[i].type, written);
}

char *ros_type_name(const cmb_type *type, const char *separator)
{
    char *name;
    size_t size;
    FILE *text = open_memstream(&name, &size);
    write_type_name(text, type->name, separator);
    fclose(text);
    return name;
}

char *ros_definition(const cmb_type *type)
{
    char *definition;
    size_t size;
    name_list written = {0};
    FILE *text = open_memstream(&definition, &size);
    write_definitions(text, type, &written);
    fclose(text);
    free(written.names);
    return definition;
}
