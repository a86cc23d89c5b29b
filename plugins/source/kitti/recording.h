/* What a KITTI folder holds, whichever its layout. */
#ifndef RECORDING_H
#define RECORDING_H

#include "../common/gaps.h"
#include "calibration.h"

#include <camber/msg/detections.h>
#include <camber/msg/motion.h>
#include <time.h>

#define FRAME_PERIOD 0.1 /* s, where no file says otherwise */

/* Paths are NULL where the frame has no such file. */
typedef struct {
    char *name;
    size_t number; /* its line in the files that have one a frame */
    double time;
    char *left, *right, *calibration, *road_label, *disparity_label;
    char *scan;         /* also where the file is missing, on a drive that has scans */
    cmb_interval sweep; /* s after its time */
    cmb_ego ego;        /* its yaw is as the file has it, not wrapped */
    bool is_lost;       /* it has no time or no fix, and is left out */
} kitti_frame;

typedef struct {
    size_t frame; /* its number */
    cmb_object object;
} sighting;

typedef struct {
    size_t frame;      /* its number */
    cmb_detection box; /* in the vehicle's frame */
} found_box;

typedef struct {
    time_t whole;
    double seconds;
} instant;

typedef struct {
    kitti_frame *frames;
    size_t count;
    calibration calibration;
    bool is_drive, is_road_benchmark;
    cmb_fix origin;
    instant first_time;
    sighting *sightings; /* by frame */
    size_t sighting_count;
    found_box *boxes; /* by frame */
    size_t box_count, scored_count;
    bool has_unplaced_labels;
    char *gps_path, *label_path; /* NULL on a drive without */
    gaps gps_gaps, label_gaps;
    size_t wide_rotations; /* labels whose angle is beyond a full turn */
} recording;

typedef struct {
    const char *path, *sequence, *detections;
    bool calibration, objects;
} recording_options;

/* Reads all but the images and each picture's own calibration. Free the result after a failure too. */
bool open_recording(recording *result, const recording_options *options, cmb_error *error);
void free_recording(recording *self);

/* Sets each frame's time from a timestamps.txt. */
bool read_timestamps(recording *self, const char *path, cmb_error *error);

/* Sets each frame's sweep from a velodyne_points folder, as far as its timestamps go. */
void read_sweep_times(recording *self, const char *folder);

/* Set the frames' ego states: from a file for each, or from one with a line for each, which also makes
 * the frames if there are no images. */
bool read_oxts_folder(recording *self, const char *folder, cmb_error *error);
bool read_oxts_file(recording *self, const char *path, cmb_error *error);

/* Add sightings in the vehicle's frame. */
bool read_tracking_labels(recording *self, const char *path, cmb_error *error);
bool read_tracklets(recording *self, const char *path, cmb_error *error);
int32_t category_of(const char *type);

/* Adds a detector's boxes, from a file in the tracking benchmark's result format. */
bool read_detections(recording *self, const char *path, cmb_error *error);

/* Moves the sightings into the world, and gives them speeds. */
void place_sightings(recording *self);

/* Warns of gaps, and of records and labels that contradict how their positions move. */
void check_recording(const recording *self, const cmb_host *host);
const kitti_frame *frame_of(const recording *self, const sighting *seen);

#endif
