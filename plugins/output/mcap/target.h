/* The file that a recording goes to. An earlier one of its name is set aside until the new one is whole. */
#ifndef OUTPUT_MCAP_TARGET_H
#define OUTPUT_MCAP_TARGET_H

#include <stdio.h>

/* Start it zeroed. */
typedef struct {
    char *path;    /* behind any link */
    char *earlier; /* where the earlier file is now; NULL if there is none */
} recording_target;

/* NULL, with errno set and the earlier file in its place, on failure. */
FILE *target_open(recording_target *self, const char *path);

/* After the file is closed: removes the earlier file, or puts it back in place of the new one. */
void target_commit(recording_target *self);
void target_restore(recording_target *self);

/* With neither, both files stay. */
void target_free(recording_target *self);

#endif
