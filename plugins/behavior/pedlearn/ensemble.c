#include "ensemble.h"

enum { MEMBERS = 2 * DIMENSIONS };

static const double NO_SPREAD = 1e-14;

ensemble ensemble_at(cmb_point place, double place_variance, cmb_point velocity, double velocity_variance)
{
    ensemble self = {.mean = {place, velocity, velocity}};
    self.covariance[0][0] = self.covariance[1][1] = place_variance;
    for (int i = 2; i < DIMENSIONS; i++)
        for (int j = 2 + i % 2; j < DIMENSIONS; j += 2)
            self.covariance[i][j] = velocity_variance;
    return self;
}

static person_state shifted(person_state state, const double by[DIMENSIONS], double factor)
{
    return (person_state){cmb_add(state.place, cmb_scale(cmb_xy(by[0], by[1]), factor)),
                          cmb_add(state.velocity, cmb_scale(cmb_xy(by[2], by[3]), factor)),
                          cmb_add(state.preferred, cmb_scale(cmb_xy(by[4], by[5]), factor))};
}

static void take_difference(person_state a, person_state b, double difference[DIMENSIONS])
{
    const cmb_point parts[PARTS] = {cmb_sub(a.place, b.place), cmb_sub(a.velocity, b.velocity),
                                    cmb_sub(a.preferred, b.preferred)};
    for (int i = 0; i < DIMENSIONS; i++)
        difference[i] = i % 2 ? parts[i / 2].y : parts[i / 2].x;
}

/* Pairs on either side of the mean, along the columns of the covariance's Cholesky factor. */
static void draw_members(const ensemble *self, person_state members[MEMBERS])
{
    double columns[DIMENSIONS][DIMENSIONS] = {{0}};
    for (int j = 0; j < DIMENSIONS; j++) {
        for (int i = j; i < DIMENSIONS; i++) {
            double rest = self->covariance[i][j];
            for (int k = 0; k < j; k++)
                rest -= columns[k][i] * columns[k][j];
            if (i == j && rest < NO_SPREAD)
                break;
            columns[j][i] = i == j ? sqrt(rest) : rest / columns[j][j];
        }
        members[j] = shifted(self->mean, columns[j], sqrt(DIMENSIONS));
        members[DIMENSIONS + j] = shifted(self->mean, columns[j], -sqrt(DIMENSIONS));
    }
}

static void take_moments(ensemble *self, const person_state members[MEMBERS])
{
    double offset[DIMENSIONS];
    *self = (ensemble){.mean = members[0]};
    for (int k = 1; k < MEMBERS; k++) {
        take_difference(members[k], members[0], offset);
        self->mean = shifted(self->mean, offset, 1.0 / MEMBERS);
    }
    for (int k = 0; k < MEMBERS; k++) {
        take_difference(members[k], self->mean, offset);
        for (int i = 0; i < DIMENSIONS; i++)
            for (int j = 0; j < DIMENSIONS; j++)
                self->covariance[i][j] += offset[i] * offset[j] / MEMBERS;
    }
}

static void add_noise(ensemble *self, noise assumed, double seconds)
{
    for (int kind = SWAY; kind < NOISES; kind++)
        for (int i = 0; i < DIMENSIONS; i++)
            for (int j = i % 2; j < DIMENSIONS; j += 2)
                self->covariance[i][j] += assumed.variance[kind] * seconds *
                                          noise_effect(kind, i / 2, seconds) *
                                          noise_effect(kind, j / 2, seconds);
}

/* The axes' errors are independent, so each is a measurement of its own. */
static void correct_axis(ensemble *self, int axis, double innovation, filter_step *step)
{
    double variance = self->covariance[axis][axis] + step->assumed.variance[SENSOR], column[DIMENSIONS];
    for (int i = 0; i < DIMENSIONS; i++)
        column[i] = self->covariance[i][axis];
    self->mean = shifted(self->mean, column, innovation / variance);
    for (int i = 0; i < DIMENSIONS; i++)
        for (int j = 0; j < DIMENSIONS; j++)
            self->covariance[i][j] -= column[i] * column[j] / variance;
    step->variance += variance / 2;
    for (int part = 0; part < PARTS; part++)
        step->gain[part] += column[2 * part + axis] / variance / 2;
}

filter_step ensemble_step(ensemble *self, const neighbourhood *others, noise assumed, double seconds,
                          cmb_point measured)
{
    person_state members[MEMBERS];
    draw_members(self, members);
    for (int k = 0; k < MEMBERS; k++)
        members[k] = walk_on(members[k], others, seconds);
    take_moments(self, members);
    add_noise(self, assumed, seconds);

    filter_step step = {
        .seconds = seconds, .assumed = assumed, .innovation = cmb_sub(measured, self->mean.place)};
    correct_axis(self, 0, step.innovation.x, &step);
    correct_axis(self, 1, measured.y - self->mean.place.y, &step);
    return step;
}
