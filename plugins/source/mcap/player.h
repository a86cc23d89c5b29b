#ifndef SOURCE_MCAP_PLAYER_H
#define SOURCE_MCAP_PLAYER_H

#include "bag.h"
#include "recorded.h"

#include <camber/plugin.h>

/* Topics of one name and type are one port, so several of these may share a message. */
typedef struct {
    const mcap_channel *channel;
    const cmb_type *type;
    void *message;
    const conversion *way; /* NULL for what Camber recorded */
    void *given;           /* the message before its conversion */
    uint64_t count;
    bool written;
} played_topic;

typedef struct {
    const char *path, *node;
    const cmb_value *topics;
    cmb_reals lidar, camera;
    bag_context bag;
    mcap_reader reader;
    played_topic *played;
    size_t played_count;
    cmb_grid scratch;
    bool owns_clock, has_ended;
} player;

/* Gives the node its ports. False with the cause in the reader's error. */
bool choose_topics(player *self, const cmb_host *host);

#endif
