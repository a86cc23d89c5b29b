/* PedLearn's prediction (Bera and Manocha 2017, section IV). In each frame:
 *   1. each person's filter takes their place in, and its noise is estimated anew (person.c);
 *   2. predictions whose time has come teach the flows (flows.c) and the blend (blend.c);
 *   3. the local model walks all people on together, avoiding each other;
 *   4. the blend corrects that by each one's habit, their companions and the flows. */
#include "pedlearn.h"

#include <camber/memory.h>

#define NEIGHBOUR_REACH 3.0     /* m */
#define COMPANION_DISTANCE 1.0  /* m, over which a companion's weight falls off */
#define COMPANION_VELOCITY 0.25 /* m/s, likewise */
#define OWN_WEIGHT 0.5          /* of a person beside a perfect companion */
#define FEWEST_SIGHTINGS 3      /* before a prediction is worth learning from */
#define ABSENCE 2.0             /* s, after which an id is a new person */
#define SAME_TIME 1e-3          /* s */

enum { AVOIDED = 6, COMPANY = 10 }; /* the nearest people that count */

static void take_snapshot(snapshot *shot, const pedlearn *self)
{
    cmb_neighbours_clear(&shot->places, NEIGHBOUR_REACH);
    CMB_RESERVE(shot->bodies, self->count);
    CMB_RESERVE(shot->ids, self->count);
    for (size_t i = 0; i < self->count; i++) {
        const walker *it = &self->walkers[i];
        cmb_neighbours_add(&shot->places, it->simulated.place);
        shot->bodies[i] = (cmb_walker){it->simulated.place, it->simulated.velocity, BODY_RADIUS};
        shot->ids[i] = it->object->id;
    }
}

static void find_others(const snapshot *shot, int64_t id, cmb_point place, size_t most, neighbourhood *others)
{
    size_t found[CMB_MOST_AVOIDED], count = cmb_neighbours_find(&shot->places, place, found, most + 1);
    others->count = 0;
    for (size_t i = 0; i < count; i++)
        if (shot->ids[found[i]] != id)
            others->items[others->count++] = shot->bodies[found[i]];
}

static void learn_from(pedlearn *self, const person *known, forecast *old)
{
    for (; old->open_steps; old->open_steps--) {
        int step = STEPS - old->open_steps;
        double ahead = (step + 1) * STRIDE, early = known->time - (old->time + ahead);
        if (early < -SAME_TIME)
            return;
        cmb_point place =
            cmb_between(known->place, known->place_before, early / (known->time - known->time_before));
        cmb_point straight = cmb_add(old->frame.origin, cmb_scale(old->velocity, ahead));
        if (old->flow != NO_FLOW)
            flows_learn(&self->clusters, old->flow, step, cmb_sub(place, straight));
        if (self->learning)
            blend_learn(&self->blends[old->is_walking][step], &old->steps[step],
                        cmb_to_local(old->frame, place), ahead);
    }
}

static void see(pedlearn *self, const cmb_object *object, double time)
{
    person *known = roster_recall(&self->people, object->id, time, sizeof(person));
    bool is_new = !known->sightings;
    if (is_new || time > known->time) {
        neighbourhood others;
        find_others(&self->seen, object->id, known->place, self->avoidance ? AVOIDED : 0, &others);
        person_see(known, &self->site, object, time, &others, self->adaptation);
        known->is_entering |= is_new && self->has_begun;
        for (size_t i = 0; i < CMB_COUNT(known->forecasts); i++)
            learn_from(self, known, &known->forecasts[i]);
    }
    CMB_PUSH(self->walkers, self->count,
             (walker){.object = object, .known = known, .simulated = known->filter.mean});
}

/* How the velocity of those who walk along differs from the person's, with the person counted among them. */
static cmb_point companions_pull(const pedlearn *self, const walker *it)
{
    neighbourhood others;
    find_others(&self->seen, it->object->id, it->simulated.place, COMPANY, &others);
    cmb_point pull = {0};
    double total = OWN_WEIGHT;
    for (const cmb_walker *other = others.items; other < others.items + others.count; other++) {
        cmb_point faster = cmb_sub(other->velocity, it->simulated.velocity);
        double weight =
            exp(-(cmb_square(cmb_distance(other->place, it->simulated.place) / COMPANION_DISTANCE) +
                  cmb_square(cmb_norm(faster) / COMPANION_VELOCITY)) /
                2);
        pull = cmb_add(pull, cmb_scale(faster, weight));
        total += weight;
    }
    return cmb_scale(pull, 1 / total);
}

