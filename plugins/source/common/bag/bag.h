/* A bag of any kind: its parts one after the other, and their channels as one list of topics. */
#ifndef SOURCE_BAG_BAG_H
#define SOURCE_BAG_BAG_H

#include "file.h"
#include "folder.h"

/* Start it zeroed. */
typedef struct {
    const char *path;
    cmb_error error;
    bag_parts parts;
    bag_channel *topics; /* those of one name and type are one; a topic's `tag` is its place here */
    size_t topic_count;
    const char *cut_part; /* the first that is cut short, or NULL */

    bag_file first, later; /* the first part stays open, since reading starts there several times */
    size_t part;
    bag_message message;
    cmb_bytes unpacked;
} bag;

/* Close it after a failure too. */
bool bag_open(bag *self, const char *path);
void bag_close(bag *self);

/* The next message of a topic that is not skipped, valid until the next call. NULL at the end and on failure.
 */
const bag_message *bag_next(bag *self);

/* Back to the start. Only then may a topic that was skipped be read again. */
void bag_rewind(bag *self);
void bag_skip(bag *self, size_t topic, bool is_skipped);

double bag_progress(const bag *self);

/* With a leading slash or none. NULL if there is none. */
const bag_channel *bag_topic_named(const bag *self, const char *name);

/* Records that the bag lacks something, and lists what it has. */
bool bag_lacks(bag *self, const char *what, const char *name);

#endif
