/* KITTI's labelled frames nearly all look along a straight road in good light. A classifier that is to work
 * in a turn or against the sun must also see them from other angles and under other exposures. */
#include <camber/memory.h>
#include <camber/msg/sensors.h>
#include <camber/plugin.h>
#include <camber/random.h>

typedef struct {
    int period;
    double turn, darker, brighter, tint;
    const cmb_image *first, *second;
    const cmb_camera *mounted;
    cmb_image *left, *right;
    cmb_camera *camera;
} augment;

static void turn_camera(cmb_camera *camera, double angle)
{
    for (int i = 0; i < 3; i++) {
        double ahead = camera->to_vehicle[i], left = camera->to_vehicle[4 + i];
        camera->to_vehicle[i] = cos(angle) * ahead - sin(angle) * left;
        camera->to_vehicle[4 + i] = cos(angle) * left + sin(angle) * ahead;
    }
}

static void expose(cmb_image *exposed, const cmb_image *image, const double gains[3])
{
    uint8_t *pixels = CMB_RESERVE(exposed->pixels, image->size);
    *exposed = (cmb_image){"", image->width, image->height, image->channels, pixels, image->size};
    for (size_t channel = 0; channel < image->channels; channel++) {
        uint8_t values[256];
        for (int value = 0; value < 256; value++)
            values[value] = (uint8_t)fmin(value * gains[channel % 3] + 0.5, 255);
        for (size_t i = channel; i < image->size; i += image->channels)
            pixels[i] = values[image->pixels[i]];
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    augment *self = state;
    double gains[3] = {1, 1, 1};
    *self->camera = *self->mounted;
    if (host->tick % (uint64_t)self->period != 0) {
        cmb_random random = cmb_random_stream(host->seed, host->tick);
        turn_camera(self->camera, cmb_random_normal(&random, self->turn));
        double gain = cmb_random_uniform(&random, -log(self->darker), log(self->brighter));
        for (int channel = 0; channel < 3; channel++)
            gains[channel] = exp(gain + cmb_random_normal(&random, self->tint));
    }
    expose(self->left, self->first, gains);
    expose(self->right, self->second, gains);
    return CMB_OK;
}

static void destroy(void *state)
{
    augment *self = state;
    free(self->left->pixels);
    free(self->right->pixels);
}

CMB_PLUGIN(augment, "sim.augment",
           "Varies a stereo pair for training: its exposure, and the camera's heading on the vehicle.",
           CMB_PARAMS(CMB_INT(augment, period, 4, 1, 1000, "", "one frame in so many stays as it is"),
                      CMB_REAL(augment, turn, 0.2, 0, 0.5, "rad", "standard deviation"),
                      CMB_REAL(augment, darker, 1.7, 1, 10, "", "the most that the exposure is divided by"),
                      CMB_REAL(augment, brighter, 2.8, 1, 10, "", "the most that it is multiplied by"),
                      CMB_REAL(augment, tint, 0.01, 0, 1, "", "standard deviation of each colour's gain")),
           CMB_INPUTS(CMB_PORT(augment, first, cmb_image), CMB_PORT(augment, second, cmb_image),
                      CMB_PORT(augment, mounted, cmb_camera)),
           CMB_OUTPUTS(CMB_PORT(augment, left, cmb_image), CMB_PORT(augment, right, cmb_image),
                       CMB_PORT(augment, camera, cmb_camera)),
           .step = step, .destroy = destroy);
