#ifndef SOURCE_ROS2_BRIDGE_H
#define SOURCE_ROS2_BRIDGE_H

#include "commander.h"
#include "inbox.h"
#include "outbox.h"

enum { CLOCK_OF_ARRIVALS, CLOCK_FOLLOWED, CLOCK_PUBLISHED };

typedef struct {
    struct {
        const char *route, *drive;
        int clock;
        double patience;
        bool lockstep;
    } settings;
    command_inputs inputs;
    ros_ports ports;
    cmb_path *route;
    cmb_drive *drive;

    network network;
    inbox inbox;
    outbox outbox;
    commander commander;

    bool owns_clock, has_stepped;
    double tick;       /* that is next, on the stream's clock */
    double last_time;  /* s, of the step before */
    command ordered;   /* by the topic `drive` */
    double ordered_at; /* steady time; 0 before the first, and after a stop */
    unsigned stops;
} bridge;

/* waiting.c */

/* A vehicle may start at speed, so it does not before its controller is there. */
cmb_status await_controller(bridge *self, const cmb_host *host);

/* The plugin's `advance`. */
cmb_status await_tick(void *state, const cmb_host *host, double *time);

/* Plays all that has arrived; in lockstep, on until a command answers this tick or the time is up. False
 * after an error, which is in the inbox. */
bool play_until_answered(bridge *self, const cmb_host *host);
bool has_new_order(const bridge *self);
bool has_lost_patience(const bridge *self);

#endif
