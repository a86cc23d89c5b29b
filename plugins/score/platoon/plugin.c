#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

typedef struct {
    double speed, acceleration;
    double effort; /* the sum of the acceleration's squares */
} history;

typedef struct {
    double standing_gap, time_gap;
    const cmb_true_world *rows;
    history *cars;
    size_t count;
    double time, row_count, error_squares, jerk_squares;
} score;

static void report(const score *self, const cmb_host *host)
{
    double followers = (double)self->count - 1, worst = 0;
    host->metric(host, "gap_error", sqrt(self->error_squares / (followers * self->row_count)));
    if (self->row_count > 2)
        host->metric(host, "jerk", sqrt(self->jerk_squares / (followers * (self->row_count - 2))));
    if (self->cars[0].effort == 0)
        return;
    for (size_t i = 1; i < self->count; i++)
        worst = self->cars[i - 1].effort > 0 ? fmax(worst, self->cars[i].effort / self->cars[i - 1].effort)
                                             : worst;
    host->metric(host, "worst_amplification", sqrt(worst));
    host->metric(host, "last_over_leader", sqrt(self->cars[self->count - 1].effort / self->cars[0].effort));
}

static cmb_status step(void *state, const cmb_host *host)
{
    score *self = state;
    const cmb_objects *cars = &self->rows->objects;
    if (cars->count < 2 || (self->count && cars->count != self->count))
        return cmb_refuse(host, "a platoon needs a leader and followers, the same ones throughout");
    if (!self->count)
        self->cars = CMB_NEW(history, self->count = cars->count);
    double seconds = cars->time - self->time;
    for (size_t i = 0; i < self->count; i++) {
        const cmb_object *car = &cars->items[i];
        history *past = &self->cars[i];
        double acceleration = self->row_count > 0 ? (car->speed - past->speed) / seconds : 0;
        if (i > 0) {
            double gap = cmb_distance(cmb_place(car->pose), cmb_place(car[-1].pose)) -
                         (car->length + car[-1].length) / 2;
            self->error_squares += cmb_square(gap - self->standing_gap - self->time_gap * car->speed);
            self->jerk_squares +=
                self->row_count > 1 ? cmb_square((acceleration - past->acceleration) / seconds) : 0;
        }
        *past = (history){car->speed, acceleration, past->effort + acceleration * acceleration};
    }
    self->time = cars->time;
    self->row_count++;
    report(self, host);
    return CMB_OK;
}

static void destroy(void *state)
{
    free(((score *)state)->cars);
}

CMB_PLUGIN(score, "score.platoon",
           "How well followers keep their gaps, and whether a disturbance grows along the platoon.",
           CMB_PARAMS(CMB_REAL(score, standing_gap, 3, 0, 100, "m", "that is wanted at rest"),
                      CMB_REAL(score, time_gap, 0.6, 0, 10, "s", "times a follower's speed, on top")),
           CMB_INPUTS(CMB_TRUTH(score, rows, cmb_true_world)),
           CMB_METRICS(CMB_METRIC("gap_error", "m", "root mean square"),
                       CMB_METRIC("jerk", "m/s^3", "likewise, of the followers"),
                       CMB_METRIC("worst_amplification", "",
                                  "of the RMS acceleration, from one vehicle to the next"),
                       CMB_METRIC("last_over_leader", "", "likewise, over the whole platoon")),
           .step = step, .destroy = destroy);
