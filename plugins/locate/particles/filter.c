/* 1. Move the particles by the odometry and its noise; as many as the KLD bound asks for their spread.
 * 2. Weigh them by the scan, and resample systematically. A scan is so sharp that it would leave one
 *    particle, so it is applied in parts, with a small shake between them (Musso, Oudjane, Le Gland 2001).
 * 3. The estimate is their mean. */
#include "filter.h"

#include <camber/memory.h>

enum { MOST_PARTS = 6, BISECTIONS = 10 };
#define INDEPENDENT_RAYS 40  /* that a scan counts as, since neighbouring rays share their errors */
#define SURVIVING_SHARE 0.25 /* the effective share of particles that a part leaves */
#define SHAKE 0.4            /* of the spread */
#define KLD_ERROR 0.02
#define KLD_QUANTILE 2.33 /* of the normal distribution, for 99 % */
#define BIN_SIDE 0.2      /* m */
#define BIN_TURN 0.05     /* rad */

static cmb_pose shaken(cmb_pose pose, double along, double across, double yaw, cmb_random *random)
{
    cmb_pose noise = {.x = cmb_random_normal(random, along)};
    noise.y = cmb_random_normal(random, across);
    noise.yaw = cmb_random_normal(random, yaw);
    return cmb_pose_compose(pose, noise);
}

void filter_start(particle_filter *self, pose_guess guess)
{
    self->count = (size_t)self->most;
    CMB_RESERVE(self->particles, self->count), CMB_RESERVE(self->spare, self->count);
    CMB_RESERVE(self->predicted, self->count), CMB_RESERVE(self->bins, self->count);
    CMB_RESERVE(self->scores, self->count), CMB_RESERVE(self->weights, self->count);
    for (size_t i = 0; i < self->count; i++)
        self->particles[i] = shaken(guess.pose, guess.sigma, guess.sigma, guess.yaw_sigma, &self->random);
}

static void take_spare(particle_filter *self, size_t count)
{
    cmb_pose *old = self->particles;
    self->particles = self->spare, self->spare = old, self->count = count;
}

static int by_value(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Fox's equation (14), for the bins that the spare particles fill. */
static size_t needed_count(particle_filter *self)
{
    for (size_t i = 0; i < self->count; i++) {
        cmb_pose p = self->spare[i];
        self->bins[i] = (uint64_t)llround(p.x / BIN_SIDE) << 40 ^ (uint64_t)llround(p.y / BIN_SIDE) << 16 ^
                        (uint16_t)llround(p.yaw / BIN_TURN);
    }
    qsort(self->bins, self->count, sizeof *self->bins, by_value);
    double others = 0;
    for (size_t i = 1; i < self->count; i++)
        others += self->bins[i] != self->bins[i - 1];
    double ninth = 2 / (9 * fmax(others, 1));
    return (size_t)cmb_clamp(others / (2 * KLD_ERROR) * pow(1 - ninth + sqrt(ninth) * KLD_QUANTILE, 3),
                             self->fewest, self->most);
}

static void move_into_spare(particle_filter *self, cmb_pose moved, size_t count)
{
    double root = sqrt(hypot(moved.x, moved.y) + fabs(cmb_wrap(moved.yaw))),
           sigma = self->position_walk * root;
    for (size_t i = 0; i < count; i++)
        self->spare[i] = shaken(cmb_pose_compose(self->particles[i * self->count / count], moved), sigma,
                                sigma, self->yaw_walk * root, &self->random);
}

void filter_move(particle_filter *self, cmb_pose moved)
{
    move_into_spare(self, moved, self->count);
    size_t count = needed_count(self);
    if (count != self->count)
        move_into_spare(self, moved, count);
    take_spare(self, count);
}

/* Sets the weights for a part of the scores, whose best is 0. Returns the effective share of particles. */
static double weigh(particle_filter *self, double part)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < self->count; i++) {
        self->weights[i] = exp(part * self->scores[i]);
        sum += self->weights[i], squares += cmb_square(self->weights[i]);
    }
    return sum * sum / squares / (double)self->count;
}

