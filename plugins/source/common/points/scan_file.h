/* Point clouds from files: KITTI's .bin, PCD and PLY. */
#ifndef SOURCE_POINTS_SCAN_FILE_H
#define SOURCE_POINTS_SCAN_FILE_H

#include <camber/error.h>
#include <camber/host.h>
#include <camber/msg/points.h>

/* What lasts from one file of a sensor to the next. Start it zeroed. */
typedef struct {
    float full_reflectance; /* 1, 255 or 65,535: the largest scale that a file has needed */
    double origin[3];       /* m, taken off the last file's points where floats would round them */
    size_t unusable;        /* points of the last file that are not finite, or are huge */
    bool warned_of_points, warned_of_scan;
    bool wants_faces;
    uint32_t *corners; /* if so: three points for each triangle of the last PLY file; free them */
    size_t corner_count;
} scan_reader;

bool is_scan_file(const char *name);

/* Sets the cloud's points, delays and rings. A file that is missing or empty gives no points. */
bool read_scan(scan_reader *self, const char *path, cmb_point_cloud *cloud, cmb_error *error);

/* After read_scan: says what was lost, once for each kind of loss. */
void warn_of_losses(scan_reader *self, const char *path, const cmb_point_cloud *cloud, const cmb_host *host);

void free_cloud(cmb_point_cloud *cloud);

#endif
