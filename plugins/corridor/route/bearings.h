/* A navigator's route, made fit to steer by: moved onto the start and the goal, which are known exactly, and
 * with its corners rounded. */
#ifndef CORRIDOR_ROUTE_BEARINGS_H
#define CORRIDOR_ROUTE_BEARINGS_H

#include <camber/curve.h>
#include <camber/error.h>
#include <camber/msg/itinerary.h>

typedef struct {
    cmb_frame *marks; /* a metre apart, and on beyond the route's end */
    size_t count;
    size_t end; /* the mark at the goal, or else at the route's end */
    bool ends_at_goal;
} bearings;

/* The goal may be NULL. Returns the mark of the start; or false, if the route misses the start or the goal.
 */
bool bearings_lay(bearings *self, const cmb_itinerary *route, cmb_point start, const cmb_point *goal,
                  size_t *first, cmb_error *error);

/* The mark that a point has come to, from an earlier one and at most `most` further. */
static inline size_t bearings_advance(const bearings *self, size_t mark, cmb_point point, size_t most)
{
    for (; most > 0 && mark + 1 < self->count && cmb_to_local(self->marks[mark], point).x > 0.5; most--)
        mark++;
    return mark;
}

#endif
