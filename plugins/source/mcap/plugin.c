#include "compare.h"
#include "player.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/road.h>
#include <camber/msg/sensors.h>
#include <camber/reflect.h>
#include <math.h>

static const double TIME_SLACK = 1e-6; /* s; a double resolves a quarter of this in today's Unix time */

static cmb_status configure(void *state, const cmb_host *host)
{
    player *self = state;
    self->bag.lidar = (cmb_pose){self->lidar.items[0], self->lidar.items[1], self->lidar.items[2]};
    self->bag.camera = (cmb_pose){self->camera.items[0], self->camera.items[1], self->camera.items[2]};
    if (!mcap_open(&self->reader, self->path ? self->path : "") || !choose_topics(self, host))
        return cmb_refuse(host, "%s", self->reader.error.text);
    return CMB_OK;
}

static played_topic *topic_of(const player *self, const mcap_message *message)
{
    for (size_t i = 0; i < self->played_count; i++)
        if (self->played[i].channel->id == message->channel)
            return &self->played[i];
    return NULL;
}

/* Skips to what starts the next tick: a recording's own mark, or else any message that is played. */
static bool find_tick(player *self, double *time)
{
    for (const mcap_message *message; (message = mcap_peek(&self->reader)); mcap_pop(&self->reader)) {
        cmb_tick tick;
        if (self->reader.format ? recorded_tick(&self->reader, message, &tick)
                                : topic_of(self, message) != NULL) {
            *time = self->reader.format ? tick.time : (double)message->time / 1e9;
            return true;
        }
    }
    return false;
}

static cmb_status end_of_file(player *self, const cmb_host *host, cmb_status status)
{
    if (cmb_failed(&self->reader.error))
        return cmb_refuse(host, "%s", self->reader.error.text);
    if (self->reader.is_cut && !self->has_ended && self->owns_clock)
        cmb_warn(host, "%s is cut short; it was played up to its last whole chunk", self->path);
    else if (!self->has_ended && !self->owns_clock && host->time > self->bag.time + TIME_SLACK)
        cmb_warn(host, "%s %s at %g s, and the run goes on", self->path,
                 self->reader.is_cut ? "is cut short" : "ends", self->bag.time);
    else
        return status;
    self->has_ended = true;
    return status;
}

static cmb_status advance(void *state, const cmb_host *host, double *time)
{
    player *self = state;
    self->owns_clock = true;
    if (!find_tick(self, time))
        return end_of_file(self, host, CMB_END);
    if (host->tick && !self->reader.format)
        *time = fmax(*time, self->bag.time + TIME_SLACK);
    host->progress(host, (double)self->reader.next_block / (double)self->reader.block_count);
    return CMB_OK;
}

static void deliver(player *self, played_topic *topic, const mcap_message *message)
{
    bool is_sound;
    if (topic->way) {
        cmb_cdr_reader cdr = mcap_cdr(message);
        cmb_cdr_read(&cdr, topic->way->from, topic->given);
        is_sound = !cdr.failed;
        self->bag.count = topic->count;
        topic->written |= is_sound && topic->way->convert(&self->bag, topic->given, topic->message);
    } else {
        topic->written = is_sound = recorded_read(message, topic->type, topic->message, &self->scratch);
    }
    if (!is_sound || cmb_failed(&self->bag.error))
        cmb_error_record(&self->reader.error, self->path, 0, "message %llu of %s: %s",
                         (unsigned long long)topic->count + 1, topic->channel->topic,
                         is_sound ? self->bag.error.text : "it does not fit its type");
    topic->count++;
}

static void play_recorded_tick(player *self)
{
    cmb_tick next;
    mcap_pop(&self->reader);
    for (const mcap_message *message;
         (message = mcap_peek(&self->reader)) && !recorded_tick(&self->reader, message, &next);) {
        played_topic *topic = topic_of(self, message);
        if (topic)
            deliver(self, topic, message);
        mcap_pop(&self->reader);
    }
}

/* False if the message must wait for a tick of its own, which only the clock's owner can give. */
static bool play_message(player *self)
{
    const mcap_message *message = mcap_peek(&self->reader);
    played_topic *topic = topic_of(self, message);
    if (topic->written && self->owns_clock)
        return false;
    deliver(self, topic, message);
    mcap_pop(&self->reader);
    return true;
}

static bool was_written(const player *self, const void *message)
{
    for (size_t i = 0; i < self->played_count; i++)
        if (self->played[i].message == message && self->played[i].written)
            return true;
    return false;
}

static cmb_status step(void *state, const cmb_host *host)
{
    player *self = state;
    for (size_t i = 0; i < self->played_count; i++)
        self->played[i].written = false;
    double time;
    bool goes_on;
    while ((goes_on = find_tick(self, &time)) &&
           time <= host->time + (self->owns_clock ? 0 : TIME_SLACK / 2)) {
        self->bag.time = host->time;
        if (self->reader.format)
            play_recorded_tick(self);
        else if (!play_message(self))
            break;
    }
    for (size_t i = 0; i < self->played_count; i++)
        if (!was_written(self, self->played[i].message))
            host->withhold(host, self->played[i].message);
    return goes_on ? CMB_OK : end_of_file(self, host, CMB_OK);
}

static void destroy(void *state)
{
    player *self = state;
    for (size_t i = 0; i < self->played_count; i++) {
        cmb_message_free(self->played[i].type, self->played[i].message);
        if (self->played[i].way)
            cmb_message_free(self->played[i].way->from, self->played[i].given);
        free(self->played[i].given);
    }
    free(self->played);
    cmb_message_free(&cmb_grid_type, &self->scratch);
    mcap_close(&self->reader);
}

CMB_PLUGIN(
    player, "source.mcap",
    "Stands in for a recorded node, with its ports; or plays the topics of a ROS 2 bag. It owns the clock "
    "only if no other node does.",
    CMB_PARAMS(CMB_PATH(player, path, CMB_REQUIRED, "the MCAP file"),
               CMB_TEXT(player, node, "", "the recorded node; else the one of this node's name"),
               CMB_TABLE(player, topics, "",
                         "topics by port, as in { ego = \"/odom\" }; else all of a bag that Camber can read"),
               CMB_REALS(player, lidar, "0, 0, 0", 3, 3, "", "x, y and yaw of a bag's lidar on the vehicle"),
               CMB_REALS(player, camera, "1.1, 0, 0", 3, 3, "", "the same of its camera"),
               CMB_REAL(player, bag.camera_height, 1.65, 0, 100, "m", "above the road"),
               CMB_REAL(player, bag.camera_pitch, 0, -1.5, 1.5, "rad", "downwards")),
    CMB_FUNCTIONS(CMB_FUNCTION("contents", list_contents, recording_path, recording_contents,
                               "Lists a file's topics."),
                  CMB_FUNCTION("compare", compare_recordings, recording_pair, first_difference,
                               "Finds the first tick, port and field that differ.")),
    CMB_TYPES(&cmb_ego_type, &cmb_fix_type, &cmb_scan_type, &cmb_image_type, &cmb_camera_type,
              &cmb_road_type),
    .flags = CMB_SPARE_CLOCK, .configure = configure, .advance = advance, .step = step, .destroy = destroy);
