#include "intent.h"

#include <camber/memory.h>

#define SMOOTHING 0.5     /* s, of the tracker's velocity */
#define FADING 2.0        /* s, of the evidence */
#define CONCENTRATION 4.0 /* of headings about a way, as of von Mises, for each metre walked */
#define STRAY_ANGLE 0.35  /* rad, off a way, at which following none explains a step as well */
#define TURNING_TIME 4.0  /* s, in which a heading follows the way */
#define STRIDE 0.4        /* s */

void intent_see(intent *self, const ways *street, const cmb_object *person, double time)
{
    double seconds = self->is_known ? fmax(time - self->time, 0) : 0, kept = exp(-seconds / FADING);
    cmb_point reported = reported_velocity(person);
    bool was_still = cmb_norm(self->velocity) < cmb_norm(reported) / 2;
    self->velocity = was_still ? reported : cmb_between(reported, self->velocity, exp(-seconds / SMOOTHING));
    self->time = time;
    self->is_known = true;
    for (size_t i = 0; i < street->count; i++) {
        for (size_t caution = 0; caution < CAUTIONS; caution++) {
            cmb_point ahead =
                way_ahead(&street->field.cells, ways_to(street, i, caution), cmb_place(person->pose));
            double lead = cmb_dot(reported, ahead) - cmb_norm(reported) * cos(STRAY_ANGLE); /* m/s */
            self->evidence[i][caution] =
                (float)(kept * self->evidence[i][caution] + CONCENTRATION * lead * seconds);
        }
    }
}

double intent_bearings(const intent *self, const ways *street, bearing *bearings)
{
    float best = -INFINITY;
    for (size_t i = 0; i < street->count * CAUTIONS; i++)
        best = fmaxf(best, self->evidence[i / CAUTIONS][i % CAUTIONS]);
    double total = 0;
    for (size_t i = 0; i < street->count; i++) {
        bearing it = {.destination = i};
        for (size_t caution = 0; caution < CAUTIONS; caution++) {
            it.probability += exp((double)self->evidence[i][caution] - best) / CAUTIONS;
            it.caution = self->evidence[i][caution] >= self->evidence[i][it.caution] ? caution : it.caution;
        }
        total += it.probability;
        size_t at = i;
        for (; at && bearings[at - 1].probability < it.probability; at--)
            bearings[at] = bearings[at - 1];
        bearings[at] = it;
    }
    for (size_t i = 0; i < street->count; i++)
        bearings[i].probability /= total;
    return total / (total + exp(-(double)best));
}

void intent_follow(const intent *self, const ways *street, const bearing *way, double horizon,
                   cmb_prediction *future)
{
    CMB_PUSH(future->states, future->count,
             (cmb_future_state){self->time, future->object.pose, future->object.speed});
    cmb_point place = cmb_place(future->object.pose), velocity = self->velocity;
    double speed = cmb_norm(velocity);
    for (int step = 0; step * STRIDE < horizon; step++) {
        cmb_point ahead =
            way ? way_ahead(&street->field.cells, ways_to(street, way->destination, way->caution), place)
                : cmb_xy(0, 0);
        if (cmb_dot(ahead, velocity) > 0) /* past the destination they go on */
            velocity = cmb_between(velocity, cmb_scale(ahead, speed), STRIDE / TURNING_TIME);
        place = cmb_add(place, cmb_scale(velocity, STRIDE));
        future_extend(future, self->time + (step + 1) * STRIDE, place);
    }
}
