#include "writer.h"

#include "definition.h"

#include <camber/memory.h>
#include <errno.h>
#include <zlib.h>

#define PUT(bytes, type, value) cmb_bytes_add(bytes, &(type){(type)(value)}, sizeof(type))

static void put_sized(cmb_bytes *bytes, const void *data, size_t size)
{
    PUT(bytes, uint32_t, size);
    cmb_bytes_add(bytes, data, size);
}

static void put_text(cmb_bytes *bytes, const char *text)
{
    put_sized(bytes, text, strlen(text));
}

static void put_pairs(cmb_bytes *bytes, const char *const *pairs)
{
    size_t size = 0;
    for (const char *const *text = pairs; *text; text++)
        size += sizeof(uint32_t) + strlen(*text);
    PUT(bytes, uint32_t, size);
    for (; *pairs; pairs++)
        put_text(bytes, *pairs);
}

static size_t open_record(cmb_bytes *bytes, uint8_t opcode)
{
    cmb_bytes_add(bytes, NULL, CMB_MCAP_RECORD_HEAD)[0] = opcode;
    return bytes->size;
}

static void close_record(const cmb_bytes *bytes, size_t start)
{
    memcpy(bytes->data + start - sizeof(uint64_t), &(uint64_t){bytes->size - start}, sizeof(uint64_t));
}

static void emit(mcap_writer *self, const void *data, size_t size)
{
    if (size == 0)
        return;
    if (!self->write_failure && fwrite(data, 1, size, self->file) != size)
        self->write_failure = errno;
    self->crc = (uint32_t)crc32_z(self->crc, data, size);
    self->offset += size;
}

static cmb_bytes *new_record(mcap_writer *self, uint8_t opcode)
{
    self->record.size = 0;
    open_record(&self->record, opcode);
    return &self->record;
}

/* With `repeated`, the summary has it too. */
static void emit_record(mcap_writer *self, cmb_bytes *repeated)
{
    close_record(&self->record, CMB_MCAP_RECORD_HEAD);
    emit(self, self->record.data, self->record.size);
    if (repeated)
        cmb_bytes_add(repeated, self->record.data, self->record.size);
}

static void wait_for_file(mcap_writer *self)
{
    if (self->has_thread)
        pthread_join(self->thread, NULL);
    self->has_thread = false;
    self->failure = self->write_failure;
}

void mcap_begin(mcap_writer *self, FILE *file, const char *const *pairs)
{
    self->file = file;
    self->zstd = ZSTD_createCCtx();
    emit(self, CMB_MCAP_MAGIC, CMB_MCAP_MAGIC_SIZE);
    put_text(new_record(self, CMB_MCAP_HEADER), "ros2");
    put_text(&self->record, "camber");
    emit_record(self, NULL);

    put_text(new_record(self, CMB_MCAP_METADATA), "camber");
    put_pairs(&self->record, pairs);
    size_t start = open_record(&self->metadata_indexes, CMB_MCAP_METADATA_INDEX);
    PUT(&self->metadata_indexes, uint64_t, self->offset);
    PUT(&self->metadata_indexes, uint64_t, self->record.size);
    put_text(&self->metadata_indexes, "camber");
    close_record(&self->metadata_indexes, start);
    emit_record(self, NULL);
}

static size_t schema_for(mcap_writer *self, const cmb_type *type)
{
    for (size_t i = 0; i < self->schema_count; i++)
        if (strcmp(self->schema_names[i], type->name) == 0)
            return i + 1;
    CMB_PUSH(self->schema_names, self->schema_count, type->name);
    char *name = ros_type_name(type, "/msg/"), *definition = ros_definition(type);
    PUT(new_record(self, CMB_MCAP_SCHEMA), uint16_t, self->schema_count);
    put_text(&self->record, name);
    put_text(&self->record, "ros2msg");
    put_text(&self->record, definition);
    emit_record(self, &self->schemas);
    free(name);
    free(definition);
    return self->schema_count;
}

