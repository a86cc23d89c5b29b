/* What is settled before a stream's first tick: its topics, its clock, its frames and its cameras. */
#include "stream.h"

#include <camber/memory.h>
#include <camber/reflect.h>

ros_topic *ros_add_topic(ros_stream *self, const char *name, const char *type, const char *definition,
                         ros_wire wire, const ros_conversion *conversion)
{
    ros_topic *topic = CMB_NEW(ros_topic, 1);
    *topic = (ros_topic){name, wire, .conversion = conversion ? conversion : &ROS_AS_IT_IS};
    topic->type = ros_describe(&topic->types, type, definition, wire, &topic->error);
    if (!topic->type && conversion && wire == ROS_CDR) {
        ros_types_free(&topic->types);
        topic->error.text[0] = '\0';
        topic->type = ros_describe(&topic->types, type, NULL, wire, &topic->error);
    }
    CMB_PUSH(self->topics, self->count, topic);
    return topic;
}

void ros_note_names(ros_topic *topic, ros_value message)
{
    if (topic->frame || !message.count)
        return;
    bool is_own_plane = topic->conversion->note == ros_note_fix_as_pose;
    topic->frame = cmb_copy_text(is_own_plane ? "" : ros_frame(message, "header.frame_id"));
    topic->child = cmb_copy_text(ros_frame(message, "child_frame_id"));
    topic->encoding = cmb_copy_text(ros_text(message, "encoding|format"));
}

void ros_preview(ros_stream *self, ros_topic *topic, ros_packet packet)
{
    const ros_conversion *way = topic->conversion;
    ros_message message = {.time = NAN};
    int64_t stamp = 0;
    if (!topic->frame || way->note)
        message.value = ros_decode(&self->decoder, topic->type, topic->wire, packet.data, packet.size);
    if (way->note == ros_note_transforms || way->note == ros_note_lens)
        way->note(&self->world, topic, message, NULL);
    topic->error.text[0] = '\0';
    if (way->pick)
        stamp = ros_stamp(message.value = way->pick(topic, message.value));
    else
        ros_peek_stamp(topic->type, topic->wire, packet.data, packet.size, &stamp);
    topic->lacks_poses =
        way->note == ros_note_pose && message.value.count && !ros_read_pose(message.value, &(rigid){0});
    ros_note_names(topic, message.value);
    ros_sample_stamp(&self->world.clock, &topic->stamps, stamp, packet.arrival);
}

static bool gives(const ros_topic *topic, const cmb_type *type)
{
    return topic->type && topic->conversion->to && cmb_type_is(topic->conversion->to, type);
}

/* As image_transport has it, camera_info lies beside the images or above them. Else their frame decides. */
ros_topic *ros_info_for(const ros_stream *self, const ros_topic *image)
{
    ros_topic *best = NULL;
    size_t best_score = 0;
    for (size_t i = 0; image->frame && i < self->count; i++) {
        ros_topic *info = self->topics[i];
        if (!gives(info, &cmb_camera_type) || info->lens.given.p[0] == 0)
            continue;
        const char *slash = strrchr(info->name, '/');
        size_t space = slash ? (size_t)(slash - info->name) + 1 : 0, shared = 0;
        while (info->name[shared] && info->name[shared] == image->name[shared])
            shared++;
        bool has_frame = *image->frame && strcmp(info->frame, image->frame) == 0;
        bool is_beside = shared >= space && (space > 1 || !strchr(image->name + (*image->name != '\0'), '/'));
        size_t score = is_beside || has_frame ? 1 + 2 * (shared + is_beside) + has_frame : 0;
        if (score > best_score) {
            best_score = score;
            best = info;
        }
    }
    return best;
}

static ros_topic *other_of_pair(const ros_stream *self, const ros_topic *info)
{
    ros_topic *best = NULL;
    double widest = 0;
    for (size_t i = 0; i < self->count; i++) {
        ros_topic *other = self->topics[i];
        bool is_shifted = gives(other, &cmb_camera_type) && other->lens.given.p[3] != info->lens.given.p[3];
        double baseline = is_shifted ? fabs(ros_baseline(&self->world, info, other)) : 0;
        if (baseline > widest) {
            widest = baseline;
            best = other;
        }
    }
    return best;
}

