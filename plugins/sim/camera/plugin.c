#include "render.h"

#include <camber/memory.h>
#include <camber/plugin.h>

enum { LEFT, RIGHT, PAIR };

typedef struct {
    int width, height;
    double baseline, ahead, range;
    const cmb_true_ego *ego;
    const cmb_true_world *world;
    cmb_image *left, *right;
    cmb_camera *camera;
    renderer painter;
    blocks scene;
    cmb_random random;
} cameras;

static cmb_status start(void *state, const cmb_host *host)
{
    cameras *self = state;
    self->random.state = host->seed;
    self->painter.scene = &self->scene;
    renderer_seed(&self->painter, &self->random);
    size_t size = (size_t)self->width * (size_t)self->height;
    *self->left =
        (cmb_image){"", (uint32_t)self->width, (uint32_t)self->height, 1, CMB_NEW(uint8_t, size), size};
    *self->right = *self->left;
    self->right->pixels = CMB_NEW(uint8_t, size);
    *self->camera = (cmb_camera){
        self->painter.focal,     self->painter.focal,
        (self->width - 1) / 2.0, (self->height - 1) / 2.0,
        self->baseline,          {0, 0, 1, self->ahead, -1, 0, 0, 0, 0, -1, 0, self->painter.elevation}};
    return CMB_OK;
}

static void expose(void *context, size_t side, unsigned worker)
{
    (void)worker;
    const cameras *self = context;
    cmb_pose eye = cmb_pose_compose(self->ego->ego.pose,
                                    (cmb_pose){self->ahead, side == RIGHT ? -self->baseline : 0, 0});
    render(&self->painter, eye, cmb_random_stream(self->random.state, side),
           side == RIGHT ? self->right : self->left);
}

static cmb_status step(void *state, const cmb_host *host)
{
    cameras *self = state;
    self->painter.range = self->range * self->world->visibility;
    blocks_gather(&self->scene, self->world, cmb_place(self->ego->ego.pose), self->painter.range);
    cmb_random_bits(&self->random);
    host->parallel_for(host, self->baseline > 0 ? PAIR : 1, expose, self);
    if (!(self->baseline > 0))
        host->withhold(host, self->right);
    return CMB_OK;
}

static void destroy(void *state)
{
    cameras *self = state;
    blocks_free(&self->scene);
    free(self->left->pixels);
    free(self->right->pixels);
}

CMB_PLUGIN(
    cameras, "sim.camera",
    "A grey stereo pair. It sees the ground, and objects and obstacles as mottled upright blocks. Bad "
    "weather shortens its range.",
    CMB_PARAMS(CMB_INT(cameras, width, 512, 16, 4096, "px", "of the images"),
               CMB_INT(cameras, height, 128, 16, 4096, "px", "likewise"),
               CMB_REAL(cameras, painter.focal, 400, 10, 1e5, "px", "the focal length"),
               CMB_REAL(cameras, baseline, 0.5, 0, 10, "m", "to the right camera; 0 for none"),
               CMB_REAL(cameras, ahead, 2, -20, 20, "m",
                        "of the rear axle; the left camera is on the centre line"),
               CMB_REAL(cameras, painter.elevation, 1.3, 0.05, 20, "m", "above the road"),
               CMB_REAL(cameras, range, 150, 1, 1000, "m", "at which haze hides all, in clear weather"),
               CMB_REAL(cameras, painter.noise, 1.5, 0, 100, "grey levels", "standard deviation of a pixel")),
    CMB_INPUTS(CMB_TRUTH(cameras, ego, cmb_true_ego), CMB_TRUTH(cameras, world, cmb_true_world)),
    CMB_OUTPUTS(CMB_PORT(cameras, left, cmb_image), CMB_PORT(cameras, right, cmb_image),
                CMB_PORT(cameras, camera, cmb_camera)),
    .start = start, .step = step, .destroy = destroy);
