#ifndef CARMEN_LOG_H
#define CARMEN_LOG_H

#include <camber/error.h>
#include <camber/msg/places.h>

/* Appends a station for each FLASER line, at the laser's pose. Ranges from `max_range` on are no return. */
bool carmen_read(const char *path, double max_range, cmb_survey *log, cmb_error *error);

#endif