uint16_t mcap_add_channel(mcap_writer *self, const char *topic, const cmb_type *type,
                          const char *const *pairs)
{
    wait_for_file(self);
    size_t schema = schema_for(self, type);
    CMB_PUSH(self->channels, self->channel_count, (channel_log){0});
    PUT(new_record(self, CMB_MCAP_CHANNEL), uint16_t, self->channel_count);
    PUT(&self->record, uint16_t, schema);
    put_text(&self->record, topic);
    put_text(&self->record, "cdr");
    put_pairs(&self->record, pairs);
    emit_record(self, &self->channel_records);
    return (uint16_t)self->channel_count;
}

void mcap_write(mcap_writer *self, uint16_t channel, uint64_t time, cmb_cdr_writer cdr, const cmb_type *type,
                const void *message)
{
    static const uint8_t little_endian[CMB_CDR_HEAD] = {0, 1, 0, 0};
    channel_log *log = &self->channels[channel - 1];
    self->first_time = self->message_count++ ? self->first_time : time;
    self->chunk_time = self->chunk.size ? self->chunk_time : time;
    self->last_time = time;
    cmb_bytes_add(&log->index, (uint64_t[]){time, self->chunk.size}, 2 * sizeof(uint64_t));
    size_t start = open_record(&self->chunk, CMB_MCAP_MESSAGE);
    PUT(&self->chunk, uint16_t, channel);
    PUT(&self->chunk, uint32_t, log->count++);
    cmb_bytes_add(&self->chunk, (uint64_t[]){time, time}, 2 * sizeof(uint64_t));
    cmb_bytes_add(&self->chunk, little_endian, CMB_CDR_HEAD);
    cdr.bytes = &self->chunk;
    cdr.origin = self->chunk.size;
    cmb_cdr_write(&cdr, type, message);
    close_record(&self->chunk, start);
}

/* Also leaves the map from each channel to its index in `packed`. */
static void emit_message_indexes(mcap_writer *self)
{
    self->packed.size = 0;
    for (size_t i = 0; i < self->channel_count; i++) {
        cmb_bytes *index = &self->channels[i].closed_index;
        if (!index->size)
            continue;
        PUT(&self->packed, uint16_t, i + 1);
        PUT(&self->packed, uint64_t, self->offset);
        PUT(new_record(self, CMB_MCAP_MESSAGE_INDEX), uint16_t, i + 1);
        put_sized(&self->record, index->data, index->size);
        emit_record(self, NULL);
        index->size = 0;
    }
}

static void *write_closed_chunk(void *writer)
{
    mcap_writer *self = writer;
    size_t room = ZSTD_compressBound(self->closed.size);
    size_t size = ZSTD_compressCCtx(self->zstd, CMB_RESERVE(self->packed.data, room), room, self->closed.data,
                                    self->closed.size, self->level);
    if (ZSTD_isError(size))
        abort(); /* out of memory */
    uint64_t start = self->offset, *times = self->closed_times;
    cmb_bytes_add(new_record(self, CMB_MCAP_CHUNK), times, sizeof self->closed_times);
    PUT(&self->record, uint64_t, self->closed.size);
    PUT(&self->record, uint32_t, crc32_z(0, self->closed.data, self->closed.size));
    put_text(&self->record, "zstd");
    PUT(&self->record, uint64_t, size);
    cmb_bytes_add(&self->record, self->packed.data, size);
    emit_record(self, NULL);
    uint64_t end = self->offset;
    emit_message_indexes(self);

    cmb_bytes *index = &self->chunk_indexes;
    size_t opened = open_record(index, CMB_MCAP_CHUNK_INDEX);
    cmb_bytes_add(index, (uint64_t[]){times[0], times[1], start, end - start}, 4 * sizeof(uint64_t));
    put_sized(index, self->packed.data, self->packed.size);
    PUT(index, uint64_t, self->offset - end);
    put_text(index, "zstd");
    cmb_bytes_add(index, (uint64_t[]){size, self->closed.size}, 2 * sizeof(uint64_t));
    close_record(index, opened);
    self->closed.size = 0;
    self->chunk_count++;
    if (fflush(self->file) != 0 && !self->write_failure)
        self->write_failure = errno;
    return NULL;
}

