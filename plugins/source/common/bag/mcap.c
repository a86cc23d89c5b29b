/* MCAP, by a walk over its records. It needs no index and no summary. */
#include "mcap_records.h"

#include <camber/mcap.h>
#include <inttypes.h>
#include <zlib.h>

enum { LOOSE_BLOCK_SIZE = 1 << 20, MESSAGE_HEAD = 22, FOOTER_SIZE = 20 };

static span read_at(bag_file *file, uint64_t offset, uint64_t size)
{
    return file_read(file, offset, size, &((bag_chunks *)file->state)->packed);
}

/* Leaves the record at the message's own bytes. */
static uint64_t take_message_head(span *record, uint32_t *channel)
{
    *channel = (uint32_t)take_number(record, sizeof(uint16_t));
    take_span(record, sizeof(uint32_t)); /* its sequence number */
    uint64_t time = take_number(record, sizeof time);
    take_span(record, sizeof(uint64_t)); /* when it was published */
    return time;
}

static bool note_block(bag_file *file, uint8_t opcode, uint64_t offset, uint64_t size, bool is_cut)
{
    bag_chunks *self = file->state;
    span head = read_at(file, offset + CMB_MCAP_RECORD_HEAD, MESSAGE_HEAD);
    if (size < MESSAGE_HEAD || head.failed)
        return is_cut || file_malformed(file, offset);
    bag_block block = {0, offset, CMB_MCAP_RECORD_HEAD + size, opcode == CMB_MCAP_CHUNK, .is_cut = is_cut};
    bag_block *last = self->block_count ? &self->blocks[self->block_count - 1] : NULL;
    block.time =
        block.is_chunk ? take_number(&head, sizeof block.time) : take_message_head(&head, &(uint32_t){0});
    if (block.is_chunk || !last || last->is_chunk || last->offset + last->size != offset ||
        last->size > LOOSE_BLOCK_SIZE) {
        CMB_PUSH(self->blocks, self->block_count, block);
    } else {
        last->size += block.size;
        last->time = block.time < last->time ? block.time : last->time;
    }
    return true;
}

static void note_index(bag_file *file, uint64_t offset)
{
    bag_chunks *self = file->state;
    span head = read_at(file, offset + CMB_MCAP_RECORD_HEAD, sizeof(uint16_t));
    if (self->block_count && self->blocks[self->block_count - 1].is_chunk && !file->is_cut)
        block_note_channel(&self->blocks[self->block_count - 1],
                           (uint32_t)take_number(&head, sizeof(uint16_t)));
}

static bool check_summary(bag_file *file, uint64_t offset)
{
    span footer = read_at(file, offset + CMB_MCAP_RECORD_HEAD, FOOTER_SIZE);
    uint64_t start = take_number(&footer, sizeof start),
             end = offset + CMB_MCAP_RECORD_HEAD + 2 * sizeof start;
    take_span(&footer, sizeof(uint64_t));
    uint64_t crc = take_number(&footer, sizeof(uint32_t));
    if (!crc || !start)
        return true;
    span summary = read_at(file, start, end - start);
    return (!summary.failed && crc == crc32_z(0, summary.data, summary.size)) ||
           cmb_error_at(&file->error, file->path, 0, "the summary is damaged: its CRC does not match");
}

static bool ends_with_magic(bag_file *file)
{
    span end = read_at(file, file->size - CMB_MCAP_MAGIC_SIZE, CMB_MCAP_MAGIC_SIZE);
    return file->size > CMB_MCAP_MAGIC_SIZE && span_is(end, CMB_MCAP_MAGIC);
}

