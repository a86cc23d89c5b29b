#include "stream.h"

#include "uncertain.h"

#include <string.h>

#define SAME_TIME 1e-6 /* s */
#define GAP_STEPS 2.5  /* an odometry's interval is a gap only if it is so many times the one before */

static double interval_before(const stream *self, size_t reading)
{
    return self->readings[reading].time - self->readings[reading - 1].time;
}

static double usual_interval(const stream *self, size_t reading)
{
    double own = interval_before(self, reading),
           last = reading > 1 ? interval_before(self, reading - 1) : own;
    return own > GAP_STEPS * last ? last : own;
}

bool stream_is_bridged(const stream *self, size_t reading, alignment how)
{
    if (reading == 0 || reading >= self->count)
        return false;
    double interval = interval_before(self, reading);
    return interval <= how.longest_gap + SAME_TIME || (self->readings[reading].kind == CMB_READING_ODOMETRY &&
                                                       interval <= usual_interval(self, reading));
}

/* The first reading that is not before the time. */
static size_t reading_from(const stream *self, double time)
{
    size_t low = 0, high = self->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (self->readings[middle].time < time - SAME_TIME)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Equation (3). */
static double share_at(const stream *self, size_t reading, double time)
{
    return (time - self->readings[reading - 1].time) / interval_before(self, reading);
}

bool stream_pose_at(const stream *self, double time, alignment how, cmb_pose3 *pose)
{
    size_t after = reading_from(self, time);
    if (after < self->count && self->readings[after].time <= time + SAME_TIME) {
        *pose = self->readings[after].pose;
        return true;
    }
    if (!stream_is_bridged(self, after, how))
        return false;
    double share = share_at(self, after, time);
    *pose = cmb_pose3_between(self->readings[after - 1].pose, self->readings[after].pose,
                              how.method == ALIGN_NEAREST ? round(share) : share);
    return true;
}

static bool factor_of(uncertain_pose measured, cmb_constraint3 *factor)
{
    *factor = (cmb_constraint3){.from = CMB_WORLD, .measured = measured.pose};
    memcpy(factor->information, measured.covariance, sizeof measured.covariance);
    return cmb_invert_definite(factor->information);
}

/* Equations (13) and (14). An odometry's errors add up step by step. */
static uncertain_pose step_between(cmb_pose3 from, cmb_pose3 to, const cmb_pose_reading *like, double steps)
{
    return uncertain_of(cmb_pose3_relative(from, to), like->sigma * sqrt(steps),
                        like->turn_sigma * sqrt(steps));
}

static uncertain_pose step_before(const stream *self, size_t reading)
{
    const cmb_pose_reading *last = &self->readings[reading];
    return step_between(last[-1].pose, last->pose, last,
                        interval_before(self, reading) / usual_interval(self, reading));
}

bool stream_own_step(const stream *self, size_t reading, cmb_constraint3 *factor)
{
    return factor_of(step_of_body(step_before(self, reading), self->readings[reading].mount), factor);
}

bool stream_step(const stream *self, double from, double to, alignment how, cmb_constraint3 *factor)
{
    cmb_pose3 first, last;
    size_t middle = reading_from(self, (from + to) / 2);
    if (!stream_pose_at(self, from, how, &first) || !stream_pose_at(self, to, how, &last) ||
        !stream_is_bridged(self, middle, how))
        return false;
    const cmb_pose_reading *like = &self->readings[middle];
    uncertain_pose step = how.method == ALIGN_STRETCH
                              ? stretched(step_before(self, middle), -share_at(self, middle, from),
                                          share_at(self, middle, to) - 1)
                              : step_between(first, last, like, (to - from) / interval_before(self, middle));
    return factor_of(step_of_body(step, like->mount), factor);
}

static uncertain_pose uncertain_reading(const cmb_pose_reading *reading)
{
    const cmb_pose3 *pose = &reading->pose;
    if (reading->kind == CMB_READING_POSITION)
        return uncertain_of((cmb_pose3){pose->x, pose->y, pose->z, .qw = 1}, reading->sigma, 1);
    return uncertain_of(*pose, reading->sigma, reading->turn_sigma);
}

static bool absolute_factor(uncertain_pose sensor, int32_t kind, cmb_pose3 mount, cmb_constraint3 *factor)
{
    if (kind == CMB_READING_POSE)
        return factor_of(pose_of_body(sensor, mount), factor);
    *factor =
        (cmb_constraint3){.from = CMB_WORLD, .measured = sensor.pose, .lever = {mount.x, mount.y, mount.z}};
    for (int i = 0; i < 3; i++)
        factor->information[7 * i] = 1 / sensor.covariance[7 * i];
    return true;
}

bool stream_fix(const stream *self, double time, double seconds, alignment how, cmb_constraint3 *factor)
{
    size_t after = reading_from(self, time);
    if (!stream_is_bridged(self, after, how))
        return false;
    const cmb_pose_reading *next = &self->readings[after];
    double share = share_at(self, after, time);
    uncertain_pose sensor = interpolated(uncertain_reading(next - 1), uncertain_reading(next),
                                         how.method == ALIGN_NEAREST ? round(share) : share);
    /* States that share two readings must not each count them whole. */
    for (int i = 0; i < 36; i++)
        sensor.covariance[i] *= fmax(1, interval_before(self, after) / seconds);
    return absolute_factor(sensor, next->kind, next->mount, factor);
}

bool carried_fix(const cmb_pose_reading *reading, cmb_pose3 offset, cmb_constraint3 *factor)
{
    return absolute_factor(uncertain_reading(reading), reading->kind,
                           cmb_pose3_compose(offset, reading->mount), factor);
}
