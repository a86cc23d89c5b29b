/* Publishes ports as the standard messages that a recording has of them. */
#ifndef SOURCE_ROS2_OUTBOX_H
#define SOURCE_ROS2_OUTBOX_H

#include "network.h"

#include <camber/ros_translate.h>

typedef struct {
    size_t source; /* its place among the messages */
    const cmb_ros_translation *way;
    char *topic;
    publisher publisher;
    double due; /* s */
    bool is_latched, is_owed;
} publication;

typedef struct {
    const cmb_value *publish;
    cmb_messages messages;
    publication *all;
    size_t count;
    publisher clock;
    cmb_ros_translator *translator;
} outbox;

bool outbox_check(const outbox *self, cmb_error *error);
bool outbox_start(outbox *self, network *net, bool with_clock, bool with_transforms, cmb_error *error);
/* Whether one of the ports that are not kept for latecomers has a subscriber, or there is no such port. */
bool outbox_is_heard(const outbox *self);
void outbox_step(outbox *self, const char *frame, const cmb_host *host);
void outbox_free(outbox *self);

#endif
