#include <camber/curve.h>
#include <camber/memory.h>

#define SAME_POINT 1e-4 /* m */

void cmb_curve_add(cmb_curve *curve, cmb_point point)
{
    double step = curve->count ? cmb_distance(curve->points[curve->count - 1], point) : 0;
    if (curve->count && step < SAME_POINT)
        return;
    double along = cmb_curve_length(curve) + step;
    CMB_RESERVE(curve->along, curve->count + 1);
    curve->along[curve->count] = along;
    CMB_PUSH(curve->points, curve->count, point);
}

void cmb_curve_free(cmb_curve *curve)
{
    free(curve->points);
    free(curve->along);
    *curve = (cmb_curve){0};
}

void cmb_curve_simplify(cmb_curve *curve, double tolerance)
{
    size_t count = curve->count;
    if (count < 3)
        return;
    bool *kept = CMB_NEW(bool, count);
    kept[0] = kept[count - 1] = true;
    for (size_t from = 0; from + 1 < count;) {
        size_t to = from + 1, farthest = 0;
        while (!kept[to])
            to++;
        double most = tolerance;
        for (size_t i = from + 1; i < to; i++) {
            double stray = cmb_segment_distance(curve->points[from], curve->points[to], curve->points[i]);
            farthest = stray > most ? i : farthest;
            most = fmax(most, stray);
        }
        kept[farthest] = true;
        from = farthest ? from : to;
    }
    curve->count = 0;
    for (size_t i = 0; i < count; i++)
        if (kept[i])
            cmb_curve_add(curve, curve->points[i]);
    free(kept);
}

static size_t piece_at(const cmb_curve *curve, double along)
{
    size_t low = 0, high = curve->count - 1;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (curve->along[middle] <= along)
            low = middle;
        else
            high = middle;
    }
    return low;
}

cmb_point cmb_curve_point(const cmb_curve *curve, double along)
{
    size_t i = piece_at(curve, along);
    double share = (along - curve->along[i]) / (curve->along[i + 1] - curve->along[i]);
    return cmb_between(curve->points[i], curve->points[i + 1], share);
}

cmb_pose cmb_curve_pose(const cmb_curve *curve, double along)
{
    cmb_point here = cmb_curve_point(curve, along);
    double yaw = cmb_bearing(cmb_curve_point(curve, along - 1), cmb_curve_point(curve, along + 1));
    return (cmb_pose){here.x, here.y, yaw};
}

cmb_curve_place cmb_curve_locate(const cmb_curve *curve, cmb_point point, double from, double to)
{
    size_t best = piece_at(curve, from), last = piece_at(curve, to);
    double nearest = INFINITY;
    for (size_t i = best; i <= last; i++) {
        cmb_point piece = cmb_sub(curve->points[i + 1], curve->points[i]);
        cmb_point offset = cmb_sub(point, curve->points[i]);
        double share = cmb_clamp(cmb_dot(offset, piece) / cmb_dot(piece, piece), 0, 1);
        cmb_point miss = cmb_sub(offset, cmb_scale(piece, share));
        if (cmb_dot(miss, miss) < nearest) {
            nearest = cmb_dot(miss, miss);
            best = i;
        }
    }
    double length = curve->along[best + 1] - curve->along[best];
    cmb_point forward = cmb_scale(cmb_sub(curve->points[best + 1], curve->points[best]), 1 / length);
    cmb_point local = cmb_to_local((cmb_frame){curve->points[best], forward}, point);
    double along = cmb_clamp(local.x, best ? 0 : -INFINITY, best + 2 < curve->count ? length : INFINITY);
    double lateral = along == local.x ? local.y : copysign(sqrt(nearest), local.y);
    return (cmb_curve_place){curve->along[best] + along, lateral, sqrt(nearest)};
}
