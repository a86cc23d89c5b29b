/* det.txt: rows of frame, id, left, top, width, height and score, and perhaps more that is not read. */
#ifndef MOT_DETECTIONS_H
#define MOT_DETECTIONS_H

#include <camber/error.h>
#include <camber/msg/people.h>

#define LAST_FRAME 1e7
#define MOST_PIXELS 1e6

typedef struct {
    int64_t frame;
    size_t line;
    cmb_image_box box;
} detection;

typedef struct {
    detection *items; /* by frame, and then as in the file */
    size_t count;
} detections;

/* Free the items, after a failure too. */
bool detections_read(detections *rows, const char *path, cmb_error *error);

#endif
