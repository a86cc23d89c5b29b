/* A definition is the type's own lines, then a section "MSG: package/Name" for each of its parts. A line is
 * "TYPE[LENGTH] name default", or a constant. Each type is laid out as a C struct would be. */
#include "definitions.h"

#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>

enum { LONGEST_TEXT = 1 << 20, LARGEST_STRUCT = 1 << 20, DEEPEST = 32, MOST_FIELDS = 10000, ALIGNMENT = 8 };

typedef struct {
    ros_types *types;
    const char *text;
    ros_wire wire;
    cmb_error *error;
} describer;

char *ros_short_name(const char *name)
{
    const char *first = strchr(name, '/'), *last = strrchr(name, '/');
    return first ? cmb_format("%.*s%s", (int)(first - name), name, last) : cmb_copy_text(name);
}

static const char *section_of(const char *text, const char *name)
{
    while ((text = strstr(text, "\nMSG: "))) {
        text += strlen("\nMSG: ");
        char *title = cmb_format("%.*s", (int)strcspn(text, " \r\n"), text), *found = ros_short_name(title);
        bool is_it = strcmp(found, name) == 0;
        free(title);
        free(found);
        if (is_it)
            return strchrnul(text, '\n');
    }
    return NULL;
}

/* Autoware renamed its package, and changed only the types that have a section under both names. */
static const char *standard_section(const char *name)
{
    static const char OLD[] = "autoware_auto_";
    const char *section = section_of(ROS_STANDARD_DEFINITIONS, name);
    if (section || strncmp(name, OLD, strlen(OLD)) != 0)
        return section;
    char *renamed = cmb_format("autoware_%s", name + strlen(OLD));
    section = section_of(ROS_STANDARD_DEFINITIONS, renamed);
    free(renamed);
    return section;
}

static const ros_described *describe(describer *self, const char *name, const char *lines, int depth);

static const ros_described *describe_part(describer *self, const char *name, const char *owner, int depth)
{
    char *whole = strchr(name, '/')             ? ros_short_name(name)
                  : strcmp(name, "Header") == 0 ? cmb_copy_text("std_msgs/Header")
                  : strcmp(name, "time") == 0   ? cmb_copy_text("builtin_interfaces/Time")
                  : strcmp(name, "duration") == 0
                      ? cmb_copy_text("builtin_interfaces/Duration")
                      : cmb_format("%.*s/%s", (int)strcspn(owner, "/"), owner, name);
    const ros_described *part = NULL;
    for (size_t i = 0; i < self->types->count && !part; i++)
        if (self->types->all[i]->type.size && strcmp(self->types->all[i]->type.name, whole) == 0)
            part = self->types->all[i];
    if (!part)
        part = describe(self, whole, section_of(self->text, whole), depth + 1);
    free(whole);
    return part;
}

static cmb_kind kind_of(const char *name, ros_wire wire)
{
    int kind = cmb_choice_index(
        "bool|int8|uint8|int16|uint16|int32|uint32|int64|uint64|float32|float64|string", name);
    if (strcmp(name, "byte") == 0 || strcmp(name, "char") == 0)
        return wire == ROS_1_WIRE && name[0] == 'b' ? CMB_KIND_I8 : CMB_KIND_U8;
    return kind < 0 ? CMB_KIND_STRUCT : (cmb_kind)kind;
}

static bool append(describer *self, ros_described *owner, cmb_field field, size_t *size)
{
    size_t stride = cmb_field_stride(&field);
    size_t alignment = field.shape == CMB_SHAPE_COUNTED || field.type ? ALIGNMENT : stride;
    *size = (*size + alignment - 1) / alignment * alignment;
    field.offset = (uint32_t)*size;
    if (field.shape == CMB_SHAPE_COUNTED) {
        field.extent = field.offset + sizeof(void *);
        *size += sizeof(void *) + sizeof(size_t);
    } else {
        *size += stride * (field.shape == CMB_SHAPE_FIXED ? field.extent : 1);
    }
    field.name = cmb_copy_text(field.name);
    field.unit = field.doc = "";
    cmb_field *fields = (cmb_field *)owner->type.fields;
    CMB_PUSH(fields, owner->type.field_count, field);
    owner->type.fields = fields;
    return (*size <= LARGEST_STRUCT && ++owner->weight <= MOST_FIELDS) ||
           cmb_error_at(self->error, NULL, 0, "%s has over %d fields or 1 MiB of fixed size",
                        owner->type.name, MOST_FIELDS);
}

