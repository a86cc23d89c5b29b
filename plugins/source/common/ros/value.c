#include "decode.h"

#include <camber/reflect.h>
#include <math.h>
#include <string.h>
#include <strings.h>

static ros_value member(ros_value from, const char *name, size_t length)
{
    for (size_t i = 0; from.count && from.type && i < from.type->field_count; i++) {
        const cmb_field *field = &from.type->fields[i];
        if (strncasecmp(field->name, name, length) == 0 && field->name[length] == '\0') {
            cmb_elements all = cmb_field_elements(field, from.data);
            return (ros_value){field->kind, field->type, all.first, all.count};
        }
    }
    return (ros_value){0};
}

ros_value ros_get(ros_value from, const char *paths)
{
    ros_value found = from;
    while (*paths) {
        size_t length = strcspn(paths, ".|");
        found = member(found, paths, length);
        paths += length;
        if (*paths == '|' && found.count)
            break;
        if (*paths == '|')
            found = from;
        paths += *paths != '\0';
    }
    return found;
}

ros_value ros_item(ros_value list, size_t index)
{
    if (index >= list.count)
        return (ros_value){0};
    size_t stride = cmb_field_stride(&(cmb_field){.kind = list.kind, .type = list.type});
    return (ros_value){list.kind, list.type, list.data + index * stride, 1};
}

double ros_number(ros_value from, const char *paths)
{
    ros_value found = ros_get(from, paths);
    return found.count ? cmb_number_at(found.kind, found.data) : NAN;
}

size_t ros_size(ros_value from, const char *paths)
{
    double number = ros_number(from, paths);
    return number >= 0 && number <= UINT32_MAX ? (size_t)number : 0;
}

const char *ros_text(ros_value from, const char *paths)
{
    ros_value found = ros_get(from, paths);
    return found.count && found.kind == CMB_KIND_STRING ? *(const char *const *)found.data : "";
}

void ros_numbers(ros_value from, const char *paths, double *numbers, size_t count)
{
    ros_value list = ros_get(from, paths);
    for (size_t i = 0; i < count; i++)
        numbers[i] = i < list.count ? ros_number(ros_item(list, i), "") : 0;
}

const uint8_t *ros_bytes(ros_value from, const char *paths, size_t *size)
{
    ros_value found = ros_get(from, paths);
    *size = found.kind == CMB_KIND_U8 || found.kind == CMB_KIND_I8 ? found.count : 0;
    return (const uint8_t *)found.data;
}

int64_t ros_stamp(ros_value message)
{
    ros_value stamp = ros_get(message, "header.stamp");
    return (int64_t)ros_size(stamp, "sec") * 1000000000 + (int64_t)ros_size(stamp, "nanosec");
}

const char *ros_frame(ros_value from, const char *paths)
{
    const char *name = ros_text(from, paths);
    return name + (name[0] == '/');
}
