/* The way is taken as the chord at half the turn, which is exact to second order in the angle. */
#include "rigid.h"

/* Rodrigues' formula; the angle is the length of `turn`. */
static cmb_vector rotated(cmb_vector point, cmb_vector turn)
{
    double angle = sqrt(cmb_dot3(turn, turn));
    if (angle == 0)
        return point;
    cmb_vector axis = cmb_times(1 / angle, turn), aside = cmb_cross3(axis, point);
    return cmb_plus(cmb_plus(point, sin(angle), aside), 1 - cos(angle), cmb_cross3(axis, aside));
}

cmb_rigid rigid_advance(const cmb_rigid *pose, twist rate, double seconds)
{
    cmb_vector turn = cmb_times(seconds, rate.spin);
    cmb_rigid next = {.origin =
                          cmb_placed(pose, rotated(cmb_times(seconds, rate.velocity), cmb_times(0.5, turn)))};
    for (int i = 0; i < 3; i++)
        next.axes[i] = cmb_turned(pose, rotated(NO_MOTION.axes[i], turn));
    return next;
}

twist rigid_rate(const cmb_rigid *from, const cmb_rigid *to, double seconds)
{
    cmb_vector sine = {0};
    double cosine = -0.5;
    for (int i = 0; i < 3; i++) {
        sine = cmb_plus(sine, 0.5, cmb_cross3(NO_MOTION.axes[i], cmb_turned_back(from, to->axes[i])));
        cosine += cmb_dot3(from->axes[i], to->axes[i]) / 2;
    }
    double length = sqrt(cmb_dot3(sine, sine));
    cmb_vector turn = cmb_times(length > 0 ? atan2(length, cosine) / length : 0, sine);
    cmb_vector way =
        rotated(cmb_turned_back(from, cmb_plus(to->origin, -1, from->origin)), cmb_times(-0.5, turn));
    return (twist){cmb_times(1 / seconds, way), cmb_times(1 / seconds, turn)};
}

cmb_pose rigid_flat(const cmb_rigid *pose)
{
    return (cmb_pose){pose->origin.x, pose->origin.y, atan2(pose->axes[0].y, pose->axes[0].x)};
}
