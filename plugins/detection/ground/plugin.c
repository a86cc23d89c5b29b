#include "plane.h"

#include <camber/plugin.h>

typedef struct {
    double half_width, range;
    const cmb_image *left;
    const cmb_camera *camera;
    const cmb_disparity *disparity;
    cmb_ground *ground;
    bool warned;
} ground_finder;

/* A camera does not say for what size it was calibrated, but its centre lies near the middle of that. */
static void check_size(ground_finder *self, const cmb_host *host)
{
    const double sideways = 0.08, upwards = 0.4; /* of the picture; the sky or the bonnet may be cut off */
    const cmb_image *left = self->left;
    const cmb_camera *camera = self->camera;
    if (self->warned || (fabs(camera->centre_x - left->width / 2.0) <= sideways * left->width &&
                         fabs(camera->centre_y - left->height / 2.0) <= upwards * left->height))
        return;
    cmb_warn(host,
             "frame %s: the image is %u × %u, but the camera's centre is at %.0f, %.0f; the calibration "
             "seems to be for another size, about %.0f × %.0f",
             left->name ? left->name : "", left->width, left->height, camera->centre_x, camera->centre_y,
             2 * camera->centre_x, 2 * camera->centre_y);
    self->warned = true;
}

static cmb_status step(void *state, const cmb_host *host)
{
    ground_finder *self = state;
    const cmb_camera *camera = self->camera;
    if (!(camera->focal_x > 0 && camera->focal_y > 0 && camera->to_vehicle[11] > 0 &&
          camera->to_vehicle[9] < 0 && camera->to_vehicle[2] > 0))
        return cmb_refuse(host,
                          "the camera has no focal length, or does not look ahead, upright above the road");
    check_size(self, host);
    *self->ground = cmb_ground_of(camera, self->left->width, self->left->height);
    if (cmb_disparity_fits(self->disparity, self->ground))
        fit_ground(self->ground, &self->disparity->raster, self->half_width, self->range);
    return CMB_OK;
}

CMB_PLUGIN(ground_finder, "detection.ground",
           "The road's plane: fitted to stereo, or else from the camera's mounting.",
           CMB_PARAMS(CMB_REAL(ground_finder, half_width, 2.5, 0.5, 10, "m",
                               "of the corridor that is taken for road"),
                      CMB_REAL(ground_finder, range, 35, 10, 80, "m", "of that corridor")),
           CMB_INPUTS(CMB_PORT(ground_finder, left, cmb_image), CMB_PORT(ground_finder, camera, cmb_camera),
                      CMB_OPTIONAL(ground_finder, disparity, cmb_disparity)),
           CMB_OUTPUTS(CMB_PORT(ground_finder, ground, cmb_ground)), .step = step);
