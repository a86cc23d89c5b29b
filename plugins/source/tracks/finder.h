/* Which file of a folder has the tracks, and in which format. */
#ifndef SOURCE_TRACKS_FINDER_H
#define SOURCE_TRACKS_FINDER_H

#include "track_file.h"

/* `path` is a file, a drive folder, or a data set's folder. Free the result; NULL on failure. */
char *find_tracks(const char *path, const track_options *options, const track_format **format,
                  cmb_error *error);

#endif
