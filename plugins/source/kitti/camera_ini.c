/* camera.ini, for a plain folder of images. docs/methods/road-detection.md lists its keys. */
#include "calibration.h"

#include <camber/geometry.h>
#include <camber/ini.h>
#include <camber/reflect.h>
#include <camber/text.h>
#include <string.h>
#include <strings.h>

#define KEYS "focal|centre_x|centre_y|height|pitch|baseline|rate"
enum { FOCAL, CENTRE_X, CENTRE_Y, HEIGHT, PITCH, BASELINE, RATE, KEY_COUNT, REQUIRED_COUNT = PITCH };

static const cmb_interval RANGES[KEY_COUNT] = {{10, 1e5},   {0, 1e5}, {0, 1e5},    {0.05, 20},
                                               {-0.7, 0.7}, {0, 10},  {0.01, 1000}};

typedef struct {
    double values[KEY_COUNT];
    size_t lines[KEY_COUNT];
} settings;

static bool take_setting(void *context, const cmb_ini_entry *entry, cmb_error *error)
{
    settings *given = context;
    if (*entry->section && strcasecmp(entry->section, "camera") != 0)
        return cmb_error_at(error, entry->file, entry->line, "the section is [%s], not [camera]",
                            entry->section);
    int key = cmb_choice_index(KEYS, entry->key);
    if (key < 0)
        return cmb_error_at(error, entry->file, entry->line, "unknown key '%s'; the keys are " KEYS,
                            entry->key);
    if (given->lines[key])
        return cmb_error_at(error, entry->file, entry->line, "%s was given on line %zu already", entry->key,
                            given->lines[key]);
    double *value = &given->values[key];
    if (!cmb_parse_number(entry->value, value) || *value < RANGES[key].low || *value > RANGES[key].high)
        return cmb_error_at(error, entry->file, entry->line, "%s is '%s', not a number from %g to %g",
                            entry->key, entry->value, RANGES[key].low, RANGES[key].high);
    given->lines[key] = entry->line;
    return true;
}

bool read_camera_ini(calibration *result, const char *path, cmb_error *error)
{
    settings given = {0};
    if (!cmb_ini_read(path, take_setting, &given, error))
        return false;
    for (int key = 0; key < REQUIRED_COUNT; key++) {
        size_t length;
        const char *name = cmb_choice_name(KEYS, key, &length);
        if (!given.lines[key])
            return cmb_error_at(error, path, 0, "the key %.*s is missing", (int)length, name);
    }
    const double *value = given.values, down = sin(value[PITCH]), level = cos(value[PITCH]);
    result->camera = (cmb_camera){
        value[FOCAL],    value[FOCAL],    value[CENTRE_X],
        value[CENTRE_Y], value[BASELINE], {0, -down, level, 0, -1, 0, 0, 0, 0, -level, -down, value[HEIGHT]}};
    result->rate = value[RATE];
    return true;
}
