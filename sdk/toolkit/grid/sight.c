#include <camber/sight.h>

static const double RAY_ANGLE = 2 * CMB_PI / CMB_SIGHT_RAYS;

static size_t ray_at(long turned)
{
    return (size_t)(turned + 2L * CMB_SIGHT_RAYS) % CMB_SIGHT_RAYS;
}

void cmb_sight_clear(cmb_sight *sight, cmb_point eye, double range)
{
    sight->eye = eye;
    sight->range = range;
    sight->blocked = false;
    for (size_t ray = 0; ray < CMB_SIGHT_RAYS; ray++)
        sight->distance[ray] = INFINITY;
}

/* The ends are given from the eye. */
static void block_edge(cmb_sight *sight, cmb_point a, cmb_point b)
{
    double area = cmb_cross(a, b);
    if (!(fabs(area) > 0) || cmb_segment_distance(a, b, cmb_xy(0, 0)) > sight->range)
        return;
    cmb_point first = area > 0 ? a : b;
    double from = atan2(first.y, first.x), to = from + atan2(fabs(area), cmb_dot(a, b));
    for (long turned = lround(ceil(from / RAY_ANGLE)); (double)turned * RAY_ANGLE <= to; turned++) {
        double distance = area / cmb_cross(cmb_direction((double)turned * RAY_ANGLE), cmb_sub(b, a));
        float *nearest = &sight->distance[ray_at(turned)];
        *nearest = fminf(*nearest, (float)distance);
    }
    sight->blocked = true;
}

void cmb_sight_block(cmb_sight *sight, cmb_polygon outline)
{
    for (size_t i = 0, last = outline.count - 1; i < outline.count; last = i++)
        block_edge(sight, cmb_sub(outline.points[last], sight->eye), cmb_sub(outline.points[i], sight->eye));
}

void cmb_sight_block_objects(cmb_sight *sight, const cmb_objects *objects)
{
    for (size_t i = 0; i < objects->count; i++) {
        const cmb_object *object = &objects->items[i];
        cmb_point corners[4];
        cmb_box_corners(object->pose, object->length / 2, object->length / 2, object->width, corners);
        cmb_sight_block(sight, (cmb_polygon){corners, 4});
    }
}

void cmb_sight_block_obstacles(cmb_sight *sight, const cmb_obstacles *obstacles)
{
    for (size_t i = 0; i < obstacles->count; i++)
        cmb_sight_block(sight, obstacles->items[i].outline);
}

bool cmb_sight_reaches(const cmb_sight *sight, cmb_point point)
{
    if (!sight->blocked)
        return true;
    size_t ray = ray_at(lround(cmb_bearing(sight->eye, point) / RAY_ANGLE));
    return cmb_distance(sight->eye, point) < sight->distance[ray];
}
