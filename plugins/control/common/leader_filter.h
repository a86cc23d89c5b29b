/* The vehicle ahead, by a Kalman filter over the gap, its speed and its acceleration. Radar and radio each
 * suffice; with radar alone the acceleration is inferred, and so comes late. */
#ifndef CONTROL_LEADER_FILTER_H
#define CONTROL_LEADER_FILTER_H

#include <camber/msg/cooperation.h>

enum { LEADER_GAP, LEADER_SPEED, LEADER_ACCELERATION, LEADER_STATES };

/* Start with zeros. */
typedef struct {
    bool found;
    double state[LEADER_STATES], covariance[LEADER_STATES][LEADER_STATES];
    double time, last_echo, last_cam; /* s; the last is when it was sent */
    double surprise;                  /* the radar's recent miss in speed, in deviations */
    bool has_echo;
    int64_t sender; /* of the last CAM */
} leader_filter;

/* Call this first at each tick. It forgets a vehicle that neither source has told of for long. */
void leader_advance(leader_filter *self, double time, double own_speed);

/* An echo that found nothing means that the way is free. */
void leader_take_echo(leader_filter *self, cmb_leader echo);

/* Takes the CAM of the vehicle ahead, among those that `receiver` heard. Stale ones are passed over. */
void leader_take_cams(leader_filter *self, const cmb_radio_messages *heard, int64_t receiver,
                      const cmb_object *own);

cmb_leader leader_of(const leader_filter *self);

/* s since the last CAM that it took was sent: infinite with none, and 0 with nobody ahead. */
double leader_silence(const leader_filter *self);

#endif
