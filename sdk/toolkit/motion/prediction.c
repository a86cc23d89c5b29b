#include <camber/memory.h>
#include <camber/prediction.h>

#define SAME_TIME 1e-6 /* s */

cmb_prediction *cmb_predictions_add(cmb_predictions *list, size_t *room, cmb_object object,
                                    double probability)
{
    if (list->count == *room)
        CMB_PUSH(list->items, *room, (cmb_prediction){0});
    cmb_prediction *future = &list->items[list->count++];
    *future = (cmb_prediction){object, probability, future->states, 0};
    return future;
}

void cmb_predictions_free(cmb_predictions *list, size_t room)
{
    for (size_t i = 0; i < room; i++)
        free(list->items[i].states);
    free(list->items);
}

void cmb_predict_straight(cmb_prediction *future, double time, double horizon)
{
    const cmb_object *object = &future->object;
    int steps = (int)ceil(horizon);
    for (int i = 0; i <= steps; i++) {
        double ahead = horizon * i / steps;
        CMB_PUSH(future->states, future->count,
                 (cmb_future_state){time + ahead, cmb_pose_along_arc(object->pose, 0, object->speed * ahead),
                                    object->speed});
    }
}

bool cmb_prediction_at(const cmb_prediction *future, double time, cmb_object *object)
{
    if (future->count == 0)
        return false;
    const cmb_future_state *from = future->states, *to = from + future->count - 1;
    if (time < from->time - SAME_TIME || time > to->time + SAME_TIME)
        return false;
    while (to - from > 1) {
        const cmb_future_state *middle = from + (to - from) / 2;
        *(middle->time <= time ? &from : &to) = middle;
    }
    double share = to->time > from->time ? (time - from->time) / (to->time - from->time) : 0;
    cmb_point place = cmb_between(cmb_place(from->pose), cmb_place(to->pose), share);
    *object = future->object;
    object->pose =
        (cmb_pose){place.x, place.y, from->pose.yaw + share * cmb_wrap(to->pose.yaw - from->pose.yaw)};
    object->speed = cmb_mix(from->speed, to->speed, share);
    return true;
}

double cmb_body_clearance(const cmb_body *body, const cmb_obstacles *obstacles, double limit)
{
    cmb_bounds around = {body->frame.origin, body->frame.origin};
    double reach = body->half.x + body->half.y + limit;
    for (size_t i = 0; obstacles && i < obstacles->count; i++) {
        cmb_polygon outline = obstacles->items[i].outline;
        if (cmb_polygon_contains(outline, body->frame.origin))
            return -body->half.y;
        for (size_t j = 0, before = outline.count - 1; j < outline.count; before = j++) {
            cmb_point a = outline.points[before], b = outline.points[j];
            cmb_bounds bounds = {{a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y},
                                 {a.x < b.x ? b.x : a.x, a.y < b.y ? b.y : a.y}};
            if (!cmb_bounds_near(around, bounds, reach))
                continue;
            double length = cmb_distance(a, b);
            cmb_point direction = length > 0 ? cmb_scale(cmb_sub(b, a), 1 / length) : cmb_xy(1, 0);
            limit = fmin(
                limit, cmb_body_gap(body, &(cmb_body){{cmb_between(a, b, 0.5), direction}, {length / 2, 0}}));
        }
    }
    return limit;
}
