#include <camber/grid.h>
#include <camber/memory.h>
#include <camber/msg/road.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>
#include <camber/sight.h>

static const double TRUTH_RESOLUTION = 0.25; /* m */
static const double ON_ROAD = 0.9, OFF_ROAD = 0.05;
static const double PATCH_CELL = 8; /* m: each square of this side has at most one false patch */

static const double BLOB_CELL = 2, BLOB_LIFE = 0.5; /* m and s, of a passing misjudgement */

typedef struct {
    double near, far, half_width, field_of_view, resolution, mount;
    double side_falloff, range_falloff, noise, false_patches;
    const cmb_true_road *road;
    const cmb_true_ego *true_ego;
    const cmb_ego *ego;
    const cmb_true_world *world;
    const cmb_objects *objects;
    cmb_road_view *view;
    cmb_grid truth;
    cmb_sight sight;
} road_camera;

static cmb_status configure(void *state, const cmb_host *host)
{
    const road_camera *self = state;
    return self->near < self->far ? CMB_OK : cmb_refuse(host, "near must be less than far");
}

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    road_camera *self = state;
    cmb_road_view *view = self->view;
    view->resolution = self->resolution;
    view->columns = (uint32_t)ceil((self->far - self->near) / self->resolution);
    view->rows = (uint32_t)ceil(2 * self->half_width / self->resolution);
    view->corner = cmb_xy(self->near, -0.5 * view->rows * self->resolution);
    view->count = (size_t)view->columns * view->rows;
    view->cells = CMB_NEW(cmb_view_cell, view->count);
    return CMB_OK;
}

static cmb_random stream_at(cmb_point point, double side, uint64_t seed)
{
    return cmb_random_stream(seed, (uint64_t)cmb_cell_of(point.x, side) << 32 ^
                                       (uint32_t)cmb_cell_of(point.y, side));
}

/* Shadows, puddles and paved yards stay where they are, so a patch fools the detector in every frame. */
static bool in_false_patch(const road_camera *self, cmb_point point, uint64_t seed)
{
    cmb_random random = stream_at(point, PATCH_CELL, seed);
    if (!cmb_random_chance(&random, self->false_patches))
        return false;
    double radius = cmb_random_uniform(&random, 1, PATCH_CELL / 3), room = PATCH_CELL / 2 - radius;
    cmb_point centre =
        cmb_cell_centre(cmb_cell_of(point.x, PATCH_CELL), cmb_cell_of(point.y, PATCH_CELL), PATCH_CELL);
    centre.x += cmb_random_uniform(&random, -room, room);
    centre.y += cmb_random_uniform(&random, -room, room);
    return cmb_distance(point, centre) < radius;
}

static void look_around(road_camera *self, cmb_point eye)
{
    cmb_sight_clear(&self->sight, eye, hypot(self->far, self->half_width));
    if (self->world)
        cmb_sight_block_obstacles(&self->sight, &self->world->obstacles);
    if (self->world || self->objects)
        cmb_sight_block_objects(&self->sight, self->world ? &self->world->objects : self->objects);
}

