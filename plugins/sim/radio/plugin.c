/* The channel of ITS-G5, after what Sotelo (2017) reports of GCDC 2016. */
#include "channel.h"

#include <camber/geometry.h>
#include <camber/memory.h>
#include <camber/msg/cooperation.h>
#include <camber/msg/truth.h>
#include <camber/plugin.h>

static const double TIME_SLACK = 1e-6; /* s */
static const struct {
    double place, speed, acceleration;
} CAM_NOISE = {0.1, 0.05, 0.05}; /* m, m/s, m/s^2: of what a sender knows of itself */

typedef struct {
    int64_t id;
    double speed;
    bool *lost; /* its last message, for each receiver */
    size_t receivers;
} station;

typedef struct {
    double due;
    cmb_radio_message message;
} in_flight;

typedef struct {
    channel air;
    double frequency, fails_at;
    int others;
    const cmb_true_world *world;
    const cmb_true_ego *ego;
    const cmb_fleet *fleet;
    cmb_messages sent;
    cmb_radio_messages *heard;

    cmb_random random;
    station *stations, *earlier;
    in_flight *queue;
    cmb_radio_messages batch; /* of one station, which shares its fate */
    size_t station_count, queue_count;
    double last_sending, offered, delivered;
} radio;

static cmb_status start(void *state, const cmb_host *host)
{
    radio *self = state;
    self->random = (cmb_random){host->seed};
    self->last_sending = -INFINITY;
    return CMB_OK;
}

/* Stations follow the world's objects, which may come and go. */
static void update_stations(radio *self)
{
    const cmb_objects *all = &self->world->objects;
    station *before = self->stations, *now = CMB_RESERVE(self->earlier, all->count + 1);
    for (size_t i = 0; i < all->count; i++) {
        now[i] = (station){all->items[i].id, .speed = all->items[i].speed};
        for (size_t j = 0; j < self->station_count && !now[i].lost; j++) {
            station *old = &before[(i + j) % self->station_count];
            if (old->id == now[i].id) {
                now[i] = *old;
                old->lost = NULL;
            }
        }
    }
    for (size_t j = 0; j < self->station_count; j++)
        free(before[j].lost);
    self->stations = now;
    self->earlier = before;
    self->station_count = all->count;
}

static void gather_batch(radio *self, station *from, const cmb_object *body, double time)
{
    cmb_radio_message cam = {CMB_CAM, .time = time, .sender = *body, .partner = CMB_NOBODY};
    cam.acceleration = (body->speed - from->speed) / (time - self->last_sending) +
                       cmb_random_normal(&self->random, CAM_NOISE.acceleration);
    cam.sender.pose.x += cmb_random_normal(&self->random, CAM_NOISE.place);
    cam.sender.pose.y += cmb_random_normal(&self->random, CAM_NOISE.place);
    cam.sender.speed += cmb_random_normal(&self->random, CAM_NOISE.speed);
    from->speed = body->speed;
    self->batch.count = 0;
    CMB_PUSH(self->batch.items, self->batch.count, cam);
    for (size_t source = 0; source < self->sent.count; source++) {
        const cmb_radio_messages *sent = self->sent.items[source].data;
        for (size_t i = 0; sent && i < sent->count; i++)
            if (sent->items[i].sender.id == body->id)
                CMB_PUSH(self->batch.items, self->batch.count, sent->items[i]);
    }
}

static void send_batch(radio *self, station *from, size_t slot, int64_t receiver, double distance,
                       double time)
{
    link_quality link = channel_quality(&self->air, distance, (double)self->station_count + self->others);
    while (from->receivers <= slot)
        CMB_PUSH(from->lost, from->receivers, cmb_random_chance(&self->random, link.loss));
    from->lost[slot] = channel_loses(&self->air, link.loss, from->lost[slot], &self->random);
    self->offered++;
    self->delivered += !from->lost[slot];
    for (size_t i = 0; i < self->batch.count && !from->lost[slot]; i++) {
        self->batch.items[i].receiver = receiver;
        CMB_PUSH(self->queue, self->queue_count, (in_flight){time + link.delay, self->batch.items[i]});
    }
}