static void swap(cmb_bytes *a, cmb_bytes *b)
{
    cmb_bytes kept = *a;
    *a = *b;
    *b = kept;
}

void mcap_flush_chunk(mcap_writer *self)
{
    wait_for_file(self);
    if (!self->chunk.size)
        return;
    swap(&self->chunk, &self->closed);
    for (size_t i = 0; i < self->channel_count; i++)
        swap(&self->channels[i].index, &self->channels[i].closed_index);
    self->closed_times[0] = self->chunk_time;
    self->closed_times[1] = self->last_time;
    self->has_thread =
        self->in_background && pthread_create(&self->thread, NULL, write_closed_chunk, self) == 0;
    if (!self->has_thread)
        write_closed_chunk(self);
}

static cmb_bytes statistics_of(const mcap_writer *self)
{
    cmb_bytes bytes = {0};
    size_t start = open_record(&bytes, CMB_MCAP_STATISTICS);
    PUT(&bytes, uint64_t, self->message_count);
    PUT(&bytes, uint16_t, self->schema_count);
    const uint32_t counts[] = {(uint32_t)self->channel_count, 0 /* attachments */, 1 /* metadata */,
                               self->chunk_count};
    cmb_bytes_add(&bytes, counts, sizeof counts);
    cmb_bytes_add(&bytes, (uint64_t[]){self->first_time, self->last_time}, 2 * sizeof(uint64_t));
    PUT(&bytes, uint32_t, self->channel_count * (sizeof(uint16_t) + sizeof(uint64_t)));
    for (size_t i = 0; i < self->channel_count; i++) {
        PUT(&bytes, uint16_t, i + 1);
        PUT(&bytes, uint64_t, self->channels[i].count);
    }
    close_record(&bytes, start);
    return bytes;
}

static void emit_summary(mcap_writer *self)
{
    const cmb_bytes groups[] = {self->schemas, self->channel_records, statistics_of(self),
                                self->chunk_indexes, self->metadata_indexes};
    uint64_t start = self->offset, group_start = start;
    self->crc = 0;
    for (size_t i = 0; i < CMB_COUNT(groups); i++)
        emit(self, groups[i].data, groups[i].size);
    uint64_t offsets_start = self->offset;
    for (size_t i = 0; i < CMB_COUNT(groups); group_start += groups[i++].size) {
        if (groups[i].size) {
            PUT(new_record(self, CMB_MCAP_SUMMARY_OFFSET), uint8_t, groups[i].data[0]);
            cmb_bytes_add(&self->record, (uint64_t[]){group_start, groups[i].size}, 2 * sizeof(uint64_t));
            emit_record(self, NULL);
        }
        free(groups[i].data);
    }
    /* The footer's CRC covers the footer itself, up to there. */
    emit(self, &(uint8_t){CMB_MCAP_FOOTER}, 1);
    emit(self, (uint64_t[]){2 * sizeof(uint64_t) + sizeof(uint32_t), start, offsets_start},
         3 * sizeof(uint64_t));
    emit(self, &(uint32_t){self->crc}, sizeof(uint32_t));
    emit(self, CMB_MCAP_MAGIC, CMB_MCAP_MAGIC_SIZE);
}

int mcap_end(mcap_writer *self)
{
    mcap_flush_chunk(self);
    wait_for_file(self);
    PUT(new_record(self, CMB_MCAP_DATA_END), uint32_t, self->crc);
    emit_record(self, NULL);
    emit_summary(self);
    int failure = fclose(self->file) != 0 && !self->write_failure ? errno : self->write_failure;
    for (size_t i = 0; i < self->channel_count; i++) {
        free(self->channels[i].index.data);
        free(self->channels[i].closed_index.data);
    }
    free(self->channels);
    free(self->schema_names);
    free(self->chunk.data);
    free(self->closed.data);
    free(self->record.data);
    free(self->packed.data);
    ZSTD_freeCCtx(self->zstd);
    *self = (mcap_writer){0};
    return failure;
}
