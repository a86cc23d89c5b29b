/* The tree of frames that /tf and /tf_static describe. */
#ifndef SOURCE_ROS_FRAMES_H
#define SOURCE_ROS_FRAMES_H

#include "rigid.h"
#include "stamps.h"

enum { ROS_MOST_FRAMES = 4096 };

typedef struct {
    char *parent, *child;
    bool is_static;
    rigid pose;          /* the child's in the parent, while there is no course */
    rigid_course course; /* empty if it is static, or was only seen ahead of its time */
    ros_stamps stamps;
    uint64_t count;
} ros_link;

/* Start it zeroed. */
typedef struct {
    ros_link *links;
    size_t count;
} ros_frames;

/* Notes a TransformStamped, but not in the link's course. NULL, with the cause, if it is unsound; and with
 * none if the child follows another parent. With a time of NaN it is seen ahead, and the first pose stays.
 * The link is valid until the next call. */
ros_link *frames_note(ros_frames *frames, ros_value transform, bool is_static, double time, cmb_error *error);

const ros_link *frames_link_above(const ros_frames *frames, const char *child);
bool frames_know(const ros_frames *frames, const char *name);
const char *frames_root(const ros_frames *frames, const char *name);
bool frames_hangs_on(const ros_frames *frames, const char *name, const char *ancestor);

/* The pose of `name` in `base`. "" stands for any frame. False, with the cause, if no transforms join them.
 */
bool frames_find(const ros_frames *frames, const char *name, const char *base, double time, rigid *pose,
                 cmb_error *error);

/* False, with their names, if any frames form a cycle. */
bool frames_check(const ros_frames *frames, cmb_error *error);
void frames_free(ros_frames *frames);

#endif
