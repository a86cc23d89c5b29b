#include <camber/conflict.h>

#define SIDE_MARGIN 0.8 /* m between two bodies; a body swings out in a bend */
#define SAME_WAY 0.25   /* rad */
#define ONCOMING 2.4    /* rad */
#define LEFT_TURN 0.6   /* rad */

/* The part of a way that is within reach of another, less any part where they run together. */
static bool find_zone(const cmb_approach *own, const cmb_curve *other, double reach, cmb_interval *zone,
                      bool *merges)
{
    const cmb_curve *way = own->way;
    cmb_bounds bounds = cmb_bounds_of(other->points, other->count);
    double before = INFINITY;
    *zone = (cmb_interval){INFINITY, -INFINITY};
    for (size_t i = 0; i < way->count; i++) {
        cmb_point point = way->points[i];
        if (!cmb_bounds_near(bounds, (cmb_bounds){point, point}, reach + 3))
            continue;
        cmb_curve_place place = cmb_curve_locate(other, point, 0, INFINITY);
        if (place.distance < reach) {
            double turn = cmb_curve_pose(way, way->along[i]).yaw - cmb_curve_pose(other, place.along).yaw;
            *merges = fabs(cmb_wrap(turn)) < SAME_WAY && place.distance < reach / 2;
            if (isinf(zone->low) && isfinite(before)) /* between two points, so that it does not jitter */
                zone->low =
                    cmb_mix(way->along[i - 1], way->along[i], (before - reach) / (before - place.distance));
            zone->low = fmin(zone->low, way->along[i]);
            zone->high = way->along[i];
            if (*merges)
                break;
        }
        before = place.distance;
    }
    *zone = (cmb_interval){zone->low - own->object.length / 2, zone->high + own->object.length / 2 + 1};
    return isfinite(zone->low);
}

static bool is_on_way(const cmb_approach *behind, const cmb_object *ahead, double reach)
{
    cmb_curve_place place = cmb_curve_locate(behind->way, cmb_place(ahead->pose), 0, INFINITY);
    return place.distance < reach / 2 &&
           fabs(cmb_wrap(ahead->pose.yaw - cmb_curve_pose(behind->way, place.along).yaw)) < 2 * SAME_WAY;
}

static int rank_of(int32_t right_of_way)
{
    return right_of_way == CMB_PRIORITY ? 2 : right_of_way == CMB_UNSIGNED;
}

static int precedence(const cmb_approach *own, const cmb_approach *other, const cmb_conflict *conflict)
{
    const double around = 12; /* m before and after a zone, where ways have their general directions */
    int ranks = rank_of(own->right_of_way) - rank_of(other->right_of_way);
    if (ranks != 0)
        return ranks > 0 ? 1 : -1;
    double own_yaw = cmb_curve_pose(own->way, fmax(conflict->own.low - around, 0)).yaw;
    double other_yaw = cmb_curve_pose(other->way, fmax(conflict->other.low - around, 0)).yaw;
    double between = cmb_wrap(other_yaw - own_yaw);
    if (fabs(between) < ONCOMING)
        return fabs(between) < SAME_WAY ? 0 : between > 0 ? -1 : 1;
    double own_turn = cmb_wrap(cmb_curve_pose(own->way, conflict->own.high + around).yaw - own_yaw);
    double other_turn = cmb_wrap(cmb_curve_pose(other->way, conflict->other.high + around).yaw - other_yaw);
    return (other_turn > LEFT_TURN) - (own_turn > LEFT_TURN);
}

bool cmb_conflict_find(const cmb_approach *own, const cmb_approach *other, cmb_conflict *conflict)
{
    double reach = (own->object.width + other->object.width) / 2 + SIDE_MARGIN;
    if (is_on_way(own, &other->object, reach) || is_on_way(other, &own->object, reach) ||
        !find_zone(other, own->way, reach, &conflict->other, &conflict->merges) ||
        !find_zone(own, other->way, reach, &conflict->own, &conflict->merges))
        return false;
    conflict->precedence = precedence(own, other, conflict);
    return true;
}
