/* FreMEn (Krajnik et al. 2017): when a place is busy, as a mean and the strongest periodic terms. */
#ifndef RHYTHMS_H
#define RHYTHMS_H

#include "sightings.h"

enum { MOST_RHYTHMS = 8 };

typedef struct {
    double interval;          /* s: the place is busy in one, or is not */
    double longest, shortest; /* s: the periods are the longest, its half, its third and so on */
    int order;
    double first, last; /* s: the time that was watched */
} rhythm_options;

/* From the sorted sightings [seen, end) of one cell. It sets the place's `busy` and its rhythms, for which it
 * must have room. */
void find_rhythms(cmb_flow_place *place, const sighting *seen, const sighting *end,
                  const rhythm_options *options);

#endif
