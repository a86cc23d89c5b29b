/* Tables of fixes and poses, as readings. */
#ifndef POSE_TABLE_H
#define POSE_TABLE_H

#include <camber/csv.h>
#include <camber/msg/poses.h>

#define POSE_COLUMNS "x,y,z,qx,qy,qz,qw"

/* The row's pose, with its quaternion at length 1. */
cmb_pose3 pose_of_row(cmb_csv *csv);

/* The row's value in a column of sigmas; `otherwise` if the table has none, or the cell is empty. */
double sigma_of_row(cmb_csv *csv, const char *column, double otherwise);

/* Appends a reading like `model` for each row: t,x,y,sigma and perhaps z for positions, else t and the pose's
 * columns. The readings' `sensor` is the model's own text. */
bool pose_table_read(const char *path, cmb_pose_reading model, cmb_pose_readings *readings, cmb_error *error);

#endif
