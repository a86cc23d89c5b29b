/* Messages in the order of their arrival become ticks in the order of their stamps. Whoever has the bytes:
 *   1. adds topics, and shows each its first messages with ros_preview;
 *   2. calls ros_begin;
 *   3. hands each message to ros_receive, and plays each tick that ros_next_tick gives. */
#ifndef SOURCE_ROS_STREAM_H
#define SOURCE_ROS_STREAM_H

#include "world.h"

#include <camber/plugin.h>

typedef enum { RECTIFY_BY_NAME, RECTIFY_ALWAYS, RECTIFY_NEVER } ros_rectifying;

typedef struct {
    const char *frame, *vehicle_frame; /* "" for the likeliest */
    double wait;                       /* s for which a message waits for earlier ones */
    int rectify;
    bool tf;
    cmb_reals lidar, camera; /* x, y and yaw of those that no transform mounts */
} ros_options;

// clang-format off
#define ROS_STREAM_PARAMS(owner, stream)                                                                     \
    CMB_TEXT(owner, stream.options.frame, "", "the world's frame; else that of the ego's topic"),            \
    CMB_TEXT(owner, stream.options.vehicle_frame, "", "the rear axle's frame; else base_link"),              \
    CMB_FLAG(owner, stream.options.tf, true, "read /tf and /tf_static"),                                     \
    CMB_CHOICE(owner, stream.options.rectify, "by_name", "by_name|always|never",                             \
               "images by their CameraInfo; by_name spares topics with \"rect\" in theirs"),                 \
    CMB_REALS(owner, stream.options.lidar, "0, 0, 0", 3, 3, "", "x, y and yaw of a lidar that no transform mounts"),\
    CMB_REAL(owner, stream.world.mounts.lidar_height, 1.7, 0, 100, "m", "above the road"),                   \
    CMB_REALS(owner, stream.options.camera, "1.1, 0, 0", 3, 3, "", "x, y and yaw of such a camera"),         \
    CMB_REAL(owner, stream.world.mounts.camera_height, 1.65, 0, 100, "m", "above the road"),                 \
    CMB_REAL(owner, stream.world.mounts.camera_pitch, 0, -1.5, 1.5, "rad", "downwards")
// clang-format on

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

/* Counts the message whose fault is in the topic's `error`, if there is one, and warns of the first. */
void ros_note_skip(const ros_stream *self, ros_topic *topic, const cmb_host *host);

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
