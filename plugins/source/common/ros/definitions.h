/* Type descriptions, made from the message definitions of ROS 1 and ROS 2. */
#ifndef SOURCE_ROS_DEFINITIONS_H
#define SOURCE_ROS_DEFINITIONS_H

#include <camber/error.h>

typedef enum { ROS_CDR, ROS_1_WIRE } ros_wire;

/* The one field of an empty message. It is a byte in CDR, and nothing in ROS 1. */
#define ROS_FILLER "structure_needs_at_least_one_member"

typedef struct {
    cmb_type type;
    size_t weight; /* its fields, with those of all its parts */
} ros_described;

/* Owns a type and its parts. Start it zeroed. */
typedef struct {
    ros_described **all;
    size_t count;
} ros_types;

/* `text` is a .msg or an .idl with those of its parts, as bags hold them. Where it is NULL or lacks a part,
 * the standard definitions stand in. NULL, with the cause in `error`, if that fails. */
const cmb_type *ros_describe(ros_types *types, const char *name, const char *text, ros_wire wire,
                             cmb_error *error);
void ros_types_free(ros_types *types);

/* "nav_msgs/msg/Odometry" as "nav_msgs/Odometry". Free the result. */
char *ros_short_name(const char *name);

/* Sections that each start with "MSG: package/Name". */
extern const char ROS_STANDARD_DEFINITIONS[];

/* The structs of IDL as such sections. Free the result. */
char *ros_sections_from_idl(const char *idl);

#endif
