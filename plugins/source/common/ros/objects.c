/* vision_msgs' Detection3DArray, and Autoware's detected, tracked and predicted objects. */
#include "world.h"

#include <camber/reflect.h>
#include <camber/text.h>

enum { CYLINDER = 1, POLYGON = 2, MOST_OBJECTS = 10000 };
static const double LARGEST = 1000; /* m, and m/s */
static const double CAR_LENGTH = 3,
                    CAR_WIDTH = 1.4; /* m; an object of no known class is a car from here on */
static const uint64_t ID_BITS = (UINT64_C(1) << 53) - 1; /* what a double holds, as in the report */

static ros_value likeliest(ros_value list, const char *score)
{
    ros_value best = ros_item(list, 0);
    for (size_t i = 1; i < list.count; i++)
        if (ros_number(ros_item(list, i), score) > ros_number(best, score))
            best = ros_item(list, i);
    return best;
}

static int32_t category_named(const char *name, const cmb_object *object)
{
    static const struct {
        const char *word;
        int32_t category;
    } WORDS[] = {{"motor", CMB_MOTORCYCLE}, {"cycl", CMB_BICYCLE},      {"bike", CMB_BICYCLE},
                 {"ped", CMB_PEDESTRIAN},   {"person", CMB_PEDESTRIAN}, {"truck", CMB_TRUCK},
                 {"trailer", CMB_TRUCK},    {"bus", CMB_BUS},           {"dontcare", CMB_OTHER},
                 {"car", CMB_CAR},          {"van", CMB_CAR},           {"vehicle", CMB_CAR}};
    for (size_t i = 0; i < CMB_COUNT(WORDS); i++)
        if (strcasestr(name, WORDS[i].word))
            return WORDS[i].category;
    bool is_number = name[strspn(name, "0123456789")] == '\0';
    return is_number && object->length >= CAR_LENGTH && object->width >= CAR_WIDTH ? CMB_CAR : CMB_OTHER;
}

static ros_value read_detection(ros_value detection, seen_object *seen)
{
    cmb_object *object = &seen->object;
    object->length = ros_number(detection, "bbox.size.x");
    object->width = ros_number(detection, "bbox.size.y");
    ros_value result = likeliest(ros_get(detection, "results"), "hypothesis.score|score");
    object->category = category_named(ros_text(result, "hypothesis.class_id|id"), object);
    const char *id = ros_text(detection, "id|tracking_id");
    seen->has_id = *id;
    if (!cmb_parse_integer(id, &object->id))
        object->id = (int64_t)(cmb_hash(CMB_HASH_START, id, strlen(id)) & ID_BITS);
    seen->heading = HEADING_AXIS;
    return ros_get(detection, "bbox.center");
}

static void read_shape(ros_value shape, cmb_object *object)
{
    object->length = ros_number(shape, "dimensions.x");
    object->width = ros_size(shape, "type") == CYLINDER ? object->length : ros_number(shape, "dimensions.y");
    ros_value corners = ros_get(shape, "footprint.points");
    if (ros_size(shape, "type") != POLYGON || !corners.count)
        return;
    object->length = object->width = 0;
    for (size_t i = 0; i < corners.count; i++) {
        object->length = fmax(object->length, 2 * fabs(ros_number(ros_item(corners, i), "x")));
        object->width = fmax(object->width, 2 * fabs(ros_number(ros_item(corners, i), "y")));
    }
}

/* Its twist is in its own axes. */
static ros_value read_autoware_object(ros_value given, seen_object *seen)
{
    static const int32_t LABELS[] = {CMB_OTHER, CMB_CAR,        CMB_TRUCK,   CMB_BUS,
                                     CMB_TRUCK, CMB_MOTORCYCLE, CMB_BICYCLE, CMB_PEDESTRIAN};
    cmb_object *object = &seen->object;
    ros_value motion = ros_get(given, "kinematics");
    size_t label = ros_size(likeliest(ros_get(given, "classification"), "probability"), "label"), size;
    object->category = label < CMB_COUNT(LABELS) ? LABELS[label] : CMB_OTHER;
    read_shape(ros_get(given, "shape"), object);
    const uint8_t *id = ros_bytes(given, "object_id.uuid", &size);
    object->id = (int64_t)(cmb_hash(CMB_HASH_START, id, size) & ID_BITS);
    for (size_t i = 0; i < size; i++)
        seen->has_id |= id[i] != 0;
    object->speed = ros_number(
        motion, "twist_with_covariance.twist.linear.x|initial_twist_with_covariance.twist.linear.x");
    seen->has_speed = ros_number(motion, "has_twist") != 0 && fabs(object->speed) <= LARGEST;
    double availability = ros_number(motion, "orientation_availability");
    seen->heading = availability == 0 ? HEADING_UNKNOWN : availability == 1 ? HEADING_AXIS : HEADING_KNOWN;
    return ros_get(motion, "pose_with_covariance.pose|initial_pose_with_covariance.pose");
}

static bool read_object(ros_value given, rigid frame, seen_object *seen)
{
    ros_value place =
        ros_get(given, "bbox").count ? read_detection(given, seen) : read_autoware_object(given, seen);
    rigid pose;
    rigid_read(place, &pose);
    if (isnan(pose.orientation.x + pose.orientation.y + pose.orientation.z + pose.orientation.w)) {
        pose.orientation = RIGID_IDENTITY.orientation;
        seen->heading = HEADING_UNKNOWN;
    }
    cmb_object *object = &seen->object;
    object->pose = rigid_flat(rigid_compose(frame, pose));
    return fabs(object->pose.x) + fabs(object->pose.y) <= CMB_MAX_COORDINATE && isfinite(object->pose.yaw) &&
           object->length >= 0 && object->width >= 0 && object->length + object->width <= LARGEST;
}

bool ros_to_objects(ros_world *world, ros_topic *topic, ros_message message, const ros_motion *motion)
{
    (void)motion;
    ros_value list = ros_get(message.value, "objects|detections");
    const char *name = ros_frame(message.value, "header.frame_id");
    rigid frame;
    if (list.count > MOST_OBJECTS)
        return ros_unsound(topic, "it has over %d objects", MOST_OBJECTS);
    if (!ros_in_world(world, *name ? name : ros_frame(ros_item(list, 0), "header.frame_id"), message.time,
                      &frame, &topic->error))
        return false;
    cmb_objects *objects = topic->output;
    objects->time = ros_absolute_time(&world->clock, message.time);
    objects->count = 0;
    for (size_t i = 0; i < list.count; i++) {
        seen_object seen = {0};
        if (read_object(ros_item(list, i), frame, &seen))
            CMB_PUSH(objects->items, objects->count, followed_complete(&topic->objects, seen, message.time));
        else
            cmb_error_record(&topic->error, NULL, 0, "the place or size of object %zu is impossible", i + 1);
    }
    followed_forget(&topic->objects, message.time);
    return true;
}
