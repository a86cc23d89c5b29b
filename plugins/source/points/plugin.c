#include "../common/points/scan_file.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/text.h>
#include <dirent.h>
#include <math.h>

enum { MOUNT_X, MOUNT_Y, MOUNT_Z, MOUNT_YAW };

typedef struct {
    const char *path;
    double frequency;
    cmb_reals mount;
    cmb_point_cloud *cloud;
    char **files;
    size_t count, next;
    scan_reader reader;
} player;

static int is_scan_entry(const struct dirent *entry)
{
    return is_scan_file(entry->d_name);
}

static cmb_status start(void *state, const cmb_host *host)
{
    player *self = state;
    struct dirent **entries = NULL;
    int count = scandir(self->path, &entries, is_scan_entry, versionsort);
    for (int i = 0; i < count; i++) {
        CMB_PUSH(self->files, self->count, cmb_format("%s/%s", self->path, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    if (count < 0 && cmb_file_exists(self->path) && is_scan_file(basename(self->path)))
        CMB_PUSH(self->files, self->count, cmb_copy_text(self->path));
    return self->count
               ? CMB_OK
               : cmb_refuse(host, "%s: is no .pcd, .ply or .bin file, nor a folder of them", self->path);
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const player *self = state;
    *time = (double)self->next / self->frequency;
    host->progress(host, (double)self->next / (double)self->count);
    return self->next < self->count ? CMB_OK : CMB_END;
}

static cmb_status step(void *state, const cmb_host *host)
{
    player *self = state;
    const char *path = self->files[self->next++];
    cmb_error error = {0};
    if (!read_scan(&self->reader, path, self->cloud, &error))
        return cmb_refuse(host, "%s", error.text);
    warn_of_losses(&self->reader, path, self->cloud, host);

    const double *mount = self->mount.items, *origin = self->reader.origin;
    double c = cos(mount[MOUNT_YAW]), s = sin(mount[MOUNT_YAW]);
    const double to_vehicle[3][4] = {{c, -s, 0, mount[MOUNT_X] + c * origin[0] - s * origin[1]},
                                     {s, c, 0, mount[MOUNT_Y] + s * origin[0] + c * origin[1]},
                                     {0, 0, 1, mount[MOUNT_Z] + origin[2]}};
    memcpy(self->cloud->to_vehicle, to_vehicle, sizeof to_vehicle);
    self->cloud->time = host->time;
    return CMB_OK;
}

static void destroy(void *state)
{
    player *self = state;
    for (size_t i = 0; i < self->count; i++)
        free(self->files[i]);
    free(self->files);
    free_cloud(self->cloud);
}

CMB_PLUGIN(player, "source.points", "Plays point clouds: a PCD, PLY or KITTI .bin file, or a folder of them.",
           CMB_PARAMS(CMB_PATH(player, path, CMB_REQUIRED,
                               "the file, or the folder; numbers order its files"),
                      CMB_REAL(player, frequency, 10, 0.001, 1000, "Hz", "of the scans"),
                      CMB_REALS(player, mount, "0, 0, 0, 0", 4, 4, "m, m, m, rad",
                                "the sensor's x, y, height and yaw, from the road under the rear axle")),
           CMB_OUTPUTS(CMB_PORT(player, cloud, cmb_point_cloud)), .start = start, .advance = advance,
           .step = step, .destroy = destroy);
