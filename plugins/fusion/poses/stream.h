/* One sensor's readings, and the factors that they make at the times of the states. */
#ifndef STREAM_H
#define STREAM_H

#include <camber/pose3_graph.h>

enum { ALIGN_INTERPOLATE, ALIGN_NEAREST, ALIGN_STRETCH };

typedef struct {
    int method;
    double longest_gap; /* s */
} alignment;

typedef struct {
    char *name;
    cmb_pose_reading *readings;
    size_t count;
    size_t next_state, next_reading; /* the first that it has not yet served, and not yet looked at */
} stream;

/* Whether a reading follows the one before closely enough to interpolate between them. */
bool stream_is_bridged(const stream *self, size_t reading, alignment how);

/* The sensor's pose at a time. This and the factors are false outside the stream and in its gaps. */
bool stream_pose_at(const stream *self, double time, alignment how, cmb_pose3 *pose);

/* An odometry's factor: from the reading before this one, or between any two times. */
bool stream_own_step(const stream *self, size_t reading, cmb_constraint3 *factor);
bool stream_step(const stream *self, double from, double to, alignment how, cmb_constraint3 *factor);

/* The factor of poses or positions, for a state that stands for `seconds` of the drive. */
bool stream_fix(const stream *self, double time, double seconds, alignment how, cmb_constraint3 *factor);

/* The factor of one reading, made when the body had moved by `offset` from the state. */
bool carried_fix(const cmb_pose_reading *reading, cmb_pose3 offset, cmb_constraint3 *factor);

#endif
