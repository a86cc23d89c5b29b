/* All that is known of one person, and how a sighting changes it. */
#ifndef PEDLEARN_PERSON_H
#define PEDLEARN_PERSON_H

#include "../common/roster.h"
#include "blend.h"
#include "ensemble.h"
#include "entries.h"

/* A prediction, kept until it is known how it came out. */
typedef struct {
    double time;
    cmb_frame frame; /* the person's place and heading */
    cmb_point velocity;
    bool is_walking;
    size_t flow;
    cues steps[STEPS];
    int open_steps; /* the last so many are still to be learned from */
} forecast;

/* Start it zeroed. */
typedef struct {
    size_t sightings; /* since the filter started */
    double time, time_before;
    cmb_point place, place_before, reported; /* as the tracker gave them */
    ensemble filter;
    filter_step steps[SMOOTHED_STEPS]; /* the newest last */
    noise_evidence evidence;
    cmb_point habit;   /* m/s, the mean velocity of the last seconds */
    double pace, room; /* as personality_of takes them */
    double first_time;
    cmb_point first_place;
    bool is_entering; /* they came into sight, and the entries do not know yet */
    forecast forecasts[STEPS + 1];
    size_t forecast_count; /* ever made; they are kept in a ring */
} person;

/* What all people of a site have in common. Start it zeroed. */
typedef struct {
    noise_evidence evidence;
    entries entries;
} site;

noise site_noise(const site *common);

/* The others are as they were at the person's last sighting. With `adapts` unset, the noise is the usual. */
void person_see(person *self, site *common, const cmb_object *seen, double time, const neighbourhood *others,
                bool adapts);

#endif
