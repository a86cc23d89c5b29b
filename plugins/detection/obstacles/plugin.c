/* Fernández, Fernández-Llorca and Sotelo 2017, section 3.3.4: an image column is taken from its lowest
 * upright surface on. Upright means that the disparity holds from row to row, where the road's would fall. */
#include <camber/cue.h>
#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/plugin.h>

enum { STRIP = 4, MEDIAN_REACH = 2, MOST_WALLS = 256 }; /* STRIP: px between the columns searched */
#define NO_OBSTACLE 100.0f                              /* m */
#define DISPARITY_SLACK 0.06 /* of the disparity; the road's falls by 0.3 over half a metre */
#define HIGHEST_FOOT 1.2     /* m; a branch or a bridge is higher */
#define WALL_LENGTH 1.0      /* m */

typedef struct {
    double lowest;
    const cmb_disparity *disparity;
    const cmb_ground *ground;
    const cmb_ego *ego;
    cmb_cue *cue;
    cmb_obstacles *obstacles;
    float *hidden, *clearance;
    float *found, *ranges; /* m ahead, for each strip: as found, and their median */
    int strips;
    cmb_point walls[MOST_WALLS][2];
} obstacle_finder;

static cmb_status start(void *state, const cmb_host *host)
{
    (void)host;
    obstacle_finder *self = state;
    self->hidden = cmb_cue_add(self->cue, "hidden", 0, 1);
    self->clearance = cmb_cue_add(self->cue, "clearance", -8, 8);
    return CMB_OK;
}

static float nearest_upright(const obstacle_finder *self, int u)
{
    const cmb_ground *ground = self->ground;
    const float *column = self->disparity->raster.values + u;
    double gain = ground->camera.focal_x * ground->camera.baseline, least = gain / NO_OBSTACLE;
    for (int v = (int)ground->height - 1; v >= 0; v -= 2) {
        double foot = column[(size_t)v * ground->width];
        int rows = (int)(self->lowest * foot / ground->camera.baseline) + 1;
        if (foot < least || rows > v)
            continue;
        double top = column[(size_t)(v - rows) * ground->width],
               middle = column[(size_t)(v - rows / 2) * ground->width];
        if (fabs(top - foot) > DISPARITY_SLACK * foot || fabs(middle - foot) > DISPARITY_SLACK * foot)
            continue;
        double ray[3];
        cmb_ground_ray(ground, cmb_xy(u, v), ray);
        double height = ground->elevation + ray[2] * gain / foot;
        if (height > -self->lowest / 2 && height < HIGHEST_FOOT)
            return (float)(ray[0] * gain / middle);
    }
    return NO_OBSTACLE;
}

static float median_around(const float *values, int count, int centre)
{
    float sorted[2 * MEDIAN_REACH + 1];
    for (int i = 0; i <= 2 * MEDIAN_REACH; i++) {
        float value = values[cmb_cue_clamp(centre + i - MEDIAN_REACH, count)];
        int place = i;
        for (; place > 0 && sorted[place - 1] > value; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = value;
    }
    return sorted[MEDIAN_REACH];
}

static void fill_cue(obstacle_finder *self)
{
    for (int cell = 0; cell < CMB_CUE_CELLS; cell++) {
        int row = cell / CMB_CUE_COLUMNS;
        cmb_point point = cmb_cue_point(row, cell % CMB_CUE_COLUMNS);
        double strip =
            cmb_clamp(cmb_ground_to_image(self->ground, point).x / STRIP + 0.5, 0, self->strips - 1);
        self->clearance[cell] = (float)cmb_clamp(self->ranges[(int)strip] - point.x, -8, 8);
        self->hidden[cell] = self->clearance[cell] < 0;
    }
}

/* Joins the strips' feet into short walls, which end at jumps in range. */
static void list_walls(obstacle_finder *self)
{
    cmb_frame frame =
        cmb_frame_of(cmb_ground_pose(self->ground, self->ego ? self->ego->pose : (cmb_pose){0}));
    cmb_obstacles *list = self->obstacles;
    cmb_point first = {0}, last = {0};
    for (int strip = 0; strip < self->strips && list->count < MOST_WALLS; strip++) {
        double ray[3], range = self->ranges[strip];
        cmb_ground_ray(self->ground, cmb_xy(strip * STRIP, self->ground->camera.centre_y), ray);
        cmb_point foot = {range, range * ray[1] / ray[0]};
        bool joined = strip > 0 && cmb_distance(foot, last) < WALL_LENGTH;
        if (!joined || cmb_distance(foot, first) > WALL_LENGTH) {
            if (last.x < CMB_CUE_FAR && cmb_distance(first, last) > 0) {
                cmb_point *wall = self->walls[list->count];
                wall[0] = cmb_to_world(frame, first);
                wall[1] = cmb_to_world(frame, last);
                CMB_PUSH(list->items, list->count, (cmb_obstacle){CMB_OBSTACLE, {wall, 2}});
            }
            first = joined ? last : foot;
        }
        last = foot;
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    obstacle_finder *self = state;
    if (!host->fresh(host, self->disparity)) /* the ego has moved on from an old picture */
        return CMB_IDLE;
    self->obstacles->count = 0;
    self->cue->present = cmb_disparity_fits(self->disparity, self->ground);
    if (!self->cue->present)
        return CMB_OK;
    self->strips = ((int)self->ground->width + STRIP - 1) / STRIP;
    CMB_RESERVE(self->found, (size_t)self->strips);
    CMB_RESERVE(self->ranges, (size_t)self->strips);
    for (int strip = 0; strip < self->strips; strip++)
        self->found[strip] = nearest_upright(self, strip * STRIP);
    for (int strip = 0; strip < self->strips; strip++)
        self->ranges[strip] = median_around(self->found, self->strips, strip);
    fill_cue(self);
    list_walls(self);
    return CMB_OK;
}

static void destroy(void *state)
{
    obstacle_finder *self = state;
    cmb_cue_free(self->cue);
    free(self->obstacles->items);
    free(self->found);
    free(self->ranges);
}

CMB_PLUGIN(obstacle_finder, "detection.obstacles",
           "Upright things from stereo, moving or not: the ground that they hide as a cue, and their fronts "
           "as walls.",
           CMB_PARAMS(CMB_REAL(obstacle_finder, lowest, 0.5, 0.2, 2, "m", "the least height of an obstacle")),
           CMB_INPUTS(CMB_PORT(obstacle_finder, disparity, cmb_disparity),
                      CMB_PORT(obstacle_finder, ground, cmb_ground),
                      CMB_OPTIONAL(obstacle_finder, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(obstacle_finder, cue, cmb_cue),
                       CMB_PORT(obstacle_finder, obstacles, cmb_obstacles)),
           .start = start, .step = step, .destroy = destroy);
