/* Plays what Camber recorded, tick by tick. */
#ifndef SOURCE_MCAP_REPLAY_H
#define SOURCE_MCAP_REPLAY_H

#include "../common/bag/bag.h"
#include "../common/bag/recorded.h"

/* Channels of one topic and type are one port. */
typedef struct {
    const bag_channel *topic;
    const cmb_type *type;
    void *message;
    uint64_t count;
    bool is_written;
} replayed_port;

/* Start it zeroed. It reads the bag's first file, and leaves a failure in the bag's error. */
typedef struct {
    bag *bag;
    replayed_port *ports;
    size_t count;
    cmb_grid scratch;
    double time;
    bool owns_clock, has_ended;
} replay;

bool replay_add_port(replay *self, const bag_channel *topic, const char *port, const cmb_host *host);
bool replay_add_node(replay *self, const char *node, const cmb_host *host);
cmb_status replay_advance(replay *self, const cmb_host *host, double *time);
cmb_status replay_step(replay *self, const cmb_host *host);
void replay_free(replay *self);

#endif
