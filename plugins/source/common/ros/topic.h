/* A topic that is listened to, and the conversions of ROS's messages into Camber's. */
#ifndef SOURCE_ROS_TOPIC_H
#define SOURCE_ROS_TOPIC_H

#include "followed.h"
#include "lens.h"
#include "rigid.h"
#include "stamps.h"

#include <camber/msg/earth.h>

typedef struct ros_world ros_world;
typedef struct ros_topic ros_topic;

typedef struct {
    ros_value value;
    double time; /* on the world's clock */
    bool is_guess;
    cmb_bytes bytes; /* in its tick, unless its conversion took a note */
} ros_message;

/* All that is kept of a pose while it waits for its tick. */
typedef struct {
    rigid pose; /* of the vehicle, in the topic's frame */
    bool has_twist;
    double speed, yaw_rate;
} ros_motion;

typedef enum { ROS_UNPLACED, ROS_ON_VEHICLE, ROS_IN_WORLD } ros_place;

/* Its functions return false where a message holds nothing, and leave any cause in the topic's `error`. */
typedef struct {
    const char *from; /* "package/Name" */
    const cmb_type *to;
    ros_place place;
    bool takes_bytes; /* so the message is not decoded for it */
    bool is_latched;  /* its stamps say little, so their faults are not worth a warning */

    /* Optional: the part of a message that counts, whose stamp is then the message's. */
    ros_value (*pick)(const ros_topic *topic, ros_value message);

    /* Optional, on arrival: what is needed ahead of its time. `convert` then gets the motion, not the value.
     */
    bool (*note)(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion);

    /* In its tick. It leaves the output as it was unless it succeeds. */
    bool (*convert)(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion);
} ros_conversion;

struct ros_topic {
    const char *name;
    ros_wire wire;
    ros_types types;
    const cmb_type *type;
    const ros_conversion *conversion;
    void *output;  /* NULL if it only serves other topics */
    bool is_named; /* by the user, so that it is refused, and not left out, if it is of no use */

    char *frame, *child, *encoding; /* of its first message; NULL before that */
    bool lacks_poses; /* in the last message of its preview, as odometry with only a twist does */
    ros_stamps stamps;
    uint64_t played, skipped;
    unsigned warned; /* a bit for each ros_stamp_fault */
    bool is_written; /* since its reader last cleared this */
    bool is_spent;   /* in this tick */
    double time;     /* of the message played last */
    cmb_error error;

    ros_topic *info;    /* an image's CameraInfo */
    ros_topic *partner; /* the other image, or CameraInfo, of a stereo pair */
    bool is_right;

    rigid_course course;      /* of a pose */
    cmb_projection plane;     /* of fixes that are taken as poses */
    ros_lens lens;            /* of a CameraInfo */
    ros_rectifier rectifier;  /* of an image */
    cmb_image decoded;        /* likewise */
    double full_reflectance;  /* of a cloud */
    followed_objects objects; /* of a list of objects */
};

#define ros_unsound(topic, ...) cmb_error_at(&(topic)->error, NULL, 0, __VA_ARGS__)

/* For a name like "nav_msgs/msg/Odometry", into the type `to` or, with NULL, its usual one; else NULL. */
const ros_conversion *ros_conversion_for(const char *type, const cmb_type *to);

#define ROS_CONVERTED_TYPES                                                                                  \
    "Odometry, PoseStamped, PoseWithCovarianceStamped, TFMessage, NavSatFix, Imu, LaserScan, PointCloud2, "  \
    "Image, CompressedImage, CameraInfo, OccupancyGrid, Detection3DArray and Autoware's objects"

extern const ros_conversion ROS_AS_IT_IS; /* for any type; the output's is the topic's own */

typedef bool ros_noter(ros_world *world, ros_topic *topic, ros_message message, ros_motion *motion);
typedef bool ros_converter(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion);

ros_noter ros_note_pose, ros_note_fix_as_pose, ros_note_transforms, ros_note_lens;
ros_converter ros_to_ego, ros_to_fix, ros_to_inertial, ros_to_scan, ros_to_cloud, ros_to_image, ros_to_depth,
    ros_to_camera, ros_to_road, ros_to_objects;

/* Of any message that has one. False if it is unsound. */
bool ros_read_pose(ros_value message, rigid *pose);

/* The transform whose child is the topic's. */
ros_value ros_pick_transform(const ros_topic *topic, ros_value message);

bool ros_is_depth(const char *encoding);
bool ros_is_static(const char *topic_name);

/* Makes two topics of images a stereo pair, unless one is NULL. */
void ros_pair_images(ros_topic *left, ros_topic *right);

/* Of a CameraInfo topic, as it stands. */
bool ros_camera_at(ros_world *world, ros_topic *info, double time, cmb_camera *camera);

/* How far right of a CameraInfo's camera the other's is, if they are a rectified pair; else 0. */
double ros_baseline(const ros_world *world, const ros_topic *left, const ros_topic *right);

/* Keeps the names in a topic's first message. */
void ros_note_names(ros_topic *topic, ros_value message);

/* Frees all but the topic itself and its output. */
void ros_topic_free(ros_topic *topic);

#endif
