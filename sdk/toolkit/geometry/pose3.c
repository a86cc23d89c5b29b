#include <camber/pose3.h>

#define TINY_ANGLE 1e-8 /* rad; below it a sine equals its angle in doubles */

cmb_pose3 cmb_pose3_of(cmb_pose pose)
{
    return (cmb_pose3){pose.x, pose.y, .qz = sin(pose.yaw / 2), .qw = cos(pose.yaw / 2)};
}

cmb_pose cmb_pose3_flat(cmb_pose3 p)
{
    return (cmb_pose){p.x, p.y, atan2(2 * (p.qw * p.qz + p.qx * p.qy), 1 - 2 * (p.qy * p.qy + p.qz * p.qz))};
}

cmb_pose3 cmb_pose3_compose(cmb_pose3 base, cmb_pose3 local)
{
    const cmb_pose3 a = base, b = local;
    double tx = 2 * (a.qy * b.z - a.qz * b.y), ty = 2 * (a.qz * b.x - a.qx * b.z),
           tz = 2 * (a.qx * b.y - a.qy * b.x);
    double qx = a.qw * b.qx + a.qx * b.qw + a.qy * b.qz - a.qz * b.qy,
           qy = a.qw * b.qy - a.qx * b.qz + a.qy * b.qw + a.qz * b.qx,
           qz = a.qw * b.qz + a.qx * b.qy - a.qy * b.qx + a.qz * b.qw,
           qw = a.qw * b.qw - a.qx * b.qx - a.qy * b.qy - a.qz * b.qz;
    /* Of q and -q, the one that turns by less than half a circle. */
    double unit = copysign(1 / sqrt(qx * qx + qy * qy + qz * qz + qw * qw), qw);
    return (cmb_pose3){a.x + (b.x + a.qw * tx + a.qy * tz - a.qz * ty),
                       a.y + (b.y + a.qw * ty + a.qz * tx - a.qx * tz),
                       a.z + (b.z + a.qw * tz + a.qx * ty - a.qy * tx),
                       qx * unit,
                       qy * unit,
                       qz * unit,
                       qw * unit};
}

cmb_pose3 cmb_pose3_relative(cmb_pose3 base, cmb_pose3 world)
{
    /* Subtracting first keeps the digits of coordinates in millions. */
    world.x -= base.x, world.y -= base.y, world.z -= base.z;
    return cmb_pose3_compose((cmb_pose3){0, 0, 0, -base.qx, -base.qy, -base.qz, base.qw}, world);
}

cmb_pose3 cmb_pose3_inverse(cmb_pose3 pose)
{
    return cmb_pose3_relative(pose, (cmb_pose3){.qw = 1});
}

void cmb_pose3_to_vector(cmb_pose3 p, double vector[6])
{
    double sine = sqrt(p.qx * p.qx + p.qy * p.qy + p.qz * p.qz);
    double factor = copysign(sine < TINY_ANGLE ? 2 : 2 * atan2(sine, fabs(p.qw)) / sine, p.qw);
    vector[0] = p.x, vector[1] = p.y, vector[2] = p.z;
    vector[3] = factor * p.qx, vector[4] = factor * p.qy, vector[5] = factor * p.qz;
}

cmb_pose3 cmb_pose3_from_vector(const double vector[6])
{
    const double *v = vector, angle = sqrt(v[3] * v[3] + v[4] * v[4] + v[5] * v[5]);
    double factor = angle < TINY_ANGLE ? 0.5 : sin(angle / 2) / angle;
    return (cmb_pose3){v[0], v[1], v[2], factor * v[3], factor * v[4], factor * v[5], cos(angle / 2)};
}

cmb_pose3 cmb_pose3_between(cmb_pose3 a, cmb_pose3 b, double share)
{
    double step[6];
    cmb_pose3_to_vector(cmb_pose3_relative(a, b), step);
    for (int i = 0; i < 6; i++)
        step[i] *= share;
    return cmb_pose3_compose(a, cmb_pose3_from_vector(step));
}
