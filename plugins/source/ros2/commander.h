/* Publishes commands, and a stop when they end. A thread of its own watches the wall clock, so the stop also
 * goes out while the pipeline waits for messages or hangs. */
#ifndef SOURCE_ROS2_COMMANDER_H
#define SOURCE_ROS2_COMMANDER_H

#include "commands.h"
#include "network.h"

#include <pthread.h>

typedef struct {
    const cmb_steering *steering;
    const cmb_throttle *throttle;
    const cmb_drive *drive;
    const cmb_ego *ego;
    const cmb_vehicle *vehicle;
} command_inputs;

typedef struct {
    const char *command; /* the topic */
    int command_type;
    double horizon, timeout; /* s */
    double ego_seen;         /* steady time */
    bool is_watching;
    pthread_t watcher;
    pthread_cond_t ending;

    pthread_mutex_t lock; /* of all below */
    publisher publisher;
    command last;
    double deadline; /* steady time; 0 before the first command */
    bool is_stopped, is_ending;
    unsigned stops;
} commander;

bool commander_start(commander *self, network *net, cmb_error *error);

/* Publishes the inputs' command if it is new. */
void commander_step(commander *self, const command_inputs *inputs, double wheelbase, const cmb_host *host);

/* With a last stop. It may be called again. */
void commander_end(commander *self);

#endif
