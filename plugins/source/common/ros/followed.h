/* Gives boxes the ids, speeds and headings that their messages lack, from the frames before. */
#ifndef SOURCE_ROS_FOLLOWED_H
#define SOURCE_ROS_FOLLOWED_H

#include <camber/msg/objects.h>

typedef struct {
    cmb_object object;
    bool has_id, has_speed;
    enum { HEADING_UNKNOWN, HEADING_AXIS, HEADING_KNOWN } heading;
} seen_object;

typedef struct {
    cmb_point place;
    double time;
} sighting_mark;

typedef struct {
    int64_t id;
    sighting_mark older, newer, last;
    cmb_point velocity;
    double yaw;
} followed_object;

/* Start it zeroed. */
typedef struct {
    followed_object *items;
    size_t count;
    int64_t next_id;
} followed_objects;

/* For each box of a frame in turn; then followed_forget. */
cmb_object followed_complete(followed_objects *self, seen_object seen, double time);
void followed_forget(followed_objects *self, double time);
void followed_free(followed_objects *self);

#endif
