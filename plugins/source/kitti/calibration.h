/* KITTI's calibration files (Geiger, Lenz, Stiller and Urtasun 2013), and a camera.ini in their place. */
#ifndef CALIBRATION_H
#define CALIBRATION_H

#include <camber/error.h>
#include <camber/msg/sensors.h>

/* A rigid motion: 3 × 4, by rows. */
typedef struct {
    double m[12];
} transform;

void transform_point(const transform *motion, const double point[3], double moved[3]);

typedef struct {
    double width, height; /* px; 0 unless the file gives them */
} picture_size;

/* The vehicle's frame is the IMU's on a drive, and the benchmark's road frame for a single picture. */
typedef struct {
    cmb_camera camera;
    transform labels_to_vehicle, lidar_to_vehicle;
    picture_size rectified, unrectified;
    double rate; /* Hz; 0 unless the file gives one */
} calibration;

/* One file of the road, stereo, object or tracking benchmark. Only the first has the road's plane. */
bool read_benchmark_calibration(calibration *result, const char *path, bool needs_road, cmb_error *error);

/* The three files of a raw drive, in `folder`. */
bool read_raw_calibration(calibration *result, const char *folder, cmb_error *error);

/* The lidar's mount alone, for a drive that has no cameras. */
bool read_lidar_calibration(calibration *result, const char *folder, cmb_error *error);

bool read_camera_ini(calibration *result, const char *path, cmb_error *error);

#endif
