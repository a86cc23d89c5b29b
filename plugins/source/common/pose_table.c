#include "pose_table.h"

#include <camber/memory.h>
#include <math.h>

#define LATEST_TIME 1e11      /* s */
#define QUATERNION_SLACK 0.02 /* of its length; two decimals pass */
#define LEAST_SIGMA 1e-6      /* m or rad */
#define MOST_SIGMA 1e6

static double cell(cmb_csv *csv, const char *name)
{
    return cmb_csv_number(csv, cmb_csv_column(csv, name), CMB_MAX_COORDINATE);
}

cmb_pose3 pose_of_row(cmb_csv *csv)
{
    static const char *const NAMES[] = {"x", "y", "z", "qx", "qy", "qz", "qw"};
    double v[CMB_COUNT(NAMES)];
    for (size_t i = 0; i < CMB_COUNT(NAMES); i++)
        v[i] = cell(csv, NAMES[i]);
    double length = hypot(hypot(v[3], v[4]), hypot(v[5], v[6]));
    if (fabs(length - 1) > QUATERNION_SLACK) {
        cmb_error_record(csv->error, csv->text.path, csv->line, "the quaternion has length %g, not 1",
                         length);
        return (cmb_pose3){.qw = 1};
    }
    return (cmb_pose3){v[0], v[1], v[2], v[3] / length, v[4] / length, v[5] / length, v[6] / length};
}

double sigma_of_row(cmb_csv *csv, const char *column, double otherwise)
{
    int place = cmb_csv_column(csv, column);
    double sigma =
        otherwise > 0 && !*cmb_csv_text(csv, place) ? otherwise : cmb_csv_number(csv, place, MOST_SIGMA);
    if (sigma < LEAST_SIGMA)
        cmb_error_record(csv->error, csv->text.path, csv->line, "%s is %g, but must be above 0", column,
                         sigma);
    return sigma;
}

static cmb_pose_reading reading_of_row(cmb_csv *csv, cmb_pose_reading reading)
{
    reading.time = cmb_csv_number(csv, cmb_csv_column(csv, "t"), LATEST_TIME);
    if (reading.kind == CMB_READING_POSITION) {
        reading.pose = (cmb_pose3){.x = cell(csv, "x"), .qw = 1};
        reading.pose.y = cell(csv, "y");
        reading.pose.z = cmb_csv_column(csv, "z") < 0 ? 0 : cell(csv, "z");
    } else {
        reading.pose = pose_of_row(csv);
        reading.turn_sigma = sigma_of_row(csv, "turn_sigma", reading.turn_sigma);
    }
    reading.sigma = sigma_of_row(csv, "sigma", reading.sigma);
    return reading;
}

bool pose_table_read(const char *path, cmb_pose_reading model, cmb_pose_readings *readings, cmb_error *error)
{
    cmb_csv csv;
    cmb_csv_open(&csv, path, model.kind == CMB_READING_POSITION ? "t,x,y,sigma" : "t," POSE_COLUMNS, error);
    for (double last = -INFINITY; !cmb_failed(error) && cmb_csv_next(&csv);) {
        cmb_pose_reading reading = reading_of_row(&csv, model);
        if (reading.time <= last)
            cmb_error_record(error, path, csv.line, "the time %.6f is not after %.6f of the row before",
                             reading.time, last);
        last = reading.time;
        CMB_PUSH(readings->items, readings->count, reading);
    }
    cmb_csv_close(&csv);
    return !cmb_failed(error);
}