static void detect(road_camera *self, cmb_frame frame, const cmb_host *host)
{
    cmb_random random = cmb_random_stream(~host->seed, host->tick);
    uint64_t blob_seed =
        cmb_random_stream(host->seed + 1, (uint64_t)cmb_cell_of(host->time, BLOB_LIFE)).state;
    cmb_road_view *view = self->view;
    cmb_grid_reader truth = cmb_grid_read(&self->truth, 0);
    double range = self->far * (self->world ? self->world->visibility : 1),
           slope = tan(self->field_of_view / 2);
    for (size_t i = 0; i < view->count; i++) {
        cmb_point local =
            cmb_add(view->corner, cmb_cell_centre((int64_t)(i % view->columns), (int64_t)(i / view->columns),
                                                  view->resolution));
        cmb_point point = cmb_to_world(frame, local);
        view->cells[i] = (cmb_view_cell){0};
        if (local.x > range || fabs(local.y) > slope * local.x || !cmb_sight_reaches(&self->sight, point))
            continue;
        double reliability =
            cos(self->side_falloff * fmin(1, fabs(local.y) / self->half_width)) *
            cos(self->range_falloff * (local.x - self->near) / (range - self->near)); /* (5.3) */
        bool looks_like_road = (cmb_read_point(&truth, point) > 0) != in_false_patch(self, point, host->seed);
        cmb_random blob = stream_at(point, BLOB_CELL, blob_seed);
        if (!cmb_random_chance(&blob, reliability))
            looks_like_road = cmb_random_chance(&blob, 0.5); /* a guess, as confident as any other */
        double confidence = (looks_like_road ? ON_ROAD : OFF_ROAD) + cmb_random_normal(&random, self->noise);
        view->cells[i] = (cmb_view_cell){(float)cmb_clamp(confidence, 0, 1), 1, (float)fmax(0, reliability)};
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    road_camera *self = state;
    if (!self->true_ego && !self->ego)
        return CMB_IDLE;
    if (!self->truth.layer_count) {
        cmb_grid_init(&self->truth, TRUTH_RESOLUTION, 1, (float[]){0});
        for (size_t i = 0; i < self->road->map.area_count; i++)
            cmb_grid_fill(&self->truth, 0, self->road->map.areas[i], 1);
    }
    /* It sees from where the vehicle is, and reports where the vehicle believes that it is. */
    cmb_pose real = self->true_ego ? self->true_ego->ego.pose : self->ego->pose;
    cmb_frame frame = cmb_frame_of(cmb_pose_along_arc(real, 0, self->mount));
    self->view->sensor = cmb_pose_along_arc(self->ego ? self->ego->pose : real, 0, self->mount);
    look_around(self, frame.origin);
    detect(self, frame, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    road_camera *self = state;
    cmb_grid_free(&self->truth);
    free(self->view->cells);
}

CMB_PLUGIN(
    road_camera, "sim.road_camera",
    "A direct road detector made from the truth, with a field of view, occlusion, noise and false patches.",
    CMB_PARAMS(CMB_REAL(road_camera, near, 7, 0, 100, "m", "the nearest that it sees"),
               CMB_REAL(road_camera, far, 62, 1, 300, "m", "the farthest, in clear weather"),
               CMB_REAL(road_camera, half_width, 10, 1, 100, "m", "how far it sees to each side"),
               CMB_REAL(road_camera, field_of_view, 1.4, 0.1, 3.1, "rad", "from side to side"),
               CMB_REAL(road_camera, resolution, 0.5, 0.1, 2, "m", "a cell's side"),
               CMB_REAL(road_camera, mount, 1.5, -10, 20, "m", "the camera ahead of the rear axle"),
               CMB_REAL(road_camera, side_falloff, 1, 0, 1.57, "rad", "of reliability, E"),
               CMB_REAL(road_camera, range_falloff, 1.3, 0, 1.57, "rad", "of reliability, F"),
               CMB_REAL(road_camera, noise, 0.1, 0, 1, "", "deviation of the confidence"),
               CMB_REAL(road_camera, false_patches, 0.15, 0, 1, "",
                        "the chance that a square of 8 m has a patch that is always misjudged")),
    CMB_INPUTS(CMB_TRUTH(road_camera, road, cmb_true_road),
               CMB_OPTIONAL_TRUTH(road_camera, true_ego, cmb_true_ego),
               CMB_OPTIONAL(road_camera, ego, cmb_ego),
               CMB_OPTIONAL_TRUTH(road_camera, world, cmb_true_world),
               CMB_OPTIONAL(road_camera, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(road_camera, view, cmb_road_view)), .configure = configure, .start = start,
    .step = step, .destroy = destroy);
