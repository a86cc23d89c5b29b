#include "mcap_records.h"

#include <camber/mcap.h>

static void take_pair(span pairs, const char *key, char **value)
{
    while (pairs.size && !pairs.failed) {
        span found = take_sized(&pairs), text = take_sized(&pairs);
        if (span_is(found, key))
            set_text(value, text);
    }
}

static mcap_schema *schema_of(const mcap_state *self, size_t id)
{
    for (size_t i = 0; i < self->schema_count; i++)
        if (self->schemas[i].id == id)
            return &self->schemas[i];
    return NULL;
}

static void note_schema(mcap_state *self, span *record)
{
    mcap_schema schema = {.id = (uint16_t)take_number(record, sizeof schema.id)};
    if (schema_of(self, schema.id))
        return;
    set_text(&schema.name, take_sized(record));
    take_sized(record); /* its encoding, which the definition shows */
    set_text(&schema.definition, take_sized(record));
    CMB_PUSH(self->schemas, self->schema_count, schema);
}

static void note_channel(bag_file *file, span *record)
{
    bag_channel *channel = file_add_channel(file, (uint16_t)take_number(record, sizeof(uint16_t)));
    channel->tag = take_number(record, sizeof(uint16_t));
    set_text(&channel->topic, take_sized(record));
    set_text(&channel->encoding, take_sized(record));
    span pairs = take_sized(record);
    take_pair(pairs, "camber.type", &channel->camber_type);
    take_pair(pairs, "camber.fingerprint", &channel->fingerprint);
}

bool note_definition(bag_file *file, uint8_t opcode, span record)
{
    if (opcode == CMB_MCAP_SCHEMA)
        note_schema(file->state, &record);
    if (opcode == CMB_MCAP_CHANNEL)
        note_channel(file, &record);
    if (opcode == CMB_MCAP_METADATA && span_is(take_sized(&record), "camber")) {
        span pairs = take_sized(&record);
        take_pair(pairs, "format", &file->format);
        take_pair(pairs, "config", &file->config);
    }
    return !record.failed;
}

bool apply_schemas(bag_file *file)
{
    bool has_all = true;
    for (size_t i = 0; i < file->channel_count; i++) {
        bag_channel *channel = &file->channels[i];
        const mcap_schema *schema = schema_of(file->state, channel->tag);
        if (schema && !channel->type) {
            channel->type = cmb_copy_text(schema->name);
            channel->definition = cmb_copy_text(schema->definition);
        }
        has_all &= schema || !channel->tag;
    }
    return has_all;
}

void free_schemas(mcap_state *self)
{
    for (size_t i = 0; i < self->schema_count; i++) {
        free(self->schemas[i].name);
        free(self->schemas[i].definition);
    }
    free(self->schemas);
}
