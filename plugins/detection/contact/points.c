#include "points.h"

#include <camber/memory.h>

static const double LEAST_AHEAD = 0.2; /* the cosine of the widest ray that has a time to contact */

/* Where the second line meets the first, as seen along the axis that their baseline moves most. */
static double nearness_of(const cmb_sightline *lines)
{
    cmb_vector ray = cmb_times(1 / lines->ray.z, lines->ray),
               base = cmb_plus(lines[1].origin, -1, lines->origin);
    cmb_point moved = {cmb_dot3(lines[1].across[0], base), cmb_dot3(lines[1].across[1], base)};
    cmb_point missed = {cmb_dot3(lines[1].across[0], ray), cmb_dot3(lines[1].across[1], ray)};
    return cmb_dot(moved, moved) > 0 ? cmb_dot(missed, moved) / cmb_dot(moved, moved) : 0;
}

void take_points(scene_points *self, history *past)
{
    for (size_t i = 0; i < past->count; i++)
        self->ages[i] = past->frames->time - past->frames[i].time;
    self->count = 0;
    for (trail seen; history_next(past, &seen);) {
        const cmb_feature *now = seen.at->items;
        scene_point point = {now->id, {now->u, now->v}, .closing = NAN};
        for (const glimpse *then = seen.at; then < seen.at + seen.count; then++) {
            cmb_vector ray = then->lines->ray;
            if (then->items->lens != 0 || ray.z < LEAST_AHEAD)
                break;
            if (then->count > 1 && point.paired_frames == point.frames) {
                point.nearness[point.paired_frames++] = nearness_of(then->lines);
                self->baseline = hypot(then->lines[1].origin.x, then->lines[1].origin.y);
            }
            point.places[point.frames++] = cmb_xy(ray.x / ray.z, ray.y / ray.z);
        }
        if (point.frames >= LEAST_FRAMES)
            CMB_PUSH(self->items, self->count, point);
    }
}
