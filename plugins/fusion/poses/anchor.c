#include "anchor.h"

#define USEFUL_YAW 1.0   /* rad: a heading less certain than this is left as the odometry has it */
#define SETTLED_YAW 0.03 /* rad */

void anchor_add(anchor *self, cmb_pose3 pose, const cmb_constraint3 *factor)
{
    if (factor->information[35] > 0) {
        self->transform = cmb_pose3_compose(factor->measured, cmb_pose3_inverse(pose));
        self->started = self->settled = true;
        return;
    }
    const cmb_pose3 fix = factor->measured,
                    lever = {factor->lever[0], factor->lever[1], factor->lever[2], .qw = 1};
    const cmb_pose3 own = cmb_pose3_compose(pose, lever);
    if (!self->started)
        *self = (anchor){.started = true, .own_first = own, .fix_first = fix};
    cmb_point a = {own.x - self->own_first.x, own.y - self->own_first.y};
    cmb_point b = {fix.x - self->fix_first.x, fix.y - self->fix_first.y};
    double weight = factor->information[0];
    self->weight += weight;
    self->rise += weight * (fix.z - own.z);
    self->own = cmb_add(self->own, cmb_scale(a, weight));
    self->fix = cmb_add(self->fix, cmb_scale(b, weight));
    self->squares += weight * cmb_dot(a, a);
    self->dot += weight * cmb_dot(a, b);
    self->cross += weight * cmb_cross(a, b);

    a = cmb_scale(self->own, 1 / self->weight), b = cmb_scale(self->fix, 1 / self->weight);
    double certainty = self->squares - cmb_dot(a, self->own); /* 1/rad² */
    double yaw = certainty * cmb_square(USEFUL_YAW) > 1
                     ? atan2(self->cross - cmb_cross(a, self->fix), self->dot - cmb_dot(a, self->fix))
                     : 0;
    cmb_pose centre = {self->fix_first.x + b.x, self->fix_first.y + b.y, yaw};
    self->transform = cmb_pose3_of(
        cmb_pose_compose(centre, (cmb_pose){-self->own_first.x - a.x, -self->own_first.y - a.y, 0}));
    self->transform.z = self->rise / self->weight;
    self->settled = certainty * cmb_square(SETTLED_YAW) > 1;
}
