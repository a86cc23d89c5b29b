#include "../common/points/scan_file.h"
#include "recording.h"
#include "sweep.h"
#include "truth.h"

#include <camber/geometry.h>
#include <camber/image.h>
#include <camber/memory.h>
#include <camber/msg/earth.h>
#include <camber/msg/vision.h>
#include <camber/plugin.h>

#define REPEAT_PERIOD 1e-5 /* s */
enum { LEFT, RIGHT, LABELS, SCAN, READINGS };

typedef struct {
    recording_options options;
    const char *frames;
    bool stereo;
    int repeats;
    cmb_image *left, *right;
    cmb_camera *camera;
    cmb_ego *ego;
    cmb_objects *objects;
    cmb_fix *origin;
    cmb_projection *projection;
    cmb_true_image *truth;
    cmb_point_cloud *cloud;
    cmb_detections *boxes;

    recording recording;
    size_t next_frame, next_sighting, next_box;
    int repeated; /* how often the next frame was played already */
    bool warned_of_size, wants_scans, wants_images;
    scan_reader scans;
    cmb_image label_colours;
    cmb_error errors[READINGS];
} kitti;

/* The first wanted frame from `index` on, or the count of frames. */
static size_t seek(const kitti *self, const cmb_host *host, size_t index)
{
    while (index < self->recording.count && *self->frames &&
           host->matches(host, self->frames, self->recording.frames[index].name) != 1)
        index++;
    return index;
}

static cmb_status start(void *state, const cmb_host *host)
{
    kitti *self = state;
    if (!open_recording(&self->recording, &self->options, self->errors))
        return cmb_refuse(host, "%s", self->errors->text);
    check_recording(&self->recording, host);
    self->next_frame = seek(self, host, 0);
    if (self->next_frame == self->recording.count)
        return cmb_refuse(host, "%s: no frame's name matches the pattern '%s'", self->options.path,
                          self->frames);
    return CMB_OK;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    const kitti *self = state;
    if (self->next_frame == self->recording.count)
        return CMB_END;
    *time = self->recording.frames[self->next_frame].time + REPEAT_PERIOD * self->repeated;
    host->progress(host, (double)self->next_frame / (double)self->recording.count);
    return CMB_OK;
}

static void read_sweep(kitti *self, const kitti_frame *now, cmb_error *error)
{
    if (!self->wants_scans || !read_scan(&self->scans, now->scan, self->cloud, error))
        return;
    self->cloud->time = now->time;
    memcpy(self->cloud->to_vehicle, self->recording.calibration.lidar_to_vehicle.m, sizeof(transform));
    time_points(self->cloud, now->sweep.low, now->sweep.high);
}

static void read_task(void *context, size_t part, unsigned worker)
{
    (void)worker;
    kitti *self = context;
    const kitti_frame *now = &self->recording.frames[self->next_frame];
    cmb_error *error = &self->errors[part];
    if (part == SCAN) {
        read_sweep(self, now, error);
        return;
    }
    if (part == LABELS) {
        read_road_label(&self->truth->road, now->road_label, &self->label_colours, error);
        read_disparity_label(&self->truth->disparity, now->disparity_label, error);
        return;
    }
    cmb_image *image = part == LEFT ? self->left : self->right;
    const char *path = part == LEFT ? now->left : self->stereo ? now->right : NULL;
    *image = (cmb_image){.name = now->name, .pixels = image->pixels};
    if (path && self->wants_images)
        cmb_image_read(image, path, error);
}

static bool fits_left(const kitti *self, const kitti_frame *now, const char *path, uint32_t width,
                      uint32_t height, cmb_error *error)
{
    if (!width || (width == self->left->width && height == self->left->height))
        return true;
    return cmb_error_at(error, path, 0, "the image is %u × %u, but %s is %u × %u", width, height, now->left,
                        self->left->width, self->left->height);
}

static cmb_status read_frame(kitti *self, const kitti_frame *now, const cmb_host *host)
{
    self->wants_scans = now->scan && host->is_read(host, self->cloud);
    self->wants_images =
        host->is_read(host, self->left) || host->is_read(host, self->right) || !self->recording.is_drive;
    host->parallel_for(host, READINGS, read_task, self);
    for (int part = 0; part < READINGS; part++)
        if (cmb_failed(&self->errors[part]))
            return cmb_refuse(host, "%s", self->errors[part].text);
    if (self->wants_scans)
        warn_of_losses(&self->scans, now->scan, self->cloud, host);
    const cmb_raster *road = &self->truth->road, *disparity = &self->truth->disparity;
    picture_size made_for = self->recording.calibration.rectified;
    if (self->left->width && made_for.width > 0 && !self->warned_of_size &&
        (made_for.width != self->left->width || made_for.height != self->left->height)) {
        cmb_warn(host, "%s: the image is %u × %u, but the calibration is for %g × %g", now->left,
                 self->left->width, self->left->height, made_for.width, made_for.height);
        self->warned_of_size = true;
    }
    bool fit = fits_left(self, now, now->right, self->right->width, self->right->height, self->errors) &&
               fits_left(self, now, now->road_label, road->width, road->height, self->errors) &&
               fits_left(self, now, now->disparity_label, disparity->width, disparity->height, self->errors);
    return fit ? CMB_OK : cmb_refuse(host, "%s", self->errors->text);
}

