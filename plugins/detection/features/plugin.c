#include "rig.h"
#include "tracking.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/points.h>
#include <camber/plugin.h>

enum { LEFT, RIGHT, PAIR };

typedef struct {
    tracking method;
    double disparity_offset;
    const cmb_value *rig;
    bool stand_in;
    const cmb_image *images[MOST_CAMERAS];
    const cmb_camera *camera;
    const cmb_point_cloud *cloud;
    const cmb_ego *ego;
    cmb_features *features;
    cmb_bytes last_pixels;
    bool was_repeat, is_relieved;
    double blind;
} extractor;

static cmb_status configure_rig(extractor *self, const cmb_host *host)
{
    cmb_error error = {0};
    if (self->rig->kind != CMB_VALUE_TABLE || !self->rig->count || self->rig->count > MOST_CAMERAS)
        return cmb_refuse(host, "the rig must be a list of 1 to %d cameras", MOST_CAMERAS);
    self->method.camera_count = self->rig->count;
    for (size_t i = 0; i < self->rig->count; i++) {
        const char *name = read_lens(&self->rig->items[i], &self->method.cameras[i].lens, &error);
        if (cmb_failed(&error))
            return cmb_refuse(host, "%s", error.text);
        host->add_input(host, name, &cmb_image_type, i ? CMB_PORT_OPTIONAL : 0, &self->images[i]);
    }
    return CMB_OK;
}

static cmb_status configure(void *state, const cmb_host *host)
{
    extractor *self = state;
    if (self->stand_in) {
        host->add_input(host, "cloud", &cmb_point_cloud_type, CMB_PORT_OPTIONAL, &self->cloud);
        host->add_input(host, "ego", &cmb_ego_type, CMB_PORT_OPTIONAL, &self->ego);
    }
    if (self->rig)
        return configure_rig(self, host);
    self->method.camera_count = PAIR;
    host->add_input(host, "left", &cmb_image_type, 0, &self->images[LEFT]);
    host->add_input(host, "right", &cmb_image_type, CMB_PORT_OPTIONAL, &self->images[RIGHT]);
    host->add_input(host, "camera", &cmb_camera_type, 0, &self->camera);
    return CMB_OK;
}

static void take_pair(extractor *self)
{
    camera *eyes = self->method.cameras;
    for (int side = LEFT; side < PAIR; side++)
        eyes[side].lens =
            cmb_lens_of(self->camera, eyes[side].lens.width, eyes[side].lens.height, side == RIGHT);
    eyes[RIGHT].lens.centre_x += self->disparity_offset;
}

static void take_images(extractor *self, const cmb_host *host)
{
    for (size_t i = 0; i < self->method.camera_count; i++) {
        camera *eye = &self->method.cameras[i];
        const cmb_image *image = self->images[i];
        bool is_unplaced = self->camera && i == RIGHT && !(self->camera->baseline > 0);
        eye->image =
            image && host->fresh(host, image) && is_whole_image(image) && !is_unplaced ? image : NULL;
        if (!eye->image || (eye->lens.width == image->width && eye->lens.height == image->height))
            continue;
        eye->lens.width = image->width;
        eye->lens.height = image->height;
        self->method.count = 0;
    }
}

/* One repeat is a stalled camera. More in a row are a scene that stands still. */
static bool has_stalled(extractor *self, const cmb_image *image)
{
    bool is_repeat = image->size && image->size == self->last_pixels.size &&
                     memcmp(image->pixels, self->last_pixels.data, image->size) == 0;
    bool is_first = is_repeat && !self->was_repeat;
    self->was_repeat = is_repeat;
    self->last_pixels.size = 0;
    cmb_bytes_add(&self->last_pixels, image->pixels, image->size);
    return is_first;
}

/* Returns how many of the tracks two cameras or more see. */
static size_t give_tracks(const tracking *method, cmb_features *features)
{
    size_t matched = 0;
    for (const track *point = method->tracks; point < method->tracks + method->count; point++) {
        size_t first = features->count;
        for (uint32_t i = 0; i < method->camera_count; i++)
            if (point->views[i].is_seen)
                CMB_PUSH(features->items, features->count,
                         (cmb_feature){point->id, i, (float)point->views[i].place.x,
                                       (float)point->views[i].place.y});
        matched += features->count > first + 1;
    }
    return matched;
}

static cmb_status step(void *state, const cmb_host *host)
{
    extractor *self = state;
    cmb_features *features = self->features;
    bool has_begun = features->lens_count > 0;
    self->is_relieved |= !has_begun && (self->cloud || self->ego);
    if (self->is_relieved || !host->fresh(host, self->images[0]))
        return CMB_IDLE;
    if (self->camera && !(self->camera->focal_x > 0 && self->camera->focal_y > 0))
        return cmb_refuse(host, "the camera's focal length is %g px",
                          fmin(self->camera->focal_x, self->camera->focal_y));
    if (self->camera)
        take_pair(self);
    take_images(self, host);
    bool sees = !has_stalled(self, self->images[0]) && tracking_step(&self->method, host->time, host);
    *features = (cmb_features){host->time, features->lenses, .items = features->items};
    for (size_t i = 0; i < self->method.camera_count; i++)
        CMB_PUSH(features->lenses, features->lens_count, self->method.cameras[i].lens);
    host->metric(host, "matched", sees ? (double)give_tracks(&self->method, features) : 0);
    host->metric(host, "tracks", sees ? (double)self->method.count : 0);
    if (!sees && self->blind == 0)
        cmb_warn(host,
                 "at %.1f s: the frame is black, dazzled or repeated, and is passed over. The metric 'blind' "
                 "counts such frames",
                 host->time);
    self->blind += !sees;
    host->metric(host, "blind", self->blind);
    return CMB_OK;
}

static void destroy(void *state)
{
    extractor *self = state;
    tracking_free(&self->method);
    free(self->last_pixels.data);
    free(self->features->lenses);
    free(self->features->items);
}

CMB_PLUGIN(
    extractor, "detection.features",
    "Tracks points over time and across cameras. Its inputs are the images `left` and perhaps `right`, and "
    "their `camera`.",
    CMB_PARAMS(CMB_INT(extractor, method.settings.cell, 8, 4, 200, "px",
                       "of the grid; each cell gives one keypoint at most"),
               CMB_REAL(extractor, method.settings.contrast, 1.1, 0.01, 100, "grey levels",
                        "the least difference of Gaussians of a keypoint"),
               CMB_REAL(extractor, method.settings.locality, 48, 1, 1000, "px",
                        "within which a descriptor is sought in the next frame"),
               CMB_REAL(extractor, method.settings.epipolar, 2, 0.1, 50, "px",
                        "by which a match may lie off the epipolar curve"),
               CMB_REAL(extractor, method.settings.correlation, 0.85, 0.01, 1, "",
                        "the least between two patches of one point"),
               CMB_REAL(extractor, disparity_offset, 0, -10, 10, "px",
                        "added to a rectified pair's disparities, to mend its calibration"),
               CMB_FLAG(extractor, stand_in, false,
                        "adds the inputs `cloud` and `ego`, and rests if either comes with the first image"),
               CMB_TABLE(extractor, rig, "",
                         "cameras of any lenses in place of the pair; each adds an input of its name")),
    CMB_OUTPUTS(CMB_PORT(extractor, features, cmb_features)),
    CMB_METRICS(CMB_METRIC("tracks", "", "points of this frame"),
                CMB_METRIC("matched", "", "of those, the ones that two cameras see"),
                CMB_METRIC("blind", "", "frames so far that were black, dazzled or repeated")),
    .configure = configure, .step = step, .destroy = destroy);
