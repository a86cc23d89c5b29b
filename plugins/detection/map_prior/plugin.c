#include "prior.h"

#include <camber/msg/motion.h>
#include <camber/plugin.h>

#define OFF_THE_MAP 15.0  /* m from the nearest lane in the ego's direction */
#define MOST_WIDENING 3.0 /* m, by which the road model may overrule the map */

typedef struct {
    uncertainty doubt;
    const cmb_map *map;
    const cmb_ego *ego;
    const cmb_ground *ground;
    const cmb_road_shape *shape;
    cmb_map_prior *prior;
    float *values;
    road_field field;
    bool warned;
} map_prior;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    map_prior *self = state;
    self->values = cmb_cue_add(&self->prior->cue, "map_prior", 0, 1);
    return CMB_OK;
}

static cmb_status step(void *state, const cmb_host *host)
{
    map_prior *self = state;
    const cmb_lanes *map = &self->map->lanes;
    cmb_lane_foot foot;
    int32_t lane = cmb_lanes_locate(map, self->ego->pose, OFF_THE_MAP, &foot);
    self->prior->cue.present =
        lane >= 0 && draw_roads(&self->field, map, cmb_ground_pose(self->ground, self->ego->pose));
    self->prior->lanes = 0;
    if (!self->prior->cue.present) {
        if (!self->warned)
            cmb_warn(host, "the map does not cover the drive at %.1f s; where it does not, there is no prior",
                     host->time);
        self->warned = true;
        return CMB_OK;
    }

    cross_section section = cross_section_of(map, (size_t)lane);
    double widening = 0;
    if (self->shape) {
        double excess = self->shape->left - self->shape->right - (section.left + section.right);
        widening = self->shape->confidence * cmb_clamp(excess, -MOST_WIDENING, MOST_WIDENING);
    }
    self->prior->lanes = section.lanes;
    average_prior(self->values, &self->field, self->doubt, widening);
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_cue_free(&((map_prior *)state)->prior->cue);
}

CMB_PLUGIN(map_prior, "detection.map_prior",
           "Where a map expects road ahead, under an uncertain position, heading and width.",
           CMB_PARAMS(CMB_REAL(map_prior, doubt.position, 2, 0, 5, "m", "the most that the ego's is off"),
                      CMB_REAL(map_prior, doubt.heading, 0.175, 0, 0.35, "rad", "likewise"),
                      CMB_REAL(map_prior, doubt.width, 1, 0, 5, "m", "likewise, of a road")),
           CMB_INPUTS(CMB_PORT(map_prior, map, cmb_map), CMB_PORT(map_prior, ego, cmb_ego),
                      CMB_PORT(map_prior, ground, cmb_ground),
                      CMB_OPTIONAL(map_prior, shape, cmb_road_shape)),
           CMB_OUTPUTS(CMB_PORT(map_prior, prior, cmb_map_prior)), .start = start, .step = step,
           .destroy = destroy);
