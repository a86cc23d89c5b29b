#include "pedlearn.h"
#include "personality.h"

#include <camber/memory.h>
#include <camber/plugin.h>
#include <camber/prediction.h>
#include <camber/sketch.h>

enum { FLOW_COLOUR = 0x3b82c4, ENTRY_COLOUR = 0x2e9e5b, RING_POINTS = 16, MOST_DRAWN = 2000 };
static const double DRAWN_MEMBERS = 5;  /* from which a flow or an entry is drawn */
static const double DRAWING_PERIOD = 5; /* s */

typedef struct {
    pedlearn model;
    double horizon;
    const cmb_objects *objects;
    cmb_predictions *predictions;
    cmb_personalities *personalities;
    cmb_sketch *patterns;
    size_t room;
    double drawn_at;
} predictor;

static void write_future(cmb_prediction *future, const walker *it, double time, double horizon)
{
    CMB_PUSH(future->states, future->count, (cmb_future_state){time, it->object->pose, it->object->speed});
    for (int step = 0; step < STEPS && step * STRIDE < horizon; step++)
        future_extend(future, time + (step + 1) * STRIDE, it->future[step]);
    double beyond = horizon / STRIDE - STEPS; /* strides */
    if (beyond > 0.01)
        future_extend(future, time + horizon,
                      cmb_between(it->future[STEPS - 2], it->future[STEPS - 1], 1 + beyond));
}

static void draw_patterns(cmb_sketch *sketch, const pedlearn *model)
{
    cmb_sketch_clear(sketch);
    cmb_sketch_begin(sketch, CMB_SEGMENTS, FLOW_COLOUR, 0.5);
    for (size_t i = 0; i < model->clusters.count && sketch->point_count < MOST_DRAWN; i++) {
        const flow *it = &model->clusters.items[i];
        if (it->members < DRAWN_MEMBERS)
            continue;
        cmb_sketch_point(sketch, it->place);
        cmb_sketch_point(sketch, cmb_add(it->place, cmb_scale(it->velocity, STRIDE)));
    }
    const entries *all = &model->site.entries;
    for (const entry *it = all->items; it < all->items + all->count; it++) {
        if (it->weight < DRAWN_MEMBERS)
            continue;
        cmb_sketch_begin(sketch, CMB_OUTLINE, ENTRY_COLOUR, 1);
        for (int i = 0; i < RING_POINTS; i++)
            cmb_sketch_point(sketch, cmb_add(it->place, cmb_scale(cmb_direction(2 * CMB_PI * i / RING_POINTS),
                                                                  2 * sqrt(it->variance))));
    }
}

static cmb_status step(void *state, const cmb_host *host)
{
    predictor *self = state;
    const cmb_objects *objects = self->objects;
    pedlearn_step(&self->model, objects);
    self->predictions->count = self->personalities->count = 0;
    self->personalities->time = objects->time;
    const walker *next = self->model.walkers;
    for (const cmb_object *object = objects->items; object < objects->items + objects->count; object++) {
        cmb_prediction *future = cmb_predictions_add(self->predictions, &self->room, *object, 1);
        if (object->category != CMB_PEDESTRIAN) {
            cmb_predict_straight(future, objects->time, self->horizon);
            continue;
        }
        write_future(future, next, objects->time, self->horizon);
        CMB_PUSH(self->personalities->items, self->personalities->count,
                 personality_of(object->id, next->known->pace, next->known->room));
        next++;
    }
    if (self->patterns->stroke_count && host->time < self->drawn_at + DRAWING_PERIOD) {
        host->withhold(host, self->patterns);
    } else {
        draw_patterns(self->patterns, &self->model);
        self->drawn_at = host->time;
    }
    host->metric(host, "sensor_noise", sqrt(site_noise(&self->model.site).variance[SENSOR]));
    host->metric(host, "flows", (double)self->model.clusters.count);
    host->metric(host, "entries", (double)self->model.site.entries.count);
    return CMB_OK;
}

static void destroy(void *state)
{
    predictor *self = state;
    pedlearn_free(&self->model);
    if (!self->patterns)
        return;
    cmb_predictions_free(self->predictions, self->room);
    free(self->personalities->items);
    cmb_sketch_free(self->patterns);
}

CMB_PLUGIN(
    predictor, "behavior.pedlearn",
    "Predicts pedestrians from a model that avoids collisions, and from the flows that it learns as it "
    "watches. Other road users go straight on.",
    CMB_PARAMS(CMB_REAL(predictor, horizon, 6, 0.1, 60, "s", "how far ahead"),
               CMB_FLAG(predictor, model.avoidance, true, "people avoid each other"),
               CMB_FLAG(predictor, model.adaptation, true, "the filter's noise is estimated on line"),
               CMB_FLAG(predictor, model.flows, true, "people do as earlier ones did at the same place"),
               CMB_FLAG(predictor, model.learning, true, "the cues' weights are learned on line")),
    CMB_INPUTS(CMB_PORT(predictor, objects, cmb_objects)),
    CMB_OUTPUTS(CMB_PORT(predictor, predictions, cmb_predictions),
                CMB_PORT(predictor, personalities, cmb_personalities),
                CMB_PORT(predictor, patterns, cmb_sketch)),
    CMB_METRICS(CMB_METRIC("sensor_noise", "m", "of the tracker's places on each axis, as estimated"),
                CMB_METRIC("flows", "", "how many clusters of movement are known"),
                CMB_METRIC("entries", "", "how many places are known at which people appear")),
    .flags = CMB_TUNABLE, .step = step, .destroy = destroy);
