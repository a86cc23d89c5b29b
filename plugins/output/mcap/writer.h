/* An MCAP file with zstd chunks, CRCs and indexes. */
#ifndef OUTPUT_MCAP_WRITER_H
#define OUTPUT_MCAP_WRITER_H

#include <camber/cdr.h>
#include <camber/mcap.h>
#include <pthread.h>
#include <stdio.h>
#include <zstd.h>

typedef struct {
    uint64_t count;
    cmb_bytes index, closed_index; /* pairs of time and offset */
} channel_log;

typedef struct {
    FILE *file;
    int level;          /* of zstd */
    bool in_background; /* a closed chunk is packed and written while the run goes on */
    int failure;        /* the errno of the first write that is known to have failed */
    cmb_bytes chunk;

    /* While there is a thread, it owns the closed chunk, the file and all that describes the file. */
    pthread_t thread;
    bool has_thread;
    cmb_bytes closed;
    uint64_t closed_times[2];
    int write_failure;

    uint64_t offset, first_time, last_time, chunk_time, message_count;
    uint32_t crc, chunk_count;
    cmb_bytes record, packed, schemas, channel_records, chunk_indexes, metadata_indexes;
    channel_log *channels;
    size_t channel_count;
    const char **schema_names;
    size_t schema_count;
    ZSTD_CCtx *zstd;
} mcap_writer;

/* `pairs` are keys and values in turn, and end with NULL. */
void mcap_begin(mcap_writer *self, FILE *file, const char *const *pairs);
uint16_t mcap_add_channel(mcap_writer *self, const char *topic, const cmb_type *type,
                          const char *const *pairs);

/* Times never fall. The writer's `bytes` and `origin` are set here. */
void mcap_write(mcap_writer *self, uint16_t channel, uint64_t time, cmb_cdr_writer cdr, const cmb_type *type,
                const void *message);
void mcap_flush_chunk(mcap_writer *self);

/* Writes the summary, closes the file and frees all. Returns `failure`. */
int mcap_end(mcap_writer *self);

#endif
