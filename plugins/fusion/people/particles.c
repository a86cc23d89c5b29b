#include "particles.h"

#include <float.h>

/* Standard deviations, across the picture and down it. */
static const cmb_point DETECTOR_ERROR = {0.04, 0.05}; /* heights, of a box's centre */
static const cmb_point FIRST_VELOCITY = {0.7, 0.2};   /* heights/s */
static const cmb_point VELOCITY_DRIFT = {0.25, 0.08}; /* heights/s after a second */
static const cmb_point PLACE_DRIFT = {0.05, 0.05};    /* heights after a second */
#define SIZE_ERROR 0.1                                /* share of a box's size */
#define SIZE_DRIFT 0.12                               /* likewise, after a second */

#define SAMPLED_SHARE 0.2     /* of the velocity's drift in variance; the shared Gaussian takes the rest */
#define AVOIDANCE_HORIZON 1.0 /* s */
#define REACTION_TIME 0.5     /* s, in which a person takes up an avoiding velocity */

static void take_mean(box_filter *self)
{
    self->mean = (particle){0};
    for (int i = 0; i < PARTICLES; i++) {
        const particle *it = &self->particles[i];
        self->mean.centre = cmb_add(self->mean.centre, cmb_scale(it->centre, self->weights[i]));
        self->mean.velocity = cmb_add(self->mean.velocity, cmb_scale(it->velocity, self->weights[i]));
    }
}

void filter_start(box_filter *self, const cmb_image_box *box, cmb_random random)
{
    double height = box->height;
    *self = (box_filter){
        .mean.centre = box_centre(box),
        .across = {cmb_square(DETECTOR_ERROR.x * height), 0, cmb_square(FIRST_VELOCITY.x * height)},
        .down = {cmb_square(DETECTOR_ERROR.y * height), 0, cmb_square(FIRST_VELOCITY.y * height)},
        .width = box->width,
        .height = height,
        .size_variance = cmb_square(SIZE_ERROR),
        .random = random};
    for (int i = 0; i < PARTICLES; i++) {
        self->particles[i] = self->mean;
        self->weights[i] = 1.0 / PARTICLES;
    }
}

static void widen(spread *axis, double place_drift, double velocity_drift, double seconds)
{
    axis->velocity += (1 - SAMPLED_SHARE) * cmb_square(velocity_drift) * seconds;
    axis->place += seconds * (2 * axis->both + seconds * axis->velocity + cmb_square(place_drift));
    axis->both += seconds * axis->velocity;
}

/* A picture tells little of motion in depth, so only the sideways part of an avoiding velocity is kept. */
static double sidestep(const box_filter *self, const particle *it, const cmb_walker *others, size_t count)
{
    double metres = PERSON_HEIGHT / self->height; /* a pixel */
    cmb_walker walker = {
        {(it->centre.x - self->mean.centre.x) * metres, 0}, {it->velocity.x * metres, 0}, PERSON_RADIUS};
    cmb_point avoiding = cmb_avoiding_velocity(walker, walker.velocity, others, count, AVOIDANCE_HORIZON);
    return (avoiding.x - walker.velocity.x) / metres;
}

void filter_predict(box_filter *self, const cmb_walker *others, size_t count, double seconds)
{
    double sampled = sqrt(SAMPLED_SHARE * seconds) * self->height;
    cmb_point drift = {0};
    for (int i = 0; i < PARTICLES; i++) {
        particle *it = &self->particles[i];
        /* Opposite draws in pairs keep chance out of the mean. */
        drift = i % 2 ? cmb_scale(drift, -1)
                      : cmb_xy(cmb_random_normal(&self->random, VELOCITY_DRIFT.x * sampled),
                               cmb_random_normal(&self->random, VELOCITY_DRIFT.y * sampled));
        it->velocity = cmb_add(it->velocity, drift);
        it->velocity.x += fmin(seconds / REACTION_TIME, 1) * sidestep(self, it, others, count);
        it->centre = cmb_add(it->centre, cmb_scale(it->velocity, seconds));
    }
    widen(&self->across, PLACE_DRIFT.x * self->height, VELOCITY_DRIFT.x * self->height, seconds);
    widen(&self->down, PLACE_DRIFT.y * self->height, VELOCITY_DRIFT.y * self->height, seconds);
    self->size_variance += cmb_square(SIZE_DRIFT) * seconds;
    take_mean(self);
}

