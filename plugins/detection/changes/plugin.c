/* Change detection after Palazzolo and Stachniss (2017). An image becomes a key frame once the camera has
 * moved, and the model is drawn into it. Each key frame is then compared with its four nearest:
 *   regions: what disagrees through the model is segmented, matched between key frames, and triangulated;
 *   nearer:  what disagrees is also tried at nearer depths, and the surfaces so found vote on the ground. */
#include "chains.h"
#include "nearer.h"
#include "votes.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/sketch.h>

enum { NEARER, REGIONS };
enum { WINDOW = NEIGHBOURS + 1, CHANGE_COLOUR = 0xe03030, OUTLINE_CORNERS = 24 };
static const double DRAWN_DEVIATIONS = 2;

typedef struct {
    change_settings settings;
    int mode;
    const cmb_image *left;
    const cmb_camera *camera;
    const cmb_timed_pose *pose;
    const cmb_point_cloud *model;
    cmb_changes *changes;
    cmb_sketch *sketch;
    key_frame keys[WINDOW]; /* a ring */
    uint32_t taken, judged;
    nearer_surfaces surfaces;
    votes ballot;
    regions marked;
    chains matches;
} detector;

static void judge_next(detector *self, const cmb_host *host)
{
    neighbourhood views = {.own = &self->keys[self->judged++ % WINDOW]};
    for (uint32_t i = 0; i < WINDOW && i < self->taken; i++)
        if (&self->keys[i] != views.own)
            views.others[views.count++] = &self->keys[i];
    if (self->mode == REGIONS) {
        find_regions(&self->marked, &views, &self->settings, host);
        chains_add(&self->matches, &self->marked, views.own, &self->settings);
        return;
    }
    find_nearer_surfaces(&self->surfaces, &views, &self->settings, host);
    for (size_t i = 0; i < self->surfaces.count; i++)
        votes_add(&self->ballot, self->surfaces.places[i], views.own->number, &self->settings);
}

static void draw_ellipse(cmb_sketch *sketch, const cmb_change *it)
{
    double across = sqrt(it->covariance[0]), shear = across > 0 ? it->covariance[1] / across : 0;
    double along = sqrt(fmax(it->covariance[4] - shear * shear, 0));
    cmb_sketch_begin(sketch, CMB_OUTLINE, CHANGE_COLOUR, 1);
    for (int i = 0; i < OUTLINE_CORNERS; i++) {
        cmb_point unit = cmb_scale(cmb_direction(2 * CMB_PI * i / OUTLINE_CORNERS), DRAWN_DEVIATIONS);
        cmb_sketch_point(
            sketch, cmb_xy(it->centre[0] + across * unit.x, it->centre[1] + shear * unit.x + along * unit.y));
    }
}

/* Judges all key frames but the last few. */
static void judge_until(detector *self, uint32_t waiting, const cmb_host *host)
{
    while (self->judged + waiting < self->taken)
        judge_next(self, host);
    if (self->mode == REGIONS)
        chains_give_changes(&self->matches, &self->settings, self->changes);
    else
        votes_give_changes(&self->ballot, &self->settings, self->changes);
    cmb_sketch_clear(self->sketch);
    for (size_t i = 0; i < self->changes->count; i++)
        draw_ellipse(self->sketch, &self->changes->items[i]);
    host->metric(host, "changes", (double)self->changes->count);
    host->metric(host, "key_frames", self->taken);
}

static cmb_status step(void *state, const cmb_host *host)
{
    detector *self = state;
    if (!self->ballot.cubes)
        votes_take_model(&self->ballot, self->model);
    if (!(self->camera->focal_x > 0 && self->camera->focal_y > 0))
        return cmb_refuse(host, "the camera's focal length is %g px",
                          fmin(self->camera->focal_x, self->camera->focal_y));
    cmb_rigid vehicle = cmb_rigid_of(self->pose->pose), mount = cmb_rigid_of_rows(self->camera->to_vehicle);
    cmb_rigid eye = cmb_rigid_compose(&vehicle, &mount);
    bool has_moved =
        !self->taken ||
        cmb_length3(cmb_plus(eye.origin, -1, self->keys[(self->taken - 1) % WINDOW].eye.origin)) >=
            self->settings.key_distance;
    if (has_moved && host->fresh(host, self->left) && is_whole_image(self->left)) {
        key_frame *key = &self->keys[self->taken % WINDOW];
        key->number = self->taken++;
        key_frame_take(key, self->left, self->camera, eye, self->settings.width);
        key_frame_draw_model(key, self->model, self->settings.voxel);
    }
    judge_until(self, self->taken < WINDOW ? WINDOW : NEIGHBOURS / 2, host);
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    detector *self = state;
    if (self->taken < (uint32_t)self->settings.views)
        cmb_warn(host, "a change needs %d key frames, but the camera moved enough for only %u",
                 self->settings.views, self->taken);
    judge_until(self, 0, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    detector *self = state;
    for (int i = 0; i < WINDOW; i++)
        key_frame_free(&self->keys[i]);
    free(self->surfaces.places);
    free(self->surfaces.found);
    votes_free(&self->ballot);
    regions_free(&self->marked);
    chains_free(&self->matches);
    free(self->changes->items);
    cmb_sketch_free(self->sketch);
}

CMB_PLUGIN(
    detector, "detection.changes",
    "Finds what posed images show and a 3D model lacks. The model lies in the poses' world, with z up, and "
    "does not change.",
    CMB_PARAMS(
        CMB_CHOICE(detector, mode, "nearer", "nearer|regions", "`regions` is the paper's method alone"),
        CMB_REAL(detector, settings.key_distance, 0.5, 0.001, 100, "m", "between key frames"),
        CMB_INT(detector, settings.width, 640, 32, 8192, "px", "that an image is shrunk to, or less"),
        CMB_REAL(detector, settings.voxel, 0.2, 0.001, 10, "m", "the size of a point of the model"),
        CMB_REAL(detector, settings.place_sigma, 0.01, 0, 10, "m",
                 "the error of a pose beside its neighbours'"),
        CMB_REAL(detector, settings.turn_sigma, 0.0015, 0, 1, "rad", "likewise"),
        CMB_REAL(detector, settings.range, 20, 3, 1000, "m",
                 "from the camera, within which changes are sought"),
        CMB_INT(detector, settings.views, 3, 2, LONGEST_CHAIN, "", "key frames that must show a change"),
        CMB_REAL(detector, settings.lowest, 0.4, -100, 100, "m",
                 "of a nearer surface, above the model's ground"),
        CMB_REAL(detector, settings.highest, 2.2, 0, 1000, "m",
                 "likewise; a lidar's model ends not far above the sensor"),
        CMB_REAL(detector, settings.difference, 20, 0.1, 442, "grey levels",
                 "the geometric mean from which a pixel belongs to a region"),
        CMB_REAL(detector, settings.contour, 0.15, 0, 10, "",
                 "the shortest outline of a region, in image widths")),
    CMB_INPUTS(CMB_PORT(detector, left, cmb_image), CMB_PORT(detector, camera, cmb_camera),
               CMB_PORT(detector, pose, cmb_timed_pose), CMB_PORT(detector, model, cmb_point_cloud)),
    CMB_OUTPUTS(CMB_PORT(detector, changes, cmb_changes), CMB_PORT(detector, sketch, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("changes", "", "found so far"), CMB_METRIC("key_frames", "", "so far")),
    .step = step, .finish = finish, .destroy = destroy);
