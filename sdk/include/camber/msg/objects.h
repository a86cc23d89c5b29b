/* Other road users, and things in the way. All in world coordinates. */
#ifndef CAMBER_MSG_OBJECTS_H
#define CAMBER_MSG_OBJECTS_H

#include <camber/msg/geometry.h>

enum { CMB_CAR, CMB_TRUCK, CMB_BUS, CMB_MOTORCYCLE, CMB_BICYCLE, CMB_PEDESTRIAN, CMB_OTHER };
#define CMB_CATEGORIES "car|truck|bus|motorcycle|bicycle|pedestrian|other"

typedef struct {
    int64_t id;
    int32_t category;
    cmb_pose pose;
    double speed, length, width;
} cmb_object;

CMB_TYPE(cmb_object, "camber.object/1", "A tracked box.",
         CMB_FIELD(cmb_object, id, "", "the same from frame to frame"),
         CMB_ENUM(cmb_object, category, CMB_CATEGORIES, ""),
         CMB_NESTED(cmb_object, pose, cmb_pose, "the box's centre"),
         CMB_FIELD(cmb_object, speed, "m/s", "along its heading"), CMB_FIELD(cmb_object, length, "m", ""),
         CMB_FIELD(cmb_object, width, "m", ""));

static inline bool cmb_is_motor_vehicle(const cmb_object *object)
{
    return object->category <= CMB_MOTORCYCLE;
}

typedef struct {
    double time;
    cmb_object *items;
    size_t count;
} cmb_objects;

CMB_TYPE(cmb_objects, "camber.objects/1", "The road users seen in one frame, less the ego.",
         CMB_FIELD(cmb_objects, time, "s", "when they were seen"),
         CMB_ARRAY_OF(cmb_objects, items, count, cmb_object, ""));

enum { CMB_OBSTACLE, CMB_BUILDING };

typedef struct {
    int32_t kind;
    cmb_polygon outline;
} cmb_obstacle;

CMB_TYPE(cmb_obstacle, "camber.obstacle/1", "Something fixed that blocks the way and the view.",
         CMB_ENUM(cmb_obstacle, kind, "obstacle|building", ""),
         CMB_NESTED(cmb_obstacle, outline, cmb_polygon, ""));

typedef struct {
    cmb_obstacle *items;
    size_t count;
} cmb_obstacles;

CMB_TYPE(cmb_obstacles, "camber.obstacles/1", "The fixed obstacles that are known now.",
         CMB_ARRAY_OF(cmb_obstacles, items, count, cmb_obstacle, ""));

typedef struct {
    double time;
    cmb_pose pose;
    double speed;
} cmb_future_state;

CMB_TYPE(cmb_future_state, "camber.future_state/1", "Where an object will be.",
         CMB_FIELD(cmb_future_state, time, "s", ""),
         CMB_NESTED(cmb_future_state, pose, cmb_pose, "the box's centre"),
         CMB_FIELD(cmb_future_state, speed, "m/s", ""));

typedef struct {
    cmb_object object;
    double probability;
    cmb_future_state *states;
    size_t count;
} cmb_prediction;

CMB_TYPE(cmb_prediction, "camber.prediction/1", "One future of one object.",
         CMB_NESTED(cmb_prediction, object, cmb_object, "as last seen"),
         CMB_FIELD(cmb_prediction, probability, "", "among the futures of this object"),
         CMB_ARRAY_OF(cmb_prediction, states, count, cmb_future_state, "in order of time"));

typedef struct {
    cmb_prediction *items;
    size_t count;
} cmb_predictions;

CMB_TYPE(cmb_predictions, "camber.predictions/1", "What the other road users will do.",
         CMB_ARRAY_OF(cmb_predictions, items, count, cmb_prediction, ""));

#endif
