/* Something to remember of each track, by its id, in memory that does not grow with a drive's length. */
#ifndef SOURCE_COMMON_TRACK_MEMORY_H
#define SOURCE_COMMON_TRACK_MEMORY_H

#include <camber/type.h>

typedef struct {
    int64_t id;
    uint64_t frame; /* in which it was last recalled; 0 in a free slot */
} track_key;

/* Start it zeroed. */
typedef struct {
    track_key *keys;
    char *entries;
    size_t slots, count;
    uint64_t frame; /* how many different times there were */
    double time;
} track_memory;

/* The track's entry of `size` bytes, valid until the next call. It is zeroed for a new track, and for one
 * that was not recalled for thousands of frames. Times must not fall. */
void *track_memory_recall(track_memory *self, int64_t id, double time, size_t size);
void track_memory_free(track_memory *self);

#endif
