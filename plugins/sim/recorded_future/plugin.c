#include <camber/memory.h>
#include <camber/msg/benchmark.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>
#include <camber/prediction.h>

typedef struct {
    double horizon;
    const cmb_true_future *future;
    const cmb_true_world *world;
    cmb_predictions *predictions;
    size_t room;
} oracle;

static void add_track(oracle *self, const cmb_prediction *track, double now)
{
    cmb_object object;
    double first = fmax(now, track->states[0].time);
    if (first > now + self->horizon || !cmb_prediction_at(track, first, &object))
        return;
    cmb_prediction *future = cmb_predictions_add(self->predictions, &self->room, object, 1);
    CMB_PUSH(future->states, future->count, (cmb_future_state){first, object.pose, object.speed});
    for (size_t i = 0; i < track->count && track->states[i].time <= now + self->horizon; i++)
        if (track->states[i].time > first + 1e-6)
            CMB_PUSH(future->states, future->count, track->states[i]);
}

static bool is_recorded(const cmb_predictions *tracks, int64_t id)
{
    for (size_t i = 0; i < tracks->count; i++)
        if (tracks->items[i].object.id == id)
            return true;
    return false;
}

static cmb_status step(void *state, const cmb_host *host)
{
    oracle *self = state;
    const cmb_predictions *tracks = &self->future->tracks;
    const cmb_objects *present = &self->world->objects;
    self->predictions->count = 0;
    for (size_t i = 0; i < tracks->count; i++)
        if (tracks->items[i].count)
            add_track(self, &tracks->items[i], host->time);
    for (size_t i = 0; i < present->count; i++)
        if (!is_recorded(tracks, present->items[i].id))
            cmb_predict_straight(cmb_predictions_add(self->predictions, &self->room, present->items[i], 1),
                                 host->time, self->horizon);
    return CMB_OK;
}

static void destroy(void *state)
{
    oracle *self = state;
    if (self->predictions)
        cmb_predictions_free(self->predictions, self->room);
}

CMB_PLUGIN(
    oracle, "sim.recorded_future",
    "Passes a scenario's recorded future off as a prediction, as CommonRoad does for its planners. It lets "
    "a planner see truth. A road user with no recording goes straight on.",
    CMB_PARAMS(CMB_REAL(oracle, horizon, 17, 0.1, 1000, "s", "how far ahead")),
    CMB_INPUTS(CMB_TRUTH(oracle, future, cmb_true_future), CMB_TRUTH(oracle, world, cmb_true_world)),
    CMB_OUTPUTS(CMB_PRIVILEGED(oracle, predictions, cmb_predictions)), .flags = CMB_TUNABLE, .step = step,
    .destroy = destroy);
