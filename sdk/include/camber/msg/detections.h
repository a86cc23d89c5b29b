/* Road users as a detector finds them in one frame, before any tracker. */
#ifndef CAMBER_MSG_DETECTIONS_H
#define CAMBER_MSG_DETECTIONS_H

#include <camber/msg/objects.h>

typedef struct {
    int32_t category;
    cmb_pose pose;
    double length, width, height;
    double score, deviation;
    bool knows_front;
} cmb_detection;

CMB_TYPE(cmb_detection, "camber.detection/1", "A box with no identity.",
         CMB_ENUM(cmb_detection, category, CMB_CATEGORIES, ""),
         CMB_NESTED(cmb_detection, pose, cmb_pose, "the box's centre, in the world"),
         CMB_FIELD(cmb_detection, length, "m", ""), CMB_FIELD(cmb_detection, width, "m", ""),
         CMB_FIELD(cmb_detection, height, "m", "0 if unknown"),
         CMB_FIELD(cmb_detection, score, "", "the higher, the surer; it need be no probability"),
         CMB_FIELD(cmb_detection, deviation, "m", "of the centre, on each axis; 0 if unknown"),
         CMB_FIELD(cmb_detection, knows_front, "", "else the yaw holds only modulo half a turn"));

typedef struct {
    double time;
    cmb_detection *items;
    size_t count;
    bool scored;
} cmb_detections;

CMB_TYPE(cmb_detections, "camber.detections/1", "The boxes found in one frame.",
         CMB_FIELD(cmb_detections, time, "s", "when they were seen"),
         CMB_ARRAY_OF(cmb_detections, items, count, cmb_detection, ""),
         CMB_FIELD(cmb_detections, scored, "", "else their scores mean nothing"));

#endif
