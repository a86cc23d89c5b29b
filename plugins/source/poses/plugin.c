#include "../common/pose_table.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <dirent.h>
#include <strings.h>

typedef struct {
    const char *path;
    double lidar_sigma, other_sigma, turn_sigma;
    cmb_pose_readings *readings;
    cmb_pose_readings all; /* in order of time */
    size_t next;
    char **names;
    size_t name_count;
} poses;

/* Completes a stream's model from its row of mounts.csv. False if it has none. */
static bool find_mount(const char *mounts, cmb_pose_reading *model, cmb_error *error)
{
    cmb_csv csv = {0};
    bool found = false,
         open = cmb_file_exists(mounts) && cmb_csv_open(&csv, mounts, "sensor," POSE_COLUMNS, error);
    while (open && cmb_csv_next(&csv)) {
        if (strcasecmp(cmb_csv_text(&csv, cmb_csv_column(&csv, "sensor")), model->sensor) != 0)
            continue;
        if (found)
            cmb_error_record(error, mounts, csv.line, "'%s' has a mount already", model->sensor);
        found = true;
        model->mount = pose_of_row(&csv);
        if (model->kind == CMB_READING_POSITION)
            continue;
        model->sigma = sigma_of_row(&csv, "sigma", model->sigma);
        model->turn_sigma = sigma_of_row(&csv, "turn_sigma", model->turn_sigma);
        const char *kind = cmb_csv_text(&csv, cmb_csv_column(&csv, "kind"));
        if (!strcasecmp(kind, "pose"))
            model->kind = CMB_READING_POSE;
        else if (*kind && strcasecmp(kind, "odometry") != 0)
            cmb_error_record(error, mounts, csv.line, "the kind '%s' is neither odometry nor pose", kind);
    }
    cmb_csv_close(&csv);
    return found;
}

static void read_stream(poses *self, const char *file, cmb_error *error)
{
    char *name = cmb_format("%.*s", (int)(strlen(file) - strlen(".csv")), file);
    for (char *letter = name; *letter; letter++)
        *letter = (char)(*letter >= 'A' && *letter <= 'Z' ? *letter - 'A' + 'a' : *letter);
    CMB_PUSH(self->names, self->name_count, name);
    cmb_pose_reading model = {name, CMB_READING_POSITION, .mount.qw = 1};
    if (strncmp(name, "fixes", strlen("fixes")) != 0) {
        model.kind = CMB_READING_ODOMETRY;
        model.sigma = strstr(name, "lidar") ? self->lidar_sigma : self->other_sigma;
        model.turn_sigma = self->turn_sigma;
    }
    char *path = cmb_format("%s/%s", self->path, file),
         *mounts = cmb_find_in_folder(self->path, "mounts.csv");
    if (!find_mount(mounts, &model, error) && model.kind != CMB_READING_POSITION)
        cmb_error_record(error, path, 1, "the stream has no mount: %s needs a row for the sensor '%s'",
                         mounts, name);
    pose_table_read(path, model, &self->all, error);
    free(path);
    free(mounts);
}

static int is_stream(const struct dirent *entry)
{
    static const char *const OTHERS[] = {"mounts.csv", "truth.csv", "poses.csv", "ego.csv"};
    for (size_t i = 0; i < CMB_COUNT(OTHERS); i++)
        if (!strcasecmp(entry->d_name, OTHERS[i]))
            return false;
    return entry->d_name[0] != '.' && cmb_has_suffix(entry->d_name, ".csv");
}

static int by_time(const void *first, const void *second)
{
    const cmb_pose_reading *a = first, *b = second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time) : strcmp(a->sensor, b->sensor);
}

static cmb_status start(void *state, const cmb_host *host)
{
    poses *self = state;
    struct dirent **entries;
    int count = scandir(self->path, &entries, is_stream, versionsort);
    if (count < 0)
        return cmb_refuse(host, "%s: is no folder that can be read", self->path);
    cmb_error error = {0};
    for (int i = 0; i < count; i++) {
        read_stream(self, entries[i]->d_name, &error);
        free(entries[i]);
    }
    free(entries);
    if (self->all.count == 0)
        cmb_error_record(&error, self->path, 0, "holds no stream of poses, such as lidar.csv");
    if (cmb_failed(&error))
        return cmb_refuse(host, "%s", error.text);
    qsort(self->all.items, self->all.count, sizeof *self->all.items, by_time);
    return CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const poses *self = state;
    if (self->next == self->all.count)
        return CMB_END;
    host->progress(host, (double)self->next / (double)self->all.count);
    *time = self->all.items[self->next].time;
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    poses *self = state;
    cmb_pose_readings *now = self->readings;
    now->count = 0;
    while (self->next < self->all.count && self->all.items[self->next].time <= host->time)
        CMB_PUSH(now->items, now->count, self->all.items[self->next++]);
    return now->count ? CMB_OK : CMB_IDLE;
}

static void destroy(void *state)
{
    poses *self = state;
    for (size_t i = 0; i < self->name_count; i++)
        free(self->names[i]);
    free(self->names);
    free(self->all.items);
    free(self->readings->items);
}

CMB_PLUGIN(poses, "source.poses", "Plays a folder of odometries, poses and fixes, each at its own times.",
           CMB_PARAMS(CMB_PATH(poses, path, CMB_REQUIRED,
                               "a folder with mounts.csv, SENSOR.csv and perhaps fixes.csv"),
                      CMB_REAL(poses, lidar_sigma, 0.03, 1e-6, 100, "m",
                               "of a step of a sensor with `lidar` in its name, unless the files say"),
                      CMB_REAL(poses, other_sigma, 0.1, 1e-6, 100, "m", "likewise, of any other"),
                      CMB_REAL(poses, turn_sigma, 0.0003, 1e-6, 10, "rad", "likewise, of all")),
           CMB_OUTPUTS(CMB_PORT(poses, readings, cmb_pose_readings)), .start = start, .advance = advance,
           .step = step, .destroy = destroy);
