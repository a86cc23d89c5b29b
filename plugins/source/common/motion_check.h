/* Holds a file's yaw, speed, time, ids and sizes against how its positions move, and names the column that
 * contradicts them with the likely cause. A reader adds its rows, and then asks for the report. */
#ifndef SOURCE_COMMON_MOTION_CHECK_H
#define SOURCE_COMMON_MOTION_CHECK_H

#include "stretch.h"
#include "track_memory.h"

#include <camber/host.h>

/* Start it zeroed. */
typedef struct {
    track_memory memory;
    stretches sample;
    size_t rows, repeated, continued, after_absence; /* rows, by how they follow their track's last */
    size_t tracks, late_tracks;
    double colliding_tracks;
    cmb_object *frame; /* the objects of this time, while all tracks began together */
    size_t frame_count;
} motion_check;

/* Rows come in order of time, in what the reader takes for SI units. What the file lacks is NaN. The yaw is
 * not wrapped, so that degrees can be told. The ego is an object of any one id. */
void motion_check_add(motion_check *self, double time, const cmb_object *object);

/* Warns of each contradiction; true if there is any. `advice`, if not NULL, ends each warning about a unit or
 * an axis. */
bool motion_check_report(const motion_check *self, const char *path, const column_names *names,
                         const char *advice, const cmb_host *host);
void motion_check_free(motion_check *self);

#endif
