#include "walls.h"

#include <camber/memory.h>

static const double SEAM = 0.05;     /* m; areas that are nearer count as one */
static const double ROUNDING = 1e-6; /* m */

void walls_add_outline(walls *self, cmb_polygon outline)
{
    size_t count = outline.count == 2 ? 1 : outline.count;
    for (size_t i = 0; i < count; i++)
        CMB_PUSH(self->items, self->count,
                 (wall){outline.points[i], outline.points[(i + 1) % outline.count], true});
}

bool is_on_ground(const cmb_map *map, cmb_point place)
{
    for (size_t i = 0; map && i < map->area_count; i++)
        if (cmb_polygon_contains(map->areas[i], place))
            return true;
    return !map || !map->area_count;
}

void walls_add_ground(walls *self, const cmb_map *map)
{
    for (const cmb_polygon *area = map->areas; area < map->areas + map->area_count; area++) {
        for (size_t i = 0; i < area->count; i++) {
            cmb_point from = area->points[i], to = area->points[(i + 1) % area->count];
            cmb_point middle = cmb_between(from, to, 0.5);
            cmb_point aside = cmb_scale(cmb_direction(cmb_bearing(from, to) + CMB_PI / 2), SEAM);
            if (!is_on_ground(map, cmb_add(middle, aside)) || !is_on_ground(map, cmb_sub(middle, aside)))
                CMB_PUSH(self->items, self->count, (wall){from, to, false});
        }
    }
}

void walls_add_near(walls *self, const walls *from, cmb_point place, double reach)
{
    for (const wall *it = from->items; it < from->items + from->count; it++)
        if (cmb_segment_distance(it->from, it->to, place) <= reach)
            CMB_PUSH(self->items, self->count, *it);
}

double wall_distance(const wall *self, cmb_point from, cmb_point to)
{
    if (cmb_segments_meet(self->from, self->to, from, to))
        return 0;
    return fmin(fmin(cmb_segment_distance(self->from, self->to, from),
                     cmb_segment_distance(self->from, self->to, to)),
                fmin(cmb_segment_distance(from, to, self->from), cmb_segment_distance(from, to, self->to)));
}

static cmb_bounds bounds_between(cmb_point a, cmb_point b)
{
    return (cmb_bounds){{a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y},
                        {a.x < b.x ? b.x : a.x, a.y < b.y ? b.y : a.y}};
}

bool walls_let_pass(const walls *self, cmb_point from, cmb_point to, double margin)
{
    cmb_bounds bounds = bounds_between(from, to);
    for (const wall *it = self->items; it < self->items + self->count; it++) {
        if (!cmb_bounds_near(bounds, bounds_between(it->from, it->to), margin))
            continue;
        double distance = wall_distance(it, from, to);
        if (distance >= (it->is_solid ? margin : margin / 2))
            continue;
        double at_ends =
            fmin(cmb_segment_distance(it->from, it->to, from), cmb_segment_distance(it->from, it->to, to));
        if (distance == 0 || distance < at_ends - ROUNDING)
            return false;
    }
    return true;
}
