#include <camber/plugin.h>
#include <camber/prediction.h>

typedef struct {
    double horizon;
    const cmb_objects *objects;
    cmb_predictions *predictions;
    size_t room;
} predictor;

static cmb_status step(void *state, const cmb_host *host)
{
    (void)host;
    predictor *self = state;
    self->predictions->count = 0;
    for (size_t i = 0; i < self->objects->count; i++)
        cmb_predict_straight(cmb_predictions_add(self->predictions, &self->room, self->objects->items[i], 1),
                             self->objects->time, self->horizon);
    return CMB_OK;
}

static void destroy(void *state)
{
    predictor *self = state;
    if (self->predictions)
        cmb_predictions_free(self->predictions, self->room);
}

CMB_PLUGIN(predictor, "behavior.constant_velocity",
           "Predicts that every road user goes straight on at its speed.",
           CMB_PARAMS(CMB_REAL(predictor, horizon, 6, 0.1, 60, "s", "how far ahead")),
           CMB_INPUTS(CMB_PORT(predictor, objects, cmb_objects)),
           CMB_OUTPUTS(CMB_PORT(predictor, predictions, cmb_predictions)), .flags = CMB_TUNABLE, .step = step,
           .destroy = destroy);
