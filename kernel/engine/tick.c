/* A sound tick allocates nothing. */
#include "tick.h"
#include "blame.h"
#include "node.h"
#include "signals.h"
#include <camber/reflect.h>

#include <math.h>

static const double TIME_SLACK = 1e-6; /* s: 0.1 added thirty times is still 3 */

static node *acting(node *self)
{
    return self->relieved ? self->standby : self;
}

static bool bind_many(const node *self, const input *port)
{
    bool news = false;
    for (size_t i = 0; i < port->count; i++) {
        port->many[i].data = port->sources[i]->data;
        port->many[i].fresh = port->sources[i]->written > self->last_ran;
        news |= port->many[i].fresh;
    }
    return news;
}

/* Points the inputs at their messages. True if the required ones exist and there is reason to run. */
static bool bind_inputs(node *self)
{
    bool complete = true, news = self->unwired || self->plugin.advance;
    for (const input *port = self->inputs; port < self->inputs + self->input_count; port++) {
        if (port->flags & CMB_PORT_MANY) {
            news |= bind_many(self, port);
        } else if (port->count) {
            const channel *source = port->sources[0];
            *(const void **)port->slot = source->data;
            complete &= source->data || port->flags & CMB_PORT_OPTIONAL;
            news |= source->written > self->last_ran;
        }
    }
    return complete && news;
}

/* A rate's times lie on a grid from the first step, so that uneven ticks do not make them drift. */
static bool is_due(node *self, double time)
{
    if (self->rate == 0)
        return true;
    if (!self->last_ran)
        self->first_time = time;
    else if (time < self->next_time - TIME_SLACK)
        return false;
    double periods = floor((time - self->first_time + TIME_SLACK) * self->rate);
    self->next_time = self->first_time + (periods + 1) / self->rate;
    return true;
}

static cmb_status check_finite(node *self)
{
    for (const channel *port = self->outputs; port < self->outputs + self->output_count; port++) {
        const cmb_field *field = port->withheld ? NULL : cmb_message_nonfinite(port->type, port->storage);
        if (field)
            return cmb_fail(&self->host, "%s.%s is not finite", port->name, field->name);
    }
    return CMB_OK;
}

static cmb_status step_node(node *self, uint64_t *clock)
{
    run *owner = self->run;
    if (!bind_inputs(self) || !is_due(self, owner->time))
        return CMB_OK;
    self->host.tick = owner->ticks;
    self->host.time = owner->time;
    active_node = self;
    cmb_status status = self->plugin.step ? self->plugin.step(self->state, &self->host) : CMB_IDLE;
    if (status == CMB_OK && self->standby)
        status = check_finite(self);
    self->last_ran = ++owner->stamp;
    for (channel *port = self->outputs; port < self->outputs + self->output_count; port++) {
        if (status == CMB_OK && !port->withheld) {
            port->face->data = port->storage;
            port->face->written = owner->stamp;
        }
        port->withheld = false;
    }
    uint64_t now = now_nanoseconds();
    timing_add(&self->timing, now - *clock);
    *clock = now;
    return status == CMB_IDLE ? CMB_OK : status;
}

static void relieve(node *self)
{
    self->relieved = true;
    self->relieved_at = self->run->ticks;
    for (size_t i = 0; i < self->output_count; i++)
        self->outputs[i].data = NULL;
    cmb_warn(&self->host, "%s failed at tick %llu: %s; %s takes over", self->plugin.name,
             (unsigned long long)self->relieved_at, self->failure, self->standby->plugin.name);
}

static cmb_status advance(run *self)
{
    node *owner = self->clock;
    owner->host.tick = self->ticks;
    active_node = owner;
    cmb_status status = owner->plugin.advance(owner->state, &owner->host, &self->next_time);
    if (status == CMB_OK && !(isfinite(self->next_time) && (!self->ticks || self->next_time > self->time)))
        return cmb_fail(&owner->host, "the time must rise, but goes from %g to %g s", self->time,
                        self->next_time);
    if (!self->ticks && status == CMB_OK)
        self->first_time = self->time = self->next_time;
    self->advanced = status == CMB_OK;
    return status;
}

static cmb_status tick(run *self, uint64_t *clock, node **culprit)
{
    self->time = self->next_time;
    self->advanced = false;
    if (self->pace.factor > 0)
        *clock = pace_await(&self->pace, self->time - self->first_time);
    for (size_t i = 0; i < self->count; i++) {
        node *next = *culprit = acting(self->order[i]);
        cmb_status status = step_node(next, clock);
        if (status != CMB_OK)
            blame_inputs(next);
        if (status != CMB_OK && next->standby) {
            relieve(next);
            status = step_node(*culprit = next->standby, clock);
        }
        if (status != CMB_OK)
            return status;
    }
    self->ticks++;
    return CMB_OK;
}

cmb_status run_ticks(run *self, uint64_t count, double until, node **culprit)
{
    cmb_status status = CMB_OK;
    uint64_t clock = now_nanoseconds();
    self->epoch++;
    for (; count > 0 && status == CMB_OK && self->state == RUN_GOING; count--) {
        *culprit = self->clock;
        status = self->advanced ? CMB_OK : advance(self);
        if (status == CMB_IDLE) {
            status = CMB_OK;
            clock = now_nanoseconds();
            count += count < UINT64_MAX;
        } else if (status == CMB_END) {
            self->state = self->state == RUN_GOING ? RUN_ENDED : self->state;
            status = CMB_OK;
        } else if (status == CMB_OK && self->next_time - self->first_time > until + TIME_SLACK) {
            break;
        } else if (status == CMB_OK) {
            status = tick(self, &clock, culprit);
        }
        if (interrupted && self->state == RUN_GOING)
            self->state = RUN_INTERRUPTED;
    }
    active_node = NULL;
    if (status != CMB_OK)
        self->state = RUN_FAILED;
    return status;
}

cmb_status run_finish(run *self, node **culprit)
{
    self->epoch++;
    if (self->state == RUN_MISSED)
        blame_outputs(self);
    for (size_t i = 0; i < self->count; i++) {
        node *next = *culprit = acting(self->order[i]);
        bind_inputs(next);
        next->host.tick = self->ticks;
        next->host.time = self->time;
        cmb_status status = node_call(next, next->plugin.finish);
        next->last_ran = ++self->stamp;
        if (status != CMB_OK) {
            self->state = RUN_FAILED;
            return status;
        }
    }
    return CMB_OK;
}
