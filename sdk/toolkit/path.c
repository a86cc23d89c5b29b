#include <camber/path.h>

cmb_path_error cmb_path_error_at(const cmb_path *path, cmb_pose pose)
{
    cmb_path_error error = {0};
    double nearest = INFINITY;
    size_t segments = path->count < 2 ? 0 : path->count - !path->closed;
    for (size_t i = 0; i < segments; i++) {
        const cmb_waypoint *from = &path->points[i], *to = &path->points[(i + 1) % path->count];
        cmb_point a = {from->x, from->y}, b = {to->x, to->y};
        double share = cmb_segment_share(a, b, cmb_place(pose));
        cmb_point offset = cmb_sub(cmb_place(pose), cmb_between(a, b, share));
        if (cmb_dot(offset, offset) >= nearest)
            continue;
        nearest = cmb_dot(offset, offset);
        double yaw = from->yaw + share * cmb_wrap(to->yaw - from->yaw);
        error = (cmb_path_error){cmb_cross(cmb_direction(yaw), offset), cmb_wrap(pose.yaw - yaw),
                                 cmb_mix(from->curvature, to->curvature, share)};
    }
    return error;
}
