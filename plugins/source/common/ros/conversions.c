#include "topic.h"

#include <camber/memory.h>
#include <camber/msg/motion.h>
#include <camber/msg/objects.h>
#include <camber/msg/points.h>
#include <camber/msg/road.h>
#include <camber/reflect.h>

/* A type's usual conversion comes first. */
static const ros_conversion CONVERSIONS[] = {
    {"nav_msgs/Odometry", &cmb_ego_type, ROS_IN_WORLD, .note = ros_note_pose, .convert = ros_to_ego},
    {"geometry_msgs/PoseStamped", &cmb_ego_type, ROS_IN_WORLD, .note = ros_note_pose, .convert = ros_to_ego},
    {"geometry_msgs/PoseWithCovarianceStamped", &cmb_ego_type, ROS_IN_WORLD, .note = ros_note_pose,
     .convert = ros_to_ego},
    {"tf2_msgs/TFMessage", NULL, ROS_UNPLACED, .is_latched = true, .note = ros_note_transforms},
    {"tf2_msgs/TFMessage", &cmb_ego_type, ROS_IN_WORLD, .pick = ros_pick_transform, .note = ros_note_pose,
     .convert = ros_to_ego},
    {"sensor_msgs/NavSatFix", &cmb_fix_type, ROS_UNPLACED, .convert = ros_to_fix},
    {"sensor_msgs/NavSatFix", &cmb_ego_type, ROS_UNPLACED, .note = ros_note_fix_as_pose,
     .convert = ros_to_ego},
    {"sensor_msgs/Imu", &cmb_inertial_type, ROS_ON_VEHICLE, .convert = ros_to_inertial},
    {"sensor_msgs/LaserScan", &cmb_scan_type, ROS_ON_VEHICLE, .convert = ros_to_scan},
    {"sensor_msgs/PointCloud2", &cmb_point_cloud_type, ROS_ON_VEHICLE, .convert = ros_to_cloud},
    {"sensor_msgs/Image", &cmb_image_type, ROS_UNPLACED, .convert = ros_to_image},
    {"sensor_msgs/Image", &cmb_raster_type, ROS_UNPLACED, .convert = ros_to_depth},
    {"sensor_msgs/CompressedImage", &cmb_image_type, ROS_UNPLACED, .convert = ros_to_image},
    {"sensor_msgs/CameraInfo", &cmb_camera_type, ROS_ON_VEHICLE, .is_latched = true, .note = ros_note_lens,
     .convert = ros_to_camera},
    {"nav_msgs/OccupancyGrid", &cmb_road_type, ROS_IN_WORLD, .is_latched = true, .convert = ros_to_road},
    {"vision_msgs/Detection3DArray", &cmb_objects_type, ROS_IN_WORLD, .convert = ros_to_objects},
    {"autoware_perception_msgs/DetectedObjects", &cmb_objects_type, ROS_IN_WORLD, .convert = ros_to_objects},
    {"autoware_perception_msgs/TrackedObjects", &cmb_objects_type, ROS_IN_WORLD, .convert = ros_to_objects},
    {"autoware_perception_msgs/PredictedObjects", &cmb_objects_type, ROS_IN_WORLD, .convert = ros_to_objects},
};

static char *present_name(const char *type)
{
    static const char *const RENAMED[][2] = {{"tf/tfMessage", "tf2_msgs/TFMessage"},
                                             {"autoware_auto_perception_msgs/", "autoware_perception_msgs/"}};
    char *name = ros_short_name(type);
    for (size_t i = 0; i < CMB_COUNT(RENAMED); i++) {
        if (strncmp(name, RENAMED[i][0], strlen(RENAMED[i][0])) == 0) {
            char *renamed = cmb_format("%s%s", RENAMED[i][1], name + strlen(RENAMED[i][0]));
            free(name);
            return renamed;
        }
    }
    return name;
}

const ros_conversion *ros_conversion_for(const char *type, const cmb_type *to)
{
    char *name = present_name(type);
    const ros_conversion *found = NULL;
    for (const ros_conversion *way = CONVERSIONS; !found && way < CONVERSIONS + CMB_COUNT(CONVERSIONS); way++)
        if (strcmp(way->from, name) == 0 && (!to || (way->to && cmb_type_is(way->to, to))))
            found = way;
    free(name);
    return found;
}

static bool copy(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)world;
    (void)motion;
    cmb_message_copy(topic->type, topic->output, message.value.data);
    return true;
}

const ros_conversion ROS_AS_IT_IS = {.is_latched = true, .convert = copy};

void ros_topic_free(ros_topic *topic)
{
    ros_types_free(&topic->types);
    free(topic->frame);
    free(topic->child);
    free(topic->encoding);
    free(topic->course.samples);
    free(topic->rectifier.sources);
    free(topic->rectifier.spare.data);
    free(topic->decoded.pixels);
    followed_free(&topic->objects);
}
