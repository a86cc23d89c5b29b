/* The messages of one file in order of log time: MCAP, rosbag2's SQLite or a ROS 1 bag, each also as .zstd.
 */
#ifndef SOURCE_BAG_FILE_H
#define SOURCE_BAG_FILE_H

#include "span.h"

#include <camber/error.h>
#include <stdio.h>

enum { MOST_CHANNELS = 1 << 16 };

typedef struct {
    uint32_t id;
    char *topic, *encoding;
    char *type, *definition;         /* NULL if the file lacks them */
    char *camber_type, *fingerprint; /* NULL unless it is a port that Camber recorded */
    bool is_skipped;                 /* its messages may be left out; set by the reader */
    size_t tag;                      /* the container's while the file is opened, and then the reader's */
} bag_channel;

typedef struct {
    const bag_channel *channel;
    uint64_t time; /* ns */
    const uint8_t *data;
    size_t size;
} bag_message;

typedef struct bag_file bag_file;

typedef struct {
    const char *name, *magic;
    bool (*open)(bag_file *file, const char *readable_path);
    const bag_message *(*peek)(bag_file *file);
    void (*pop)(bag_file *file);
    void (*rewind)(bag_file *file);
    void (*close)(bag_file *file);
} bag_container;

extern const bag_container MCAP_CONTAINER, ROS_1_CONTAINER, SQLITE_CONTAINER;

struct bag_file {
    const char *path;
    cmb_error error;
    bag_channel *channels;
    size_t channel_count;
    char *format, *config; /* NULL unless Camber wrote it */
    bool is_cut;
    double progress; /* 0 to 1 */

    const bag_container *container;
    void *state; /* the container's */
    FILE *stream;
    uint64_t size;
};

/* Close it after a failure too. */
bool file_open(bag_file *self, const char *path);
void file_close(bag_file *self);

/* NULL at the end and on failure. The message is valid until the next peek after a pop. */
const bag_message *file_peek(bag_file *self);
void file_pop(bag_file *self);

/* For the containers. */
bag_channel *file_channel(const bag_file *self, uint32_t id);
bag_channel *file_add_channel(bag_file *self, uint32_t id); /* or the one of that id; NULL beyond the limit */
span file_read(bag_file *self, uint64_t offset, uint64_t size, cmb_bytes *into);
bool file_malformed(bag_file *self, uint64_t offset);
void channel_free(bag_channel *channel);

#endif
