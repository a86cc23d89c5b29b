#include "calibration.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/reflect.h>
#include <camber/text.h>

#define CAMERA_HEIGHT 1.65 /* m, on KITTI's car */
#define LIDAR_HEIGHT 1.73  /* m, likewise */
enum { MOST_VALUES = 12 };

static const transform IDENTITY = {{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0}};
static const transform CAMERA_AXES_TO_VEHICLE = {{0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 0}};

void transform_point(const transform *motion, const double point[3], double moved[3])
{
    for (int row = 0; row < 3; row++) {
        const double *m = motion->m + 4 * row;
        moved[row] = m[0] * point[0] + m[1] * point[1] + m[2] * point[2] + m[3];
    }
}

/* First b, then a. */
static transform after(transform a, transform b)
{
    transform both = {{0}};
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 4; column++)
            for (int k = 0; k < 3; k++)
                both.m[4 * row + column] += a.m[4 * row + k] * b.m[4 * k + column];
        both.m[4 * row + 3] += a.m[4 * row + 3];
    }
    return both;
}

static transform inverse(transform a)
{
    transform back = {{0}};
    for (int row = 0; row < 3; row++)
        for (int k = 0; k < 3; k++) {
            back.m[4 * row + k] = a.m[4 * k + row];
            back.m[4 * row + 3] -= a.m[4 * k + row] * a.m[4 * k + 3];
        }
    return back;
}

typedef struct {
    const char *key;
    char *values;
    size_t line;
} entry;

typedef struct {
    cmb_text text;
    entry *entries;
    size_t count;
    cmb_error *error;
} key_file;

static key_file open_keys(const char *path, cmb_error *error)
{
    key_file file = {.error = error};
    if (!cmb_text_open(&file.text, path, error))
        return file;
    for (char *line; (line = cmb_text_line(&file.text));) {
        const char *key = cmb_next_word(&line, ": \t");
        if (key && *key != '#')
            CMB_PUSH(file.entries, file.count, (entry){key, line, file.text.line});
    }
    return file;
}

static void close_keys(key_file *file)
{
    cmb_text_close(&file->text);
    free(file->entries);
}

/* `names` is like "R0_rect|R_rect". */
static entry *find_key(const key_file *file, const char *names)
{
    for (size_t i = 0; i < file->count; i++)
        if (cmb_choice_index(names, file->entries[i].key) >= 0)
            return &file->entries[i];
    return NULL;
}

/* Returns the key's line. */
static size_t take_numbers(key_file *file, const char *names, double *values, size_t wanted)
{
    const char *path = file->text.path;
    entry *found = find_key(file, names);
    if (!found) {
        cmb_error_record(file->error, path, 0, "the key %.*s is missing", (int)strcspn(names, "|"), names);
        return 0;
    }
    size_t count = 0;
    for (const char *word; (word = cmb_next_word(&found->values, ": \t")); count++)
        if (count < wanted && !(cmb_parse_number(word, &values[count]) && fabs(values[count]) < 1e6))
            cmb_error_record(file->error, path, found->line, "%s: '%s' is not a number within ±1e6",
                             found->key, word);
    if (count != wanted)
        cmb_error_record(file->error, path, found->line, "%s has %zu numbers, not %zu", found->key, count,
                         wanted);
    return found->line;
}

/* From 3 × 3 or 3 × 4 numbers. */
static transform take_motion(key_file *file, const char *names, size_t columns)
{
    double values[MOST_VALUES] = {0};
    size_t line = take_numbers(file, names, values, 3 * columns);
    transform motion = {{0}};
    for (size_t row = 0; row < 3; row++)
        memcpy(motion.m + 4 * row, values + columns * row, columns * sizeof *values);
    transform undone = after(motion, inverse(motion));
    for (int i = 0; i < 12; i++)
        if (i % 4 != 3 && fabs(undone.m[i] - IDENTITY.m[i]) > 0.01)
            cmb_error_record(file->error, file->text.path, line, "%.*s is not a rotation",
                             (int)strcspn(names, "|"), names);
    return motion;
}

/* The intrinsics and the baseline. Returns the motion from the left colour camera to the reference camera. */
static transform take_cameras(key_file *file, cmb_camera *camera)
{
    double left[MOST_VALUES] = {0}, right[MOST_VALUES] = {0};
    size_t line = take_numbers(file, "P2|P_rect_02", left, MOST_VALUES);
    if (!(left[0] >= 1 && left[5] >= 1)) {
        cmb_error_record(file->error, file->text.path, line, "the focal length is below one pixel");
        return IDENTITY;
    }
    *camera = (cmb_camera){.focal_x = left[0], .focal_y = left[5], .centre_x = left[2], .centre_y = left[6]};
    line = take_numbers(file, "P3|P_rect_03", right, MOST_VALUES);
    camera->baseline = (left[3] - right[3]) / left[0];
    if (camera->baseline < 0)
        cmb_error_record(file->error, file->text.path, line, "the right camera lies left of the left one");

    transform shift = IDENTITY;
    shift.m[3] = -(left[3] - left[2] * left[11]) / left[0];
    shift.m[7] = -(left[7] - left[6] * left[11]) / left[5];
    shift.m[11] = -left[11];
    return shift;
}

