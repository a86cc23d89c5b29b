#include "field.h"

#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    contact method;
    const cmb_features *features;
    cmb_contact_field *field;
} estimator;

static cmb_status step(void *state, const cmb_host *host)
{
    estimator *self = state;
    if (self->field->seconds.count && !(self->features->time > self->field->time))
        return CMB_IDLE;
    if (!cmb_features_are_sound(self->features))
        return cmb_refuse(host, "at %.1f s: the features are out of order, not finite, or name no lens",
                          host->time);
    if (self->features->count)
        contact_step(&self->method, self->features, host, self->field);
    else
        contact_coast(&self->method, self->features, self->field);
    host->metric(host, "things", (double)self->method.thing_count);
    return CMB_OK;
}

static void destroy(void *state)
{
    estimator *self = state;
    contact_free(&self->method);
    free(self->field->seconds.values);
    free(self->field->rates.values);
}

CMB_PLUGIN(
    estimator, "detection.contact",
    "The time to contact of all that the first camera sees, from its growth and its disparity's.",
    CMB_PARAMS(
        CMB_INT(estimator, method.settings.frames, 4, LEAST_FRAMES, MOST_FRAMES, "",
                "over which growth is measured"),
        CMB_INT(estimator, method.settings.neighbours, 16, 4, MOST_NEIGHBOURS, "",
                "points of a thing that give the time at one of them"),
        CMB_REAL(estimator, method.settings.reach, 56, 4, 500, "px", "within which they lie"),
        CMB_REAL(estimator, method.settings.clearance, 0.25, 0, 5, "m",
                 "up to which a point belongs to the road"),
        CMB_REAL(estimator, method.settings.horizon, 30, 0.1, 65, "s", "beyond which a time is never"),
        CMB_REAL(
            estimator, method.settings.least_closing, 0, 0, 50, "m/s",
            "at which all that two cameras see is taken to come, so that what is near shows at a standstill"),
        CMB_INT(estimator, method.settings.cell, 4, 1, 64, "px", "of the field")),
    CMB_INPUTS(CMB_PORT(estimator, features, cmb_features)),
    CMB_OUTPUTS(CMB_PORT(estimator, field, cmb_contact_field)),
    CMB_METRICS(CMB_METRIC("things", "", "that this frame is segmented into")), .step = step,
    .destroy = destroy);
