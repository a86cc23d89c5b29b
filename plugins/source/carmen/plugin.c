#include "../common/pose_table.h"
#include "log.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <camber/pose3.h>
#include <camber/reflect.h>

typedef struct {
    const char *path;
    double max_range, start_sigma, start_yaw_sigma;
    cmb_scan *scan;
    cmb_ego *ego;
    cmb_survey *survey;
    cmb_pose_readings *start;
    cmb_survey drive;
    size_t next;
} carmen;

static void read_start(carmen *self, const char *path, cmb_error *error)
{
    static const char *const NAMES[] = {"x", "y", "yaw"};
    cmb_csv csv;
    if (cmb_csv_open(&csv, path, "x,y,yaw", error) && cmb_csv_next(&csv)) {
        double v[3];
        for (int i = 0; i < 3; i++)
            v[i] = cmb_csv_number(&csv, cmb_csv_column(&csv, NAMES[i]), CMB_MAX_COORDINATE);
        CMB_PUSH(self->start->items, self->start->count,
                 (cmb_pose_reading){cmb_copy_text("start"),
                                    CMB_READING_POSE,
                                    self->drive.stations->scan.time,
                                    cmb_pose3_of((cmb_pose){v[0], v[1], v[2]}),
                                    {.qw = 1},
                                    self->start_sigma,
                                    self->start_yaw_sigma});
    } else {
        cmb_error_record(error, path, 0, "holds no pose");
    }
    cmb_csv_close(&csv);
}

static void read_folder(carmen *self, const cmb_host *host, cmb_error *error)
{
    char *drive = cmb_find_in_folder(self->path, "drive.log"),
         *start = cmb_find_in_folder(self->path, "start.csv");
    char *survey = cmb_find_in_folder(self->path, "survey.log"),
         *fixes = cmb_find_in_folder(self->path, "fixes.csv");
    if (carmen_read(drive, self->max_range, &self->drive, error) && cmb_file_exists(start))
        read_start(self, start, error);
    if (host->is_read(host, self->survey) && cmb_file_exists(survey) &&
        carmen_read(survey, self->max_range, self->survey, error) && cmb_file_exists(fixes))
        pose_table_read(fixes, (cmb_pose_reading){.kind = CMB_READING_POSITION, .mount.qw = 1},
                        &self->survey->fixes, error);
    free(drive), free(start), free(survey), free(fixes);
}

static cmb_status start(void *state, const cmb_host *host)
{
    carmen *self = state;
    cmb_error error = {0};
    if (cmb_is_folder(self->path))
        read_folder(self, host, &error);
    else
        carmen_read(self->path, self->max_range, &self->drive, &error);
    return cmb_failed(&error) ? cmb_refuse(host, "%s", error.text) : CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const carmen *self = state;
    if (self->next == self->drive.count)
        return CMB_END;
    host->progress(host, (double)self->next / (double)self->drive.count);
    *time = self->drive.stations[self->next].scan.time;
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    carmen *self = state;
    const cmb_station *now = &self->drive.stations[self->next];
    cmb_message_copy(&cmb_scan_type, self->scan, &now->scan);
    *self->ego = (cmb_ego){.time = now->scan.time, .pose = now->pose};
    if (self->next++ == 0)
        return CMB_OK;
    cmb_pose moved = cmb_pose_relative(now[-1].pose, now->pose);
    double seconds = now->scan.time - now[-1].scan.time;
    self->ego->speed = copysign(hypot(moved.x, moved.y), moved.x) / seconds;
    self->ego->yaw_rate = cmb_wrap(moved.yaw) / seconds;
    host->withhold(host, self->survey);
    host->withhold(host, self->start);
    return CMB_OK;
}

static void destroy(void *state)
{
    carmen *self = state;
    cmb_message_free(&cmb_survey_type, &self->drive);
    cmb_message_free(&cmb_survey_type, self->survey);
    cmb_message_free(&cmb_pose_readings_type, self->start);
    free(self->scan->ranges);
}

CMB_PLUGIN(
    carmen, "source.carmen",
    "Plays the scans and the odometry of a CARMEN log, and gives the survey and the start beside it.",
    CMB_PARAMS(CMB_PATH(carmen, path, CMB_REQUIRED,
                        "a log, or a folder with drive.log and perhaps survey.log, fixes.csv and start.csv"),
               CMB_REAL(carmen, max_range, 50, 0.1, 1000, "m", "from which on a range is no return"),
               CMB_REAL(carmen, start_sigma, 0.4, 1e-3, 100, "m", "the error of start.csv"),
               CMB_REAL(carmen, start_yaw_sigma, 0.08, 1e-4, 4, "rad", "likewise")),
    CMB_OUTPUTS(CMB_PORT(carmen, scan, cmb_scan), CMB_PORT(carmen, ego, cmb_ego),
                CMB_PORT(carmen, survey, cmb_survey), CMB_PORT(carmen, start, cmb_pose_readings)),
    .start = start, .advance = advance, .step = step, .destroy = destroy);
