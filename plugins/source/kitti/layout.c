/* Tells the layouts apart, and finds each frame's files. */
#include "recording.h"

#include <camber/image.h>
#include <camber/memory.h>
#include <camber/text.h>
#include <dirent.h>
#include <limits.h>
#include <stdarg.h>

static const char *const IMAGE_SUFFIXES[] = {".png", ".jpg", ".jpeg", ".PNG", ".JPG", ".JPEG"};

typedef struct {
    char text[PATH_MAX];
} path_buffer;

CMB_PRINTF(1) static path_buffer path_of(const char *format, ...)
{
    path_buffer made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

static bool has(const char *folder, const char *name)
{
    path_buffer inside = path_of("%s/%s", folder, name);
    return cmb_file_exists(inside.text) || cmb_is_folder(inside.text);
}

static char *find_image(const char *folder, const char *name)
{
    for (size_t i = 0; i < CMB_COUNT(IMAGE_SUFFIXES); i++) {
        path_buffer image = path_of("%s/%s%s", folder, name, IMAGE_SUFFIXES[i]);
        if (cmb_file_exists(image.text))
            return cmb_copy_text(image.text);
    }
    return NULL;
}

static int is_image(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return name[0] != '.' &&
           (cmb_has_suffix(name, ".png") || cmb_has_suffix(name, ".jpg") || cmb_has_suffix(name, ".jpeg"));
}

static int is_scan(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && cmb_has_suffix(entry->d_name, ".bin");
}

/* For a drive with no camera: a frame for each number up to the last scan's, so that a gap keeps its frame.
 */
static bool list_scans(recording *self, const char *folder, cmb_error *error)
{
    enum { LONGEST_GAP = 100 }; /* frames */
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_scan, versionsort);
    for (int i = 0; i < count; i++) {
        char *name = entries[i]->d_name;
        *strrchr(name, '.') = '\0';
        int64_t last, next = self->count ? (int64_t)self->frames[self->count - 1].number + 1 : 0;
        if (!cmb_parse_integer(name, &last) || last < next || last > INT32_MAX)
            cmb_error_record(error, folder, 0, "%s.bin: a scan's name must be its frame number", name);
        else
            for (int64_t number = i && last - next < LONGEST_GAP ? next : last; number <= last; number++)
                CMB_PUSH(self->frames, self->count,
                         (kitti_frame){.name = cmb_format("%0*lld", (int)strlen(name), (long long)number),
                                       .number = (size_t)number,
                                       .time = FRAME_PERIOD * (double)number});
        free(entries[i]);
    }
    free(entries);
    self->is_drive = true;
    return self->count ? !cmb_failed(error) : cmb_error_at(error, folder, 0, "holds no .bin file");
}

static void name_scans(recording *self, const char *folder)
{
    for (kitti_frame *at = self->frames; at < self->frames + self->count && cmb_is_folder(folder); at++) {
        at->scan = cmb_format("%s/%s.bin", folder, at->name);
        at->sweep = (cmb_interval){-FRAME_PERIOD / 2, FRAME_PERIOD / 2};
    }
}

/* A frame for each image of the left folder, in the order of the numbers in their names. */
static bool list_frames(recording *self, const char *left, const char *right, cmb_error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(left, &entries, is_image, versionsort);
    for (int i = 0; i < count; i++) {
        const char *file = entries[i]->d_name;
        kitti_frame next = {.name = cmb_format("%.*s", (int)(strrchr(file, '.') - file), file),
                            .number = self->count};
        if (self->count && strcmp(next.name, self->frames[self->count - 1].name) == 0)
            cmb_error_record(error, left, 0, "two images are named %s", next.name);
        next.left = cmb_format("%s/%s", left, file);
        next.right = find_image(right, next.name);
        next.time = FRAME_PERIOD * (double)self->count;
        CMB_PUSH(self->frames, self->count, next);
        free(entries[i]);
    }
    free(entries);
    return self->count ? !cmb_failed(error) : cmb_error_at(error, left, 0, "holds no PNG or JPEG image");
}

/* On a drive, names are frame numbers, and some may be left out. */
static bool number_frames(recording *self, cmb_error *error)
{
    for (kitti_frame *at = self->frames; at < self->frames + self->count; at++) {
        int64_t number;
        if (!cmb_parse_integer(at->name, &number) || number < 0)
            return cmb_error_at(error, at->left, 0, "the name of a drive's image must be its frame number");
        at->number = (size_t)number;
        at->time = FRAME_PERIOD * (double)number;
    }
    self->is_drive = true;
    return true;
}

