/* The visual SLAM of Mennillo et al. (2017), section III-B. In each frame:
 *   1. the features are joined to the landmarks by their ids;
 *   2. the pose is found by resection, near where the last velocity leads;
 *   3. a landmark that is not in its place is set aside and begun anew, and new ones are triangulated;
 *   4. after some way the frame becomes a key frame, and the last few are adjusted with their landmarks.
 * The rig gives the first landmarks their depth, so no five-point start is needed. */
#include "slam.h"

#include <camber/memory.h>

static const double POSE_SLACK = 0.05; /* m that a pose may lie off its prediction at once */
static const double SPEED_DOUBT = 1; /* m/s that each second without a pose adds to the doubt of the speed */
static const double KEY_TURN = 0.05; /* rad after which a key frame is due */
static const double KEY_RENEWAL = 0.5; /* or when this share of the landmarks is younger than the last one */
static const double LEAST_BASELINE = 0.3; /* m, to triangulate a point that only one camera sees */
enum { LEAST_SUPPORT = 12, ADJUSTMENTS = 2, MOST_LINES = 16 };

static void take_features(slam *self, const cmb_features *features)
{
    frame *now = &self->now;
    now->count = features->count;
    CMB_RESERVE(now->seen, now->count);
    CMB_RESERVE(self->spare, now->count);
    size_t count = 0, old = 0;
    for (size_t i = 0; i < now->count; i++) {
        const cmb_feature *it = &features->items[i];
        now->seen[i] =
            (observation){it->id, cmb_sightline_of(&features->lenses[it->lens], cmb_xy(it->u, it->v))};
        if (!count || self->spare[count - 1].id != it->id) {
            while (old < self->count && self->landmarks[old].id < it->id)
                old++;
            bool is_old = old < self->count && self->landmarks[old].id == it->id;
            landmark *joined = &self->spare[count++];
            *joined = is_old ? self->landmarks[old] : (landmark){it->id, .since = NAN};
            joined->first = i;
        }
        self->spare[count - 1].count = i + 1 - self->spare[count - 1].first;
    }
    landmark *before = self->landmarks;
    self->landmarks = self->spare;
    self->spare = before;
    self->count = count;
}

static cmb_pose3 expected_pose(const slam *self, double time)
{
    /* In two halves with the turn between them, so that the way bends. */
    double half[POSE_SIZE] = {0}, turn[POSE_SIZE] = {0};
    for (int i = 0; i < 3; i++) {
        half[i] = self->rate[i] * (time - self->now.time) / 2;
        turn[3 + i] = self->rate[3 + i] * (time - self->now.time);
    }
    cmb_pose3 shift = cmb_pose3_from_vector(half);
    return cmb_pose3_compose(
        cmb_pose3_compose(cmb_pose3_compose(self->now.pose, shift), cmb_pose3_from_vector(turn)), shift);
}

/* What the vehicle cannot have done is not believed: a mover may fill the view. */
static bool locate(slam *self)
{
    const slam_settings *settings = &self->settings;
    double seconds = self->now.time - self->fix.time, unmeasured = self->fix.time - self->measured;
    double reach = self->knows_rate ? POSE_SLACK + settings->acceleration * seconds * seconds : INFINITY;
    resection problem = {&self->now,
                         CMB_RESERVE(self->known, self->count),
                         0,
                         settings->noise,
                         settings->tolerance,
                         self->now.pose,
                         reach + SPEED_DOUBT * unmeasured * seconds,
                         reach};
    for (const landmark *it = self->landmarks; it < self->landmarks + self->count; it++)
        if (it->has_depth && it->agreements >= 0)
            problem.known[problem.count++] = it;
    cmb_pose3 pose;
    self->support = resect(&problem, &self->random, &pose);
    if (self->support >= LEAST_SUPPORT)
        self->now.pose = pose;
    return self->support >= LEAST_SUPPORT;
}