void filter_shift(box_filter *self, cmb_point shift)
{
    for (int i = 0; i < PARTICLES; i++)
        self->particles[i].centre = cmb_add(self->particles[i].centre, shift);
    self->mean.centre = cmb_add(self->mean.centre, shift);
}

/* Of a detection's centre about a particle's, on each axis. */
static cmb_point expected_variance(const box_filter *self)
{
    return cmb_xy(self->across.place + cmb_square(DETECTOR_ERROR.x * self->height),
                  self->down.place + cmb_square(DETECTOR_ERROR.y * self->height));
}

static double squared_miss(cmb_point miss, cmb_point variance)
{
    return cmb_square(miss.x) / variance.x + cmb_square(miss.y) / variance.y;
}

double filter_distance(const box_filter *self, const cmb_image_box *box, double *log_volume)
{
    cmb_point variance = expected_variance(self);
    double size_variance = self->size_variance + cmb_square(SIZE_ERROR);
    *log_volume = log(sqrt(variance.x * variance.y * size_variance) / cmb_square(self->height));
    return squared_miss(cmb_sub(box_centre(box), self->mean.centre), variance) +
           cmb_square(log(box->height / self->height)) / size_variance;
}

static void narrow(spread *axis, double variance)
{
    axis->velocity -= axis->both * axis->both / variance;
    axis->both *= 1 - axis->place / variance;
    axis->place *= 1 - axis->place / variance;
}

/* Systematic resampling, once half of the particles carry all the weight. */
static void resample(box_filter *self)
{
    double squares = 0;
    for (int i = 0; i < PARTICLES; i++)
        squares += cmb_square(self->weights[i]);
    if (squares * PARTICLES < 2)
        return;
    box_filter before = *self;
    double mark = cmb_random_uniform(&self->random, 0, 1.0 / PARTICLES);
    for (int i = 0, from = 0; i < PARTICLES; i++) {
        while (from < PARTICLES - 1 && mark > before.weights[from])
            mark -= before.weights[from++];
        self->particles[i] = before.particles[from];
        self->weights[i] = 1.0 / PARTICLES;
        mark += 1.0 / PARTICLES;
    }
}

void filter_correct(box_filter *self, const cmb_image_box *box)
{
    cmb_point variance = expected_variance(self), seen = box_centre(box);
    double total = 0;
    for (int i = 0; i < PARTICLES; i++) {
        particle *it = &self->particles[i];
        cmb_point miss = cmb_sub(seen, it->centre), pull = {miss.x / variance.x, miss.y / variance.y};
        total += self->weights[i] *= exp(-squared_miss(miss, variance) / 2) + DBL_EPSILON;
        it->centre = cmb_add(it->centre, cmb_xy(self->across.place * pull.x, self->down.place * pull.y));
        it->velocity = cmb_add(it->velocity, cmb_xy(self->across.both * pull.x, self->down.both * pull.y));
    }
    for (int i = 0; i < PARTICLES; i++)
        self->weights[i] /= total;
    narrow(&self->across, variance.x);
    narrow(&self->down, variance.y);
    take_mean(self);
    resample(self);

    double gain = self->size_variance / (self->size_variance + cmb_square(SIZE_ERROR));
    self->width = cmb_mix(self->width, box->width, gain);
    self->height = cmb_mix(self->height, box->height, gain);
    self->size_variance *= 1 - gain;
}

cmb_image_box filter_box(const box_filter *self)
{
    return (cmb_image_box){.left = self->mean.centre.x - self->width / 2,
                           .top = self->mean.centre.y - self->height / 2,
                           .width = self->width,
                           .height = self->height};
}
