/* A member of a DDS domain, in ROS 2's terms: topics like "/odom", and types like "nav_msgs/Odometry". */
#ifndef SOURCE_ROS2_NETWORK_H
#define SOURCE_ROS2_NETWORK_H

#include "raw.h"

#include <camber/error.h>
#include <camber/memory.h>
#include <camber/plugin.h>

typedef struct {
    int domain;
    const char *interface;
    cmb_texts peers;
    char name[32]; /* for messages */
    dds_entity_t participant, arrivals;
    dds_entity_t directories[2]; /* of publishers and of subscribers */
} network;

typedef struct {
    bool is_reliable, is_latched;
    int depth; /* messages that are kept */
} quality;

/* Another member's publisher or subscriber. */
typedef struct {
    char topic[256], type[256];
    bool publishes;
    quality quality;
} endpoint;

typedef struct {
    dds_entity_t writer;
    const struct ddsi_sertype *raw;
    const cmb_type *type;
    const char *topic;
    cmb_bytes bytes;
} publisher;

/* network.c */

bool network_check(const network *self, cmb_error *error);
bool network_check_topic(const char *topic, cmb_error *error);
bool network_join(network *self, cmb_error *error);
void network_leave(network *self);

/* A wait ends when such a reader has a sample, when an endpoint is discovered, or after so long. */
void network_wake_on(const network *self, dds_entity_t reader);
void network_wait(const network *self, double seconds);

/* Seconds on a clock that is never set. */
double steady_time(void);

/* endpoints.c */

/* Each once, as they are discovered. */
bool network_next_endpoint(network *self, endpoint *found);

/* A reader for raw_take; 0 with the cause. */
dds_entity_t network_subscribe(network *self, const char *topic, const char *type, quality wanted,
                               cmb_error *error);

/* Reliable, which serves subscribers of either kind. The topic's name must outlive it; free `bytes.data`. */
bool network_advertise(network *self, publisher *made, const char *topic, const cmb_type *type,
                       bool is_latched, cmb_error *error);
bool is_heard(const publisher *self);
void publish(publisher *self, const void *message);

#endif