static double bearable_part(particle_filter *self, double left)
{
    if (weigh(self, left) >= SURVIVING_SHARE)
        return left;
    double low = 0, high = left;
    for (int i = 0; i < BISECTIONS; i++)
        *(weigh(self, (low + high) / 2) >= SURVIVING_SHARE ? &low : &high) = (low + high) / 2;
    return high;
}

static void resample(particle_filter *self)
{
    double total = 0;
    for (size_t i = 0; i < self->count; i++)
        total += self->weights[i];
    double step = total / (double)self->count, next = cmb_random_uniform(&self->random, 0, step);
    for (size_t i = 0, source = 0; i < self->count; i++, next += step) {
        for (; source + 1 < self->count && next >= self->weights[source]; source++)
            next -= self->weights[source];
        self->spare[i] = self->particles[source];
    }
    take_spare(self, self->count);
}

static void score(particle_filter *self, const likelihood_field *field, const cmb_point *points, size_t count)
{
    double best = -INFINITY, rays = fmin(INDEPENDENT_RAYS, (double)count);
    for (size_t i = 0; i < self->count; i++) {
        self->scores[i] = rays * field_mean(field, field->log_likelihoods, self->particles[i], points, count);
        best = fmax(best, self->scores[i]);
    }
    for (size_t i = 0; i < self->count; i++)
        self->scores[i] -= best;
}

static void shake(particle_filter *self)
{
    particle_spread spread = filter_spread(self);
    for (size_t i = 0; i < self->count; i++)
        self->particles[i] = shaken(self->particles[i], SHAKE * spread.longitudinal, SHAKE * spread.lateral,
                                    SHAKE * spread.yaw, &self->random);
}

double filter_correct(particle_filter *self, const likelihood_field *field, const cmb_point *points,
                      size_t count, double least_fit)
{
    memcpy(self->predicted, self->particles, self->count * sizeof *self->particles);
    double left = 1;
    for (int i = 1; left > 0; i++) {
        score(self, field, points, count);
        double part = i < MOST_PARTS ? bearable_part(self, left) : left;
        weigh(self, part);
        resample(self);
        left -= part;
        if (left > 0)
            shake(self);
    }
    double fit = field_mean(field, field->hits, filter_spread(self).mean, points, count);
    if (fit < least_fit)
        memcpy(self->particles, self->predicted, self->count * sizeof *self->particles);
    return fit;
}

particle_spread filter_spread(const particle_filter *self)
{
    const cmb_pose first = self->particles[0];
    const double count = (double)self->count;
    particle_spread spread = {.mean = first};
    for (const cmb_pose *p = self->particles; p < self->particles + self->count; p++) {
        spread.mean.x += (p->x - first.x) / count, spread.mean.y += (p->y - first.y) / count;
        spread.mean.yaw += cmb_wrap(p->yaw - first.yaw) / count;
    }
    spread.mean.yaw = cmb_wrap(spread.mean.yaw);
    cmb_frame frame = cmb_frame_of(spread.mean);
    for (const cmb_pose *p = self->particles; p < self->particles + self->count; p++) {
        cmb_point off = cmb_to_local(frame, cmb_place(*p));
        spread.longitudinal += off.x * off.x, spread.lateral += off.y * off.y;
        spread.yaw += cmb_square(cmb_wrap(p->yaw - spread.mean.yaw));
    }
    return (particle_spread){spread.mean, sqrt(spread.longitudinal / count), sqrt(spread.lateral / count),
                             sqrt(spread.yaw / count)};
}

void filter_free(particle_filter *self)
{
    void *owned[] = {self->particles, self->spare, self->predicted, self->scores, self->weights, self->bins};
    for (size_t i = 0; i < CMB_COUNT(owned); i++)
        free(owned[i]);
}
