/* Finds the file and its format (finder.c), reads rows in Camber's units (track_file.c), checks and orders
 * them (track_table.c), derives what they lack (derive.c), and gives those of each time as a frame. */
#include "../common/frames.h"
#include "finder.h"
#include "log_check.h"
#include "track_table.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/table.h>

static const double SAME_TIME = 1e-6; /* s */

typedef struct {
    const char *path;
    track_options options, ego_options;
    cmb_objects *objects;
    cmb_ego *ego;
    track_table object_rows, ego_rows;
    double first_time;
    bool has_ego;
} tracks;

static bool is_now(const track_table *table, double time)
{
    return table->has_next && table->next.time <= time + SAME_TIME;
}

static double next_time(const tracks *self)
{
    return fmin(self->object_rows.has_next ? self->object_rows.next.time : INFINITY,
                self->ego_rows.has_next ? self->ego_rows.next.time : INFINITY);
}

static cmb_status configure(void *state, const cmb_host *host)
{
    const cmb_value *columns = ((tracks *)state)->options.columns;
    cmb_error error = {0};
    if (columns && cmb_table_expect(columns, ROLE_NAMES, &error))
        for (size_t i = 0; i < columns->member_count; i++)
            cmb_value_text(&columns->members[i], &error);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

static cmb_status open_objects(tracks *self, const cmb_host *host)
{
    track_table *rows = &self->object_rows;
    const track_format *format;
    char *path = find_tracks(self->path, &self->options, &format, &rows->error);
    if (path && format != &PLAIN_OBJECTS)
        cmb_inform(host, "%s is read as %s", path, format->name);
    bool opened = path && track_table_open(rows, path, format, &self->options, host);
    free(path);
    return opened ? CMB_OK : cmb_refuse(host, "%s", rows->error.text);
}

/* The ego's place is that of its rear axle, whatever the objects' is. */
static cmb_status open_ego(tracks *self, const cmb_host *host)
{
    track_table *rows = &self->ego_rows;
    const track_table *objects = &self->object_rows;
    self->ego_options = self->options;
    self->ego_options.reference = CENTRE;
    self->ego_options.class = 1 + CMB_CAR;
    rows->projection = objects->projection;
    char *path = cmb_find_in_folder(self->path, "ego.csv");
    if (cmb_file_exists(path) && track_table_open(rows, path, &PLAIN_EGO, &self->ego_options, host) &&
        rows->has_next && objects->has_next &&
        (rows->first_time > objects->last_time || rows->last_time < objects->first_time))
        cmb_warn(host,
                 "%s: column 't' runs from %g to %g s, the objects' from %g to %g s; they need one clock",
                 path, rows->first_time, rows->last_time, objects->first_time, objects->last_time);
    free(path);
    return cmb_failed(&rows->error) ? cmb_refuse(host, "%s", rows->error.text) : CMB_OK;
}

static cmb_status start(void *state, const cmb_host *host)
{
    tracks *self = state;
    cmb_status status = open_objects(self, host);
    status = status == CMB_OK ? open_ego(self, host) : status;
    /* A drive with no rows has one empty frame, so that its files are written. */
    self->first_time = isfinite(next_time(self)) ? next_time(self) : 0;
    return status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const tracks *self = state;
    *time = host->tick ? next_time(self) : self->first_time;
    return isfinite(*time) ? CMB_OK : CMB_END;
}

/* Sorted by id, so that the order of a file's rows changes nothing. */
static void add_object(tracks *self, const track_row *row)
{
    cmb_objects *objects = self->objects;
    size_t at = objects->count;
    while (at > 0 && objects->items[at - 1].id > row->object.id)
        at--;
    CMB_RESERVE(objects->items, objects->count + 1);
    memmove(objects->items + at + 1, objects->items + at, (objects->count++ - at) * sizeof(cmb_object));
    objects->items[at] = row->object;
}

/* Between the object frames of a faster ego log the last frame stands; a frame that is missed is empty. */
static bool read_objects(tracks *self, const cmb_host *host)
{
    track_table *rows = &self->object_rows;
    if (host->tick && !is_now(rows, host->time) &&
        host->time - self->objects->time < 1.5 * rows->shortest_gap)
        return false;
    self->objects->time = host->time;
    self->objects->count = 0;
    for (; is_now(rows, host->time); track_table_advance(rows))
        add_object(self, &rows->next);
    return true;
}

static bool read_ego(tracks *self, const cmb_host *host)
{
    if (!is_now(&self->ego_rows, host->time))
        return false;
    const cmb_object *row = &self->ego_rows.next.object;
    cmb_ego before = *self->ego, *ego = self->ego;
    *ego = (cmb_ego){.time = host->time, .pose = row->pose, .speed = row->speed};
    if (self->has_ego) {
        ego->acceleration = (ego->speed - before.speed) / (ego->time - before.time);
        ego->yaw_rate = cmb_wrap(ego->pose.yaw - before.pose.yaw) / (ego->time - before.time);
    }
    while (is_now(&self->ego_rows, host->time))
        track_table_advance(&self->ego_rows);
    return self->has_ego = true;
}

static cmb_status step(void *state, const cmb_host *host)
{
    tracks *self = state;
    if (!read_objects(self, host))
        host->withhold(host, self->objects);
    if (!read_ego(self, host))
        host->withhold(host, self->ego);
    if (cmb_failed(&self->object_rows.error) || cmb_failed(&self->ego_rows.error))
        return cmb_refuse(host, "%s%s", self->object_rows.error.text, self->ego_rows.error.text);
    double last_time =
        fmax(self->object_rows.last_time, self->has_ego ? self->ego_rows.last_time : -INFINITY);
    if (last_time > self->first_time)
        host->progress(host, (host->time - self->first_time) / (last_time - self->first_time));
    return CMB_OK;
}

static void destroy(void *state)
{
    tracks *self = state;
    track_table_close(&self->object_rows);
    track_table_close(&self->ego_rows);
    free(self->objects->items);
}

static cmb_status read_frames(const void *argument, void *result, const cmb_host *host)
{
    track_frames *all = result;
    tracks self = {.path = ((const track_folder *)argument)->path};
    track_table *rows = &self.object_rows;
    cmb_status status = self.path ? open_objects(&self, host) : cmb_refuse(host, "'path' is missing");
    while (status == CMB_OK && rows->has_next) {
        CMB_PUSH(all->frames, all->count, (cmb_objects){.time = rows->next.time});
        for (self.objects = &all->frames[all->count - 1]; is_now(rows, self.objects->time);
             track_table_advance(rows))
            add_object(&self, &rows->next);
    }
    if (status == CMB_OK && cmb_failed(&rows->error))
        status = cmb_refuse(host, "%s", rows->error.text);
    track_table_close(rows);
    return status;
}

CMB_PLUGIN(
    tracks, "source.tracks",
    "Plays a drive folder, with objects.csv and perhaps ego.csv; the tracks of highD, inD, rounD, "
    "INTERACTION, NGSIM, SUMO, UCY, ETH, Stanford Drone or OpenACC; or any table of tracks.",
    CMB_PARAMS(CMB_PATH(tracks, path, CMB_REQUIRED, "the drive's folder, or a file of tracks"),
               CMB_TEXT(tracks, options.recording, "",
                        "which of several: a part of its file's name, a case_id or a Location"),
               CMB_TABLE(tracks, options.columns, "",
                         "the table's names for t, id, class, x, y, yaw, speed, vx, vy, length and width"),
               CMB_CHOICE(tracks, options.class, "auto", "auto|" CMB_CATEGORIES,
                          "of all objects; auto is always as the format has it"),
               CMB_CHOICE(tracks, options.time_unit, "auto", TIME_UNITS, "of t"),
               CMB_REAL(tracks, options.frame_rate, 0, 0, 1e4, "Hz", "if not 0, t holds frame numbers"),
               CMB_CHOICE(tracks, options.length_unit, "auto", LENGTH_UNITS,
                          "of places and sizes; with deg, x is the longitude and y the latitude"),
               CMB_REAL(tracks, options.scale, 0, 0, 1e4, "m",
                        "if not 0, places and sizes are in pixels of this size"),
               CMB_CHOICE(tracks, options.speed_unit, "auto", SPEED_UNITS, "of speed, vx and vy"),
               CMB_CHOICE(tracks, options.angle_unit, "auto", ANGLE_UNITS, "of yaw"),
               CMB_CHOICE(tracks, options.yaw, "auto", YAW_KINDS,
                          "seen from above: from the x axis, or as a compass, clockwise from north"),
               CMB_CHOICE(tracks, options.y_axis, "auto", Y_AXES, "down as in a picture; y is then negated"),
               CMB_CHOICE(tracks, options.reference, "auto", REFERENCES,
                          "the point of an object that x and y give")),
    CMB_OUTPUTS(CMB_PORT(tracks, objects, cmb_objects), CMB_PORT(tracks, ego, cmb_ego)),
    CMB_FUNCTIONS(CMB_FUNCTION("check", check_log, ego_log, log_verdict,
                               "Warns where the yaw, speed or time of a log contradicts its positions."),
                  CMB_FUNCTION("check_people", check_people, cmb_file_head, cmb_format_match,
                               "The same for a table of people at `path`. The confidence is 1 if it is one."),
                  CMB_FUNCTION("read", read_frames, track_folder, track_frames,
                               "All of the objects at once, with every parameter at its default.")),
    .configure = configure, .start = start, .advance = advance, .step = step, .destroy = destroy);
