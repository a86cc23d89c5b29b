#include "log_check.h"

#include "../common/motion_check.h"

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
