/* P = K [R | −R C], by Gram and Schmidt from the last row up. */
#include "projection.h"

static const double LEAST_VOLUME = 1e-6; /* of the three rows, each scaled to a unit */

/* The largest of the four products with the quaternion is the safest to divide by (Shepperd 1978). */
static cmb_pose3 pose_of(const cmb_rigid *frame)
{
    cmb_vector a = frame->axes[0], b = frame->axes[1], c = frame->axes[2];
    const double products[4][4] = {{1 + a.x - b.y - c.z, a.y + b.x, a.z + c.x, b.z - c.y},
                                   {a.y + b.x, 1 - a.x + b.y - c.z, b.z + c.y, c.x - a.z},
                                   {a.z + c.x, b.z + c.y, 1 - a.x - b.y + c.z, a.y - b.x},
                                   {b.z - c.y, c.x - a.z, a.y - b.x, 1 + a.x + b.y + c.z}};
    int best = 0;
    for (int i = 1; i < 4; i++)
        best = products[i][i] > products[best][best] ? i : best;
    const double *q = products[best], scale = 0.5 / sqrt(q[best]);
    return (cmb_pose3){frame->origin.x, frame->origin.y, frame->origin.z, scale * q[0],
                       scale * q[1],    scale * q[2],    scale * q[3]};
}

bool split_projection(const double rows[12], cmb_camera *camera, cmb_pose3 *pose, double *skew)
{
    cmb_vector m[3];
    for (size_t i = 0; i < 3; i++)
        m[i] = (cmb_vector){rows[4 * i], rows[4 * i + 1], rows[4 * i + 2]};
    double volume = cmb_dot3(cmb_cross3(m[0], m[1]), m[2]);
    if (!(fabs(volume) > LEAST_VOLUME * cmb_length3(m[0]) * cmb_length3(m[1]) * cmb_length3(m[2])))
        return false;
    cmb_vector centre = {0};
    for (size_t i = 0; i < 3; i++)
        centre = cmb_plus(centre, -rows[4 * i + 3] / volume, cmb_cross3(m[(i + 1) % 3], m[(i + 2) % 3]));
    double scale = copysign(1 / cmb_length3(m[2]), volume);
    cmb_vector ahead = cmb_times(scale, m[2]), right = cmb_unit3(cmb_cross3(m[1], m[2])),
               down = cmb_cross3(ahead, right);
    *camera = (cmb_camera){scale * cmb_dot3(m[0], right), scale * cmb_dot3(m[1], down),
                           scale * cmb_dot3(m[0], ahead), scale * cmb_dot3(m[1], ahead),
                           .to_vehicle = {0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 0}};
    *skew = scale * cmb_dot3(m[0], down);
    *pose = pose_of(&(cmb_rigid){{ahead, cmb_times(-1, right), cmb_times(-1, down)}, centre});
    return cmb_length3(centre) < INFINITY;
}
