/* ROS 2 names and message definitions, made from type descriptions. Free the results. */
#ifndef OUTPUT_MCAP_DEFINITION_H
#define OUTPUT_MCAP_DEFINITION_H

#include <camber/type.h>

/* "camber.road_view/1" is "camber_msgs", the separator, and "RoadView"; a later version ends in "V2". */
char *ros_type_name(const cmb_type *type, const char *separator);

/* With the definitions of all its parts. */
char *ros_definition(const cmb_type *type);

#endif
