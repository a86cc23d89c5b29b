/* What MCAP and ROS 1 share: messages in chunks that may overlap in time, read a chunk at a time. */
#ifndef SOURCE_BAG_CHUNKS_H
#define SOURCE_BAG_CHUNKS_H

#include "file.h"

enum { CHANNEL_WORDS = 4 };

/* A chunk, or a run of messages outside chunks. */
typedef struct {
    uint64_t time, offset, size;
    bool is_chunk, is_cut;
    uint64_t channels[CHANNEL_WORDS]; /* a bit for each that its index names; none without an index */
} bag_block;

typedef struct {
    cmb_bytes bytes;
    bag_message *messages;
    size_t count, next;
} loaded_block;

/* Fills a block's bytes and messages; or, where it is `searching`, notes the definitions in it. */
typedef bool block_loader(bag_file *file, const bag_block *block, loaded_block *into, bool searching);

/* The start of the file's `state`. */
typedef struct {
    block_loader *load;
    bag_block *blocks;
    loaded_block *loaded; /* several where chunks overlap in time */
    size_t block_count, next_block, loaded_count;
    cmb_bytes packed;
} bag_chunks;

void block_note_channel(bag_block *block, uint32_t id);
void block_add_message(bag_file *file, loaded_block *block, uint32_t channel, uint64_t time, span bytes);

/* The records of a chunk whose bytes were read into `packed`. A size of 0 is unknown. */
span chunks_unpack(bag_file *file, const bag_block *block, span method, span data, uint64_t size,
                   loaded_block *into);

/* After the blocks are listed. Without a summary or an index, the definitions lie only inside them. */
bool chunks_begin(bag_file *file, bool search);

const bag_message *chunks_peek(bag_file *file);
void chunks_pop(bag_file *file);
void chunks_rewind(bag_file *file);
void chunks_close(bag_file *file);

#endif
