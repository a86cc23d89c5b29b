#include "records.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <inttypes.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

span take_span(span *from, uint64_t size)
{
    from->failed |= size > from->size;
    if (from->failed)
        return (span){from->data, 0, true};
    span taken = {from->data, size, false};
    from->data += size;
    from->size -= size;
    return taken;
}

uint64_t take_number(span *from, size_t size)
{
    span bytes = take_span(from, size);
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.size; i++)
        number |= (uint64_t)bytes.data[i] << 8 * i;
    return number;
}

static span take_sized(span *from)
{
    return take_span(from, take_number(from, sizeof(uint32_t)));
}

static bool is_text(span bytes, const char *text)
{
    return bytes.size == strlen(text) && memcmp(bytes.data, text, bytes.size) == 0;
}

static void set_text(char **text, span bytes)
{
    free(*text);
    *text = memcpy(CMB_NEW(char, bytes.size + 1), bytes.data, bytes.size);
}

static void take_pair(span pairs, const char *key, char **value)
{
    while (pairs.size && !pairs.failed) {
        span found = take_sized(&pairs), text = take_sized(&pairs);
        if (is_text(found, key))
            set_text(value, text);
    }
}

static void note_schema(mcap_reader *reader, span *record)
{
    uint16_t id = (uint16_t)take_number(record, sizeof id);
    size_t at = 0;
    while (at < reader->schema_count && reader->schemas[at].id != id)
        at++;
    if (at == reader->schema_count)
        CMB_PUSH(reader->schemas, reader->schema_count, (mcap_schema){.id = id});
    set_text(&reader->schemas[at].name, take_sized(record));
}

static void note_channel(mcap_reader *reader, span *record)
{
    uint16_t id = (uint16_t)take_number(record, sizeof id);
    mcap_channel *channel = (mcap_channel *)mcap_channel_of(reader, id);
    if (!channel) {
        CMB_PUSH(reader->channels, reader->channel_count, (mcap_channel){.id = id});
        channel = &reader->channels[reader->channel_count - 1];
    }
    channel->schema = (uint16_t)take_number(record, sizeof channel->schema);
    set_text(&channel->topic, take_sized(record));
    set_text(&channel->encoding, take_sized(record));
    span pairs = take_sized(record);
    take_pair(pairs, "camber.type", &channel->camber_type);
    take_pair(pairs, "camber.fingerprint", &channel->fingerprint);
}

bool note_definition(mcap_reader *reader, uint8_t opcode, span record)
{
    if (opcode == CMB_MCAP_SCHEMA)
        note_schema(reader, &record);
    if (opcode == CMB_MCAP_CHANNEL)
        note_channel(reader, &record);
    if (opcode == CMB_MCAP_METADATA && is_text(take_sized(&record), "camber")) {
        span pairs = take_sized(&record);
        take_pair(pairs, "format", &reader->format);
        take_pair(pairs, "config", &reader->config);
    }
    return !record.failed;
}

void free_definitions(mcap_reader *reader)
{
    for (size_t i = 0; i < reader->schema_count; i++)
        free(reader->schemas[i].name);
    for (size_t i = 0; i < reader->channel_count; i++) {
        free(reader->channels[i].topic);
        free(reader->channels[i].encoding);
        free(reader->channels[i].camber_type);
        free(reader->channels[i].fingerprint);
    }
    free(reader->schemas);
    free(reader->channels);
    free(reader->format);
    free(reader->config);
}

bool parse_message(span record, mcap_message *message)
{
    message->channel = (uint16_t)take_number(&record, sizeof(uint16_t));
    take_span(&record, sizeof(uint32_t)); /* its sequence number */
    message->time = take_number(&record, sizeof(uint64_t));
    take_span(&record, sizeof(uint64_t)); /* when it was published */
    message->data = record.data;
    message->size = record.size;
    return !record.failed;
}

static bool unpack_lz4(span packed, const cmb_bytes *records)
{
    LZ4F_dctx *context;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)))
        return false;
    size_t done = 0;
    for (size_t made = 1, used = 1; packed.size && (made || used); done += made) {
        made = records->size - done;
        used = packed.size;
        if (LZ4F_isError(LZ4F_decompress(context, records->data + done, &made, packed.data, &used, NULL)))
            break;
        take_span(&packed, used);
    }
    LZ4F_freeDecompressionContext(context);
    return done == records->size && !packed.size;
}

bool unpack_chunk(mcap_reader *reader, span record, uint64_t offset, cmb_bytes *records)
{
    take_span(&record, 2 * sizeof(uint64_t)); /* its times */
    uint64_t size = take_number(&record, sizeof size), crc = take_number(&record, sizeof(uint32_t));
    span method = take_sized(&record), packed = take_span(&record, take_number(&record, sizeof(uint64_t)));
    const char *fault = record.failed ? "is malformed" : size > CMB_MAX_FILE_SIZE ? "is over 1 GiB" : NULL;
    if (!fault) {
        CMB_RESERVE(records->data, size);
        records->size = size;
        bool whole = false;
        if (is_text(method, "zstd"))
            whole = ZSTD_decompress(records->data, size, packed.data, packed.size) == size;
        else if (is_text(method, "lz4"))
            whole = unpack_lz4(packed, records);
        else if (method.size)
            fault = "is compressed by neither zstd nor lz4";
        else if ((whole = packed.size == size))
            memcpy(records->data, packed.data, size);
        if (!fault && !whole)
            fault = "is damaged: it does not decompress to its size";
    }
    if (!fault && crc && crc != crc32_z(0, records->data, size))
        fault = "is damaged: its CRC does not match";
    return !fault ||
           cmb_error_at(&reader->error, reader->path, 0, "the chunk at byte %" PRIu64 " %s", offset, fault);
}
