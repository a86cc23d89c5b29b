/* The messages of an MCAP file in order of time, a chunk at a time. It needs no index and no summary. */
#ifndef SOURCE_MCAP_READER_H
#define SOURCE_MCAP_READER_H

#include <camber/cdr.h>
#include <camber/error.h>
#include <camber/mcap.h>
#include <stdio.h>

typedef struct {
    uint16_t id, schema;
    char *topic, *encoding;
    char *camber_type, *fingerprint; /* NULL unless it is a port that Camber recorded */
} mcap_channel;

typedef struct {
    uint16_t id;
    char *name;
} mcap_schema;

typedef struct {
    uint16_t channel;
    uint64_t time; /* ns */
    const uint8_t *data;
    size_t size;
} mcap_message;

/* A chunk, or a run of messages outside chunks. */
typedef struct {
    uint64_t time, offset, size;
    bool is_chunk;
} mcap_block;

typedef struct {
    cmb_bytes bytes;
    mcap_message *messages;
    size_t count, next;
} loaded_block;

typedef struct {
    const char *path;
    cmb_error error;
    mcap_channel *channels;
    size_t channel_count;
    char *format, *config; /* NULL unless Camber wrote it */
    bool is_cut;

    FILE *file;
    mcap_schema *schemas;
    mcap_block *blocks;
    loaded_block *loaded; /* several where chunks overlap in time */
    size_t schema_count, block_count, next_block, loaded_count;
    cmb_bytes packed;
} mcap_reader;

/* Close it after a failure too. */
bool mcap_open(mcap_reader *self, const char *path);
void mcap_close(mcap_reader *self);

/* NULL at the end and on failure. The message is valid until the next peek after a pop. */
const mcap_message *mcap_peek(mcap_reader *self);
void mcap_pop(mcap_reader *self);

const mcap_channel *mcap_channel_of(const mcap_reader *self, uint16_t id);
const char *mcap_schema_name(const mcap_reader *self, const mcap_channel *channel);

/* For the CDR after a message's head; `failed` is set if it is none. */
cmb_cdr_reader mcap_cdr(const mcap_message *message);

#endif
