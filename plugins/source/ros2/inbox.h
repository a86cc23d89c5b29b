/* Topics on the network become a stream of ticks, as those of a bag do. */
#ifndef SOURCE_ROS2_INBOX_H
#define SOURCE_ROS2_INBOX_H

#include "../common/ros/ports.h"
#include "../common/ros/stream.h"
#include "network.h"

/* Kinds of subscriptions, after the roles. */
enum { ROUTE = ROLES, DRIVE, NAMED, HELPER, CLOCK };

typedef struct {
    char *name;
    size_t kind;
    void *output; /* or NULL */
    char *type;   /* NULL while any will do that can become the output */
    ros_topic *topic;
    dds_entity_t reader; /* 0 until a publisher is found */
    char *misfit;        /* the type of a publisher that is of no use */
    raw_sample *next;    /* taken, and waiting for its turn */
    raw_sample *held;    /* the newest from before the stream began */
    int64_t held_arrival;
} subscription;

typedef struct {
    const cmb_value *topics;
    bool reliable;
    ros_ports *ports;
    ros_stream stream;
    subscription *all;
    size_t count;
    ros_topic *roles[ROLES];

    bool follows_clock, has_begun;
    int64_t clock;      /* ns, the last of /clock */
    double first_heard; /* steady time of the first message for a port; 0 before */
    double last_heard;  /* likewise of the last, or of the start */
    cmb_error error;
} inbox;

/* subscriptions.c */

subscription *inbox_add(inbox *self, const char *name, size_t kind, void *output);

/* Adds the ports of `topics`, and what serves all ports: transforms and the clock. */
bool inbox_configure(inbox *self, const cmb_host *host);

/* Subscribes to a publisher that is wanted, and names one of the wrong type. */
void inbox_meet(inbox *self, network *net, const endpoint *other, const cmb_host *host);

subscription *inbox_find(const inbox *self, size_t kind);

/* What is wrong with each topic that has given no message yet, or "". Free the result. */
char *inbox_lacks(const inbox *self);
void inbox_free(inbox *self);

/* inbox.c */

/* Takes what has arrived. */
void inbox_receive(inbox *self, const cmb_host *host);

/* The seconds for which it has waited in vain: for any message, or for those that begin the stream. */
double inbox_silence(const inbox *self);

/* The next tick on the stream's clock; false if none is due. */
bool inbox_next_tick(inbox *self, double *time);

#endif
