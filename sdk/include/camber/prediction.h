/* Writing and reading predictions. */
#ifndef CAMBER_PREDICTION_H
#define CAMBER_PREDICTION_H

#include <camber/geometry.h>
#include <camber/msg/objects.h>

CMB_BEGIN_DECLS

/* Adds a future with no states yet. To start a frame, set the count to 0: `room` remembers how many items
 * have memory to reuse, and starts at 0. */
cmb_prediction *cmb_predictions_add(cmb_predictions *list, size_t *room, cmb_object object,
                                    double probability);
void cmb_predictions_free(cmb_predictions *list, size_t room);

/* Adds the states of going straight on, from the time when the object was seen. */
void cmb_predict_straight(cmb_prediction *future, double time, double horizon);

/* The box at a time. False outside the times that were predicted. */
bool cmb_prediction_at(const cmb_prediction *future, double time, cmb_object *object);

/* A box that is quick to test against others. */
typedef struct {
    cmb_frame frame;
    cmb_point half; /* of its length and width */
} cmb_body;

static inline cmb_body cmb_body_of(const cmb_object *object)
{
    cmb_body body = {cmb_frame_of(object->pose), {object->length / 2, object->width / 2}};
    return body;
}

/* The widest gap along any of their sides: at most their distance, and negative where they overlap. */
static inline double cmb_body_gap(const cmb_body *a, const cmb_body *b)
{
    cmb_point from_a = cmb_to_local(a->frame, b->frame.origin),
              from_b = cmb_to_local(b->frame, a->frame.origin);
    double along = fabs(cmb_dot(a->frame.forward, b->frame.forward));
    double across = fabs(cmb_cross(a->frame.forward, b->frame.forward));
    double gaps[4] = {fabs(from_a.x) - a->half.x - along * b->half.x - across * b->half.y,
                      fabs(from_a.y) - a->half.y - across * b->half.x - along * b->half.y,
                      fabs(from_b.x) - b->half.x - along * a->half.x - across * a->half.y,
                      fabs(from_b.y) - b->half.y - across * a->half.x - along * a->half.y};
    double first = gaps[0] > gaps[1] ? gaps[0] : gaps[1], second = gaps[2] > gaps[3] ? gaps[2] : gaps[3];
    return first > second ? first : second;
}

/* The same to the nearest outline, or `limit` if that is less. The obstacles may be NULL. */
double cmb_body_clearance(const cmb_body *body, const cmb_obstacles *obstacles, double limit);

CMB_END_DECLS

#endif
