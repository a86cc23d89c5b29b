/* Asynchronous pose fusion (Geneva, Eckenhoff and Huang 2017). */
#ifndef FUSION_H
#define FUSION_H

#include "smoother.h"
#include "stream.h"

#include <camber/error.h>

/* Start it zeroed, but for its first two members and those of the smoother. */
typedef struct {
    alignment how;
    const char *lead_name; /* "" for the first odometry that comes */
    smoother chain;
    stream *streams;
    size_t stream_count;
} pose_fusion;

bool fusion_take(pose_fusion *self, const cmb_pose_reading *reading, cmb_error *error);

/* Makes states and factors of all that was taken, and solves the window. False if that is singular. */
bool fusion_update(pose_fusion *self);
void fusion_free(pose_fusion *self);

#endif
