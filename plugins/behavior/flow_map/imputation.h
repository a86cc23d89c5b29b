/* A place's virtual observations, made of the sightings around it (Kucner et al. 2017). */
#ifndef IMPUTATION_H
#define IMPUTATION_H

#include "sightings.h"

#include <camber/random.h>

enum { MONTE_CARLO, NADARAYA_WATSON, NO_IMPUTATION };
enum { VIRTUAL_OBSERVATIONS = 256, PERSON_SLOTS = 4096 };

typedef struct {
    int method;
    double people;   /* for whom the kernel widens */
    double stretch;  /* of the kernel along each sighting's direction */
    double dwelling; /* 0 weighs people alike, and 1 their rows */
} imputation_options;

typedef struct {
    const sighting *seen;
    double weight;
} neighbour;

/* One thread's memory, and the result. Start it zeroed, and free `neighbours`. */
typedef struct {
    velocity samples[VIRTUAL_OBSERVATIONS];
    size_t count;
    double people;  /* that they are worth */
    double support; /* the people within the narrowest kernel */

    neighbour *neighbours;
    size_t neighbour_count;
    double total; /* of their weights */
    struct {
        double sum, nearest;
    } persons[PERSON_SLOTS]; /* by id; two who share a slot count as one */
} imputation;

/* Their number, up to PERSON_SLOTS. */
int people_among(const sightings *all);

void impute(imputation *self, const sightings *all, cell at, const imputation_options *options,
            cmb_random *random);

#endif
