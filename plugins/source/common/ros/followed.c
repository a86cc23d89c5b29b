/* A box with no id takes that of the nearest one before it. This is no tracker: it filters nothing. */
#include "followed.h"

#include <camber/geometry.h>
#include <camber/memory.h>

static const double GATE = 1.5;         /* m around where an object should be */
static const double UNKNOWN_SPEED = 20; /* m/s that widen it for one that was seen only once */
static const double SPAN = 0.5;         /* s; a speed is taken over one to two of these, to quieten noise */
static const double PATIENCE = 1;       /* s for which an object may be missing */
static const double MOVING = 1;         /* m/s, from which the motion shows the heading */
static const double SHORTEST = 1e-3;    /* s */

static followed_object *match(followed_objects *self, const seen_object *seen, double time)
{
    followed_object *best = NULL;
    double least = INFINITY;
    for (followed_object *known = self->items; known < self->items + self->count; known++) {
        if (seen->has_id && known->id == seen->object.id)
            return known;
        double elapsed = time - known->last.time;
        if (seen->has_id || elapsed <= 0)
            continue;
        double miss = cmb_distance(cmb_add(known->last.place, cmb_scale(known->velocity, elapsed)),
                                   cmb_place(seen->object.pose));
        if (miss < least &&
            miss <= GATE + (known->last.time == known->older.time) * UNKNOWN_SPEED * elapsed) {
            least = miss;
            best = known;
        }
    }
    return best;
}

cmb_object followed_complete(followed_objects *self, seen_object seen, double time)
{
    cmb_object object = seen.object;
    if (seen.has_id && seen.has_speed && seen.heading == HEADING_KNOWN)
        return object;
    sighting_mark now = {cmb_place(object.pose), time};
    followed_object *known = match(self, &seen, time);
    if (!known) {
        CMB_PUSH(
            self->items, self->count,
            (followed_object){seen.has_id ? object.id : ++self->next_id, now, now, .yaw = object.pose.yaw});
        known = &self->items[self->count - 1];
    }
    if (time - known->newer.time >= SPAN) {
        known->older = known->newer;
        known->newer = now;
    }
    known->last = now;
    if (time - known->older.time >= SHORTEST)
        known->velocity = cmb_scale(cmb_sub(now.place, known->older.place), 1 / (time - known->older.time));
    if (!seen.has_speed && seen.heading == HEADING_UNKNOWN)
        object.pose.yaw =
            cmb_norm(known->velocity) >= MOVING ? cmb_bearing(cmb_xy(0, 0), known->velocity) : known->yaw;
    if (!seen.has_speed)
        object.speed = cmb_dot(known->velocity, cmb_direction(object.pose.yaw));
    if (seen.heading != HEADING_KNOWN && object.speed <= -MOVING) {
        object.pose.yaw = cmb_wrap(object.pose.yaw + CMB_PI);
        object.speed = -object.speed;
    }
    known->yaw = object.pose.yaw;
    object.id = known->id;
    return object;
}

void followed_forget(followed_objects *self, double time)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++)
        if (time - self->items[i].last.time <= PATIENCE)
            self->items[kept++] = self->items[i];
    self->count = kept;
}

void followed_free(followed_objects *self)
{
    free(self->items);
}
