#include "chunks.h"

#include <camber/text.h>
#include <inttypes.h>

void block_note_channel(bag_block *block, uint32_t id)
{
    block->channels[id / 64 % CHANNEL_WORDS] |= UINT64_C(1) << id % 64;
}

void block_add_message(bag_file *file, loaded_block *block, uint32_t id, uint64_t time, span bytes)
{
    const bag_channel *channel = file_channel(file, id);
    if (channel && !channel->is_skipped)
        CMB_PUSH(block->messages, block->count, (bag_message){channel, time, bytes.data, bytes.size});
}

span chunks_unpack(bag_file *file, const bag_block *block, span method, span data, uint64_t size,
                   loaded_block *into)
{
    bag_chunks *self = file->state;
    unpacked result = UNPACKED_WHOLE;
    if (!method.size || span_is(method, "none")) {
        cmb_bytes spare = into->bytes;
        into->bytes = self->packed;
        self->packed = spare;
    } else if (size <= CMB_MAX_FILE_SIZE) {
        result = unpack(method, data, size, &into->bytes);
        data = (span){into->bytes.data, into->bytes.size, false};
    }
    const char *fault = size > CMB_MAX_FILE_SIZE   ? "is over 1 GiB"
                        : result == UNKNOWN_METHOD ? "is compressed by none of zstd, lz4 and bz2"
                        : !block->is_cut && (result != UNPACKED_WHOLE || data.size != size)
                            ? "is damaged: it does not decompress to its size"
                            : NULL;
    if (fault)
        cmb_error_record(&file->error, file->path, 0, "the chunk at byte %" PRIu64 " %s", block->offset,
                         fault);
    return fault ? (span){.failed = true} : data;
}

static int message_order(const void *a, const void *b)
{
    const bag_message *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->data > second->data) - (first->data < second->data);
}

static int block_order(const void *a, const void *b)
{
    const bag_block *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return (first->offset > second->offset) - (first->offset < second->offset);
}

bool chunks_begin(bag_file *file, bool search)
{
    bag_chunks *self = file->state;
    loaded_block scratch = {0};
    for (size_t i = 0; search && i < self->block_count && self->load(file, &self->blocks[i], &scratch, true);)
        i++;
    free(scratch.bytes.data);
    if (self->block_count)
        qsort(self->blocks, self->block_count, sizeof(bag_block), block_order);
    return !cmb_failed(&file->error);
}

static loaded_block *earliest(const bag_chunks *self)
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
static loaded_block *spare_block(bag_chunks *self)
{
    loaded_block spare = {0};
    for (size_t i = 0; i < self->loaded_count; i++) {
        if (self->loaded[i].next == self->loaded[i].count) {
            spare = self->loaded[i];
            memmove(self->loaded + i, self->loaded + i + 1, (--self->loaded_count - i) * sizeof spare);
            break;
        }
    }
    spare.next = spare.count = 0;
    CMB_PUSH(self->loaded, self->loaded_count, spare);
    return &self->loaded[self->loaded_count - 1];
}

static bool is_of_use(const bag_file *file, const bag_block *block)
{
    bag_block wanted = {0};
    for (size_t i = 0; i < file->channel_count; i++)
        if (!file->channels[i].is_skipped)
            block_note_channel(&wanted, file->channels[i].id);
    uint64_t indexed = 0, shared = 0;
    for (size_t i = 0; i < CHANNEL_WORDS; i++) {
        indexed |= block->channels[i];
        shared |= block->channels[i] & wanted.channels[i];
    }
    return shared || !indexed;
}

const bag_message *chunks_peek(bag_file *file)
{
    bag_chunks *self = file->state;
    while (!cmb_failed(&file->error)) {
        const loaded_block *block = earliest(self);
        const bag_message *message = block ? &block->messages[block->next] : NULL;
        if (self->next_block == self->block_count ||
            (message && message->time <= self->blocks[self->next_block].time))
            return message;
        const bag_block *next = &self->blocks[self->next_block++];
        file->progress = (double)self->next_block / (double)self->block_count;
        loaded_block *into = is_of_use(file, next) ? spare_block(self) : NULL;
        if (into && self->load(file, next, into, false) && into->count)
            qsort(into->messages, into->count, sizeof(bag_message), message_order);
    }
    return NULL;
}

void chunks_pop(bag_file *file)
{
    loaded_block *block = earliest(file->state);
    if (block)
        block->next++;
}

void chunks_rewind(bag_file *file)
{
    bag_chunks *self = file->state;
    self->next_block = 0;
    for (size_t i = 0; i < self->loaded_count; i++)
        self->loaded[i].next = self->loaded[i].count;
}

void chunks_close(bag_file *file)
{
    bag_chunks *self = file->state;
    for (size_t i = 0; i < self->loaded_count; i++) {
        free(self->loaded[i].bytes.data);
        free(self->loaded[i].messages);
    }
    free(self->loaded);
    free(self->blocks);
    free(self->packed.data);
    free(self);
}