static void give_motion(kitti *self, const kitti_frame *now)
{
    const recording *drive = &self->recording;
    *self->ego = now->ego;
    self->ego->pose.yaw = cmb_wrap(now->ego.pose.yaw);
    *self->origin = drive->origin;
    *self->projection = (cmb_projection){.earth = CMB_KITTI_SPHERE, .origin = drive->origin, .scale = 1};
    self->objects->time = now->time;
    self->objects->count = 0;
    for (; self->next_sighting < drive->sighting_count; self->next_sighting++) {
        const sighting *seen = &drive->sightings[self->next_sighting];
        if (seen->frame > now->number)
            break;
        if (seen->frame == now->number)
            CMB_PUSH(self->objects->items, self->objects->count, seen->object);
    }
}

static void give_boxes(kitti *self, const kitti_frame *now)
{
    const recording *drive = &self->recording;
    *self->boxes = (cmb_detections){now->time, self->boxes->items, .scored = drive->scored_count > 0};
    for (; self->next_box < drive->box_count && drive->boxes[self->next_box].frame <= now->number;
         self->next_box++) {
        cmb_detection box = drive->boxes[self->next_box].box;
        box.pose = cmb_pose_compose(now->ego.pose, box.pose);
        if (drive->boxes[self->next_box].frame == now->number)
            CMB_PUSH(self->boxes->items, self->boxes->count, box);
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    kitti *self = state;
    recording *source = &self->recording;
    const kitti_frame *now = &source->frames[self->next_frame];
    if (now->calibration && !read_benchmark_calibration(&source->calibration, now->calibration,
                                                        source->is_road_benchmark, self->errors))
        return cmb_refuse(host, "%s", self->errors->text);
    cmb_status status = self->repeated ? CMB_OK : read_frame(self, now, host);
    *self->camera = source->calibration.camera;
    give_motion(self, now);
    give_boxes(self, now);
    bool has_gps = source->gps_path;

    const struct {
        const void *output;
        bool written;
    } outputs[] = {{self->left, now->left != NULL},
                   {self->right, now->left != NULL},
                   {self->camera, self->camera->focal_x > 0},
                   {self->ego, has_gps},
                   {self->cloud, self->wants_scans},
                   {self->boxes, has_gps && *self->options.detections},
                   {self->objects, source->is_drive},
                   {self->origin, has_gps && host->tick == 0},
                   {self->projection, has_gps && host->tick == 0},
                   {self->truth, !source->is_drive}};
    for (size_t i = 0; i < CMB_COUNT(outputs); i++)
        if (!outputs[i].written)
            host->withhold(host, outputs[i].output);
    self->repeated = (self->repeated + 1) % self->repeats;
    if (!self->repeated)
        self->next_frame = seek(self, host, self->next_frame + 1);
    return status;
}

static void destroy(void *state)
{
    kitti *self = state;
    free_recording(&self->recording);
    free(self->label_colours.pixels);
    free(self->left->pixels);
    free(self->right->pixels);
    free(self->objects->items);
    free(self->boxes->items);
    free_cloud(self->cloud);
    free(self->truth->road.values);
    free(self->truth->disparity.values);
}

CMB_PLUGIN(
    kitti, "source.kitti",
    "Plays a KITTI folder (road, stereo, raw or tracking), or a plain folder of images with a camera.ini.",
    CMB_PARAMS(CMB_PATH(kitti, options.path, CMB_REQUIRED, "the folder"),
               CMB_TEXT(kitti, options.sequence, "", "which one of a tracking folder, like 0001"),
               CMB_TEXT(kitti, frames, "", "a pattern for the names of the frames to play; all if empty"),
               CMB_INT(kitti, repeats, 1, 1, 50, "", "how often each frame is played, for training"),
               CMB_FLAG(kitti, stereo, true, "read the right images, where there are any"),
               CMB_FLAG(kitti, options.calibration, true,
                        "read the calibration; single pictures can do without"),
               CMB_FLAG(kitti, options.objects, true, "read a drive's object labels, if it has any"),
               CMB_TEXT(kitti, options.detections, "",
                        "a detector's boxes in KITTI's result format: NAME/SEQUENCE.txt in a tracking "
                        "folder, NAME.txt in a raw drive")),
    CMB_OUTPUTS(CMB_PORT(kitti, left, cmb_image), CMB_PORT(kitti, right, cmb_image),
                CMB_PORT(kitti, camera, cmb_camera), CMB_PORT(kitti, ego, cmb_ego),
                CMB_PORT(kitti, objects, cmb_objects), CMB_PORT(kitti, origin, cmb_fix),
                CMB_PORT(kitti, truth, cmb_true_image), CMB_PORT(kitti, projection, cmb_projection),
                CMB_PORT(kitti, cloud, cmb_point_cloud), CMB_PORT(kitti, boxes, cmb_detections)),
    .start = start, .advance = advance, .step = step, .destroy = destroy);