static picture_size take_size(key_file *file, const char *name)
{
    double sides[2] = {0};
    if (find_key(file, name))
        take_numbers(file, name, sides, 2);
    return (picture_size){sides[0], sides[1]};
}

static void mount_camera(calibration *result, transform to_reference)
{
    memcpy(result->camera.to_vehicle, after(result->labels_to_vehicle, to_reference).m, sizeof(transform));
}

static void mount_on_imu(calibration *result, transform rectify, transform lidar_to_camera,
                         transform imu_to_lidar)
{
    result->lidar_to_vehicle = inverse(imu_to_lidar);
    result->labels_to_vehicle = after(result->lidar_to_vehicle, inverse(after(rectify, lidar_to_camera)));
    result->lidar_to_vehicle.m[11] += CAMERA_HEIGHT - result->labels_to_vehicle.m[11];
    result->labels_to_vehicle.m[11] = CAMERA_HEIGHT;
}

bool read_benchmark_calibration(calibration *result, const char *path, bool needs_road, cmb_error *error)
{
    key_file file = open_keys(path, error);
    transform to_reference = take_cameras(&file, &result->camera);
    if (find_key(&file, "P_rect_02")) { /* the stereo benchmark says nothing of the mounting */
        result->labels_to_vehicle = CAMERA_AXES_TO_VEHICLE;
        result->labels_to_vehicle.m[11] = CAMERA_HEIGHT;
    } else if (needs_road || find_key(&file, "Tr_cam_to_road")) {
        transform unrectify = inverse(take_motion(&file, "R0_rect|R_rect", 3));
        transform to_road = after(take_motion(&file, "Tr_cam_to_road", 4), unrectify);
        result->labels_to_vehicle = after(CAMERA_AXES_TO_VEHICLE, to_road);
    } else {
        transform rectify = take_motion(&file, "R0_rect|R_rect", 3);
        transform lidar_to_camera = take_motion(&file, "Tr_velo_to_cam|Tr_velo_cam", 4);
        mount_on_imu(result, rectify, lidar_to_camera, take_motion(&file, "Tr_imu_to_velo|Tr_imu_velo", 4));
    }
    mount_camera(result, to_reference);
    if (!(result->camera.to_vehicle[11] > 0.05 && result->camera.to_vehicle[9] < -0.5))
        cmb_error_record(error, path, 0, "the camera is not upright above the road");
    close_keys(&file);
    return !cmb_failed(error);
}

static key_file open_keys_in(const char *folder, const char *name, cmb_error *error)
{
    char *path = cmb_format("%s/%s", folder, name);
    key_file file = open_keys(path, error);
    free(path);
    return file;
}

static transform read_raw_motion(const char *folder, const char *name, cmb_error *error)
{
    key_file file = open_keys_in(folder, name, error);
    transform motion = take_motion(&file, "R", 3);
    double shift[3] = {0};
    take_numbers(&file, "T", shift, 3);
    for (int row = 0; row < 3; row++)
        motion.m[4 * row + 3] = shift[row];
    close_keys(&file);
    return motion;
}

bool read_lidar_calibration(calibration *result, const char *folder, cmb_error *error)
{
    result->lidar_to_vehicle = inverse(read_raw_motion(folder, "calib_imu_to_velo.txt", error));
    result->lidar_to_vehicle.m[11] = LIDAR_HEIGHT;
    return !cmb_failed(error);
}

bool read_raw_calibration(calibration *result, const char *folder, cmb_error *error)
{
    key_file file = open_keys_in(folder, "calib_cam_to_cam.txt", error);
    transform to_reference = take_cameras(&file, &result->camera);
    transform rectify = take_motion(&file, "R_rect_00", 3);
    result->rectified = take_size(&file, "S_rect_02");
    result->unrectified = take_size(&file, "S_02");
    close_keys(&file);
    transform lidar_to_camera = read_raw_motion(folder, "calib_velo_to_cam.txt", error);
    mount_on_imu(result, rectify, lidar_to_camera, read_raw_motion(folder, "calib_imu_to_velo.txt", error));
    mount_camera(result, to_reference);
    return !cmb_failed(error);
}
