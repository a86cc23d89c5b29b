/* A live link to ROS 2. In each step a node
 *   1. publishes its inputs: a command (commander.c), and other ports (outbox.c);
 *   2. writes what has arrived (waiting.c, inbox.c): as the clock's owner one tick of it, and else all.
 * A controller has two such nodes, the first and the last of its tick, so that no command waits for the next.
 */
#include "bridge.h"

#include <camber/reflect.h>

static const double PAIR_WAIT = 0.05; /* s between the arrivals of a stereo pair, at most */

static cmb_status configure(void *state, const cmb_host *host)
{
    bridge *self = state;
    inbox *in = &self->inbox;
    in->ports = &self->ports;
    in->follows_clock = self->settings.clock == CLOCK_FOLLOWED;
    for (size_t i = 0; i < ROLES; i++)
        if (*ros_topic_asked(&self->ports, i))
            inbox_add(in, ros_topic_asked(&self->ports, i), i, ros_port_of(&self->ports, i));
    if (*self->settings.route)
        inbox_add(in, self->settings.route, ROUTE, self->route);
    if (*self->settings.drive)
        inbox_add(in, self->settings.drive, DRIVE, &self->ordered);
    if (inbox_find(in, RIGHT))
        in->stream.options.wait = fmax(in->stream.options.wait, PAIR_WAIT);
    if (*self->commander.command)
        network_check_topic(self->commander.command, &in->error);
    if (self->settings.lockstep && !*self->settings.drive)
        return cmb_refuse(host, "'lockstep' waits for commands, so it needs their topic, 'drive'");
    bool is_sound = inbox_configure(in, host) && network_check(&self->network, &in->error) &&
                    outbox_check(&self->outbox, &in->error);
    return is_sound ? CMB_OK : cmb_refuse(host, "%s", in->error.text);
}

static cmb_status start(void *state, const cmb_host *host)
{
    bridge *self = state;
    const command_inputs *inputs = &self->inputs;
    cmb_error *error = &self->inbox.error;
    bool commands = *self->commander.command;
    if (!commands && !self->inbox.count && !self->outbox.publish && self->settings.clock != CLOCK_PUBLISHED)
        return cmb_refuse(host, "it has no topic; name one, as in ego = \"/odom\"");
    if (commands && !host->wired(host, &inputs->drive) &&
        !(host->wired(host, &inputs->steering) && host->wired(host, &inputs->throttle) &&
          host->wired(host, &inputs->ego)))
        return cmb_refuse(host, "'command' needs a drive, or steering, a throttle and the ego, in 'from'");
    if (commands && is_twist(self->commander.command_type) && !host->wired(host, &inputs->vehicle))
        return cmb_refuse(host, "a twist is made with the wheelbase, so it needs a vehicle in 'from'");
    if (!network_join(&self->network, error) ||
        !outbox_start(&self->outbox, &self->network, self->settings.clock == CLOCK_PUBLISHED,
                      self->inbox.stream.options.tf, error) ||
        (commands && !commander_start(&self->commander, &self->network, error)))
        return cmb_refuse(host, "%s", error->text);
    self->inbox.stream.origin = self->network.name;
    self->inbox.last_heard = steady_time();
    return *self->settings.drive ? await_controller(self, host) : CMB_OK;
}

/* The last order holds until the timeout. Before the first and after that, the vehicle stops. */
static void obey(bridge *self, const cmb_host *host)
{
    const cmb_ego *ego = self->inputs.ego;
    const command *order = &self->ordered;
    if (has_new_order(self)) {
        self->ordered_at = steady_time();
    } else if (self->ordered_at && steady_time() - self->ordered_at >= self->commander.timeout) {
        cmb_warn(host, "no command has come on %s for %g s, so the vehicle stops", self->settings.drive,
                 self->commander.timeout);
        self->ordered_at = 0;
        self->stops++;
    }
    *self->drive = (cmb_drive){.speed = self->ordered_at ? order->speed : 0, .steer = order->steer};
    double reach = order->acceleration * (host->time - self->last_time);
    if (self->ordered_at && ego && reach > 0 && self->has_stepped)
        self->drive->speed = cmb_clamp(order->speed, ego->speed - reach, ego->speed + reach);
    if (!self->owns_clock && has_lost_patience(self))
        host->conclude(host, false, "no command has come on %s for %g s", self->settings.drive,
                       self->settings.patience);
}

static void withhold_old(bridge *self, const cmb_host *host)
{
    inbox *in = &self->inbox;
    ros_complete_ports(&self->ports, in->roles, &in->stream.world, host);
    for (const subscription *own = in->all; own < in->all + in->count; own++)
        if ((own->kind == NAMED || own->kind == ROUTE) && !(own->topic && own->topic->is_written))
            host->withhold(host, own->output);
    if (!*self->settings.route)
        host->withhold(host, self->route);
    if (!*self->settings.drive)
        host->withhold(host, self->drive);
    for (size_t i = 0; i < in->stream.count; i++)
        in->stream.topics[i]->is_written = false;
}