static cmb_point turned_to(cmb_frame frame, cmb_point vector)
{
    return cmb_to_local((cmb_frame){.forward = frame.forward}, vector);
}

/* All but the avoidance, which takes everybody. */
static void gather_cues(const pedlearn *self, walker *it)
{
    const person *known = it->known;
    person_state alone = known->filter.mean;
    cmb_point velocity = alone.preferred, bends[STEPS] = {{0}}, heading = {0};
    double speed = cmb_norm(velocity);
    forecast *made = &it->forecast;
    made->time = known->time;
    made->frame = (cmb_frame){known->place, speed > 0 ? cmb_scale(velocity, 1 / speed) : cmb_xy(1, 0)};
    made->velocity = velocity;
    made->is_walking = speed > WALKING_SPEED;
    if (self->flows && made->is_walking)
        heading = flows_expect(&self->clusters, known->place, velocity, bends);
    const cmb_point pulls[CUES] = {[LATEST] = cmb_sub(known->reported, velocity),
                                   [HABIT] = cmb_sub(known->habit, velocity),
                                   [COMPANIONS] = companions_pull(self, it),
                                   [FLOW_HEADING] = heading};
    const neighbourhood nobody = {0};
    for (int step = 0; step < STEPS; step++) {
        cmb_point *cue = made->steps[step].of;
        for (int i = 0; i < CUES; i++)
            cue[i] = turned_to(made->frame, cmb_scale(pulls[i], (step + 1) * STRIDE));
        alone = walk_on(alone, &nobody, STRIDE);
        cue[OWN_WAY] = cmb_to_local(made->frame, alone.place);
        cue[FLOW_BEND] = turned_to(made->frame, bends[step]);
    }
}

static void walk_all_on(pedlearn *self)
{
    for (int step = 0; step < STEPS; step++) {
        take_snapshot(&self->imagined, self);
        for (walker *it = self->walkers; it < self->walkers + self->count; it++) {
            neighbourhood others;
            find_others(&self->imagined, it->object->id, it->simulated.place, AVOIDED, &others);
            it->simulated = walk_on(it->simulated, &others, STRIDE);
            cmb_point *cue = it->forecast.steps[step].of;
            cue[AVOIDANCE] = cmb_sub(cmb_to_local(it->forecast.frame, it->simulated.place), cue[OWN_WAY]);
        }
    }
}

/* One a stride, however fast the frames come, and none before the filter has a velocity. */
static void keep_forecast(pedlearn *self, walker *it)
{
    person *known = it->known;
    size_t ring = CMB_COUNT(known->forecasts), count = known->forecast_count;
    if (known->sightings < FEWEST_SIGHTINGS ||
        (count && known->time - known->forecasts[(count - 1) % ring].time < STRIDE - SAME_TIME))
        return;
    forecast *kept = &known->forecasts[known->forecast_count++ % ring];
    *kept = it->forecast;
    kept->open_steps = STEPS;
    kept->flow =
        self->flows && kept->is_walking ? flows_join(&self->clusters, known->place, kept->velocity) : NO_FLOW;
}

void pedlearn_step(pedlearn *self, const cmb_objects *objects)
{
    roster_forget(&self->people, objects->time - ABSENCE);
    self->count = 0;
    for (size_t i = 0; i < objects->count; i++)
        if (objects->items[i].category == CMB_PEDESTRIAN)
            see(self, &objects->items[i], objects->time);
    self->has_begun = true;
    for (int step = 0; step < STEPS; step++) {
        blend_solve(&self->blends[false][step], (step + 1) * STRIDE);
        blend_solve(&self->blends[true][step], (step + 1) * STRIDE);
    }

    take_snapshot(&self->seen, self);
    for (size_t i = 0; i < self->count; i++)
        gather_cues(self, &self->walkers[i]);
    if (self->avoidance)
        walk_all_on(self);
    for (walker *it = self->walkers; it < self->walkers + self->count; it++) {
        const forecast *made = &it->forecast;
        for (int step = 0; step < STEPS; step++)
            it->future[step] = cmb_to_world(
                made->frame, blend_apply(&self->blends[made->is_walking][step], &made->steps[step]));
        keep_forecast(self, it);
    }
}

static void free_snapshot(snapshot *shot)
{
    cmb_neighbours_free(&shot->places);
    free(shot->bodies);
    free(shot->ids);
}

void pedlearn_free(pedlearn *self)
{
    roster_free(&self->people);
    flows_free(&self->clusters);
    free(self->walkers);
    free_snapshot(&self->seen);
    free_snapshot(&self->imagined);
}
