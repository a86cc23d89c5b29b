/* Messages in the order of their arrival become ticks in the order of their stamps. Whoever has the bytes:
 *   1. adds topics, and shows each its first messages with ros_preview;
 *   2. calls ros_begin;
 *   3. hands each message to ros_receive, and plays each tick that ros_next_tick gives. */
#ifndef SOURCE_ROS_STREAM_H
#define SOURCE_ROS_STREAM_H

#include "world.h"

#include <camber/host.h>

typedef enum { RECTIFY_BY_NAME, RECTIFY_ALWAYS, RECTIFY_NEVER } ros_rectifying;

typedef struct {
    const char *frame, *vehicle_frame; /* "" for the likeliest */
    double wait;                       /* s for which a message waits for earlier ones */
    int rectify;
} ros_options;

typedef struct {
    ros_topic *topic;
    double time, arrival;
    int64_t stamp;
    ros_motion motion;
    cmb_bytes bytes;
} ros_waiting;

/* Start it zeroed, but for the options and the world's mounts. */
typedef struct {
    const char *origin; /* for messages: where the bytes come from */
    ros_options options;
    ros_world world;
    ros_topic **topics;
    size_t count;
    ros_decoder decoder;

    ros_waiting *queue; /* in order of time, from `head` on */
    size_t head, queue_end, queued_bytes;
    cmb_bytes *spares;
    size_t spare_count;
    double start, tick;
    bool has_ticked;
} ros_stream;

typedef struct {
    const uint8_t *data;
    size_t size;
    int64_t arrival; /* ns */
} ros_packet;

/* A conversion of NULL takes the messages as they are. The topic's `type` is NULL, and the cause is in its
 * `error`, if the type cannot be described. The name must outlive the stream. */
ros_topic *ros_add_topic(ros_stream *self, const char *name, const char *type, const char *definition,
                         ros_wire wire, const ros_conversion *conversion);

/* Learns frames, calibrations and the clock, and plays nothing. */
void ros_preview(ros_stream *self, ros_topic *topic, ros_packet packet);

/* The CameraInfo that belongs to a topic of images, or NULL. */
ros_topic *ros_info_for(const ros_stream *self, const ros_topic *image);

/* Names the world's frames by the previews so far, and tells whether transforms reach all that is played. */
bool ros_is_connected(ros_stream *self);

/* With the outputs and the world's ego set. False, with the cause, if a topic that was named cannot be
 * placed. */
bool ros_begin(ros_stream *self, const cmb_host *host, cmb_error *error);

/* Whether the topic's messages are of any use to what is played. */
bool ros_is_needed(const ros_stream *self, const ros_topic *topic);

void ros_receive(ros_stream *self, ros_topic *topic, ros_packet packet, const cmb_host *host);

/* The next tick's time on the world's clock. False if there is none, or none yet while more may arrive. */
bool ros_next_tick(const ros_stream *self, bool more_may_arrive, double *time);

/* Writes that tick's messages, one to a topic, and marks their topics as written. */
void ros_play_tick(ros_stream *self, double time, const cmb_host *host);

/* False, with the cause, if every message of a topic that was named had to be skipped. */
bool ros_was_of_use(const ros_stream *self, cmb_error *error);
void ros_set_metrics(const ros_stream *self, const cmb_host *host);

void ros_stream_free(ros_stream *self);

#endif