static void send_all(radio *self, double time)
{
    const cmb_objects *all = &self->world->objects;
    update_stations(self);
    for (size_t i = 0; i < all->count; i++) {
        cmb_point place = cmb_place(all->items[i].pose);
        if (!self->fleet && !cmb_is_motor_vehicle(&all->items[i]))
            continue;
        gather_batch(self, &self->stations[i], &all->items[i], time);
        if (!self->fleet && self->ego)
            send_batch(self, &self->stations[i], 0, CMB_THE_EGO,
                       cmb_distance(place, cmb_place(self->ego->ego.pose)), time);
        for (size_t j = 0; self->fleet && j < all->count; j++)
            if (j != i)
                send_batch(self, &self->stations[i], j, all->items[j].id,
                           cmb_distance(place, cmb_place(all->items[j].pose)), time);
    }
    self->last_sending = time;
}

static cmb_status step(void *state, const cmb_host *host)
{
    radio *self = state;
    bool works = host->time < self->fails_at - TIME_SLACK;
    if (works && host->time >= self->last_sending + 1 / self->frequency - TIME_SLACK)
        send_all(self, host->time);
    size_t waiting = self->heard->count = 0;
    for (size_t i = 0; works && i < self->queue_count; i++)
        if (self->queue[i].due <= host->time + TIME_SLACK)
            CMB_PUSH(self->heard->items, self->heard->count, self->queue[i].message);
        else
            self->queue[waiting++] = self->queue[i];
    self->queue_count = waiting;
    if (self->offered > 0)
        host->metric(host, "loss", 1 - self->delivered / self->offered);
    return CMB_OK;
}

static void destroy(void *state)
{
    radio *self = state;
    for (size_t i = 0; i < self->station_count; i++)
        free(self->stations[i].lost);
    free(self->stations);
    free(self->earlier);
    free(self->queue);
    free(self->batch.items);
    free(self->heard->items);
}

CMB_PLUGIN(
    radio, "sim.radio",
    "Carries each vehicle's CAM, and what else it sends, to the others of a fleet or else to the ego. Loss "
    "and "
    "delay grow with distance and load.",
    CMB_PARAMS(CMB_REAL(radio, frequency, 25, 0.1, 1000, "Hz", "of each station's messages"),
               CMB_REAL(radio, air.delay, 0.1, 0, 10, "s", "at least"),
               CMB_REAL(radio, air.loss, 0.3, 0, 1, "", "the share of messages that is lost, at least"),
               CMB_REAL(radio, air.burst, 5, 1, 1000, "", "messages in a row that are lost, on average"),
               CMB_REAL(radio, air.range, 400, 1, 1e4, "m", "at which all are lost"),
               CMB_REAL(radio, air.capacity, 80, 1, 1e4, "", "stations with which all are lost"),
               CMB_INT(radio, others, 0, 0, 1e4, "", "stations that only load the channel"),
               CMB_REAL(radio, fails_at, 1e12, -1e12, 1e12, "s", "the time from which nothing arrives")),
    CMB_INPUTS(CMB_TRUTH(radio, world, cmb_true_world), CMB_OPTIONAL_TRUTH(radio, ego, cmb_true_ego),
               CMB_OPTIONAL(radio, fleet, cmb_fleet), CMB_MANY(radio, sent, cmb_radio_messages)),
    CMB_OUTPUTS(CMB_PORT(radio, heard, cmb_radio_messages)),
    CMB_METRICS(CMB_METRIC("loss", "", "the share of all sendings to all receivers that was lost")),
    .flags = CMB_TUNABLE, .start = start, .step = step, .destroy = destroy);