static bool open_pictures(recording *self, const recording_options *options, cmb_error *error)
{
    const char *root = options->path;
    if (!list_frames(self, path_of("%s/image_2", root).text, path_of("%s/image_3", root).text, error))
        return false;
    for (kitti_frame *at = self->frames; at < self->frames + self->count; at++) {
        int prefix = (int)strcspn(at->name, "_");
        self->is_road_benchmark |= at->name[0] == 'u' && at->name[prefix];
        path_buffer label = path_of("%.*s_road%s", prefix, at->name, at->name + prefix);
        at->road_label = find_image(path_of("%s/gt_image_2", root).text, label.text);
        at->disparity_label = find_image(path_of("%s/disp_noc_0", root).text, at->name);
        if (options->calibration && has(root, "calib_cam_to_cam"))
            at->calibration = cmb_format("%s/calib_cam_to_cam/%.*s.txt", root, prefix, at->name);
        else if (options->calibration)
            at->calibration = cmb_format("%s/calib/%s.txt", root, at->name);
    }
    return true;
}

/* The unsynced download has unrectified pictures, and ten GPS records to each. */
static bool is_synced(const recording *self, const char *root, cmb_error *error)
{
    enum { MOST_RECORDS_A_PICTURE = 5 };
    size_t lines[2] = {0};
    for (size_t i = 0; i < CMB_COUNT(lines); i++) {
        cmb_text text;
        cmb_text_open(&text, path_of("%s/%s/timestamps.txt", root, i ? "oxts" : "image_02").text,
                      &(cmb_error){0});
        while (cmb_text_line(&text))
            lines[i]++;
        cmb_text_close(&text);
    }
    cmb_image first = {0};
    const picture_size *raw = &self->calibration.unrectified, *rectified = &self->calibration.rectified;
    bool is_raw = raw->width != rectified->width &&
                  cmb_image_read(&first, self->frames->left, &(cmb_error){0}) && first.width == raw->width &&
                  first.height == raw->height;
    free(first.pixels);
    if (!is_raw && !(lines[0] && lines[1] > MOST_RECORDS_A_PICTURE * lines[0]))
        return true;
    return cmb_error_at(
        error, root, 0,
        "is KITTI's unsynced download (_extract): %s; take the synced and rectified one (_sync)",
        is_raw ? "its pictures are not rectified" : "its GPS records are not those of its pictures");
}

static bool list_raw_frames(recording *self, const char *root, cmb_error *error)
{
    bool is_beside = has(root, "calib_cam_to_cam.txt") || has(root, "calib_imu_to_velo.txt");
    path_buffer day = path_of(is_beside ? "%s" : "%s/..", root);
    if (!has(root, "image_02/data"))
        return list_scans(self, path_of("%s/velodyne_points/data", root).text, error) &&
               (has(day.text, "calib_cam_to_cam.txt") || has(root, "label_02.txt")
                    ? read_raw_calibration
                    : read_lidar_calibration)(&self->calibration, day.text, error);
    return list_frames(self, path_of("%s/image_02/data", root).text, path_of("%s/image_03/data", root).text,
                       error) &&
           number_frames(self, error) && read_raw_calibration(&self->calibration, day.text, error) &&
           is_synced(self, root, error);
}

static bool read_raw_times(recording *self, const char *root, cmb_error *error)
{
    static const char *const CLOCKS[] = {"image_02/timestamps.txt", "oxts/timestamps.txt",
                                         "velodyne_points/timestamps.txt"};
    for (size_t i = 0; i < CMB_COUNT(CLOCKS); i++)
        if (has(root, CLOCKS[i]))
            return read_timestamps(self, path_of("%s/%s", root, CLOCKS[i]).text, error);
    return true;
}

