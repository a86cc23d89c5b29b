#include "bag.h"

static char *copy_of(const char *text)
{
    return text ? cmb_copy_text(text) : NULL;
}

static size_t place_of(const bag *self, const bag_channel *channel)
{
    size_t place = 0;
    while (place < self->topic_count &&
           (strcmp(self->topics[place].topic, channel->topic) != 0 ||
            strcmp(self->topics[place].type, channel->type ? channel->type : "no type") != 0))
        place++;
    return place;
}

static bag_file *present_file(bag *self)
{
    return self->part ? &self->later : &self->first;
}

static bool open_part(bag *self, size_t part, bool adds_topics)
{
    self->part = part;
    bag_file *file = present_file(self);
    file_close(file);
    if (!file_open(file, self->parts.paths[part])) {
        /* A recorder that is killed may leave its last part empty. */
        if (!part || file->size)
            return cmb_error_at(&self->error, NULL, 0, "%s", file->error.text);
        file->is_cut = true;
    }
    self->cut_part = self->cut_part || !file->is_cut ? self->cut_part : file->path;
    for (bag_channel *channel = file->channels; channel < file->channels + file->channel_count; channel++) {
        channel->tag = place_of(self, channel);
        if (channel->tag == self->topic_count && adds_topics)
            CMB_PUSH(self->topics, self->topic_count,
                     (bag_channel){0, copy_of(channel->topic), copy_of(channel->encoding),
                                   copy_of(channel->type ? channel->type : "no type"),
                                   copy_of(channel->definition), copy_of(channel->camber_type),
                                   copy_of(channel->fingerprint), .tag = channel->tag});
        channel->is_skipped = channel->tag == self->topic_count || self->topics[channel->tag].is_skipped;
    }
    return true;
}

bool bag_open(bag *self, const char *path)
{
    self->path = path;
    if (!find_parts(&self->parts, path, &self->error))
        return false;
    for (size_t i = 0; i < self->parts.count; i++)
        if (!open_part(self, i, true))
            return false;
    bag_rewind(self);
    return true;
}

void bag_rewind(bag *self)
{
    file_close(&self->later);
    self->part = 0;
    self->message.channel = NULL;
    self->first.container->rewind(&self->first);
}

void bag_skip(bag *self, size_t topic, bool is_skipped)
{
    self->topics[topic].is_skipped = is_skipped;
    bag_file *files[] = {&self->first, &self->later};
    for (size_t i = 0; i < CMB_COUNT(files); i++)
        for (size_t k = 0; k < files[i]->channel_count; k++)
            if (files[i]->channels[k].tag == topic)
                files[i]->channels[k].is_skipped = is_skipped;
}

/* With rosbag2's compression by message, each is a zstd frame, which no CDR starts like. */
static void unpack_message(bag *self)
{
    span bytes = {self->message.data, self->message.size, false}, head = bytes;
    if (!span_is(take_span(&head, strlen(ZSTD_MAGIC)), ZSTD_MAGIC) ||
        strcmp(self->message.channel->encoding, "cdr") != 0)
        return;
    if (unpack((span){(const uint8_t *)"zstd", strlen("zstd"), false}, bytes, self->unpacked.size,
               &self->unpacked) == UNPACKED_WHOLE) {
        self->message.data = self->unpacked.data;
        self->message.size = self->unpacked.size;
    }
}

const bag_message *bag_next(bag *self)
{
    while (!cmb_failed(&self->error)) {
        bag_file *file = present_file(self);
        if (self->message.channel)
            file_pop(file);
        const bag_message *found = file_peek(file);
        self->message = found ? *found : (bag_message){0};
        if (found && !found->channel->is_skipped) {
            self->message.channel = &self->topics[found->channel->tag];
            unpack_message(self);
            return &self->message;
        }
        if (cmb_failed(&file->error) && file->size)
            self->error = file->error;
        else if (!found && (self->part + 1 == self->parts.count || !open_part(self, self->part + 1, false)))
            break;
    }
    return NULL;
}

double bag_progress(const bag *self)
{
    return ((double)self->part + (self->part ? self->later.progress : self->first.progress)) /
           (double)self->parts.count;
}

const bag_channel *bag_topic_named(const bag *self, const char *name)
{
    for (const bag_channel *topic = self->topics; topic < self->topics + self->topic_count; topic++)
        if (strcmp(topic->topic + (topic->topic[0] == '/'), name + (name[0] == '/')) == 0)
            return topic;
    return NULL;
}

bool bag_lacks(bag *self, const char *what, const char *name)
{
    char present[sizeof self->error.text] = "";
    for (size_t i = 0, used = 0; i < self->topic_count && used < sizeof present; i++)
        if (!self->first.format || self->topics[i].camber_type)
            used += (size_t)snprintf(present + used, sizeof present - used, *name ? "%s%s" : "%s%s (%s)",
                                     used ? ", " : "", self->topics[i].topic, self->topics[i].type);
    return cmb_error_at(&self->error, self->path, 0, "it has no %s%s%s; it has %s", what, name,
                        self->cut_part ? " before where it is cut" : "", *present ? present : "no topics");
}

void bag_close(bag *self)
{
    file_close(&self->first);
    file_close(&self->later);
    for (size_t i = 0; i < self->topic_count; i++)
        channel_free(&self->topics[i]);
    free(self->topics);
    free(self->unpacked.data);
    free_parts(&self->parts);
}
