#include "adjustment.h"

#include <string.h>

static const double DAMPING = 1e-3;
enum { POINT_SIZE = 3, MOST_UNKNOWNS = POSE_SIZE * MOST_KEY_FRAMES };

typedef struct {
    frame *keys;
    size_t key_count, size;
    double noise;
    cmb_rigid vehicles[MOST_KEY_FRAMES];
    size_t cursors[MOST_KEY_FRAMES]; /* into each one's observations, as the landmarks go by */
    double normal[MOST_UNKNOWNS * MOST_UNKNOWNS], step[MOST_UNKNOWNS];
} bundle;

/* A landmark's unknowns are two turns of its ray, and its nearness. */
typedef struct {
    cmb_vector turns[2];
    double normal[POINT_SIZE * POINT_SIZE], pull[POINT_SIZE];
    double coupling[POINT_SIZE][MOST_UNKNOWNS];
    size_t oldest; /* key frame that sees it */
} point_block;

static void rewind_bundle(bundle *self)
{
    for (size_t k = 0; k < self->key_count; k++) {
        self->vehicles[k] = cmb_rigid_of(self->keys[k].pose);
        self->cursors[k] = 0;
    }
}

static void add_observation(bundle *self, size_t key, const cmb_sightline *line, const cmb_far_point *local,
                            point_block *block, bool with_poses)
{
    residual it;
    if (!linearise(line, local, &it))
        return;
    const cmb_vector moves[] = {cmb_turned_back(&self->vehicles[key], block->turns[0]),
                                cmb_turned_back(&self->vehicles[key], block->turns[1]),
                                cmb_plus(local->anchor, -1, line->origin)};
    double weight = weight_of(&it, self->noise), slopes[POINT_SIZE][2];
    size_t at = key * POSE_SIZE;
    for (size_t i = 0; i < POINT_SIZE; i++) {
        for (int k = 0; k < 2; k++)
            slopes[i][k] = cmb_dot3(it.by_direction[k], moves[i]);
        double first = weight * slopes[i][0], second = weight * slopes[i][1];
        block->pull[i] -= first * it.errors[0] + second * it.errors[1];
        for (size_t j = 0; j <= i; j++)
            block->normal[i * POINT_SIZE + j] += first * slopes[j][0] + second * slopes[j][1];
        for (size_t j = 0; with_poses && j < POSE_SIZE; j++)
            block->coupling[i][at + j] += first * it.by_pose[0][j] + second * it.by_pose[1][j];
    }
    if (with_poses)
        add_to_pose(&it, weight, self->normal + at * self->size + at, self->size, self->step + at);
}

/* False for a landmark that says nothing of the motion between key frames. */
static bool gather(bundle *self, const landmark *it, point_block *block, bool with_poses)
{
    if (it->agreements <= 0 || !it->has_depth || it->since > self->keys[self->key_count - 2].time)
        return false;
    cmb_vector ray = it->point.ray,
               helper = fabs(ray.z) < M_SQRT1_2 ? (cmb_vector){0, 0, 1} : (cmb_vector){1, 0, 0};
    *block = (point_block){{cmb_unit3(cmb_cross3(ray, helper))},
                           {DAMPING, [4] = DAMPING, [8] = DAMPING},
                           .oldest = self->key_count};
    block->turns[1] = cmb_cross3(ray, block->turns[0]);
    for (size_t k = self->key_count; k-- > 0 && self->keys[k].time >= it->since;) {
        const frame *key = &self->keys[k];
        cmb_far_point local = point_within(&self->vehicles[k], &it->point);
        for (size_t *at = &self->cursors[k]; *at < key->count && key->seen[*at].id <= it->id; ++*at)
            if (key->seen[*at].id == it->id)
                add_observation(self, k, &key->seen[*at].line, &local, block, with_poses);
        block->oldest = k;
    }
    return true;
}

/* With the point's block as L Lᵀ, the poses lose (L⁻¹ coupling)ᵀ (L⁻¹ coupling). */
static void eliminate(bundle *self, point_block *block)
{
    double own_step[POINT_SIZE];
    memcpy(own_step, block->pull, sizeof own_step);
    if (!cmb_solve_symmetric(block->normal, own_step, POINT_SIZE))
        return;
    const double *factor = block->normal;
    double *a = block->coupling[0], *b = block->coupling[1], *c = block->coupling[2];
    size_t from = block->oldest * POSE_SIZE;
    for (size_t i = from; i < self->size; i++) {
        self->step[i] -= a[i] * own_step[0] + b[i] * own_step[1] + c[i] * own_step[2];
        a[i] /= factor[0];
        b[i] = (b[i] - factor[3] * a[i]) / factor[4];
        c[i] = (c[i] - factor[6] * a[i] - factor[7] * b[i]) / factor[8];
        double *restrict row = self->normal + i * self->size;
        for (size_t j = from; j <= i; j++)
            row[j] -= a[i] * a[j] + b[i] * b[j] + c[i] * c[j];
    }
}

static void move_poses(bundle *self)
{
    /* The first key frame holds the world in place; the rig gives its scale. */
    size_t size = self->size - POSE_SIZE;
    for (size_t i = 0; i < size; i++) {
        memmove(self->normal + i * size, self->normal + (i + POSE_SIZE) * self->size + POSE_SIZE,
                size * sizeof(double));
        self->normal[i * size + i] += DAMPING;
    }
    if (!cmb_solve_symmetric(self->normal, self->step + POSE_SIZE, size))
        return;
    for (size_t k = 1; k < self->key_count; k++)
        self->keys[k].pose =
            cmb_pose3_compose(self->keys[k].pose, cmb_pose3_from_vector(self->step + k * POSE_SIZE));
}

static void move_point(cmb_far_point *point, point_block *block)
{
    double *step = block->pull;
    if (!cmb_solve_symmetric(block->normal, step, POINT_SIZE))
        return;
    cmb_vector ray = cmb_plus(cmb_plus(point->ray, step[0], block->turns[0]), step[1], block->turns[1]);
    point->nearness = (point->nearness + step[2]) / cmb_length3(ray);
    point->ray = cmb_unit3(ray);
}

void adjust_bundle(frame *keys, size_t key_count, landmark *landmarks, size_t count, double noise)
{
    if (key_count < 2)
        return;
    bundle self = {keys, key_count, POSE_SIZE * key_count, .noise = noise};
    point_block block;
    rewind_bundle(&self);
    for (size_t i = 0; i < count; i++)
        if (gather(&self, &landmarks[i], &block, true))
            eliminate(&self, &block);
    move_poses(&self);
    rewind_bundle(&self);
    for (size_t i = 0; i < count; i++)
        if (gather(&self, &landmarks[i], &block, false))
            move_point(&landmarks[i].point, &block);
}
