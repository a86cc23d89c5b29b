/* Every covariance is H P Hᵀ, with H by central differences, so that no step has a Jacobian to get wrong. */
#include "uncertain.h"

#define NUDGE 1e-4 /* m or rad */

typedef cmb_pose3 pose_function(const cmb_pose3 *poses, const void *context);

uncertain_pose uncertain_of(cmb_pose3 pose, double sigma, double turn_sigma)
{
    uncertain_pose made = {.pose = pose};
    for (int i = 0; i < 6; i++)
        made.covariance[7 * i] = cmb_square(i < 3 ? sigma : turn_sigma);
    return made;
}

static void add_spread(double sum[36], const double jacobian[36], const double covariance[36])
{
    double left[36] = {0};
    for (int i = 0; i < 36; i++)
        for (int k = 0; k < 6; k++)
            left[i] += jacobian[i - i % 6 + k] * covariance[6 * k + i % 6];
    for (int i = 0; i < 36; i++)
        for (int k = 0; k < 6; k++)
            sum[i] += left[i - i % 6 + k] * jacobian[6 * (i % 6) + k];
}

/* Of one or two independent poses. */
static uncertain_pose propagate(pose_function *function, const void *context, const uncertain_pose *given,
                                int count)
{
    cmb_pose3 poses[2] = {given[0].pose, given[count - 1].pose};
    uncertain_pose result = {.pose = function(poses, context)};
    for (int i = 0; i < count; i++) {
        double jacobian[36] = {0};
        for (int column = 0; column < 6; column++) {
            for (int sign = -1; sign <= 1; sign += 2) {
                double move[6] = {0}, change[6];
                move[column] = sign * NUDGE;
                poses[i] = cmb_pose3_compose(given[i].pose, cmb_pose3_from_vector(move));
                cmb_pose3_to_vector(cmb_pose3_relative(result.pose, function(poses, context)), change);
                for (int row = 0; row < 6; row++)
                    jacobian[6 * row + column] += sign * change[row] / (2 * NUDGE);
            }
        }
        poses[i] = given[i].pose;
        add_spread(result.covariance, jacobian, given[i].covariance);
    }
    return result;
}

static cmb_pose3 between(const cmb_pose3 *poses, const void *share)
{
    return cmb_pose3_between(poses[0], poses[1], *(const double *)share);
}

uncertain_pose interpolated(uncertain_pose a, uncertain_pose b, double share)
{
    return propagate(between, &share, (uncertain_pose[]){a, b}, 2);
}

static cmb_pose3 stretch(const cmb_pose3 *step, const void *context)
{
    const double *shares = context;
    const cmb_pose3 origin = {.qw = 1};
    return cmb_pose3_relative(cmb_pose3_between(origin, *step, -shares[0]),
                              cmb_pose3_between(origin, *step, 1 + shares[1]));
}

uncertain_pose stretched(uncertain_pose step, double before, double after)
{
    return propagate(stretch, (double[]){before, after}, &step, 1);
}

static cmb_pose3 unmount(const cmb_pose3 *sensor, const void *mount)
{
    return cmb_pose3_compose(*sensor, cmb_pose3_inverse(*(const cmb_pose3 *)mount));
}

uncertain_pose pose_of_body(uncertain_pose sensor, cmb_pose3 mount)
{
    return propagate(unmount, &mount, &sensor, 1);
}

static cmb_pose3 conjugate(const cmb_pose3 *step, const void *mount)
{
    return cmb_pose3_compose(*(const cmb_pose3 *)mount, unmount(step, mount));
}

uncertain_pose step_of_body(uncertain_pose step, cmb_pose3 mount)
{
    return propagate(conjugate, &mount, &step, 1);
}