static bool read_line(describer *self, ros_described *owner, char *line, size_t *size, int depth)
{
    line[strcspn(line, "#")] = '\0';
    char *type = cmb_next_word(&line, " \t\r"), *name = cmb_next_word(&line, " \t\r");
    const char *more = cmb_next_word(&line, " \t\r");
    if (!type || (name && (strchr(name, '=') || (more && more[0] == '='))))
        return true;
    const char *length = strchr(type, '[');
    unsigned long extent = length ? strtoul(length + 1, NULL, 10) : 0;
    if (!name || extent > LARGEST_STRUCT)
        return cmb_error_at(self->error, NULL, 0, "the definition of %s is malformed at '%.60s'",
                            owner->type.name, type);
    type[strcspn(type, "[<")] = '\0';
    cmb_field field = {name, kind_of(type, self->wire),
                       extent   ? CMB_SHAPE_FIXED
                       : length ? CMB_SHAPE_COUNTED
                                : CMB_SHAPE_SINGLE,
                       .extent = (uint32_t)extent};
    if (field.kind == CMB_KIND_STRUCT) {
        const ros_described *part = describe_part(self, type, owner->type.name, depth);
        if (!part)
            return false;
        field.type = &part->type;
        owner->weight += part->weight;
    }
    return append(self, owner, field, size);
}

static const ros_described *describe(describer *self, const char *name, const char *lines, int depth)
{
    if (!lines && (self->wire == ROS_CDR || strncmp(name, "builtin_", strlen("builtin_")) == 0))
        lines = standard_section(name);
    if (!lines || depth > DEEPEST) {
        cmb_error_record(self->error, NULL, 0,
                         lines ? "%.99s is nested too deeply" : "%.99s has no definition", name);
        return NULL;
    }
    ros_described *made = CMB_NEW(ros_described, 1);
    made->type = (cmb_type){cmb_copy_text(name), .doc = "A ROS message."};
    CMB_PUSH(self->types->all, self->types->count, made);
    size_t size = 0;
    bool is_sound = true;
    while (is_sound && *lines && *lines != '=' && strncmp(lines, "MSG: ", strlen("MSG: ")) != 0) {
        size_t length = strcspn(lines, "\n");
        char *line = cmb_format("%.*s", (int)length, lines);
        is_sound = read_line(self, made, line, &size, depth);
        free(line);
        lines += length + (lines[length] != '\0');
    }
    if (!made->type.field_count)
        append(self, made, (cmb_field){ROS_FILLER, CMB_KIND_U8, .shape = CMB_SHAPE_SINGLE}, &size);
    made->type.size = (uint32_t)((size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT);
    return is_sound ? made : NULL;
}

const cmb_type *ros_describe(ros_types *types, const char *name, const char *text, ros_wire wire,
                             cmb_error *error)
{
    text = text ? text : "";
    if (strlen(text) > LONGEST_TEXT) {
        cmb_error_record(error, NULL, 0, "the definition of %.99s is over 1 MiB", name);
        return NULL;
    }
    char *own = ros_short_name(name),
         *sections = strstr(text, "\nIDL: ") ? ros_sections_from_idl(text) : NULL;
    describer self = {types, sections ? sections : text, wire, error};
    const char *lines = sections ? section_of(sections, own) : *text || wire == ROS_1_WIRE ? text : NULL;
    const ros_described *made = describe(&self, own, lines, 0);
    free(own);
    free(sections);
    return made ? &made->type : NULL;
}

void ros_types_free(ros_types *types)
{
    for (size_t i = 0; i < types->count; i++) {
        const cmb_type *type = &types->all[i]->type;
        for (size_t k = 0; k < type->field_count; k++)
            free((char *)type->fields[k].name);
        free((cmb_field *)type->fields);
        free((char *)type->name);
        free(types->all[i]);
    }
    free(types->all);
    *types = (ros_types){0};
}