static bool open_raw(recording *self, const recording_options *options, cmb_error *error)
{
    const char *root = options->path;
    if (!list_raw_frames(self, root, error) || !read_raw_times(self, root, error))
        return false;
    name_scans(self, path_of("%s/velodyne_points/data", root).text);
    read_sweep_times(self, path_of("%s/velodyne_points", root).text);
    if (!has(root, "oxts")) {
        self->has_unplaced_labels =
            options->objects && (has(root, "label_02.txt") || has(root, "tracklet_labels.xml"));
        return true;
    }
    if (!read_oxts_folder(self, path_of("%s/oxts/data", root).text, error))
        return false;
    if (*options->detections &&
        !read_detections(self, path_of("%s/%s.txt", root, options->detections).text, error))
        return false;
    if (options->objects && has(root, "label_02.txt"))
        return read_tracking_labels(self, path_of("%s/label_02.txt", root).text, error);
    if (options->objects && has(root, "tracklet_labels.xml"))
        return read_tracklets(self, path_of("%s/tracklet_labels.xml", root).text, error);
    return true;
}

static bool open_tracking(recording *self, const recording_options *options, cmb_error *error)
{
    const char *root = options->path;
    int64_t number;
    if (!cmb_parse_integer(options->sequence, &number))
        return cmb_error_at(error, root, 0,
                            "holds tracking sequences; choose one, as in sequence = \"0001\"");
    path_buffer name = path_of("%04lld", (long long)number),
                left = path_of("%s/image_02/%s", root, name.text);
    if (cmb_is_folder(left.text) &&
        !(list_frames(self, left.text, path_of("%s/image_03/%s", root, name.text).text, error) &&
          number_frames(self, error)))
        return false;
    self->is_drive = true;
    path_buffer labels = path_of("%s/label_02/%s.txt", root, name.text);
    if (!read_benchmark_calibration(&self->calibration, path_of("%s/calib/%s.txt", root, name.text).text,
                                    false, error) ||
        !read_oxts_file(self, path_of("%s/oxts/%s.txt", root, name.text).text, error))
        return false;
    name_scans(self, path_of("%s/velodyne/%s", root, name.text).text);
    return (!*options->detections ||
            read_detections(self, path_of("%s/%s/%s.txt", root, options->detections, name.text).text,
                            error)) &&
           (!options->objects || !cmb_file_exists(labels.text) ||
            read_tracking_labels(self, labels.text, error));
}

static bool open_plain(recording *self, const recording_options *options, cmb_error *error)
{
    const char *root = options->path;
    if (options->calibration && !has(root, "camera.ini"))
        return cmb_error_at(error, root, 0,
                            "has neither image_2 nor image_02, as KITTI's folders do, nor a camera.ini");
    if (options->calibration &&
        !read_camera_ini(&self->calibration, path_of("%s/camera.ini", root).text, error))
        return false;
    if (!list_frames(self, path_of(has(root, "left") ? "%s/left" : "%s", root).text,
                     path_of("%s/right", root).text, error))
        return false;
    if (options->calibration && self->frames[0].right && self->calibration.camera.baseline == 0)
        return cmb_error_at(error, path_of("%s/camera.ini", root).text, 0,
                            "the key baseline is missing, which the right images need");
    for (size_t i = 0; i < self->count && self->calibration.rate > 0; i++)
        self->frames[i].time = (double)i / self->calibration.rate;
    return true;
}

static void free_frame(const kitti_frame *at)
{
    char *owned[] = {at->name, at->left, at->right, at->calibration, at->road_label, at->disparity_label,
                     at->scan};
    for (size_t k = 0; k < CMB_COUNT(owned); k++)
        free(owned[k]);
}

static bool drop_lost_frames(recording *self, cmb_error *error)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++)
        if (self->frames[i].is_lost)
            free_frame(&self->frames[i]);
        else
            self->frames[kept++] = self->frames[i];
    self->count = kept;
    return kept || cmb_error_at(error, NULL, 0, "%s, and no other frame is whole", self->gps_gaps.first.text);
}

bool open_recording(recording *result, const recording_options *options, cmb_error *error)
{
    const char *root = options->path;
    if (!cmb_is_folder(root))
        return cmb_error_at(error, root, 0, "is not a folder");
    bool opened = has(root, "image_2") ? open_pictures(result, options, error)
                  : has(root, "image_02/data") || has(root, "velodyne_points/data")
                      ? open_raw(result, options, error)
                  : has(root, "oxts") && has(root, "calib") ? open_tracking(result, options, error)
                                                            : open_plain(result, options, error);
    opened = opened && drop_lost_frames(result, error);
    if (opened)
        place_sightings(result);
    return opened;
}

void free_recording(recording *self)
{
    for (size_t i = 0; i < self->count; i++)
        free_frame(&self->frames[i]);
    free(self->gps_path);
    free(self->label_path);
    free(self->frames);
    free(self->sightings);
    free(self->boxes);
}
