#include "resection.h"

static const double DAMPING = 1e-3;   /* keeps a direction that nothing fixes where it was */
static const double NEW_WORTH = 0.25; /* the vote of a landmark that has not yet been found in its place */
enum { SAMPLE = 3, HYPOTHESES = 48, VOTERS = 300, SAMPLE_ITERATIONS = 3, FINAL_ITERATIONS = 5 };

double landmark_error(const landmark *it, const frame *now, const cmb_rigid *vehicle)
{
    cmb_far_point local = point_within(vehicle, &it->point);
    double worst = 0;
    for (size_t i = it->first; i < it->first + it->count; i++)
        worst = fmax(worst, cmb_sightline_error(&now->seen[i].line, &local));
    return worst;
}

/* A step of Gauss and Newton. Landmarks beyond the tolerance take no part. */
static cmb_pose3 improved(cmb_pose3 pose, const frame *now, const landmark *const *chosen, size_t count,
                          double noise, double tolerance)
{
    cmb_rigid vehicle = cmb_rigid_of(pose);
    double normal[POSE_SIZE * POSE_SIZE] = {0}, step[POSE_SIZE] = {0};
    for (size_t i = 0; i < count; i++) {
        if (!(landmark_error(chosen[i], now, &vehicle) < tolerance))
            continue;
        cmb_far_point local = point_within(&vehicle, &chosen[i]->point);
        residual it;
        for (size_t k = chosen[i]->first; k < chosen[i]->first + chosen[i]->count; k++)
            if (linearise(&now->seen[k].line, &local, &it))
                add_to_pose(&it, weight_of(&it, noise), normal, POSE_SIZE, step);
    }
    for (size_t i = 0; i < POSE_SIZE; i++)
        normal[i * POSE_SIZE + i] += DAMPING;
    return cmb_solve_symmetric(normal, step, POSE_SIZE) ? cmb_pose3_compose(pose, cmb_pose3_from_vector(step))
                                                        : pose;
}

static bool is_within_reach(const resection *self, cmb_pose3 pose)
{
    cmb_pose3 off = cmb_pose3_relative(self->expected, pose);
    return fabs(off.x) <= self->reach_along && hypot(off.y, off.z) <= self->reach_across;
}

static double votes_for(const resection *self, cmb_pose3 pose)
{
    cmb_rigid vehicle = cmb_rigid_of(pose);
    double votes = 0;
    for (size_t i = 0; i < self->count; i += self->count / VOTERS + 1) {
        double error = landmark_error(self->known[i], self->now, &vehicle);
        votes +=
            (self->known[i]->agreements ? 1 : NEW_WORTH) * fmax(1 - cmb_square(error / self->tolerance), 0);
    }
    return votes;
}

size_t resect(const resection *self, cmb_random *random, cmb_pose3 *pose)
{
    *pose = self->expected;
    if (self->count < SAMPLE)
        return 0;
    double most = votes_for(self, *pose);
    for (int i = 0; i < HYPOTHESES; i++) {
        const landmark *sample[SAMPLE];
        for (int k = 0; k < SAMPLE; k++)
            sample[k] = self->known[cmb_random_below(random, self->count)];
        cmb_pose3 tried = self->expected;
        for (int k = 0; k < SAMPLE_ITERATIONS; k++)
            tried = improved(tried, self->now, sample, SAMPLE, INFINITY, INFINITY);
        double votes = is_within_reach(self, tried) ? votes_for(self, tried) : 0;
        if (votes > most) {
            most = votes;
            *pose = tried;
        }
    }
    for (int i = 0; i < FINAL_ITERATIONS; i++)
        *pose = improved(*pose, self->now, self->known, self->count, self->noise, self->tolerance);
    cmb_rigid vehicle = cmb_rigid_of(*pose);
    size_t agreeing = 0;
    for (size_t i = 0; i < self->count; i++)
        agreeing += landmark_error(self->known[i], self->now, &vehicle) < self->tolerance;
    return is_within_reach(self, *pose) ? agreeing : 0;
}
