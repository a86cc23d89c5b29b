#include "person.h"
#include "personality.h"

#include <string.h>

static const noise USUAL_NOISE = {{[SENSOR] = 0.0004, [SWAY] = 0.02, [INTENT] = 0.02}};

#define SITE_MEMORY 2000      /* disturbances */
#define OWN_MEMORY 40         /* likewise */
#define USUAL_WEIGHT 1        /* disturbances' worth of the usual noise in the site's */
#define SITE_WEIGHT 6         /* and of the site's in a person's */
#define UNKNOWN_VELOCITY 1.0  /* (m/s)^2 */
#define REPORTED_VELOCITY 0.1 /* likewise */
#define SUDDEN_CHANGE 0.8     /* m/s between the filter and the tracker, at which the filter starts anew */
#define LONGEST_JUMP 1.0      /* m beyond what a runner covers */
#define HABIT_TIME 2.0        /* s */
#define MANNER_TIME 4.0       /* s, over which pace and room are averaged */
#define ENTERING_TIME 1.0     /* s, over which the velocity at an entry is measured */

noise site_noise(const site *common)
{
    return noise_maximise(&common->evidence, USUAL_NOISE, USUAL_WEIGHT);
}

/* A tracker has no velocity for one whom it sees for the first time; the entries may have. */
static void start_filter(person *self, const site *common, bool is_new)
{
    bool is_known = cmb_norm(self->reported) > 0;
    if (is_new && !is_known)
        self->reported = entries_velocity(&common->entries, self->place);
    self->habit = self->reported;
    self->filter = ensemble_at(self->place, site_noise(common).variance[SENSOR], self->reported,
                               is_known ? REPORTED_VELOCITY : UNKNOWN_VELOCITY);
    self->sightings = 0;
}

static void run_filter(person *self, site *common, const neighbourhood *others, bool adapts)
{
    noise assumed = noise_maximise(&self->evidence, site_noise(common), SITE_WEIGHT);
    double seconds = self->time - self->time_before;
    memmove(self->steps, self->steps + 1, sizeof self->steps - sizeof *self->steps);
    self->steps[SMOOTHED_STEPS - 1] = ensemble_step(&self->filter, others, assumed, seconds, self->place);
    self->habit = cmb_between(self->habit, self->filter.mean.velocity,
                              fmax(1 - exp(-seconds / HABIT_TIME), 1 / (double)self->sightings));
    if (!adapts || self->sightings < SMOOTHED_STEPS)
        return;
    noise_evidence evidence = noise_expect(self->steps, SMOOTHED_STEPS);
    noise_gather(&self->evidence, &evidence, OWN_MEMORY);
    noise_gather(&common->evidence, &evidence, SITE_MEMORY);
}

/* Standing says nothing of a person's pace, nor being alone of the room that they keep. */
static void watch_manner(person *self, const neighbourhood *others)
{
    double share = 1 - exp((self->time_before - self->time) / MANNER_TIME);
    double speed = cmb_norm(self->filter.mean.preferred);
    if (speed > WALKING_SPEED)
        self->pace = cmb_mix(self->pace, speed, share);
    if (others->count)
        self->room = cmb_mix(self->room, cmb_distance(others->items[0].place, self->place_before) / 2, share);
}

static void watch_entry(person *self, site *common)
{
    double seconds = self->time - self->first_time;
    if (!self->is_entering || seconds < ENTERING_TIME)
        return;
    entries_learn(&common->entries, self->first_place,
                  cmb_scale(cmb_sub(self->place, self->first_place), 1 / seconds));
    self->is_entering = false;
}

/* After a jump the track is likely another's, so nothing is learned from it. */
static void break_track(person *self)
{
    for (size_t i = 0; i < CMB_COUNT(self->forecasts); i++)
        self->forecasts[i].open_steps = 0;
    self->is_entering = false;
}

/* Where frames are close, the places show a start or a stop later than the tracker's velocity does. */
static bool has_changed_suddenly(const person *self)
{
    return self->time - self->time_before < STRIDE / 2 && cmb_norm(self->reported) > 0 &&
           cmb_distance(self->reported, self->filter.mean.velocity) > SUDDEN_CHANGE;
}

void person_see(person *self, site *common, const cmb_object *seen, double time, const neighbourhood *others,
                bool adapts)
{
    bool is_new = !self->sightings;
    self->time_before = self->time;
    self->place_before = self->place;
    self->time = time;
    self->place = cmb_place(seen->pose);
    self->reported = reported_velocity(seen);
    if (is_new) {
        self->pace = USUAL_PACE;
        self->room = USUAL_ROOM;
        self->first_time = time;
        self->first_place = self->place;
        start_filter(self, common, true);
    } else if (cmb_distance(self->place, self->place_before) >
               LONGEST_JUMP + FASTEST_PERSON * fmin(time - self->time_before, STRIDE)) {
        break_track(self);
        start_filter(self, common, false);
    } else if (has_changed_suddenly(self)) {
        start_filter(self, common, false);
    } else {
        run_filter(self, common, others, adapts);
        watch_manner(self, others);
        watch_entry(self, common);
    }
    self->sightings++;
}