static void link_cameras(ros_stream *self)
{
    for (size_t i = 0; i < self->count; i++) {
        ros_topic *image = self->topics[i];
        if (image->output && gives(image, &cmb_image_type) && (image->info = ros_info_for(self, image)))
            image->info->lens.is_applied = self->options.rectify == RECTIFY_BY_NAME
                                               ? !strstr(image->name, "rect")
                                               : self->options.rectify == RECTIFY_ALWAYS;
    }
    for (size_t i = 0; i < self->count; i++) {
        ros_topic *topic = self->topics[i];
        if (topic->info && topic->partner && topic->partner->info != topic->info)
            topic->info->partner = topic->partner->info;
    }
    /* Several ports may listen to one CameraInfo. */
    for (size_t i = 0; i < self->count; i++) {
        ros_topic *info = self->topics[i];
        for (size_t k = 0; k < self->count && gives(info, &cmb_camera_type); k++) {
            const ros_topic *same = self->topics[k];
            if (same->name == info->name && gives(same, &cmb_camera_type)) {
                info->lens.is_applied |= same->lens.is_applied;
                info->partner = info->partner ? info->partner : same->partner;
            }
        }
        if (gives(info, &cmb_camera_type) && !info->partner)
            info->partner = other_of_pair(self, info);
    }
}

static bool is_played(const ros_stream *self, const ros_topic *topic)
{
    for (size_t i = 0; i < self->count; i++)
        if (self->topics[i]->output && self->topics[i]->info == topic)
            return true;
    return topic->output;
}

bool ros_is_needed(const ros_stream *self, const ros_topic *topic)
{
    return topic->type && (is_played(self, topic) || topic == self->world.ego ||
                           topic->conversion->note == ros_note_transforms);
}

static bool can_place(const ros_stream *self, const ros_topic *topic, cmb_error *error)
{
    const ros_world *world = &self->world;
    rigid pose;
    if (!topic->frame || !is_played(self, topic) || topic->conversion->place == ROS_UNPLACED)
        return true;
    if (topic->conversion->place == ROS_ON_VEHICLE)
        ros_on_vehicle(world, topic->frame, 0, &pose, error);
    else if (gives(topic, &cmb_ego_type))
        frames_find(&world->frames, topic->frame, world->frame, 0, &pose, error);
    else
        ros_in_world(world, topic->frame, 0, &pose, error);
    return !cmb_failed(error);
}

bool ros_is_connected(ros_stream *self)
{
    const char *other = "";
    for (size_t i = self->count; i-- > 0;)
        if (self->topics[i]->output && self->topics[i]->frame &&
            self->topics[i]->conversion->place == ROS_IN_WORLD)
            other = self->topics[i]->frame;
    ros_settle_frames(&self->world, self->options.frame, self->options.vehicle_frame, other);
    link_cameras(self);
    for (size_t i = 0; i < self->count; i++)
        if (!can_place(self, self->topics[i], &(cmb_error){0}))
            return false;
    return true;
}

static void set_clock(ros_stream *self, const cmb_host *host)
{
    const ros_stamps **all = CMB_NEW(const ros_stamps *, self->count + 1);
    size_t count = 0;
    if (self->world.ego)
        all[count++] = &self->world.ego->stamps;
    for (size_t i = 0; i < self->count; i++)
        if (self->topics[i]->output && self->topics[i] != self->world.ego &&
            !self->topics[i]->conversion->is_latched)
            all[count++] = &self->topics[i]->stamps;
    ros_set_clock(&self->world.clock, all, count);
    free(all);
    self->start = ros_arrival_time(&self->world.clock);
    if (self->world.clock.has_own_stamps)
        cmb_inform(host, "%s: the stamps count a time of their own, as a simulator's do; the run follows it",
                   self->origin);
}

bool ros_begin(ros_stream *self, const cmb_host *host, cmb_error *error)
{
    const double *lidar = self->options.lidar.items, *camera = self->options.camera.items;
    self->world.mounts.lidar = (cmb_pose){lidar[0], lidar[1], lidar[2]};
    self->world.mounts.camera = (cmb_pose){camera[0], camera[1], camera[2]};
    cmb_error cycle = {0};
    ros_is_connected(self);
    set_clock(self, host);
    for (size_t i = 0; i < self->count; i++) {
        ros_topic *topic = self->topics[i];
        cmb_error cause = {0};
        if (can_place(self, topic, &cause))
            continue;
        bool has_other_mount = topic->conversion->place == ROS_ON_VEHICLE;
        if (!has_other_mount && (topic->is_named || topic == self->world.ego))
            return cmb_error_at(error, self->origin, 0, "%s cannot be placed: %s", topic->name, cause.text);
        cmb_warn(host, "%s: %s %s: %s", self->origin, topic->name,
                 has_other_mount ? "is mounted by the parameters" : "is left out", cause.text);
        topic->output = has_other_mount ? topic->output : NULL;
    }
    if (!frames_check(&self->world.frames, &cycle))
        cmb_warn(host, "%s: %s", self->origin, cycle.text);
    return true;
}
