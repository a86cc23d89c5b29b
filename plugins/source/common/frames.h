/* The argument and the result of source.tracks.read. */
#ifndef SOURCE_COMMON_FRAMES_H
#define SOURCE_COMMON_FRAMES_H

#include <camber/msg/objects.h>

typedef struct {
    const char *path;
} track_folder;

CMB_TYPE(track_folder, "camber.track_folder/1", "Where tracks are.",
         CMB_FIELD(track_folder, path, "", "a drive's folder, or a file of tracks"));

typedef struct {
    cmb_objects *frames;
    size_t count;
} track_frames;

CMB_TYPE(track_frames, "camber.track_frames/1", "A recording's objects.",
         CMB_ARRAY_OF(track_frames, frames, count, cmb_objects, "in order of time"));

#endif
