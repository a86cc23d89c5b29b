/* A subscription takes its type and its quality of service from the first publisher that suits it. */
#include "commands.h"
#include "inbox.h"
#include "route.h"

#include <camber/reflect.h>
#include <camber/table.h>

/* Messages that are kept while the pipeline is busy. Of large ones and of commands only the newest counts. */
enum { DEPTH_OF_SENSORS = 5, DEPTH_OF_HELPERS = 100, DEPTH_OF_PAIRS = 2 };

subscription *inbox_add(inbox *self, const char *name, size_t kind, void *output)
{
    network_check_topic(name, &self->error);
    CMB_PUSH(self->all, self->count, (subscription){cmb_copy_text(name), kind, .output = output});
    return &self->all[self->count - 1];
}

subscription *inbox_find(const inbox *self, size_t kind)
{
    for (size_t i = 0; i < self->count; i++)
        if (self->all[i].kind == kind)
            return &self->all[i];
    return NULL;
}

static void add_helper(inbox *self, const char *name, size_t kind, const char *type)
{
    inbox_add(self, name, kind, NULL)->type = cmb_copy_text(type);
}

static bool add_named_port(inbox *self, const cmb_value *wish, const cmb_host *host)
{
    cmb_error *error = &self->error;
    if (wish->kind != CMB_VALUE_TABLE)
        return cmb_value_error(
            error, wish, "'%s' must be like { topic = \"/mode\", type = \"std_msgs/String\" }", wish->key);
    cmb_table_expect(wish, "topic|type|definition", error);
    const char *name = cmb_table_text(wish, "topic", NULL, error),
               *type = cmb_table_text(wish, "type", NULL, error),
               *definition = cmb_table_text(wish, "definition", "", error);
    if (cmb_failed(error))
        return false;
    if (!strchr(type, '/'))
        return cmb_value_error(error, wish, "the type %s lacks its package, as in std_msgs/String", type);
    const ros_conversion *way = ros_conversion_for(type, NULL);
    way = way && way->to ? way : NULL;
    subscription *own = inbox_add(self, name, NAMED, NULL);
    own->type = ros_short_name(type);
    own->topic = ros_add_topic(&self->stream, own->name, type, *definition ? definition : NULL, ROS_CDR, way);
    if (!own->topic->type)
        return cmb_value_error(error, wish, "the type %s needs its 'definition': %s", type,
                               own->topic->error.text);
    own->topic->output = own->output = host->add_output(host, wish->key, way ? way->to : own->topic->type);
    own->topic->is_named = true;
    return true;
}

bool inbox_configure(inbox *self, const cmb_host *host)
{
    const cmb_value *wishes = self->topics;
    if (wishes && (wishes->kind != CMB_VALUE_TABLE || wishes->count))
        return cmb_value_error(&self->error, wishes, "'topics' must be a table of ports by their names");
    for (size_t i = 0; wishes && i < wishes->member_count; i++)
        add_named_port(self, &wishes->members[i], host);
    bool has_sensors = self->count > (inbox_find(self, DRIVE) != NULL);
    if (self->count && self->follows_clock)
        add_helper(self, "/clock", CLOCK, "rosgraph_msgs/Clock");
    if (has_sensors && self->stream.options.tf) {
        add_helper(self, "/tf", HELPER, "tf2_msgs/TFMessage");
        add_helper(self, "/tf_static", HELPER, "tf2_msgs/TFMessage");
    }
    return !cmb_failed(&self->error);
}

static const ros_conversion *conversion_for(const subscription *own, const char *type)
{
    if (own->type) {
        const ros_conversion *usual = ros_conversion_for(type, NULL);
        return strcmp(own->type, type) != 0 ? NULL : usual ? usual : &ROS_AS_IT_IS;
    }
    return own->kind == DRIVE   ? command_conversion_for(type)
           : own->kind == ROUTE ? route_conversion_for(type)
                                : ros_conversion_for(type, ALL_ROLES[own->kind].type);
}

