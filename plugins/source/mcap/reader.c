#include "reader.h"

#include "records.h"

#include <camber/memory.h>
#include <camber/text.h>
#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <zlib.h>

enum { LOOSE_BLOCK_SIZE = 1 << 20, MESSAGE_HEAD = 22, FOOTER_SIZE = 20 };

static bool malformed(mcap_reader *self, uint64_t offset)
{
    return cmb_error_at(&self->error, self->path, 0, "the record at byte %" PRIu64 " is malformed", offset);
}

static span read_at(mcap_reader *self, uint64_t offset, uint64_t size, cmb_bytes *into)
{
    bool fits = size <= CMB_MAX_FILE_SIZE;
    CMB_RESERVE(into->data, fits ? size : 0);
    into->size =
        fits && fseeko(self->file, (off_t)offset, SEEK_SET) == 0 ? fread(into->data, 1, size, self->file) : 0;
    if (ferror(self->file))
        cmb_error_record(&self->error, self->path, 0, "cannot be read: %s", strerror(errno));
    return (span){into->data, into->size, into->size != size};
}

static bool note_block(mcap_reader *self, uint8_t opcode, uint64_t offset, uint64_t size)
{
    span head = read_at(self, offset + CMB_MCAP_RECORD_HEAD, MESSAGE_HEAD, &self->packed);
    mcap_message message;
    if (size < MESSAGE_HEAD || !parse_message(head, &message))
        return malformed(self, offset);
    mcap_block block = {message.time, offset, CMB_MCAP_RECORD_HEAD + size, opcode == CMB_MCAP_CHUNK};
    mcap_block *last = self->block_count ? &self->blocks[self->block_count - 1] : NULL;
    if (block.is_chunk)
        block.time = take_number(&head, sizeof(uint64_t));
    if (block.is_chunk || !last || last->is_chunk || last->offset + last->size != offset ||
        last->size > LOOSE_BLOCK_SIZE) {
        CMB_PUSH(self->blocks, self->block_count, block);
    } else {
        last->size += block.size;
        last->time = block.time < last->time ? block.time : last->time;
    }
    return true;
}

static bool check_summary(mcap_reader *self, uint64_t offset)
{
    span footer = read_at(self, offset + CMB_MCAP_RECORD_HEAD, FOOTER_SIZE, &self->packed);
    uint64_t start = take_number(&footer, sizeof start),
             end = offset + CMB_MCAP_RECORD_HEAD + 2 * sizeof start;
    take_span(&footer, sizeof(uint64_t));
    uint64_t crc = take_number(&footer, sizeof(uint32_t));
    if (!crc || !start)
        return true;
    span summary = read_at(self, start, end - start, &self->packed);
    return (!summary.failed && crc == crc32_z(0, summary.data, summary.size)) ||
           cmb_error_at(&self->error, self->path, 0, "the summary is damaged: its CRC does not match");
}

static bool ends_with_magic(mcap_reader *self, uint64_t file_size)
{
    span end = read_at(self, file_size - CMB_MCAP_MAGIC_SIZE, CMB_MCAP_MAGIC_SIZE, &self->packed);
    return file_size > CMB_MCAP_MAGIC_SIZE && !end.failed && memcmp(end.data, CMB_MCAP_MAGIC, end.size) == 0;
}

static bool scan(mcap_reader *self, uint64_t file_size)
{
    self->is_cut = !ends_with_magic(self, file_size);
    for (uint64_t offset = CMB_MCAP_MAGIC_SIZE, size;; offset += CMB_MCAP_RECORD_HEAD + size) {
        span head = read_at(self, offset, CMB_MCAP_RECORD_HEAD, &self->packed);
        uint8_t opcode = (uint8_t)take_number(&head, 1);
        size = take_number(&head, sizeof size);
        if (head.failed || opcode == 0 || size > file_size - offset - CMB_MCAP_RECORD_HEAD)
            return self->is_cut || malformed(self, offset);
        if (opcode == CMB_MCAP_FOOTER)
            return check_summary(self, offset);
        if ((opcode == CMB_MCAP_CHUNK || opcode == CMB_MCAP_MESSAGE) &&
            !note_block(self, opcode, offset, size))
            return false;
        bool defines = opcode == CMB_MCAP_SCHEMA || opcode == CMB_MCAP_CHANNEL || opcode == CMB_MCAP_METADATA;
        if (defines &&
            !note_definition(self, opcode, read_at(self, offset + CMB_MCAP_RECORD_HEAD, size, &self->packed)))
            return malformed(self, offset);
    }
}

static int message_order(const void *a, const void *b)
{
    const mcap_message *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->data > second->data) - (first->data < second->data);
}

static int block_order(const void *a, const void *b)
{
    const mcap_block *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->offset > second->offset) - (first->offset < second->offset);
}

