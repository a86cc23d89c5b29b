/* A ROS 1 bag of version 2.0, by a walk over its records. A record is a header of fields NAME=VALUE, and
 * data. Each chunk is followed by its indexes, and the connections are repeated after the last. */
#include "chunks.h"

#define MAGIC "#ROSBAG V2.0\n"

enum { MESSAGE = 2, BAG_HEADER, INDEX, CHUNK, CHUNK_INFO, CONNECTION };
enum { LENGTH_SIZE = 4, INDEX_ENTRY = 12, LONGEST_HEADER = 1 << 20 };

static span field_of(span fields, const char *name)
{
    while (fields.size && !fields.failed) {
        span field = take_sized(&fields);
        if (span_is(take_span(&field, strlen(name)), name) && span_is(take_span(&field, 1), "="))
            return field;
    }
    return (span){.failed = true};
}

static uint64_t number_of(span fields, const char *name, size_t size)
{
    span field = field_of(fields, name);
    return take_number(&field, size);
}

/* Seconds and then nanoseconds, in 32 bits each. */
static uint64_t nanoseconds_of(uint64_t time)
{
    return (time & UINT32_MAX) * 1000000000 + (time >> 32);
}

static bool note_connection(bag_file *file, span header, span data)
{
    bag_channel *channel = file_add_channel(file, (uint32_t)number_of(header, "conn", sizeof(uint32_t)));
    if (channel) {
        set_text(&channel->topic, field_of(header, "topic"));
        set_text(&channel->type, field_of(data, "type"));
        set_text(&channel->definition, field_of(data, "message_definition"));
        set_text(&channel->encoding, (span){(const uint8_t *)"ros1", strlen("ros1"), false});
    }
    return channel;
}

static bool load(bag_file *file, const bag_block *block, loaded_block *into, bool searching)
{
    span chunk = file_read(file, block->offset, block->size, &((bag_chunks *)file->state)->packed);
    span head = take_sized(&chunk);
    take_span(&chunk, LENGTH_SIZE);
    span records = chunk.failed ? chunk
                                : chunks_unpack(file, block, field_of(head, "compression"), chunk,
                                                number_of(head, "size", sizeof(uint32_t)), into);
    while (records.size && !records.failed) {
        span header = take_sized(&records), data = take_sized(&records);
        uint64_t kind = data.failed ? 0 : number_of(header, "op", 1);
        if (kind == CONNECTION && searching)
            records.failed = !note_connection(file, header, data);
        if (kind == MESSAGE && !searching)
            block_add_message(file, into, (uint32_t)number_of(header, "conn", sizeof(uint32_t)),
                              nanoseconds_of(number_of(header, "time", sizeof(uint64_t))), data);
    }
    return (!records.failed || block->is_cut || file_malformed(file, block->offset)) &&
           !cmb_failed(&file->error);
}

static void note_index(bag_block *block, span header, span entries, bool is_first)
{
    block->time = is_first ? UINT64_MAX : block->time;
    block_note_channel(block, (uint32_t)number_of(header, "conn", sizeof(uint32_t)));
    while (entries.size >= INDEX_ENTRY) {
        span entry = take_span(&entries, INDEX_ENTRY);
        uint64_t time = nanoseconds_of(take_number(&entry, sizeof time));
        block->time = time < block->time ? time : block->time;
    }
}

typedef struct {
    cmb_bytes header;
    uint64_t offset, kind;
    uint64_t
        awaited; /* of the connections and chunk infos that end a whole bag; UINT64_MAX if it has no end */
} walk;

/* False at the end of what can be read. */
static bool read_record(bag_file *file, walk *at)
{
    bag_chunks *self = file->state;
    span length = file_read(file, at->offset, LENGTH_SIZE, &at->header);
    uint64_t header_size = take_number(&length, LENGTH_SIZE), start = at->offset;
    span head = file_read(file, start + LENGTH_SIZE,
                          (header_size < LONGEST_HEADER ? header_size : 0) + LENGTH_SIZE, &at->header);
    span header = take_span(&head, header_size);
    uint64_t size = take_number(&head, LENGTH_SIZE), data = start + header_size + 2 * LENGTH_SIZE;
    uint64_t kind = number_of(header, "op", 1), before = at->kind;
    if (head.failed || !kind)
        return false;
    /* A recorder that is killed leaves its last chunk with no length. */
    bool is_cut = size > file->size - data || (kind == CHUNK && !size && at->awaited == UINT64_MAX);
    at->offset = is_cut ? file->size : data + size;
    at->kind = kind;
    bag_block *last = self->block_count ? &self->blocks[self->block_count - 1] : NULL;
    uint64_t time = last ? last->time : 0;
    if (kind == CHUNK)
        CMB_PUSH(self->blocks, self->block_count,
                 (bag_block){time, start, at->offset - start, true, .is_cut = is_cut});
    if (is_cut)
        return false;
    if (kind == BAG_HEADER && number_of(header, "index_pos", sizeof(uint64_t)))
        at->awaited = number_of(header, "conn_count", sizeof(uint32_t)) +
                      number_of(header, "chunk_count", sizeof(uint32_t));
    if (kind == INDEX && last)
        note_index(last, header, file_read(file, data, size, &self->packed), before == CHUNK);
    if ((kind == CONNECTION || kind == CHUNK_INFO) && at->awaited && at->awaited != UINT64_MAX)
        at->awaited--;
    return kind != CONNECTION || note_connection(file, header, file_read(file, data, size, &self->packed)) ||
           file_malformed(file, start);
}

static bool open_ros1(bag_file *file, const char *path)
{
    (void)path;
    bag_chunks *self = file->state = CMB_NEW(bag_chunks, 1);
    self->load = load;
    walk at = {.offset = strlen(MAGIC), .awaited = UINT64_MAX};
    while (read_record(file, &at))
        continue;
    free(at.header.data);
    file->is_cut |= at.awaited > 0;
    if (file->is_cut && self->block_count) /* it may have lost some of its indexes */
        memset(self->blocks[self->block_count - 1].channels, 0, sizeof self->blocks->channels);
    return chunks_begin(file, file->is_cut || !file->channel_count);
}

const bag_container ROS_1_CONTAINER = {"ROS 1",    MAGIC,         open_ros1,   chunks_peek,
                                       chunks_pop, chunks_rewind, chunks_close};
