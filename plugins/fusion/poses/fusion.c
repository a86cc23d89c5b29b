/* 1. Each reading of the leading odometry makes a state, and a factor from the state before.
 * 2. Every other stream serves a state once it has a reading from after it: an odometry with a relative
 *    factor, poses and positions with an interpolated one.
 * 3. A fix with none shortly before it cannot be interpolated. The lead carries it to the nearest state.
 * 4. The newest states are solved, and the oldest of them becomes a prior. */
#include "fusion.h"

#include <camber/memory.h>

static stream *stream_named(pose_fusion *self, const char *name)
{
    for (size_t i = 0; i < self->stream_count; i++)
        if (!strcmp(self->streams[i].name, name))
            return &self->streams[i];
    CMB_PUSH(self->streams, self->stream_count, (stream){.name = cmb_copy_text(name)});
    return &self->streams[self->stream_count - 1];
}

static bool is_rotation(cmb_pose3 pose)
{
    return fabs(hypot(hypot(pose.qx, pose.qy), hypot(pose.qz, pose.qw)) - 1) < 1e-3;
}

static const char *fault_of(const stream *own, const cmb_pose_reading *reading)
{
    const cmb_pose_reading *last = own->count ? &own->readings[own->count - 1] : NULL;
    bool turns = reading->kind != CMB_READING_POSITION;
    if (last && reading->time <= last->time)
        return "is no later than the one before";
    if (last && reading->kind != last->kind)
        return "is of another kind than the one before";
    if (!(reading->sigma > 0) || (turns && !(reading->turn_sigma > 0)))
        return "needs sigmas above 0";
    if (turns && !(is_rotation(reading->pose) && is_rotation(reading->mount)))
        return "needs quaternions of length 1 in its pose and its mount";
    return NULL;
}

bool fusion_take(pose_fusion *self, const cmb_pose_reading *reading, cmb_error *error)
{
    stream *own = stream_named(self, reading->sensor ? reading->sensor : "");
    const char *fault = fault_of(own, reading);
    if (fault)
        return cmb_error_at(error, NULL, 0, "the reading of '%s' at %.6f s %s", own->name, reading->time,
                            fault);
    cmb_pose_reading kept = *reading;
    kept.sensor = own->name;
    if (kept.kind == CMB_READING_POSITION)
        kept.mount = (cmb_pose3){kept.mount.x, kept.mount.y, kept.mount.z, .qw = 1};
    CMB_PUSH(own->readings, own->count, kept);
    return true;
}

static bool is_odometry(const stream *own)
{
    return own->count && own->readings->kind == CMB_READING_ODOMETRY;
}

static const stream *find_lead(const pose_fusion *self)
{
    for (const stream *own = self->streams; own < self->streams + self->stream_count; own++)
        if (is_odometry(own) && (!*self->lead_name || !strcmp(own->name, self->lead_name)))
            return own;
    return NULL;
}

/* In a world that has the body's axes where the sensor's world has the sensor's. */
static cmb_pose3 body_pose(cmb_pose3 sensor, cmb_pose3 mount)
{
    return cmb_pose3_compose(cmb_pose3_compose(mount, sensor), cmb_pose3_inverse(mount));
}

static void add_states(smoother *chain, const stream *lead)
{
    if (chain->count == 0)
        smoother_add_state(chain, lead->readings->time,
                           body_pose(lead->readings->pose, lead->readings->mount));
    for (size_t i = chain->count; i < lead->count; i++) {
        cmb_constraint3 step;
        bool holds = stream_own_step(lead, i, &step);
        smoother_add_state(chain, lead->readings[i].time,
                           cmb_pose3_compose(chain->states[i - 1].pose, step.measured));
        if (holds)
            smoother_add_step(chain, i, step);
    }
}

static void serve_states(pose_fusion *self, stream *own)
{
    smoother *chain = &self->chain;
    for (; own->next_state < chain->count; own->next_state++) {
        size_t i = own->next_state;
        double time = chain->states[i].time, before = i ? chain->states[i - 1].time : -INFINITY;
        if (time > own->readings[own->count - 1].time)
            return;
        cmb_constraint3 factor;
        if (is_odometry(own) && i > 0 && stream_step(own, before, time, self->how, &factor))
            smoother_add_step(chain, i, factor);
        if (!is_odometry(own) && stream_fix(own, time, time - before, self->how, &factor))
            smoother_add_fix(chain, i, factor);
    }
}

static size_t nearest_state(const smoother *chain, double time)
{
    size_t i = chain->count - 1;
    while (i > 0 && chain->states[i - 1].time + chain->states[i].time > 2 * time)
        i--;
    return i;
}

static void carry_fixes(pose_fusion *self, stream *own, const stream *lead)
{
    const alignment exactly = {ALIGN_INTERPOLATE, self->how.longest_gap};
    for (; own->next_reading < own->count; own->next_reading++) {
        const cmb_pose_reading *fix = &own->readings[own->next_reading];
        if (fix->time > lead->readings[lead->count - 1].time)
            return;
        cmb_pose3 then;
        if (stream_is_bridged(own, own->next_reading, self->how) ||
            !stream_pose_at(lead, fix->time, exactly, &then))
            continue;
        size_t state = nearest_state(&self->chain, fix->time);
        const cmb_pose_reading *near = &lead->readings[state];
        cmb_constraint3 factor;
        if (carried_fix(fix, body_pose(cmb_pose3_relative(near->pose, then), near->mount), &factor))
            smoother_add_fix(&self->chain, state, factor);
    }
}

bool fusion_update(pose_fusion *self)
{
    const stream *lead = find_lead(self);
    if (!lead)
        return true;
    add_states(&self->chain, lead);
    for (stream *own = self->streams; own < self->streams + self->stream_count; own++) {
        if (own != lead && own->count)
            serve_states(self, own);
        if (!is_odometry(own))
            carry_fixes(self, own, lead);
    }
    return smoother_solve_window(&self->chain);
}

void fusion_free(pose_fusion *self)
{
    for (size_t i = 0; i < self->stream_count; i++) {
        free(self->streams[i].name);
        free(self->streams[i].readings);
    }
    free(self->streams);
    smoother_free(&self->chain);
}
