#include "paint.h"

#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/random.h>

static const double NEAREST = 4, HALF_WIDTH = 15; /* m, of the view */
static const double CONFIDENCE_NOISE = 0.07, HEADING_NOISE = 0.02 /* rad for each metre of `noise` */;

typedef struct {
    paint_settings paint;
    double range, noise, misses, false_lines;
    const cmb_true_road *road;
    const cmb_true_ego *truth;
    const cmb_true_world *world;
    const cmb_ego *ego;
    cmb_markings *markings;
    paintwork paintwork;
    bool painted;
    cmb_point *points; /* of all markings */
    size_t point_count;
    cmb_random random;
    cmb_frame real, believed;
} marking_sensor;

/* The points from `first` on, which are in the vehicle's frame, become a marking. */
static void report(marking_sensor *self, size_t first, int32_t kind, double contrast)
{
    double missed = self->misses + (1 - self->misses) * cmb_square(1 - contrast) * 0.7;
    if (self->point_count < first + 2 || cmb_random_chance(&self->random, missed)) {
        self->point_count = first;
        return;
    }
    double shift = cmb_random_normal(&self->random, self->noise),
           turn = cmb_random_normal(&self->random, HEADING_NOISE * self->noise);
    for (cmb_point *point = self->points + first; point < self->points + self->point_count; point++)
        *point = cmb_to_world(self->believed, cmb_xy(point->x, point->y + shift + turn * point->x));
    double confidence = cmb_clamp(contrast + cmb_random_normal(&self->random, CONFIDENCE_NOISE), 0.01, 1);
    CMB_PUSH(self->markings->items, self->markings->count,
             (cmb_marking){NULL, self->point_count - first, kind, confidence, 1.5 * self->noise});
}

static void look_at(marking_sensor *self, const stripe *seen, double range)
{
    const cmb_curve *line = &seen->line;
    if (line->count < 2 ||
        !cmb_bounds_near(seen->bounds, (cmb_bounds){self->real.origin, self->real.origin}, range))
        return;
    bool oncoming = cmb_dot(cmb_sub(line->points[line->count - 1], line->points[0]), self->real.forward) < 0;
    size_t first = self->point_count;
    for (size_t i = 0; i < line->count; i++) {
        cmb_point local = cmb_to_local(self->real, line->points[oncoming ? line->count - 1 - i : i]);
        if (local.x >= NEAREST && local.x <= range && fabs(local.y) <= HALF_WIDTH) {
            CMB_PUSH(self->points, self->point_count, local);
        } else if (self->point_count > first) {
            report(self, first, seen->kind, seen->contrast);
            first = self->point_count;
        }
    }
    report(self, first, seen->kind, seen->contrast);
}

/* A tar seam or a shadow, for one frame. */
static void imagine(marking_sensor *self, double range)
{
    size_t first = self->point_count;
    double from = cmb_random_uniform(&self->random, NEAREST, range),
           length = cmb_random_uniform(&self->random, 5, 30);
    double offset = cmb_random_uniform(&self->random, -6, 6), slope = cmb_random_normal(&self->random, 0.03);
    for (int i = 0; i * 2.5 < fmin(length, range - from); i++)
        CMB_PUSH(self->points, self->point_count, cmb_xy(from + i * 2.5, offset + slope * i * 2.5));
    report(self, first, CMB_UNKNOWN_LINE, cmb_random_uniform(&self->random, 0.1, 0.5));
}

static cmb_status step(void *state, const cmb_host *host)
{
    marking_sensor *self = state;
    if (!self->painted)
        paint_road(&self->paintwork, &self->road->map.lanes, self->paint, host->seed);
    self->painted = true;
    self->random = cmb_random_stream(host->seed + 1, host->tick);
    self->real = cmb_frame_of(self->truth->ego.pose);
    self->believed = self->ego ? cmb_frame_of(self->ego->pose) : self->real;
    self->markings->count = self->point_count = 0;
    double range = self->range * (self->world ? self->world->visibility : 1);
    for (size_t i = 0; i < self->paintwork.count; i++)
        look_at(self, &self->paintwork.stripes[i], range);
    for (int i = 0; i < self->false_lines; i++)
        if (cmb_random_chance(&self->random, self->false_lines - i))
            imagine(self, range);
    for (size_t i = 0, first = 0; i < self->markings->count; first += self->markings->items[i++].count)
        self->markings->items[i].points = self->points + first;
    return CMB_OK;
}

static void destroy(void *state)
{
    marking_sensor *self = state;
    paintwork_free(&self->paintwork);
    free(self->points);
    free(self->markings->items);
}

CMB_PLUGIN(
    marking_sensor, "sim.markings",
    "A camera's lane markings, with worn and old ones, misses, false lines, noise and a limited range.",
    CMB_PARAMS(CMB_REAL(marking_sensor, range, 90, 10, 300, "m", "in clear weather"),
               CMB_REAL(marking_sensor, paint.wear, 0.4, 0, 1, "",
                        "the chance that 150 m of a line have a faint stretch"),
               CMB_REAL(marking_sensor, paint.old_markings, 0.5, 0, 1, "",
                        "the chance that 150 m of a road have old lines"),
               CMB_REAL(marking_sensor, misses, 0.05, 0, 1, "",
                        "the chance to miss a fresh line in a frame; more if it is faint"),
               CMB_REAL(marking_sensor, false_lines, 1, 0, 50, "", "in a frame, on average"),
               CMB_REAL(marking_sensor, noise, 0.03, 0, 1, "m",
                        "deviation across a line nearby; it doubles by 85 m")),
    CMB_INPUTS(CMB_TRUTH(marking_sensor, road, cmb_true_road), CMB_TRUTH(marking_sensor, truth, cmb_true_ego),
               CMB_OPTIONAL_TRUTH(marking_sensor, world, cmb_true_world),
               CMB_OPTIONAL(marking_sensor, ego, cmb_ego)),
    CMB_OUTPUTS(CMB_PORT(marking_sensor, markings, cmb_markings)), .step = step, .destroy = destroy);
