#include "commander.h"

/* A subscriber that first learns that the publisher has left drops its last message. */
enum { FAREWELL_MS = 100 };

static void send_last(commander *self)
{
    stamped_command room;
    publish(&self->publisher, command_as_message(self->last, self->command_type, &room));
    self->deadline = steady_time() + self->timeout;
}

/* The wheels stay as they are, which in a bend is safer than straight. */
static void send_stop(commander *self)
{
    self->last.speed = self->last.acceleration = 0;
    self->is_stopped = true;
    send_last(self);
}

static void *watch(void *state)
{
    commander *self = state;
    pthread_mutex_lock(&self->lock);
    while (!self->is_ending) {
        if (self->deadline && steady_time() >= self->deadline) {
            self->stops += !self->is_stopped;
            send_stop(self);
        }
        cmb_ros_time next =
            ros_time_at(stamp_at(self->deadline ? self->deadline : steady_time() + self->timeout));
        pthread_cond_clockwait(&self->ending, &self->lock, CLOCK_MONOTONIC,
                               &(struct timespec){next.sec, next.nanosec});
    }
    if (self->deadline) {
        send_stop(self);
        dds_sleepfor(DDS_MSECS(FAREWELL_MS));
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

bool commander_start(commander *self, network *net, cmb_error *error)
{
    if (!network_advertise(net, &self->publisher, self->command, command_type(self->command_type), false,
                           error))
        return false;
    self->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    self->ending = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    self->is_watching = pthread_create(&self->watcher, NULL, watch, self) == 0;
    return self->is_watching ||
           cmb_error_at(error, NULL, 0, "no thread can be started to watch the commands");
}

/* As in sim.world, steering and throttle override their parts of a drive. ROS asks for a speed, so a throttle
 * becomes the speed that it leads to; braking ends at rest. */
static command command_from(const command_inputs *inputs, double horizon)
{
    command next = {.steer = inputs->steering ? inputs->steering->angle : inputs->drive->steer};
    if (inputs->throttle && inputs->ego) {
        next.speed = inputs->ego->speed + inputs->throttle->acceleration * horizon;
        next.speed = next.speed * inputs->ego->speed < 0 ? 0 : next.speed;
        next.acceleration = fabs(inputs->throttle->acceleration);
    } else {
        next.speed = inputs->drive->speed;
    }
    return next;
}

static bool is_fresh(const cmb_host *host, const void *input)
{
    return input && host->fresh(host, input);
}

void commander_step(commander *self, const command_inputs *inputs, double wheelbase, const cmb_host *host)
{
    if (is_fresh(host, inputs->ego))
        self->ego_seen = steady_time();
    bool is_whole = inputs->drive || (inputs->steering && inputs->throttle && inputs->ego),
         is_new = is_fresh(host, inputs->drive) || is_fresh(host, inputs->steering) ||
                  is_fresh(host, inputs->throttle),
         is_blind = inputs->ego && steady_time() - self->ego_seen > self->timeout;
    if (!is_whole || !is_new || is_blind)
        return;
    command next = command_from(inputs, self->horizon);
    next.stamp = stamp_at(inputs->ego ? inputs->ego->time : host->time);
    next.wheelbase = wheelbase;
    if (!isfinite(next.speed + next.steer) || (is_twist(self->command_type) && wheelbase == 0))
        return;
    pthread_mutex_lock(&self->lock);
    self->last = next;
    self->is_stopped = false;
    send_last(self);
    pthread_mutex_unlock(&self->lock);
}

void commander_end(commander *self)
{
    if (!self->is_watching)
        return;
    pthread_mutex_lock(&self->lock);
    self->is_ending = true;
    pthread_cond_signal(&self->ending);
    pthread_mutex_unlock(&self->lock);
    pthread_join(self->watcher, NULL);
    self->is_watching = false;
    free(self->publisher.bytes.data);
}
