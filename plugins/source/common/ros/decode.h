/* Messages from their bytes, and their fields by name, so that one conversion serves each version of a type.
 */
#ifndef SOURCE_ROS_DECODE_H
#define SOURCE_ROS_DECODE_H

#include "definitions.h"

/* A message, or all the elements of one field. What is missing has none. */
typedef struct {
    cmb_kind kind;
    const cmb_type *type;
    const char *data;
    size_t count;
} ros_value;

/* Holds a message until the next. Start it zeroed. */
typedef struct {
    void **pieces;
    size_t count, used;
} ros_decoder;

/* Missing if the bytes do not fit the type. Arrays of bytes are not copied. */
ros_value ros_decode(ros_decoder *self, const cmb_type *type, ros_wire wire, const uint8_t *bytes,
                     size_t size);
void ros_decoder_free(ros_decoder *self);

/* In ns, without decoding the rest. False if the type has no header, or the message ends before it. */
bool ros_peek_stamp(const cmb_type *type, ros_wire wire, const uint8_t *bytes, size_t size, int64_t *stamp);

/* The first that exists of paths like "pose.pose|pose", in any letter case. "" is the value itself. */
ros_value ros_get(ros_value from, const char *paths);
ros_value ros_item(ros_value list, size_t index);

double ros_number(ros_value from, const char *paths);    /* NaN if there is none */
size_t ros_size(ros_value from, const char *paths);      /* 0 unless it fits 32 bits */
const char *ros_text(ros_value from, const char *paths); /* "" if there is none */
void ros_numbers(ros_value from, const char *paths, double *numbers, size_t count); /* 0 past their end */
const uint8_t *ros_bytes(ros_value from, const char *paths, size_t *size);

int64_t ros_stamp(ros_value message);                     /* ns */
const char *ros_frame(ros_value from, const char *paths); /* without ROS 1's leading slash */

#endif
