/* What a predictor remembers of each person, by id. */
#ifndef BEHAVIOR_ROSTER_H
#define BEHAVIOR_ROSTER_H

#include <camber/geometry.h>
#include <camber/msg/objects.h>

typedef struct {
    int64_t id;
    double seen_at;
    void *memory;
} roster_entry;

/* Start it zeroed. */
typedef struct {
    roster_entry *entries; /* by id */
    size_t count;
} roster;

/* The person's `size` bytes, which never move. They are zeroed for one who is new. */
void *roster_recall(roster *self, int64_t id, double time, size_t size);

/* Forgets those who were last recalled before a time. */
void roster_forget(roster *self, double before);
void roster_free(roster *self);

#define FASTEST_PERSON 10.0 /* m/s; what is faster is a tracker's mistake */

/* As the tracker reports it; zero if nobody can run so fast. */
static inline cmb_point reported_velocity(const cmb_object *person)
{
    return cmb_scale(cmb_direction(person->pose.yaw),
                     fabs(person->speed) <= FASTEST_PERSON ? person->speed : 0);
}

/* Adds a state to a future that has one already, with the heading and speed of the way there. */
void future_extend(cmb_prediction *future, double time, cmb_point place);

#endif