static int depth_for(const inbox *self, size_t kind)
{
    if (kind == LEFT || kind == RIGHT)
        return inbox_find(self, RIGHT) ? DEPTH_OF_PAIRS : 1;
    if (kind == CLOUD || kind == SCAN || kind == DEPTH || kind == MAP || kind == OBJECTS || kind == ROUTE ||
        kind == DRIVE)
        return 1;
    return kind == HELPER || kind == CLOCK ? DEPTH_OF_HELPERS : DEPTH_OF_SENSORS;
}

/* Best effort suits every publisher, and never holds one up. What is said only once must not be lost. */
static void subscribe(inbox *self, network *net, subscription *own, const endpoint *other,
                      const ros_conversion *way)
{
    bool is_lasting =
        own->kind == ROUTE || own->kind == MAP || (other->quality.is_latched && own->kind >= NAMED);
    quality wanted = {other->quality.is_reliable && (is_lasting || self->reliable),
                      other->quality.is_latched && is_lasting, depth_for(self, own->kind)};
    if (!own->topic)
        own->topic = ros_add_topic(&self->stream, own->name, other->type, NULL, ROS_CDR, way);
    if (!own->topic->type) {
        cmb_error_record(&self->error, net->name, 0, "%s cannot be read: %s", own->name,
                         own->topic->error.text);
        return;
    }
    if (!own->type)
        own->type = cmb_copy_text(other->type);
    own->topic->output = own->output;
    own->topic->is_named = own->output;
    own->reader = network_subscribe(net, own->name, own->type, wanted, &self->error);
    if (own->kind < ROLES) {
        self->roles[own->kind] = own->topic;
        ros_connect_ports(self->ports, self->roles, &self->stream.world);
    }
}

static char *complaint(const subscription *own)
{
    const char *port = own->kind < ROLES ? ALL_ROLES[own->kind].name : own->kind == ROUTE ? "route" : "drive";
    return own->misfit
               ? cmb_format("%s is published as %s, %s %s", own->name, own->misfit,
                            own->type ? "and not as" : "which cannot be the", own->type ? own->type : port)
           : !own->reader ? cmb_format("nobody publishes %s", own->name)
                          : cmb_format("no sound message has come on %s", own->name);
}

static bool knows(const inbox *self, const char *name)
{
    for (size_t i = 0; i < self->count; i++)
        if (self->all[i].kind == HELPER && strcmp(self->all[i].name, name) == 0)
            return true;
    return false;
}

void inbox_meet(inbox *self, network *net, const endpoint *other, const cmb_host *host)
{
    if (inbox_find(self, LEFT) && strcmp(other->type, "sensor_msgs/CameraInfo") == 0 &&
        !knows(self, other->topic) && network_check_topic(other->topic, &(cmb_error){0}))
        add_helper(self, other->topic, HELPER, other->type);
    for (subscription *own = self->all; own < self->all + self->count; own++) {
        if (strcmp(own->name, other->topic) != 0)
            continue;
        const ros_conversion *way = conversion_for(own, other->type);
        if (way && !own->reader)
            subscribe(self, net, own, other, way);
        if (way || own->misfit)
            continue;
        own->misfit = cmb_copy_text(other->type);
        char *text = complaint(own);
        if (own->reader || !own->output || self->has_begun) /* a stranger must not end a drive */
            cmb_warn(host, "%s: %s; that publisher is not heard", net->name, text);
        else
            cmb_error_record(&self->error, net->name, 0, "%s", text);
        free(text);
    }
}

char *inbox_lacks(const inbox *self)
{
    char *all = cmb_copy_text("");
    for (const subscription *own = self->all; own < self->all + self->count; own++) {
        if (own->kind == CLOCK ? self->clock != 0 : !own->output || (own->topic && own->topic->frame))
            continue;
        char *text = complaint(own), *more = cmb_format("%s%s%s", all, *all ? "; " : "", text);
        free(text);
        free(all);
        all = more;
    }
    return all;
}

void inbox_free(inbox *self)
{
    for (subscription *own = self->all; own < self->all + self->count; own++) {
        if (own->kind == NAMED && own->output)
            cmb_message_free(own->topic->conversion->to ? own->topic->conversion->to : own->topic->type,
                             own->output);
        raw_release(own->next);
        raw_release(own->held);
        free(own->name);
        free(own->type);
        free(own->misfit);
    }
    free(self->all);
    ros_stream_free(&self->stream);
}
