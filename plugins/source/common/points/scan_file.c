#include "records.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <math.h>

static const float FARTHEST_ECHO = 1e4F; /* m, in a lidar's own frame */

bool is_scan_file(const char *name)
{
    return name[0] != '.' &&
           (cmb_has_suffix(name, ".bin") || cmb_has_suffix(name, ".pcd") || cmb_has_suffix(name, ".ply"));
}

/* KITTI's scans have no header, and are laid out as the message is. */
static bool read_bin(scan_file *file)
{
    float point[CMB_POINT_VALUES];
    size_t size = (size_t)(file->end - file->at);
    if (size % sizeof point)
        return scan_error(file, "its %zu bytes are no multiple of a point's %zu", size, sizeof point);
    cmb_point_cloud *cloud = file->cloud;
    float *next = CMB_RESERVE(cloud->values, size / sizeof(float));
    for (const char *at = file->at; at < file->end; at += sizeof point) {
        memcpy(point, at, sizeof point);
        float echo = point[CMB_POINT_REFLECTANCE];
        memcpy(next, at, sizeof point);
        next[CMB_POINT_REFLECTANCE] = echo > 0 && echo <= UINT16_MAX ? echo : 0;
        next += fabsf(point[0]) + fabsf(point[1]) + fabsf(point[2]) < FARTHEST_ECHO ? CMB_POINT_VALUES : 0;
    }
    cloud->value_count = (size_t)(next - cloud->values);
    file->reader->unusable = size / sizeof point - cmb_point_count(cloud);
    return true;
}

static void scale_reflectances(scan_reader *self, cmb_point_cloud *cloud)
{
    float *values = cloud->values, largest = self->full_reflectance;
    for (size_t i = CMB_POINT_REFLECTANCE; i < cloud->value_count; i += CMB_POINT_VALUES)
        largest = values[i] > largest ? values[i] : largest;
    self->full_reflectance = largest <= 1 ? 1 : largest <= UINT8_MAX ? UINT8_MAX : UINT16_MAX;
    for (size_t i = CMB_POINT_REFLECTANCE; largest > 1 && i < cloud->value_count; i += CMB_POINT_VALUES)
        values[i] /= self->full_reflectance;
}

bool read_scan(scan_reader *self, const char *path, cmb_point_cloud *cloud, cmb_error *error)
{
    cloud->value_count = cloud->delay_count = cloud->ring_count = self->unusable = self->corner_count = 0;
    memset(self->origin, 0, sizeof self->origin);
    if (!cmb_file_exists(path))
        return true;
    size_t size;
    char *content = cmb_read_file(path, &size, error);
    if (!content)
        return false;
    scan_file file = {path, content, content + size, .reader = self, .cloud = cloud, .error = error};
    bool read = !size || (cmb_has_suffix(path, ".pcd")   ? read_pcd(&file)
                          : cmb_has_suffix(path, ".ply") ? read_ply(&file)
                                                         : read_bin(&file));
    free(content);
    scale_reflectances(self, cloud);
    return read;
}

void warn_of_losses(scan_reader *self, const char *path, const cmb_point_cloud *cloud, const cmb_host *host)
{
    if (self->unusable && !self->warned_of_points)
        cmb_warn(host, "%s: %zu points are not finite or are huge; here and in later scans they are left out",
                 path, self->unusable);
    self->warned_of_points |= self->unusable > 0;
    bool is_empty = !cloud->value_count && !self->unusable;
    if (is_empty && !self->warned_of_scan)
        cmb_warn(host, "%s: the scan is %s; such frames go on with no points", path,
                 cmb_file_exists(path) ? "empty" : "missing");
    self->warned_of_scan |= is_empty;
}

void free_cloud(cmb_point_cloud *cloud)
{
    free(cloud->values);
    free(cloud->delays);
    free(cloud->rings);
}