static bool scan(bag_file *file)
{
    file->is_cut = !ends_with_magic(file);
    for (uint64_t offset = CMB_MCAP_MAGIC_SIZE, size;; offset += CMB_MCAP_RECORD_HEAD + size) {
        span head = read_at(file, offset, CMB_MCAP_RECORD_HEAD);
        uint8_t opcode = (uint8_t)take_number(&head, 1);
        size = take_number(&head, sizeof size);
        uint64_t rest = file->size - offset - CMB_MCAP_RECORD_HEAD;
        /* A recording of Camber's is played in whole ticks, and so in whole chunks. */
        if (!head.failed && size > rest && opcode == CMB_MCAP_CHUNK && file->is_cut && !file->format)
            return note_block(file, opcode, offset, rest, true);
        if (head.failed || opcode == 0 || size > rest)
            return file->is_cut || file_malformed(file, offset);
        if (opcode == CMB_MCAP_FOOTER)
            return check_summary(file, offset);
        if ((opcode == CMB_MCAP_CHUNK || opcode == CMB_MCAP_MESSAGE) &&
            !note_block(file, opcode, offset, size, false))
            return false;
        if (opcode == CMB_MCAP_MESSAGE_INDEX)
            note_index(file, offset);
        bool defines = opcode == CMB_MCAP_SCHEMA || opcode == CMB_MCAP_CHANNEL || opcode == CMB_MCAP_METADATA;
        if (defines && !note_definition(file, opcode, read_at(file, offset + CMB_MCAP_RECORD_HEAD, size)))
            return file_malformed(file, offset);
    }
}

static span read_chunk(bag_file *file, const bag_block *block, loaded_block *into)
{
    span record = read_at(file, block->offset, block->size);
    take_span(&record, CMB_MCAP_RECORD_HEAD + 2 * sizeof(uint64_t)); /* and its times */
    uint64_t size = take_number(&record, sizeof size), crc = take_number(&record, sizeof(uint32_t));
    span method = take_sized(&record);
    uint64_t packed_size = take_number(&record, sizeof packed_size);
    span packed = take_span(&record, block->is_cut ? record.size : packed_size);
    span records = packed.failed ? packed : chunks_unpack(file, block, method, packed, size, into);
    if (!records.failed && !block->is_cut && crc && crc != crc32_z(0, records.data, records.size))
        cmb_error_record(&file->error, file->path, 0,
                         "the chunk at byte %" PRIu64 " is damaged: its CRC does not match", block->offset);
    return records;
}

static bool load(bag_file *file, const bag_block *block, loaded_block *into, bool searching)
{
    span records = block->is_chunk ? read_chunk(file, block, into)
                                   : file_read(file, block->offset, block->size, &into->bytes);
    while (records.size && !records.failed) {
        uint8_t opcode = (uint8_t)take_number(&records, 1);
        span record = take_span(&records, take_number(&records, sizeof(uint64_t)));
        if (searching && !record.failed) {
            records.failed = !note_definition(file, opcode, record);
        } else if (opcode == CMB_MCAP_MESSAGE) {
            uint32_t channel;
            uint64_t time = take_message_head(&record, &channel);
            if (!(records.failed = record.failed))
                block_add_message(file, into, channel, time, record);
        }
    }
    return (!records.failed || block->is_cut || file_malformed(file, block->offset)) &&
           !cmb_failed(&file->error);
}

static bool open_mcap(bag_file *file, const char *path)
{
    (void)path;
    mcap_state *self = file->state = CMB_NEW(mcap_state, 1);
    self->chunks.load = load;
    if (scan(file) && file->format && strcmp(file->format, CMB_RECORDING_FORMAT) != 0)
        cmb_error_record(&file->error, file->path, 0, "has the format %.20s, which needs a later Camber",
                         file->format);
    bool is_known = file->format || (file->channel_count && !file->is_cut && apply_schemas(file));
    bool is_open = !cmb_failed(&file->error) && chunks_begin(file, !is_known);
    apply_schemas(file);
    free_schemas(self);
    return is_open;
}

const bag_container MCAP_CONTAINER = {"MCAP",     CMB_MCAP_MAGIC, open_mcap,   chunks_peek,
                                      chunks_pop, chunks_rewind,  chunks_close};
