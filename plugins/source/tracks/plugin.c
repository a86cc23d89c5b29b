#include "track_table.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>

static const double SAME_TIME = 1e-6; /* s */

typedef struct {
    const char *path;
    cmb_objects *objects;
    cmb_ego *ego;
    track_table object_rows, ego_rows;
    double first_time;
    bool has_ego, warned;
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

static cmb_status start(void *state, const cmb_host *host)
{
    tracks *self = state;
    if (!cmb_is_folder(self->path))
        return cmb_refuse(host, "%s: is no folder; a drive is a folder with objects.csv", self->path);
    char *objects = cmb_find_in_folder(self->path, "objects.csv");
    char *ego = cmb_find_in_folder(self->path, "ego.csv");
    cmb_status status = CMB_OK;
    if (!track_table_open(&self->object_rows, objects, true, host))
        status = cmb_refuse(host, "%s", self->object_rows.error.text);
    else if (cmb_file_exists(ego) && !track_table_open(&self->ego_rows, ego, false, host))
        status = cmb_refuse(host, "%s", self->ego_rows.error.text);
    free(objects);
    free(ego);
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
static void add_object(tracks *self, const track_row *row, const cmb_host *host)
{
    cmb_objects *objects = self->objects;
    size_t at = objects->count;
    while (at > 0 && objects->items[at - 1].id > row->object.id)
        at--;
    if (at > 0 && objects->items[at - 1].id == row->object.id) {
        if (!self->warned)
            cmb_warn(host, "%s:%zu: this id has a row at this time already; such rows are skipped",
                     self->object_rows.csv.text.path, row->line);
        self->warned = true;
        return;
    }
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
    for (; is_now(rows, host->time); track_table_advance(rows, host))
        add_object(self, &rows->next, host);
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
        track_table_advance(&self->ego_rows, host);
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

CMB_PLUGIN(tracks, "source.tracks", "Plays a drive folder: objects.csv, and ego.csv if it has one.",
           CMB_PARAMS(CMB_PATH(tracks, path, CMB_REQUIRED, "the drive's folder")),
           CMB_OUTPUTS(CMB_PORT(tracks, objects, cmb_objects), CMB_PORT(tracks, ego, cmb_ego)),
           .start = start, .advance = advance, .step = step, .destroy = destroy);