static cmb_status step(void *state, const cmb_host *host)
{
    bridge *self = state;
    const char *frame = self->inbox.stream.options.frame;
    self->ordered.wheelbase = self->inputs.vehicle ? self->inputs.vehicle->wheelbase : 0;
    if (*self->commander.command)
        commander_step(&self->commander, &self->inputs, self->ordered.wheelbase, host);
    outbox_step(&self->outbox, *frame ? frame : "map", host);
    if (self->owns_clock)
        ros_play_tick(&self->inbox.stream, self->tick, host);
    else if (!play_until_answered(self, host))
        return cmb_refuse(host, "%s", self->inbox.error.text);
    if (*self->settings.drive)
        obey(self, host);
    withhold_old(self, host);
    self->has_stepped = true;
    self->last_time = host->time;
    return CMB_OK;
}

static cmb_status finish(void *state, const cmb_host *host)
{
    bridge *self = state;
    commander_end(&self->commander);
    if (self->inbox.count)
        ros_set_metrics(&self->inbox.stream, host);
    if (*self->commander.command || *self->settings.drive)
        host->metric(host, "stops", self->commander.stops + self->stops);
    return CMB_OK;
}

static void destroy(void *state)
{
    bridge *self = state;
    commander_end(&self->commander);
    inbox_free(&self->inbox);
    network_leave(&self->network);
    outbox_free(&self->outbox);
    ros_ports_free(&self->ports);
    cmb_message_free(&cmb_path_type, self->route);
}

CMB_PLUGIN(
    bridge, "source.ros2",
    "Subscribes to ROS 2 topics and publishes ports and commands, live. It owns the clock only if no other "
    "node does.",
    CMB_PARAMS(
        ROS_TOPIC_PARAMS(bridge, "the topic to subscribe to. It may be /tf, or fixes"),
        CMB_TEXT(bridge, settings.route, "", "likewise, a Path"),
        CMB_TEXT(bridge, settings.drive, "", "likewise, commands of any `command_type`"),
        CMB_TABLE(bridge, inbox.topics, "",
                  "more ports, as in { mode = { topic = \"/mode\", type = \"std_msgs/String\" } }"),
        CMB_TABLE(bridge, outbox.publish, "", "topics by NODE.PORT, as in { [\"plan.path\"] = \"/plan\" }"),
        CMB_TEXT(bridge, commander.command, "", "the topic on which to publish commands"),
        CMB_CHOICE(bridge, commander.command_type, "ackermann_stamped", COMMAND_TYPES, "of those"),
        CMB_REAL(bridge, commander.horizon, 0.5, 0.001, 10, "s",
                 "a throttle asks for the speed that it leads to in this time"),
        CMB_REAL(bridge, commander.timeout, 0.5, 0.001, 3600, "s",
                 "of wall time without a command, after which a stop stands in"),
        CMB_REAL(bridge, settings.patience, 30, 0, 1e9, "s",
                 "of wall time without a message, after which the run ends"),
        CMB_FLAG(bridge, settings.lockstep, false,
                 "each tick waits for the command that answers it, up to `timeout`"),
        CMB_CHOICE(bridge, settings.clock, "arrivals", "arrivals|follow|publish",
                   "what is done about /clock"),
        CMB_INT(bridge, network.domain, 0, 0, 232, "", "as in ROS_DOMAIN_ID"),
        CMB_TEXT(bridge, network.interface, "",
                 "a network interface; without one, all stays on this computer"),
        CMB_TEXTS(bridge, network.peers, "", "the hosts to seek there; without them, multicast seeks all"),
        CMB_FLAG(bridge, inbox.reliable, false, "have lost messages sent again, where their publisher can"),
        CMB_REAL(bridge, inbox.stream.options.wait, 0, 0, 10, "s",
                 "for messages of earlier stamps; with `right`, at least 0.05"),
        ROS_STREAM_PARAMS(bridge, inbox.stream)),
    CMB_INPUTS(ROS_PORT(bridge, inputs, steering, cmb_steering, CMB_PORT_OPTIONAL),
               ROS_PORT(bridge, inputs, throttle, cmb_throttle, CMB_PORT_OPTIONAL),
               ROS_PORT(bridge, inputs, drive, cmb_drive, CMB_PORT_OPTIONAL),
               ROS_PORT(bridge, inputs, ego, cmb_ego, CMB_PORT_OPTIONAL),
               ROS_PORT(bridge, inputs, vehicle, cmb_vehicle, CMB_PORT_OPTIONAL),
               {"messages", NULL, offsetof(bridge, outbox.messages), CMB_PORT_MANY}),
    CMB_OUTPUTS(ROS_OUTPUTS(bridge), CMB_PORT(bridge, route, cmb_path), CMB_PORT(bridge, drive, cmb_drive)),
    CMB_METRICS(CMB_METRIC("played", "", "messages that were put out"),
                CMB_METRIC("skipped", "", "messages that were malformed or unsound"),
                CMB_METRIC("stops", "", "how often commands ceased, so that a stop stood in"),
                CMB_METRIC("fix_error", "m", "RMS between the fixes and the poses, after the fit")),
    .flags = CMB_SPARE_CLOCK, .configure = configure, .start = start, .advance = await_tick, .step = step,
    .finish = finish, .destroy = destroy);
