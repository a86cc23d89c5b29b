#include <camber/corridor.h>

static double left_of(cmb_point from, cmb_point to, cmb_point point)
{
    double length = cmb_distance(from, to);
    return length > 0 ? cmb_cross(cmb_sub(to, from), cmb_sub(point, from)) / length : NAN;
}

double cmb_corridor_clearance(const cmb_corridor *corridor, cmb_point point)
{
    double nearest = INFINITY, clearance = -INFINITY;
    for (size_t i = 1; i < corridor->count; i++) {
        cmb_gate from = corridor->gates[i - 1], to = corridor->gates[i];
        double distance = cmb_segment_distance(cmb_gate_centre(from), cmb_gate_centre(to), point);
        if (distance < nearest) {
            nearest = distance;
            clearance = fmin(-left_of(from.left, to.left, point), left_of(from.right, to.right, point));
        }
    }
    return clearance;
}
