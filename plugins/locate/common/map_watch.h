/* Tells when a drive leaves its map, and when it is back. */
#ifndef MAP_WATCH_H
#define MAP_WATCH_H

#include <camber/plugin.h>

enum { MISFITS_UNTIL_LOST = 3 };

typedef struct {
    size_t misfits, lost_scans; /* in a row; in all */
} map_watch;

#define MAP_WATCH_METRIC CMB_METRIC("lost_scans", "", "that came while the drive was off the map")

static inline bool map_watch_is_lost(const map_watch *self)
{
    return self->misfits >= MISFITS_UNTIL_LOST;
}

static inline void map_watch_note(map_watch *self, bool fits, const cmb_host *host)
{
    if (fits && map_watch_is_lost(self))
        cmb_inform(host, "at %.1f s the scans fit the map again", host->time);
    self->misfits = fits ? 0 : self->misfits + 1;
    if (self->misfits == MISFITS_UNTIL_LOST)
        cmb_warn(host, "at %.1f s the drive has left the map, or is lost on it; the pose is the odometry's",
                 host->time);
    self->lost_scans += map_watch_is_lost(self);
    host->metric(host, "lost_scans", (double)self->lost_scans);
}

#endif
