/* Expectation maximisation with one person at a time (Neal and Hinton 1998). One whom no component explains
 * founds another, in place of the lightest if need be. */
#include "entries.h"

static const double FIRST_VARIANCE = 1, LEAST_VARIANCE = 0.1; /* m^2 */
static const double STRAY_DENSITY = 0.002;                    /* people a m^2 who appear at no entry */
static const double MEMORY = 500;                             /* people */

/* Each component's share in one who appears at a place. Returns the share that is left to none. */
static double explain(const entries *self, cmb_point place, double shares[MOST_ENTRIES])
{
    double total = STRAY_DENSITY;
    for (size_t i = 0; i < self->count; i++) {
        const entry *it = &self->items[i];
        total += shares[i] = it->weight *
                             exp(-cmb_square(cmb_distance(it->place, place)) / (2 * it->variance)) /
                             (2 * CMB_PI * it->variance);
    }
    for (size_t i = 0; i < self->count; i++)
        shares[i] /= total;
    return STRAY_DENSITY / total;
}

static entry *free_entry(entries *self)
{
    if (self->count < MOST_ENTRIES)
        return &self->items[self->count++];
    entry *lightest = self->items;
    for (entry *it = self->items; it < self->items + self->count; it++)
        lightest = it->weight < lightest->weight ? it : lightest;
    return lightest;
}

void entries_learn(entries *self, cmb_point place, cmb_point velocity)
{
    double shares[MOST_ENTRIES], stray = explain(self, place, shares);
    if (stray > 0.5) {
        *free_entry(self) = (entry){1, place, FIRST_VARIANCE, velocity};
        return;
    }
    for (size_t i = 0; i < self->count; i++) {
        entry *it = &self->items[i];
        it->weight = it->weight * (1 - 1 / MEMORY) + shares[i];
        double rate = shares[i] > 0 ? shares[i] / it->weight : 0;
        double variance = it->variance + rate * cmb_square(cmb_distance(it->place, place)) / 2;
        it->variance = fmax((1 - rate) * variance, LEAST_VARIANCE);
        it->place = cmb_between(it->place, place, rate);
        it->velocity = cmb_between(it->velocity, velocity, rate);
    }
}

cmb_point entries_velocity(const entries *self, cmb_point place)
{
    double shares[MOST_ENTRIES];
    explain(self, place, shares);
    cmb_point velocity = {0};
    for (size_t i = 0; i < self->count; i++) /* an entry of one person is half a guess */
        velocity = cmb_add(velocity, cmb_scale(self->items[i].velocity, shares[i] * self->items[i].weight /
                                                                            (self->items[i].weight + 1)));
    return velocity;
}
