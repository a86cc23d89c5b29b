/* The way is taken as the chord at half the turn, which is exact to second order in the angle. */
#include "rigid.h"

/* Rodrigues' formula; the angle is the length of `turn`. */
static vector rotated(vector point, vector turn)
{
    double angle = sqrt(dot(turn, turn));
    if (angle == 0)
        return point;
    vector axis = times(1 / angle, turn), aside = cross(axis, point);
    return plus(plus(point, sin(angle), aside), 1 - cos(angle), cross(axis, aside));
}

rigid rigid_advance(const rigid *pose, twist rate, double seconds)
{
    vector turn = times(seconds, rate.spin);
    rigid next = {.origin = placed(pose, rotated(times(seconds, rate.velocity), times(0.5, turn)))};
    for (int i = 0; i < 3; i++)
        next.axes[i] = turned(pose, rotated(NO_MOTION.axes[i], turn));
    return next;
}

twist rigid_rate(const rigid *from, const rigid *to, double seconds)
{
    vector sine = {0};
    double cosine = -0.5;
    for (int i = 0; i < 3; i++) {
        sine = plus(sine, 0.5, cross(NO_MOTION.axes[i], turned_back(from, to->axes[i])));
        cosine += dot(from->axes[i], to->axes[i]) / 2;
    }
    double length = sqrt(dot(sine, sine));
    vector turn = times(length > 0 ? atan2(length, cosine) / length : 0, sine);
    vector way = rotated(turned_back(from, plus(to->origin, -1, from->origin)), times(-0.5, turn));
    return (twist){times(1 / seconds, way), times(1 / seconds, turn)};
}

cmb_pose rigid_flat(const rigid *pose)
{
    return (cmb_pose){pose->origin.x, pose->origin.y, atan2(pose->axes[0].y, pose->axes[0].x)};
}
