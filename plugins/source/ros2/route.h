/* nav_msgs/Path as a path to follow. */
#ifndef SOURCE_ROS2_ROUTE_H
#define SOURCE_ROS2_ROUTE_H

#include "../common/ros/world.h"

/* NULL for any other type. */
const ros_conversion *route_conversion_for(const char *type);

#endif
