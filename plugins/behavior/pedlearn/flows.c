/* Clusters grow by the leader rule (Hartigan 1975), so their number follows the area and not the time. */
#include "flows.h"

#include <camber/memory.h>

#define PLACE_SCALE 1.0    /* m, over which a cluster's weight falls off */
#define VELOCITY_SCALE 0.3 /* m/s, likewise */
#define JOINING 0.5        /* the squared distance, in those scales, within which a walker joins */
#define DOUBT 2.0          /* members' worth of the belief that people go straight on */
#define MEMORY 200.0       /* members, after which a cluster starts to forget */

enum { CONSULTED = 24, MOST_FLOWS = 200000 };

static int sector_of(cmb_point velocity)
{
    return (int)((atan2(velocity.y, velocity.x) / (2 * CMB_PI) + 1) * SECTORS) % SECTORS;
}

static double unlikeness(const flow *cluster, cmb_point place, cmb_point velocity)
{
    cmb_point apart = cmb_sub(cluster->place, place), faster = cmb_sub(cluster->velocity, velocity);
    return cmb_dot(apart, apart) / cmb_square(PLACE_SCALE) +
           cmb_dot(faster, faster) / cmb_square(VELOCITY_SCALE);
}

/* The nearest clusters in the walker's sector and in those beside it. */
static size_t consult(const flows *self, cmb_point place, cmb_point velocity, size_t found[3 * CONSULTED])
{
    size_t count = 0;
    for (int side = -1, own = sector_of(velocity); side <= 1; side++) {
        int sector = (own + side + SECTORS) % SECTORS;
        size_t end =
            count + cmb_neighbours_find(&self->sectors[sector].places, place, found + count, CONSULTED);
        for (; count < end; count++)
            found[count] = self->sectors[sector].numbers[found[count]];
    }
    return count;
}

static size_t found_cluster(flows *self, cmb_point place, cmb_point velocity)
{
    int sector = sector_of(velocity);
    cmb_neighbours *places = &self->sectors[sector].places;
    if (!places->count)
        cmb_neighbours_clear(places, 2 * PLACE_SCALE);
    CMB_RESERVE(self->sectors[sector].numbers, places->count + 1)[places->count] = self->count;
    cmb_neighbours_add(places, place);
    CMB_PUSH(self->items, self->count, (flow){.place = place, .velocity = velocity});
    return self->count - 1;
}

size_t flows_join(flows *self, cmb_point place, cmb_point velocity)
{
    size_t near[3 * CONSULTED], count = consult(self, place, velocity, near), chosen = NO_FLOW;
    double least = JOINING;
    for (size_t i = 0; i < count; i++) {
        double distance = unlikeness(&self->items[near[i]], place, velocity);
        if (distance < least) {
            least = distance;
            chosen = near[i];
        }
    }
    if (chosen == NO_FLOW && self->count < MOST_FLOWS)
        chosen = found_cluster(self, place, velocity);
    if (chosen != NO_FLOW)
        self->items[chosen].members++;
    return chosen;
}

void flows_learn(flows *self, size_t number, int step, cmb_point bend)
{
    flow *cluster = &self->items[number];
    cluster->counts[step] = fmin(cluster->counts[step] + 1, MEMORY);
    cluster->bends[step] = cmb_between(cluster->bends[step], bend, 1 / cluster->counts[step]);
}

cmb_point flows_expect(const flows *self, cmb_point place, cmb_point velocity, cmb_point bends[STEPS])
{
    size_t near[3 * CONSULTED], count = consult(self, place, velocity, near);
    double totals[STEPS] = {0};
    cmb_point pull = {0};
    memset(bends, 0, STEPS * sizeof *bends);
    for (size_t i = 0; i < count; i++) {
        const flow *cluster = &self->items[near[i]];
        double likeness = exp(-unlikeness(cluster, place, velocity) / 2);
        pull = cmb_add(pull, cmb_scale(cmb_sub(cluster->velocity, velocity), likeness * cluster->counts[0]));
        for (int step = 0; step < STEPS; step++) {
            bends[step] =
                cmb_add(bends[step], cmb_scale(cluster->bends[step], likeness * cluster->counts[step]));
            totals[step] += likeness * cluster->counts[step];
        }
    }
    for (int step = 0; step < STEPS; step++)
        bends[step] = cmb_scale(bends[step], 1 / (totals[step] + DOUBT));
    return cmb_scale(pull, 1 / (totals[0] + DOUBT));
}

void flows_free(flows *self)
{
    for (int i = 0; i < SECTORS; i++) {
        cmb_neighbours_free(&self->sectors[i].places);
        free(self->sectors[i].numbers);
    }
    free(self->items);
}