/* From this frame's cameras; with only one, also from the ray on which it was first seen. */
static void triangulate(const slam *self, landmark *it, const cmb_rigid *vehicle)
{
    cmb_sightline lines[MOST_LINES];
    lines[0] = cmb_sightline_placed(vehicle, &self->now.seen[it->first].line);
    size_t count = 1;
    for (; count < it->count && count < MOST_LINES; count++)
        lines[count] = cmb_sightline_placed(vehicle, &self->now.seen[it->first + count].line);
    if (count == 1 && !isnan(it->since)) {
        if (cmb_length3(cmb_plus(it->point.anchor, -1, lines->origin)) < LEAST_BASELINE)
            return;
        cmb_vector ray = it->point.ray, side = cmb_unit3(cmb_cross3(ray, lines->across[1]));
        double focal = cmb_length3(lines->across[1]);
        lines[count++] = (cmb_sightline){
            it->point.anchor, ray, {cmb_times(focal, side), cmb_times(focal, cmb_cross3(ray, side))}};
    }
    double error = cmb_triangulate(lines, count, &it->point);
    it->has_depth =
        count > 1 && error < self->settings.tolerance && (it->count > 1 || it->point.nearness > 0);
    it->since = self->now.time;
}

static void update_landmarks(slam *self, bool is_located)
{
    cmb_rigid vehicle = cmb_rigid_of(self->now.pose);
    for (landmark *it = self->landmarks; it < self->landmarks + self->count; it++) {
        if (is_located && it->has_depth &&
            landmark_error(it, &self->now, &vehicle) < self->settings.tolerance) {
            it->agreements++;
            continue;
        }
        if (it->has_depth || !is_located) {
            it->agreements = is_located ? -1 : 0;
            it->since = NAN;
        }
        triangulate(self, it, &vehicle);
    }
}

static bool is_key_frame_due(const slam *self)
{
    if (!self->key_count)
        return true;
    const frame *last = &self->keys[self->key_count - 1];
    double moved[POSE_SIZE];
    cmb_pose3_to_vector(cmb_pose3_relative(last->pose, self->now.pose), moved);
    size_t young = 0;
    for (size_t i = 0; i < self->count; i++)
        young += self->landmarks[i].since > last->time;
    return cmb_length3((cmb_vector){moved[0], moved[1], moved[2]}) >= self->settings.key_distance ||
           fabs(moved[5]) >= KEY_TURN || (double)young > KEY_RENEWAL * (double)self->count;
}

static void add_key_frame(slam *self)
{
    if (self->key_count == (size_t)self->settings.key_frames) {
        frame oldest = self->keys[0];
        memmove(self->keys, self->keys + 1, --self->key_count * sizeof *self->keys);
        self->keys[self->key_count] = oldest;
    }
    frame *key = &self->keys[self->key_count++];
    observation *seen =
        memcpy(CMB_RESERVE(key->seen, self->now.count), self->now.seen, self->now.count * sizeof *seen);
    *key = (frame){self->now.pose, self->now.time, seen, self->now.count};
    for (int i = 0; i < ADJUSTMENTS; i++)
        adjust_bundle(self->keys, self->key_count, self->landmarks, self->count, self->settings.noise);
    self->now.pose = key->pose;
}

static void measure_rate(slam *self)
{
    cmb_pose3 before = self->fix.pose, middle = cmb_pose3_between(before, self->now.pose, 0.5);
    double back[POSE_SIZE], forth[POSE_SIZE];
    cmb_pose3_to_vector(cmb_pose3_relative(middle, before), back);
    cmb_pose3_to_vector(cmb_pose3_relative(middle, self->now.pose), forth);
    for (int i = 0; i < POSE_SIZE; i++)
        self->rate[i] = (forth[i] - back[i]) / (self->now.time - self->fix.time);
    self->knows_rate = true;
}

void slam_step(slam *self, const cmb_features *features)
{
    self->now.pose = self->has_begun ? expected_pose(self, features->time) : (cmb_pose3){.qw = 1};
    self->now.time = features->time;
    self->is_lost = self->has_begun;
    self->has_begun = true;
    self->support = 0;
    if (!features->count)
        return;
    take_features(self, features);
    bool is_located = locate(self);
    self->is_lost &= !is_located;
    if (is_located) {
        measure_rate(self);
        self->measured = features->time;
    } else {
        self->key_count = 0;
    }
    update_landmarks(self, is_located);
    if (is_key_frame_due(self))
        add_key_frame(self);
    self->fix = (cmb_timed_pose){self->now.time, self->now.pose};
}

void slam_free(slam *self)
{
    free(self->now.seen);
    for (size_t i = 0; i < MOST_KEY_FRAMES; i++)
        free(self->keys[i].seen);
    free(self->landmarks);
    free(self->spare);
    free(self->known);
}
