#include "rays.h"

#include <camber/plugin.h>

/* The layers that may show a road's limit, each with the value of a clear one. */
static const struct {
    const char *name;
    float clear;
} LIMITS[] = {{"light_line", 0.4f},
              {"dark_line", 0.3f},
              {"lighter_outside", 0.6f},
              {"darker_outside", 0.6f},
              {"curb", 0.1f}};

typedef struct {
    double lane_width;
    cmb_messages cues;
    const cmb_ground *ground;
    const cmb_map_prior *map;
    cmb_cue *cue;
    cmb_road_shape *shape;
    float *inside, *offset, *on_ray, *crossed;
    float edges[CMB_CUE_CELLS], seen[CMB_CUE_CELLS];
} road_model;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    road_model *self = state;
    self->inside = cmb_cue_add(self->cue, "inside_model", -5, 5);
    self->offset = cmb_cue_add(self->cue, "ray_offset", 0, 14);
    self->on_ray = cmb_cue_add(self->cue, "ray_limit", 0, 1);
    self->crossed = cmb_cue_add(self->cue, "limit_crossed", 0, 1);
    return CMB_OK;
}

static void gather_edges(road_model *self)
{
    cmb_cue_seen(self->ground, self->seen);
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++)
        self->edges[cell] = 0;
    for (size_t i = 0; i < CMB_COUNT(LIMITS); i++) {
        const float *layer = cmb_cues_layer(self->cues, LIMITS[i].name);
        for (int cell = 0; layer && cell < CMB_CUE_CELLS; cell++)
            self->edges[cell] += layer[cell] / LIMITS[i].clear / 2;
    }
    const float *hidden = cmb_cues_layer(self->cues, "hidden");
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++)
        self->edges[cell] = (self->edges[cell] < 1 ? self->edges[cell] : 1) * self->seen[cell] *
                            (hidden ? 1 - hidden[cell] : 1);
}

static void fill_cue(road_model *self, pencil rays, const profile limit, road_limits limits)
{
    enum { CENTRE = CMB_CUE_COLUMNS / 2 };
    profile crossed = {0};
    for (int out = 1; out < CENTRE; out++) {
        crossed[CENTRE + out] = fmaxf(crossed[CENTRE + out - 1], limit[CENTRE + out - 1]);
        crossed[CENTRE - 1 - out] = fmaxf(crossed[CENTRE - out], limit[CENTRE - out]);
    }
    for (int row = 0; row < CMB_CUE_ROWS; row++)
        for (int column = 0, cell = row * CMB_CUE_COLUMNS; column < CMB_CUE_COLUMNS; column++, cell++) {
            double ray = ray_through(rays, cmb_cue_point(row, column));
            int nearest = cmb_cue_clamp((int)(ray + 0.5), CMB_CUE_COLUMNS);
            double from_middle = fabs(ray - (limits.left + limits.right) / 2.0);
            self->inside[cell] = (float)(((limits.right - limits.left) / 2.0 - from_middle) * CMB_CUE_WIDTH);
            self->offset[cell] = (float)fabs(cmb_cue_point(0, ray).y);
            self->on_ray[cell] = limit[nearest];
            self->crossed[cell] = crossed[nearest];
        }
}

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    road_model *self = state;
    gather_edges(self);
    pencil rays = find_pencil(self->edges);
    profile limit, blocked, plants;
    ray_profile(rays, self->edges, self->seen, limit);
    ray_profile(rays, cmb_cues_layer(self->cues, "hidden"), self->seen, blocked);
    ray_profile(rays, cmb_cues_layer(self->cues, "vegetation"), self->seen, plants);
    for (int ray = 0; ray < CMB_CUE_COLUMNS; ray++) {
        float verge = fabsf(plants[cmb_cue_clamp(ray + 1, CMB_CUE_COLUMNS)] -
                            plants[cmb_cue_clamp(ray - 1, CMB_CUE_COLUMNS)]);
        limit[ray] = fmaxf(limit[ray], verge);
        blocked[ray] = fmaxf(blocked[ray], plants[ray]);
    }
    road_limits limits = choose_limits(limit, blocked, self->map ? self->map->lanes : 0, self->lane_width);
    fill_cue(self, rays, limit, limits);

    /* The rays meet at x = -1 / spread, which the camera sees on the far side of the horizon if it is
     * negative. */
    cmb_ground level = *self->ground;
    level.elevation *= -rays.spread;
    *self->shape = (cmb_road_shape){.vanishing_point = cmb_ground_to_image(&level, cmb_xy(1, rays.slope)),
                                    .left = cmb_cue_point(0, limits.left).y,
                                    .right = cmb_cue_point(0, limits.right).y,
                                    .heading = atan(rays.slope),
                                    .confidence = limits.confidence,
                                    .lanes = limits.lanes};
    return CMB_OK;
}

static void destroy(void *state)
{
    cmb_cue_free(((road_model *)state)->cue);
}

CMB_PLUGIN(road_model, "detection.road_model",
           "The vanishing point, and the road's edges among its rays, from markings, curbs, vegetation and "
           "obstacles.",
           CMB_PARAMS(CMB_REAL(road_model, lane_width, 3.25, 2, 5, "m", "the usual one")),
           CMB_INPUTS(CMB_MANY(road_model, cues, cmb_cue), CMB_PORT(road_model, ground, cmb_ground),
                      CMB_OPTIONAL(road_model, map, cmb_map_prior)),
           CMB_OUTPUTS(CMB_PORT(road_model, cue, cmb_cue), CMB_PORT(road_model, shape, cmb_road_shape)),
           .start = start, .step = step, .destroy = destroy);
