#include "log_check.h"

#include "../common/motion_check.h"
#include "track_table.h"

cmb_status check_log(const void *argument, void *result, const cmb_host *host)
{
    static const column_names NAMES = {.time = "column 't'",
                                       .id = "column 't'",
                                       .place = "columns 'x' and 'y'",
                                       .yaw = "column 'yaw'",
                                       .speed = "column 'speed'"};
    const ego_log *given = argument;
    motion_check check = {0};
    for (const cmb_ego *at = given->rows; at < given->rows + given->count; at++)
        motion_check_add(&check, at->time, &(cmb_object){0, CMB_CAR, at->pose, at->speed, NAN, NAN});
    ((log_verdict *)result)->doubted =
        motion_check_report(&check, given->path ? given->path : "the log", &NAMES, NULL, host);
    motion_check_free(&check);
    return CMB_OK;
}

cmb_status check_people(const void *argument, void *result, const cmb_host *host)
{
    const char *path = ((const cmb_file_head *)argument)->path;
    const track_options options = {.class = 1 + CMB_PEDESTRIAN, .is_for_other_reader = true};
    track_table table = {0};
    ((cmb_format_match *)result)->confidence =
        path && track_table_open(&table, path, &PLAIN_OBJECTS, &options, host);
    track_table_close(&table);
    return CMB_OK;
}
