/* A message type of one's own. Every plugin that reads or writes it includes this header; Lua, the report and
 * recordings need nothing more. Once others depend on it, a new field makes "example.headway/2". */
#ifndef EXAMPLE_HEADWAY_H
#define EXAMPLE_HEADWAY_H

#include <camber/msg/geometry.h>

typedef struct {
    bool found;
    double distance;
    cmb_pose leader;
} headway;

CMB_TYPE(headway, "example.headway/1", "The road user ahead.",
         CMB_FIELD(headway, found, "", "else the rest means nothing"),
         CMB_FIELD(headway, distance, "m", "from the rear axle to its centre"),
         CMB_NESTED(headway, leader, cmb_pose, ""));

#endif
