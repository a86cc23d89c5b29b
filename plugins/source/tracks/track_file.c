/* Brings a format's rows into Camber's units and axes. */
#include "track_file.h"

#include <camber/memory.h>
#include <camber/reflect.h>

static const double LIMITS[ROLES] = {
    [TIME] = 1e11 /* s */, [X] = CMB_MAX_COORDINATE, [Y] = CMB_MAX_COORDINATE,
    [YAW] = 1e6,           [SPEED] = 1000 /* m/s */, [VX] = 1000,
    [VY] = 1000,           [LENGTH] = 1000 /* m */,  [WIDTH] = 1000};

static bool open_text(track_file *file, const char *path)
{
    for (int role = 0; role < ROLES; role++)
        file->columns[role] = -1;
    const char *mark = file->format->mark;
    if (!mark)
        return open_table(file, path);
    return cmb_text_open_in_parts(&file->csv.text, path, file->error) && strstr(file->csv.text.content, mark);
}

/* All formats with no header start a row with two whole numbers, which tells them from a line's points. */
static bool starts_as_tracks(cmb_csv *csv)
{
    if (!cmb_csv_next(csv) || csv->cell_count != csv->name_count)
        return false;
    double fractions = fabs(fmod(read_cell(csv, 0), 1)) + fabs(fmod(read_cell(csv, 1), 1));
    return !(fractions > 0) && !cmb_failed(csv->error);
}

bool track_file_is(const char *path, const track_format *format, const track_options *options)
{
    cmb_error ignored = {0};
    track_file file = {.format = format, .options = options, .error = &ignored};
    bool fits = open_text(&file, path) && (!format->implied_header || starts_as_tracks(&file.csv));
    track_file_close(&file);
    return fits;
}

bool track_file_open(track_file *file, const char *path, const track_format *format,
                     const track_options *options, cmb_error *error)
{
    *file = (track_file){.format = format, .options = options, .error = error, .units = format->published};
    if (!open_text(file, path))
        return cmb_error_at(error, path, 0, "is no file of %s", format->name);
    if (format->prepare)
        format->prepare(file);
    file->units = settle_conventions(file->units, options);
    return !cmb_failed(error);
}

void track_file_close(track_file *file)
{
    if (file->own)
        (file->format->release ? file->format->release : free)(file->own);
    cmb_csv_close(&file->csv);
    free(file->recording);
    file->own = file->recording = NULL;
}

/* False for a fix of 0, 0, which is what a receiver gives when it has none. */
static bool project(track_file *file, track_row *row)
{
    cmb_pose *pose = &row->object.pose;
    if (pose->x == 0 && pose->y == 0) {
        gaps_note(&file->gaps, true, file->csv.text.path, row->line, "the fix", "is 0, 0");
        return false;
    }
    if (fabs(pose->x) > 360 || fabs(pose->y) > 90)
        return cmb_error_at(file->error, file->csv.text.path, row->line,
                            "%g, %g is no longitude and latitude", pose->x, pose->y);
    cmb_fix fix = {.latitude = pose->y * CMB_DEGREE, .longitude = pose->x * CMB_DEGREE};
    if (!file->projection.earth)
        file->projection = cmb_projection_at(fix);
    cmb_point place = cmb_project(&file->projection, fix);
    *pose = (cmb_pose){place.x, place.y, pose->yaw};
    return true;
}

static void convert(const conventions *units, track_row *row)
{
    cmb_object *object = &row->object;
    double up = units->y_axis == Y_DOWN ? -1 : 1, yaw = object->pose.yaw * units->radians;
    row->time = (row->time - units->first_time) * units->seconds;
    object->pose.x *= units->metres;
    object->pose.y *= units->metres * up;
    object->pose.yaw = units->yaw == COMPASS ? CMB_PI / 2 - yaw : units->yaw == CLOCKWISE ? -yaw : yaw;
    object->speed *= units->speed;
    row->velocity = cmb_xy(row->velocity.x * units->speed, row->velocity.y * units->speed * up);
    object->length *= units->metres;
    object->width *= units->metres;
}

static bool is_within_limits(const track_file *file, const track_row *row)
{
    const cmb_object *object = &row->object;
    const double values[ROLES] = {
        [TIME] = row->time,       [X] = object->pose.x,      [Y] = object->pose.y,
        [YAW] = object->pose.yaw, [SPEED] = object->speed,   [VX] = row->velocity.x,
        [VY] = row->velocity.y,   [LENGTH] = object->length, [WIDTH] = object->width};
    for (int role = 0; role < ROLES; role++) {
        bool is_negative = role >= LENGTH && values[role] < 0;
        if (!is_negative && !(fabs(values[role]) > LIMITS[role]))
            continue;
        size_t length;
        const char *name = cmb_choice_name(ROLE_NAMES, role, &length), *path = file->csv.text.path;
        if (file->columns[role] >= 0)
            length = strlen(name = file->csv.names[file->columns[role]]);
        if (is_negative)
            return cmb_error_at(file->error, path, row->line, "column '%.*s': %g is negative", (int)length,
                                name, values[role]);
        return cmb_error_at(file->error, path, row->line, "column '%.*s': %g is beyond ±%g%s", (int)length,
                            name, values[role], LIMITS[role],
                            role == TIME ? " s; for milliseconds or less, set time_unit" : "");
    }
    return true;
}

bool track_file_next(track_file *file, track_row *row)
{
    const track_format *format = file->format;
    while (!cmb_failed(file->error) && (format->next ? format->next : read_table_row)(file, row)) {
        if ((format->amend && !format->amend(file, row)) ||
            (file->units.is_geographic && !project(file, row)))
            continue;
        int category = file->options->class ? file->options->class : format->category;
        row->object.category = category ? category - 1 : row->object.category;
        convert(&file->units, row);
        return is_within_limits(file, row) && !cmb_failed(file->error);
    }
    return false;
}
