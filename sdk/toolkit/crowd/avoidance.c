/* Each of the others rules out half of the plane of velocities. The nearest velocity that is left is found by
 * adding these half-planes one at a time. */
#include <camber/crowd.h>

static const double TINY = 1e-9;

/* The velocities v with (v - point) · normal >= 0. */
typedef struct {
    cmb_point point, normal;
} half_plane;

/* The velocity obstacle is a cone around the other's disc, cut off by that disc shrunk by the horizon. This
 * is the tangent to its outline where that is nearest to the relative velocity. */
static half_plane nearest_tangent(cmb_point offset, cmb_point closing, double radius, double horizon)
{
    double apart = cmb_norm(offset);
    if (apart <= radius)
        return (half_plane){{0, 0}, cmb_scale(offset, -1 / apart)};
    cmb_point cap = cmb_scale(offset, 1 / horizon), from_cap = cmb_sub(closing, cap);
    double from_centre = cmb_norm(from_cap);
    if (-cmb_dot(from_cap, offset) > radius * from_centre) {
        cmb_point normal = cmb_scale(from_cap, 1 / from_centre);
        return (half_plane){cmb_add(cap, cmb_scale(normal, radius / horizon)), normal};
    }
    double side = cmb_cross(offset, closing) > 0 ? 1 : -1, sine = radius / apart;
    cmb_frame towards = {{0, 0}, cmb_scale(offset, 1 / apart)};
    return (half_plane){{0, 0}, cmb_to_world(towards, cmb_xy(-sine, side * sqrt(1 - sine * sine)))};
}

static half_plane allowed_by(cmb_walker walker, cmb_walker other, double horizon)
{
    cmb_point closing = cmb_sub(walker.velocity, other.velocity);
    half_plane tangent =
        nearest_tangent(cmb_sub(other.place, walker.place), closing, walker.radius + other.radius, horizon);
    double change = cmb_dot(cmb_sub(tangent.point, closing), tangent.normal);
    return (half_plane){cmb_add(walker.velocity, cmb_scale(tangent.normal, change / 2)), tangent.normal};
}

/* The point on a half-plane's edge that is nearest to `wanted` and lies in all the others, if any does. */
static bool nearest_on_edge(half_plane edge, const half_plane *others, size_t count, cmb_point wanted,
                            cmb_point *nearest)
{
    cmb_point along = {-edge.normal.y, edge.normal.x};
    double low = -INFINITY, high = INFINITY;
    for (size_t i = 0; i < count; i++) {
        double slope = cmb_dot(along, others[i].normal);
        double lack = cmb_dot(cmb_sub(others[i].point, edge.point), others[i].normal);
        if (slope > TINY)
            low = fmax(low, lack / slope);
        else if (slope < -TINY)
            high = fmin(high, lack / slope);
        else if (lack > TINY)
            return false;
    }
    if (low > high)
        return false;
    double at = cmb_clamp(cmb_dot(cmb_sub(wanted, edge.point), along), low, high);
    *nearest = cmb_add(edge.point, cmb_scale(along, at));
    return true;
}

cmb_point cmb_avoiding_velocity(cmb_walker walker, cmb_point preferred, const cmb_walker *others,
                                size_t count, double horizon)
{
    half_plane kept[CMB_MOST_AVOIDED];
    size_t kept_count = 0;
    cmb_point velocity = preferred;
    for (size_t i = 0; i < count && i < CMB_MOST_AVOIDED; i++) {
        if (cmb_distance(walker.place, others[i].place) < TINY)
            continue;
        half_plane allowed = allowed_by(walker, others[i], horizon);
        if (cmb_dot(cmb_sub(velocity, allowed.point), allowed.normal) >= 0 ||
            nearest_on_edge(allowed, kept, kept_count, preferred, &velocity))
            kept[kept_count++] = allowed;
    }
    return velocity;
}
