/* All the ways in which a node waits for the network. */
#include "bridge.h"

static const double GLANCE = 0.1;         /* s for which a wait blocks, and so Ctrl-C is not seen */
static const double SHORT_GLANCE = 0.002; /* s, while messages wait for earlier ones */
static const int64_t SAME_STAMP = 1000;   /* ns */

static void check_subscriber(const publisher *own, const endpoint *other, const char *origin,
                             const cmb_host *host)
{
    if (own->writer && strcmp(own->topic, other->topic) == 0 && strcmp(own->type->name, other->type) != 0)
        cmb_warn(host, "%s: a subscriber of %s wants %s, and so does not hear this %s", origin, own->topic,
                 other->type, own->type->name);
}

/* False after an error, which is in the inbox. */
static bool look(bridge *self, const cmb_host *host)
{
    for (endpoint other; network_next_endpoint(&self->network, &other);) {
        if (other.publishes) {
            inbox_meet(&self->inbox, &self->network, &other, host);
            continue;
        }
        check_subscriber(&self->commander.publisher, &other, self->network.name, host);
        for (size_t i = 0; i < self->outbox.count; i++)
            check_subscriber(&self->outbox.all[i].publisher, &other, self->network.name, host);
    }
    if (!cmb_failed(&self->inbox.error))
        inbox_receive(&self->inbox, host);
    return !cmb_failed(&self->inbox.error);
}

bool has_lost_patience(const bridge *self)
{
    return inbox_silence(&self->inbox) > self->settings.patience;
}

static cmb_status give_up(const bridge *self, const cmb_host *host)
{
    char *lacks = inbox_lacks(&self->inbox);
    cmb_status status = cmb_refuse(host, "%s: after %g s, %s", self->network.name, self->settings.patience,
                                   *lacks ? lacks : "no partner has been found");
    free(lacks);
    return status;
}

static bool has_controller(const bridge *self)
{
    return inbox_find(&self->inbox, DRIVE)->reader &&
           (!self->settings.lockstep || outbox_is_heard(&self->outbox));
}

cmb_status await_controller(bridge *self, const cmb_host *host)
{
    while (look(self, host) && !has_controller(self)) {
        if (has_lost_patience(self))
            return give_up(self, host);
        network_wait(&self->network, GLANCE);
    }
    /* Its other topics are discovered within a moment. */
    for (double end = steady_time() + GLANCE; look(self, host) && steady_time() < end;)
        network_wait(&self->network, end - steady_time());
    self->inbox.last_heard = steady_time();
    return cmb_failed(&self->inbox.error) ? cmb_refuse(host, "%s", self->inbox.error.text) : CMB_OK;
}

cmb_status await_tick(void *state, const cmb_host *host, double *time)
{
    bridge *self = state;
    inbox *in = &self->inbox;
    self->owns_clock = true;
    if (!in->count)
        return cmb_refuse(
            host, "it owns the clock, and subscribes to nothing; name a topic, as in ego = \"/odom\"");
    if (!inbox_next_tick(in, &self->tick)) {
        network_wait(&self->network, in->stream.head < in->stream.queue_end ? SHORT_GLANCE : GLANCE);
        if (!look(self, host))
            return cmb_refuse(host, "%s", in->error.text);
    }
    if (inbox_next_tick(in, &self->tick)) {
        *time = ros_absolute_time(&in->stream.world.clock, self->tick);
        *time = host->tick ? fmax(*time, nextafter(host->time, INFINITY)) : *time;
        return CMB_OK;
    }
    if (!has_lost_patience(self))
        return CMB_IDLE;
    if (!in->has_begun)
        return give_up(self, host);
    cmb_inform(host, "%s: nothing has come for %g s, so the run ends", self->network.name,
               self->settings.patience);
    return CMB_END;
}

static bool play_all(bridge *self, const cmb_host *host)
{
    bool is_sound = look(self, host);
    for (double time; inbox_next_tick(&self->inbox, &time);)
        ros_play_tick(&self->inbox.stream, time, host);
    return is_sound;
}

bool has_new_order(const bridge *self)
{
    const subscription *drive = inbox_find(&self->inbox, DRIVE);
    return drive && drive->topic && drive->topic->is_written;
}

bool play_until_answered(bridge *self, const cmb_host *host)
{
    double deadline = steady_time() + (self->settings.lockstep ? self->commander.timeout : 0);
    while (play_all(self, host)) {
        int64_t stamp = self->ordered.stamp;
        if (steady_time() >= deadline ||
            (has_new_order(self) && (stamp < 0 || stamp >= stamp_at(host->time) - SAME_STAMP)))
            return true;
        network_wait(&self->network, deadline - steady_time());
    }
    return false;
}
