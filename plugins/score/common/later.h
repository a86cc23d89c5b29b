/* A site's truth.csv: the tracks of those who came later, each in order of time. */
#ifndef SCORE_COMMON_LATER_H
#define SCORE_COMMON_LATER_H

#include <camber/host.h>
#include <camber/msg/objects.h>

typedef struct {
    const char *path;
    cmb_object *rows;
    size_t count;
} later_tracks;

/* `path` is the site's folder. Where it has no truth.csv, there are no rows. Free the rows. */
cmb_status later_tracks_read(later_tracks *self, const cmb_host *host);

#endif
