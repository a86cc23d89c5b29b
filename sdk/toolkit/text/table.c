#include <camber/reflect.h>
#include <camber/table.h>
#include <camber/text.h>
#include <math.h>
#include <string.h>

static bool is_kind(const cmb_value *value, cmb_value_kind kind, cmb_error *error)
{
    static const char *const names[] = {"true or false", "a number", "a text", "a table"};
    return value->kind == kind || cmb_value_error(error, value, "'%s' must be %s, not %s", value->key,
                                                  names[kind], names[value->kind]);
}

static void refuse_name(const cmb_value *value, const char *what, const char *name, const char *choices,
                        cmb_error *error)
{
    size_t length = 0, line = (size_t)value->line;
    const char *nearest = cmb_nearest_name(choices, name, &length);
    if (nearest)
        cmb_error_record(error, value->file, line, "unknown %s '%s'; did you mean '%.*s'?", what, name,
                         (int)length, nearest);
    else
        cmb_error_record(error, value->file, line, "unknown %s '%s'; there are %s", what, name, choices);
}

const cmb_value *cmb_table_get(const cmb_value *table, const char *key)
{
    for (size_t i = 0; i < table->member_count; i++)
        if (strcmp(table->members[i].key, key) == 0)
            return &table->members[i];
    return NULL;
}

static const cmb_value *member(const cmb_value *table, const char *key, bool required, cmb_error *error)
{
    const cmb_value *value = cmb_table_get(table, key);
    if (!value && required)
        cmb_error_record(error, table->file, (size_t)table->line, "'%s' needs '%s'", table->key, key);
    return value;
}

bool cmb_table_expect(const cmb_value *table, const char *keys, cmb_error *error)
{
    if (!is_kind(table, CMB_VALUE_TABLE, error))
        return false;
    for (size_t i = 0; i < table->member_count; i++) {
        if (cmb_choice_index(keys, table->members[i].key) < 0) {
            refuse_name(&table->members[i], "key", table->members[i].key, keys, error);
            return false;
        }
    }
    return true;
}

double cmb_value_number(const cmb_value *value, double min, double max, cmb_error *error)
{
    if (is_kind(value, CMB_VALUE_NUMBER, error) && value->number >= min && value->number <= max)
        return value->number;
    cmb_error_record(error, value->file, (size_t)value->line, "'%s' is %g, outside %g to %g", value->key,
                     value->number, min, max);
    return fmin(fmax(0, min), max);
}

const char *cmb_value_text(const cmb_value *value, cmb_error *error)
{
    return is_kind(value, CMB_VALUE_TEXT, error) ? value->text : "";
}

double cmb_table_number(const cmb_value *table, const char *key, double standard, double min, double max,
                        cmb_error *error)
{
    const cmb_value *value = member(table, key, isnan(standard), error);
    if (value)
        return cmb_value_number(value, min, max, error);
    return isnan(standard) ? fmin(fmax(0, min), max) : standard;
}

int cmb_table_integer(const cmb_value *table, const char *key, double standard, int min, int max,
                      cmb_error *error)
{
    double number = cmb_table_number(table, key, standard, min, max, error);
    const cmb_value *value = cmb_table_get(table, key);
    if (value && number != floor(number))
        cmb_error_record(error, value->file, (size_t)value->line, "'%s' must be a whole number", key);
    return (int)number;
}

bool cmb_table_flag(const cmb_value *table, const char *key, bool standard, cmb_error *error)
{
    const cmb_value *value = cmb_table_get(table, key);
    return value && is_kind(value, CMB_VALUE_FLAG, error) ? value->number != 0 : standard;
}

const char *cmb_table_text(const cmb_value *table, const char *key, const char *standard, cmb_error *error)
{
    const cmb_value *value = member(table, key, !standard, error);
    if (value)
        return cmb_value_text(value, error);
    return standard ? standard : "";
}

int cmb_table_choice(const cmb_value *table, const char *key, const char *standard, const char *choices,
                     cmb_error *error)
{
    const char *name = cmb_table_text(table, key, standard, error);
    const cmb_value *value = cmb_table_get(table, key);
    int index = cmb_choice_index(choices, name);
    if (index < 0)
        refuse_name(value ? value : table, key, name, choices, error);
    return index < 0 ? 0 : index;
}

const cmb_value *cmb_table_list(const cmb_value *table, const char *key, size_t fewest, cmb_error *error)
{
    static const cmb_value empty = {.kind = CMB_VALUE_TABLE, .key = ""};
    const cmb_value *value = member(table, key, fewest > 0, error);
    if (!value || !is_kind(value, CMB_VALUE_TABLE, error))
        return &empty;
    if (value->count >= fewest)
        return value;
    cmb_error_record(error, value->file, (size_t)value->line, "'%s' needs at least %zu items, and has %zu",
                     key, fewest, value->count);
    return &empty;
}

static cmb_pose coordinates(const cmb_value *value, size_t most, cmb_error *error)
{
    static const char *const keys[] = {"x", "y", "yaw"};
    double numbers[3] = {0};
    if (cmb_table_expect(value, most == 2 ? "x|y" : "x|y|yaw", error) && value->count > most)
        cmb_error_record(error, value->file, (size_t)value->line,
                         "'%s' has %zu numbers where %zu are the most", value->key, value->count, most);
    for (size_t i = 0; i < most; i++)
        numbers[i] = i < value->count
                         ? cmb_value_number(&value->items[i], -CMB_MAX_COORDINATE, CMB_MAX_COORDINATE, error)
                         : cmb_table_number(value, keys[i], i < 2 ? NAN : 0, -CMB_MAX_COORDINATE,
                                            CMB_MAX_COORDINATE, error);
    return (cmb_pose){numbers[0], numbers[1], numbers[2]};
}

cmb_point cmb_value_point(const cmb_value *value, cmb_error *error)
{
    cmb_pose pose = coordinates(value, 2, error);
    return (cmb_point){pose.x, pose.y};
}

cmb_pose cmb_value_pose(const cmb_value *value, cmb_error *error)
{
    return coordinates(value, 3, error);
}
