/* Vehicles that keep to their lanes, as a recorded leader's file or a Lua scene sets them out. */
#ifndef SIM_PLATOON_CONVOY_H
#define SIM_PLATOON_CONVOY_H

#include <camber/curve.h>
#include <camber/error.h>
#include <camber/msg/cooperation.h>
#include <camber/value.h>

#define CAR_LENGTH 4.5 /* m */
#define CAR_WIDTH 1.8  /* m */
#define LANE_WIDTH 3.5 /* m */

typedef struct {
    cmb_member known;              /* exactly */
    double along;                  /* m, of its centre on its lane */
    double acceleration, sideways; /* m/s^2; m/s */
    double junction, goal;         /* m along its lane; NAN for none */
} car;

typedef struct {
    double time, speed;
} leader_sample;

typedef struct {
    cmb_curve *lanes;
    car *cars;
    leader_sample *samples; /* of the first car, if that is recorded */
    size_t lane_count, count, sample_count;
    double duration; /* s, of a Lua scene */
} convoy;

/* The followers start at the leader's speed, `standing_gap` + `time_gap` times that apart. */
bool convoy_from_leader(convoy *self, const char *path, int followers, double standing_gap, double time_gap,
                        cmb_error *error);
bool convoy_from_table(convoy *self, const cmb_value *scene, cmb_error *error);
void convoy_free(convoy *self);

#endif
