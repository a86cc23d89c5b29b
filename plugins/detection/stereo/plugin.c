#include "sgm.h"
#include "sides.h"

#include <camber/cue.h>
#include <camber/plugin.h>
#include <stdlib.h>

typedef struct {
    sgm_options options;
    const cmb_image *left, *right;
    cmb_disparity *disparity;
    sgm_matcher matcher;
    int16_t *edges;
    bool warned;
} stereo;

static cmb_status configure(void *state, const cmb_host *host)
{
    const sgm_options *options = &((stereo *)state)->options;
    if (options->disparities % DISPARITY_BLOCK)
        return cmb_refuse(host, "disparities is %d, which is no multiple of %d", options->disparities,
                          DISPARITY_BLOCK);
    if (options->small_penalty > options->large_penalty)
        return cmb_refuse(host, "small_penalty exceeds large_penalty");
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    stereo *self = state;
    const cmb_image *left = self->left, *right = self->right;
    cmb_raster *raster = &self->disparity->raster;
    raster->name = "disparity";
    raster->high = (float)self->options.disparities;
    if (!right->size) {
        cmb_raster_resize(raster, 0, 0);
        return CMB_OK;
    }
    if (left->width != right->width || left->height != right->height)
        return cmb_refuse(host, "frame %s: the left image is %u × %u, but the right one %u × %u",
                          left->name ? left->name : "", left->width, left->height, right->width,
                          right->height);
    sides verdict = judge_sides(left, right, self->options.disparities, &self->edges);
    if (verdict != SIDES_RIGHT && !self->warned)
        cmb_warn(host, "frame %s: the left and the right image are %s", left->name ? left->name : "",
                 verdict == SIDES_SAME ? "the same, so all seems infinitely far"
                                       : "swapped; such frames get no disparity");
    self->warned |= verdict != SIDES_RIGHT;
    if (verdict == SIDES_SWAPPED) {
        cmb_raster_resize(raster, 0, 0);
        return CMB_OK;
    }
    sgm_match_images(&self->matcher, &self->options, left, right,
                     cmb_raster_resize(raster, left->width, left->height), host);
    return CMB_OK;
}

static void destroy(void *state)
{
    stereo *self = state;
    free(self->edges);
    sgm_free(&self->matcher);
    free(self->disparity->raster.values);
}

CMB_PLUGIN(
    stereo, "detection.stereo", "Dense disparity from a rectified pair, by semi-global matching.",
    CMB_PARAMS(CMB_INT(stereo, options.disparities, 128, DISPARITY_BLOCK, MOST_DISPARITIES, "px",
                       "how many to search; a multiple of 32"),
               CMB_INT(stereo, options.small_penalty, 20, 0, 100, "bits", "for a step of one disparity"),
               CMB_INT(stereo, options.large_penalty, 120, 0, 200, "bits", "for a jump away from edges"),
               CMB_REAL(stereo, options.sky, 0, 0, 0.9, "", "the top share of the image, left unmatched"),
               CMB_FLAG(stereo, options.fill, true, "give each hole its background's disparity"),
               CMB_FLAG(stereo, options.simd, true, "use AVX2 where there is some; the result is the same")),
    CMB_INPUTS(CMB_PORT(stereo, left, cmb_image), CMB_PORT(stereo, right, cmb_image)),
    CMB_OUTPUTS(CMB_PORT(stereo, disparity, cmb_disparity)), .configure = configure, .step = step,
    .destroy = destroy);
