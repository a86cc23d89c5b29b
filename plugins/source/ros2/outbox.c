#include "outbox.h"
#include "commands.h"

#include <camber/reflect.h>
#include <camber/table.h>

static const double TIME_SLACK = 1e-6; /* s */

typedef struct {
    cmb_ros_time clock;
} clock_message;

CMB_TYPE(clock_message, "rosgraph_msgs/Clock", "", CMB_NESTED(clock_message, clock, cmb_ros_time, ""));

bool outbox_check(const outbox *self, cmb_error *error)
{
    const cmb_value *wishes = self->publish;
    if (wishes && (wishes->kind != CMB_VALUE_TABLE || wishes->count))
        return cmb_value_error(error, wishes, "'publish' must be like { [\"plan.path\"] = \"/plan\" }");
    for (size_t i = 0; wishes && i < wishes->member_count; i++)
        network_check_topic(cmb_value_text(&wishes->members[i], error), error);
    return !cmb_failed(error);
}

static bool is_named(const cmb_message *message, const char *name)
{
    size_t length = strlen(message->node);
    return strncmp(name, message->node, length) == 0 && name[length] == '.' &&
           strcmp(name + length + 1, message->port) == 0;
}

/* What is written seldom is kept for subscribers that come later. */
static bool is_lasting(const cmb_ros_translation *way)
{
    return way->period > 0 || cmb_type_is(way->from, &cmb_path_type) ||
           cmb_type_is(way->from, &cmb_goal_type);
}

static bool has_vehicle_frame(const outbox *self)
{
    for (size_t i = 0; i < self->count; i++)
        if (cmb_ros_places_vehicle(self->all[i].way))
            return true;
    return false;
}

static bool add_port(outbox *self, network *net, const cmb_value *wish, bool with_transforms,
                     cmb_error *error)
{
    size_t source = 0;
    while (source < self->messages.count && !is_named(&self->messages.items[source], wish->key))
        source++;
    if (source == self->messages.count)
        return cmb_value_error(error, wish,
                               "'%s' is no NODE.PORT that this node reads; ground truth is never published",
                               wish->key);
    const cmb_type *type = self->messages.items[source].type;
    if (!cmb_ros_next_translation(type, NULL))
        return cmb_value_error(error, wish, "%s is a %s, for which ROS has no standard message", wish->key,
                               type->name);
    for (const cmb_ros_translation *way = NULL; (way = cmb_ros_next_translation(type, way));) {
        if ((!way->below && !with_transforms) || (cmb_ros_places_vehicle(way) && has_vehicle_frame(self)))
            continue;
        char *topic = way->below ? cmb_format("%s%s", wish->text, way->below) : cmb_copy_text("/tf");
        CMB_PUSH(self->all, self->count,
                 (publication){source, way, topic, .due = -INFINITY, .is_latched = is_lasting(way)});
        if (!network_advertise(net, &self->all[self->count - 1].publisher, topic, way->to, is_lasting(way),
                               error))
            return false;
    }
    return true;
}

bool outbox_start(outbox *self, network *net, bool with_clock, bool with_transforms, cmb_error *error)
{
    for (size_t i = 0; self->publish && i < self->publish->member_count; i++)
        if (!add_port(self, net, &self->publish->members[i], with_transforms, error))
            return false;
    return !with_clock || network_advertise(net, &self->clock, "/clock", &clock_message_type, false, error);
}

bool outbox_is_heard(const outbox *self)
{
    bool needs_subscriber = false;
    for (size_t i = 0; i < self->count; i++) {
        if (self->all[i].is_latched)
            continue;
        if (is_heard(&self->all[i].publisher))
            return true;
        needs_subscriber = true;
    }
    return !needs_subscriber;
}

static const cmb_camera *camera_beside(const outbox *self, const cmb_message *message)
{
    const cmb_message *other = self->messages.items + self->messages.count;
    while (other-- > self->messages.items)
        if (cmb_type_is(other->type, &cmb_camera_type) && strcmp(other->node, message->node) == 0)
            return other->data;
    return NULL;
}

static void send_if_due(outbox *self, publication *own, const char *frame, const cmb_host *host)
{
    const cmb_message *message =
        own->source < self->messages.count ? &self->messages.items[own->source] : NULL;
    if (!message || !message->data || !cmb_type_is(message->type, own->way->from))
        return; /* a script may have replaced its node */
    own->is_owed |= message->fresh;
    if (!own->is_owed || host->time < own->due - TIME_SLACK)
        return;
    own->is_owed = false;
    own->due = host->time + own->way->period;
    if (!own->is_latched && !is_heard(&own->publisher))
        return;
    cmb_ros_origin origin = {message->node, message->port, frame, (uint64_t)stamp_at(host->time),
                             camera_beside(self, message)};
    const void *standard = cmb_ros_translate(&self->translator, own->way, origin, message->data);
    if (standard)
        publish(&own->publisher, standard);
}

/* The clock and the transforms go first, since the rest is read by them. */
void outbox_step(outbox *self, const char *frame, const cmb_host *host)
{
    if (self->clock.writer)
        publish(&self->clock, &(clock_message){ros_time_at(stamp_at(host->time))});
    for (size_t i = 0; i < self->count; i++)
        if (!self->all[i].way->below)
            send_if_due(self, &self->all[i], frame, host);
    for (size_t i = 0; i < self->count; i++)
        if (self->all[i].way->below)
            send_if_due(self, &self->all[i], frame, host);
}

void outbox_free(outbox *self)
{
    for (size_t i = 0; i < self->count; i++) {
        free(self->all[i].topic);
        free(self->all[i].publisher.bytes.data);
    }
    free(self->all);
    free(self->clock.bytes.data);
    cmb_ros_translator_free(self->translator);
}