static bool load(mcap_reader *self, const mcap_block *block, loaded_block *into, bool note_definitions)
{
    span records = read_at(self, block->offset, block->size, block->is_chunk ? &self->packed : &into->bytes);
    into->count = into->next = 0;
    if (block->is_chunk) {
        take_span(&records, CMB_MCAP_RECORD_HEAD);
        if (!unpack_chunk(self, records, block->offset, &into->bytes))
            return false;
        records = (span){into->bytes.data, into->bytes.size, false};
    }
    while (records.size && !records.failed) {
        uint8_t opcode = (uint8_t)take_number(&records, 1);
        span record = take_span(&records, take_number(&records, sizeof(uint64_t)));
        mcap_message message;
        if (opcode == CMB_MCAP_MESSAGE && parse_message(record, &message))
            CMB_PUSH(into->messages, into->count, message);
        else
            records.failed |=
                opcode == CMB_MCAP_MESSAGE || (note_definitions && !note_definition(self, opcode, record));
    }
    if (into->count)
        qsort(into->messages, into->count, sizeof(mcap_message), message_order);
    return !records.failed || malformed(self, block->offset);
}

/* Without a summary, other writers have their definitions only inside chunks. */
static bool search_chunks(mcap_reader *self)
{
    loaded_block scratch = {0};
    for (size_t i = 0; i < self->block_count && load(self, &self->blocks[i], &scratch, true);)
        i++;
    free(scratch.bytes.data);
    free(scratch.messages);
    return !cmb_failed(&self->error);
}

bool mcap_open(mcap_reader *self, const char *path)
{
    *self = (mcap_reader){.path = path, .file = fopen(path, "rbe")};
    struct stat status;
    if (!self->file || fstat(fileno(self->file), &status) != 0)
        return cmb_error_at(&self->error, path, 0, "cannot be read: %s", strerror(errno));
    span magic = read_at(self, 0, CMB_MCAP_MAGIC_SIZE, &self->packed);
    if (magic.size == 0 || memcmp(magic.data, CMB_MCAP_MAGIC, magic.size) != 0)
        return cmb_error_at(&self->error, path, 0, magic.size ? "is no MCAP file" : "is empty");
    if (!scan(self, (uint64_t)status.st_size))
        return false;
    if (self->format && strcmp(self->format, CMB_RECORDING_FORMAT) != 0)
        return cmb_error_at(&self->error, path, 0, "has the format %.20s, which needs a later Camber",
                            self->format);
    if (self->block_count)
        qsort(self->blocks, self->block_count, sizeof(mcap_block), block_order);
    return self->format || (self->channel_count && !self->is_cut) || search_chunks(self);
}

static loaded_block *earliest(const mcap_reader *self)
{
    loaded_block *best = NULL;
    for (size_t i = 0; i < self->loaded_count; i++) {
        loaded_block *block = &self->loaded[i];
        if (block->next < block->count &&
            (!best || block->messages[block->next].time < best->messages[best->next].time))
            best = block;
    }
    return best;
}

/* A spent block's memory is reused, at the end of the list, which keeps the order of loading. */
static loaded_block *spare_block(mcap_reader *self)
{
    loaded_block spare = {0};
    for (size_t i = 0; i < self->loaded_count; i++) {
        if (self->loaded[i].next == self->loaded[i].count) {
            spare = self->loaded[i];
            memmove(self->loaded + i, self->loaded + i + 1, (--self->loaded_count - i) * sizeof spare);
            break;
        }
    }
    CMB_PUSH(self->loaded, self->loaded_count, spare);
    return &self->loaded[self->loaded_count - 1];
}

const mcap_message *mcap_peek(mcap_reader *self)
{
    while (!cmb_failed(&self->error)) {
        const loaded_block *block = earliest(self);
        const mcap_message *message = block ? &block->messages[block->next] : NULL;
        if (self->next_block == self->block_count ||
            (message && message->time <= self->blocks[self->next_block].time))
            return message;
        load(self, &self->blocks[self->next_block++], spare_block(self), false);
    }
    return NULL;
}

void mcap_pop(mcap_reader *self)
{
    loaded_block *block = earliest(self);
    if (block)
        block->next++;
}

const mcap_channel *mcap_channel_of(const mcap_reader *self, uint16_t id)
{
    for (size_t i = 0; i < self->channel_count; i++)
        if (self->channels[i].id == id)
            return &self->channels[i];
    return NULL;
}

const char *mcap_schema_name(const mcap_reader *self, const mcap_channel *channel)
{
    for (size_t i = 0; i < self->schema_count; i++)
        if (self->schemas[i].id == channel->schema)
            return self->schemas[i].name;
    return "no type";
}

cmb_cdr_reader mcap_cdr(const mcap_message *message)
{
    if (message->size < CMB_CDR_HEAD || message->data[0] != 0 || message->data[1] > 1)
        return (cmb_cdr_reader){.failed = true};
    return (cmb_cdr_reader){message->data + CMB_CDR_HEAD, message->size - CMB_CDR_HEAD,
                            .big_endian = !message->data[1]};
}

void mcap_close(mcap_reader *self)
{
    if (self->file)
        fclose(self->file);
    for (size_t i = 0; i < self->loaded_count; i++) {
        free(self->loaded[i].bytes.data);
        free(self->loaded[i].messages);
    }
    free_definitions(self);
    free(self->loaded);
    free(self->blocks);
    free(self->packed.data);
}
